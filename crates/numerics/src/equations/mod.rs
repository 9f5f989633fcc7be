//! Proofs that linear equations have an exact solution near an approximate one.

mod exact;
mod verified;

use std::collections::HashSet;

use crate::Interval;
use crate::scaling::power_of_two_below;

/// `sum of coefficient * unknown = side`.
#[derive(Clone, Debug, Default)]
pub struct Equation {
    /// The unknowns and their coefficients, none twice.
    pub entries: Vec<(usize, f64)>,
    /// The right-hand side.
    pub side: f64,
}

impl Equation {
    /// A key that two equations share exactly when one is the other times a power of two, of either sign.
    fn key(&self) -> Vec<(usize, i64, u64)> {
        let first = self.entries.first().map_or(1.0, |entry| entry.1);
        // A number as the ratio of its power of two to the first number's, and its signed digits.
        let split = |(at, value): (usize, f64)| {
            let [own, unit] = [value, first].map(|it| power_of_two_below(it.abs()));
            let shift = if value == 0.0 { 0 } else { own.to_bits() as i64 - unit.to_bits() as i64 };
            (at, shift, if value == 0.0 { 0 } else { (first.signum() * value / own).to_bits() })
        };
        self.entries.iter().copied().chain([(usize::MAX, self.side)]).map(split).collect()
    }
}

/// A box that holds an exact solution, in which only the `movable` unknowns differ from `guess`.
///
/// Independent equations take floating-point work, cubic in their number. Dependent ones hold only by
/// exact cancellation, and are solved in fractions. There is no box if there is no such solution, or if
/// the proof would take more than about `effort` arithmetic operations.
pub fn enclose_solution(
    equations: &[Equation],
    guess: &[f64],
    movable: &[bool],
    effort: usize,
) -> Option<Vec<Interval>> {
    // A free variable that is written as a difference of two gives the same equation twice.
    let mut seen = HashSet::new();
    let is_plain = |it: &Equation| {
        it.entries.iter().map(|it| it.1).chain([it.side]).all(|it| it == 0.0 || it.is_normal())
    };
    let equations = &Vec::from_iter(
        equations.iter().filter(|it| !is_plain(it) || seen.insert(it.key())).cloned(),
    );
    let steps = verified::steps(equations, guess, movable, effort)
        .or_else(|| exact::steps(equations, guess, movable, effort))?;
    let mut solution: Vec<_> = guess.iter().copied().map(Interval::point).collect();
    steps.into_iter().for_each(|(unknown, step)| solution[unknown] = solution[unknown] + step);
    Some(solution)
}
