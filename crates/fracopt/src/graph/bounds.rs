//! Bounding the maximum without searching for it.

use fracopt_core::{Limits, Outcome};
use fracopt_graph::bounds::{self, Estimate};
use fracopt_graph::{Graph, heuristics};

use super::GraphLike;
use super::Settings;
use super::instance::Instance;
use crate::Error;

/// The LP of Problem RFP is left out past this many vertices, where it takes minutes.
const MAX_RFP_VERTICES: usize = 5000;

/// One bound.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bound {
    /// Its name, as in the command's JSON.
    pub name: &'static str,
    /// Its value, unless a limit left none.
    pub value: Option<f64>,
    /// Why the value is missing, or valid but weaker than the bound's exact figure.
    pub shortfall: Option<String>,
}

/// The result of [`bounds()`], or of [`bounds_weighted`](super::bounds_weighted), which names its own bounds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds<V, W = usize> {
    /// The best set of any heuristic, with the floor of the least upper bound.
    pub outcome: Outcome<Vec<V>, W>,
    /// `caro_wei`, `greedy`, `lp_rounding`, `polynomial`, `quadratic`, `vertex_sets` and
    /// `fractional_rounding`. All but the first are sizes of checked sets.
    pub lower: Vec<Bound>,
    /// `edge_lp`, `clique_cover`, `convex`, `rfp_lp` and, if asked for, `theta`. The floor of each
    /// is a bound too.
    pub upper: Vec<Bound>,
}

impl Bound {
    pub(super) fn exact(name: &'static str, value: f64) -> Self {
        Self { name, value: Some(value), shortfall: None }
    }

    pub(super) fn stopped(name: &'static str, value: Option<f64>) -> Self {
        Self { name, value, shortfall: Some("stopped before it was finished".into()) }
    }

    fn refused(name: &'static str, cause: impl ToString) -> Self {
        Self { name, value: None, shortfall: Some(cause.to_string()) }
    }

    fn estimated(name: &'static str, estimate: Result<Estimate, fracopt_graph::Error>) -> Self {
        match estimate {
            Ok(Estimate { value, converged: true }) => Self::exact(name, value),
            Ok(Estimate { value, .. }) => Self::stopped(name, Some(value)),
            Err(error) => Self::refused(name, error),
        }
    }
}

/// Computes the thesis's lower and upper bounds on the size of a maximum independent set or clique.
pub fn bounds<'a, G: GraphLike<'a>>(
    graph: G,
    settings: &Settings,
) -> Result<Bounds<G::Vertex>, Error> {
    let instance = Instance::new(graph, settings)?;
    let graph = &*instance.conflicts()?;
    let lp = bounds::edge_lp(graph, &settings.limits);

    let (mut lower, mut best) =
        (vec![Bound::exact("caro_wei", bounds::caro_wei(graph))], Vec::new());
    for (name, set) in heuristic_sets(graph, lp.point.as_deref(), settings) {
        let Some(set) = set else {
            lower.push(Bound::stopped(name, None));
            continue;
        };
        instance.check(&set)?;
        lower.push(Bound::exact(name, set.len() as f64));
        best = std::cmp::max_by_key(set, best, Vec::len);
    }

    let mut upper = vec![
        Bound::estimated(
            "edge_lp",
            Ok(Estimate { value: lp.value, converged: lp.point.is_some() }),
        ),
        Bound::exact("clique_cover", bounds::clique_cover(graph) as f64),
    ];
    // Each slow bound leaves time for those after it.
    let share = |parts: u32| settings.limits.share(parts + u32::from(settings.theta));
    upper.push(spectral("convex", bounds::convex, graph, &share(2)));
    upper.push(rfp_lp(graph, settings, &share(1)));
    upper.extend(settings.theta.then(|| spectral("theta", bounds::theta, graph, &settings.limits)));

    let least = upper.iter().filter_map(|bound| bound.value).fold(f64::INFINITY, f64::min);
    let outcome = instance.checked(Outcome::largest_set(best, least as usize))?;
    Ok(Bounds { outcome, lower, upper })
}

/// A bound that is not waited for, since one eigendecomposition can outlast the limits.
fn spectral(
    name: &'static str,
    bound: fn(&Graph, &Limits) -> Result<Estimate, fracopt_graph::Error>,
    graph: &Graph,
    limits: &Limits,
) -> Bound {
    let own = (graph.clone(), limits.clone());
    match limits.or_abandon(move || bound(&own.0, &own.1)) {
        Ok(Some(estimate)) => Bound::estimated(name, estimate),
        Ok(None) => Bound::stopped(name, None),
        Err(error) => Bound::refused(name, error.to_string()),
    }
}

type NamedSet = (&'static str, Option<Vec<usize>>);

fn heuristic_sets(graph: &Graph, lp_point: Option<&[f64]>, settings: &Settings) -> [NamedSet; 6] {
    let from_starts =
        |heuristic| heuristics::best_of_starts(graph, heuristic, settings.seed, &settings.limits);
    [
        ("greedy", Some(heuristics::greedy(graph))),
        ("lp_rounding", lp_point.map(|point| heuristics::round_lp(graph, point))),
        ("polynomial", from_starts(heuristics::polynomial_ascent)),
        ("quadratic", from_starts(heuristics::quadratic_ascent)),
        ("vertex_sets", from_starts(heuristics::grow_from_point)),
        ("fractional_rounding", from_starts(heuristics::set_behind)),
    ]
}

fn rfp_lp(graph: &Graph, settings: &Settings, limits: &Limits) -> Bound {
    const NAME: &str = "rfp_lp";
    let count = graph.vertex_count();
    if count > MAX_RFP_VERTICES {
        let cause = format!(
            "the graph has {count} vertices, past the {MAX_RFP_VERTICES} that this bound takes"
        );
        return Bound::refused(NAME, cause);
    }
    match fracopt_stable::rfp_lp(graph, settings.backend.as_ref(), limits) {
        Ok(Some(lp)) => Bound::exact(NAME, lp.value),
        Ok(None) => Bound::stopped(NAME, None),
        Err(error) => Bound::refused(NAME, error),
    }
}
