//! From a long table, with a row for each pair of names, to a wide one.

use std::collections::HashMap;

use super::{MAX_CELLS, Row, Table};
use crate::text::{InputError, quoted};

impl Table {
    /// The table with a row for each name in the column `rows`, and a column for each name in `columns`
    /// that holds the `values`. A pair with no row is a blank cell. The `kept` columns come first, and
    /// must not differ among the rows of one name.
    pub fn pivoted(
        &self,
        [rows, columns, values]: [usize; 3],
        kept: &[usize],
    ) -> Result<Self, InputError> {
        let (down, across) = (self.names(rows)?, self.names(columns)?);
        let (lead, width) = (1 + kept.len(), 1 + kept.len() + across.len());
        if down.len().saturating_mul(width) > MAX_CELLS {
            let (down, across) = (down.len(), across.len());
            return Err(InputError::whole(format!(
                "{down} names by {across} make over {MAX_CELLS} cells"
            )));
        }
        let empty = Row { line: 0, cells: vec![Box::default(); width], lines: vec![0; width] };
        let (mut header, mut wide) =
            (Row { line: self.header.line, ..empty.clone() }, vec![empty; down.len()]);
        let sources = || std::iter::once(rows).chain(kept.iter().copied()).enumerate();
        sources().for_each(|(at, source)| header.cells[at] = self.header.cell(source).into());
        across.iter().for_each(|(name, at)| header.cells[lead + at] = (*name).into());
        for row in &self.rows {
            let (own, column) = (&mut wide[down[row.cell(rows)]], lead + across[row.cell(columns)]);
            let (name, other) = (|| quoted(row.cell(rows)), || quoted(row.cell(columns)));
            if own.lines[column] > 0 {
                let cause = format!(
                    "line {} already has {} and {}; keep one",
                    own.lines[column],
                    name(),
                    other()
                );
                return Err(InputError::at(row.line, cause));
            }
            own.line = if own.line == 0 { row.line } else { own.line };
            for (at, source) in sources().chain([(column, values)]) {
                let cell = row.cell(source);
                if own.cells[at].is_empty() {
                    (own.cells[at], own.lines[at]) = (cell.into(), row.line);
                } else if !cell.is_empty() && *own.cells[at] != *cell {
                    let (heading, line) = (quoted(self.header.cell(source)), own.lines[at]);
                    return Err(InputError::at(
                        row.line,
                        format!("{} has another {heading} on line {line}", name()),
                    ));
                }
            }
        }
        Ok(Self { header, rows: wide, warnings: self.warnings.clone(), mark: self.mark })
    }

    /// The place of each name in a column, in the order in which they first come.
    fn names(&self, column: usize) -> Result<HashMap<&str, usize>, InputError> {
        let mut places = HashMap::new();
        for row in &self.rows {
            if row.cell(column).is_empty() {
                let cause = format!("column {} must hold a name", quoted(self.header.cell(column)));
                return Err(InputError::at(row.line, cause));
            }
            let next = places.len();
            places.entry(row.cell(column)).or_insert(next);
        }
        Ok(places)
    }
}
