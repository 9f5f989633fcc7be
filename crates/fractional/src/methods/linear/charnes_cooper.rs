//! Charnes and Cooper's LP for one linear ratio: (1.7) and (1.8), corrected.
//!
//! With `t = s / (d . x + e)` and `y = t x`, the ratio is `(c . y + a t) / s`, each row `A x <= b`
//! becomes `A y - b t <= 0`, and `d . y + e t = s`. Its points with `t = 0` are the directions in which
//! the feasible set runs on for ever. The columns are `y`, in the variables' order, and then `t`.

use fracopt_core::Sense;
use fracopt_expr::Linear;
use fracopt_milp::{Column, Problem, Row};
use fracopt_numerics::Interval;
use fracopt_numerics::scaling::power_of_two_below;

use super::LinearRatio;
use crate::fractions::sides_at_zero;

impl LinearRatio<'_> {
    /// An `s` that makes `t` about 1.
    pub(super) fn scale(&self) -> f64 {
        power_of_two_below(self.ratio.denominator.size(&self.sizes))
    }

    /// The entries of a combination of the variables, in the LP's columns.
    pub(super) fn entries(&self, linear: &Linear) -> Vec<(usize, f64)> {
        linear
            .terms
            .iter()
            .copied()
            .chain([(self.program.variables.len(), linear.constant)])
            .collect()
    }

    /// The LP over a polyhedron. With a constant denominator `t` is fixed, and the bounds stay bounds.
    pub(super) fn homogeneous(&self, polyhedron: &Problem, scale: f64) -> Problem {
        match self.ratio.denominator.as_constant() {
            Some(constant) => self.cone(polyhedron, Interval::point(1.0), constant),
            None => self.cone(polyhedron, Interval::NONNEGATIVE, scale),
        }
    }

    /// The LP over the directions of the feasible set along which the denominator grows at this rate.
    pub(super) fn directions(&self, rate: f64) -> Problem {
        self.cone(&self.closure, Interval::point(0.0), rate)
    }

    fn cone(&self, polyhedron: &Problem, t: Interval, scale: f64) -> Problem {
        let (mut lp, last) = (Problem::new(Sense::Maximize), polyhedron.columns().len());
        let (mut rows, divisor) =
            (polyhedron.rows().to_vec(), if scale == 0.0 { 1.0 } else { scale });
        for (at, column) in polyhedron.columns().iter().enumerate() {
            let [lower, upper] =
                [(column.lower, -1.0), (column.upper, 1.0)].map(|(end, sign)| match end {
                    end if t.width() == 0.0 && end.is_finite() => {
                        (end * t.lower, sign * f64::INFINITY)
                    }
                    0.0 => (0.0, sign * f64::INFINITY),
                    end => (if sign * end < 0.0 { 0.0 } else { sign * f64::INFINITY }, end),
                });
            let cost = self.ratio.numerator.coefficient(at) / divisor;
            lp.add_column(Column::continuous(&column.name, lower.0, upper.0).with_cost(cost));
            rows.push(Row::new(format!("{}.bound", column.name), lower.1, [(at, 1.0)], upper.1));
        }
        lp.add_column(
            Column::continuous("scale", t.lower, t.upper)
                .with_cost(self.ratio.numerator.constant / divisor),
        );
        for Row { name, lower, upper, entries, .. } in rows {
            for (side, Interval { lower, upper }) in sides_at_zero(Interval::new(lower, upper)) {
                lp.add_row(Row::new(
                    &name,
                    lower,
                    entries.iter().copied().chain([(last, -side)]),
                    upper,
                ));
            }
        }
        lp.add_row(Row::new("denominator", scale, self.entries(&self.ratio.denominator), scale));
        lp
    }
}
