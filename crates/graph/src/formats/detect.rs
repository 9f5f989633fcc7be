//! Tells the text formats apart.

use fracopt_io::text::{InputError, numbered_lines};

use super::builder::{cells, data_lines, words};
use super::{Format, LabelledGraph, dimacs, graph6, metis};

/// Formats that we do not read, by how they start. As edge lists they would give nonsense.
const FOREIGN: [(&str, &str); 12] = [
    ("<", "XML, such as GraphML"),
    ("{", "JSON"),
    ("[", "JSON"),
    ("graph [", "GML"),
    ("creator \"", "GML"),
    ("graph {", "DOT"),
    ("digraph ", "DOT"),
    ("strict graph", "DOT"),
    ("*vertices", "Pajek"),
    ("*network", "Pajek"),
    ("nodedef>", "GDF"),
    ("leda.graph", "LEDA"),
];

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
    let mut lines = data_lines(text);
    let Some((number, first)) = lines.next() else {
        return Err(InputError::whole("the file holds only comments"));
    };
    if graph6::starts_with_graph(text, warnings) {
        return Ok(Format::Graph6.into());
    }
    if let Some(format) = dimacs::dialect(text) {
        return Ok(format.into());
    }
    let opening = [first, lines.next().map_or("", |(_, line)| line)].join(" ").to_ascii_lowercase();
    let dot = opening.starts_with("graph ") && opening.contains('{');
    let foreign = FOREIGN.iter().find(|(start, _)| opening.starts_with(start)).map(|entry| entry.1);
    if let Some(kind) = foreign.or(dot.then_some("DOT")) {
        let cause = format!(
            "this looks like {kind}, which fracopt does not read; save it as an edge list, \
             or pass `--format edges` if it is one"
        );
        return Err(InputError::at(number, cause));
    }
    among_tables_of_numbers(text, warnings)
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
            "the lines differ in length, like adjacency lists; save the graph as an edge list, \
             or pass `--format edges` to take the first two numbers of each line as an edge",
        ),
        _ => Ok(Format::EdgeList),
    };
    format.map(Detected::from)
}
