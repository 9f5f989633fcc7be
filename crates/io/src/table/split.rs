//! Finds a table's separator, and splits its text into rows of cells.

use super::{Row, numbers};
use crate::text::{InputError, numbered_lines};

/// In order of preference. A space stands for any run of white space.
const SEPARATORS: [u8; 5] = *b"\t;|, ";
/// The rows that decide the separator.
const SAMPLE: usize = 64;

/// The separator, and the rows that are not blank.
pub(super) fn rows(text: &str) -> Result<(u8, Vec<Row>), InputError> {
    // Excel's way of declaring the separator.
    let first = text.lines().next().unwrap_or_default().trim_matches('"');
    let declared = first.strip_prefix("sep=").and_then(|rest| rest.bytes().next());
    let declared = declared.filter(u8::is_ascii_punctuation);
    let separator = declared.unwrap_or_else(|| detect(text));
    let rows: Vec<Row> = split(text, separator).skip(declared.iter().len()).collect();
    if let Some(last) = rows.last()
        && text.matches('"').count() % 2 == 1
        && last.cells.last().is_some_and(|cell| cell.contains('\n'))
    {
        return Err(InputError::at(last.line, "a quote is never closed"));
    }
    Ok((separator, rows))
}

/// The separator that leaves the most numbers, and failing that splits the most rows. Spaces count
/// only where no other splits half of the rows, since names and padding hold them too.
fn detect(text: &str) -> u8 {
    let merit = |separator: u8| {
        let sample: Vec<Row> = split(text, separator).take(SAMPLE).collect();
        let numbers = sample.iter().flat_map(Row::values).filter(|cell| numbers::is_number(cell));
        let split = sample.iter().filter(|row| row.width() > 1).count();
        (separator != b' ' && 2 * split > sample.len(), numbers.count(), split)
    };
    let merits = SEPARATORS.into_iter().rev().map(|separator| (merit(separator), separator));
    let best = merits.filter(|((.., split), _)| *split > 0).max_by_key(|(merit, _)| *merit);
    best.map_or(b',', |(_, separator)| separator)
}

fn split(text: &str, separator: u8) -> Box<dyn Iterator<Item = Row> + '_> {
    if separator == b' ' {
        let lines = numbered_lines(text);
        return Box::new(lines.filter_map(|(line, text)| Row::new(line, text.split_whitespace())));
    }
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    // Valid text in memory, with rows of any width, leaves the parser nothing to fail on.
    let records = builder.from_reader(text.as_bytes()).into_records().flatten();
    Box::new(records.filter_map(move |record| {
        // A record's position lies before the blank lines that the parser skipped.
        let position = record.position()?;
        let rest = text.as_bytes().iter().skip(position.byte() as usize);
        let skipped = rest.take_while(|&&byte| byte == b'\n').count();
        Row::new(position.line() as usize + skipped, record.iter())
    }))
}
