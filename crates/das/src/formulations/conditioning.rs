//! Keeps a MILP's coefficients within the range in which solvers prove true bounds.
//!
//! With gains twelve orders of magnitude apart, solvers call plans infeasible that are not. So rows
//! with extreme coefficients are loosened. The bound stays valid, and a point that this lets through
//! is found out when it is rounded to a plan.

use fracopt_milp::{Problem, Row};

/// The least and the greatest size of a coefficient.
const LEAST: f64 = 1e-6;
const MOST: f64 = 1e5;

/// A relaxation of a MILP whose columns are 0 or more.
pub(crate) fn conditioned(milp: &Problem) -> Problem {
    let mut loosened = Problem::new(milp.sense());
    milp.columns().iter().for_each(|column| _ = loosened.add_column(column.clone()));
    milp.rows().iter().for_each(|row| _ = loosened.add_row(loosen(row)));
    loosened
}

fn loosen(row: &Row) -> Row {
    let is_tame = row.entries.iter().all(|(_, value)| (LEAST..=MOST).contains(&value.abs()));
    if is_tame || row.lower.is_finite() == row.upper.is_finite() {
        return row.clone();
    }
    // As `sum >= side`, a term with a negative coefficient may shrink, and any other may grow.
    let (sign, side) = if row.lower.is_finite() { (1.0, row.lower) } else { (-1.0, row.upper) };
    let helping = row.entries.iter().map(|(_, value)| sign * value).fold(-sign * side, f64::max);
    let scale = sign * MOST / helping.max(MOST);
    let entries = row.entries.iter().filter_map(|&(column, value)| match scale * value {
        value if value > 0.0 => Some((column, value.max(LEAST))),
        value => (value <= -LEAST).then_some((column, value.max(-MOST))),
    });
    Row::new(row.name.clone(), scale * side, entries, f64::INFINITY)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_extreme_coefficients_change_and_each_loosens_its_row() {
        let row = |lower, values: [f64; 4], upper| Row::new("r", lower, (0..).zip(values), upper);
        let tame = row(-f64::INFINITY, [1.0, -2.0, 1e-6, 1e5], 3.0);
        assert_eq!(loosen(&tame), tame);
        let wild = row(-f64::INFINITY, [1.0, -1e-9, 1e-9, 1e9], 3.0);
        assert_eq!(loosen(&wild), row(-3.0, [-1.0, 1e-6, 0.0, -1e5], f64::INFINITY));
    }
}
