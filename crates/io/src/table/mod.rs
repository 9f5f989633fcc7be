//! Tables as spreadsheets save them: a header, then rows that each hold a name and numbers.
//!
//! The separator, the header's line and the decimal mark are told from the content.

mod numbers;
mod pivot;
mod split;
mod workbook;

use std::collections::HashMap;

pub use numbers::DecimalMark;

use crate::text::{InputError, decode, from_cell, quoted};

/// First cells that mark a row as the header even when the other columns are named by numbers.
const CORNERS: [&str; 8] = ["", "user", "users", "name", "id", "site", "point", "node"];

/// The most cells of a table that is larger than its file: a sparse sheet, or a long table made wide.
const MAX_CELLS: usize = 50_000_000;

/// A row that is not blank.
#[derive(Clone, Debug)]
pub struct Row {
    /// The line on which it starts, from 1.
    pub line: usize,
    /// Its cells, trimmed, without the empty ones at the end.
    cells: Vec<Box<str>>,
    /// For a row that was gathered from many, each cell's own line, or 0 if it had none.
    lines: Vec<usize>,
}

impl Row {
    /// The row of some cells, unless all are blank.
    fn new<'a>(line: usize, cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let invisible = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
        let clean = |cell: &str| {
            // The parser leaves the quotes on a cell that has a space before them.
            let cell = cell.trim_matches(invisible);
            let inside = cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"'));
            Box::from(from_cell(
                inside.filter(|inside| !inside.contains('"')).map_or(cell, str::trim),
            ))
        };
        let mut cells: Vec<Box<str>> = cells.map(clean).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        Some(Self { line, cells, lines: Vec::new() })
    }

    /// The cell in a column, which is empty past the row's end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// The number of columns up to its last cell that is not empty.
    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// Whether a cell holds a formula that was never computed.
    pub fn is_unsaved(&self, column: usize) -> bool {
        self.cell(column) == workbook::UNSAVED
    }

    /// Whether a cell holds words, and no kind of number, formula or mark for a missing value.
    pub fn is_words(&self, column: usize) -> bool {
        let cell = self.cell(column);
        let marks = [workbook::UNSAVED, "n/a", "na", "nan", "none", "null", "true", "false"];
        cell.starts_with(char::is_alphabetic)
            && !numbers::is_number(cell)
            && !cell.starts_with("date ")
            && !marks.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
    }

    /// The cells after the name.
    fn values(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().skip(1).map(|cell| &**cell).filter(|cell| !cell.is_empty())
    }

    fn has_number(&self) -> bool {
        self.values().any(numbers::is_number)
    }

    fn is_comment(&self) -> bool {
        self.cell(0).starts_with('#') && !self.has_number()
    }
}

/// A table whose rows are no wider than its header.
#[derive(Clone, Debug)]
pub struct Table {
    /// The names of the columns.
    pub header: Row,
    /// The rows under the header.
    pub rows: Vec<Row>,
    /// What the user should hear of.
    pub warnings: Vec<String>,
    mark: DecimalMark,
}

impl Table {
    /// Reads a table from text or from a workbook. Without a `mark`, one whose numbers can be read both
    /// ways is an error. So is a workbook with several tables, without the name of a `sheet`.
    pub fn read(
        bytes: &[u8],
        mark: Option<DecimalMark>,
        sheet: Option<&str>,
    ) -> Result<Self, InputError> {
        Self::read_unless(bytes, mark, sheet, |_| false)
    }

    /// Reads a table that may have no header. The table has none if its first row that is no comment `is_data`, and the
    /// header is then blank.
    pub fn read_with_optional_header(
        bytes: &[u8],
        is_data: impl Fn(&Row) -> bool,
    ) -> Result<Self, InputError> {
        Self::read_unless(bytes, None, None, is_data)
    }

