//! The incumbents: a ranking of the best sets of antennas found, shared by all threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fracopt_core::Outcome;
use fracopt_radio::{Goal, Loads, Plan, Problem, Study};
use fracopt_tree::Incumbent;
use itertools::Itertools;

use crate::bisection::most_that;
use crate::worth::Scale;
use crate::{Ranked, Report, empty_plan};

/// The threshold while the ranking has a free place, which even a set that serves no one beats.
const VACANT: f64 = -1.0;

/// The best plan known for one snapshot on one set of antennas.
#[derive(Clone, Debug, Default)]
pub(crate) struct Served {
    pub worth: f64,
    /// None if it admits no one.
    pub plan: Option<Arc<Plan>>,
}

impl Served {
    /// Copies `other` if it is worth more.
    pub fn improve(&mut self, other: &Self) {
        if other.worth > self.worth {
            self.clone_from(other);
        }
    }
}

/// A set of antennas with a plan for each snapshot.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub antennas: Vec<usize>,
    pub served: Vec<Served>,
    pub value: f64,
}

impl Entry {
    pub fn plans(&self) -> Vec<Plan> {
        let empty = || empty_plan(self.antennas.clone());
        self.served.iter().map(|it| it.plan.as_deref().map_or_else(empty, Plan::clone)).collect()
    }
}

/// The best few sets. Values are in the units of `scale`.
pub(crate) struct Ranking {
    pub goal: Goal,
    pub scale: Scale,
    /// The best value, the count of nodes, and when a plan first admitted anyone.
    pub best: Incumbent<()>,
    places: usize,
    /// By falling value, and the earlier of equals first.
    entries: Mutex<Vec<Entry>>,
    /// The bits of the last place's value, which is read at every node without the lock.
    threshold: AtomicU64,
}

