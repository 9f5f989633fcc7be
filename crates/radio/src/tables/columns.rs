//! Finds the columns of a wide table that hold words: the names of its rows, and remarks.

use fracopt_io::table::Table;
use fracopt_io::text::quoted;

use super::layout::{USERS, mentions};
use super::{TIMES, reserved_kind, services};

/// The headings of names, the surest first.
const NAMES: [&str; 6] = ["user", "users", "name", "point", "site", "id"];
/// The headings of a column that only numbers the rows.
const INDICES: [&str; 7] = ["", "#", "id", "no", "nr", "index", "Unnamed: 0"];
const REMARKS: [&str; 7] =
    ["remark", "remarks", "note", "notes", "comment", "comments", "description"];

/// Moves the names to the first column, if that holds something else.
pub(super) fn put_names_first(table: &mut Table) {
    let (header, rows) = (&table.header, &table.rows);
    let is_headed = |column: usize, word: &str| header.cell(column).eq_ignore_ascii_case(word);
    let is_numeric = |column| {
        rows.iter().all(|row| row.cell(column).is_empty() || table.number(row, column).is_ok())
    };
    let is_distinct = |column| {
        let mut seen = std::collections::HashSet::new();
        rows.iter().all(|row| !row.cell(column).is_empty() && seen.insert(row.cell(column)))
    };
    let first = header.cell(0);
    let is_index = INDICES.iter().any(|word| is_headed(0, word)) && is_numeric(0);
    let is_named = !is_index
        && (mentions(first, &NAMES) || mentions(first, &USERS) || mentions(first, &TIMES));
    if is_named || !is_numeric(0) && is_distinct(0) && !mentions(first, &REMARKS) {
        return;
    }
    let others = || 1..header.width();
    // Under an index, numbers could be the gains of a receiver called `site`.
    let headed = NAMES.iter().enumerate().find_map(|(rank, word)| {
        others().find(|&at| is_headed(at, word) && (rank < 3 || !is_numeric(at)))
    });
    let is_fraction = |row| table.number(row, 0).is_ok_and(|value| value.fract() != 0.0);
    let holds_data = reserved_kind(first).is_some()
        || services::kind(first).is_some()
        || is_headed(0, "base")
        || rows.iter().any(is_fraction);
    let worded =
        |&at: &usize| !is_numeric(at) && is_distinct(at) && !mentions(header.cell(at), &REMARKS);
    let guess =
        others().find(worded).filter(|&at| holds_data && rows.iter().all(|row| row.is_words(at)));
    if let Some(column) = headed.or(guess) {
        let warning = headed
            .is_none()
            .then(|| format!("column {} is read as the names", quoted(header.cell(column))));
        table.warnings.extend(warning);
        table.move_to_front(column, is_index);
    }
}

/// Whether a column holds remarks: mostly words and no number, or under a heading like `notes` anything but
/// numbers alone.
pub(super) fn holds_remarks(table: &Table, column: usize) -> bool {
    let filled = || table.rows.iter().filter(|row| !row.cell(column).is_empty());
    let numbers = || filled().filter(|row| table.number(row, column).is_ok()).count();
    let words = filled().filter(|row| row.is_words(column)).count();
    if mentions(table.header.cell(column), &REMARKS) {
        numbers() < filled().count().max(1)
    } else {
        2 * words > filled().count() && numbers() == 0
    }
}
