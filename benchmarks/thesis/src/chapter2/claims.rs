//! The chapter's conjectures and unproved claims, tested on every small connected graph.

use anyhow::{Context as _, Result};
use fracopt::Limits;
use fracopt::graph::{BigUint, Graph};
use fracopt_graph::exhaustive::{self, Optima};
use fracopt_graph::vertex_sets::{edge_deletion_bound, refine, vertex_deletion_bound, vertex_sets};
use fracopt_graph::{bounds, check, heuristics};
use fracopt_report::{Block, Cell, Table};
use rayon::prelude::*;

use super::small_graphs::edge_list;
use super::{Context, Part, braces};

/// What the claims need to know of a graph.
struct Facts<'a> {
    graph: &'a Graph,
    optima: Optima,
    /// Whether the point of all halves is optimal in the edge LP.
    halves_are_optimal: bool,
}

impl<'a> Facts<'a> {
    fn of(graph: &'a Graph) -> Option<Self> {
        let halves_are_optimal =
            2.0 * bounds::edge_lp(graph, &Limits::default()).value == graph.vertex_count() as f64;
        Some(Self { graph, optima: exhaustive::optima(graph)?, halves_are_optimal })
    }

    fn counts(&self) -> (BigUint, BigUint) {
        (self.optima.sets.len().into(), self.optima.fractional.len().into())
    }
}

/// A claim about one maximum set.
enum Verdict {
    NotCovered,
    Holds,
    Fails(String),
}

fn verdict(holds: bool, why: impl FnOnce() -> String) -> Verdict {
    if holds { Verdict::Holds } else { Verdict::Fails(why()) }
}

struct Claim {
    name: &'static str,
    statement: &'static str,
    test: fn(&Facts, &[usize]) -> Verdict,
}

const CLAIMS: [Claim; 4] = [
    Claim {
        name: "Conjecture 1",
        statement: "if all halves is optimal in the edge LP, the numbers of optima exceed the product of the refined vertex sets' sizes",
        test: conjecture_1,
    },
    Claim {
        name: "Conjecture 2",
        statement: "some maximal clique has the size of the largest vertex set",
        test: conjecture_2,
    },
    Claim {
        name: "Corollary 3",
        statement: "if all halves is not optimal and no edge joins two vertex sets, Theorem 5 is exact",
        test: corollary_3,
    },
    Claim {
        name: "Theorem 5 and (2.12)",
        statement: "both are lower bounds, with (2.12) corrected",
        test: bounds_hold,
    },
];

fn conjecture_1(facts: &Facts, set: &[usize]) -> Verdict {
    if !facts.halves_are_optimal {
        return Verdict::NotCovered;
    }
    // FP has at least the optima of MIS, so the claim on MIS decides.
    let (bound, exact) = (vertex_deletion_bound(facts.graph, set).sets, facts.counts().0);
    verdict(exact > bound, || format!("{exact} sets, product {bound}"))
}

fn conjecture_2(Facts { graph, .. }: &Facts, set: &[usize]) -> Verdict {
    let largest = vertex_sets(graph, set).iter().map(Vec::len).max().unwrap_or(0);
    let is_maximal_clique = |subset: u32| {
        let members: Vec<usize> = graph.vertices().filter(|v| subset >> v & 1 == 1).collect();
        let extends = |u| members.iter().all(|&v| graph.has_edge(u, v));
        check::clique(graph, &members).is_ok() && !graph.vertices().any(extends)
    };
    let mut subsets =
        (0..1_u32 << graph.vertex_count()).filter(|subset| subset.count_ones() as usize == largest);
    verdict(subsets.any(is_maximal_clique), || format!("no maximal clique of {largest}"))
}

fn corollary_3(facts: &Facts, set: &[usize]) -> Verdict {
    let sets = vertex_sets(facts.graph, set);
    if facts.halves_are_optimal || refine(facts.graph, &sets) != sets {
        return Verdict::NotCovered;
    }
    let (bound, exact) = (vertex_deletion_bound(facts.graph, set), facts.counts());
    let holds = (&bound.sets, &bound.fractional) == (&exact.0, &exact.1);
    verdict(holds, || {
        format!(
            "{} and {} optima, bounds {} and {}",
            exact.0, exact.1, bound.sets, bound.fractional
        )
    })
}

fn bounds_hold(facts: &Facts, set: &[usize]) -> Verdict {
    let (sets, fractional) = facts.counts();
    let bounds = [vertex_deletion_bound, edge_deletion_bound].map(|bound| bound(facts.graph, set));
    verdict(bounds.iter().all(|b| b.sets <= sets && b.fractional <= fractional), || {
        "a bound is too high".into()
    })
}

