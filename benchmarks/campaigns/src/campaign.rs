//! A campaign as it is stored: the suite with everything spelt out, and the runs that follow from it.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::answer::{Answer, TOLERANCE};
use crate::index::Problem;
use crate::program::Program;
use crate::suite::Task;

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Campaign {
    pub suite: String,
    pub revision: String,
    /// In seconds.
    pub time_limit: f64,
    /// In MB.
    pub memory_limit: u64,
    pub seeds: Vec<u64>,
    /// Of the geometric means, in seconds.
    pub shift: f64,
    pub comparisons: Vec<Comparison>,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Comparison {
    pub name: String,
    pub task: Task,
    pub instances: Vec<Instance>,
    pub solvers: Vec<Solver>,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Instance {
    pub name: String,
    /// Absolute, or relative to the campaign's folder.
    pub file: PathBuf,
    /// Of the file's content.
    pub hash: String,
    pub problem: Problem,
    pub maximize: bool,
    pub known: Option<Answer>,
}

/// An outside program, or else fracopt.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Solver {
    pub name: String,
    pub program: Option<Program>,
    pub method: Option<String>,
    pub backend: Option<String>,
    pub threads: usize,
    pub flags: Vec<String>,
}

impl Solver {
    pub fn tolerance(&self) -> f64 {
        self.program.as_ref().map_or(TOLERANCE, Program::tolerance)
    }
}

/// One run to be made.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub campaign: &'a Campaign,
    pub task: Task,
    pub instance: &'a Instance,
    pub solver: &'a Solver,
    pub seed: u64,
}

impl Job<'_> {
    /// The stem of its file. It changes with anything that could change its result, but the revision.
    pub fn id(&self) -> String {
        let Self { campaign, task, instance, solver, seed } = self;
        let facts = (
            campaign.time_limit,
            campaign.memory_limit,
            task,
            &instance.name,
            &instance.hash,
            &instance.problem,
            solver,
        );
        let hash = hash(&serde_json::to_vec(&facts).unwrap_or_default());
        format!("{}_{}_{seed}_{}", stem(&instance.name), stem(&solver.name), &hash[..10])
    }
}

impl Campaign {
    /// The runs, in groups of one instance and one seed. A group stays on one machine, so that the
    /// ratios within it are fair.
    pub fn groups(&self) -> impl Iterator<Item = Vec<Job<'_>>> {
        self.comparisons.iter().flat_map(|comparison| self.groups_of(comparison))
    }

    pub fn groups_of<'a>(
        &'a self,
        comparison: &'a Comparison,
    ) -> impl Iterator<Item = Vec<Job<'a>>> {
        comparison.instances.iter().flat_map(move |instance| {
            self.seeds.iter().map(move |&seed| {
                let job =
                    |solver| Job { campaign: self, task: comparison.task, instance, solver, seed };
                comparison.solvers.iter().map(job).collect()
            })
        })
    }

    /// The seconds after which a run that was told of the time limit is killed.
    pub fn hard_limit(&self) -> f64 {
        1.1 * self.time_limit + 2.0
    }
}

/// A name made safe and short enough for a file.
pub fn stem(name: &str) -> String {
    let words = name
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '.')
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-").trim_start_matches('.').chars().take(80).collect()
}

/// A hash that is the same on every platform and in every release.
pub fn hash(bytes: &[u8]) -> String {
    format!("{:016x}", xxhash_rust::xxh3::xxh3_64(bytes))
}
