//! Cuts the text of an LP or frac file into tokens.

use fracopt_io::text::InputError;

use crate::formats::Format;

/// Longer ones come first.
const SYMBOLS: [&str; 28] = [
    "<->", "->", "<=", "=<", ">=", "=>", "==", "**", "<", ">", "=", "≤", "≥", "+", "-", "−", "*",
    "×", "·", "⋅", "÷", "/", "^", ":", "(", ")", "[", "]",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Name,
    Number(f64),
    /// An operator or a bracket, in its plainest spelling.
    Symbol(&'static str),
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub line: usize,
    pub column: usize,
    pub starts_line: bool,
}

impl Token<'_> {
    pub fn fault(&self, cause: impl Into<String>) -> InputError {
        InputError::at(self.line, cause).in_column(self.column)
    }

    pub fn is(&self, symbol: &str) -> bool {
        matches!(self.kind, Kind::Symbol(own) if own == symbol)
    }

    pub fn is_comparison(&self) -> bool {
        matches!(self.kind, Kind::Symbol("<=" | ">=" | "="))
    }

    /// Whether it is one of some words, in any letter case.
    pub fn is_any(&self, words: &[&str]) -> bool {
        self.kind == Kind::Name && words.iter().any(|word| word.eq_ignore_ascii_case(self.text))
    }
}

/// The tokens, the last of which is [`Kind::End`].
pub fn tokens(text: &str, format: Format) -> Result<Vec<Token<'_>>, InputError> {
    let (mut tokens, mut end) = (Vec::new(), (1, 1));
    for (line, mut rest) in (1..).zip(text.lines()) {
        let (mut column, first) = (1, tokens.len());
        while let Some(next) = rest.chars().next() {
            if next == '\\' || next == '#' && format == Format::Frac {
                break;
            }
            let mut length = next.len_utf8();
            if !next.is_whitespace() {
                let (kind, taken) = token(rest, next, format)
                    .map_err(|cause| InputError::at(line, cause).in_column(column))?;
                tokens.push(Token {
                    kind,
                    text: &rest[..taken],
                    line,
                    column,
                    starts_line: tokens.len() == first,
                });
                (length, end) = (taken, (line, column + rest[..taken].chars().count()));
            }
            (column, rest) = (column + rest[..length].chars().count(), &rest[length..]);
        }
    }
    tokens.push(Token { kind: Kind::End, text: "", line: end.0, column: end.1, starts_line: true });
    Ok(tokens)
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
        return Err("write numbers with nothing between their digits".into());
    }
    let value =
        text[..length].parse().map_err(|_| format!("`{}` is not a number", &text[..length]))?;
    Ok((Kind::Number(value), length))
}
