//! Bounds from row multipliers, with nothing taken on trust (Neumaier and Shcherbina, 2004).
//!
//! For any multipliers `y`, a point of the LP has `c x = y (A x) + (c - y A) x`. The least of the right
//! side over the rows' sides and the columns' bounds, rounded down, is therefore a lower bound. With
//! `c = 0`, a bound above 0 shows that there is no point, and `y` is a Farkas ray.
//!
//! A basic column's reduced cost is zero only up to rounding, and on an unbounded column that makes the
//! bound minus infinity. Such a column gets the bounds that the rows imply. Failing that, the multipliers
//! are repaired: some near them are proved to make the reduced cost exactly zero.

use fracopt_numerics::equations::{Equation, enclose_solution};
use fracopt_numerics::tolerance::{NEGLIGIBLE, NOISE};
use fracopt_numerics::{Interval, Sum};

use super::implied::implied_ranges;
use crate::Problem;

/// A reduced cost's rounding error matters once it is multiplied by a bound larger than this.
const FAR: f64 = 1e6;

/// The arithmetic operations that a repair may take: in the course of any solve, and as the last resort.
pub const QUICK: usize = 1 << 22;
pub const THOROUGH: usize = 1 << 31;

/// Multipliers of the rows of a minimised problem, as a proof.
pub struct Proof<'a> {
    problem: &'a Problem,
    /// Whether the costs count. For a ray they do not.
    has_costs: bool,
    /// A multiplier is 0 here if it was no number or had the sign of a side that its row lacks.
    multipliers: Vec<f64>,
}

impl<'a> Proof<'a> {
    /// Duals, as the proof of a bound on the objective.
    pub fn of_bound(problem: &'a Problem, duals: &[f64]) -> Self {
        let usable = |(row, &dual): (&crate::Row, &f64)| {
            let side = if dual > 0.0 { row.lower } else { row.upper };
            if dual.is_finite() && side.is_finite() { dual } else { 0.0 }
        };
        let multipliers = problem.rows.iter().zip(duals).map(usable).collect();
        Self { problem, has_costs: true, multipliers }
    }

    /// A Farkas ray, as the proof that there is no point.
    pub fn of_infeasibility(problem: &'a Problem, ray: &[f64]) -> Self {
        Self { has_costs: false, ..Self::of_bound(problem, ray) }
    }

    /// The bound that is proved. The search for a better one ends at `goal`, or after `effort` operations.
    pub fn bound(&mut self, goal: f64, effort: usize) -> f64 {
        let columns = &self.problem.columns;
        let own = || columns.iter().map(|column| Interval::new(column.lower, column.upper));
        let plain = self.bound_over(own());
        if plain >= goal || own().all(|range| range.magnitude() <= FAR) {
            return plain;
        }
        // Only the points below some ceiling need to be bounded, and they are often a bounded set. A Farkas ray gets no
        // implied bounds, so that it is a proof by itself.
        let (ceiling, ranges) = if self.has_costs {
            let ceiling = goal + 1.0 + goal.abs();
            (ceiling, implied_ranges(self.problem, ceiling))
        } else {
            (f64::INFINITY, own().collect())
        };
        let mut bound = self.bound_over(ranges.iter().copied());
        if bound < goal
            && let Some(repaired) =
                self.repaired(&ranges, effort).filter(|it| it.0 > bound.max(plain))
        {
            (bound, self.multipliers) = repaired;
        }
        plain.max(bound.min(ceiling))
    }

    /// The multipliers, as [`Proof::bound`] has repaired them.
    pub fn into_multipliers(self) -> Vec<f64> {
        self.multipliers
    }

    /// The size of the terms in the bound, against which its rounding is measured.
    pub fn size(&self) -> f64 {
        let end = |weight: f64, lower: f64, upper: f64| {
            Some(if weight > 0.0 { lower } else { upper })
                .filter(|it| it.is_finite())
                .unwrap_or(0.0)
        };
        let rows = self.used_rows().map(|(row, y)| (y * end(y, row.lower, row.upper)).abs());
        let columns = self.problem.columns.iter().zip(self.reduced_costs()).zip(self.term_sizes());
        let columns = columns.map(|((column, reduced), size)| {
            size * end(reduced.enclosure().lower, column.lower, column.upper).abs()
        });
        rows.chain(columns).sum()
    }

