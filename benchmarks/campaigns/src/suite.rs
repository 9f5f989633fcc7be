//! Suite files, as docs/campaigns.md describes them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Deserializer, Serialize};

use crate::program::Program;

const SHIPPED: [(&str, &str); 8] = [
    ("smoke", include_str!("../../suites/smoke.toml")),
    ("sites", include_str!("../../suites/sites.toml")),
    ("planning", include_str!("../../suites/planning.toml")),
    ("graphs", include_str!("../../suites/graphs.toml")),
    ("antennas", include_str!("../../suites/antennas.toml")),
    ("ratios", include_str!("../../suites/ratios.toml")),
    ("peers", include_str!("../../suites/peers.toml")),
    ("thesis", include_str!("../../suites/thesis.toml")),
];

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Suite {
    pub time_limit: f64,
    pub memory_limit: u64,
    #[serde(deserialize_with = "several")]
    pub seeds: Vec<u64>,
    pub shift: f64,
    pub comparison: Vec<Comparison>,
    pub program: BTreeMap<String, Program>,
    #[serde(skip)]
    pub name: String,
    /// What its paths are relative to.
    #[serde(skip)]
    pub home: PathBuf,
}

impl Default for Suite {
    fn default() -> Self {
        let (comparison, program, name, home) = Default::default();
        Self {
            time_limit: 60.0,
            memory_limit: 4096,
            seeds: vec![0],
            shift: 1.0,
            comparison,
            program,
            name,
            home,
        }
    }
}

/// Every one of some solvers on every one of some instances.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Comparison {
    pub name: String,
    pub task: Task,
    pub graphs: Vec<String>,
    pub clique: bool,
    pub cells: Vec<String>,
    pub models: Vec<String>,
    pub files: Vec<String>,
    pub folder: Option<PathBuf>,
    /// Patterns for the cells of the folder's index, by column.
    pub only: BTreeMap<String, Patterns>,
    pub solvers: Vec<Solvers>,
}

#[derive(Clone, Deserialize)]
pub struct Patterns(#[serde(deserialize_with = "several")] pub Vec<String>);

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Task {
    #[default]
    Solve,
    /// The number of a graph's maximum sets.
    Count,
    /// Lovász's bound on a graph.
    Theta,
}

/// An outside program, or fracopt with every choice from some lists.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Solvers {
    pub name: Option<String>,
    pub program: Option<String>,
    #[serde(deserialize_with = "several")]
    pub method: Vec<String>,
    #[serde(deserialize_with = "several")]
    pub backend: Vec<String>,
    #[serde(deserialize_with = "several")]
    pub threads: Vec<usize>,
    pub flags: Vec<String>,
}

/// One value, or a list.
fn several<'de, D: Deserializer<'de>, T: Deserialize<'de>>(input: D) -> Result<Vec<T>, D::Error> {
    let list = match toml::Value::deserialize(input)? {
        toml::Value::Array(list) => list,
        one => vec![one],
    };
    list.into_iter().map(|value| value.try_into().map_err(serde::de::Error::custom)).collect()
}

impl Suite {
    /// A shipped suite by its name, or a file.
    pub fn open(name: &Path) -> Result<Self> {
        let shipped = SHIPPED.iter().find(|(known, _)| name == Path::new(known));
        let text = match shipped {
            Some((_, text)) => text.to_string(),
            None if name == Path::new("-") => {
                let mut bytes = Vec::new();
                std::io::Read::read_to_end(&mut std::io::stdin(), &mut bytes)?;
                fracopt_io::text::decode(&bytes)?.content.into()
            }
            None => {
                let known = || {
                    format!(
                        "it is no file, and the shipped suites are {}",
                        SHIPPED.map(|it| it.0).join(", ")
                    )
                };
                fracopt_io::text::decode(&std::fs::read(name).with_context(known)?)?.content.into()
            }
        };
        let mut suite: Self = toml::from_str(&text)?;
        suite.name = name.file_stem().unwrap_or_default().to_string_lossy().into();
        suite.home = std::path::absolute(name)?.parent().map(Path::to_path_buf).unwrap_or_default();
        ensure!(!suite.comparison.is_empty(), "it has no [[comparison]]");
        ensure!(suite.shift >= 0.0 && suite.shift.is_finite(), "`shift` must be 0 or more seconds");
        ensure!(suite.memory_limit > 0, "`memory_limit` must be 1 MB or more");
        for (name, program) in &mut suite.program {
            program.settle(&suite.home).with_context(|| format!("[program.{name}]"))?;
        }
        Ok(suite)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shipped_suites_are_read() {
        for (name, _) in SHIPPED {
            let suite = Suite::open(Path::new(name)).unwrap();
            assert!(
                suite.comparison.iter().all(|comparison| comparison.solvers.len() > 1),
                "{name}"
            );
        }
    }
}
