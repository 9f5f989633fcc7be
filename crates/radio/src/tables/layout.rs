//! Tells a long table of gains from a wide one.

use std::collections::HashSet;

use fracopt_io::table::Table;
use fracopt_io::text::{InputError, quoted};

use super::{SheetOptions, TIMES, reserved_kind, services};

/// The words by which headings name the three columns of a long table.
pub(super) const USERS: [&str; 12] = [
    "user",
    "room",
    "phone",
    "device",
    "location",
    "ue",
    "tx",
    "transmitter",
    "from",
    "source",
    "point",
    "mobile",
];
const RECEIVERS: [&str; 12] = [
    "receiver", "rx", "site", "antenna", "cell", "station", "ap", "sector", "tower", "bs", "to",
    "target",
];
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

/// Whether a heading holds one of these words, in any letter case.
pub(super) fn mentions(heading: &str, words: &[&str]) -> bool {
    let mut parts = heading.split(|c: char| !c.is_alphanumeric());
    parts.any(|part| words.iter().any(|word| part.eq_ignore_ascii_case(word)))
}

/// Refuses a name that is in two rows, and points to a column that may name snapshots.
pub(super) fn require_distinct_users(table: &Table) -> Result<(), InputError> {
    table.require_distinct_names().map_err(|mut error| {
        let mut headings = (0..table.header.width()).map(|column| table.header.cell(column));
        if let Some(heading) = headings.find(|heading| mentions(heading, &TIMES)).map(quoted) {
            error.cause +=
                &format!(", or if {heading} names snapshots, pass it to `--snapshot-column`");
        }
        error
    })
}

/// The table in its wide layout, and for a long one the heading of its gains.
pub(super) fn widened(
    table: Table,
    options: &SheetOptions,
) -> Result<(Table, Option<String>), InputError> {
    let (header, layout) = (&table.header, options.layout);
    let is_service = |column| services::kind(header.cell(column)).is_some();
    let is_kept = |column| {
        reserved_kind(header.cell(column)).is_some() || options.services && is_service(column)
    };
    let is_used =
        |&column: &usize| table.rows.iter().chain([header]).any(|row| !row.cell(column).is_empty());
    let (kept, others): (Vec<usize>, Vec<usize>) =
        (0..header.width()).filter(is_used).partition(|&column| column > 0 && is_kept(column));
    let named = |words: &[&str], taken: &[Option<usize>]| {
        let says = |column: usize| mentions(header.cell(column), words);
        others.iter().copied().find(|&column| says(column) && !taken.contains(&Some(column)))
    };
    let is_text = |column: usize| table.rows.iter().all(|row| table.number(row, column).is_err());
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
            Ok((table, None))
        };
    };
    let (is_named, is_plain) = (receiver.is_some() && gain.is_some(), unused.is_empty());
    let users_repeat = {
        let mut seen = HashSet::new();
        !table.rows.iter().all(|row| seen.insert(row.cell(users)))
    };
    let is_long = if users_repeat {
        is_named || is_plain && (is_text(receivers) || receiver.is_some())
    } else {
        // A wide table may call its receivers `site 1` and `gain 2`.
        is_named && is_plain && is_text(receivers)
    };
    let ambiguous =
        |line, remedy: &str| Err(InputError::at(line, format!("{remedy}, pass `--layout long`")));
    match layout {
        Some(Layout::Wide) => return Ok((table, None)),
        Some(Layout::Long) => {}
        None if is_long => {}
        None if is_plain && users_repeat => {
            let twice = require_distinct_users(&table).err();
            let (line, cause) = twice
                .and_then(|it| Some((it.line?, it.cause)))
                .unwrap_or((header.line, "names repeat".into()));
            return ambiguous(
                line,
                &format!("{cause}. If each row is a user, a receiver and a gain"),
            );
        }
        None if is_plain
            && is_named
            && named(&GAINS, &[gain]).is_none()
            && !header.cell(receivers).contains(|c: char| c.is_ascii_digit()) =>
        {
            let name = quoted(header.cell(receivers));
            return ambiguous(
                header.line,
                &format!(
                    "if {name} is one receiver, pass `--layout wide`; if it holds their numbers"
                ),
            );
        }
        None => return Ok((table, None)),
    }
    let mut wide = table.pivoted([users, receivers, gains], &kept)?;
    let [user_name, receiver_name, gain_name] =
        [users, receivers, gains].map(|column| quoted(header.cell(column)));
    let reading = format!(
        "it is read as the gains {gain_name} from the users {user_name} to the receivers {receiver_name}"
    );
    if user.is_none() && receiver.is_none() {
        wide.warnings
            .push(format!("{reading}; name the columns `user` and `receiver` to settle it"));
    }
    for column in unused.into_iter().filter(|&column| !header.cell(column).is_empty()) {
        let hint = if is_service(column) { "; pass `--services` to read it" } else { "" };
        wide.warnings.push(format!("{reading}, without {}{hint}", quoted(header.cell(column))));
    }
    Ok((wide, Some(header.cell(gains).into())))
}
