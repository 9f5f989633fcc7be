//! A place in the text of a GML or DOT file, with its line.

use fracopt_io::text::{InputError, quoted};

#[derive(Default)]
pub struct Cursor<'a> {
    pub rest: &'a str,
    pub line: usize,
}

impl<'a> Cursor<'a> {
    /// The first token of a text.
    pub fn new(text: &'a str) -> Self {
        let mut cursor = Self { rest: text, line: 1 };
        cursor.take(0);
        cursor
    }

    /// Takes `length` bytes, and skips the space and the comments after them, but no unclosed comment.
    pub fn take(&mut self, length: usize) -> &'a str {
        let (taken, mut rest) = self.rest.split_at(length);
        loop {
            rest = rest.trim_start();
            if rest.starts_with('#') || rest.starts_with("//") {
                rest = rest.split_once('\n').map_or("", |it| it.1);
            } else if let Some((_, after)) =
                rest.strip_prefix("/*").and_then(|it| it.split_once("*/"))
            {
                rest = after;
            } else {
                break;
            }
        }
        self.line += self.rest[..self.rest.len() - rest.len()].matches('\n').count();
        self.rest = rest;
        taken
    }

    /// Moves past a symbol if it is next.
    pub fn skip(&mut self, symbol: &str) -> bool {
        self.rest.starts_with(symbol) && !self.take(symbol.len()).is_empty()
    }

    /// The length of the run of `wanted` characters at the cursor.
    pub fn run(&self, wanted: impl Fn(char) -> bool) -> usize {
        self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len())
    }

    pub fn fault(&self, cause: impl Into<String>) -> InputError {
        InputError::at(self.line, cause)
    }

    pub fn expected(&self, wanted: &str) -> InputError {
        let found =
            self.rest.split_whitespace().next().map_or("the end of the file".into(), quoted);
        self.fault(format!("expected {wanted}, and found {found}"))
    }
}
