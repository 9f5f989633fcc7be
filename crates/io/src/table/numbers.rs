//! Numbers with a decimal point or comma, and with thousands in groups.

use super::Row;
use crate::text::{InputError, quoted};

/// What parts a number's whole from its fraction. The other mark may then group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl DecimalMark {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }
}

pub(super) fn parse(cell: &str, mark: DecimalMark) -> Option<f64> {
    // Adding zero turns -0 into 0.
    plain(cell, mark)?.parse::<f64>().ok().filter(|value| !value.is_nan()).map(|value| value + 0.0)
}

/// The cell with a decimal point and no groups.
pub(super) fn plain(cell: &str, mark: DecimalMark) -> Option<String> {
    let (decimal, group) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let groups = |c: char| c == group || c.is_whitespace() || matches!(c, '\'' | '\u{2019}');
    let (sign, digits) = match cell.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => ("-", rest),
        None => ("+", cell.strip_prefix('+').unwrap_or(cell)),
    };
    let (whole, fraction) = digits.split_at(digits.find(decimal).unwrap_or(digits.len()));
    let mut parts = whole.split(groups);
    let lead = parts.next().unwrap_or_default();
    let is_group = |part: &str| part.len() == 3 && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_lead = (1..=3).contains(&lead.len()) && !lead.starts_with('0');
    let mut plain = [sign, lead].concat();
    for part in parts {
        plain += (is_lead && is_group(part)).then_some(part)?;
    }
    if let Some(rest) = fraction.get(1..) {
        plain.extend([".", rest]);
    }
    Some(plain)
}

pub(super) fn is_number(cell: &str) -> bool {
    parse(cell, DecimalMark::Point).or_else(|| parse(cell, DecimalMark::Comma)).is_some()
}

/// The mark of the first cell that only one mark can read. Failing that, the separator's custom.
pub(super) fn detect(rows: &[Row], separator: u8) -> Result<DecimalMark, InputError> {
    let mut doubtful = None;
    for (row, cell) in rows.iter().flat_map(|row| row.values().map(move |cell| (row, cell))) {
        match (parse(cell, DecimalMark::Point), parse(cell, DecimalMark::Comma)) {
            (Some(_), None) => return Ok(DecimalMark::Point),
            (None, Some(_)) => return Ok(DecimalMark::Comma),
            (point, comma) if point != comma && cell.contains(',') != (separator == b';') => {
                doubtful.get_or_insert((row.line, cell));
            }
            _ => {}
        }
    }
    match doubtful {
        None if separator == b';' => Ok(DecimalMark::Comma),
        None => Ok(DecimalMark::Point),
        Some((line, cell)) => Err(InputError::at(
            line,
            format!(
                "{} can be read in two ways, and no other number tells which; \
                 pass `--decimal point` or `--decimal comma`",
                quoted(cell)
            ),
        )),
    }
}
