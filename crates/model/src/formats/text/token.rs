//! The tokens of an LP or frac file.

use fracopt_io::text::InputError;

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
    /// Whether it is known to name a variable, whatever else its word could mean.
    pub is_variable: bool,
}

impl Token<'_> {
    pub fn fault(&self, cause: impl Into<String>) -> InputError {
        InputError::at(self.line, cause).in_column(self.column)
    }

    pub fn is(&self, symbol: &str) -> bool {
        matches!(self.kind, Kind::Symbol(own) if own == symbol)
    }

    pub fn is_sign(&self) -> bool {
        matches!(self.kind, Kind::Symbol("+" | "-"))
    }

    pub fn is_comparison(&self) -> bool {
        matches!(self.kind, Kind::Symbol("<=" | ">=" | "="))
    }

    /// Whether it is one of some keywords, in any letter case.
    pub fn is_any(&self, words: &[&str]) -> bool {
        self.kind == Kind::Name
            && !self.is_variable
            && words.iter().any(|word| word.eq_ignore_ascii_case(self.text))
    }
}
