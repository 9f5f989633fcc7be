//! From a suite to a campaign: generates its instances, reads its indexes and lists its solvers.

use std::collections::HashSet;
use std::mem::discriminant;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use fracopt::backend;
use fracopt_io::files;
use itertools::{Itertools, iproduct};

use crate::answer::Answer;
use crate::campaign::{Campaign, Comparison, Instance, Solver, hash, stem};
use crate::index::{self, Case, Problem, Sense};
use crate::suite::{self, Solvers, Suite, Task};
use crate::{convert, models, nonlinear};

/// Changes to a suite from the command line.
#[derive(clap::Args, Default, PartialEq)]
pub struct Changes {
    /// Take the instances from this folder's index.tsv. They go to the suite's first comparison of their kind
    #[arg(long, value_name = "DIR", requires = "suite")]
    instances: Option<PathBuf>,
    /// Keep only the instances whose names match one of these, such as 'dimacs/brock*'
    #[arg(long, value_name = "PATTERN", requires = "suite")]
    only: Vec<String>,
    /// The limit of each run [default: the suite's]
    #[arg(long, value_name = "SECONDS", requires = "suite")]
    time_limit: Option<f64>,
    /// The seeds [default: the suite's]
    #[arg(long, value_name = "N,...", value_delimiter = ',', requires = "suite")]
    seeds: Option<Vec<u64>>,
}

/// Generated instances are written under `out`.
pub fn plan(mut suite: Suite, changes: &Changes, out: &Path, revision: String) -> Result<Campaign> {
    let (time_limit, seeds) = (
        changes.time_limit.unwrap_or(suite.time_limit),
        changes.seeds.as_ref().unwrap_or(&suite.seeds).clone(),
    );
    ensure!(
        time_limit > 0.0 && time_limit < 1e8,
        "the time limit must be a positive number of seconds"
    );
    ensure!(
        !seeds.is_empty() && seeds.iter().all_unique(),
        "it needs one seed or more, all different"
    );
    if let Some(folder) = &changes.instances {
        suite.comparison = vec![on_folder(&suite, folder, out)?];
    }
    let mut comparisons = Vec::new();
    for (at, written) in suite.comparison.iter().enumerate() {
        let name = if written.name.is_empty() {
            format!("Comparison {}", at + 1)
        } else {
            written.name.clone()
        };
        let comparison = instances(written, &suite.home, out).and_then(|mut instances| {
            instances.retain(|instance| {
                changes.only.is_empty() || matches(&changes.only, &instance.name)
            });
            let solvers = written
                .solvers
                .iter()
                .map(|some| solvers(some, &suite))
                .flatten_ok()
                .collect::<Result<Vec<_>>>()?;
            ensure!(!solvers.is_empty(), "it has no solvers");
            if let Some(twice) = solvers.iter().map(|solver| &solver.name).duplicates().next() {
                bail!("two solvers are named `{twice}`; give one a `name`");
            }
            Ok(Comparison { name: name.clone(), task: written.task, instances, solvers })
        });
        comparisons.push(comparison.context(name)?);
    }
    comparisons.retain(|comparison| !comparison.instances.is_empty());
    ensure!(!comparisons.is_empty(), "`--only` matches no instance");
    Ok(Campaign {
        suite: suite.name,
        revision,
        time_limit,
        memory_limit: suite.memory_limit,
        seeds,
        shift: suite.shift,
        comparisons,
    })
}

/// The solvers of the first comparison that suits a folder, on that folder.
fn on_folder(suite: &Suite, folder: &Path, out: &Path) -> Result<suite::Comparison> {
    let kind = discriminant(&index::read(folder)?[0].0.problem());
    for written in &suite.comparison {
        if instances(written, &suite.home, out)?
            .iter()
            .any(|instance| discriminant(&instance.problem) == kind)
        {
            let (name, task, solvers) =
                (folder.display().to_string(), written.task, written.solvers.clone());
            return Ok(suite::Comparison {
                name,
                task,
                solvers,
                folder: Some(std::path::absolute(folder)?),
                ..Default::default()
            });
        }
    }
    bail!("it has no comparison for the kind of problem in {}", folder.display())
}

