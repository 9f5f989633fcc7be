//! The graph type.

use crate::Error;

/// The most edges that a graph derived from another, or from a definition, may have.
pub(crate) const MAX_DERIVED_EDGES: usize = 50_000_000;

/// The items in rising order, each once.
pub(crate) fn sorted_distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}

/// An undirected graph on the vertices `0..vertex_count()`.
///
/// Self-loops are kept apart, in [`Graph::loops`]. They are no edges and make no neighbours.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    /// Where each vertex's neighbours start in `neighbors`, and last their total.
    starts: Vec<usize>,
    neighbors: Vec<u32>,
    loops: Vec<usize>,
}

impl Graph {
    /// The most vertices that a graph may have.
    pub const MAX_VERTICES: usize = 50_000_000;

    /// A graph from its edges, which may repeat and come in either direction.
    pub fn new(
        vertex_count: usize,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, Error> {
        Self::check_size(vertex_count).map_err(Error::TooLarge)?;
        let narrow = |(u, v): (usize, usize)| {
            if u.max(v) < vertex_count {
                Ok((u as u32, v as u32))
            } else {
                Err(Error::Invalid(format!(
                    "the edge ({u}, {v}) is outside a graph of {vertex_count} vertices numbered from 0"
                )))
            }
        };
        let edges: Vec<_> = edges.into_iter().map(narrow).collect::<Result<_, _>>()?;
        Ok(Self::from_edges(vertex_count, &edges))
    }

    pub(crate) fn check_size(vertex_count: usize) -> Result<(), String> {
        if vertex_count > Self::MAX_VERTICES {
            return Err(format!(
                "{vertex_count} vertices are past the limit of {}",
                Self::MAX_VERTICES
            ));
        }
        Ok(())
    }

    /// As [`Graph::new`], for edges known to be in range.
    pub(crate) fn from_edges(vertex_count: usize, edges: &[(u32, u32)]) -> Self {
        let proper = || edges.iter().filter(|(u, v)| u != v).flat_map(|&(u, v)| [(u, v), (v, u)]);
        let mut starts = vec![0; vertex_count + 1];
        proper().for_each(|(u, _)| starts[u as usize] += 1);
        (0..vertex_count).for_each(|v| starts[v + 1] += starts[v]);
        let mut neighbors = vec![0; starts[vertex_count]];
        for (u, v) in proper().rev() {
            starts[u as usize] -= 1;
            neighbors[starts[u as usize]] = v;
        }
        let mut kept = 0;
        for v in 0..vertex_count {
            let row = starts[v]..starts[v + 1];
            neighbors[row.clone()].sort_unstable();
            starts[v] = kept;
            for at in row {
                if kept == starts[v] || neighbors[kept - 1] != neighbors[at] {
                    neighbors[kept] = neighbors[at];
                    kept += 1;
                }
            }
        }
        starts[vertex_count] = kept;
        neighbors.truncate(kept);
        let loops = sorted_distinct(edges.iter().filter(|(u, v)| u == v).map(|e| e.0 as usize));
        Self { starts, neighbors, loops }
    }

    /// A graph from each vertex's neighbours, which must rise and be symmetric.
    pub(crate) fn from_rows<R: Iterator<Item = u32>>(rows: impl Iterator<Item = R>) -> Self {
        let (mut starts, mut neighbors) = (vec![0], Vec::new());
        for row in rows {
            neighbors.extend(row);
            starts.push(neighbors.len());
        }
        Self { starts, neighbors, loops: Vec::new() }
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.neighbors.len() / 2
    }

    /// The vertices that have a self-loop, rising.
    pub fn loops(&self) -> &[usize] {
        &self.loops
    }

    /// All vertices.
    pub fn vertices(&self) -> std::ops::Range<usize> {
        0..self.vertex_count()
    }

    /// Each edge once, as `(u, v)` with `u < v`, rising.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> + Clone + '_ {
        self.vertices().flat_map(|u| self.neighbors(u).filter(move |&v| u < v).map(move |v| (u, v)))
    }

    pub(crate) fn row(&self, vertex: usize) -> &[u32] {
        &self.neighbors[self.starts[vertex]..self.starts[vertex + 1]]
    }

