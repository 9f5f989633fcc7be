//! The letters and numbers of an `.nl` file, whether it is text or binary.

use fracopt_io::text::{InputError, quoted};

pub type Result<T> = std::result::Result<T, InputError>;

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

pub struct Stream<'a> {
    bytes: &'a [u8],
    at: usize,
    pub encoding: Encoding,
}

impl<'a> Stream<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0, encoding: Encoding::Text }
    }

    /// A fault at what was read last.
    pub fn fault(&self, cause: impl Into<String>) -> InputError {
        let before = &self.bytes[..self.at.saturating_sub(1)];
        match self.encoding {
            Encoding::Text => {
                InputError::at(1 + before.iter().filter(|&&byte| byte == b'\n').count(), cause)
            }
            _ => InputError::whole(format!("byte {}: {}", self.at, cause.into())),
        }
    }

    /// The error for a letter that cannot start this kind of item.
    pub fn starts_no(&self, letter: char, kind: &str) -> InputError {
        self.fault(format!("`{}` starts no {kind}", letter.escape_default()))
    }

    fn cut_short(&self) -> InputError {
        self.fault("the file ends in the middle of the model")
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.bytes[self.at..];
        let taken = &rest[..rest.iter().take_while(|&&byte| wanted(byte)).count()];
        self.at += taken.len();
        taken
    }

    /// The numbers on the rest of a line of text.
    pub fn header_line(&mut self, least: usize) -> Result<Vec<f64>> {
        let line = String::from_utf8_lossy(self.take_while(|byte| byte != b'\n'));
        self.array::<1>()?;
        let words = line.split('#').next().unwrap_or_default().split_whitespace();
        let numbers = words
            .map(|word| word.parse().ok().filter(|value: &f64| *value >= 0.0))
            .collect::<Option<Vec<f64>>>();
        numbers
            .filter(|numbers| numbers.len() >= least)
            .ok_or_else(|| self.fault(format!("this line of the header needs {least} counts")))
    }

    fn skip_space(&mut self) {
        while self.encoding == Encoding::Text {
            self.take_while(|byte| byte.is_ascii_whitespace());
            if self.bytes.get(self.at) != Some(&b'#') {
                break;
            }
            self.take_while(|byte| byte != b'\n');
        }
    }

    pub fn is_done(&mut self) -> bool {
        self.skip_space();
        self.at == self.bytes.len()
    }

    /// The next bytes, lowest first.
    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut array = *self.bytes[self.at..].first_chunk().ok_or_else(|| self.cut_short())?;
        self.at += N;
        if self.encoding == Encoding::BigEndian {
            array.reverse();
        }
        Ok(array)
    }

    pub fn letter(&mut self) -> Result<char> {
        self.skip_space();
        Ok(self.array::<1>()?[0].into())
    }

    pub fn word(&mut self) -> Result<String> {
        self.skip_space();
        let word = if self.encoding == Encoding::Text {
            self.take_while(|byte| !byte.is_ascii_whitespace() && byte != b'#')
        } else {
            let length = self.index(self.bytes.len())?;
            let word = self.bytes[self.at..].get(..length).unwrap_or_default();
            self.at += word.len();
            word
        };
        if word.is_empty() {
            Err(self.cut_short())
        } else {
            Ok(String::from_utf8_lossy(word).into())
        }
    }

    fn number<const N: usize>(&mut self, decode: fn([u8; N]) -> f64) -> Result<f64> {
        let value = if self.encoding == Encoding::Text {
            let word = self.word()?;
            word.parse().map_err(|_| self.fault(format!("{} is not a number", quoted(&word))))?
        } else {
            decode(self.array()?)
        };
        if value.is_nan() { Err(self.fault("NaN is not a number")) } else { Ok(value) }
    }

    pub fn real(&mut self) -> Result<f64> {
        self.number(f64::from_le_bytes)
    }

    pub fn long(&mut self) -> Result<f64> {
        self.number(|bytes| i32::from_le_bytes(bytes).into())
    }

    pub fn short(&mut self) -> Result<f64> {
        self.number(|bytes| i16::from_le_bytes(bytes).into())
    }

    /// A whole number below `limit`.
    pub fn index(&mut self, limit: usize) -> Result<usize> {
        match self.long()? {
            value if value.fract() == 0.0 && (0.0..limit as f64).contains(&value) => {
                Ok(value as usize)
            }
            value => Err(self.fault(format!(
                "{value} is out of range; it must be a whole number below {limit}"
            ))),
        }
    }

    /// The length of a list, which cannot be longer than the file.
    pub fn count(&mut self) -> Result<usize> {
        self.index(self.bytes.len())
    }
}
