//! What the Python package shares with the command: how files and options become a problem. Nothing here prints, or
//! touches signals or standard output.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Parser, ValueEnum};
use fracopt::backend::Backend;
use fracopt::model::{self, ModelFile};
use fracopt::{Error, Limits, Progress, graph};

use crate::args::{self, name_of};
use crate::failure::Failure;
use crate::files;

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Input(message) => Self::Input(message),
            Failure::Run(message) => Self::Solver(message),
            Failure::ClosedPipe => Self::Solver("the output was closed".into()),
        }
    }
}

/// Reads a model as `fracopt solve` does.
pub fn read_model(path: &Path, format: Option<&str>) -> Result<ModelFile, Error> {
    let parse = |name: &str| {
        name.parse().map_err(|known| Error::Input(format!("no format is named `{name}`; {known}")))
    };
    let format = format.map(parse).transpose()?;
    Ok(crate::model::read(path, format)?)
}

/// The duals of a model's constraints, under the names that the JSON gives them.
pub fn named_duals(model: &model::Model, duals: Vec<f64>) -> Vec<(String, f64)> {
    crate::model::solve::named_duals(model, duals)
}

/// The method of `fracopt solve` that has this name.
pub fn model_method(name: &str) -> Result<model::Method, Error> {
    method::<args::model::Method>(name).map(Into::into)
}

/// The method of `fracopt graph solve` that has this name.
pub fn graph_method(name: &str) -> Result<graph::Method, Error> {
    method::<args::graph::Method>(name).map(Into::into)
}

fn method<T: ValueEnum>(name: &str) -> Result<T, Error> {
    T::from_str(name, true).map_err(|_| {
        let names = Vec::from_iter(T::value_variants().iter().cloned().filter_map(name_of));
        Error::Input(format!("no method is named `{name}`; the names are {}", names.join(", ")))
    })
}

/// Tables that stand in for files: for each path, a name for messages and the content.
pub type Tables = HashMap<PathBuf, (String, Vec<u8>)>;

/// What `fracopt das plan --json` prints for these arguments. Flags that write files have no effect.
pub fn plan_antennas(
    arguments: Vec<String>,
    tables: &Tables,
    (backend, limits, progress): (Arc<dyn Backend>, Limits, Progress),
) -> Result<String, Error> {
    #[derive(Parser)]
    #[command(no_binary_name = true, disable_help_flag = true)]
    struct Flags {
        #[command(flatten)]
        plan: args::das::Plan,
    }
    let flags = Flags::try_parse_from(["--json".to_owned()].into_iter().chain(arguments));
    let Flags { plan } = flags.map_err(|error| {
        let text = error.to_string().replace("error: ", "");
        let lines = text.lines().take_while(|line| !line.is_empty()).map(str::trim);
        Error::Input(Vec::from_iter(lines).join(" "))
    })?;
    let open = |path: &Path| tables.get(path).cloned().map_or_else(|| files::read(path), Ok);
    Ok(crate::das::plan::to_json(&plan, &open, (backend, limits, progress))?)
}
