//! The columns that give each user its own service.

use fracopt_io::table::{Row, Table};
use fracopt_io::text::{InputError, quoted};

use crate::Service;

const HEADINGS: [&str; 4] = ["sinr", "sinr_db", "processing_gain", "weight"];

/// The place in [`HEADINGS`] of a heading. Letter case and all that is no letter or digit are passed over,
/// so `SINR (dB)` is `sinr_db`.
pub(super) fn kind(heading: &str) -> Option<usize> {
    let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    HEADINGS.iter().position(|known| letters(known) == letters(heading))
}

/// The columns of [`HEADINGS`].
#[derive(Clone, Debug, Default)]
pub(super) struct ServiceColumns([Option<usize>; 4]);

impl ServiceColumns {
    /// Takes them out of `columns`, and warns of what a user may not expect.
    pub fn take(table: &mut Table, columns: &mut Vec<usize>) -> Result<Self, InputError> {
        let (mut found, heading) = ([None; 4], |column| quoted(table.header.cell(column)));
        for &column in columns.iter() {
            let Some(kind) = kind(table.header.cell(column)) else { continue };
            if let Some(other) = found[kind].or(found[0].or(found[1]).filter(|_| kind < 2)) {
                let cause = format!(
                    "columns {} and {} give the same thing; keep one",
                    heading(other),
                    heading(column)
                );
                return Err(InputError::at(table.header.line, cause));
            }
            found[kind] = Some(column);
        }
        columns.retain(|&column| !found.contains(&Some(column)));
        let blank = |(kind, column): (usize, &Option<usize>)| {
            let row =
                table.rows.iter().find(|row| column.is_some_and(|it| row.cell(it).is_empty()))?;
            let default =
                ["that of `--sinr`", "that of `--sinr`", "that of `--processing-gain`", "1"][kind];
            let cause = format!(
                "the cell is blank, so its value is {default}, as is any other blank one's"
            );
            Some(table.fault(row, (*column)?, &cause).to_string())
        };
        let mut warnings: Vec<String> = found.iter().enumerate().filter_map(blank).collect();
        if found == [None; 4] {
            warnings.push(format!(
                "no column is named {}, so all its users are alike",
                HEADINGS.map(quoted).join(" or ")
            ));
        }
        table.warnings.extend(warnings);
        Ok(Self(found))
    }

    /// A row's service.
    pub fn read(&self, table: &Table, row: &Row) -> Result<Service, InputError> {
        let mut service = Service::default();
        for (kind, column) in self.0.iter().enumerate() {
            let Some(column) = column.filter(|&column| !row.cell(column).is_empty()) else {
                continue;
            };
            let value = table.number(row, column)?;
            match kind {
                0 => service.sinr = Some(value),
                1 => service.sinr = Some(libm::exp10(value / 10.0)),
                2 => service.processing_gain = Some(value),
                _ => service.weight = value,
            }
            if let Some(fault) = service.fault() {
                return Err(table.fault(
                    row,
                    column,
                    &format!("{} is out of range; {fault}", quoted(row.cell(column))),
                ));
            }
        }
        Ok(service)
    }
}
