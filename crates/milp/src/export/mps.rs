//! The free MPS format.

use std::fmt::{self, Display, Formatter};

use fracopt_core::Sense;

use super::{Names, OBJECTIVE, number};
use crate::Problem;

pub(super) struct Mps<'a>(pub &'a Problem);

impl Display for Mps<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut problem = self.0.clone();
        problem.rows.retain(|row| row.lower.is_finite() || row.upper.is_finite());
        let columns = Names::of_columns(&problem);
        let mut names = Names::default();
        let rows: Vec<_> = problem.rows.iter().map(|row| (names.claim(&row.name), row)).collect();

        // COIN-OR's reader takes the file for fixed MPS unless this line says otherwise.
        writeln!(f, "NAME fracopt FREE")?;
        if problem.sense == Sense::Maximize {
            writeln!(f, "OBJSENSE\n    MAX")?;
        }
        writeln!(f, "ROWS\n N {OBJECTIVE}")?;
        for (name, row) in &rows {
            let kind = if row.lower.is_finite() { 'G' } else { 'L' };
            writeln!(f, " {} {name}", if row.lower == row.upper { 'E' } else { kind })?;
        }

        writeln!(f, "COLUMNS")?;
        let matrix = problem.column_major();
        let marker = |integer| if integer { "'INTORG'" } else { "'INTEND'" };
        let mut among_integers = false;
        for (at, (column, name)) in problem.columns.iter().zip(&columns).enumerate() {
            if column.integer != among_integers {
                among_integers = column.integer;
                writeln!(f, "    MARKER 'MARKER' {}", marker(among_integers))?;
            }
            writeln!(f, "    {name} {OBJECTIVE} {}", number(column.cost))?;
            for entry in matrix.starts[at] as usize..matrix.starts[at + 1] as usize {
                let row = &rows[matrix.rows[entry] as usize].0;
                writeln!(f, "    {name} {row} {}", number(matrix.values[entry]))?;
            }
        }
        if among_integers {
            writeln!(f, "    MARKER 'MARKER' {}", marker(false))?;
        }

        writeln!(f, "RHS")?;
        if problem.offset != 0.0 {
            writeln!(f, "    RHS {OBJECTIVE} {}", number(-problem.offset))?;
        }
        for (name, row) in &rows {
            let side = if row.lower.is_finite() { row.lower } else { row.upper };
            if side != 0.0 {
                writeln!(f, "    RHS {name} {}", number(side))?;
            }
        }
        let widths = rows.iter().map(|(name, row)| (name, row.upper - row.lower));
        for (at, (name, width)) in widths.filter(|(_, w)| w.is_finite() && *w > 0.0).enumerate() {
            let heading = if at == 0 { "RANGES\n" } else { "" };
            writeln!(f, "{heading}    RANGE {name} {}", number(width))?;
        }

        // Readers disagree on the default bounds of integer columns, so both are always given.
        writeln!(f, "BOUNDS")?;
        for (column, name) in problem.columns.iter().zip(&columns) {
            match (column.lower.is_finite(), column.upper.is_finite()) {
                (false, false) => {
                    writeln!(f, " FR BOUND {name}")?;
                    continue;
                }
                (false, true) => writeln!(f, " MI BOUND {name}")?,
                (true, _) => writeln!(f, " LO BOUND {name} {}", number(column.lower))?,
            }
            if column.upper.is_finite() {
                writeln!(f, " UP BOUND {name} {}", number(column.upper))?;
            } else {
                writeln!(f, " PL BOUND {name}")?;
            }
        }
        writeln!(f, "ENDATA")
    }
}
