//! `VERTICES EDGES`, then edges between vertices numbered from 1, or from 0 if one is 0.

use fracopt_io::text::InputError;

use super::LabelledGraph;
use super::builder::{Builder, IGNORED_WEIGHTS, cells, data_lines, whole};

pub fn read(text: &str, warnings: &mut Vec<String>) -> Result<LabelledGraph, InputError> {
    let mut lines = data_lines(text);
    let (top, header) =
        lines.next().ok_or_else(|| InputError::whole("there is no line of counts"))?;
    let from_zero = lines.clone().any(|(_, line)| cells(line).take(2).any(|word| word == "0"));
    let count = whole(cells(header).next(), "the number of vertices", top)?;
    let declared = whole(cells(header).nth(1), "the number of edges", top)?;
    let (mut builder, mut weighted) = (Builder::new(count, usize::from(!from_zero), top)?, false);
    for (number, line) in lines {
        weighted |= builder.edge(cells(line), number)?;
    }
    warnings.extend(weighted.then(|| IGNORED_WEIGHTS.into()));
    Ok(builder.finish_declared(declared, warnings))
}
