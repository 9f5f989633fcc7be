//! Stand-ins for the graphs of Figures 1 to 5.

use anyhow::{Context, Result};
use fracopt::graph::{BigUint, Graph};
use fracopt_graph::exhaustive;
use fracopt_graph::vertex_sets::{edge_deletion_bound, vertex_deletion_bound};

/// A graph with an independent set.
pub struct Example {
    pub graph: Graph,
    pub set: Vec<usize>,
}

impl Example {
    /// From edges written as two digits, and vertices numbered from 1.
    fn written(vertices: usize, edges: &[usize], set: &[usize]) -> Result<Self> {
        let graph = Graph::new(vertices, edges.iter().map(|edge| (edge / 10 - 1, edge % 10 - 1)))?;
        Ok(Self { graph, set: set.iter().map(|v| v - 1).collect() })
    }
}

pub struct Examples {
    /// Figures 1 and 4, Figure 2 and Figure 3: graphs that fit all the values quoted in the thesis.
    pub triangle_and_fork: Example,
    pub growth: Example,
    pub refinement: Example,
    /// Figure 5(a) and (b): one graph, with a set for which (2.12a) is exact and beats Theorem 5,
    /// and one for which it falls short.
    pub good_choice: Example,
    pub poor_choice: Example,
    /// Figure 5(c): a graph with no set for which either bound is exact.
    pub no_good_choice: Example,
}

impl Examples {
    /// Takes for Figure 5 the first of the small graphs, with alpha 3 as in the text, that shows each
    /// effect.
    pub fn find(small: &[Graph]) -> Result<Self> {
        let choices = || small.iter().filter_map(Choices::of);
        let pair = choices().find_map(|choices| {
            let good = choices
                .find(|by_vertex, by_edge| *by_edge == choices.exact && by_vertex < by_edge)?;
            Some((
                good,
                choices
                    .find(|by_vertex, by_edge| *by_edge < choices.exact && by_vertex <= by_edge)?,
            ))
        });
        let (good_choice, poor_choice) =
            pair.context("no small graph shows the effect of Figure 5(a)")?;
        let never_exact =
            |choices: &Choices| choices.find(|a, b| *a.max(b) == choices.exact).is_none();
        let no_good_choice =
            choices().find(never_exact).and_then(|choices| choices.find(|_, _| true));
        Ok(Self {
            triangle_and_fork: Example::written(6, &[12, 13, 23, 34, 45, 46], &[1, 5, 6])?,
            growth: Example::written(8, &[12, 13, 34, 45, 46, 47, 68], &[4, 8])?,
            refinement: Example::written(7, &[12, 46, 57, 67, 13, 23, 34, 35, 36, 37], &[1, 4, 5])?,
            good_choice,
            poor_choice,
            no_good_choice: no_good_choice
                .context("no small graph shows the effect of Figure 5(c)")?,
        })
    }
}

/// The maximum sets of a graph whose alpha is 3.
struct Choices<'a> {
    graph: &'a Graph,
    sets: Vec<Vec<usize>>,
    exact: BigUint,
}

impl<'a> Choices<'a> {
    fn of(graph: &'a Graph) -> Option<Self> {
        let sets = exhaustive::optima(graph).filter(|optima| optima.alpha == 3)?.sets;
        Some(Self { graph, exact: sets.len().into(), sets })
    }

    /// The first set whose bounds by Theorem 5 and by (2.12a) pass a test.
    fn find(&self, test: impl Fn(&BigUint, &BigUint) -> bool) -> Option<Example> {
        let graph = self.graph;
        let passes = |set: &&Vec<usize>| {
            test(&vertex_deletion_bound(graph, set).sets, &edge_deletion_bound(graph, set).sets)
        };
        self.sets.iter().find(passes).map(|set| Example { graph: graph.clone(), set: set.clone() })
    }
}