fn matches(patterns: &[String], text: &str) -> bool {
    patterns.iter().any(|pattern| wildmatch::WildMatch::new(pattern).matches(text))
}

fn instances(written: &suite::Comparison, home: &Path, out: &Path) -> Result<Vec<Instance>> {
    let mut all = Vec::new();
    for (names, extension) in
        [(&written.graphs, "col"), (&written.cells, "csv"), (&written.models, "frac")]
    {
        for name in names {
            all.push(
                generated(name, extension, written.clique, out)
                    .with_context(|| format!("`{name}`"))?,
            );
        }
    }
    for file in &written.files {
        let mut instance = listed(&Case::of(file), home, written.task)?;
        if let Problem::Graph { clique } = &mut instance.problem {
            *clique = written.clique;
        }
        all.push(instance);
    }
    ensure!(written.only.is_empty() || written.folder.is_some(), "`only` needs a `folder`");
    for folder in written.folder.iter().map(|folder| home.join(folder)) {
        for (case, cells) in index::read(&folder)? {
            let mut is_kept = true;
            for (column, patterns) in &written.only {
                let cell = cells
                    .get(column)
                    .with_context(|| format!("the index has no column `{column}`"))?;
                is_kept &= matches(&patterns.0, cell);
            }
            all.extend(is_kept.then(|| listed(&case, &folder, written.task)).transpose()?);
        }
    }
    ensure!(!all.is_empty(), "it has no instances");
    let are_graphs = all.iter().all(|instance| matches!(instance.problem, Problem::Graph { .. }));
    ensure!(written.task == Task::Solve || are_graphs, "that task is for graphs only");

    // One file can be posed in several ways.
    let shared: HashSet<String> =
        all.iter().map(|instance| instance.name.clone()).duplicates().collect();
    for instance in all.iter_mut().filter(|instance| shared.contains(&instance.name)) {
        instance
            .problem
            .arguments()
            .iter()
            .skip(2)
            .for_each(|flag| instance.name.extend([" ", flag]));
    }
    if let Some(twice) = all.iter().map(|instance| &instance.name).duplicates().next() {
        bail!("`{twice}` is there twice");
    }
    Ok(all)
}

fn listed(case: &Case, folder: &Path, task: Task) -> Result<Instance> {
    let (file, problem) = (folder.join(&case.file), case.problem());
    let bytes = std::fs::read(&file).with_context(|| format!("cannot read {}", file.display()))?;
    // A model that cannot be read is refused by every run, and then its sense does not matter.
    let maximize = problem != Problem::Model
        || case.sense.map_or_else(|| is_maximized(&file, &bytes), |sense| sense == Sense::Max);
    let known = match task {
        Task::Solve => case.known(),
        Task::Count => {
            case.optimal_sets.as_ref().and_then(|count| Some(Answer::of(count.parse().ok()?, true)))
        }
        Task::Theta => case.theta.map(|theta| Answer::of(theta, true)),
    };
    Ok(Instance { name: case.file.clone(), hash: hash(&bytes), file, problem, maximize, known })
}

fn is_maximized(file: &Path, bytes: &[u8]) -> bool {
    convert::read_model(file, bytes).is_ok_and(|model| model.sense() == fracopt::Sense::Maximize)
}