    /// For each column, the size of the terms in its reduced cost.
    pub fn term_sizes(&self) -> Vec<f64> {
        let mut sizes: Vec<f64> = self.costs().map(f64::abs).collect();
        for (row, y) in self.used_rows() {
            row.entries.iter().for_each(|&(column, value)| sizes[column] += (y * value).abs());
        }
        sizes
    }

    fn costs(&self) -> impl Iterator<Item = f64> {
        self.problem.columns.iter().map(|column| if self.has_costs { column.cost } else { 0.0 })
    }

    fn used_rows(&self) -> impl Iterator<Item = (&crate::Row, f64)> {
        self.problem.rows.iter().zip(self.multipliers.iter().copied()).filter(|it| it.1 != 0.0)
    }

    fn reduced_costs(&self) -> Vec<Sum> {
        let mut reduced: Vec<Sum> = self.costs().map(Sum::from).collect();
        for (row, y) in self.used_rows() {
            row.entries.iter().for_each(|&(column, value)| reduced[column].add_product(-y, value));
        }
        reduced
    }

    /// The bound over these ranges of the columns.
    fn bound_over(&self, ranges: impl Iterator<Item = Interval>) -> f64 {
        let mut total = Sum::default();
        for (row, y) in self.used_rows() {
            total.add_product(y, if y > 0.0 { row.lower } else { row.upper });
        }
        for (reduced, range) in self.reduced_costs().into_iter().zip(ranges) {
            add_least(&mut total, reduced.enclosure(), range);
        }
        total.enclosure().lower
    }

    /// The bound from nearby multipliers that zero the reduced cost of each column whose far bound spoils the proof.
    /// The second value is those multipliers, rounded.
    fn repaired(&self, ranges: &[Interval], effort: usize) -> Option<(f64, Vec<f64>)> {
        let rows = &self.problem.rows;
        let least = NEGLIGIBLE * self.multipliers.iter().fold(0.0, |most, y| y.abs().max(most));
        let guess = self.multipliers.iter().map(|&y| if y.abs() < least { 0.0 } else { y });
        let near = Self { multipliers: guess.collect(), ..*self };
        let movable = rows.iter().zip(&near.multipliers);
        let movable = Vec::from_iter(
            movable.map(|(row, &y)| y != 0.0 || (row.upper - row.lower).is_finite()),
        );

        let columns = near.reduced_costs().into_iter().zip(near.term_sizes()).zip(ranges);
        let spoils_proof = |((reduced, size), range): ((Sum, f64), &Interval)| {
            let Interval { lower, upper } = reduced.enclosure();
            let is_safe = lower > NOISE * size && range.lower.is_finite()
                || upper < -NOISE * size && range.upper.is_finite();
            range.magnitude() > FAR && !is_safe
        };
        let mut equations: Vec<Option<Equation>> = (columns.map(spoils_proof).zip(self.costs()))
            .map(|(is_wanted, side)| is_wanted.then(|| Equation { entries: Vec::new(), side }))
            .collect();
        for (index, row) in rows.iter().enumerate().filter(|(index, _)| movable[*index]) {
            for &(column, value) in &row.entries {
                equations[column].iter_mut().for_each(|it| it.entries.push((index, value)));
            }
        }
        let is_zeroed: Vec<bool> = equations.iter().map(Option::is_some).collect();
        let equations = equations.into_iter().flatten();
        let equations =
            Vec::from_iter(equations.filter(|it| !it.entries.is_empty() || it.side != 0.0));
        let multipliers = enclose_solution(&equations, &near.multipliers, &movable, effort)?;

        let mut reduced: Vec<Interval> = self.costs().map(Interval::point).collect();
        let mut total = Sum::default();
        for (row, y) in rows.iter().zip(multipliers.iter().copied()) {
            add_least(&mut total, y, Interval::new(row.lower, row.upper));
            for &(column, value) in &row.entries {
                reduced[column] = reduced[column] - y * Interval::point(value);
            }
        }
        for column in (0..ranges.len()).filter(|&column| !is_zeroed[column]) {
            add_least(&mut total, reduced[column], ranges[column]);
        }
        Some((
            total.enclosure().lower,
            multipliers.iter().map(|y| y.lower.midpoint(y.upper)).collect(),
        ))
    }
}

