//! Graph files. The format is told from the content, never from the file's name.

mod adjacency_lists;
mod adjacency_matrix;
mod builder;
mod counted_edge_list;
mod cursor;
mod described;
mod detect;
mod dimacs;
mod dimacs_binary;
mod dot;
mod edge_list;
mod gml;
mod graph6;
mod graphml;
mod matrix_market;
mod metis;
mod pajek;
mod records;
mod splitter;
mod weights;

use std::fmt;
use std::str::FromStr;

use fracopt_io::text::{self, InputError};

pub use dimacs::write_dimacs;

use self::builder::IGNORED_WEIGHTS;
use self::described::Described;
use self::detect::Detected;
use crate::{Graph, Weight};

/// A format of graph files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// DIMACS text: `p edge N M`, then `e U V`.
    Dimacs,
    /// DIMACS binary: a text preamble, then the adjacency matrix in bits.
    DimacsBinary,
    /// PACE: `p td N M`, then `U V`.
    Pace,
    /// METIS: `N M`, then a line of neighbours for each vertex.
    Metis,
    /// Matrix Market: each non-zero entry is an edge.
    MatrixMarket,
    /// graph6 or sparse6: one graph a line.
    Graph6,
    /// An edge a line, between vertices of any names.
    EdgeList,
    /// `N M`, then an edge a line between numbered vertices.
    CountedEdgeList,
    /// GraphML.
    GraphMl,
    /// GML.
    Gml,
    /// Pajek's `.net`.
    Pajek,
    /// Graphviz's DOT.
    Dot,
    /// A vertex and its neighbours on each line.
    AdjacencyLists,
    /// A square of numbers, which may have names: each entry other than zero is an edge.
    AdjacencyMatrix,
    /// `N`, then `VERTEX DEGREE` for each vertex, then an edge a line.
    Nde,
}

impl Format {
    const NAMES: [(&'static str, Self); 16] = [
        ("dimacs", Self::Dimacs),
        ("dimacs-binary", Self::DimacsBinary),
        ("pace", Self::Pace),
        ("metis", Self::Metis),
        ("mtx", Self::MatrixMarket),
        ("graph6", Self::Graph6),
        ("sparse6", Self::Graph6),
        ("edges", Self::EdgeList),
        ("counted-edges", Self::CountedEdgeList),
        ("graphml", Self::GraphMl),
        ("gml", Self::Gml),
        ("pajek", Self::Pajek),
        ("dot", Self::Dot),
        ("adjacency-lists", Self::AdjacencyLists),
        ("adjacency-matrix", Self::AdjacencyMatrix),
        ("nde", Self::Nde),
    ];
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            Self::NAMES.iter().find(|(_, format)| format == self).map_or("", |entry| entry.0),
        )
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let name = match name.to_ascii_lowercase().replace(['_', ' '], "-").as_str() {
            "edgelist" | "edge-list" | "csv" => "edges".to_owned(),
            "matrix-market" | "matrixmarket" => "mtx".to_owned(),
            "adjlist" | "adjacency-list" => "adjacency-lists".to_owned(),
            "matrix" => "adjacency-matrix".to_owned(),
            "net" => "pajek".to_owned(),
            "gv" => "dot".to_owned(),
            other => other.to_owned(),
        };
        let found = Self::NAMES.iter().find(|entry| entry.0 == name).map(|entry| entry.1);
        found.ok_or_else(|| {
            format!("the formats are {}", Self::NAMES.map(|entry| entry.0).join(", "))
        })
    }
}

/// A graph with the labels that its file gave the vertices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LabelledGraph {
    graph: Graph,
    labels: Labels,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Labels {
    NumberedFrom(usize),
    Named(Vec<String>),
}

impl LabelledGraph {
    /// The graph.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// What the file calls a vertex. Like a slice, this may panic past the last vertex.
    pub fn label(&self, vertex: usize) -> String {
        match &self.labels {
            Labels::NumberedFrom(first) => (first + vertex).to_string(),
            Labels::Named(names) => names[vertex].clone(),
        }
    }
}

/// What a graph file holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GraphFile {
    /// The format that it was read in.
    pub format: Format,
    /// Its graphs: one, or in graph6 and sparse6 one or more.
    pub graphs: Vec<LabelledGraph>,
    /// What was ignored or guessed, for the user to see.
    pub warnings: Vec<String>,
}

/// A weight for each vertex of a graph.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VertexWeights {
    /// The weights, in the order of the vertices.
    pub weights: Vec<Weight>,
    /// What was ignored or guessed, for the user to see.
    pub warnings: Vec<String>,
}

