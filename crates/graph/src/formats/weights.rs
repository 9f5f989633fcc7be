//! Vertex weights, from a graph's own file or from a table beside it. Every vertex must get exactly one.

use std::collections::HashMap;

use fracopt_io::table::{Row, Table};
use fracopt_io::text::{InputError, numbered_lines, quoted};

use super::builder::{Builder, data_lines, is_comment, words};
use super::described::Described;
use super::{Format, LabelledGraph, Labels};
use crate::Weight;

/// The headings that mark a table's column of names, and that of weights.
const NAMES: [&str; 6] = ["name", "vertex", "node", "label", "id", "v"];
const WEIGHTS: [&str; 3] = ["weight", "weights", "w"];

/// The weights that have been read so far, each with its line.
struct Collector<'a> {
    graph: &'a LabelledGraph,
    weights: Vec<Option<(Weight, usize)>>,
}

impl<'a> Collector<'a> {
    fn new(graph: &'a LabelledGraph) -> Self {
        Self { graph, weights: vec![None; graph.graph.vertex_count()] }
    }

    fn add(&mut self, vertex: usize, text: Option<&str>, line: usize) -> Result<(), InputError> {
        let fault = |cause: String| {
            InputError::at(line, format!("vertex {}{cause}", self.graph.shown(vertex)))
        };
        let text =
            text.filter(|it| !it.is_empty()).ok_or_else(|| fault(" has no weight".into()))?;
        let weight = text
            .parse()
            .map_err(|cause| fault(format!(": its weight, {}, {cause}", quoted(text))))?;
        if let Some((_, first)) = self.weights[vertex] {
            return Err(fault(format!(" already has a weight, from line {first}")));
        }
        self.weights[vertex] = Some((weight, line));
        Ok(())
    }

    /// `lack` says what a vertex with no weight lacks, and `line` is the one that is blamed.
    fn finish(self, line: usize, lack: &str) -> Result<Vec<Weight>, InputError> {
        let mut missing = (0..self.weights.len()).filter(|&v| self.weights[v].is_none());
        let Some(first) = missing.next() else {
            return Ok(self.weights.into_iter().flatten().map(|it| it.0).collect());
        };
        let others =
            Some(missing.count()).filter(|&it| it > 0).map(|it| format!(", nor do {it} more"));
        let (vertex, others) = (self.graph.shown(first), others.unwrap_or_default());
        Err(InputError::at(line, format!("vertex {vertex} has no weight{others}: {lack}")))
    }
}

/// The vertex weights in the text that a graph was read from, and whether it has edge weights too.
pub fn of_file(
    text: &str,
    format: Format,
    graph: &LabelledGraph,
) -> Result<(Vec<Weight>, bool), InputError> {
    match format {
        Format::Dimacs | Format::DimacsBinary | Format::Pace => of_dimacs(text, graph),
        Format::Metis => of_metis(text, graph),
        Format::GraphMl | Format::Gml | Format::Pajek | Format::Dot => {
            of_attributes(super::with_attributes(text, format)?)
        }
        _ => Err(no_weights(&format!("it is read as {format}, which has no vertex weights"))),
    }
}

fn of_attributes(file: Described) -> Result<(Vec<Weight>, bool), InputError> {
    let mut weights = Collector::new(&file.graph);
    let first = file.weights.first().map(|(_, (_, line))| *line);
    if first.is_none() && file.graph.graph.vertex_count() > 0 {
        return Err(no_weights("no vertex has an attribute `weight`"));
    }
    for (vertex, (text, line)) in &file.weights {
        weights.add(*vertex, Some(text.trim()), *line)?;
    }
    let lack = "this line gives a vertex the attribute `weight`, and none gives it to that one";
    Ok((weights.finish(first.unwrap_or(1), lack)?, file.has_edge_weights))
}

fn no_weights(cause: &str) -> InputError {
    InputError::whole(format!("{cause}; give them in a table with `--weights FILE`"))
}

/// The lines `n VERTEX WEIGHT`. Some files write `v` for `n`. In those that have a line `d`, it starts a vertex's coordinates.
fn of_dimacs(text: &str, graph: &LabelledGraph) -> Result<(Vec<Weight>, bool), InputError> {
    let (mut lines, mut header, mut has_edge_weights) = ([Vec::new(), Vec::new()], 1, false);
    let mut has_coordinates = false;
    let has_many_gaps =
        |line: &str| line.bytes().filter(|byte| !byte.is_ascii_graphic()).count() > 2;
    for (number, line) in data_lines(text) {
        match line.as_bytes()[0].to_ascii_lowercase() {
            letter @ (b'n' | b'v') if words(line).next().is_some_and(|it| it.len() == 1) => {
                lines[usize::from(letter == b'v')].push((number, line))
            }
            b'p' => header = number,
            b'd' => has_coordinates = true,
            b'e' | b'a' => {
                has_edge_weights =
                    has_edge_weights || has_many_gaps(line) && words(line).nth(3).is_some()
            }
            _ => {}
        }
    }
    let lines = &lines[usize::from(lines[0].is_empty() && !has_coordinates)];
    let (mut weights, count) = (Collector::new(graph), graph.graph.vertex_count());
    if lines.is_empty() && count > 0 {
        return Err(no_weights("it has no line `n VERTEX WEIGHT`"));
    }
    let numbering = Builder::new(count, 1, header)?;
    for &(number, line) in lines {
        let mut rest = words(line).skip(1);
        let vertex = numbering.vertex(rest.next(), number)? as usize;
        weights.add(vertex, rest.next(), number)?;
        if let Some(word) = rest.next() {
            return Err(InputError::at(
                number,
                format!("{} follows the weight of vertex {}", quoted(word), vertex + 1),
            ));
        }
    }
    Ok((
        weights.finish(header, "this line declares it, and no line `n VERTEX WEIGHT` names it")?,
        has_edge_weights,
    ))
}

