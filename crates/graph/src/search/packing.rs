//! A greedy cover by cliques that grows from the most constrained vertex.
//!
//! The vertex with the fewest uncovered neighbours gets a large clique next, so the cover grows outward
//! from the part already covered. On graphs made of gadgets or grids, that often finds the cover that
//! they were built from.

use super::shuffled;
use crate::Graph;

const UNCOVERED: u32 = u32::MAX;

/// Each vertex's clique, and their number. `noise` breaks the ties.
pub fn cover(graph: &Graph, noise: u32) -> (Vec<u32>, usize) {
    let mut degree: Vec<u32> = graph.vertices().map(|v| graph.degree(v) as u32).collect();
    // A vertex is listed again each time that its degree falls, and the older entries are skipped.
    let mut by_degree = vec![Vec::new(); 1 + degree.iter().max().map_or(0, |&most| most as usize)];
    degree.iter().zip(0..).for_each(|(&d, v)| by_degree[d as usize].push(v));
    let (mut clique_of, mut count, mut least) = (vec![UNCOVERED; degree.len()], 0, 0);
    let (mut fits, mut is_fit) = (Vec::new(), vec![false; degree.len()]);
    while least < by_degree.len() {
        let Some(first) = by_degree[least].pop() else {
            least += 1;
            continue;
        };
        let mut next = Some(first).filter(|&v: &u32| clique_of[v as usize] == UNCOVERED);
        if next.is_none() {
            continue;
        }
        fits.extend(
            graph.row(first as usize).iter().filter(|&&u| clique_of[u as usize] == UNCOVERED),
        );
        while let Some(v) = next {
            clique_of[v as usize] = count;
            for u in graph.neighbors(v as usize).filter(|&u| clique_of[u] == UNCOVERED) {
                degree[u] -= 1;
                by_degree[degree[u] as usize].push(u as u32);
                least = least.min(degree[u] as usize);
            }
            fits.retain(|&u: &u32| graph.has_edge(v as usize, u as usize));
            fits.iter().for_each(|&u| is_fit[u as usize] = true);
            let rank = |&u: &u32| {
                let shared = graph.neighbors(u as usize).filter(|&w| is_fit[w]).count();
                (std::cmp::Reverse(shared), degree[u as usize], shuffled(u, noise))
            };
            next = fits.iter().take(32).copied().min_by_key(rank);
            fits.iter().for_each(|&u| is_fit[u as usize] = false);
        }
        count += 1;
    }
    (clique_of, count as usize)
}

/// Like [`cover`], but with the cliques of three or more vertices chosen first. What is left needs a matching,
/// and the rule of the fewest neighbours finds a large one (Karp and Sipser, 1981).
pub fn cover_with_edges_last(graph: &Graph) -> (Vec<u32>, usize) {
    let in_triangle = |&(u, v): &(usize, usize)| graph.common_neighbors(u, v).next().is_some();
    let edges =
        Vec::from_iter(graph.edges().filter(in_triangle).map(|(u, v)| (u as u32, v as u32)));
    let (first, count) = cover(&Graph::from_edges(graph.vertex_count(), &edges), 0);
    let mut sizes = vec![0; count];
    first.iter().for_each(|&clique| sizes[clique as usize] += 1);
    let rest = Vec::from_iter(graph.vertices().filter(|&v| sizes[first[v] as usize] < 3));
    let (second, mut count) = cover(&graph.induced(&rest), 0);
    let numbers = Vec::from_iter(sizes.iter().map(|&size| {
        count += usize::from(size >= 3);
        count.saturating_sub(1) as u32
    }));
    let mut clique_of = Vec::from_iter(first.iter().map(|&clique| numbers[clique as usize]));
    rest.into_iter().zip(second).for_each(|(v, clique)| clique_of[v] = clique);
    (clique_of, count)
}

#[cfg(test)]
mod tests {
    use crate::check;
    use crate::search::trials::samples;

    #[test]
    fn every_vertex_is_in_one_of_its_cliques() {
        for (at, graph) in samples().enumerate() {
            let (clique_of, count) = if at % 2 == 0 {
                super::cover(&graph, 7)
            } else {
                super::cover_with_edges_last(&graph)
            };
            assert!(clique_of.iter().all(|&home| (home as usize) < count));
            for clique in 0..count as u32 {
                check::clique(
                    &graph,
                    &Vec::from_iter(graph.vertices().filter(|&v| clique_of[v] == clique)),
                )
                .unwrap();
            }
        }
    }
}