/// Reads a table of vertices' names and their weights, as text or as a workbook. It may have a header.
pub fn read_weights(bytes: &[u8], graph: &LabelledGraph) -> Result<VertexWeights, InputError> {
    weights::of_table(bytes, graph).map(|(weights, warnings)| VertexWeights { weights, warnings })
}

/// Reads a graph file as [`read`] does, and the vertex weights of its one graph: DIMACS lines `n VERTEX WEIGHT`, those of
/// METIS, or the attribute `weight` in GraphML, GML, Pajek and DOT.
pub fn read_weighted(
    bytes: &[u8],
    format: Option<Format>,
) -> Result<(GraphFile, Vec<Weight>), InputError> {
    let bytes = &*fracopt_io::packed::unpack(bytes)?;
    let decoded = text::decode(
        dimacs_binary::preamble(bytes).filter(|_| dimacs_binary::is_binary(bytes)).unwrap_or(bytes),
    )?;
    // Without this hint, a METIS file with decimal or negative weights would pass for an edge list.
    let mut file =
        read(bytes, format.or(metis::declares_weights(&decoded.content).then_some(Format::Metis)))?;
    let (weights, has_edge_weights) =
        weights::of_file(&decoded.content, file.format, &file.graphs[0])?;
    file.warnings.retain(|warning| warning != IGNORED_WEIGHTS);
    file.warnings.extend(has_edge_weights.then(|| "edge weights are ignored".into()));
    Ok((file, weights))
}

/// Reads a graph file from its bytes, which may be gzipped, in `format` or else in the one that its content shows.
pub fn read(bytes: &[u8], format: Option<Format>) -> Result<GraphFile, InputError> {
    let (bytes, mut warnings) = (&*fracopt_io::packed::unpack(bytes)?, Vec::new());
    if format
        .map_or_else(|| dimacs_binary::is_binary(bytes), |format| format == Format::DimacsBinary)
    {
        let graphs = vec![dimacs_binary::read(bytes, &mut warnings)?];
        return Ok(GraphFile { format: Format::DimacsBinary, graphs, warnings });
    }
    let decoded = text::decode(bytes)?;
    warnings.extend(decoded.warning);
    let text = decoded.content.as_ref();
    if text.trim().is_empty() {
        return Err(InputError::whole("the file is empty"));
    }
    let guessed = format.is_none();
    let Detected { format, graph } = match format {
        Some(format) => format.into(),
        None => detect::format_of(text, &mut warnings)?,
    };
    if let Some(graph) = graph {
        return Ok(GraphFile { format, graphs: vec![graph], warnings });
    }
    let one = |graph| vec![graph];
    let graphs = match format {
        Format::Dimacs | Format::DimacsBinary | Format::Pace => {
            dimacs::read(text, &mut warnings).map(one)
        }
        Format::Metis => metis::read(text, &mut warnings).map(one),
        Format::MatrixMarket => matrix_market::read(text, &mut warnings).map(one),
        Format::Graph6 => graph6::read(text),
        Format::EdgeList => edge_list::read(text, guessed, &mut warnings).map(one),
        Format::CountedEdgeList | Format::Nde => {
            counted_edge_list::read(text, format == Format::Nde, &mut warnings).map(one)
        }
        Format::AdjacencyLists => adjacency_lists::read(text, &mut warnings).map(one),
        Format::AdjacencyMatrix => {
            adjacency_matrix::read(text).map(|it| one(it.plain(&mut warnings)))
        }
        Format::GraphMl | Format::Gml | Format::Pajek | Format::Dot => {
            with_attributes(text, format).map(|it| one(it.plain(&mut warnings)))
        }
    };
    // These formats have no mark of their own, so the fault may be in the guess.
    let doubtful = guessed
        && matches!(
            format,
            Format::Metis | Format::Graph6 | Format::AdjacencyLists | Format::AdjacencyMatrix
        );
    let graphs = graphs.map_err(|mut error| {
        error
            .cause
            .extend(doubtful.then(|| format!(" (read as {format}; pass `--format` if it is not)")));
        error
    })?;
    Ok(GraphFile { format, graphs, warnings })
}

/// Reads one of the formats in which vertices have attributes.
fn with_attributes(text: &str, format: Format) -> Result<Described, InputError> {
    match format {
        Format::GraphMl => graphml::read(text),
        Format::Gml => gml::read(text),
        Format::Pajek => pajek::read(text),
        _ => dot::read(text),
    }
}
