//! Independent sets and cliques of the greatest total weight.

use fracopt_core::Outcome;
use fracopt_graph::search::{self, weighted};
use fracopt_graph::{Graph, Unit, count};
use fracopt_stable::{self as stable, PackingLps};

use super::instance::Instance;
use super::{BigUint, Bound, Bounds, GraphLike, Method, Problem, Report, Settings, Weight};
use crate::Error;

/// Finds an independent set or clique of the greatest total weight, and checks it against `graph`.
///
/// All sums and comparisons of weights are exact. A vertex whose weight is not positive is never chosen. The methods that take
/// weights are [`Method::Search`] and [`Method::Milp`].
///
/// ```
/// use fracopt::graph::{Graph, Settings, solve_weighted};
///
/// let (path, weights) = (Graph::new(3, [(0, 1), (1, 2)])?, [2, 5, 2]);
/// let report = solve_weighted(&path, |vertex| weights[vertex].into(), &Settings::default())?;
/// assert_eq!(report.outcome.objective(), Some(5.into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve_weighted<'a, G: GraphLike<'a>>(
    graph: G,
    weight: impl Fn(G::Vertex) -> Weight,
    settings: &Settings,
) -> Result<Report<G::Vertex, Weight>, Error> {
    let weighted = Weighted::new(graph, weight, settings)?;
    let weighted::Report { set, bound, nodes } = weighted.run(settings)?;
    Ok(Report { outcome: weighted.checked(set, bound)?, nodes, first_feasible: None })
}

/// Finds a set as [`solve_weighted`] does, and the exact number of sets of that weight. There is no number if a limit stopped the
/// search or the count. Sets with a vertex whose weight is not positive are not counted.
#[expect(clippy::type_complexity, reason = "it is a pair")]
pub fn count_weighted<'a, G: GraphLike<'a>>(
    graph: G,
    weight: impl Fn(G::Vertex) -> Weight,
    settings: &Settings,
) -> Result<(Report<G::Vertex, Weight>, Option<BigUint>), Error> {
    let weighted = Weighted::new(graph, weight, settings)?;
    let conflicts = weighted.instance.conflicts()?;
    count::check_size(&conflicts)?;
    let weighted::Report { set, bound, nodes } = weighted.run(settings)?;
    let outcome = weighted.checked(set.clone(), bound)?;
    let count = if outcome.is_optimal() {
        count::count_weighted(
            &conflicts,
            &weighted.counts,
            &set,
            settings.threads,
            &settings.limits,
        )?
    } else {
        None
    };
    Ok((Report { outcome, nodes, first_feasible: None }, count))
}

/// Computes lower and upper bounds on the greatest total weight of an independent set or clique.
///
/// The lower bounds are `caro_wei`, `greedy` and `local_search`, and the upper ones `edge_lp`, `clique_cover` and `clique_lp`.
pub fn bounds_weighted<'a, G: GraphLike<'a>>(
    graph: G,
    weight: impl Fn(G::Vertex) -> Weight,
    settings: &Settings,
) -> Result<Bounds<G::Vertex, Weight>, Error> {
    if settings.theta {
        return Err(Error::Input("Lovasz's theta is computed only without weights".into()));
    }
    let weighted = Weighted::new(graph, weight, settings)?;
    let (conflicts, lps): (&Graph, _) =
        (&*weighted.instance.conflicts()?, PackingLps(settings.backend.as_ref()));
    let found =
        weighted::bounds(conflicts, &weighted.counts, &lps, &settings.limits, settings.seed);

    let mut lower =
        vec![Bound::exact("caro_wei", found.caro_wei * weighted.unit.times(1).to_f64())];
    for (name, set) in [("greedy", &found.greedy), ("local_search", &found.local_search)] {
        lower.push(Bound::exact(name, weighted.checked_weight(set)?.to_f64()));
    }
    let upper = [
        ("edge_lp", found.edge_lp),
        ("clique_cover", (found.clique_cover, true)),
        ("clique_lp", found.clique_lp),
    ];
    let least = upper.iter().fold(i128::MAX, |least, it| least.min(it.1.0));
    let upper = upper.map(|(name, (count, is_finished))| {
        let value = weighted.unit.times(count).to_f64();
        if is_finished { Bound::exact(name, value) } else { Bound::stopped(name, Some(value)) }
    });
    Ok(Bounds { outcome: weighted.checked(found.local_search, least)?, lower, upper: upper.into() })
}

/// A user's graph without the vertices that are not worth choosing, and the weights of the rest.
struct Weighted<'a, V> {
    instance: Instance<'a, V>,
    weights: Vec<Weight>,
    unit: Unit,
    /// The weights in that unit.
    counts: Vec<i128>,
}

impl<'a, V: Copy> Weighted<'a, V> {
    fn new(
        graph: impl GraphLike<'a, Vertex = V>,
        weight: impl Fn(V) -> Weight,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let instance =
            Instance::of_allowed(graph, settings, |vertex| weight(vertex) > Weight::default())?;
        let names = instance.named(&Vec::from_iter(instance.graph().vertices()));
        let weights = Vec::from_iter(names.into_iter().map(weight));
        let (unit, counts) = Unit::of(&weights)?;
        Ok(Self { instance, weights, unit, counts })
    }

    /// The chosen method's answer, unchecked.
    fn run(&self, settings: &Settings) -> Result<weighted::Report, Error> {
        let (graph, counts) = (self.instance.graph(), &self.counts);
        let Settings { limits, threads, seed, backend, .. } = settings.clone();
        Ok(match settings.method {
        Method::Search => {
            let method = match settings.problem {
                Problem::IndependentSet => weighted::maximum_independent_set,
                Problem::Clique => weighted::maximum_clique,
            };
            // The search counts in the unit, and the user's progress does not.
                let progress = settings.progress.scaled(self.unit.times(1).to_f64());
                let inner = search::Settings { limits, threads, seed, progress };
            method(graph, counts, &PackingLps(backend.as_ref()), &inner)?
        }
        Method::Milp => {
            let inner = stable::Settings { limits, seed, ..stable::Settings::default() };
            stable::solve_weighted_milp(&*self.instance.conflicts()?, counts, backend.as_ref(), &inner)?
        }
        _ => return Err(Error::Input("the thesis's methods count vertices and take no weights; use the method search or milp".into())),
    })
    }

    /// The weight of a set as the user's own numbers give it, if the set passes the check.
    fn checked_weight(&self, set: &[usize]) -> Result<Weight, Error> {
        self.instance.check(set)?;
        let total =
            set.iter().try_fold(Weight::default(), |sum, &v| sum.checked_add(self.weights[v]));
        total.ok_or_else(|| Error::Check("its weight has too many digits".into()))
    }

    fn checked(&self, mut set: Vec<usize>, bound: i128) -> Result<Outcome<Vec<V>, Weight>, Error> {
        set.sort_unstable();
        let (objective, bound) = (self.checked_weight(&set)?, self.unit.times(bound));
        if bound < objective {
            return Err(Error::Check(format!(
                "a set of weight {objective} beats the bound {bound}"
            )));
        }
        Ok(Outcome::largest(self.instance.named(&set), objective, bound))
    }
}
