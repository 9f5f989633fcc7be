//! One choice of sites for several snapshots of users.

use std::collections::HashSet;

use fracopt_io::text::quoted;

use crate::{Invalid, Plan, Problem, Receiver, require, rounded_worth};

/// What is maximised over the snapshots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// The worth served in all of them together.
    #[default]
    Total,
    /// The least worth served in any.
    Worst,
}

impl Goal {
    /// The objective, from the worth served in each snapshot.
    #[doc(hidden)]
    pub fn combine(self, worths: impl IntoIterator<Item = f64>) -> f64 {
        match self {
            Self::Total => worths.into_iter().sum(),
            Self::Worst => worths.into_iter().fold(f64::INFINITY, f64::min),
        }
    }
}

/// The users of a cell at one time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// Its name.
    pub name: String,
    /// Its users and gains. The receivers are in the order of the study's first snapshot.
    pub problem: Problem,
}

/// Choose one set of antennas for all snapshots, and admissions and powers for each.
#[derive(Clone, Debug, PartialEq)]
pub struct Study {
    snapshots: Vec<Snapshot>,
    goal: Goal,
}

impl Study {
    /// A study of named problems. They must have the same receivers, in any order, in the same roles.
    /// Their users, their links, and who may use a femtocell can differ.
    pub fn new(
        snapshots: impl IntoIterator<Item = (impl Into<String>, Problem)>,
        goal: Goal,
    ) -> Result<Self, Invalid> {
        let (mut all, mut names) = (Vec::<Snapshot>::new(), HashSet::new());
        for (name, problem) in snapshots {
            let name: String = name.into();
            require!(names.insert(name.clone()), "two snapshots are named {}", quoted(&name));
            let problem = match all.first() {
                None => problem.validate().map(|()| problem)?,
                Some(first) => aligned(problem, first)
                    .map_err(|cause| Invalid(format!("snapshot {}: {cause}", quoted(&name))))?,
            };
            all.push(Snapshot { name, problem });
        }
        require!(!all.is_empty(), "there is no snapshot");
        Ok(Self { snapshots: all, goal })
    }

    /// The snapshots, in the order given. There is at least one.
    pub fn snapshots(&self) -> &[Snapshot] {
        &self.snapshots
    }

    /// What is maximised.
    pub fn goal(&self) -> Goal {
        self.goal
    }

    /// The objective of a plan for each snapshot.
    ///
    /// # Panics
    /// If a plan names a user that its snapshot does not have.
    pub fn objective(&self, plans: &[Plan]) -> f64 {
        let worths = self.problems().zip(plans).map(|(problem, plan)| problem.worth(plan));
        rounded_worth(self.goal.combine(worths))
    }

    /// The snapshots' problems.
    #[doc(hidden)]
    pub fn problems(&self) -> impl ExactSizeIterator<Item = &Problem> + Clone {
        self.snapshots.iter().map(|snapshot| &snapshot.problem)
    }

    /// The first snapshot's problem. Its receivers and their roles are those of all.
    #[doc(hidden)]
    pub fn first(&self) -> &Problem {
        &self.snapshots[0].problem
    }

    /// The study with the same change made to every snapshot.
    #[doc(hidden)]
    pub fn changed(&self, change: impl Fn(&mut Problem)) -> Result<Self, Invalid> {
        let changed = self.snapshots.iter().cloned().map(|Snapshot { name, mut problem }| {
            change(&mut problem);
            (name, problem)
        });
        Self::new(changed, self.goal)
    }
}

/// A problem with its receivers in the order of the first snapshot's.
fn aligned(mut problem: Problem, first: &Snapshot) -> Result<Problem, Invalid> {
    problem.validate()?;
    let (model, other) = (&first.problem, quoted(&first.name));
    let places = Receiver::places(problem.survey.receivers(), model.survey.receivers(), &other)?;
    let femtocells = problem.femtocells.iter_mut().map(|femtocell| &mut femtocell.receiver);
    let roles = femtocells.chain(&mut problem.required).chain(&mut problem.forbidden);
    roles.chain([&mut problem.base]).for_each(|receiver| *receiver = places[*receiver]);
    problem.survey.reorder(&places, model.survey.receivers());

    let set = |list: &[usize]| list.iter().copied().collect::<HashSet<_>>();
    let cells = |it: &Problem| it.femtocells.iter().map(|it| it.receiver).collect::<HashSet<_>>();
    for (role, is_same) in [
        ("number of antennas", problem.antennas == model.antennas),
        ("base", problem.base == model.base),
        ("list of femtocells", cells(&problem) == cells(model)),
        ("list of required sites", set(&problem.required) == set(&model.required)),
        ("list of forbidden sites", set(&problem.forbidden) == set(&model.forbidden)),
        ("choice of co-located antennas", problem.colocated == model.colocated),
    ] {
        require!(is_same, "its {role} is not that of {other}");
    }
    Ok(problem)
}