/// `name` holds the arguments of a `generate` command, and for a cell also `--antennas L` and `--goal G`.
fn generated(name: &str, extension: &str, clique: bool, out: &Path) -> Result<Instance> {
    let mut words: Vec<&str> = name.split([' ', '=']).filter(|word| !word.is_empty()).collect();
    let mut take = |flag: &str| -> Result<Option<u64>> {
        let Some(at) = words.iter().position(|word| *word == flag) else { return Ok(None) };
        let value =
            words.drain(at..(at + 2).min(words.len())).nth(1).and_then(|value| value.parse().ok());
        value.map(Some).with_context(|| format!("`{flag}` needs a whole number"))
    };
    let (antennas, seed) =
        (take("--antennas")?.unwrap_or(2) as usize, take("--seed")?.unwrap_or(0));
    let goal = words.iter().position(|word| *word == "--goal");
    let goal = goal.map(|at| words.drain(at..(at + 2).min(words.len())).join("="));
    let implied = [("--snapshots", "--snapshot-column=snapshot"), ("--services", "--services")];
    let implied = implied.into_iter().filter(|it| words.contains(&it.0)).map(|it| it.1.into());
    let study = implied.chain(goal).collect();
    let generate = |subject: &str| {
        let output = Command::new(crate::fracopt()?)
            .args([subject, "generate", &format!("--seed={seed}")])
            .args(&words)
            .output()?;
        ensure!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr).trim().trim_start_matches("error: ")
        );
        Ok(String::from_utf8(output.stdout)?)
    };
    let (text, problem) = match extension {
        "col" => (generate("graph")?, Problem::Graph { clique }),
        "csv" => {
            let text = generate("das")?;
            let femto = text
                .lines()
                .next()
                .unwrap_or_default()
                .split(',')
                .filter(|column| column.starts_with('f'))
                .join(",");
            (
                text,
                Problem::Antennas {
                    antennas,
                    units: None,
                    base: None,
                    femto: Some(femto).filter(|names| !names.is_empty()),
                    study,
                },
            )
        }
        _ => (models::generate(&words.join(" "), seed)?, Problem::Model),
    };
    let hash = hash(text.as_bytes());
    let file = PathBuf::from(format!("instances/{}_{}.{extension}", stem(name), &hash[..6]));
    std::fs::create_dir_all(out.join("instances"))?;
    files::write(&out.join(&file), &text)?;
    let maximize = problem != Problem::Model || is_maximized(&file, text.as_bytes());
    Ok(Instance { name: name.into(), file, hash, problem, maximize, known: None })
}

fn solvers(written: &Solvers, suite: &Suite) -> Result<Vec<Solver>> {
    let program = written
        .program
        .as_ref()
        .map(|name| suite.program.get(name).with_context(|| format!("it has no [program.{name}]")))
        .transpose()?;
    program.iter().try_for_each(|program| program.executable().map(drop))?;
    let is_plain = written.method.is_empty() && written.backend.is_empty();
    ensure!(program.is_none() || is_plain, "a `program` takes no `method` and no `backend`");
    ensure!(!written.threads.contains(&0), "`threads` must be 1 or more");
    let choices = |list: &[String]| {
        if list.is_empty() { vec![None] } else { list.iter().cloned().map(Some).collect() }
    };
    let threads = if written.threads.is_empty() { vec![1] } else { written.threads.clone() };

    let mut all = Vec::new();
    for (method, backend, threads) in
        iproduct!(choices(&written.method), choices(&written.backend), threads)
    {
        let subject = written.name.clone().or(written.program.clone());
        let shown = method.clone().filter(|_| subject.is_none() || written.method.len() > 1);
        let subject = subject.or(shown.is_none().then(|| "fracopt".into()));
        let flags = written.flags.iter().filter(|_| written.name.is_none()).cloned();
        let place = backend
            .iter()
            .map(|name| format!("on {name}"))
            .chain((threads > 1).then(|| format!("({threads} threads)")));
        let name = subject.into_iter().chain(shown).chain(flags).chain(place).join(" ");
        let needed = if method.as_deref() == Some(nonlinear::METHOD) {
            Some("scip")
        } else {
            backend.as_deref()
        };
        match needed.map(backend::by_name) {
            Some(Err(error)) if matches!(needed, Some("highs" | "scip")) => {
                eprintln!("warning: `{name}` is left out: {error}")
            }
            Some(Err(error)) => return Err(error.into()),
            _ => all.push(Solver {
                name,
                program: program.cloned(),
                method,
                backend,
                threads,
                flags: written.flags.clone(),
            }),
        }
    }
    Ok(all)
}
