//! Splits the lines of edge lists, adjacency lists and matrices into cells.
//!
//! A CSV parser would not do: cells may be separated by runs of spaces, and networkx ends a line
//! with a dictionary that holds both commas and spaces.

use fracopt_io::text::{InputError, quoted};

use super::builder::words;

/// The rows that the separator and the header are told from.
pub const HEAD: usize = 200;

/// Splits lines at a delimiter, or with none at runs of white space.
#[derive(Clone, Copy)]
pub struct Splitter(Option<char>);

impl Splitter {
    pub const COMMA: Self = Self(Some(','));

    /// The first delimiter that most lines have outside quotes, dictionaries and weights.
    pub fn detect<'a>(lines: impl Iterator<Item = &'a str>) -> Self {
        let head: Vec<&str> = lines.take(HEAD).collect();
        let splits = |line: &str, delimiter: char| {
            let outside = line.split_once(" {").map_or(line, |(before, _)| before);
            let cells = Self(Some(delimiter)).cells(outside, 0).unwrap_or_default();
            // In `1 2 0,5` the comma is a decimal one.
            let decimal = |first: &str| {
                words(first).count() == 3 && words(first).last().is_some_and(is_number)
            };
            line.contains(delimiter) && cells.len() > 1 && !(delimiter == ',' && decimal(&cells[0]))
        };
        let mostly = |&delimiter: &char| {
            2 * head.iter().filter(|line| splits(line, delimiter)).count() >= head.len()
        };
        Self(['\t', ';', ',', '|'].into_iter().find(mostly))
    }

    /// Whether cells are parted by white space.
    pub fn is_spaced(self) -> bool {
        self.0.is_none()
    }

    /// The cells of a line, trimmed and unquoted. A tuple is one cell, and so is a dictionary, to the end of the line.
    pub fn cells(self, line: &str, number: usize) -> Result<Vec<String>, InputError> {
        let separates = |c: char| self.0.map_or(c.is_whitespace(), |delimiter| c == delimiter);
        let padding = |c: char| c.is_whitespace() && Some(c) != self.0;
        let (mut cells, mut rest) = (Vec::new(), line);
        let has_tuples =
            line.contains('(') && line.matches('(').count() == line.matches(')').count();
        while !rest.is_empty() {
            let (cell, after) = if let Some(inside) = rest.strip_prefix('"') {
                unquote(inside).ok_or_else(|| InputError::at(number, "a quote is never closed"))?
            } else if rest.starts_with('{') {
                (rest.to_owned(), "")
            } else if rest.starts_with("# ") && !cells.is_empty() {
                break;
            } else {
                let mut depth = 0;
                let ends = |&(at, c): &(usize, char)| {
                    depth += i64::from(has_tuples && c == '(') - i64::from(has_tuples && c == ')');
                    depth <= 0
                        && (separates(c)
                            || c == ' '
                                && (rest[at..].starts_with(" {") || rest[at..].starts_with(" # ")))
                };
                let end = rest.char_indices().find(ends).map_or(rest.len(), |it| it.0);
                (rest[..end].to_owned(), &rest[end..])
            };
            cells.push(cell.trim().to_owned());
            let after = after.trim_start_matches(padding);
            if self.0.is_some() && rest.starts_with('"') && after.starts_with(|c| !separates(c)) {
                return Err(InputError::at(
                    number,
                    format!("{} follows a closing quote", quoted(after)),
                ));
            }
            rest = after.strip_prefix(separates).unwrap_or(after).trim_start_matches(padding);
        }
        // A tab-separated file may have a line typed with spaces.
        if self.0 == Some('\t')
            && !line.contains('\t')
            && line.split_whitespace().take(2).all(is_number)
        {
            return Self(None).cells(line, number);
        }
        Ok(cells)
    }
}

/// The text up to the closing quote, with doubled quotes made single, and what follows it.
fn unquote(mut rest: &str) -> Option<(String, &str)> {
    let mut cell = String::new();
    loop {
        let (piece, after) = rest.split_once('"')?;
        cell.push_str(piece);
        let Some(more) = after.strip_prefix('"') else { return Some((cell, after)) };
        cell.push('"');
        rest = more;
    }
}

pub fn is_number(cell: &str) -> bool {
    cell.parse::<f64>().is_ok_and(f64::is_finite)
}
