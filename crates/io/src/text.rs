//! Decoding of text files. Every reader starts here, so all accept the same encodings.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub use crate::error::InputError;

/// What a spreadsheet's formulas start with.
const FORMULA: [char; 4] = ['=', '+', '-', '@'];

/// A decoded file.
#[derive(Debug)]
pub struct Text<'a> {
    /// The text, with every line ended by `\n` alone.
    pub content: Cow<'a, str>,
    /// Set when the encoding was a guess that the user should hear of.
    pub warning: Option<String>,
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and falls back to Windows-1252. The bytes
/// may be gzipped.
pub fn decode(bytes: &[u8]) -> Result<Text<'_>, InputError> {
    match crate::packed::unpack(bytes)? {
        Cow::Borrowed(bytes) => decode_plain(bytes),
        Cow::Owned(bytes) => decode_plain(&bytes)
            .map(|text| Text { content: text.content.into_owned().into(), warning: text.warning }),
    }
}

fn decode_plain(bytes: &[u8]) -> Result<Text<'_>, InputError> {
    if let Some(kind) = packed_kind(bytes) {
        return Err(InputError::whole(format!(
            "this is {kind}; give it as plain text or gzipped once"
        )));
    }
    let marked = Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes).map(|found| (found, 0)));
    let (encoding, mark) = marked.unwrap_or((UTF_8, 0));
    let (mut content, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let mut warning = None;
    if malformed {
        let line = line_of(&content, content.find(char::REPLACEMENT_CHARACTER).unwrap_or(0));
        if marked.is_some() {
            return Err(InputError::at(line, format!("this is not valid {}", encoding.name())));
        }
        content = WINDOWS_1252.decode_without_bom_handling(bytes).0;
        warning = Some(format!(
            "line {line} is not UTF-8, so the file was read as Windows-1252; \
             save it as UTF-8 if names look wrong"
        ));
    }
    if content.contains('\r') {
        content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into();
    }
    // DOS tools end a file with Ctrl-Z.
    if let Some(rest) = content.trim_end().strip_suffix('\u{1a}') {
        content = rest.to_owned().into();
    }
    if let Some(position) = content.find('\0') {
        return Err(InputError::at(line_of(&content, position), "this is binary data, not text"));
    }
    Ok(Text { content, warning })
}

/// The lines of a text, trimmed, each with its number from 1.
pub fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    text.lines().enumerate().map(|(index, line)| (index + 1, line.trim()))
}

/// A piece of input, quoted and cut short for a message.
pub fn quoted(piece: &str) -> String {
    const SHOWN: usize = 40;
    let visible = |c: char| if c.is_control() { ' ' } else { c };
    let shown: String = piece.chars().take(SHOWN).map(visible).collect();
    let more = if piece.chars().nth(SHOWN).is_some() { "..." } else { "" };
    format!("`{shown}{more}`")
}

/// A cell of a CSV file that a spreadsheet will not take for a formula.
pub fn as_cell(text: &str) -> Cow<'_, str> {
    let is_formula =
        text.len() > 1 && text.trim_start().starts_with(FORMULA) && text.parse::<f64>().is_err();
    if is_formula { format!("'{text}").into() } else { text.into() }
}

/// Undoes [`as_cell`].
pub(crate) fn from_cell(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA)).unwrap_or(cell)
}

fn line_of(text: &str, position: usize) -> usize {
    1 + text[..position].matches('\n').count()
}

fn packed_kind(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0x1f, 0x8b, ..] => Some("a gzip file"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Some("an xz file"),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => Some("a bzip2 file"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Some("a zstd file"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Some("an old .xls workbook, or a locked one"),
        [b'P', b'K', 3, 4, ..] => Some("a zip archive or a spreadsheet"),
        _ => None,
    }
}

/// Digits and separators leave a zero in every other byte of UTF-16, and no other text has zeros.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(512)];
    let zeros = |start| head.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) * 8 <= head.len() || even.min(odd) * 8 > even.max(odd) {
        return None;
    }
    Some(if odd > even { UTF_16LE } else { UTF_16BE })
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "Zürich 東京\n1 2\n";

    #[test]
    fn unicode_encodings_agree() {
        for text in [SAMPLE.to_owned(), format!("\u{feff}{SAMPLE}")] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                let decoded = decode(bytes).unwrap();
                assert_eq!((decoded.content.as_ref(), decoded.warning), (SAMPLE, None));
            }
        }
    }

    #[test]
    fn a_code_page_is_read_with_a_warning() {
        let decoded = decode(b"a\nZ\xfcrich").unwrap();
        assert_eq!(decoded.content, "a\nZürich");
        assert!(decoded.warning.unwrap().contains("line 2"));
    }

    #[test]
    fn line_ends_become_newlines() {
        assert_eq!(decode(b"a\r\nb\rc\r\r\nd\n\x1a").unwrap().content, "a\nb\nc\nd\n");
    }

    #[test]
    fn other_data_is_named() {
        assert!(decode(b"\xfd7zXZ\0").unwrap_err().to_string().contains("xz"));
        let error = decode(b"1 2\n2 3\n3 4 \0 5\n").unwrap_err();
        assert_eq!(error.to_string(), "line 3: this is binary data, not text");
    }
}
