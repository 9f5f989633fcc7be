//! Tables whose cells may show a published value beside ours, and why the two differ.

use std::fmt::{self, Display, Formatter, Write};

use comfy_table::CellAlignment;
use fracopt_io::text::as_cell;

use crate::{escape, file_link};

/// The width at which notes wrap on a terminal.
const WIDTH: usize = 100;
/// A cell of up to this many bytes stays on one line of a page.
const SHORT: usize = 24;

/// One value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cell {
    ours: String,
    printed: Option<String>,
    reason: Option<String>,
}

impl Cell {
    /// Our value beside the printed one. The reason is shown if they differ.
    pub fn beside(ours: impl Display, printed: impl Display, reason: &str) -> Self {
        let (ours, printed) = (ours.to_string(), printed.to_string());
        Self { reason: (ours != printed).then(|| reason.into()), ours, printed: Some(printed) }
    }
}

impl<T: Display> From<T> for Cell {
    fn from(value: T) -> Self {
        Self { ours: value.to_string(), ..Self::default() }
    }
}

/// A table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    /// The stem of its CSV file, and its anchor on the page.
    pub(crate) id: String,
    title: String,
    headers: Vec<String>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    /// A table with no rows.
    pub fn new(id: &str, title: &str, headers: &[&str]) -> Self {
        let headers = headers.iter().map(ToString::to_string).collect();
        Self { id: id.into(), title: title.into(), headers, rows: Vec::new() }
    }

    /// Adds a row. A short one is filled with empty cells.
    pub fn push(&mut self, cells: impl IntoIterator<Item = Cell>) {
        let mut row: Vec<Cell> = cells.into_iter().collect();
        assert!(row.len() <= self.headers.len(), "a row of `{}` has too many cells", self.id);
        row.resize(self.headers.len(), Cell::default());
        self.rows.push(row);
    }

    /// The distinct reasons, in order of appearance, each with its letter.
    fn reasons(&self) -> Vec<(char, &str)> {
        let mut seen = Vec::new();
        for reason in self.rows.iter().flatten().filter_map(|cell| cell.reason.as_deref()) {
            if !seen.contains(&reason) {
                seen.push(reason);
            }
        }
        ('a'..).zip(seen).collect()
    }

    fn letter(reasons: &[(char, &str)], cell: &Cell) -> Option<char> {
        reasons
            .iter()
            .find(|(_, reason)| Some(*reason) == cell.reason.as_deref())
            .map(|entry| entry.0)
    }

    fn is_numeric(&self, column: usize) -> bool {
        let is_number = |row: &&Vec<Cell>| {
            row[column]
                .ours
                .trim_start_matches(['<', '>', ' '])
                .trim_end_matches('%')
                .parse::<f64>()
                .is_ok()
        };
        2 * self.rows.iter().filter(is_number).count() > self.rows.len()
    }

    /// The table as CSV. A column with printed values gains two more: those values, and the reasons.
    pub fn to_csv(&self) -> Result<Vec<u8>, csv::Error> {
        let compared = |column: usize| self.rows.iter().any(|row| row[column].printed.is_some());
        let widths: Vec<usize> =
            (0..self.headers.len()).map(|at| if compared(at) { 3 } else { 1 }).collect();
        let mut out = csv::Writer::from_writer(Vec::new());
        let headings =
            |name: &String| [name.clone(), format!("{name} (printed)"), format!("{name} (reason)")];
        out.write_record(
            self.headers
                .iter()
                .zip(&widths)
                .flat_map(|(h, &n)| headings(h).into_iter().take(n))
                .map(|heading| as_cell(&heading).into_owned()),
        )?;
        for row in &self.rows {
            let fields =
                |cell: &Cell| [Some(cell.ours.clone()), cell.printed.clone(), cell.reason.clone()];
            let fields =
                row.iter().zip(&widths).flat_map(|(cell, &n)| fields(cell).into_iter().take(n));
            out.write_record(fields.map(|field| as_cell(&field.unwrap_or_default()).into_owned()))?;
        }
        out.into_inner().map_err(|error| error.into_error().into())
    }

    pub(crate) fn write_html(&self, linked: bool, out: &mut String) -> fmt::Result {
        let (id, reasons) = (escape(&self.id), self.reasons());
        let class = |column| if self.is_numeric(column) { " class=\"number\"" } else { "" };
        let link = if linked { file_link(&self.id, "csv") } else { String::new() };
        write!(out, "<h3 id=\"{id}\">{}{link}</h3>", escape(&self.title))?;
        write!(out, "<div class=\"scroll\"><table><thead><tr>")?;
        for (column, header) in self.headers.iter().enumerate() {
            write!(out, "<th{}>{}</th>", class(column), escape(header))?;
        }
        write!(out, "</tr></thead><tbody>")?;
        for (at, row) in self.rows.iter().enumerate() {
            let repeats = at > 0 && self.rows[at - 1][0] == row[0];
            write!(out, "\n<tr{}>", if repeats { " class=\"repeat\"" } else { "" })?;
            for (column, cell) in row.iter().enumerate() {
                let is_short = cell.ours.len() <= SHORT && class(column).is_empty();
                let class = if is_short { " class=\"short\"" } else { class(column) };
                write!(out, "<td{class}>{}", escape(&cell.ours))?;
                if let Some(printed) = &cell.printed {
                    let title = escape(cell.reason.as_deref().unwrap_or("As printed."));
                    let letter = Self::letter(&reasons, cell).map(String::from).unwrap_or_default();
                    write!(
                        out,
                        " <span class=\"printed\" title=\"{title}\">({})<sup>{letter}</sup></span>",
                        escape(printed)
                    )?;
                }
                write!(out, "</td>")?;
            }
            write!(out, "</tr>")?;
        }
        writeln!(out, "</tbody></table></div>")?;
        let note = |(letter, reason): &(char, &str)| {
            writeln!(out, "<p class=\"note\"><sup>{letter}</sup> {}</p>", escape(reason))
        };
        reasons.iter().try_for_each(note)
    }
}

