//! What the readers of named vertices with attributes share: GraphML, GML, DOT, Pajek and adjacency lists.

use std::collections::{HashMap, HashSet};

use fracopt_io::text::{InputError, quoted};

use super::builder::{DIRECTIONS, IGNORED_WEIGHTS};
use super::{LabelledGraph, Labels};
use crate::Graph;

/// The deepest nesting of elements, lists or subgraphs.
pub const MAX_DEPTH: usize = 256;

/// The text of a weight, and its line.
pub type Stated = (String, usize);

/// A graph, and what else its file says.
pub struct Described {
    pub graph: LabelledGraph,
    pub weights: Vec<(usize, Stated)>,
    pub has_edge_weights: bool,
    pub is_directed: bool,
}

impl Described {
    /// The graph alone, with a warning of what is left out.
    pub fn plain(self, warnings: &mut Vec<String>) -> LabelledGraph {
        warnings.extend(
            (self.has_edge_weights || !self.weights.is_empty()).then(|| IGNORED_WEIGHTS.into()),
        );
        warnings.extend(self.is_directed.then(|| DIRECTIONS.into()));
        self.graph
    }
}

pub fn is_weight(key: &str) -> bool {
    key.eq_ignore_ascii_case("weight")
}

pub fn too_deep(line: usize) -> InputError {
    InputError::at(line, format!("it is nested more than {MAX_DEPTH} deep"))
}

#[derive(Default)]
pub struct Vertex {
    pub id: String,
    pub label: Option<String>,
    pub weight: Option<Stated>,
    /// The line on which it is first named.
    line: usize,
    is_declared: bool,
}

/// The vertices in the order in which they are first named, and the edges.
#[derive(Default)]
pub struct Collector {
    places: HashMap<String, u32>,
    pub vertices: Vec<Vertex>,
    pub edges: Vec<(u32, u32)>,
    pub has_edge_weights: bool,
    pub is_directed: bool,
}

impl Collector {
    /// The vertex with an id, which may be new.
    pub fn vertex(&mut self, id: &str, line: usize) -> Result<u32, InputError> {
        if let Some(&place) = self.places.get(id) {
            return Ok(place);
        }
        Graph::check_size(self.vertices.len() + 1).map_err(|cause| InputError::at(line, cause))?;
        self.vertices.push(Vertex { id: id.into(), line, ..Vertex::default() });
        Ok(*self.places.entry(id.into()).or_insert(self.vertices.len() as u32 - 1))
    }

    /// Like [`Collector::vertex`], for a format that declares each vertex once.
    pub fn declare(&mut self, id: &str, line: usize) -> Result<usize, InputError> {
        let place = self.vertex(id, line)? as usize;
        if std::mem::replace(&mut self.vertices[place].is_declared, true) {
            return Err(InputError::at(line, format!("two nodes have the id {}", quoted(id))));
        }
        Ok(place)
    }

    pub fn edge(&mut self, [source, target]: [&str; 2], line: usize) -> Result<(), InputError> {
        let edge = (self.vertex(source, line)?, self.vertex(target, line)?);
        self.edges.push(edge);
        Ok(())
    }

    /// Refuses an edge to a vertex that is never declared.
    pub fn require_declared(&self) -> Result<(), InputError> {
        self.vertices.iter().find(|vertex| !vertex.is_declared).map_or(Ok(()), |vertex| {
            Err(InputError::at(vertex.line, format!("no node has the id {}", quoted(&vertex.id))))
        })
    }

    /// The vertices go by their labels if each has its own, and otherwise by their ids.
    pub fn finish(mut self) -> Described {
        let labels: HashSet<_> =
            self.vertices.iter().filter_map(|vertex| vertex.label.as_ref()).collect();
        let has_labels = labels.len() == self.vertices.len();
        let weights = self
            .vertices
            .iter_mut()
            .enumerate()
            .filter_map(|(at, it)| Some((at, it.weight.take()?)))
            .collect();
        let graph = Graph::from_edges(self.vertices.len(), &self.edges);
        let names =
            self.vertices.into_iter().map(|it| it.label.filter(|_| has_labels).unwrap_or(it.id));
        Described {
            graph: LabelledGraph { graph, labels: Labels::Named(names.collect()) },
            weights,
            has_edge_weights: self.has_edge_weights,
            is_directed: self.is_directed,
        }
    }
}
