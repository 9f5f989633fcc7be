//! `fracopt solve`, `fracopt linearize` and the AMPL solver protocol.

pub mod ampl;
pub mod linearize;
pub mod solve;

use std::path::Path;

use fracopt::model::{self, Format, ModelFile, Settings};
use fracopt::{Cancel, backend};

use crate::args::Common;
use crate::args::model::Input;
use crate::failure::{Failure, within};
use crate::{files, terminal};

/// Starts the log and the clock, and reads the model.
fn open(input: &Input, common: &Common, cancel: &Cancel) -> Result<(ModelFile, Settings), Failure> {
    terminal::start_logging(&common.logging);
    let mut settings = Settings::default();
    (settings.limits, settings.seed) = (common.limits(cancel), common.seed);
    (settings.backend, settings.method) =
        (backend::by_name(&common.solver)?, input.method.map(Into::into));

    let mut file = read(&input.model, input.format)?;
    match (input.maximize, input.minimize) {
        (true, _) => file.model.maximize(file.model.objective().clone()),
        (_, true) => file.model.minimize(file.model.objective().clone()),
        _ => {}
    }
    settings.start.clone_from(&file.start);
    Ok((file, settings))
}

/// Reads a model, and for an `.nl` file the names that lie beside it.
pub fn read(path: &Path, format: Option<Format>) -> Result<ModelFile, Failure> {
    let (name, bytes) = files::read(path)?;
    let plain = fracopt_io::packed::plain_name(path);
    let format = format.or_else(|| plain.extension()?.to_str()?.parse().ok());
    let mut file = within(&name, model::read(&bytes, format))?;
    file.warnings.iter().for_each(|warning| tracing::warn!("{name}: {warning}"));
    for extension in ["col", "row"] {
        let names = plain.with_extension(extension);
        if file.format == Format::Nl && !files::is_stream(path) && names.is_file() {
            let (name, bytes) = files::read(&names)?;
            let named = if extension == "col" {
                file.name_variables(&bytes)
            } else {
                file.name_constraints(&bytes)
            };
            within(&name, named)?;
        }
    }
    let (variables, rows) = (file.model.variables().len(), file.model.constraints().len());
    tracing::info!(
        "{name}: read as {}, with {variables} variables and {rows} constraints",
        file.format
    );
    Ok(file)
}

/// Names the file in a refusal of its model.
fn in_file(input: &Input, error: fracopt::Error) -> Failure {
    match error {
        fracopt::Error::Input(cause) if !files::is_stream(&input.model) => {
            Failure::Input(format!("{}: {cause}", input.model.display()))
        }
        other => other.into(),
    }
}

/// A number to ten significant digits, which is past what any solve proves.
fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.9e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-5..1e15).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}
