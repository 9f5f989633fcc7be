//! Reads an `index.tsv`: a folder's files, the problem in each, and the answers that are known.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use fracopt::model::Format;
use fracopt_experiment::BadInput;
use serde::{Deserialize, Serialize};

use crate::answer::{Answer, Status};

/// The format of models that a file's name tells.
pub fn model_format(file: &Path) -> Option<Format> {
    fracopt_io::packed::plain_name(file).extension()?.to_str()?.parse().ok()
}

/// A row. A blank or a missing column is unknown, or leaves the command's default.
#[derive(Clone, Default, Deserialize)]
pub struct Case {
    pub file: String,
    problem: Option<Set>,
    pub vertices: Option<u64>,
    pub edges: Option<u64>,
    optimum: Option<f64>,
    pub optimal_sets: Option<String>,
    pub theta: Option<f64>,
    antennas: Option<usize>,
    units: Option<String>,
    base: Option<String>,
    femto: Option<String>,
    users: Option<f64>,
    pub sense: Option<Sense>,
    pub status: Option<Status>,
    value: Option<f64>,
    certainty: Option<Certainty>,
    /// A whole command, with `{}` for the file, and what it should give.
    pub arguments: Option<String>,
    pub expected: Option<String>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Set {
    Mis,
    Clique,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Sense {
    Min,
    Max,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum Certainty {
    Proved,
    /// A better value may exist.
    #[serde(alias = "at-least")]
    BestKnown,
}

/// What is asked of a file.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase", tag = "kind")]
pub enum Problem {
    Graph {
        clique: bool,
    },
    Antennas {
        antennas: usize,
        units: Option<String>,
        base: Option<String>,
        femto: Option<String>,
        /// The flags of `das plan` for snapshots and services.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        study: Vec<String>,
    },
    Model,
}

impl Problem {
    /// The arguments of `fracopt` that solve it.
    pub fn arguments(&self) -> Vec<String> {
        match self {
            Self::Graph { clique } => ["graph", "solve"]
                .into_iter()
                .chain(clique.then_some("--clique"))
                .map(String::from)
                .collect(),
            Self::Antennas { antennas, units, base, femto, study } => {
                let flags = [
                    ("antennas", &Some(antennas.to_string())),
                    ("units", units),
                    ("base", base),
                    ("femto", femto),
                ];
                let flags = flags
                    .into_iter()
                    .filter_map(|(flag, value)| Some(format!("--{flag}={}", value.as_ref()?)));
                ["das".into(), "plan".into()]
                    .into_iter()
                    .chain(flags)
                    .chain(study.clone())
                    .collect()
            }
            Self::Model => vec!["solve".into()],
        }
    }
}

impl Case {
    /// A file of which nothing else is known.
    pub fn of(file: &str) -> Self {
        Self { file: file.into(), ..Self::default() }
    }

    /// The columns tell the kind of problem, or else the file's extension does.
    pub fn problem(&self) -> Problem {
        let format = model_format(Path::new(&self.file));
        let is_model = self.sense.is_some() || self.status.is_some() || format.is_some();
        match self.clone() {
            Self { antennas: Some(antennas), units, base, femto, .. } => {
                Problem::Antennas { antennas, units, base, femto, study: Vec::new() }
            }
            Self { problem: None, .. } if is_model => Problem::Model,
            Self { problem, .. } => Problem::Graph { clique: problem == Some(Set::Clique) },
        }
    }

    pub fn known(&self) -> Option<Answer> {
        let value = self.optimum.or(self.users).or(self.value);
        match self.status {
            Some(status) if status != Status::Optimal || value.is_none() => {
                Some(Answer { value, ..Answer::only(status) })
            }
            _ => Some(Answer::of(value?, self.certainty != Some(Certainty::BestKnown))),
        }
    }
}

/// A row's cells, by their headings.
pub type Cells = HashMap<String, String>;

pub fn read(folder: &Path) -> Result<Vec<(Case, Cells)>> {
    let path = folder.join("index.tsv");
    let rows = std::fs::read(&path).map_err(Into::into).and_then(|bytes| parse(&bytes));
    Ok(rows.map_err(|cause| BadInput(format!("{}: {cause:#}", path.display())))?)
}

pub fn parse(bytes: &[u8]) -> Result<Vec<(Case, Cells)>> {
    let text = fracopt_io::text::decode(bytes)?.content;
    // The header is the first line with a cell `file`, and that shows the separator.
    let is_file = |cell: &str| cell.trim().trim_matches('"').eq_ignore_ascii_case("file");
    let header = text.lines().enumerate().find_map(|(above, line)| {
        Some((above, "\t;,|".bytes().find(|&it| line.split(char::from(it)).any(is_file))?))
    });
    let (above, separator) =
        header.context("it needs a column named `file`, and tabs between columns")?;
    let table = text.splitn(above + 1, '\n').last().unwrap_or_default();
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .trim(csv::Trim::All)
        .flexible(true)
        .from_reader(table.as_bytes());
    let headings: csv::StringRecord = reader.headers()?.iter().map(str::to_lowercase).collect();
    let mut rows = Vec::new();
    for record in reader.records() {
        let mut record = record?;
        let line = above as u64 + record.position().map_or(0, csv::Position::line);
        ensure!(
            record.iter().skip(headings.len()).all(str::is_empty),
            "line {line} has more cells than the header"
        );
        if record.iter().all(str::is_empty) {
            continue;
        }
        record.extend(std::iter::repeat_n("", headings.len().saturating_sub(record.len())));
        let plain = |(heading, cell): (&str, &str)| match heading {
            "problem" | "units" | "sense" | "status" | "certainty" => cell.to_lowercase(),
            "theta" | "value" if separator == b';' => cell.replace(',', "."),
            _ => cell.into(),
        };
        let record: csv::StringRecord = headings.iter().zip(&record).map(plain).collect();
        let case = record.deserialize(Some(&headings)).with_context(|| format!("line {line}"))?;
        rows.push((
            case,
            headings.iter().zip(&record).map(|(name, cell)| (name.into(), cell.into())).collect(),
        ));
    }
    ensure!(!rows.is_empty(), "it lists no case");
    Ok(rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_columns_or_the_extension_tell_the_problem() {
        for (index, command, known) in [
            (
                "file\tproblem\toptimum\ng\tclique\t2\n",
                "graph solve --clique",
                Some(Answer::of(2.0, true)),
            ),
            (
                "File\tfemto\tantennas\tusers\tcertainty\nt\tf1\t2\t5\tat-least\n\n",
                "das plan --antennas=2 --femto=f1",
                Some(Answer::of(5.0, false)),
            ),
            (
                "file\tstatus\tvalue\nm\tinfeasible\n",
                "solve",
                Some(Answer::only(Status::Infeasible)),
            ),
            ("file\nm.mps\n", "solve", None),
            (
                "My models\r\r\"FILE\";Status;value\r m ;Optimal;2,5\r;;\r",
                "solve",
                Some(Answer::of(2.5, true)),
            ),
        ] {
            let (case, _) = &parse(index.as_bytes()).unwrap()[0];
            assert_eq!(
                (case.problem().arguments().join(" ").as_str(), case.known()),
                (command, known)
            );
        }
        for index in ["name\ng\n", "file\n", "file\toptimum\ng\tmany\n", "file\ng\t2\n"] {
            assert!(parse(index.as_bytes()).is_err(), "{index}");
        }
    }
}