    fn read_unless(
        bytes: &[u8],
        mark: Option<DecimalMark>,
        sheet: Option<&str>,
        is_data: impl Fn(&Row) -> bool,
    ) -> Result<Self, InputError> {
        let bytes = crate::packed::unpack(bytes)?;
        let ((separator, mut rows), mut warnings) = if workbook::is_workbook(&bytes) {
            let (rows, warning) = workbook::rows(&bytes, sheet)?;
            ((b',', rows), Vec::from_iter(warning))
        } else {
            let text = decode(&bytes)?;
            let unused =
                sheet.map(|name| format!("it is no workbook, and has no sheet {}", quoted(name)));
            (split::rows(&text.content)?, text.warning.into_iter().chain(unused).collect())
        };
        let indent = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
        let margin = rows.iter().map(indent).min().unwrap_or(0);
        rows.iter_mut().for_each(|row| _ = row.cells.drain(..margin));
        let header = match rows
            .iter()
            .position(|row| !row.cell(0).starts_with('#') || is_data(row))
            .filter(|&at| is_data(&rows[at]))
        {
            Some(at) => {
                rows.drain(..at);
                Row { cells: vec![Box::default(); rows[0].width().max(2)], ..rows[0].clone() }
            }
            None => {
                let at = find_header(&rows, &mut warnings)?;
                rows.drain(..=at).next_back().expect("the header is one of the rows")
            }
        };
        rows.retain(|row| !(row.is_comment() && row.width() < header.width()));
        if let Some(row) = rows.iter().find(|row| row.width() > header.width()) {
            return Err(too_wide(row, &header));
        }
        let mark = mark.map_or_else(|| numbers::detect(&rows, separator), Ok)?;
        Ok(Self { header, rows, warnings, mark })
    }

    /// The number in a cell. Infinities count as numbers, and NaN does not.
    pub fn number(&self, row: &Row, column: usize) -> Result<f64, InputError> {
        let cell = row.cell(column);
        numbers::parse(cell, self.mark).ok_or_else(|| {
            let cause = match (cell, self.mark) {
                ("", _) if row.lines.get(column) == Some(&0) => "no line gives this pair".into(),
                ("", _) => "the cell is blank".into(),
                (workbook::UNSAVED, _) => format!("it is {cell}; {}", workbook::RECALCULATE),
                (_, mark) if numbers::is_number(cell) => {
                    format!("{} is not a number with a decimal {}", quoted(cell), mark.name())
                }
                _ => format!("{} is not a number", quoted(cell)),
            };
            self.fault(row, column, &cause)
        })
    }

    /// The number in a cell with all its digits, written with a decimal point and no groups.
    pub fn plain_number(&self, row: &Row, column: usize) -> Option<String> {
        numbers::parse(row.cell(column), self.mark).and(numbers::plain(row.cell(column), self.mark))
    }

    /// An error that names a cell by its line, row and column.
    pub fn fault(&self, row: &Row, column: usize, cause: &str) -> InputError {
        let (name, heading) = (quoted(row.cell(0)), quoted(self.header.cell(column)));
        let line = row.lines.get(column).copied().filter(|&line| line > 0).unwrap_or(row.line);
        InputError::at(line, format!("row {name}, column {heading}: {cause}"))
    }

    /// Refuses a row with no name, or with the name of an earlier one.
    pub fn require_distinct_names(&self) -> Result<(), InputError> {
        let mut seen = HashMap::new();
        for row in &self.rows {
            let name = row.cell(0);
            if name.is_empty() {
                return Err(InputError::at(row.line, "the first column must name the row"));
            }
            if let Some(line) = seen.insert(name, row.line) {
                let cause = format!("{} already names line {line}; rename one", quoted(name));
                return Err(InputError::at(row.line, cause));
            }
        }
        Ok(())
    }
}

/// The header is the first row that is as wide as most. Titles and comments above it are skipped.
fn find_header(rows: &[Row], warnings: &mut Vec<String>) -> Result<usize, InputError> {
    let mut widths: Vec<usize> = rows.iter().filter(|r| r.has_number()).map(Row::width).collect();
    if widths.is_empty() {
        widths.extend(rows.iter().map(Row::width).max());
    }
    widths.sort_unstable();
    let usual = *widths.get(widths.len() / 2).ok_or_else(|| InputError::whole("it is empty"))?;
    let is_title = |at: usize| {
        let (row, next) = (&rows[at], rows.get(at + 1));
        let set_apart = |next: &Row| row.is_comment() || next.line > row.line + 1;
        row.width() < usual
            || !row.has_number() && next.is_some_and(|next| set_apart(next) && !next.has_number())
    };
    let at = (0..rows.len()).find(|&at| !is_title(at)).unwrap_or(0);
    let row = &rows[at];
    let starts_with =
        |row: &Row, words: &[&str]| words.iter().any(|it| row.cell(0).eq_ignore_ascii_case(it));
    // A title may be as wide as the table.
    if let Some(next) =
        rows.get(at + 1).filter(|next| starts_with(next, &CORNERS[1..4]) && next.width() >= usual)
        && !starts_with(row, &CORNERS)
    {
        warnings.push(format!(
            "line {} is read as a title, and line {} as the header",
            row.line, next.line
        ));
        return Ok(at + 1);
    }
    let numbers = row.values().filter(|cell| numbers::is_number(cell)).count();
    let labelled = starts_with(row, &CORNERS);
    if labelled || 2 * numbers < row.values().count().max(1) {
        return Ok(at);
    }
    Err(match rows[..at].iter().rfind(|above| above.width() > 1 && !above.has_number()) {
        Some(header) => too_wide(row, header),
        None => InputError::at(
            row.line,
            "numbers come before any header; add a line that names the columns, \
             and call the first `name` if the others are named by numbers",
        ),
    })
}

