//! The LP format.

use std::fmt::{self, Display, Formatter};

use fracopt_core::Sense;

use super::{Names, OBJECTIVE, number};
use crate::Problem;

/// Readers limit the length of a line, so sums wrap past this width.
const WIDTH: usize = 100;

pub(super) struct Lp<'a>(pub &'a Problem);

impl Display for Lp<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let problem = self.0;
        let columns = Names::of_columns(problem);
        let sense = if problem.sense == Sense::Maximize { "Maximize" } else { "Minimize" };
        // A reader learns of a column from the objective or a row, so one in no row stays here.
        let mut in_a_row = vec![false; columns.len()];
        for row in problem.rows.iter().filter(|r| r.lower.is_finite() || r.upper.is_finite()) {
            row.entries.iter().for_each(|&(column, _)| in_a_row[column] = true);
        }
        let costs = problem.columns.iter().map(|column| column.cost).enumerate();
        let costs: Vec<_> = costs.filter(|&(at, cost)| cost != 0.0 || !in_a_row[at]).collect();
        write!(f, "{sense}\n {OBJECTIVE}:{}", sum(&costs, &columns))?;

        writeln!(f, "\nSubject To")?;
        let mut names = Names::default();
        for row in &problem.rows {
            let sides: &[_] = if row.lower == row.upper {
                &[("=", row.lower)]
            } else {
                &[(">=", row.lower), ("<=", row.upper)]
            };
            for &(relation, side) in sides.iter().filter(|(_, side)| side.is_finite()) {
                let (name, sum) = (names.claim(&row.name), sum(&row.entries, &columns));
                writeln!(f, " {name}:{sum} {relation} {}", number(side))?;
            }
        }

        writeln!(f, "Bounds")?;
        for (column, name) in problem.columns.iter().zip(&columns) {
            let lower = number(column.lower);
            match (column.lower.is_finite(), column.upper.is_finite()) {
                (false, false) => writeln!(f, " {name} free")?,
                (true, false) => writeln!(f, " {lower} <= {name} <= +inf")?,
                (_, true) => writeln!(f, " {lower} <= {name} <= {}", number(column.upper))?,
            }
        }
        if problem.columns.iter().any(|column| column.integer) {
            writeln!(f, "Generals")?;
            for (_, name) in problem.columns.iter().zip(&columns).filter(|(c, _)| c.integer) {
                writeln!(f, " {name}")?;
            }
        }
        writeln!(f, "End")
    }
}

fn sum(entries: &[(usize, f64)], columns: &[String]) -> String {
    if entries.is_empty() {
        return columns.first().map_or_else(String::new, |name| format!(" 0 {name}"));
    }
    let (mut text, mut line_start) = (String::new(), 0);
    for (position, &(column, value)) in entries.iter().enumerate() {
        if text.len() - line_start > WIDTH {
            text.push_str("\n  ");
            line_start = text.len();
        }
        if position > 0 || value < 0.0 {
            text.push_str(if value < 0.0 { " -" } else { " +" });
        }
        if value.abs() != 1.0 {
            text.extend([" ", &number(value.abs())]);
        }
        text.extend([" ", &columns[column]]);
    }
    text
}
