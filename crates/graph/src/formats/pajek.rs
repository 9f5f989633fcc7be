//! Pajek's `.net` files: `*Vertices N`, and then sections of edges, arcs, lists of neighbours or a matrix.

use std::collections::HashSet;

use fracopt_io::text::{InputError, quoted};

use super::Labels;
use super::builder::{Builder, data_lines, whole};
use super::described::{Described, is_weight};

pub fn read(text: &str) -> Result<Described, InputError> {
    let mut lines =
        data_lines(text).skip_while(|(_, line)| heading(line).is_some_and(|it| it == "network"));
    let (first_line, header) = lines.next().unwrap_or((1, ""));
    if heading(header).is_none_or(|it| it != "vertices") {
        return Err(InputError::at(first_line, "a Pajek file starts with `*Vertices N`"));
    }
    let counts = fields(header, first_line)?;
    let count = whole(counts.get(1).copied(), "the number of vertices", first_line)?;
    // In a network of two modes, a matrix has a row for each vertex of the first and a column for each of the second.
    let first_mode = counts
        .get(2)
        .map(|word| whole(Some(word), "the size of the first mode", first_line))
        .transpose()?;
    let (rows, first_column) =
        first_mode.map_or((count, 0), |size| (size.min(count), size.min(count)));
    let (mut builder, mut section) =
        (Builder::new(count, 1, first_line)?, String::from("vertices"));
    let (mut labels, mut weights, mut entries) = (Vec::new(), Vec::new(), 0);
    let (mut has_edge_weights, mut is_directed) = (false, false);
    for (number, line) in lines.chain([(text.lines().count(), "*edges")]) {
        if let Some(next) = heading(line) {
            if section == "matrix" && std::mem::take(&mut entries) != rows * (count - first_column)
            {
                return Err(InputError::at(
                    number,
                    format!("the matrix that ends here is not {rows} by {}", count - first_column),
                ));
            }
            if !["edges", "arcs", "edgeslist", "arcslist", "matrix"].contains(&next.as_str()) {
                return Err(InputError::at(
                    number,
                    format!(
                        "the section {} is not supported; save the network alone",
                        quoted(line)
                    ),
                ));
            }
            section = next;
            continue;
        }
        let fields = fields(line, number)?;
        let vertex = |at: usize| builder.vertex(fields.get(at).copied(), number);
        let is_heavy = |field: &&str| field.parse::<f64>().is_ok_and(|weight| weight != 1.0);
        is_directed |= section.starts_with("arcs");
        match section.as_str() {
            "vertices" => {
                let (vertex, weight) = (
                    vertex(0)? as usize,
                    fields.windows(2).skip(2).find(|pair| is_weight(pair[0])),
                );
                labels.extend(fields.get(1).map(|label| (vertex, label.to_string())));
                weights.extend(weight.map(|pair| (vertex, (pair[1].into(), number))));
            }
            "edges" | "arcs" => {
                has_edge_weights |= fields.get(2).is_some_and(is_heavy);
                builder.edges.push((vertex(0)?, vertex(1)?));
            }
            "matrix" => {
                for field in &fields {
                    let value = field
                        .parse::<f64>()
                        .ok()
                        .filter(|_| entries < rows * (count - first_column));
                    let value = value.ok_or_else(|| {
                        InputError::at(
                            number,
                            format!("{} is no entry of the matrix", quoted(field)),
                        )
                    })?;
                    let (row, column) = (
                        entries / (count - first_column),
                        first_column + entries % (count - first_column),
                    );
                    builder.edges.extend((value != 0.0).then_some((row as u32, column as u32)));
                    (entries, has_edge_weights) =
                        (entries + 1, has_edge_weights || value != 0.0 && value != 1.0);
                }
            }
            _ => {
                let edges: Result<Vec<_>, _> =
                    (1..fields.len()).map(|at| Ok((vertex(0)?, vertex(at)?))).collect();
                builder.edges.extend(edges?);
            }
        }
    }
    let mut graph = builder.finish();
    labels.sort();
    let names: HashSet<_> = labels.iter().map(|label| &label.1).collect();
    if names.len() == count && labels.iter().map(|label| label.0).eq(0..count) {
        graph.labels = Labels::Named(labels.into_iter().map(|label| label.1).collect());
    }
    Ok(Described { graph, weights, has_edge_weights, is_directed })
}

/// The word after a line's `*`, in lower case.
pub fn heading(line: &str) -> Option<String> {
    Some(line.strip_prefix('*')?.split_whitespace().next()?.to_lowercase())
}

/// The words of a line. Text in quotes is one.
fn fields(line: &str, number: usize) -> Result<Vec<&str>, InputError> {
    let (mut fields, mut rest) = (Vec::new(), line);
    while !rest.is_empty() {
        let (field, after) = match rest.strip_prefix('"') {
            Some(inside) => inside
                .split_once('"')
                .ok_or_else(|| InputError::at(number, "a quote is never closed"))?,
            None => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
        };
        fields.push(field);
        rest = after.trim_start();
    }
    Ok(fields)
}
