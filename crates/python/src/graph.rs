//! Independent sets and cliques of a graph whose vertices Python has numbered.

use std::fmt::Display;

use fracopt::graph::{self, BigUint, Graph, Loops, Optima, OptimaKind, Problem, Settings, Weight};
use fracopt::{Error, Outcome};
use fracopt_cli::embedded::graph_method;
use pyo3::prelude::*;

use crate::job::{Job, Options};
use crate::raise;

#[derive(FromPyObject)]
pub struct Question {
    vertex_count: usize,
    /// The two ends of each edge in turn, as 64-bit integers in the machine's byte order.
    ends: Vec<u8>,
    /// Decimal numbers, which are read exactly.
    weights: Option<Vec<String>>,
    is_clique: bool,
    excludes_loops: bool,
    /// `solve`, `count` or `count-maximal`.
    task: String,
}

/// The objective and the bound are decimal numbers.
#[derive(Default, IntoPyObject)]
struct Answer {
    status: &'static str,
    objective: Option<String>,
    bound: Option<String>,
    vertices: Option<Vec<usize>>,
    count: Option<BigUint>,
}

impl Answer {
    fn of<V: Copy + Display>(outcome: &Outcome<Vec<usize>, V>, count: Option<BigUint>) -> Self {
        let [objective, bound] =
            [outcome.objective(), outcome.bound()].map(|it| it.map(|value| value.to_string()));
        Self {
            status: outcome.status(),
            objective,
            bound,
            vertices: outcome.solution().cloned(),
            count,
        }
    }
}

#[pyfunction]
pub fn solve_graph(question: Question, options: Options) -> PyResult<Job> {
    let mut settings = Settings::default();
    (settings.backend, settings.threads, settings.seed) =
        (options.backend()?, options.threads, options.seed);
    settings.method =
        options.method.as_deref().map(graph_method).transpose().map_err(raise)?.unwrap_or_default();
    settings.problem = if question.is_clique { Problem::Clique } else { Problem::IndependentSet };
    settings.loops = if question.excludes_loops { Loops::Exclude } else { Loops::Ignore };
    Job::start(options.time_limit, move |limits, progress| {
        (settings.limits, settings.progress) = (limits, progress);
        answer(&question, &settings)
    })
}

fn answer(question: &Question, settings: &Settings) -> Result<Answer, Error> {
    let end = |bytes| u64::from_ne_bytes(bytes) as usize;
    let (ends, _) = question.ends.as_chunks();
    let edges = ends.as_chunks().0.iter().map(|&[u, v]| (end(u), end(v)));
    let graph = &Graph::new(question.vertex_count, edges)?;
    let Some(weights) = &question.weights else {
        return Ok(match question.task.as_str() {
            "solve" => Answer::of(&graph::solve(graph, settings)?.outcome, None),
            "count" => {
                let optima = Optima::find(graph, settings)?;
                Answer::of(optima.outcome(), optima.count(OptimaKind::Sets)?)
            }
            _ => Answer { count: graph::count_maximal(graph, settings)?, ..Answer::default() },
        });
    };
    let parse = |text: &String| {
        text.parse().map_err(|cause| Error::Input(format!("the weight {text} {cause}")))
    };
    let weights: Vec<Weight> = weights.iter().map(parse).collect::<Result<_, _>>()?;
    let weight = |vertex: usize| weights[vertex];
    let (report, count) = match question.task.as_str() {
        "solve" => (graph::solve_weighted(graph, weight, settings)?, None),
        _ => graph::count_weighted(graph, weight, settings)?,
    };
    Ok(Answer::of(&report.outcome, count))
}
