//! `fracopt graph`.

mod bounds;
mod count;
mod generate;
mod listing;
mod maximal;
mod solve;

use std::io::{IsTerminal, Write};
use std::time::Instant;

use fracopt::graph::{self, GraphFile, LabelledGraph, Problem, Settings, Weight};
use fracopt::{Cancel, backend};
use serde_json::{Value, json};

use crate::args::Common;
use crate::args::graph::{GraphCommand, Input};
use crate::failure::{Failure, within};
use crate::process::Output;
use crate::record::{self, Record};
use crate::watchdog::Watchdog;
use crate::{files, terminal};

pub fn run(command: GraphCommand, started: Instant, cancel: &Cancel) -> Result<(), Failure> {
    let each = |input, common, work: &dyn Fn(Job) -> _| {
        for_each_graph(input, common, started, cancel, work)
    };
    match &command {
        GraphCommand::Solve(args) => {
            solve::validate(args)?;
            each(&args.input, &args.common, &|job| solve::run(args, job))
        }
        GraphCommand::Count(args) if args.input.has_weights() => Err(Failure::Input(
            "`graph count` takes no weights; `graph solve` and `graph bounds` do".into(),
        )),
        GraphCommand::Count(args) => each(&args.input, &args.common, &|job| match args.maximal {
            true if args.list => maximal::list(job),
            true => maximal::count(job),
            false => count::run(args, job),
        }),
        GraphCommand::Bounds(args) => {
            each(&args.input, &args.common, &|job| bounds::run(args, job))
        }
        GraphCommand::Generate(args) => generate::run(args),
    }
}

/// One graph of a file, with what is needed to work on it and print the result.
struct Job<'a> {
    file: &'a LabelledGraph,
    /// The vertices' weights, if they count.
    weights: Option<&'a [Weight]>,
    settings: Settings,
    common: &'a Common,
    out: &'a mut Output,
    is_terminal: bool,
    watchdog: &'a Watchdog,
    /// When the work on this graph began. For a file's first graph, that is before the reading.
    started: Instant,
}

impl Job<'_> {
    /// Runs a solve under the progress line.
    fn watch<T>(&self, work: impl FnOnce(&Settings) -> T) -> T {
        let mut settings = self.settings.clone();
        let result = terminal::with_progress(self.common, |progress| {
            settings.progress = progress;
            work(&settings)
        });
        self.watchdog.disarm();
        result
    }

    /// Adds what was solved and how long it took.
    fn describe(&self, record: &mut Record) {
        let clique = self.settings.problem == Problem::Clique;
        let (vertices, edges) = (self.file.graph().vertex_count(), self.file.graph().edge_count());
        record.set("problem", if clique { "clique" } else { "independent-set" });
        if self.weights.is_some() {
            record.set("weighted", true);
        }
        if self.common.json {
            record.set("graph", json!({ "vertices": vertices, "edges": edges }));
        } else {
            record.set("graph", format!("{vertices} vertices, {edges} edges"));
        }
        record.set("seconds", record::seconds(self.started));
    }
}

fn labels(file: &LabelledGraph, set: &[usize]) -> Value {
    set.iter().map(|&vertex| file.label(vertex)).collect()
}

fn for_each_graph(
    input: &Input,
    common: &Common,
    mut started: Instant,
    cancel: &Cancel,
    work: &dyn Fn(Job) -> Result<(), Failure>,
) -> Result<(), Failure> {
    terminal::start_logging(&common.logging);
    let mut settings = Settings::default();
    settings.limits = common.limits(cancel);
    settings.backend = backend::by_name(&common.solver)?;
    settings.threads = common.threads.unwrap_or(0).into();
    settings.seed = common.seed;
    settings.loops = input.loops.map(Into::into).unwrap_or_default();
    settings.problem = if input.clique { Problem::Clique } else { Problem::IndependentSet };

    let is_terminal = std::io::stdout().is_terminal();
    let (watchdog, mut out) = Watchdog::start(common, started, cancel)?;
    let (file, own_weights) = read(input)?;
    let table = input.weights.as_deref().map(files::read).transpose()?;
    for (index, graph) in file.graphs.iter().enumerate() {
        if index > 0 && cancel.is_cancelled() {
            break;
        }
        if index > 0 && !common.json {
            writeln!(out)?;
        }
        if index > 0 {
            let left = file.graphs.len() - index;
            watchdog.on_overrun(move |_| {
                terminal::say(
                    "warning",
                    &format!("the last {left} graphs of the file have no result"),
                );
                Ok(())
            });
            watchdog.arm();
        }
        let listed =
            table.as_ref().map(|(name, bytes)| read_weights(name, bytes, graph)).transpose()?;
        work(Job {
            file: graph,
            weights: listed.as_deref().or(own_weights.as_deref()),
            settings: settings.clone(),
            common,
            out: &mut out,
            is_terminal,
            watchdog: &watchdog,
            started,
        })?;
        out.flush()?;
        started = Instant::now();
    }
    Ok(())
}

fn read_weights(name: &str, bytes: &[u8], graph: &LabelledGraph) -> Result<Vec<Weight>, Failure> {
    let table = within(name, graph::read_weights(bytes, graph))?;
    table.warnings.iter().for_each(|warning| tracing::warn!("{name}: {warning}"));
    Ok(table.weights)
}

/// The file, and its own weights if they are asked for.
fn read(input: &Input) -> Result<(GraphFile, Option<Vec<Weight>>), Failure> {
    let (name, bytes) = files::read(&input.file)?;
    let read = match input.weighted && input.weights.is_none() {
        true => {
            graph::read_weighted(&bytes, input.format).map(|(file, weights)| (file, Some(weights)))
        }
        false => graph::read(&bytes, input.format).map(|file| (file, None)),
    };
    let (mut file, weights) = within(&name, read)?;
    for warning in file.warnings.iter_mut().filter(|_| input.weights.is_some()) {
        *warning = warning.replace(
            "every vertex and every edge counts as one",
            "only those of `--weights` count",
        );
    }
    tracing::info!("{name}: read as {}", file.format);
    file.warnings.iter().for_each(|warning| tracing::warn!("{name}: {warning}"));

    let mut loops =
        file.graphs.iter().flat_map(|read| read.graph().loops().iter().map(|&v| read.label(v)));
    if let Some(first) = loops.next().filter(|_| input.loops.is_none()) {
        let others = Some(loops.count())
            .filter(|&n| n > 0)
            .map(|n| format!(" and {n} more"))
            .unwrap_or_default();
        tracing::warn!(
            "{name}: ignoring the self-loop at vertex {first}{others}; \
             pass `--loops exclude` to keep such vertices out, or `--loops ignore`"
        );
    }
    Ok((file, weights))
}
