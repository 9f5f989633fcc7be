//! Matrix Market. The matrix must be square, and each entry that is not zero is an edge.

use fracopt_io::text::{InputError, numbered_lines, quoted};

use super::LabelledGraph;
use super::builder::{Builder, IGNORED_WEIGHTS, data_lines, whole, words};

pub fn read(text: &str, warnings: &mut Vec<String>) -> Result<LabelledGraph, InputError> {
    let comments = numbered_lines(text).take(20).map(|(_, line)| line.to_ascii_lowercase());
    let banner =
        comments.into_iter().find(|line| line.contains("matrixmarket")).unwrap_or_default();
    let mut lines = data_lines(text);
    let (first_line, sizes) =
        lines.next().ok_or_else(|| InputError::whole("there is no line of sizes"))?;
    let mut sizes = words(sizes);
    let rows = whole(sizes.next(), "the number of rows", first_line)?;
    let columns = whole(sizes.next(), "the number of columns", first_line)?;
    if rows != columns {
        let cause = format!("the matrix is {rows} by {columns}, and a graph's is square");
        return Err(InputError::at(first_line, cause));
    }
    let mut builder = Builder::new(rows, 1, first_line)?;

    // An array lists its places column by column: all of them, or those of the lower triangle.
    let is_array = banner.contains(" array");
    let below = usize::from(banner.contains("skew"));
    let triangle = banner.contains("symmetric") || banner.contains("hermitian");
    let mut places =
        (0..rows).flat_map(|v| (if triangle { v + below } else { 0 }..rows).map(move |u| (u, v)));
    let declared = match (is_array, triangle) {
        (false, _) => whole(sizes.next(), "the number of entries", first_line)?,
        (true, false) => rows * rows,
        (true, true) => rows * (rows + 1) / 2 - below * rows,
    };

    let (mut listed, mut zeros, mut weighted) = (0, 0, false);
    for (number, line) in lines {
        let mut words = words(line);
        let edge = if is_array {
            let (u, v) =
                places.next().ok_or_else(|| InputError::at(number, "the array is already full"))?;
            (u as u32, v as u32)
        } else {
            (builder.vertex(words.next(), number)?, builder.vertex(words.next(), number)?)
        };
        let values = words.map(|word| number_in(word, number)).collect::<Result<Vec<_>, _>>()?;
        if values.len() > 1 + usize::from(banner.contains("complex")) {
            return Err(InputError::at(number, "there is more than one entry on this line"));
        }
        listed += 1;
        if !values.is_empty() && values.iter().all(|&value| value == 0.0) {
            zeros += usize::from(!is_array);
        } else {
            weighted |= values.iter().any(|&value| value != 1.0);
            builder.edges.push(edge);
        }
    }
    warnings.extend(weighted.then(|| IGNORED_WEIGHTS.into()));
    warnings.extend((zeros > 0).then(|| format!("{zeros} entries are zero and make no edge")));
    if listed != declared {
        warnings.push(format!("{listed} entries are listed, but the header gives {declared}"));
    }
    Ok(builder.finish())
}

/// A value, with a decimal point or comma, and with Fortran's `D` for an exponent or the usual `E`.
fn number_in(word: &str, line: usize) -> Result<f64, InputError> {
    let plain = word.parse().or_else(|_| word.replace(',', ".").replace(['d', 'D'], "e").parse());
    plain.map_err(|_| InputError::at(line, format!("{} is not a number", quoted(word))))
}
