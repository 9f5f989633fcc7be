//! Big-Ms that are too big for a solver.
//!
//! Under `x <= 1e9 b`, an `x` of 2 needs a `b` that a solver takes for 0. It may then drop a node
//! that holds solutions, and prove a wrong optimum or call the MILP infeasible.

use fracopt_milp::{Problem, Row};

/// The largest ratio of an integer's coefficient to the coefficients of the columns that it switches.
const MAX_RATIO: f64 = 1e6;

pub fn is_safe(milp: &Problem) -> bool {
    milp.rows().iter().all(|row| {
        let sizes = |integer: bool| {
            row.entries
                .iter()
                .filter(move |entry| milp.columns()[entry.0].integer == integer)
                .map(|entry| entry.1.abs())
        };
        let big = sizes(true).fold(0.0, f64::max);
        let switched = sizes(false)
            .reduce(f64::max)
            .or_else(|| sizes(true).filter(|&size| size < big).reduce(f64::max));
        switched.is_none_or(|switched| big <= MAX_RATIO * switched)
    })
}

/// The same MILP with each big-M as small as the columns' bounds allow.
pub fn shrunk(milp: &Problem) -> Problem {
    let mut shrunk = Problem::new(milp.sense());
    shrunk.set_offset(milp.offset());
    milp.columns().iter().for_each(|column| _ = shrunk.add_column(column.clone()));
    milp.rows().iter().for_each(|row| _ = shrunk.add_row(shrunk_row(row, milp)));
    shrunk
}

fn shrunk_row(row: &Row, milp: &Problem) -> Row {
    let (mut row, columns) = (row.clone(), milp.columns());
    // Fixed columns go to the sides, and their coefficients with them.
    let fixed =
        row.entries.extract_if(.., |entry| columns[entry.0].lower == columns[entry.0].upper);
    let constant: f64 = fixed.map(|(column, value)| value * columns[column].lower).sum();
    (row.lower, row.upper) = (row.lower - constant, row.upper - constant);
    let is_binary = |&at: &usize| {
        Some(&columns[row.entries[at].0])
            .is_some_and(|it| it.integer && (it.lower, it.upper) == (0.0, 1.0))
    };
    let biggest = (0..row.entries.len())
        .filter(is_binary)
        .max_by(|&a, &b| row.entries[a].1.abs().total_cmp(&row.entries[b].1.abs()));
    let Some(at) = biggest.filter(|_| row.lower.is_finite() != row.upper.is_finite()) else {
        return row;
    };

    // As `rest + big * b <= side`, the row says nothing at the value of `b` that leaves room for all of `rest`.
    let (sign, side) = if row.upper.is_finite() { (1.0, row.upper) } else { (-1.0, -row.lower) };
    let others = row.entries.iter().enumerate().filter(|(place, _)| *place != at);
    let most: f64 = others
        .map(|(_, &(column, value))| {
            (sign * value * columns[column].lower).max(sign * value * columns[column].upper)
        })
        .sum();
    let [off, on] = [side, side - sign * row.entries[at].1].map(|room| room.min(most));
    row.entries[at].1 = sign * (off - on);
    *if sign > 0.0 { &mut row.upper } else { &mut row.lower } = sign * off;
    row
}
