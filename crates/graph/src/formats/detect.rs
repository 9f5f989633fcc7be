//! Tells the text formats apart.

use fracopt_io::text::{InputError, numbered_lines};

use super::adjacency_lists::{self, Likeness};
use super::builder::{cells, data_lines, words};
use super::records::Records;
use super::{Format, LabelledGraph, adjacency_matrix, dimacs, dot, gml, graph6, metis, pajek};

/// A square with more columns than this is no edge list with attributes.
const WIDEST_EDGES: usize = 5;

/// Formats that we do not read, by how they start. As edge lists they would give nonsense.
const FOREIGN: [(&str, &str); 4] =
    [("{", "JSON"), ("[", "JSON"), ("nodedef>", "GDF"), ("leda.graph", "LEDA")];

/// A file's format, and its graph if telling the format took a full read.
pub struct Detected {
    pub format: Format,
    pub graph: Option<LabelledGraph>,
}

impl From<Format> for Detected {
    fn from(format: Format) -> Self {
        Self { format, graph: None }
    }
}

pub fn format_of(text: &str, warnings: &mut Vec<String>) -> Result<Detected, InputError> {
    let is_banner =
        |line: &str| line.to_ascii_lowercase().trim_start_matches('%').starts_with("matrixmarket");
    if numbered_lines(text).take(20).any(|(_, line)| line.starts_with('%') && is_banner(line)) {
        return Ok(Format::MatrixMarket.into());
    }
    if let Some(format) = by_its_opening(text) {
        return Ok(format.into());
    }
    let records = Records::of(text);
    let Some((number, first)) = records.lines().next() else {
        return Err(InputError::whole("the file holds only comments"));
    };
    if graph6::starts_with_graph(text, warnings) {
        return Ok(Format::Graph6.into());
    }
    if let Some(format) = dimacs::dialect(text) {
        return Ok(format.into());
    }
    let is_multiline = records.is_by_networkx() && text.contains(" {");
    let foreign = FOREIGN
        .iter()
        .find(|(start, _)| first.to_ascii_lowercase().starts_with(start))
        .map(|entry| entry.1);
    if let Some(kind) = foreign.or(is_multiline.then_some("networkx's multiline adjacency lists")) {
        let cause = format!(
            "this looks like {kind}, which fracopt does not read; save it as an edge list, \
             or pass `--format edges` if it is one"
        );
        return Err(InputError::at(number, cause));
    }
    if let Some(detected) = as_a_matrix(text, records, number, warnings)? {
        return Ok(detected);
    }
    let mut own_warnings = Vec::new();
    let table = match records.has_marked_names() {
        true => Ok(Format::EdgeList.into()),
        false => among_tables_of_numbers(text, &mut own_warnings),
    };
    let is_read = table
        .as_ref()
        .is_ok_and(|it: &Detected| it.graph.is_some() || it.format == Format::MatrixMarket);
    match if is_read { Likeness::None } else { adjacency_lists::likeness(records) } {
        Likeness::Sure => Ok(Format::AdjacencyLists.into()),
        Likeness::Ambiguous => Err(InputError::at(
            number,
            "these may be adjacency lists, or edges with weights; pass `--format adjacency-lists` or `--format edges`",
        )),
        Likeness::None => table.inspect(|_| warnings.append(&mut own_warnings)),
    }
}

/// The formats that start with words of their own.
fn by_its_opening(text: &str) -> Option<Format> {
    let first = data_lines(text).next()?.1;
    let is_tag = first.starts_with("<?xml")
        || first.starts_with("<!")
        || first.starts_with('<') && text.contains("</");
    if is_tag || first.starts_with("<graphml") {
        Some(Format::GraphMl)
    } else if pajek::heading(first).is_some_and(|word| word == "vertices" || word == "network") {
        Some(Format::Pajek)
    } else if dot::is_dot(text) && !first.contains("{}") && !first.contains("{'")
        || first.replace(' ', "").ends_with("graph{}")
    {
        Some(Format::Dot)
    } else {
        gml::is_gml(text).then_some(Format::Gml)
    }
}

/// A square is a matrix if its rows and columns have the same names, or if it holds only zeros and ones. With other numbers
/// it must be symmetric and have no loops, and be too wide for an edge list with weights.
fn as_a_matrix(
    text: &str,
    records: Records,
    line: usize,
    warnings: &mut Vec<String>,
) -> Result<Option<Detected>, InputError> {
    let Some(is_named) = adjacency_matrix::is_square(records) else { return Ok(None) };
    let matrix = match adjacency_matrix::read(text) {
        Ok(matrix) => matrix,
        Err(_) if is_named && records.lines().count() > WIDEST_EDGES => {
            return Ok(Some(Format::AdjacencyMatrix.into()));
        }
        Err(_) => return Ok(None),
    };
    let (size, has_loops) =
        (matrix.graph.graph.vertex_count(), !matrix.graph.graph.loops().is_empty());
    if is_named
        || size > 2 && !matrix.has_edge_weights
        || size > 3 && !matrix.is_directed && !has_loops
    {
        return Ok(Some(Detected {
            format: Format::AdjacencyMatrix,
            graph: Some(matrix.plain(warnings)),
        }));
    }
    if size > 2 && !has_loops
        || size > WIDEST_EDGES && adjacency_lists::likeness(records) != Likeness::Sure
    {
        let cause = "this may be an adjacency matrix or an edge list; pass `--format adjacency-matrix` or `--format edges`";
        return Err(InputError::at(line, cause));
    }
    Ok(None)
}

