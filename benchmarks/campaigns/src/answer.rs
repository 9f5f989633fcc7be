//! What a run or an index says of an optimum, and whether two such answers can both be true.

use serde::{Deserialize, Serialize};

/// How far two figures may differ: relative, or absolute below 1.
pub const TOLERANCE: f64 = 5e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Optimal,
    Infeasible,
    Unbounded,
    NotAttained,
    Feasible,
    Unknown,
    /// It was killed at the time limit.
    TimedOut,
    OutOfMemory,
    /// It could not take the instance.
    Refused,
    Crashed,
}

impl Status {
    /// Whether it settles the problem.
    pub fn is_proof(self) -> bool {
        matches!(self, Self::Optimal | Self::Infeasible | Self::Unbounded | Self::NotAttained)
    }
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct Answer {
    pub status: Status,
    #[serde(alias = "objective")]
    pub value: Option<f64>,
    pub bound: Option<f64>,
}

impl Answer {
    pub fn only(status: Status) -> Self {
        Self { status, value: None, bound: None }
    }

    /// A value that is the optimum if it is `proved`, and else that of some solution.
    pub fn of(value: f64, proved: bool) -> Self {
        Self {
            value: Some(value),
            ..Self::only(if proved { Status::Optimal } else { Status::Feasible })
        }
    }

    /// The least and the greatest that the best value times `sign` can be.
    fn range(&self, sign: f64) -> (f64, f64) {
        let [value, bound] =
            [self.value, self.bound].map(|figure| figure.map(|figure| sign * figure));
        let (value, bound) = match self.status {
            Status::Infeasible => (None, Some(f64::NEG_INFINITY)),
            Status::Unbounded => (Some(f64::INFINITY), None),
            Status::NotAttained => (bound.or(value), bound.or(value)),
            Status::Optimal => (value, value.into_iter().chain(bound).reduce(f64::min)),
            _ => (value, bound),
        };
        (value.unwrap_or(f64::NEG_INFINITY), bound.unwrap_or(f64::INFINITY))
    }

    /// Whether the two cannot both be true. An answer whose value passes its bound contradicts itself.
    pub fn contradicts(&self, other: &Self, maximize: bool, tolerance: f64) -> bool {
        let [a, b] = [self, other].map(|answer| answer.range(if maximize { 1.0 } else { -1.0 }));
        let statuses_differ =
            self.status.is_proof() && other.status.is_proof() && self.status != other.status;
        statuses_differ || exceeds(a.0, b.1, tolerance) || exceeds(b.0, a.1, tolerance)
    }
}

impl std::fmt::Display for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.status)?;
        let figures =
            [("value", self.value), ("bound", self.bound.filter(|_| self.bound != self.value))];
        figures
            .iter()
            .filter_map(|(name, figure)| Some((name, (*figure)?)))
            .try_for_each(|(name, figure)| write!(f, ", {name} {figure}"))
    }
}

/// Whether one figure is above another by more than a tolerance.
pub fn exceeds(a: f64, b: f64, tolerance: f64) -> bool {
    a > b && a - b > tolerance * a.abs().min(b.abs()).clamp(1.0, f64::MAX)
}

#[cfg(test)]
mod tests {
    use super::Status::*;
    use super::*;

    fn answer(status: Status, value: f64, bound: f64) -> Answer {
        Answer { status, value: Some(value), bound: Some(bound) }
    }

    #[test]
    fn a_wrong_status_value_or_bound_contradicts_the_optimum() {
        let contradicts =
            |other: Answer| Answer::of(2.0, true).contradicts(&other, false, TOLERANCE);
        let right =
            [answer(Optimal, 2.000_001, 2.0), answer(Feasible, 3.0, 1.0), Answer::only(Crashed)];
        let wrong = [
            answer(Optimal, 3.0, 1.0),
            answer(Feasible, 1.9, 1.0),
            answer(Feasible, 3.0, 2.1),
            answer(NotAttained, 2.0, 2.0),
            Answer::only(Infeasible),
            Answer::only(Unbounded),
        ];
        assert_eq!(right.map(contradicts), [false; 3]);
        assert_eq!(wrong.map(contradicts), [true; 6]);
    }

    #[test]
    fn a_best_known_value_may_be_beaten_and_not_missed_by_a_proof() {
        let contradicts = |other: Answer| Answer::of(8.0, false).contradicts(&other, true, 0.0);
        assert!(
            !contradicts(answer(Optimal, 9.0, 9.0)) && !contradicts(answer(Feasible, 7.0, 8.0))
        );
        assert!(contradicts(answer(Optimal, 7.0, 7.0)) && contradicts(Answer::only(Infeasible)));
    }
}
