//! Tells a long table of gains from a wide one.

use std::collections::HashSet;

use fracopt_core::table::Table;
use fracopt_core::text::{InputError, quoted};

use super::reserved_kind;

/// The words by which headings name the three columns of a long table.
const USERS: [&str; 8] = ["user", "ue", "tx", "transmitter", "from", "source", "point", "mobile"];
const RECEIVERS: [&str; 9] =
    ["receiver", "rx", "site", "antenna", "cell", "station", "ap", "to", "target"];
const GAINS: [&str; 10] =
    ["gain", "loss", "pathloss", "pathgain", "db", "snr", "rss", "rssi", "rsrp", "value"];

/// How a table of gains is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// A row for each user, and a column for each receiver.
    Wide,
    /// A row for each user and receiver, with the gain between them.
    Long,
}

/// The table in its wide layout.
pub(super) fn widened(table: Table, layout: Option<Layout>) -> Result<Table, InputError> {
    let header = &table.header;
    let is_used =
        |&column: &usize| table.rows.iter().chain([header]).any(|row| !row.cell(column).is_empty());
    let (kept, others): (Vec<usize>, Vec<usize>) = (0..header.width())
        .filter(is_used)
        .partition(|&column| column > 0 && reserved_kind(header.cell(column)).is_some());
    let named = |words: &[&str], taken: &[Option<usize>]| {
        let says = |column: usize| {
            let mut parts = header.cell(column).split(|c: char| !c.is_alphanumeric());
            parts.any(|part| words.iter().any(|word| part.eq_ignore_ascii_case(word)))
        };
        others.iter().copied().find(|&column| says(column) && !taken.contains(&Some(column)))
    };
    let is_text = |column: usize| table.rows.iter().all(|row| table.number(row, column).is_err());
    let repeats = |column: usize| {
        let mut seen = HashSet::new();
        !table.rows.iter().all(|row| seen.insert(row.cell(column)))
    };
    let gain = named(&GAINS, &[]).filter(|&column| !is_text(column));
    let user = named(&USERS, &[gain]);
    let receiver = named(&RECEIVERS, &[gain, user]);
    // Columns that no heading names come in the order user, receiver, gain.
    let mut rest = others.iter().copied().filter(|&it| ![user, receiver, gain].contains(&Some(it)));
    let roles = [user, receiver, gain].map(|named| named.or_else(|| rest.next()));
    let unused: Vec<usize> = rest.collect();
    let [Some(users), Some(receivers), Some(gains)] = roles else {
        let cause = "a long table needs a column each for the user, the receiver and the gain";
        return if layout == Some(Layout::Long) {
            Err(InputError::at(header.line, cause))
        } else {
            Ok(table)
        };
    };
    let (is_named, is_plain) = (receiver.is_some() && gain.is_some(), unused.is_empty());
    let is_long = if repeats(users) {
        is_named || is_plain && (is_text(receivers) || receiver.is_some())
    } else {
        // A wide table may call its receivers `site 1` and `gain 2`.
        is_named && is_plain && is_text(receivers)
    };
    let ambiguous =
        |mend: &str| Err(InputError::at(header.line, format!("{mend}, pass `--layout long`")));
    match layout {
        Some(Layout::Wide) => return Ok(table),
        Some(Layout::Long) => {}
        None if is_long => {}
        None if is_plain && repeats(users) => {
            let cause = table.require_distinct_names().err().map(|error| error.to_string());
            return ambiguous(&format!(
                "{}. If each row is a user, a receiver and a gain",
                cause.unwrap_or_default()
            ));
        }
        None if is_plain && is_named && header.cell(receivers).eq_ignore_ascii_case("receiver") => {
            return ambiguous(
                "if `receiver` is one receiver's name, pass `--layout wide`; if it holds their numbers",
            );
        }
        None => return Ok(table),
    }
    let mut wide = table.pivoted([users, receivers, gains], &kept)?;
    let [user, receiver, gain] =
        [users, receivers, gains].map(|column| quoted(header.cell(column)));
    wide.warnings.extend(unused.iter().map(|&column| {
        format!(
            "it is read as a long table of {user}, {receiver} and {gain}, without {}",
            quoted(header.cell(column))
        )
    }));
    Ok(wide)
}