/// The shape of the lines below the first, when each starts with whole numbers.
#[derive(Default)]
struct Body {
    rows: usize,
    cells: usize,
    narrowest: usize,
    widest: usize,
    /// The largest number in the first two columns.
    largest: usize,
}

impl Body {
    fn of(text: &str) -> Option<Self> {
        let mut body = Self { narrowest: usize::MAX, ..Self::default() };
        for (_, line) in data_lines(text).skip(1) {
            for cell in cells(line).take(2) {
                body.largest = body.largest.max(cell.parse().ok()?);
            }
            // A line of spaced cells may hold a weight with a decimal comma, or a dictionary.
            let spaced = words(line).take_while(|word| !word.starts_with('{')).count();
            let width = if spaced > 1 { spaced } else { cells(line).count() };
            (body.rows, body.cells) = (body.rows + 1, body.cells + width);
            (body.narrowest, body.widest) = (body.narrowest.min(width), body.widest.max(width));
        }
        Some(body)
    }
}

/// METIS, an edge list, an edge list under its counts and adjacency lists can all be bare numbers.
fn among_tables_of_numbers(text: &str, warnings: &mut Vec<String>) -> Result<Detected, InputError> {
    let (number, first) = data_lines(text).next().unwrap_or_default();
    let header = cells(first).map(|cell| cell.parse().ok()).collect::<Option<Vec<usize>>>();
    let Some((header, body)) = header.zip(Body::of(text)) else {
        return Ok(Format::EdgeList.into());
    };
    let Body { rows, narrowest, widest, largest, .. } = body;
    let rectangular = rows == 0 || (narrowest, widest) == (header.len(), header.len());
    let spaced = words(first).count() == header.len();
    let ambiguous = |cause: &str| Err(InputError::at(number, cause));
    let mut warn = |warning: &str| warnings.push(warning.into());
    let mut metis_warnings = Vec::new();
    if (2..=4).contains(&header.len())
        && header[0] > 0
        && let Ok(graph) = metis::read(text, &mut metis_warnings)
    {
        if rectangular {
            warn("read as METIS; pass `--format edges` if it is an edge list");
        }
        warnings.append(&mut metis_warnings);
        return Ok(Detected { format: Format::Metis, graph: Some(graph) });
    }
    let format = match header[..] {
        [n] if largest <= n
            && widest > 1
            && data_lines(text).skip(2).all(|(_, line)| cells(line).count() == widest) =>
        {
            ambiguous(
                "this line may be a vertex, or the number of vertices; pass `--format edges` or `--format counted-edges`, \
             or `--format nde` if the vertices' degrees come before the edges",
            )
        }
        [n, m] if m == rows && m > 1 && largest <= n && narrowest == widest && widest > 1 => {
            ambiguous(
                "this line may be an edge, or the numbers of vertices and edges; \
             pass `--format edges` or `--format counted-edges`",
            )
        }
        [n, m]
            if rectangular
                && largest <= n
                && n > 2
                && (m >= n && rows > 0 || rows == m || rows / 2 == m) =>
        {
            warn(&format!(
                "line {number} is taken as an edge; if it counts the vertices and edges, \
                 pass `--format counted-edges` or `--format metis`"
            ));
            Ok(Format::EdgeList)
        }
        [n, columns, entries]
            if spaced && n == columns && entries == rows && rows > 0 && largest <= n =>
        {
            warn("read as Matrix Market with no banner; pass `--format edges` if it is not");
            Ok(Format::MatrixMarket)
        }
        _ if rectangular || !spaced => Ok(Format::EdgeList),
        // A header over lists of neighbours: the METIS reader names the fault.
        [n, m] if widest > 2 || rows <= n && body.cells / 2 == m => Ok(Format::Metis),
        [n, _, 0 | 1 | 10 | 11 | 100 | 101 | 110 | 111, ..]
            if widest > 3 && largest.max(rows) <= n =>
        {
            Ok(Format::Metis)
        }
        _ if widest.max(header.len()) > 2 => ambiguous(
            "the lines differ in length, like adjacency lists; pass `--format adjacency-lists`, \
             or `--format edges` to take the first two numbers of each line as an edge",
        ),
        _ => Ok(Format::EdgeList),
    };
    format.map(Detected::from)
}
