//! An LP without its fixed columns and the rows that its bounds make redundant.
//!
//! Deep in a tree, most of the LP is fixed or redundant, and a warm solve takes so few pivots that its time goes with
//! the LP's size. Nothing here needs to be exact, since the answer is checked in the whole LP.

use fracopt_numerics::tolerance::SIMPLEX;

use crate::{Basis, BasisStatus, Column, LpAnswer, Problem, Row};

/// The smaller LP has to be loaded afresh, which pays only if it has at most this share of the entries.
const MAX_SHARE: f64 = 0.7;

pub struct Reduction {
    pub problem: Problem,
    /// The index in the whole LP of each column, and of each row.
    columns: Vec<usize>,
    rows: Vec<usize>,
}

impl Reduction {
    /// The smaller LP, if it is worth solving in place of the whole.
    pub fn of(whole: &Problem) -> Option<Self> {
        let is_free = |column: &Column| column.lower < column.upper;
        let columns =
            Vec::from_iter((0..whole.columns.len()).filter(|&at| is_free(&whole.columns[at])));
        if columns.is_empty()
            || columns.len() as f64 > MAX_SHARE.sqrt() * whole.columns.len() as f64
        {
            return None;
        }
        let (mut problem, mut places) = (Problem::default(), vec![0; whole.columns.len()]);
        for &at in &columns {
            places[at] = problem.add_column(Column { name: String::new(), ..whole.columns[at] });
        }
        let (mut rows, mut entries, mut counts) = (Vec::new(), Vec::new(), [0, 0]);
        for (index, row) in whole.rows.iter().enumerate() {
            let (mut fixed, mut least, mut most) = (0.0, 0.0, 0.0);
            entries.clear();
            for &(at, value) in &row.entries {
                let column = &whole.columns[at];
                let (low, high) = (value * column.lower, value * column.upper);
                if is_free(column) {
                    entries.push((places[at], value));
                    least += if value > 0.0 { low } else { high };
                    most += if value > 0.0 { high } else { low };
                } else {
                    fixed += low;
                }
            }
            counts[0] += row.entries.len();
            let (lower, upper) = (row.lower - fixed, row.upper - fixed);
            if !entries.is_empty() && (least < lower || most > upper) {
                counts[1] += entries.len();
                rows.push(index);
                problem.rows.push(Row {
                    name: String::new(),
                    lower,
                    upper,
                    entries: entries.clone(),
                });
            } else if lower > least + SIMPLEX || upper < most - SIMPLEX {
                // The whole LP's ray is needed to show that this row cannot hold.
                return None;
            }
        }
        let is_small = !rows.is_empty() && counts[1] as f64 <= MAX_SHARE * counts[0] as f64;
        is_small.then_some(Self { problem, columns, rows })
    }

    /// What the fixed columns add to the objective.
    pub fn offset(whole: &Problem) -> f64 {
        whole.columns.iter().filter(|it| it.lower == it.upper).map(|it| it.cost * it.lower).sum()
    }

    /// The part of a basis of the whole LP. It may have too many or too few basic variables.
    pub fn restrict(&self, basis: &Basis) -> Basis {
        let pick = |kept: &[usize], statuses: &[BasisStatus]| {
            kept.iter().map(|&at| statuses[at]).collect()
        };
        Basis::new(pick(&self.columns, &basis.columns), pick(&self.rows, &basis.rows))
    }

    pub fn restore_basis(&self, whole: &Problem, basis: Basis) -> Basis {
        Basis::new(
            spread(&self.columns, basis.columns, vec![BasisStatus::Lower; whole.columns.len()]),
            spread(&self.rows, basis.rows, vec![BasisStatus::Basic; whole.rows.len()]),
        )
    }

    pub fn restore_multipliers(&self, whole: &Problem, multipliers: Vec<f64>) -> Vec<f64> {
        spread(&self.rows, multipliers, vec![0.0; whole.rows.len()])
    }

    pub fn restore_answer(&self, whole: &Problem, answer: LpAnswer) -> LpAnswer {
        let LpAnswer::Optimal { values, duals } = answer else { return answer };
        let values =
            spread(&self.columns, values, whole.columns.iter().map(|it| it.lower).collect());
        LpAnswer::Optimal { values, duals: self.restore_multipliers(whole, duals) }
    }
}

/// Puts each item in its place among the others.
fn spread<T>(places: &[usize], items: Vec<T>, mut others: Vec<T>) -> Vec<T> {
    places.iter().zip(items).for_each(|(&place, item)| others[place] = item);
    others
}
