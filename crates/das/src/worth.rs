//! The users' weights in the unit in which the methods count, and what "better" means in it.

use fracopt_core::Progress;
use fracopt_numerics::tolerance::{CANCELLATION, DEFAULT_GAP, NOISE};
use fracopt_radio::{Loads, Plan, Problem, Study, rounded_worth};
use fracopt_tree::Gap;
use itertools::Itertools;

/// Weights count as whole numbers if none is more than this many of their common unit.
const MAX_UNITS: f64 = 1e5;
/// With other weights, a plan is better only by this part of its worth. A proof spends the gap twice,
/// once in the snapshots and once on their sum, and is then within 1e-6.
const GAP: f64 = 4e-7;

/// The unit of worth: the weights' greatest common divisor, or else the least weight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    unit: f64,
    is_whole: bool,
}

impl Scale {
    /// The scale on which every user is worth 1.
    pub const COUNTS: Self = Self { unit: 1.0, is_whole: true };

    pub fn of(study: &Study) -> Self {
        let users = study.problems().flat_map(|problem| problem.survey.users());
        let weights = users.map(|user| user.service.weight).filter(|&weight| weight > 0.0).dedup();
        let weights = weights.sorted_by(f64::total_cmp).dedup().collect_vec();
        let (least, most) = weights.first().zip(weights.last()).unwrap_or((&1.0, &1.0));
        // A common unit is the least weight over a whole number.
        let units = (1..).map(|parts| least / f64::from(parts));
        let divides = |unit: &f64| {
            weights.iter().all(|weight| {
                ((weight / unit).round() * unit - weight).abs() < CANCELLATION * weight
            })
        };
        let unit = units.take_while(|unit| most / unit <= MAX_UNITS).find(divides);
        Self { unit: unit.unwrap_or(*least), is_whole: unit.is_some() }
    }

    /// A weight in units.
    pub fn units(self, weight: f64) -> f64 {
        if self.is_whole { (weight / self.unit).round() } else { weight / self.unit }
    }

    /// A number of units as a weight.
    pub fn weight(self, units: f64) -> f64 {
        rounded_worth(units * self.unit)
    }

    /// The worth of each of a problem's users.
    pub fn worths(self, problem: &Problem) -> Vec<f64> {
        problem.survey.users().iter().map(|user| self.units(user.service.weight)).collect()
    }

    /// The worth of a plan.
    pub fn of_plan(self, problem: &Problem, plan: &Plan) -> f64 {
        let users = problem.survey.users();
        plan.connections.iter().map(|it| self.units(users[it.user].service.weight)).sum()
    }

    pub fn gap(self) -> Gap {
        if self.is_whole { Gap::Whole } else { Gap::Relative(GAP) }
    }

    /// The least difference between two worths.
    pub fn step(self) -> f64 {
        f64::from(self.is_whole)
    }

    /// Reports a value and a bound as weights.
    pub fn report(self, progress: &Progress, value: f64, bound: Option<f64>, nodes: u64) {
        let bound = bound.map(|bound| self.floor(bound).max(value) * self.unit);
        progress.report(Some(value * self.unit), bound, nodes);
    }

    /// The least worth that is better than `value`.
    pub fn above(self, value: f64) -> f64 {
        value + if self.is_whole { 1.0 } else { GAP * value.max(1.0) }
    }

    /// The greatest worth under a bound.
    pub fn floor(self, bound: f64) -> f64 {
        if self.is_whole { bound.floor() } else { bound }
    }

    /// A bound that also holds for the plans that were passed over as too little better.
    pub fn with_gap(self, bound: f64) -> f64 {
        if self.is_whole { bound.floor() } else { bound * (1.0 + GAP).powi(2) }
    }

    /// Whether a bound proves an objective. Both are weights.
    pub fn proves(self, objective: f64, bound: f64) -> bool {
        if self.is_whole {
            self.units(bound) <= self.units(objective)
        } else {
            bound <= objective * (1.0 + DEFAULT_GAP)
        }
    }

    /// No plan of a problem is worth more, whatever its antennas.
    ///
    /// It is the lesser of two knapsacks: on the number of connections, and on the pole capacity of all
    /// receivers together, in which a connection takes `1 / (K' + 1)` of a receiver.
    pub fn ceiling(self, problem: &Problem) -> f64 {
        let connections = Loads::ceiling(problem) as f64;
        if !problem.has_services() {
            return connections * self.units(1.0);
        }
        let (users, worths) = (Loads::within_reach(problem).collect_vec(), self.worths(problem));
        let knapsack = |mut room: f64, size: &dyn Fn(usize) -> f64| {
            let rate = |user: usize| worths[user] / size(user);
            let take = |&user: &usize| {
                let taken = (problem.survey.users()[user].demand as f64).min(room / size(user));
                room = (room - taken * size(user)).max(0.0);
                taken * worths[user]
            };
            users.iter().sorted_by(|&&a, &&b| rate(b).total_cmp(&rate(a))).map(take).sum::<f64>()
        };
        let receivers = (1 + problem.antennas + problem.femtocells.len()) as f64;
        let share = |user: usize| 1.0 / (problem.link_of(user).tolerated() + 1.0);
        let pole = knapsack(receivers, &share) * (1.0 + NOISE);
        self.floor(knapsack(connections, &|_| 1.0).min(pole))
    }
}

#[cfg(test)]
mod tests {
    use fracopt_radio::{Goal, Survey, User};

    use super::*;

    #[test]
    fn weights_with_a_common_unit_become_whole_numbers() {
        let units = |weights: &[f64]| {
            let row = |(at, &weight): (usize, &f64)| {
                let mut user = User::from(at.to_string());
                user.service.weight = weight;
                (user, [1.0])
            };
            let problem = Problem::new(
                Survey::new(["base"], weights.iter().enumerate().map(row)).unwrap(),
                0,
            );
            let scale = Scale::of(&Study::new([("", problem.clone())], Goal::Total).unwrap());
            scale.is_whole.then(|| scale.worths(&problem))
        };
        assert_eq!(units(&[0.3, 0.0, 0.7, 1.1]), Some(vec![3.0, 0.0, 7.0, 11.0]));
        assert_eq!(units(&[6e9, 15e9]), Some(vec![2.0, 5.0]));
        assert_eq!(units(&[0.0]), Some(vec![0.0]));
        assert_eq!(units(&[1.0, 1.000_000_001]), None);
        assert_eq!(units(&[1.0, 1e9]), None);
    }
}