/// Adds the least product of a weight and a value.
#[inline]
fn add_least(total: &mut Sum, weight: Interval, range: Interval) {
    if weight.lower < 0.0 && weight.upper > 0.0 {
        return total.add((weight * range).lower);
    }
    let value = if weight.upper > 0.0 { range.lower } else { range.upper };
    let weight = if value >= 0.0 { weight.lower } else { weight.upper };
    if weight != 0.0 && value != 0.0 {
        total.add_product(weight, value);
    }
}

#[cfg(test)]
mod tests {
    use fracopt_core::Sense;

    use super::*;
    use crate::{Column, Row};

    const INF: f64 = f64::INFINITY;

    /// Columns as (lower, upper, cost), and dense rows.
    fn problem(columns: &[(f64, f64, f64)], rows: &[(f64, &[f64], f64)]) -> Problem {
        let mut problem = Problem::new(Sense::Minimize);
        for &(lower, upper, cost) in columns {
            problem.add_column(Column::continuous("", lower, upper).with_cost(cost));
        }
        for &(lower, entries, upper) in rows {
            problem.add_row(Row::new("", lower, entries.iter().copied().enumerate(), upper));
        }
        problem
    }

    #[test]
    fn any_multiplier_gives_a_valid_bound() {
        let problem = problem(&[(0.0, 2.0, 1.0), (0.0, 2.0, 2.0)], &[(3.0, &[1.0, 1.0], INF)]);
        let bound = |dual| Proof::of_bound(&problem, &[dual]).bound(4.0, QUICK);
        assert_eq!(bound(2.0), 4.0);
        for dual in [-3.0, 0.0, 0.5, 1.9, 2.1, 50.0, 1e300, f64::NAN] {
            assert!(bound(dual) <= 4.0, "dual {dual}");
        }
    }

    /// Each optimum is 1, with duals that no floating-point number gives exactly.
    #[test]
    fn unbounded_columns_are_bounded_or_their_duals_repaired() {
        let (free, positive) = (|cost| (-INF, INF, cost), |cost| (0.0, INF, cost));
        let third = 1.0_f64 / 3.0;
        let implied = problem(&[positive(1.0)], &[(3.0, &[3.0], INF)]);
        let independent =
            problem(&[free(1.0), free(0.0)], &[(1.0, &[1.0, 1.0], INF), (2.0, &[2.0, -1.0], INF)]);
        let dependent = problem(&[positive(1.0), positive(-1.0)], &[(3.0, &[3.0, -3.0], INF)]);
        for (problem, duals, effort) in [
            (implied, vec![third.next_up()], 0),
            (independent, vec![third, third], QUICK),
            (dependent, vec![third], QUICK),
        ] {
            let bound = Proof::of_bound(&problem, &duals).bound(1.0 - 1e-12, effort);
            assert!((1.0 - 1e-12..=1.0).contains(&bound), "{bound} for {problem:?}");
        }
    }

    #[test]
    fn no_reduced_cost_counts_as_zero_on_a_ray() {
        let columns = [(0.0, INF, 1.0), (0.0, INF, -1_f64.next_up())];
        let unbounded = problem(&columns, &[(0.0, &[1.0, -1.0], INF)]);
        assert_eq!(Proof::of_bound(&unbounded, &[1.0]).bound(0.0, THOROUGH), -INF);
        // The two rows meet far out, though their sum looks like 0 >= 1.
        let rows: [(f64, &[f64], f64); 2] =
            [(1.0, &[1.0, -1.0], INF), (0.0, &[-1.0, 1.0 + f64::EPSILON], INF)];
        let feasible = problem(&[(0.0, INF, 0.0); 2], &rows);
        assert!(Proof::of_infeasibility(&feasible, &[1.0, 1.0]).bound(0.5, THOROUGH) <= 0.0);
    }
}
