//! The error of every reader.

/// Something wrong with an input file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{cause}", self.place())]
#[non_exhaustive]
pub struct InputError {
    /// The line at fault, from 1, unless the fault is with the whole file.
    pub line: Option<usize>,
    /// The character in that line, from 1, where the reader can tell.
    pub column: Option<usize>,
    /// What is wrong, and how to fix it where that is known.
    pub cause: String,
}

impl InputError {
    /// A fault on one line.
    pub fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), column: None, cause: cause.into() }
    }

    /// A fault with the file as a whole.
    pub fn whole(cause: impl Into<String>) -> Self {
        Self { line: None, column: None, cause: cause.into() }
    }

    /// The same fault, at one character of its line.
    #[doc(hidden)]
    #[must_use]
    pub fn in_column(self, column: usize) -> Self {
        Self { column: Some(column), ..self }
    }

    fn place(&self) -> String {
        match (self.line, self.column) {
            (Some(line), Some(column)) => format!("line {line}, column {column}: "),
            (Some(line), None) => format!("line {line}: "),
            (None, _) => String::new(),
        }
    }
}