impl Display for Table {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let reasons = self.reasons();
        let text = |cell: &Cell| match &cell.printed {
            Some(printed) => {
                format!("{} ({printed}){}", cell.ours, Self::letter(&reasons, cell).unwrap_or(' '))
            }
            None => cell.ours.clone(),
        };
        let mut table = comfy_table::Table::new();
        table.load_preset("     --            ").set_header(&self.headers);
        table.add_rows(self.rows.iter().map(|row| row.iter().map(text).collect::<Vec<_>>()));
        for (at, column) in table.column_iter_mut().enumerate() {
            column.set_padding((0, 1));
            if self.is_numeric(at) {
                column.set_cell_alignment(CellAlignment::Right);
            }
        }
        writeln!(f, "{}\n{}", self.title, table.trim_fmt())?;
        reasons
            .iter()
            .try_for_each(|(letter, reason)| writeln!(f, " {letter}: {}", wrapped(reason, "    ")))
    }
}

/// Text broken into lines, with `indent` before each but the first.
pub fn wrapped(text: &str, indent: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if indent.len() + line.len() + word.len() < WIDTH => {
                line.extend([" ", word])
            }
            _ => lines.push(word.into()),
        }
    }
    lines.join(&format!("\n{indent}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> Table {
        let mut table = Table::new("t", "Sizes", &["Graph", "Size"]);
        table.push(["a<b".into(), Cell::beside(9, 8, "Ties, again.")]);
        table.push(["c".into(), Cell::beside(10, 10, "Never shown.")]);
        table
    }

    #[test]
    fn a_reason_appears_only_where_values_differ() {
        let text = sample().to_string();
        assert!(
            text.contains("9 (8)a")
                && text.contains("10 (10)\n")
                && text.contains("a: Ties, again."),
            "{text}"
        );
        assert!(!text.contains("Never"));
    }

    #[test]
    fn csv_keeps_the_values_apart() {
        let csv = String::from_utf8(sample().to_csv().unwrap()).unwrap();
        assert_eq!(
            csv,
            "Graph,Size,Size (printed),Size (reason)\na<b,9,8,\"Ties, again.\"\nc,10,10,\n"
        );
    }

    #[test]
    fn html_is_escaped() {
        let mut html = String::new();
        sample().write_html(true, &mut html).unwrap();
        assert!(html.contains(">a&lt;b</td>"), "{html}");
    }
}