    /// The neighbours of a vertex, rising. Like a slice, this panics past the last vertex.
    pub fn neighbors(&self, vertex: usize) -> impl Iterator<Item = usize> + Clone + '_ {
        self.row(vertex).iter().map(|&v| v as usize)
    }

    /// The number of neighbours of a vertex.
    pub fn degree(&self, vertex: usize) -> usize {
        self.row(vertex).len()
    }

    /// Whether an edge joins two vertices.
    pub fn has_edge(&self, u: usize, v: usize) -> bool {
        u.max(v) < self.vertex_count() && self.row(u).binary_search(&(v as u32)).is_ok()
    }

    /// The common neighbours of two vertices, rising.
    pub(crate) fn common_neighbors(&self, u: usize, v: usize) -> impl Iterator<Item = usize> {
        let (fewer, more) = if self.degree(u) < self.degree(v) { (u, v) } else { (v, u) };
        self.neighbors(fewer).filter(move |&other| self.has_edge(more, other))
    }

    /// The graph with an edge exactly where this one has none. Its independent sets are this
    /// one's cliques.
    pub fn complement(&self) -> Result<Self, Error> {
        let edges = self.pair_count() - self.edge_count();
        if edges > MAX_DERIVED_EDGES.max(4 * self.edge_count()) {
            return Err(Error::TooLarge(format!(
                "the complement would have {edges} edges, past the limit of {MAX_DERIVED_EDGES}"
            )));
        }
        Ok(self.complement_of_any_size())
    }

    pub(crate) fn complement_of_any_size(&self) -> Self {
        let count = self.vertex_count() as u32;
        Self::from_rows((0..count).map(|u| {
            let mut row = self.row(u as usize).iter().peekable();
            (0..count).filter(move |v| row.next_if_eq(&v).is_none() && *v != u)
        }))
    }

    /// Whether the complement has at most four times its edges, so that cliques are best sought as independent sets there.
    pub(crate) fn has_small_complement(&self) -> bool {
        self.pair_count() <= 5 * self.edge_count()
    }

    /// The number of edges that a complete graph on these vertices has.
    pub(crate) fn pair_count(&self) -> usize {
        self.vertex_count().saturating_mul(self.vertex_count().saturating_sub(1)) / 2
    }

    /// The subgraph on `vertices`, which must rise. Its vertex `i` is `vertices[i]`.
    #[doc(hidden)]
    pub fn induced(&self, vertices: &[usize]) -> Self {
        if vertices.len() * 16 < self.vertex_count() {
            let place = |v| vertices.binary_search(&v).ok().map(|at| at as u32);
            return Self::from_rows(vertices.iter().map(|&u| self.neighbors(u).filter_map(place)));
        }
        let mut place = vec![None; self.vertex_count()];
        vertices.iter().zip(0..).for_each(|(&v, at)| place[v] = Some(at));
        Self::from_rows(vertices.iter().map(|&u| self.neighbors(u).filter_map(|v| place[v])))
    }

    /// The vertices of each connected component, rising.
    pub fn components(&self) -> impl Iterator<Item = Vec<usize>> + '_ {
        let mut seen = vec![false; self.vertex_count()];
        self.vertices().filter_map(move |first| {
            if std::mem::replace(&mut seen[first], true) {
                return None;
            }
            let (mut component, mut next) = (vec![first], 0);
            while let Some(&u) = component.get(next) {
                component
                    .extend(self.neighbors(u).filter(|&v| !std::mem::replace(&mut seen[v], true)));
                next += 1;
            }
            component.sort_unstable();
            Some(component)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_merge_and_loops_stay_apart() {
        let graph = Graph::new(5, [(1, 0), (0, 1), (2, 2), (3, 1), (2, 2), (1, 0)]).unwrap();
        assert_eq!(graph.edges().collect::<Vec<_>>(), [(0, 1), (1, 3)]);
        assert_eq!(graph.loops(), [2]);
        assert_eq!(graph.components().collect::<Vec<_>>(), [vec![0, 1, 3], vec![2], vec![4]]);
        assert_eq!(graph.induced(&[1, 2, 3]), Graph::new(3, [(0, 2)]).unwrap());
        assert_eq!(graph.complement().unwrap().neighbors(1).collect::<Vec<_>>(), [2, 4]);
    }

    #[test]
    fn bad_sizes_are_errors() {
        assert!(matches!(Graph::new(2, [(0, 2)]), Err(Error::Invalid(_))));
        assert!(matches!(Graph::new(usize::MAX, []), Err(Error::TooLarge(_))));
        assert!(matches!(Graph::new(20_000, []).unwrap().complement(), Err(Error::TooLarge(_))));
    }
}
