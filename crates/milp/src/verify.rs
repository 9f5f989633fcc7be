//! Checks of points and bounds that take nothing from a solver on trust.

use crate::Problem;

/// How far a row may be violated: absolute below 1, else relative to its largest term.
const TOLERANCE: f64 = 1e-6;

/// On an unbounded column, a reduced cost below this, relative to its terms, is rounding noise.
const NOISE: f64 = 1e-9;

impl Problem {
    /// Checks a point against every bound, integer mark and row, or says what it violates.
    ///
    /// Integer columns must be whole numbers exactly. Bounds and rows hold to 1e-6: absolute
    /// below 1, else relative to the row's largest term.
    pub fn check(&self, values: &[f64]) -> Result<(), String> {
        let (given, wanted) = (values.len(), self.columns.len());
        if given != wanted {
            return Err(format!("there are {given} values for {wanted} columns"));
        }
        let holds = |lower: f64, value: f64, upper: f64, scale: f64| {
            let slack = TOLERANCE * scale.max(1.0);
            value.is_finite() && lower - slack <= value && value <= upper + slack
        };
        for (column, &value) in self.columns.iter().zip(values) {
            let (name, lower, upper) = (&column.name, column.lower, column.upper);
            if !holds(lower, value, upper, value.abs()) {
                return Err(format!("`{name}` is {value}, outside [{lower}, {upper}]"));
            }
            if column.integer && value.fract() != 0.0 {
                return Err(format!("`{name}` is {value}, not a whole number"));
            }
        }
        for row in &self.rows {
            let (mut sum, mut largest) = (0.0, 0.0_f64);
            for &(column, coefficient) in &row.entries {
                let term = coefficient * values.get(column).unwrap_or(&f64::NAN);
                sum += term;
                largest = largest.max(term.abs());
            }
            let (name, lower, upper) = (&row.name, row.lower, row.upper);
            if !holds(lower, sum, upper, largest) {
                return Err(format!("row `{name}` is {sum}, outside [{lower}, {upper}]"));
            }
        }
        Ok(())
    }

    /// The lower bound that weak duality gives a minimised problem from any row multipliers.
    /// Poor multipliers only weaken it.
    pub(crate) fn dual_bound(&self, duals: &[f64]) -> f64 {
        self.weighted_bound(1.0, duals.iter().copied()).0
    }

    /// The same with the costs times `weight`, and the size of the terms in it.
    pub(crate) fn weighted_bound(
        &self,
        weight: f64,
        duals: impl Iterator<Item = f64>,
    ) -> (f64, f64) {
        let mut reduced: Vec<(f64, f64)> = self
            .columns
            .iter()
            .map(|column| (weight * column.cost, (weight * column.cost).abs()))
            .collect();
        let (mut bound, mut total) = (0.0, 0.0);
        for (row, dual) in self.rows.iter().zip(duals) {
            let side = if dual > 0.0 { row.lower } else { row.upper };
            if dual != 0.0 && dual.is_finite() && side.is_finite() {
                bound += dual * side;
                total += (dual * side).abs();
                for &(column, coefficient) in &row.entries {
                    reduced[column].0 -= dual * coefficient;
                    reduced[column].1 += (dual * coefficient).abs();
                }
            }
        }
        for (column, (cost, size)) in self.columns.iter().zip(reduced) {
            let best = if cost > 0.0 { column.lower } else { column.upper };
            if best.is_finite() || cost.abs() > NOISE * size {
                bound += cost * best;
                total += (size * best).abs();
            }
        }
        (bound, total)
    }
}

/// The largest whole number under a bound that an LP's rounding may have left a little too low.
pub fn whole_bound(bound: f64) -> f64 {
    (bound + 1e-6 * bound.abs().max(10.0)).floor()
}

/// Whether a value is within `gap` of a bound: relative, or absolute below 1.
pub(crate) fn within_gap(objective: f64, bound: f64, gap: f64) -> bool {
    (objective - bound).abs() <= gap * objective.abs().max(1.0)
}

#[cfg(test)]
mod tests {
    use fracopt_core::Sense;

    use crate::{Column, Problem, Row};

    /// min x + 2y with x + y >= 3 on [0, 2]^2, whose optimum is 4.
    fn problem() -> Problem {
        let mut problem = Problem::new(Sense::Minimize);
        problem.add_column(Column::integer("x", 0.0, 2.0).with_cost(1.0));
        problem.add_column(Column::continuous("y", 0.0, 2.0).with_cost(2.0));
        problem.add_row(Row::new("sum", 3.0, [(0, 1.0), (1, 1.0)], f64::INFINITY));
        problem
    }

    #[test]
    fn bad_points_are_rejected() {
        assert_eq!(problem().check(&[2.0, 1.0]), Ok(()));
        for (point, message) in [
            (vec![2.0], "there are 1 values for 2 columns"),
            (vec![3.0, 1.0], "`x` is 3, outside [0, 2]"),
            (vec![1.5, 2.0], "`x` is 1.5, not a whole number"),
            (vec![2.0, f64::NAN], "`y` is NaN, outside [0, 2]"),
            (vec![1.0, 1.0], "row `sum` is 2, outside [3, inf]"),
        ] {
            assert_eq!(problem().check(&point).unwrap_err(), message);
        }
    }

    #[test]
    fn any_multiplier_gives_a_valid_bound() {
        assert_eq!(problem().dual_bound(&[2.0]), 4.0);
        for dual in [-3.0, 0.0, 0.5, 1.9, 2.1, 50.0, f64::NAN] {
            assert!(problem().dual_bound(&[dual]) <= 4.0, "dual {dual}");
        }
    }
}
