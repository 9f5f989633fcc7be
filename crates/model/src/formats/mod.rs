//! Model files: fracopt's own text format, LP, MPS and AMPL's `.nl`.

mod mps;
mod nl;
mod sized;
mod switches;
mod text;

use std::fmt;
use std::str::FromStr;

use fracopt_io::text::{InputError, decode, numbered_lines};

pub use self::nl::Stub;
use self::switches::Switches;
use crate::Model;

/// A number this large in a bound or a side stands for infinity.
const INFINITE: f64 = 1e20;
/// The most warnings about single lines or columns.
const MAX_WARNINGS: usize = 3;

/// A format of model files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// LP with products, ratios, `min`, `max` and `abs`.
    Frac,
    /// CPLEX LP.
    Lp,
    /// Free or fixed MPS.
    Mps,
    /// AMPL's `.nl`, text or binary.
    Nl,
}

const NAMES: [(Format, &str); 4] =
    [(Format::Frac, "frac"), (Format::Lp, "lp"), (Format::Mps, "mps"), (Format::Nl, "nl")];

impl FromStr for Format {
    type Err = String;

    /// A format's name, which is also its files' extension.
    fn from_str(name: &str) -> Result<Self, String> {
        let found = NAMES.iter().find(|(_, known)| known.eq_ignore_ascii_case(name));
        found.map(|entry| entry.0).ok_or_else(|| "the formats are frac, lp, mps and nl".into())
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES.iter().find(|entry| entry.0 == *self).map_or("", |entry| entry.1))
    }
}

/// A model as it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ModelFile {
    /// The model, with its variables in the file's order. Binaries that stand for special ordered sets,
    /// semi-continuous variables and conditions come after them.
    pub model: Model,
    /// How many of the model's variables are the file's own.
    pub own_variables: usize,
    /// The start that an `.nl` file holds, with a value for each of the model's variables.
    pub start: Option<Vec<f64>>,
    /// The format that it was read as.
    pub format: Format,
    /// What the user should hear of.
    pub warnings: Vec<String>,
    /// For an `.nl` file, what its `.sol` file must repeat.
    #[doc(hidden)]
    pub stub: Option<Stub>,
}

/// Reads a model, which may be gzipped. Without a `format` it is told from the content, and LP is read
/// as [`Format::Frac`].
pub fn read(bytes: &[u8], format: Option<Format>) -> Result<ModelFile, InputError> {
    let bytes = &*fracopt_io::packed::unpack(bytes)?;
    let is_binary = matches!(bytes, [b'b', b'0'..=b'9', ..])
        && format.is_none_or(|format| format == Format::Nl);
    let file = if is_binary {
        nl::read(bytes)?
    } else {
        let text = decode(bytes)?;
        if text.content.trim().is_empty() {
            return Err(InputError::whole("it is empty"));
        }
        let mut file = match format.unwrap_or_else(|| detect(&text.content)) {
            Format::Nl => nl::read(text.content.trim_start().as_bytes())?,
            Format::Mps => mps::read(&text.content)?,
            format => text::read(&text.content, format)?,
        };
        file.warnings.extend(text.warning);
        file
    };
    file.model.validate().map_err(|error| InputError::whole(error.to_string()))?;
    Ok(file)
}

fn detect(text: &str) -> Format {
    let mut lines = numbered_lines(text)
        .map(|(_, line)| line)
        .filter(|line| !line.is_empty() && !line.starts_with('*'));
    let word = lines.next().and_then(|line| line.split_whitespace().next()).unwrap_or_default();
    match word.to_ascii_uppercase().as_bytes() {
        [b'G', b'0'..=b'9', ..] => Format::Nl,
        b"NAME" | b"ROWS" | b"OBJSENSE" => Format::Mps,
        _ => Format::Frac,
    }
}

impl ModelFile {
    fn new(model: Model, switches: &Switches, format: Format, warnings: Vec<String>) -> Self {
        let own_variables = model.variables().len() - switches.count();
        Self { model, own_variables, start: None, format, warnings, stub: None }
    }

    /// Names the variables from the `.col` file beside an `.nl` file: one name a line.
    pub fn name_variables(&mut self, bytes: &[u8]) -> Result<(), InputError> {
        let variables = &mut self.model.variables_mut()[..self.own_variables];
        let names = names(bytes, variables.len(), 0, "variables")?;
        variables.iter_mut().zip(names).for_each(|(variable, name)| variable.name = name);
        Ok(())
    }

    /// Names the constraints from the `.row` file, in which the objectives' names follow theirs.
    pub fn name_constraints(&mut self, bytes: &[u8]) -> Result<(), InputError> {
        let count =
            self.stub.as_ref().map_or(self.model.constraints().len(), |stub| stub.constraints);
        let names = names(bytes, count, usize::MAX, "constraints")?;
        self.model
            .constraints_mut()
            .iter_mut()
            .take(count)
            .zip(names)
            .for_each(|(row, name)| row.name = name);
        Ok(())
    }
}

/// `count` distinct names, and up to `spare` more.
fn names(bytes: &[u8], count: usize, spare: usize, kind: &str) -> Result<Vec<String>, InputError> {
    let (text, mut seen) = (decode(bytes)?.content, std::collections::HashSet::new());
    let names: Vec<_> = numbered_lines(&text).filter(|(_, name)| !name.is_empty()).collect();
    if !(count..=count.saturating_add(spare)).contains(&names.len()) {
        let cause = format!(
            "it has {} names for {count} {kind}; write it again with the model, or delete it",
            names.len()
        );
        return Err(InputError::whole(cause));
    }
    if let Some((line, name)) = names.iter().find(|(_, name)| !seen.insert(*name)) {
        return Err(InputError::at(*line, format!("`{name}` is there twice")));
    }
    Ok(names.into_iter().map(|(_, name)| name.into()).collect())
}

/// A bound or a side, with the usual stand-ins for infinity made infinite.
fn side(value: f64) -> f64 {
    if value.abs() >= INFINITE { value * f64::INFINITY } else { value }
}