impl Ranking {
    /// A ranking of `places` sets. It starts with the plans that admit no one on `first`.
    pub fn new(goal: Goal, snapshots: usize, scale: Scale, places: usize, first: &[usize]) -> Self {
        let ranking = Self {
            goal,
            scale,
            best: Incumbent::new(scale.gap(), Some((0.0, ()))),
            places,
            entries: Mutex::default(),
            threshold: VACANT.to_bits().into(),
        };
        ranking.offer(first, &vec![Served::default(); snapshots]);
        ranking
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Entry>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The value that a set must beat to enter.
    pub fn threshold(&self) -> f64 {
        f64::from_bits(self.threshold.load(Relaxed))
    }

    /// The least value that is worth finding on any set.
    pub fn target(&self) -> f64 {
        self.scale.above(self.threshold())
    }

    /// Improves `served` by the ranking's own plans on these antennas, and returns the value that they
    /// must beat.
    pub fn recall(&self, antennas: &[usize], served: &mut [Served]) -> f64 {
        let entries = self.lock();
        let Some(entry) = entries.iter().find(|entry| entry.antennas == antennas) else {
            return self.threshold();
        };
        served.iter_mut().zip(&entry.served).for_each(|(own, known)| own.improve(known));
        entry.value
    }

    /// The objective of a plan for each snapshot.
    pub fn value_of(&self, served: &[Served]) -> f64 {
        self.goal.combine(served.iter().map(|it| it.worth))
    }

    /// Takes the plans that improve on those of a ranked set, or the set if it earns a place.
    pub fn offer(&self, antennas: &[usize], served: &[Served]) {
        let mut entries = self.lock();
        if let Some(entry) = entries.iter_mut().find(|entry| entry.antennas == antennas) {
            entry.served.iter_mut().zip(served).for_each(|(own, new)| own.improve(new));
            entry.value = self.value_of(&entry.served);
        } else if self.value_of(served) > self.threshold() {
            let value = self.value_of(served);
            entries.push(Entry { antennas: antennas.to_vec(), served: served.to_vec(), value });
        } else {
            return;
        }
        entries.sort_by(|a, b| b.value.total_cmp(&a.value));
        entries.truncate(self.places);
        let last = entries.get(self.places - 1).map_or(VACANT, |last| last.value);
        self.threshold.store(last.to_bits(), Relaxed);
        self.best.offer(entries[0].value, ());
    }

    /// The bound on a set's objective, from a bound for each snapshot. Its fraction only ranks the set
    /// among those with the same whole part.
    pub fn bound_of(&self, bounds: impl Iterator<Item = f64> + Clone) -> f64 {
        if self.goal != Goal::Total {
            return self.goal.combine(bounds);
        }
        let floors = bounds.clone().map(|bound| self.scale.floor(bound));
        let fractions = bounds.zip(floors.clone()).map(|(bound, floor)| bound - floor);
        floors.sum::<f64>() + fractions.fold(0.0, f64::max).min(0.999)
    }

    /// The least worth that the snapshot `at` needs for its set to reach `target`.
    pub fn needed(&self, target: f64, bounds: impl Iterator<Item = f64>, at: usize) -> f64 {
        let others = bounds.enumerate().filter(|&(other, _)| other != at);
        match self.goal {
            Goal::Total => target - others.map(|(_, bound)| self.scale.floor(bound)).sum::<f64>(),
            _ => target,
        }
    }

    /// The set in first place.
    pub fn leader(&self) -> Entry {
        self.lock()[0].clone()
    }

    /// The result, given a bound on the plans that were not searched and one on all plans. `plans` makes
    /// an entry's final plans, which are worth no less than its own.
    pub fn conclude(
        self,
        study: &Study,
        (open, ceiling): (f64, f64),
        plans: impl Fn(&Entry) -> Vec<Plan>,
    ) -> Report<Ranked> {
        let (scale, entries) = (self.scale, std::mem::take(&mut *self.lock()));
        let valued = |plans: Vec<Plan>| {
            let plans: Vec<_> =
                study.problems().zip(plans).map(|(it, plan)| filled(it, plan)).collect();
            let worths =
                study.problems().zip(&plans).map(|(problem, it)| scale.of_plan(problem, it));
            (self.goal.combine(worths), plans)
        };
        let mut ranked: Vec<_> = entries.iter().map(plans).map(valued).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let outcome = |(value, solution): (f64, Vec<Plan>)| {
            let (objective, is_proved) = (study.objective(&solution), open < scale.above(value));
            let most = scale.with_gap(if is_proved { value } else { open }).min(ceiling);
            let bound = if most > value { scale.weight(most).max(objective) } else { objective };
            if is_proved {
                Outcome::Optimal { solution, objective, bound }
            } else {
                Outcome::Feasible { solution, objective, bound: Some(bound) }
            }
        };
        let (outcome, nodes) = (ranked.into_iter().map(outcome).collect(), self.best.nodes());
        let mut first_feasible = self.best.finish().1;
        first_feasible.iter_mut().for_each(|first| first.objective = scale.weight(first.objective));
        Report { outcome, nodes, first_feasible, size: None }
    }
}

/// A plan with every further connection that fits. No method looks for those of no or negligible worth.
fn filled(problem: &Problem, plan: Plan) -> Plan {
    if !problem.has_weights() {
        return plan;
    }
    let loads = Loads::new(problem, &plan.antennas);
    let users: Vec<usize> = plan.connections.iter().map(|it| it.user).collect();
    let Some(mut counts) = loads.counts(&users) else { return plan };
    let (mut left, before) = (loads.demands.clone(), counts.len());
    counts.iter().for_each(|&(member, count)| left[member] -= count);
    let weight = |member: usize| problem.survey.users()[loads.users[member]].service.weight;
    for member in (0..loads.members()).sorted_by(|&a, &b| weight(b).total_cmp(&weight(a))) {
        let with = |count| [&counts[..], &[(member, count)]].concat();
        let count = most_that(left[member], |count| loads.least_loads(&with(count)).is_some());
        counts.extend((count > 0).then_some((member, count)));
    }
    loads.plan(&counts).filter(|_| counts.len() > before).unwrap_or(plan)
}
