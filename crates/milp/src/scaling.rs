//! A problem in the units in which a solver sees it.
//!
//! Every factor is a power of two, so the scaled problem is exactly the user's, and what is proved of one
//! holds for the other.

use fracopt_numerics::scaling::{equilibrate, normalizer};

use crate::{Change, Problem, Row};

/// The objective of a MILP is scaled down only as far as this. See [`Scaling::of`].
const LARGEST_COST: f64 = (1 << 20) as f64;

/// What multiplies each row, each column and the objective. A variable is divided by its column's factor.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scaling {
    pub rows: Vec<f64>,
    pub columns: Vec<f64>,
    pub objective: f64,
}

impl Scaling {
    /// The scaling that changes nothing.
    pub fn identity(problem: &Problem) -> Self {
        let (rows, columns) = (vec![1.0; problem.rows.len()], vec![1.0; problem.columns.len()]);
        Self { rows, columns, objective: 1.0 }
    }

    /// The scaling that brings a problem's numbers near 1. Integer columns stay as they are.
    pub fn of(problem: &Problem) -> Self {
        let (rows, columns) = (&problem.rows, &problem.columns);
        let sides = rows.iter().map(|row| [row.lower, row.upper]);
        let sizes = Vec::from_iter(sides.chain(columns.iter().map(|it| [it.lower, it.upper])));
        let integers: Vec<bool> = columns.iter().map(|column| column.integer).collect();
        let factors = equilibrate(
            &Vec::from_iter(rows.iter().map(|row| &row.entries[..])),
            &integers,
            &sizes,
        );
        let costs = columns.iter().zip(&factors.columns).map(|(it, factor)| it.cost.abs() * factor);
        let mut objective = normalizer(costs.clone());
        if integers.contains(&true) {
            // A solver's gap is absolute below 1, and has to shrink by as much as the objective does.
            objective =
                objective.max(normalizer([costs.fold(LARGEST_COST, f64::max) / LARGEST_COST]));
        }
        Self { rows: factors.rows, columns: factors.columns, objective }
    }

    /// This scaling and the scaled problem. If a number would become too large for a solver, nothing is scaled.
    pub fn apply(self, problem: &Problem) -> (Self, Problem) {
        let scaled = self.multiply(problem.clone(), |factor| factor);
        match scaled.validate() {
            Ok(()) => (self, scaled),
            Err(_) => (Self::identity(problem), problem.clone()),
        }
    }

    /// The problem that was scaled.
    pub fn undo(&self, scaled: &Problem) -> Problem {
        self.multiply(scaled.clone(), f64::recip)
    }

    fn multiply(&self, mut problem: Problem, of: fn(f64) -> f64) -> Problem {
        for (column, &factor) in problem.columns.iter_mut().zip(&self.columns) {
            (column.lower, column.upper) = (column.lower / of(factor), column.upper / of(factor));
            column.cost *= of(factor * self.objective);
        }
        for (row, &factor) in problem.rows.iter_mut().zip(&self.rows) {
            scale_row(row, of(factor), |column| of(self.columns[column]));
        }
        problem
    }

    /// Scales a row that joins the problem, and returns its factor.
    pub fn new_row(&self, row: &mut Row) -> f64 {
        let factor = normalizer(row.entries.iter().map(|&(at, value)| value * self.columns[at]));
        scale_row(row, factor, |column| self.columns[column]);
        factor
    }

    /// A valid change of the user's problem, as one of the scaled problem.
    #[inline]
    pub fn change(&self, change: Change) -> Change {
        match change {
            Change::Bounds { column, lower, upper } => {
                let factor = self.columns[column];
                Change::Bounds { column, lower: lower / factor, upper: upper / factor }
            }
            Change::Cost { column, value } => {
                Change::Cost { column, value: value * self.columns[column] * self.objective }
            }
            Change::Sides { row, lower, upper } => {
                Change::Sides { row, lower: lower * self.rows[row], upper: upper * self.rows[row] }
            }
            Change::Coefficient { row, column, value } => {
                let value = value * self.rows[row] * self.columns[column];
                Change::Coefficient { row, column, value }
            }
        }
    }

    /// Turns a point of the scaled problem into the user's.
    pub fn restore_point(&self, mut values: Vec<f64>) -> Vec<f64> {
        values.iter_mut().zip(&self.columns).for_each(|(value, factor)| *value *= factor);
        values
    }

    /// Turns row multipliers of the scaled problem into the user's, times `weight`.
    pub fn restore_multipliers(&self, mut multipliers: Vec<f64>, weight: f64) -> Vec<f64> {
        multipliers.iter_mut().zip(&self.rows).for_each(|(it, factor)| *it *= factor * weight);
        multipliers
    }
}

fn scale_row(row: &mut Row, factor: f64, of_column: impl Fn(usize) -> f64) {
    (row.lower, row.upper) = (row.lower * factor, row.upper * factor);
    row.entries.iter_mut().for_each(|(column, value)| *value *= factor * of_column(*column));
}