fn too_wide(row: &Row, header: &Row) -> InputError {
    let cause = format!(
        "it has {} cells, and the header on line {} has {}; \
         name every column, and quote any cell that holds the separator",
        row.width(),
        header.line,
        header.width()
    );
    InputError::at(row.line, cause)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<(String, Vec<f64>), InputError> {
        let table = Table::read(text.as_bytes(), None, None)?;
        table.require_distinct_names()?;
        let cells = table.rows.iter().flat_map(|r| (1..table.header.width()).map(move |c| (r, c)));
        let numbers = cells.map(|(row, column)| table.number(row, column));
        Ok((table.header.values().collect(), numbers.collect::<Result<_, _>>()?))
    }

    #[test]
    fn tables_as_people_save_them_agree() {
        for text in [
            "user,a,b\nu,1234.5,-2\nv,0.25,3e2\n",
            "user;a;b;\r\nu;1234,5;-2;\r\n;;;\r\nv;0,25;3E+02;",
            "sep=;\nuser;a;b\nu;1.234,5;\u{2212}2\nv;0,25;300",
            "Survey, hall B,\n,,\nuser,a,b\nu,\"1,234.5\",-2\n\nv, \"0.25\" , 300 \n",
            "Survey, hall B, May\n\nuser,a,b\nu,1234.5,-2\nv,.25,300",
            "# one, two, three\n\ta\tb\n\"u;1\"\t1\u{a0}234,5\t-2\n# note\n#2\t0,25\t+300",
            "user   a      b\nu      1234.5 -2\nv      0.25   300\n",
            "Survey,May,v2\nuser,a,b\nu,1234.5,-2\nv,0.25,300\n",
            "Band,2100,30\nUser,a,b\nu,1234.5,-2\nv,0.25,300\n",
            ",user,a,b\n,u,1234.5,-2\n,v,0.25,300\n",
            "user,a,b\n\"two\nlines\",\"1234,5\",-2\nv,\"0,25\",300\n",
        ] {
            assert_eq!(read(text), Ok(("ab".into(), vec![1234.5, -2.0, 0.25, 300.0])), "{text}");
        }
        assert_eq!(read("user,1,2\n7,3,4\n"), Ok(("12".into(), vec![3.0, 4.0])));
    }

    #[test]
    fn faults_name_their_place() {
        for (text, message) in [
            ("\n,,\n", "it is empty"),
            ("user,a,b\n\n\nu,,2\n", "line 4: row `u`, column `a`: the cell is blank"),
            ("user,a,b\nu,1\nv,1,2\nw,1,2", "line 2: row `u`, column `b`: the cell is blank"),
            ("user,a,b\nu,n/a,n/a\nv,1,2\n", "line 2: row `u`, column `a`: `n/a` is not a number"),
            ("user,a\nu,NaN\n", "line 2: row `u`, column `a`: `NaN` is not a number"),
            ("user;a;b\nu;1,5;2.5\n", "`2.5` is not a number with a decimal comma"),
            ("u,1,2\nv,3,4\n", "line 1: numbers come before any header"),
            ("user,a,b\nu,1,5,2,5\n", "line 2: it has 5 cells, and the header on line 1 has 3"),
            ("user,a\nu,1\nv,2\nw,3,4\n", "line 4: it has 3 cells"),
            ("user,a\nu,1\nu,2\n", "line 3: `u` already names line 2"),
            ("user,a\nu,1\n,2\n", "line 3: the first column must name the row"),
            ("user,a\nu,1\n\"v,2\nw,3\n", "line 3: a quote is never closed"),
            ("user\ta\nu\t1,234\n", "line 2: `1,234` can be read in two ways"),
            ("user;a\nu;1.234\n", "--decimal point"),
        ] {
            let error = read(text).unwrap_err().to_string();
            assert!(error.contains(message), "{text:?}: {error}");
        }
    }

    #[test]
    fn a_given_mark_settles_an_ambiguous_number() {
        for (mark, value) in [(DecimalMark::Point, 1234.0), (DecimalMark::Comma, 1.234)] {
            let table = Table::read(b"user\ta\nu\t1,234\n", Some(mark), None).unwrap();
            assert_eq!(table.number(&table.rows[0], 1), Ok(value));
        }
    }
}
