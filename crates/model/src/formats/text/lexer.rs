//! Cuts the text of an LP or frac file into tokens.

use fracopt_io::text::{InputError, quoted};

use super::dialect;
use super::token::{Kind, Token};
use crate::formats::Format;

/// Longer ones come first.
const SYMBOLS: [&str; 28] = [
    "<->", "->", "<=", "=<", ">=", "=>", "==", "**", "<", ">", "=", "≤", "≥", "+", "-", "−", "*",
    "×", "·", "⋅", "÷", "/", "^", ":", "(", ")", "[", "]",
];

/// The tokens, the last of which is [`Kind::End`]. `is_pulp` says that spaces part the names from all else.
pub fn tokens(text: &str, format: Format, is_pulp: bool) -> Result<Vec<Token<'_>>, InputError> {
    let (mut tokens, mut end, mut comment) = (Vec::new(), (1, 1), None);
    for (line, mut rest) in (1..).zip(text.lines()) {
        let (mut column, first, mut starts_word) = (1, tokens.len(), true);
        while let Some(next) = rest.chars().next() {
            let (starts_line, mut length) = (tokens.len() == first, next.len_utf8());
            let fault = move |cause: String| InputError::at(line, cause).in_column(column);
            let word = || rest.split(char::is_whitespace).next().unwrap_or_default();
            if comment.is_some() {
                comment = comment.filter(|_| !rest.starts_with("*/"));
                length += usize::from(comment.is_none());
            } else if rest.starts_with("/*") {
                (comment, length) = (Some(fault("this comment is never closed".into())), 2);
            } else if !next.is_whitespace() {
                let name = (starts_word && (is_pulp || starts_line))
                    .then(|| dialect::odd_name(word(), starts_line, is_pulp))
                    .flatten();
                if name.is_none() && (next == '\\' || next == '#' && format == Format::Frac) {
                    break;
                }
                let kind;
                (kind, length) = name
                    .map_or_else(|| token(rest, next, format), |name| Ok((Kind::Name, name.len())))
                    .map_err(fault)?;
                let is_variable = name.is_some_and(|name| name.parse::<f64>().is_ok());
                tokens.push(Token {
                    kind,
                    text: &rest[..length],
                    line,
                    column,
                    starts_line,
                    is_variable,
                });
                end = (line, column + rest[..length].chars().count());
            }
            (column, rest, starts_word) =
                (column + rest[..length].chars().count(), &rest[length..], next.is_whitespace());
        }
    }
    let (line, column) = end;
    tokens.push(Token {
        kind: Kind::End,
        text: "",
        line,
        column,
        starts_line: true,
        is_variable: false,
    });
    comment.map_or(Ok(tokens), Err)
}

fn token(text: &str, first: char, format: Format) -> Result<(Kind, usize), String> {
    if first.is_ascii_digit() || first == '.' && text[1..].starts_with(|c: char| c.is_ascii_digit())
    {
        return number(text);
    }
    if format == Format::Lp && matches!(first, '(' | ')') {
        return Err("LP files have no parentheses; for ratios and products, name the file `.frac` or pass `--format frac`".into());
    }
    if let Some(&symbol) = SYMBOLS.iter().chain(&[","]).find(|&&symbol| text.starts_with(symbol)) {
        let plain = match symbol {
            "=<" | "<" | "≤" => "<=",
            "=>" | ">" | "≥" => ">=",
            "==" => "=",
            "**" => "^",
            "−" => "-",
            "×" | "·" | "⋅" => "*",
            "÷" => "/",
            other => other,
        };
        return Ok((Kind::Symbol(plain), symbol.len()));
    }
    let (mut depth, marks) =
        (0, if format == Format::Lp { "_.!\"#$%&()/,;?@`'{}|~" } else { "_." });
    let ends = |c: char| {
        let inside = depth > 0 && !c.is_whitespace();
        depth += i32::from(c == '[') - i32::from(c == ']' && inside);
        let is_letter =
            c.is_ascii_alphanumeric() || !c.is_ascii() && !c.is_whitespace() && !is_sign(c);
        !(inside || c == '[' || is_letter || marks.contains(c))
    };
    match text.find(ends).unwrap_or(text.len()) {
        0 if text.starts_with("!=") => Err("`!=` is not supported".into()),
        0 if first == ';' => Err("`;` is not needed; a new line starts the next constraint".into()),
        0 if "¹²³⁰⁴⁵⁶⁷⁸⁹⁻".contains(first) => {
            Err("write a power as `x^2`".into())
        }
        0 => Err(format!("`{}` has no meaning here", first.escape_debug())),
        length if text[..length].matches('[').count() != text[..length].matches(']').count() => {
            Err("a `[` in a name must be closed before any space".into())
        }
        length if text.as_bytes()[length - 1..].starts_with(b"/*") => Ok((Kind::Name, length - 1)),
        length => Ok((Kind::Name, length)),
    }
}

/// Whether a character outside ASCII is punctuation, a superscript or a sign of mathematics or money.
/// Any other may be in a name, so that marks on letters are too.
fn is_sign(c: char) -> bool {
    matches!(c, '\u{a1}'..='\u{bf}' | '\u{ff01}'..='\u{ff20}' | '\u{2010}'..='\u{207f}' | '\u{20a0}'..='\u{20cf}' | '\u{2190}'..='\u{2aff}' | '×' | '÷' | '\u{200b}' | '\u{feff}')
        && !"ªµº".contains(c)
}

fn number(text: &str) -> Result<(Kind, usize), String> {
    let digits = |from: usize| {
        from + text[from..]
            .find(|c: char| !c.is_ascii_digit() && c != '.')
            .unwrap_or(text.len() - from)
    };
    let length = match text.as_bytes()[digits(0)..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(digits(0) + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(digits(0) + 2),
        _ => digits(0),
    };
    if let [b'_' | b'\'', b'0'..=b'9', ..] = text.as_bytes()[length..] {
        let word = quoted(
            text.split(|c: char| !c.is_alphanumeric() && !"_'.".contains(c))
                .next()
                .unwrap_or_default(),
        );
        return Err(format!(
            "write numbers with nothing between their digits; if {word} is a name, start it with a letter"
        ));
    }
    let value =
        text[..length].parse().map_err(|_| format!("`{}` is not a number", &text[..length]))?;
    Ok((Kind::Number(value), length))
}
