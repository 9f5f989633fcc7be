//! An outside program: how it is called, and how its answer is read.

use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use regex::Regex;
use serde::{Deserialize, Serialize};

use crate::answer::{Answer, Status, TOLERANCE};
use crate::convert::Format;

const FIELDS: [&str; 4] = ["{file}", "{seed}", "{threads}", "{time_limit}"];

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Program {
    command: Vec<String>,
    pub format: Format,
    /// Patterns for lines of its output. The first three have a group for the number.
    answer: String,
    bound: Option<String>,
    nodes: Option<String>,
    proved: Option<String>,
    infeasible: Option<String>,
    /// Whether the answer is the number of lines that match.
    #[serde(default)]
    tally: bool,
    tolerance: Option<f64>,
    /// The codes besides 0 with which it ends well.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub exit_codes: Vec<i32>,
    /// A command that prints its version.
    pub version: Option<Vec<String>>,
}

impl Program {
    /// Checks it, and makes its paths independent of the working folder.
    pub fn settle(&mut self, home: &Path) -> Result<()> {
        let field = Regex::new(r"\{[a-z_]+\}")?;
        for command in std::iter::once(&mut self.command).chain(&mut self.version) {
            command
                .iter_mut()
                .for_each(|word| *word = word.replace("{suite}", &home.to_string_lossy()));
            let first = command.first_mut().context("a command is empty")?;
            if first.contains('/') {
                *first = home.join(&first).to_string_lossy().into();
            }
        }
        let words = self.command.join(" ");
        let unknown = field.find_iter(&words).find(|found| !FIELDS.contains(&found.as_str()));
        ensure!(
            unknown.is_none(),
            "{} is none of {} and {{suite}}",
            unknown.map_or("", |it| it.as_str()),
            FIELDS.join(", ")
        );
        for (at, pattern) in self.patterns()?.iter().enumerate().take(3) {
            let lacks_group =
                pattern.as_ref().filter(|it| it.captures_len() < 2 && !(at == 0 && self.tally));
            ensure!(
                lacks_group.is_none(),
                "the pattern `{}` needs a group in brackets around the number",
                lacks_group.map_or("", Regex::as_str)
            );
        }
        ensure!((0.0..1.0).contains(&self.tolerance()), "`tolerance` must be from 0 to below 1");
        Ok(())
    }

    fn patterns(&self) -> Result<Vec<Option<Regex>>> {
        let others =
            [&self.bound, &self.nodes, &self.proved, &self.infeasible].map(Option::as_deref);
        let patterns = std::iter::once(Some(self.answer.as_str())).chain(others);
        Ok(patterns.map(|pattern| pattern.map(Regex::new).transpose()).collect::<Result<_, _>>()?)
    }

    pub fn tolerance(&self) -> f64 {
        self.tolerance.unwrap_or(TOLERANCE)
    }

    pub fn takes(&self, field: &str) -> bool {
        self.command.iter().any(|word| word.contains(field))
    }

    /// The file that the command runs.
    pub fn executable(&self) -> Result<PathBuf> {
        let (first, path) = (&self.command[0], std::env::var_os("PATH").unwrap_or_default());
        let found = std::env::split_paths(&path)
            .map(|folder| folder.join(first))
            .find(|file| file.is_file());
        found.with_context(|| {
            format!("the program `{first}` was not found; install it, or give its path")
        })
    }

    /// The command, with the values of `FIELDS` put in.
    pub fn command(&self, values: [String; 4]) -> Vec<String> {
        // The file goes in last, so that braces in its name stay as they are.
        let filled = |word: &String| {
            FIELDS
                .iter()
                .zip(&values)
                .rev()
                .fold(word.clone(), |word, (field, value)| word.replace(field, value))
        };
        self.command.iter().map(filled).collect()
    }

    /// The answer and the nodes in its output. The last line to match a pattern counts. `is_whole` says
    /// that it ended by itself and in time, which is a proof unless it has a pattern for that.
    pub fn read(&self, output: impl BufRead, is_whole: bool) -> Result<(Answer, Option<u64>)> {
        let (patterns, mut counts, mut numbers) = (self.patterns()?, [0_u64; 5], [None::<f64>; 5]);
        for line in output.split(b'\n') {
            let line: io::Result<Vec<u8>> = line;
            let line = String::from_utf8_lossy(&line?).trim_end().to_owned();
            for (at, pattern) in patterns.iter().enumerate() {
                if let Some(groups) = pattern.as_ref().and_then(|pattern| pattern.captures(&line)) {
                    counts[at] += 1;
                    numbers[at] = groups
                        .get(1)
                        .and_then(|text| text.as_str().trim().parse().ok())
                        .filter(|it: &f64| it.is_finite());
                }
            }
        }
        let value =
            if self.tally { (counts[0] > 0).then_some(counts[0] as f64) } else { numbers[0] };
        let status = match value {
            _ if counts[4] > 0 => return Ok((Answer::only(Status::Infeasible), None)),
            Some(_) if is_whole && (self.proved.is_none() || counts[3] > 0) => Status::Optimal,
            Some(_) => Status::Feasible,
            None => Status::Unknown,
        };
        Ok((Answer { status, value, bound: numbers[1] }, numbers[2].map(|nodes| nodes as u64)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn program(keys: &str) -> Result<Program> {
        let mut program: Program = toml::from_str(&format!("format = 'mps'\n{keys}"))?;
        program.settle(Path::new("/suites")).map(|()| program)
    }

    #[test]
    fn the_last_match_counts_and_a_proof_needs_its_line() {
        let solver = program(
            "command = ['s']\nanswer = 'best (\\S+)'\nbound = 'dual (\\S+)'\nproved = '^done$'",
        )
        .unwrap();
        let read = |output: &str, is_whole| solver.read(output.as_bytes(), is_whole).unwrap().0;
        assert_eq!(read("best 1\nbest 2e0\r\ndual inf\ndone\r\n", true), Answer::of(2.0, true));
        assert_eq!(read("best 2\ndone\n", false), Answer::of(2.0, false));
        assert_eq!(
            read("best 2 dual 3\n", true),
            Answer { bound: Some(3.0), ..Answer::of(2.0, false) }
        );
        assert_eq!(read("done\n", true), Answer::only(Status::Unknown));
    }

    #[test]
    fn a_slip_in_a_template_is_named() {
        for (keys, words) in [
            ("command = []\nanswer = '(1)'", "empty"),
            ("command = ['s', '{flie}']\nanswer = '(1)'", "{flie}"),
            ("command = ['s']\nanswer = 'size'", "needs a group"),
            ("command = ['s']\nanswer = '(size'", "unclosed"),
        ] {
            assert!(program(keys).unwrap_err().to_string().contains(words), "{keys}");
        }
    }
}
