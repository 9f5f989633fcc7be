//! The eleven test graphs: two built from their definition, and nine stand-ins.

use anyhow::{Context, Result, anyhow, ensure};
use fracopt::graph::{Graph, Settings, generate, solve};
use fracopt_graph::check;
use fracopt_report::{Cell, Table};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::printed::{self, Printed};

pub struct TestGraph {
    /// The printed name, with `*` after it for a stand-in.
    pub name: String,
    pub graph: Graph,
    /// A maximum independent set: the printed one for a real graph.
    pub set: Vec<usize>,
    pub printed: &'static Printed,
}

impl TestGraph {
    pub fn alpha(&self) -> usize {
        self.set.len()
    }

    pub fn is_stand_in(&self) -> bool {
        self.printed.set.is_empty()
    }

    /// Our value beside the printed one. `reason` is why they would differ on the real graph.
    pub fn beside(&self, ours: impl ToString, printed: impl ToString, reason: &str) -> Cell {
        let reason = if self.is_stand_in() { printed::STAND_IN } else { reason };
        Cell::beside(ours.to_string(), printed.to_string(), reason)
    }
}

pub fn test_graphs(seed: u64) -> Result<Vec<TestGraph>> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let build = |printed: &'static Printed| {
        if printed.set.is_empty() {
            return stand_in(printed, &mut rng);
        }
        let graph = generate(printed.name, 0)?;
        let set: Vec<usize> = printed.set.iter().map(|v| v - 1).collect();
        check::independent_set(&graph, &set)
            .map_err(|cause| anyhow!("{}: {cause}", printed.name))?;
        ensure!(
            maximum_set(&graph)?.len() == set.len(),
            "{}: the printed set is not maximum",
            printed.name
        );
        Ok(TestGraph { name: printed.name.into(), graph, set, printed })
    };
    printed::GRAPHS.iter().map(build).collect()
}

fn maximum_set(graph: &Graph) -> Result<Vec<usize>> {
    let mut settings = Settings::default();
    settings.threads = 1;
    solve(graph, &settings)?.outcome.solution().cloned().context("the search found no set")
}

/// The first connected graph with the printed alpha, among random ones around a planted set.
fn stand_in(printed: &'static Printed, rng: &mut ChaCha8Rng) -> Result<TestGraph> {
    let Printed { vertices, edges, alpha, .. } = *printed;
    loop {
        let mut order: Vec<usize> = (0..vertices).collect();
        order.shuffle(rng);
        let allowed = (alpha..vertices).flat_map(|u| (0..u).map(move |v| (u, v)));
        let mut pairs: Vec<_> = allowed.map(|(u, v)| (order[u], order[v])).collect();
        pairs.shuffle(rng);
        let graph = Graph::new(vertices, pairs.into_iter().take(edges))?;
        let set = maximum_set(&graph)?;
        if set.len() == alpha && graph.components().count() == 1 {
            return Ok(TestGraph { name: format!("{}*", printed.name), graph, set, printed });
        }
    }
}

pub fn table(graphs: &[TestGraph]) -> Table {
    let mut table =
        Table::new("graphs", "The test graphs", &["Graph", "Vertices", "Edges", "Alpha", "Source"]);
    for test in graphs {
        let ours = [test.graph.vertex_count(), test.graph.edge_count(), test.alpha()];
        let printed = [test.printed.vertices, test.printed.edges, test.printed.alpha];
        let cells = ours
            .into_iter()
            .zip(printed)
            .map(|(ours, printed)| Cell::beside(ours, printed, "Unexplained."));
        let source = if test.is_stand_in() { "stand-in" } else { "its definition" };
        table.push([Cell::from(&test.name)].into_iter().chain(cells).chain([source.into()]));
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_graph_has_the_printed_size_and_alpha_at_any_seed() {
        for test in (0..5).flat_map(|seed| test_graphs(seed).unwrap()) {
            let Printed { vertices, edges, alpha, .. } = *test.printed;
            assert_eq!(
                (test.graph.vertex_count(), test.graph.edge_count(), test.alpha()),
                (vertices, edges, alpha)
            );
        }
    }
}
