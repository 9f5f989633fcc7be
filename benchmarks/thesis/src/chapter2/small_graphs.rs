//! Every connected graph of a few vertices, once up to isomorphism.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use anyhow::Result;
use fracopt::graph::Graph;
use petgraph::algo::is_isomorphic;
use petgraph::graph::UnGraph;

/// The connected graphs of 1 to `most` vertices, by rising numbers of vertices and then of edges.
///
/// A connected graph stays connected without some vertex, so each is a smaller one with a vertex
/// added.
pub fn connected(most: usize) -> Result<Vec<Graph>> {
    let mut all = vec![Graph::new(1, [])?];
    for last in 1..most {
        let mut classes = HashMap::<u64, Vec<UnGraph<(), ()>>>::new();
        let mut found = Vec::new();
        for smaller in all.iter().filter(|graph| graph.vertex_count() == last) {
            for subset in 1..1_u32 << last {
                let added = (0..last).filter(|v| subset >> v & 1 == 1).map(|v| (v, last));
                let graph = Graph::new(last + 1, smaller.edges().chain(added))?;
                let copy = UnGraph::from_edges(graph.edges().map(|(u, v)| (u as u32, v as u32)));
                let alike = classes.entry(invariant(&graph)).or_default();
                if !alike.iter().any(|other| is_isomorphic(other, &copy)) {
                    alike.push(copy);
                    found.push(graph);
                }
            }
        }
        found.sort_by_key(Graph::edge_count);
        all.extend(found);
    }
    Ok(all)
}

/// A number that isomorphic graphs share, from rounds of colour refinement.
fn invariant(graph: &Graph) -> u64 {
    let mix = |value: (u64, u64)| {
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        hasher.finish()
    };
    let mut colours = vec![1; graph.vertex_count()];
    for _ in 0..3 {
        let around = |u| graph.neighbors(u).map(|v| colours[v]).fold(0, u64::wrapping_add);
        colours = graph.vertices().map(|u| mix((colours[u], around(u)))).collect();
    }
    colours.into_iter().fold(0, u64::wrapping_add)
}

/// A graph's edges as the thesis would number them: `12 23`.
pub fn edge_list(graph: &Graph) -> String {
    graph.edges().map(|(u, v)| format!("{}{}", u + 1, v + 1)).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_numbers_are_those_of_oeis_a001349() {
        let all = connected(7).unwrap();
        let of_size = |size| all.iter().filter(|graph| graph.vertex_count() == size).count();
        assert_eq!([1, 2, 3, 4, 5, 6, 7].map(of_size), [1, 1, 2, 6, 21, 112, 853]);
    }
}