/// The number at the start of each vertex's line, after its size if the format has one.
fn of_metis(text: &str, graph: &LabelledGraph) -> Result<(Vec<Weight>, bool), InputError> {
    let mut lines =
        numbered_lines(text).filter(|it| !is_comment(it.1)).skip_while(|it| it.1.is_empty());
    let (first_line, header) = lines.next().unwrap_or_default();
    let number = |at: usize| words(header).nth(at).and_then(|it| it.parse::<usize>().ok());
    let (format, each) = (number(2).unwrap_or(0), number(3).unwrap_or(1));
    if format / 10 % 10 * each != 1 {
        let count = if format / 10 % 10 * each == 0 {
            "no weight".into()
        } else {
            format!("{each} weights")
        };
        return Err(no_weights(&format!(
            "its METIS header, on line {first_line}, gives each vertex {count}"
        )));
    }
    let mut weights = Collector::new(graph);
    for (vertex, (number, line)) in graph.graph.vertices().zip(lines) {
        weights.add(vertex, words(line).nth(format / 100), number)?;
    }
    Ok((
        weights.finish(first_line, "this line declares it, and the file ends before its line")?,
        format % 10 == 1,
    ))
}

/// The weights in a table of names and weights, and what the user should hear of.
pub fn of_table(
    bytes: &[u8],
    graph: &LabelledGraph,
) -> Result<(Vec<Weight>, Vec<String>), InputError> {
    let vertices =
        HashMap::<String, usize>::from_iter(graph.graph.vertices().map(|v| (graph.label(v), v)));
    let is_heading = |cell: &str| WEIGHTS.iter().any(|it| cell.eq_ignore_ascii_case(it));
    let is_data = |row: &Row| match vertices.contains_key(row.cell(0)) {
        true => !is_heading(row.cell(1)),
        // The header that pandas writes for a series with no name is a blank and a 0.
        false => {
            !row.cell(0).is_empty()
                && !row.cell(0).starts_with('#')
                && row.cell(1).parse::<Weight>().is_ok()
        }
    };
    let table = Table::read_with_optional_header(bytes, is_data)?;
    let headed = |headings: &[&str]| {
        headings.iter().find_map(|it| {
            (0..table.header.width()).find(|&at| table.header.cell(at).eq_ignore_ascii_case(it))
        })
    };
    let (names, values) = match (headed(&NAMES), headed(&WEIGHTS), table.header.width()) {
        (Some(names), Some(values), _) => (names, values),
        (_, Some(0), 2) | (Some(1), _, 2) => (1, 0),
        (_, _, 2) => (0, 1),
        (None, Some(values @ 1..), _) if !table.header.cell(0).is_empty() => (0, values),
        (_, _, width) => {
            let cause = format!(
                "the table is {width} wide; it needs two columns, or a header that calls two of them `name` and `weight`"
            );
            return Err(InputError::at(table.header.line, cause));
        }
    };
    let mut weights = Collector::new(graph);
    for row in &table.rows {
        let vertex = *vertices.get(row.cell(names)).ok_or_else(|| {
            let cause =
                format!("the graph has no vertex {}{}", quoted(row.cell(names)), graph.numbering());
            InputError::at(row.line, cause)
        })?;
        let plain = table.plain_number(row, values);
        weights
            .add(vertex, Some(plain.as_deref().unwrap_or(row.cell(values))), row.line)
            .and_then(|()| {
                let fault = || {
                    format!(
                        "vertex {}: its weight has the wrong decimal mark for this table",
                        graph.shown(vertex)
                    )
                };
                plain.map(drop).ok_or_else(|| InputError::at(row.line, fault()))
            })?;
    }
    let last = table.rows.last().unwrap_or(&table.header).line;
    Ok((weights.finish(last, "the table ends here without naming it")?, table.warnings))
}

impl LabelledGraph {
    /// A vertex's label, as a message shows it.
    fn shown(&self, vertex: usize) -> String {
        if matches!(self.labels, Labels::Named(_)) {
            quoted(&self.label(vertex))
        } else {
            self.label(vertex)
        }
    }

    /// How the vertices are named, for a message about a name that is not among them.
    fn numbering(&self) -> String {
        match self.labels {
            Labels::NumberedFrom(first) => {
                format!("; it has {}, numbered from {first}", self.graph.vertex_count())
            }
            Labels::Named(_) => {
                "; a vertex with no edges needs a line of its own in an edge list".into()
            }
        }
    }
}
