//! Looks for an independent set with a vertex in every clique of a cover, or for the proof that there is none.
//!
//! No set is larger than the cover, so either result settles a search whose bound is that cover and is nearly met. This is a
//! constraint satisfaction problem, with a variable for each clique. Graphs that were made from such problems or from formulas are
//! solved far sooner in that form: by a local search on the cliques' choices (`repair`), by one on a formula
//! (`formula`, `walk`), and by clause learning (`learning`). Once that has refuted a transversal, it goes on to
//! sets that miss one clique, and then two.

mod formula;
mod learning;
mod refutation;
mod repair;
mod walk;

use self::formula::Formula;
use self::learning::{Learning, Verdict};
use self::repair::Repair;
use self::walk::Walk;
use super::Settings;
use crate::Graph;

/// The most vertices and edges of a graph that is searched.
const MAX_SIZE: usize = 2_000_000;
/// The work of setting the searches up, for each vertex and edge.
const SETUP: usize = 100;
/// Clause learning goes on to sets that miss up to this many cliques. It counts too poorly for more.
const MAX_MISSES: usize = 3;
/// The work between two looks at the limits.
const SLICE: usize = 1 << 20;

/// The largest cover that is near enough to a set of this size for the search to be worth its work.
pub fn largest_cover(size: usize) -> usize {
    size + 1 + size / 18
}

pub struct Transversal {
    /// Each vertex's clique, and their number.
    clique_of: Vec<u32>,
    count: usize,
    settings: Settings,
    searches: Option<Searches>,
    /// The work that was granted before the searches were set up.
    waited: usize,
    /// Every independent set is proved to miss this many cliques.
    misses: usize,
}

struct Searches {
    formula: Formula,
    local: Local,
    /// The proof in hand, unless the last one has been given up.
    learning: Option<Learning>,
}

enum Local {
    Repair(Repair),
    Walk(Walk),
}

impl Transversal {
    pub fn new((clique_of, count): (Vec<u32>, usize), settings: &Settings) -> Self {
        Self { clique_of, count, settings: settings.clone(), searches: None, waited: 0, misses: 0 }
    }

    /// Whether it is worth any work beside a set of this size, and this bound from elsewhere.
    pub fn is_promising(&self, size: usize, bound: usize) -> bool {
        size < self.bound() && self.bound() <= bound && self.count <= largest_cover(size)
    }

    /// A size that no independent set exceeds.
    pub fn bound(&self) -> usize {
        self.count - self.misses
    }

    /// Searches on for about `work` visits to a neighbour, and returns a set if it finds one larger than `best`.
    pub fn advance(&mut self, graph: &Graph, work: usize, best: usize) -> Option<Vec<usize>> {
        (work > 0).then_some(())?;
        if self.searches.is_none() {
            let size = graph.vertex_count() + graph.edge_count();
            self.waited += work;
            self.searches =
                (size <= MAX_SIZE && self.waited >= SETUP * size).then(|| self.set_up(graph));
        }
        let Searches { formula, local, learning } = self.searches.as_mut()?;
        let for_learning = if matches!(local, Local::Repair(_)) { work / 16 } else { work / 4 * 3 };
        let (work, most_missed) = (work - for_learning, self.count.checked_sub(best + 1)?);
        let mut chosen = None;
        for slice in (0..work)
            .step_by(SLICE)
            .take_while(|_| !self.settings.limits.expired())
            .map(|done| SLICE.min(work - done))
        {
            let found = match local {
                Local::Repair(repair) => repair.advance(slice, most_missed),
                Local::Walk(walk) => {
                    walk.advance(slice, most_missed).map(|values| formula.vertices(values))
                }
            };
            chosen = found.or(chosen);
        }
        match learning.as_mut().map(|it| it.advance(for_learning)) {
            Some(Verdict::Satisfied(vertices)) => chosen = Some(vertices),
            Some(Verdict::Refuted) => {
                self.misses += 1;
                let is_worth = self.misses <= MAX_MISSES && self.misses <= most_missed;
                *learning = is_worth.then(|| {
                    Learning::new(
                        Formula::of(graph, &self.clique_of, self.count, self.misses),
                        &self.settings.limits,
                    )
                });
            }
            Some(Verdict::Abandoned) => *learning = None,
            Some(Verdict::Open) | None => {}
        }
        chosen.map(|it| self.independent(graph, it)).filter(|set| set.len() > best)
    }

