//! Edges between vertices numbered from 1, or from 0 if one is 0, under a header that counts the vertices.

use fracopt_io::text::InputError;

use super::LabelledGraph;
use super::builder::{Builder, IGNORED_WEIGHTS, cells, data_lines, whole};

/// The number of edges may follow that of the vertices, on its line or on the next. With `has_degrees`, as in the format
/// NDE, a line `VERTEX DEGREE` for each vertex comes before the edges.
pub fn read(
    text: &str,
    has_degrees: bool,
    warnings: &mut Vec<String>,
) -> Result<LabelledGraph, InputError> {
    let mut lines = data_lines(text).peekable();
    let (first_line, header) =
        lines.next().ok_or_else(|| InputError::whole("there is no line of counts"))?;
    let count = whole(cells(header).next(), "the number of vertices", first_line)?;
    let declared = cells(header)
        .nth(1)
        .or_else(|| cells(lines.next_if(|it| cells(it.1).count() == 1)?.1).next());
    let mut declared =
        declared.map(|word| whole(Some(word), "the number of edges", first_line)).transpose()?;
    let listed = if has_degrees { count } else { 0 };
    let names = |(at, (_, line))| cells(line).take(if at < listed { 1 } else { 2 });
    let from_zero = lines.clone().enumerate().flat_map(names).any(|word| word == "0");
    let (mut builder, mut weighted, mut degrees) =
        (Builder::new(count, usize::from(!from_zero), first_line)?, false, 0_usize);
    for (number, line) in lines.by_ref().take(listed) {
        builder.vertex(cells(line).next(), number)?;
        degrees = degrees.saturating_add(whole(cells(line).nth(1), "the degree", number)?);
        declared = Some(degrees / 2);
    }
    for (number, line) in lines {
        weighted |= builder.edge(cells(line), number)?;
    }
    warnings.extend(weighted.then(|| IGNORED_WEIGHTS.into()));
    let declared = declared.unwrap_or(builder.edges.len());
    Ok(builder.finish_declared(declared, warnings))
}