/// The graphs that a claim covers, and a description of each that it fails on.
fn test(claim: &Claim, all: &[Facts]) -> (usize, Vec<String>) {
    let on_graph = |facts: &Facts| {
        let mut result = None;
        for set in &facts.optima.sets {
            match (claim.test)(facts, set) {
                Verdict::NotCovered => {}
                Verdict::Holds => result = Some(None),
                Verdict::Fails(why) => {
                    return Some(Some(format!(
                        "edges {}, set {}: {why}",
                        edge_list(facts.graph),
                        braces(set)
                    )));
                }
            }
        }
        result
    };
    let covered: Vec<Option<String>> = all.par_iter().filter_map(on_graph).collect();
    (covered.len(), covered.into_iter().flatten().collect())
}

/// Remark 3, on each graph as it is numbered here and at one optimum of its LP.
fn rounding_losses(graphs: &[Graph]) -> Vec<String> {
    let loss = |graph: &Graph| {
        let point = bounds::edge_lp(graph, &Limits::default()).point?;
        let (rounded, greedy) =
            (heuristics::round_lp(graph, &point).len(), heuristics::greedy(graph).len());
        (rounded < greedy)
            .then(|| format!("edges {}: {rounded} against {greedy}", edge_list(graph)))
    };
    graphs.iter().filter_map(loss).collect()
}

pub fn part(context: &Context, graphs: &[Graph]) -> Result<Part> {
    let all: Vec<Facts> = graphs
        .par_iter()
        .map(Facts::of)
        .collect::<Option<_>>()
        .context("a graph is too large to enumerate")?;
    let mut results: Vec<_> =
        CLAIMS.iter().map(|claim| (claim.name, claim.statement, test(claim, &all))).collect();
    let remark = "Algorithm 8 never loses to Algorithm 7 (tested at one numbering and one LP optimum of each graph)";
    results.push(("Remark 3", remark, (graphs.len(), rounding_losses(graphs))));

    let mut table = Table::new(
        "claims",
        "The claims under exhaustive search",
        &["Claim", "Graphs covered", "Fails on", "Smallest counterexample"],
    );
    let (mut statements, mut refuted) = (Vec::new(), Vec::new());
    for (name, statement, (covered, failures)) in results {
        statements.push(format!("{name}: {statement}."));
        refuted.extend(
            (!failures.is_empty()).then(|| format!("{name} on {} of {covered}", failures.len())),
        );
        table.push([
            name.into(),
            covered.into(),
            failures.len().into(),
            Cell::from(failures.first().map_or("none", String::as_str)),
        ]);
    }
    let most = context.exhaustive_vertices;
    let introduction = format!(
        "Each claim is tested on all {} connected graphs of up to {most} vertices, up to isomorphism, and on \
         every maximum independent set of each. Algorithm 6 breaks ties by number, so the failures of \
         Conjecture 1 are counted at one numbering.",
        graphs.len()
    );
    let finding = format!(
        "Among the connected graphs of up to {most} vertices that they cover, these claims fail: {}.",
        refuted.join(", ")
    );
    Ok(Part::new(
        "Conjectures",
        vec![Block::Text(introduction), Block::Points(statements), Block::Table(table)],
        vec![finding],
    ))
}

#[cfg(test)]
mod tests {
    use super::super::small_graphs::connected;
    use super::*;

    fn failure(
        test: fn(&Facts, &[usize]) -> Verdict,
        edges: &[(usize, usize)],
        set: &[usize],
    ) -> Option<String> {
        let graph = Graph::new(edges.len() + 1, edges.iter().map(|(u, v)| (u - 1, v - 1))).unwrap();
        let set: Vec<usize> = set.iter().map(|v| v - 1).collect();
        if let Verdict::Fails(why) = test(&Facts::of(&graph).unwrap(), &set) {
            Some(why)
        } else {
            None
        }
    }

    #[test]
    fn the_known_counterexamples_fail() {
        assert_eq!(failure(conjecture_1, &[(1, 2)], &[1]).unwrap(), "2 sets, product 2");
        assert_eq!(
            failure(conjecture_2, &[(1, 2), (2, 3)], &[1, 3]).unwrap(),
            "no maximal clique of 1"
        );
        let tree = [(1, 5), (2, 3), (2, 4), (2, 5), (3, 6), (3, 7)];
        assert_eq!(
            failure(corollary_3, &tree, &[1, 2, 6, 7]).unwrap(),
            "3 and 5 optima, bounds 2 and 3"
        );
        assert_eq!(failure(conjecture_2, &[(1, 2)], &[1]), None);
    }

    #[test]
    fn the_search_refutes_the_conjectures_and_upholds_the_bounds() {
        let graphs = connected(7).unwrap();
        let all: Vec<Facts> = graphs.iter().map(|graph| Facts::of(graph).unwrap()).collect();
        assert_eq!(
            CLAIMS.map(|claim| test(&claim, &all).1.is_empty()),
            [false, false, false, true]
        );
    }
}
