//! Tells the text formats apart.

use fracopt_core::text::{InputError, numbered_lines};

use super::builder::{data_lines, words};
use super::{Format, dimacs, graph6, metis};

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

pub fn format_of(text: &str, warnings: &mut Vec<String>) -> Result<Format, InputError> {
    let is_banner =
        |line: &str| line.to_ascii_lowercase().trim_start_matches('%').starts_with("matrixmarket");
    if numbered_lines(text).take(20).any(|(_, line)| line.starts_with('%') && is_banner(line)) {
        return Ok(Format::MatrixMarket);
    }
    let mut lines = data_lines(text);
    let Some((number, first)) = lines.next() else {
        return Err(InputError::whole("the file holds only comments"));
    };
    if graph6::starts_with_graph(text) {
        return Ok(Format::Graph6);
    }
    if let Some(format) = dimacs::dialect(text) {
        return Ok(format);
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

/// METIS, an edge list, and an edge list under its counts can all be bare numbers.
fn among_tables_of_numbers(text: &str, warnings: &mut Vec<String>) -> Result<Format, InputError> {
    let mut lines = data_lines(text);
    let (number, first) = lines.next().unwrap_or_default();
    let Ok(header) = words(first).map(str::parse).collect::<Result<Vec<usize>, _>>() else {
        return Ok(Format::EdgeList);
    };
    let (mut rows, mut narrowest, mut widest, mut largest) = (0, usize::MAX, 0, 0);
    for (_, line) in lines {
        let mut width = 0;
        for word in words(line) {
            match word.parse::<usize>() {
                Ok(value) if width < 2 => largest = largest.max(value),
                Err(_) if width < 2 => return Ok(Format::EdgeList),
                _ => {}
            }
            width += 1;
        }
        (rows, narrowest, widest) = (rows + 1, narrowest.min(width), widest.max(width));
    }
    let rectangular = rows == 0 || (narrowest, widest) == (header.len(), header.len());
    let ambiguous = |cause: &str| Err(InputError::at(number, cause));
    match header[..] {
        [n, _, ..] if header.len() <= 4 && n > 0 && metis::read(text, &mut Vec::new()).is_ok() => {
            if rectangular {
                warnings.push("read as METIS; pass `--format edges` if it is an edge list".into());
            }
            Ok(Format::Metis)
        }
        [n, m] if m == rows && m > 1 && largest <= n && narrowest == widest && widest > 1 => {
            ambiguous(
                "this line may be an edge, or the numbers of vertices and edges; \
             pass `--format edges` or `--format counted-edges`",
            )
        }
        [n, columns, entries] if n == columns && entries == rows && rows > 0 && largest <= n => {
            warnings.push(
                "read as Matrix Market with no banner; pass `--format edges` if it is not".into(),
            );
            Ok(Format::MatrixMarket)
        }
        // Lines of several lengths are lists of neighbours, so the METIS reader names the fault.
        [_, _] | [_, _, _] | [_, _, _, _] if widest > 2 && widest - narrowest > 1 => {
            Ok(Format::Metis)
        }
        _ if widest > 3 && widest - narrowest > 1 => ambiguous(
            "this looks like adjacency lists with no METIS header; add the line `VERTICES EDGES`, \
             or pass `--format edges` to take the first two numbers of each line as an edge",
        ),
        _ => Ok(Format::EdgeList),
    }
}
