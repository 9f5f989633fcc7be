//! What the readers of numbered vertices share: parsing numbers, checking ranges, and warnings.

use fracopt_io::text::{InputError, numbered_lines, quoted};

use super::{LabelledGraph, Labels};
use crate::Graph;

pub const IGNORED_WEIGHTS: &str = "weights are ignored: every vertex and every edge counts as one";
pub const DIRECTIONS: &str = "directions are ignored: an arc either way is an edge";

/// The lines that are neither blank nor comments, which start with `#`, `%` or `//`.
pub fn data_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    numbered_lines(text).filter(|(_, line)| !line.is_empty() && !is_comment(line))
}

pub fn is_comment(line: &str) -> bool {
    // A line of graph6 can start like a Markdown fence, but is then far longer.
    let is_fence = line.starts_with("```") && line.len() < 16;
    line.starts_with(['#', '%']) || line.starts_with("//") || is_fence
}

/// The words of a line, up to a comment at its end.
pub fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split_whitespace().take_while(|word| !is_comment(word))
}

/// Like [`words`], with commas and semicolons as separators too.
pub fn cells(line: &str) -> impl Iterator<Item = &str> + Clone {
    words(line).flat_map(|word| word.split([',', ';'])).filter(|cell| !cell.is_empty())
}

/// A whole number of 0 or more. `what` names it in the error.
pub fn whole(word: Option<&str>, what: &str, line: usize) -> Result<usize, InputError> {
    let word = word.ok_or_else(|| InputError::at(line, format!("{what} is missing")))?;
    word.parse().map_err(|_| {
        let digits = word.bytes().all(|byte| byte.is_ascii_digit());
        let fault = if digits { "is too large" } else { "is not a whole number of 0 or more" };
        InputError::at(line, format!("{what}, {}, {fault}", quoted(word)))
    })
}

/// The edges of a graph whose header has given its number of vertices.
pub struct Builder {
    vertices: usize,
    first: usize,
    pub edges: Vec<(u32, u32)>,
}

impl Builder {
    /// For `vertices` vertices numbered from `first`, as declared on `line`.
    pub fn new(vertices: usize, first: usize, line: usize) -> Result<Self, InputError> {
        Graph::check_size(vertices).map_err(|cause| InputError::at(line, cause))?;
        Ok(Self { vertices, first, edges: Vec::new() })
    }

    pub fn vertex_count(&self) -> usize {
        self.vertices
    }

    /// The vertex, from 0, that a word names.
    pub fn vertex(&self, word: Option<&str>, line: usize) -> Result<u32, InputError> {
        let number = whole(word, "a vertex", line)?;
        let index = number.checked_sub(self.first).filter(|&index| index < self.vertices);
        index.map(|index| index as u32).ok_or_else(|| {
            let (count, first) = (self.vertices, self.first);
            let cause = format!(
                "there is no vertex {number}: the header gives {count}, numbered from {first}"
            );
            InputError::at(line, cause)
        })
    }

    /// Adds an edge that is two vertices with one space between them, and tells whether the text is one. Most lines are, and this
    /// reads them several times as fast as [`Builder::edge`].
    #[inline]
    pub fn plain_edge(&mut self, text: &str) -> bool {
        let vertex = |digits: &[u8]| {
            let digit = |number: usize, byte: &u8| {
                byte.is_ascii_digit().then(|| 10 * number + usize::from(byte - b'0'))
            };
            let number =
                (1..=9).contains(&digits.len()).then(|| digits.iter().try_fold(0, digit))??;
            number
                .checked_sub(self.first)
                .filter(|&index| index < self.vertices)
                .map(|index| index as u32)
        };
        let (bytes, space) = (text.as_bytes(), text.bytes().position(|byte| byte == b' '));
        let edge = space.and_then(|at| vertex(&bytes[..at]).zip(vertex(&bytes[at + 1..])));
        self.edges.extend(edge);
        edge.is_some()
    }

    /// Adds the edge of the next two words. Says whether a weight follows them, and refuses any
    /// other word there, since it may be an edge that would be lost.
    pub fn edge<'a>(
        &mut self,
        mut words: impl Iterator<Item = &'a str>,
        line: usize,
    ) -> Result<bool, InputError> {
        self.edges.push((self.vertex(words.next(), line)?, self.vertex(words.next(), line)?));
        let weight = words.next();
        match weight.filter(|word| word.parse::<f64>().is_err()).or(words.next()) {
            Some(word) => Err(InputError::at(line, format!("{} follows the edge", quoted(word)))),
            None => Ok(weight.is_some()),
        }
    }

    /// The graph, with a warning if the header's `declared` is the number of neither the entries
    /// nor the edges.
    pub fn finish_declared(self, declared: usize, warnings: &mut Vec<String>) -> LabelledGraph {
        let listed = self.edges.len();
        let read = self.finish();
        if declared != listed && declared != read.graph.edge_count() {
            let guess = match declared {
                _ if declared == 2 * listed => "; it may count each edge twice",
                _ if declared > listed => "; the file may be cut short",
                _ => "",
            };
            warnings
                .push(format!("{listed} edges are listed, but the header gives {declared}{guess}"));
        }
        read
    }

    pub fn finish(self) -> LabelledGraph {
        let graph = Graph::from_edges(self.vertices, &self.edges);
        LabelledGraph { graph, labels: Labels::NumberedFrom(self.first) }
    }
}
