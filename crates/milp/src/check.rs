//! The check of a point, which takes nothing from a solver on trust.

use fracopt_core::dense::larger;
use fracopt_numerics::tolerance::FEASIBILITY;

use crate::Problem;

impl Problem {
    /// Checks a point against every bound, integer mark and row, or says what it violates.
    ///
    /// Integer columns must be whole numbers exactly. Bounds and rows hold to 1e-6: absolute
    /// below 1, else relative to the row's largest term.
    pub fn check(&self, values: &[f64]) -> Result<(), String> {
        self.check_in_units(values, |_| 1.0, |_| 1.0)
    }

    /// Like [`Problem::check`], with the size below which each column's and each row's tolerance is absolute.
    pub(crate) fn check_in_units(
        &self,
        values: &[f64],
        column_unit: impl Fn(usize) -> f64,
        row_unit: impl Fn(usize) -> f64,
    ) -> Result<(), String> {
        let (given, wanted) = (values.len(), self.columns.len());
        if given != wanted {
            return Err(format!("there are {given} values for {wanted} columns"));
        }
        let holds = |lower: f64, value: f64, upper: f64, scale: f64| {
            let slack = FEASIBILITY * scale;
            value.is_finite() && lower - slack <= value && value <= upper + slack
        };
        for (index, (column, &value)) in self.columns.iter().zip(values).enumerate() {
            let (name, lower, upper) = (&column.name, column.lower, column.upper);
            if !holds(lower, value, upper, value.abs().max(column_unit(index))) {
                return Err(format!("`{name}` is {value}, outside [{lower}, {upper}]"));
            }
            if column.integer && value.fract() != 0.0 {
                return Err(format!("`{name}` is {value}, not a whole number"));
            }
        }
        for (index, row) in self.rows.iter().enumerate() {
            let (mut sum, mut largest) = (0.0, row_unit(index));
            for &(column, coefficient) in &row.entries {
                let term = coefficient * values.get(column).unwrap_or(&f64::NAN);
                sum += term;
                largest = larger(term.abs(), largest);
            }
            let (name, lower, upper) = (&row.name, row.lower, row.upper);
            if !holds(lower, sum, upper, largest) {
                return Err(format!("row `{name}` is {sum}, outside [{lower}, {upper}]"));
            }
        }
        Ok(())
    }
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
}
