//! DIMACS binary: the length of a text preamble, the preamble, then the lower triangle of the
//! adjacency matrix. Each row starts on a new byte, with the highest bit first.

use fracopt_io::text::{InputError, numbered_lines};

use super::LabelledGraph;
use super::builder::{IGNORED_WEIGHTS, words};
use super::dimacs::problem_line;

/// The preamble's length, and all that follows the first line.
fn split_length(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let end = bytes.iter().take(24).position(|&byte| byte == b'\n')?;
    Some((str::from_utf8(&bytes[..end]).ok()?.trim().parse().ok()?, &bytes[end + 1..]))
}

/// The file up to the end of its preamble.
pub fn preamble(bytes: &[u8]) -> Option<&[u8]> {
    let (length, rest) = split_length(bytes)?;
    bytes.get(..(bytes.len() - rest.len()).checked_add(length)?)
}

pub fn is_binary(bytes: &[u8]) -> bool {
    split_length(bytes).is_some_and(|(length, rest)| {
        let mut lines = rest[..length.min(rest.len())].split(|&byte| byte == b'\n');
        matches!(rest, [b'c' | b'p', ..])
            && lines.any(|line| line.starts_with(b"p ") && line.len() > 8)
    })
}

pub fn read(bytes: &[u8], warnings: &mut Vec<String>) -> Result<LabelledGraph, InputError> {
    let (preamble, mut matrix) = split_length(bytes)
        .and_then(|(length, rest)| rest.split_at_checked(length))
        .ok_or_else(|| InputError::at(1, "this is not the length of a preamble within the file"))?;
    let preamble = String::from_utf8_lossy(preamble);
    let (number, line) = numbered_lines(&preamble)
        .find(|(_, line)| words(line).next() == Some("p"))
        .ok_or_else(|| InputError::whole("the preamble has no line `p edge VERTICES EDGES`"))?;
    let (mut builder, declared) = problem_line(words(line).skip(1), number + 1)?;
    if preamble.lines().any(|line| line.starts_with("n ")) {
        warnings.push(IGNORED_WEIGHTS.into());
    }
    let count = builder.vertex_count() as u32;
    for u in 0..count {
        let row = matrix.split_off(..=u as usize / 8).ok_or_else(|| {
            InputError::whole(format!("the file is cut short in row {} of {count}", u + 1))
        })?;
        let adjacent = (0..=u).filter(|v| row[*v as usize / 8] & (0x80 >> (v % 8)) != 0);
        builder.edges.extend(adjacent.map(|v| (v, u)));
    }
    if !matrix.trim_ascii().is_empty() {
        let cause =
            format!("{} bytes follow the last row; was the file copied as text?", matrix.len());
        return Err(InputError::whole(cause));
    }
    Ok(builder.finish_declared(declared, warnings))
}
