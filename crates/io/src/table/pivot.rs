//! Reshapes tables by the names in their columns: from long to wide, and from one table to several.

use std::collections::HashMap;

use super::{MAX_CELLS, Row, Table};
use crate::text::{InputError, quoted};

impl Table {
    /// The table with a row for each name in the column `rows`, and a column for each name in `columns`
    /// that holds the `values`. A pair with no row is a blank cell. The `kept` columns come first, and
    /// must not differ among the rows of one name.
    ///
    /// Letter case tells names apart only where a pair would otherwise come twice.
    pub fn pivoted(&self, roles: [usize; 3], kept: &[usize]) -> Result<Self, InputError> {
        self.pivot(roles, kept, str::to_lowercase)
            .or_else(|_| self.pivot(roles, kept, str::to_owned))
    }

    /// Makes a column the first, which names the rows. The one that was first comes second, unless it is dropped.
    pub fn move_to_front(&mut self, column: usize, drops_first: bool) {
        for row in self.rows.iter_mut().chain([&mut self.header]) {
            row.cells.resize(row.cells.len().max(column + 1), Box::default());
            row.cells[..=column].rotate_right(1);
            if drops_first {
                row.cells.remove(1);
            }
        }
    }

    /// A table for each name in a column, in the order in which the names first come, without that column.
    pub fn grouped(&self, column: usize) -> Result<Vec<(String, Self)>, InputError> {
        let without = |row: &Row| {
            let others = row.cells.iter().enumerate().filter(|&(at, _)| at != column);
            Row {
                line: row.line,
                cells: others.map(|(_, cell)| cell.clone()).collect(),
                lines: Vec::new(),
            }
        };
        let (names, places) = self.names(column, str::to_owned)?;
        let empty = Self {
            header: without(&self.header),
            rows: Vec::new(),
            warnings: self.warnings.clone(),
            mark: self.mark,
        };
        let mut groups: Vec<_> =
            names.into_iter().map(|name| (name.to_owned(), empty.clone())).collect();
        self.rows
            .iter()
            .zip(places)
            .for_each(|(row, place)| groups[place].1.rows.push(without(row)));
        Ok(groups)
    }

    fn pivot(
        &self,
        [rows, columns, values]: [usize; 3],
        kept: &[usize],
        key: fn(&str) -> String,
    ) -> Result<Self, InputError> {
        let ((down, row_places), (across, column_places)) =
            (self.names(rows, key)?, self.names(columns, key)?);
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
        across.iter().enumerate().for_each(|(at, name)| header.cells[lead + at] = (*name).into());
        wide.iter_mut().zip(&down).for_each(|(row, name)| row.cells[0] = (*name).into());
        for ((row, place), column) in self.rows.iter().zip(row_places).zip(column_places) {
            let (own, column) = (&mut wide[place], lead + column);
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
            for (at, source) in sources().skip(1).chain([(column, values)]) {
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

    /// The names in a column in the order in which they first come, and each row's place among them.
    fn names(
        &self,
        column: usize,
        key: fn(&str) -> String,
    ) -> Result<(Vec<&str>, Vec<usize>), InputError> {
        let (mut names, mut known, mut places) = (Vec::new(), HashMap::new(), Vec::new());
        for row in &self.rows {
            let name = row.cell(column);
            if name.is_empty() {
                let cause = format!("column {} must hold a name", quoted(self.header.cell(column)));
                return Err(InputError::at(row.line, cause));
            }
            places.push(*known.entry(key(name)).or_insert_with(|| {
                names.push(name);
                names.len() - 1
            }));
        }
        Ok((names, places))
    }
}
