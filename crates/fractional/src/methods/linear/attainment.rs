//! The supremum of a linear ratio over a polyhedron without its zero denominators, and whether a point attains it.
//!
//! The optimum of Charnes and Cooper's LP may have `t = 0` or a zero denominator, and so stand for no point. An *inner*
//! point is a point at which neither `t` nor any denominator is zero. If there is an inner point, the segment from it
//! to the optimum is feasible, and the optimum is approached. To tell whether another point attains the optimum, the LP
//! gets a reward for the least of `t` and the denominators. If the reward does not raise the checked bound, one of them
//! is zero at every optimum.

use fracopt_expr::{Id, Linear};
use fracopt_global::Limit;
use fracopt_milp::{Column, Problem, Row, Solved, Verdict};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::{ATTAINMENT, CANCELLATION, RAY};

use super::{LinearRatio, solve_lp};
use crate::fractions::Ratio;
use crate::solver::Solver;

/// Each reward cuts the inner point's loss to a quarter or less, so this many reach [`ATTAINMENT`].
const MAX_REWARDS: usize = 30;

/// What is proved of one polyhedron.
pub enum Supremum {
    /// It has no point at which every denominator is positive.
    Empty,
    /// A checked bound, and the best point that was found.
    Bounded { bound: f64, point: Option<Vec<f64>> },
    /// A limit that no point attains, and an inner point.
    Approached { limit: Limit, inner: Vec<f64> },
}

