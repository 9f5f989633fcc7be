//! Independent equations, in floating point (Rump, *Verification methods*, 2010).
//!
//! Pivoting picks one unknown for each equation, which gives a square system `A d = r` for the steps `d`
//! from the guess. If a matrix `R` has `|I - R A| < 1` in the maximum norm, then `A` is regular and `d` is
//! within `|R r| |I - R A| / (1 - |I - R A|)` of `R r`. Any `R` will do, so it need not be computed with care.

use super::Equation;
use crate::{Interval, Sum};

/// A pivot this much smaller than its equation's largest coefficient marks the equation as dependent.
const LEAST_PIVOT: f64 = 1e-11;

/// Each unknown that moves, with an interval that holds its step.
pub fn steps(
    equations: &[Equation],
    guess: &[f64],
    movable: &[bool],
    effort: usize,
) -> Option<Vec<(usize, Interval)>> {
    let entries = || equations.iter().flat_map(|equation| &equation.entries);
    let mut unknowns: Vec<usize> = entries().map(|it| it.0).filter(|&at| movable[at]).collect();
    unknowns.sort_unstable();
    unknowns.dedup();
    let count = equations.len();
    if count > unknowns.len() || count.pow(2).saturating_mul(count + unknowns.len()) > effort {
        return None;
    }
    let (pivots, inverse) = invert(equations, &unknowns)?;
    let mut place = vec![None; guess.len()];
    pivots.iter().enumerate().for_each(|(at, &unknown)| place[unknown] = Some(at));

    let residual = |equation: &Equation| {
        let mut sum = Sum::default();
        sum.add(equation.side);
        equation.entries.iter().for_each(|&(at, value)| sum.add_product(-value, guess[at]));
        sum.enclosure()
    };
    let residuals: Vec<Interval> = equations.iter().map(residual).collect();
    let (mut defect, mut reach, mut steps) = (0.0_f64, 0.0_f64, Vec::new());
    for (index, weights) in inverse.iter().enumerate() {
        let (mut row, mut step) = (vec![Sum::default(); count], Interval::point(0.0));
        row[index].add(-1.0);
        for ((equation, &residual), &weight) in equations.iter().zip(&residuals).zip(weights) {
            if weight != 0.0 {
                step = step + Interval::point(weight) * residual;
                let square = equation.entries.iter().filter_map(|it| Some((place[it.0]?, it.1)));
                square.for_each(|(at, value)| row[at].add_product(weight, value));
            }
        }
        let sizes = row.iter().map(|sum| Interval::point(sum.enclosure().magnitude()));
        defect = defect.max(sizes.fold(Interval::point(0.0), |sum, size| sum + size).upper);
        reach = reach.max(step.magnitude());
        steps.push(step);
    }
    let error = Interval::new(-2.0, 2.0) * Interval::point(defect) * Interval::point(reach);
    let steps = steps.into_iter().map(|step| step + error);
    (defect <= 0.5 && reach.is_finite()).then(|| pivots.into_iter().zip(steps).collect())
}

/// Gauss-Jordan elimination: the unknown that each equation pivots on, and the rows of an approximate inverse.
fn invert(equations: &[Equation], unknowns: &[usize]) -> Option<(Vec<usize>, Vec<Vec<f64>>)> {
    let width = unknowns.len();
    let largest = |row: &[f64]| (0..width).max_by(|&a, &b| row[a].abs().total_cmp(&row[b].abs()));
    let mut rows = vec![vec![0.0; width + equations.len()]; equations.len()];
    for (index, (row, equation)) in rows.iter_mut().zip(equations).enumerate() {
        for (unknown, value) in &equation.entries {
            unknowns.binary_search(unknown).into_iter().for_each(|at| row[at] = *value);
        }
        row[width + index] = 1.0;
        let size = row[largest(row)?].abs();
        row.iter_mut().for_each(|value| *value /= size);
    }
    let mut pivots = Vec::new();
    for index in 0..rows.len() {
        let mut own = std::mem::take(&mut rows[index]);
        let at = largest(&own).filter(|&at| own[at].abs() > LEAST_PIVOT)?;
        let pivot = own[at];
        own.iter_mut().for_each(|value| *value /= pivot);
        for row in rows.iter_mut().filter(|row| row.get(at).is_some_and(|&value| value != 0.0)) {
            let factor = row[at];
            row.iter_mut().zip(&own).for_each(|(value, own)| *value -= factor * own);
        }
        rows[index] = own;
        pivots.push(unknowns[at]);
    }
    let inverse: Vec<_> = rows.into_iter().map(|mut row| row.split_off(width)).collect();
    inverse.iter().flatten().all(|value| value.is_finite()).then_some((pivots, inverse))
}
