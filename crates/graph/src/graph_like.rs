//! The way in for petgraph's graphs.

use std::borrow::Cow;

use petgraph::visit::{EdgeRef, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};

use crate::{Error, Graph};

/// A reference to a [`Graph`] or to any petgraph graph.
pub trait GraphLike<'a> {
    /// How the graph names a vertex.
    type Vertex: Copy;

    /// The graph on the vertices `0..n`, and the name of each.
    #[doc(hidden)]
    fn numbered(self) -> Result<(Cow<'a, Graph>, Vec<Self::Vertex>), Error>;
}

impl<'a> GraphLike<'a> for &'a Graph {
    type Vertex = usize;

    fn numbered(self) -> Result<(Cow<'a, Graph>, Vec<usize>), Error> {
        Ok((Cow::Borrowed(self), self.vertices().collect()))
    }
}

impl<'a, G: IntoNodeIdentifiers + IntoEdgeReferences + NodeIndexable> GraphLike<'a> for G {
    type Vertex = G::NodeId;

    fn numbered(self) -> Result<(Cow<'a, Graph>, Vec<G::NodeId>), Error> {
        // A stable graph's indices have holes where nodes were removed.
        let names: Vec<_> = self.node_identifiers().collect();
        let mut place = vec![usize::MAX; self.node_bound()];
        names.iter().enumerate().for_each(|(at, &node)| place[self.to_index(node)] = at);
        let place = |node| place[self.to_index(node)];
        let edges = self.edge_references().map(|edge| (place(edge.source()), place(edge.target())));
        Ok((Cow::Owned(Graph::new(names.len(), edges)?), names))
    }
}