impl LinearRatio<'_> {
    pub(super) fn supremum(&self, polyhedron: &Problem, solver: &Solver) -> Supremum {
        let lp = self.homogeneous(polyhedron, self.scale());
        let solved = match solve_lp(&lp, solver) {
            Verdict::Infeasible(_) => return Supremum::Empty,
            Verdict::Solved(solved) if let Some(point) = self.point(&solved.values) => {
                return Supremum::Bounded { bound: solved.bound, point: Some(point) };
            }
            Verdict::Solved(solved) => Some(solved),
            Verdict::Unbounded => None,
            _ => return Supremum::Bounded { bound: f64::INFINITY, point: None },
        };
        match (self.inner_point(polyhedron, solver), solved) {
            (Ok(inner), Some(solved)) => self.attain(lp, solved, inner, solver),
            (Ok(inner), None) => {
                Supremum::Approached { limit: Limit::infinite(self.unbounded_path(solver)), inner }
            }
            (Err(true), _) => Supremum::Empty,
            (Err(false), solved) => Supremum::Bounded {
                bound: solved.map_or(f64::INFINITY, |it| it.bound),
                point: None,
            },
        }
    }

    /// The variables' values behind a point of the LP. There are none if `t` is zero.
    fn unscaled(&self, columns: &[f64]) -> Option<Vec<f64>> {
        let (&t, y) = columns[..=self.ranges.len()].split_last().filter(|it| *it.0 > 0.0)?;
        Some(y.iter().zip(&self.program.variables).map(|(y, it)| it.range.nearest(y / t)).collect())
    }

    /// The ratio's value at a point of the LP that stands for none of the program, as a limit.
    pub(super) fn limit(&self, columns: &[f64]) -> Limit {
        let zero = self.unscaled(columns).and_then(|point| self.zero_at(&point));
        let path = zero.map_or_else(
            || self.program.show_direction(columns, &self.sizes).1,
            |node| format!("as `{}` nears zero", self.program.show(node)),
        );
        let Ratio { numerator, denominator, .. } = &self.ratio;
        let in_columns = |linear: &Linear| Linear::new(self.entries(linear), 0.0);
        let (dividend, divisor) = (in_columns(numerator), in_columns(denominator).value(columns));
        let (value, size) = (dividend.value(columns) / divisor, dividend.size(columns) / divisor);
        let typical = numerator.size(&self.sizes) / denominator.size(&self.sizes);
        Limit {
            value: if value.abs() > RAY * size { value } else { 0.0 },
            noise: (ATTAINMENT * size).max(CANCELLATION * typical),
            path,
            end: columns[..=self.ranges.len()].to_vec(),
            from: None,
        }
    }

    /// A denominator that is zero at a point, but for an LP's noise.
    fn zero_at(&self, point: &[f64]) -> Option<Id> {
        let is_zero = |linear: Linear| linear.value(point) <= RAY * linear.size(point);
        self.poles.iter().find(|&&pole| is_zero(self.positive(pole))).map(|pole| pole.0)
    }

    /// The program's point that a point of the LP stands for, if there is one.
    fn point(&self, columns: &[f64]) -> Option<Vec<f64>> {
        self.unscaled(columns).filter(|point| self.zero_at(point).is_none())
    }

    /// A point with no zero denominator, or else whether it is proved that there is none.
    fn inner_point(&self, polyhedron: &Problem, solver: &Solver) -> Result<Vec<f64>, bool> {
        let mut lp = polyhedron.clone();
        let margin = lp.add_column(Column::continuous("margin", 0.0, 1.0).with_cost(1.0));
        for &pole in &self.poles {
            let Linear { terms, constant } = self.positive(pole);
            lp.add_row(Row::new(
                "margin",
                -constant,
                terms.into_iter().chain([(margin, -self.sizes[pole.0])]),
                f64::INFINITY,
            ));
        }
        let Solved { mut values, bound, .. } = match solve_lp(&lp, solver) {
            Verdict::Solved(solved) => solved,
            verdict => return Err(matches!(verdict, Verdict::Infeasible(_))),
        };
        values[margin] = 1.0;
        let is_noise = |&pole: &(Id, f64)| {
            bound * self.sizes[pole.0] <= CANCELLATION * self.positive(pole).size(&values)
        };
        self.point(&values).filter(|_| bound > 0.0).ok_or_else(|| self.poles.iter().any(is_noise))
    }

    /// Looks for a point that attains the LP's optimum, from an inner point.
    fn attain(
        &self,
        lp: Problem,
        optimum: Solved,
        mut inner: Vec<f64>,
        solver: &Solver,
    ) -> Supremum {
        let (limit, Ratio { numerator, denominator, .. }) =
            (self.limit(&optimum.values), &self.ratio);
        // A `t` that was lost in the noise leaves no direction of the feasible set.
        let is_open = |(range, &step): (&Interval, &f64)| {
            step == 0.0 || (*range * step.signum()).upper == f64::INFINITY
        };
        let is_at_an_end = optimum.values[self.ranges.len()] > 0.0
            || self.ranges.iter().zip(&optimum.values).all(is_open);
        for _ in 0..MAX_REWARDS {
            let divisor = denominator.value(&inner);
            let loss = limit.value - numerator.value(&inner) / divisor;
            let t = denominator.as_constant().unwrap_or(self.scale()) / divisor;
            if loss <= limit.noise {
                break;
            }
            let mut rewarded = lp.clone();
            let margin =
                rewarded.add_column(Column::continuous("margin", 0.0, 1.0).with_cost(loss / 4.0));
            for quantity in self.poles.iter().map(|&pole| self.positive(pole)).chain([1.0.into()]) {
                let entries = self
                    .entries(&quantity)
                    .into_iter()
                    .chain([(margin, -t * quantity.value(&inner))]);
                rewarded.add_row(Row::new("margin", 0.0, entries, f64::INFINITY));
            }
            let Verdict::Solved(solved) = solve_lp(&rewarded, solver) else { break };
            match self.point(&solved.values).filter(|_| solved.values[margin] > RAY) {
                Some(point) => inner = point,
                None if is_at_an_end
                    && solved.bound <= limit.value + ATTAINMENT * loss + limit.noise / 1024.0 =>
                {
                    return Supremum::Approached {
                        limit: Limit { from: Some(inner.clone()), ..limit },
                        inner,
                    };
                }
                None => break,
            }
        }
        Supremum::Bounded { bound: optimum.bound, point: Some(inner) }
    }

    /// The words for a path along which the ratio is unbounded.
    fn unbounded_path(&self, solver: &Solver) -> String {
        match self.limit_at_infinity(solver) {
            Some(limit) if limit.value == f64::INFINITY => limit.path,
            _ => "as its denominator nears zero".into(),
        }
    }
}
