//! METIS: `VERTICES EDGES [FORMAT [WEIGHTS]]`, then each vertex's neighbours on a line of its own.
//!
//! The format's three digits say whether a line starts with a size, whether vertex weights follow,
//! and whether each neighbour has an edge weight. A blank line is a vertex with no neighbours.

use fracopt_io::text::{InputError, numbered_lines};

use super::LabelledGraph;
use super::builder::{Builder, IGNORED_WEIGHTS, data_lines, is_comment, whole, words};

/// Whether the text starts with a header whose format has vertex weights.
pub fn declares_weights(text: &str) -> bool {
    let header = data_lines(text)
        .next()
        .map(|(_, line)| words(line).take(5).map(|it| it.parse().ok()).collect());
    matches!(
        header.unwrap_or(None::<Vec<usize>>).as_deref(),
        Some([_, _, 10 | 11 | 110 | 111] | [_, _, 10 | 11 | 110 | 111, _])
    )
}

pub fn read(text: &str, warnings: &mut Vec<String>) -> Result<LabelledGraph, InputError> {
    let lines = numbered_lines(text).filter(|(_, line)| !is_comment(line));
    let mut lines = lines.skip_while(|(_, line)| line.is_empty());
    let (first_line, header) =
        lines.next().ok_or_else(|| InputError::whole("there is no METIS header"))?;
    let mut header = words(header);
    let count = whole(header.next(), "the number of vertices", first_line)?;
    let declared = whole(header.next(), "the number of edges", first_line)?;
    let format = whole(header.next().or(Some("0")), "the METIS format", first_line)?;
    let weights = whole(header.next().or(Some("1")), "the number of vertex weights", first_line)?;
    if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&format) {
        return Err(InputError::at(
            first_line,
            format!("{format} is no METIS format; its digits are 0 or 1"),
        ));
    }
    let leading = (format / 10 % 10 * weights).saturating_add(format / 100);
    let stride = 1 + format % 10;

    let mut builder = Builder::new(count, 1, first_line)?;
    let mut line_of = Vec::new();
    for (number, line) in lines {
        if line_of.len() == count {
            if line.is_empty() {
                continue;
            }
            let cause =
                format!("the METIS header gives {count} vertices, and this line is past them");
            return Err(InputError::at(number, cause));
        }
        if words(line).count().checked_sub(leading).is_none_or(|rest| rest % stride != 0) {
            let vertex = line_of.len() + 1;
            return Err(InputError::at(
                number,
                format!("vertex {vertex}: METIS format {format} needs a weight here"),
            ));
        }
        for word in words(line).skip(leading).step_by(stride) {
            builder.edges.push((line_of.len() as u32, builder.vertex(Some(word), number)?));
        }
        line_of.push(number);
    }

    // Editors drop blank lines at the end, so only an edge to a missing line shows a loss.
    builder.edges.sort_unstable();
    let edges = &builder.edges;
    if let Some(&(u, v)) = edges.iter().find(|&&(u, v)| edges.binary_search(&(v, u)).is_err()) {
        let other = match line_of.get(v as usize) {
            Some(line) => format!("line {line} does not list {} in return", u + 1),
            None => format!("the file ends after {} of {count} vertices", line_of.len()),
        };
        let cause = format!("in METIS, vertex {} lists {}, but {other}", u + 1, v + 1);
        return Err(InputError::at(line_of[u as usize], cause));
    }
    builder.edges.retain(|(u, v)| u <= v);
    if line_of.len() < count
        && (builder.edges.len() != declared || declared == 0 && line_of.is_empty())
    {
        let cause =
            format!("the METIS header gives {count} vertices, but {} follow", line_of.len());
        return Err(InputError::at(first_line, cause));
    }
    warnings.extend((format != 0).then(|| IGNORED_WEIGHTS.into()));
    Ok(builder.finish_declared(declared, warnings))
}
