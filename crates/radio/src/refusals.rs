//! Why users are left out of a plan.

use crate::{Cell, Loads, Plan, Problem};

/// Why a connection is not admitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// It would miss its SINR at full power with no other user on the air.
    OutOfReach,
    /// No powers serve it together with the admitted ones.
    CrowdedOut,
    /// Its femtocell is at its cap.
    FemtocellFull,
    /// It would fit. Only a plan that a limit cut short leaves out a connection that fits.
    StoppedEarly,
}

impl Reason {
    /// The reason as the command line and its JSON spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::OutOfReach => "out-of-reach",
            Self::CrowdedOut => "crowded-out",
            Self::FemtocellFull => "femtocell-full",
            Self::StoppedEarly => "stopped-early",
        }
    }
}

/// The connections of one user that a plan leaves out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// The user's index.
    pub user: usize,
    /// The cell that it belongs to on the plan's antennas.
    pub cell: Cell,
    /// How many of its connections are left out.
    pub count: usize,
    /// Why.
    pub reason: Reason,
}

/// Everyone who gets less than their demand from a plan that has passed its check.
pub fn refusals(problem: &Problem, plan: &Plan) -> Vec<Refusal> {
    let (loads, gains) = (Loads::new(problem, &plan.antennas), problem.open_gains(&plan.antennas));
    let admitted: Vec<usize> = plan.connections.iter().map(|connection| connection.user).collect();
    let mut missing: Vec<usize> = problem.survey.users().iter().map(|user| user.demand).collect();
    admitted.iter().for_each(|&user| missing[user] -= 1);
    let full = problem.femtocells.iter().filter_map(|femtocell| {
        let cell = Cell::Femto(femtocell.receiver);
        let held = plan.connections.iter().filter(|connection| connection.cell == cell).count();
        (femtocell.cap == Some(held)).then_some(cell)
    });
    let full: Vec<Cell> = full.collect();
    let counts = loads.counts(&admitted).unwrap_or_default();
    let least = loads.least_loads(&counts).unwrap_or_default();
    let fits = |member| {
        loads.needed_power(member, &least) <= loads.power_limit()
            && loads.least_loads(&[&counts[..], &[(member, 1)]].concat()).is_some()
    };
    let refusal = |(user, count)| {
        let cell = problem.cell_of(user, gains.row(user).sum());
        let reason = match loads.users.binary_search(&user) {
            Err(_) => Reason::OutOfReach,
            Ok(_) if full.contains(&cell) => Reason::FemtocellFull,
            Ok(member) if fits(member) => Reason::StoppedEarly,
            Ok(_) => Reason::CrowdedOut,
        };
        Refusal { user, cell, count, reason }
    };
    missing.into_iter().enumerate().filter(|&(_, count)| count > 0).map(refusal).collect()
}