    fn set_up(&self, graph: &Graph) -> Searches {
        let formula = Formula::of(graph, &self.clique_of, self.count, 0);
        // Where few variables are eliminated, the formula only says what the cliques say, and at greater length.
        let is_shorter = 2 * formula.variable_count() < self.clique_of.len();
        let repair = (!is_shorter)
            .then(|| {
                Repair::new(
                    graph,
                    &self.clique_of,
                    cliques(&self.clique_of, self.count),
                    self.settings.seed,
                )
            })
            .flatten();
        let local = repair
            .map_or_else(|| Local::Walk(Walk::new(&formula, self.settings.seed)), Local::Repair);
        tracing::debug!(
            "a cover by {} cliques gives {} variables and {} clauses",
            self.count,
            formula.variable_count(),
            formula.clauses.len()
        );
        Searches {
            learning: Some(Learning::new(formula.clone(), &self.settings.limits)),
            formula,
            local,
        }
    }

    /// An independent set of some vertices: each in turn joins it, unless a neighbour has. Those with no neighbour among them
    /// go first, and any other vertex last.
    fn independent(&self, graph: &Graph, mut chosen: Vec<usize>) -> Vec<usize> {
        let mut is_chosen = vec![false; self.clique_of.len()];
        chosen.iter().for_each(|&v| is_chosen[v] = true);
        chosen.sort_by_cached_key(|&v| {
            graph
                .neighbors(v)
                .filter(|&u| is_chosen[u] && self.clique_of[u] != self.clique_of[v])
                .count()
        });
        chosen.extend(graph.vertices());
        crate::heuristics::take_in_order(graph, chosen)
    }
}

/// The vertices of each clique, rising.
fn cliques(clique_of: &[u32], count: usize) -> Vec<Vec<u32>> {
    let mut cliques = vec![Vec::new(); count];
    clique_of.iter().zip(0..).for_each(|(&home, v)| cliques[home as usize].push(v));
    cliques
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::check;
    use crate::search::packing;
    use crate::search::trials::{alpha, samples};

    /// The graph of a random formula: an edge for each variable, a clique for each clause, and an edge from each literal in a
    /// clause to its negation.
    fn of_a_formula(seed: u64) -> Graph {
        let (mut random, mut edges) =
            (ChaCha8Rng::seed_from_u64(seed), vec![(0, 1), (2, 3), (4, 5)]);
        let mut count = 6;
        for _ in 0..4 + seed % 8 {
            let first = count;
            count += random.random_range(1..=3);
            for v in first..count {
                edges.extend((first..v).chain([random.random_range(0..6)]).map(|u| (u, v)));
            }
        }
        Graph::new(count, edges).unwrap()
    }

    #[test]
    fn it_proves_how_many_cliques_the_best_set_misses() {
        let mut verdicts = [0; 3];
        for (at, graph) in samples().chain((0..300).map(of_a_formula)).enumerate() {
            let (cover, alpha) = (packing::cover(&graph, 0), alpha(&graph));
            let (mut search, mut best) = (Transversal::new(cover, &Settings::default()), 0);
            while best < search.bound() && search.misses <= MAX_MISSES {
                if let Some(set) = search.advance(&graph, 100_000, best) {
                    check::independent_set(&graph, &set).unwrap();
                    best = set.len();
                }
            }
            assert_eq!(
                search.bound(),
                alpha.max(search.count.saturating_sub(MAX_MISSES + 1)),
                "graph {at}"
            );
            verdicts[search.misses.min(2)] += 1;
        }
        assert!(verdicts.iter().all(|&count| count > 30), "{verdicts:?}");
    }
}
