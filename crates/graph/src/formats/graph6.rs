//! graph6 and sparse6: one graph a line, six bits a character, vertices numbered from 0.

use fracopt_io::text::{InputError, quoted};

use super::LabelledGraph;
use super::builder::{Builder, data_lines};

const HEADERS: [&str; 3] = [">>graph6<<", ">>sparse6<<", ">>digraph6<<"];

fn without_header(line: &str) -> &str {
    HEADERS.iter().find_map(|header| line.strip_prefix(header)).unwrap_or(line)
}

/// Whether the text is in these formats: its first line is a graph, or all lines keep to their
/// characters. The bar is one of those and also separates the names of an edge list.
pub fn starts_with_graph(text: &str, warnings: &mut Vec<String>) -> bool {
    let encoded = |line: &str| {
        line.strip_prefix([':', '&', ';'])
            .unwrap_or(line)
            .bytes()
            .all(|byte| (63..=126).contains(&byte))
    };
    let lines = data_lines(text);
    let Some((number, first)) = lines.clone().next() else { return false };
    if without_header(first) != first {
        return true;
    }
    let like_edges = encoded(first)
        && lines.clone().all(|(_, line)| line.trim_matches('|').matches('|').count() == 1);
    let parses = encoded(first) && read_line(first, number).is_ok();
    if parses && like_edges && first.len() < 40 {
        warnings.push("read as graph6; pass `--format edges` if it is an edge list".into());
    }
    parses || !like_edges && lines.clone().all(|(_, line)| encoded(line))
}

pub fn read(text: &str) -> Result<Vec<LabelledGraph>, InputError> {
    let lines = data_lines(text).map(|(number, line)| (number, without_header(line)));
    let graphs =
        lines.filter(|(_, line)| !line.is_empty()).map(|(number, line)| read_line(line, number));
    let graphs: Vec<_> = graphs.collect::<Result<_, _>>()?;
    if graphs.is_empty() {
        return Err(InputError::whole("no graph follows the header"));
    }
    Ok(graphs)
}

fn read_line(line: &str, number: usize) -> Result<LabelledGraph, InputError> {
    let fault = |cause: String| InputError::at(number, cause);
    if line.starts_with(['&', ';']) {
        return Err(fault(
            "digraph6 and incremental sparse6 are not read; convert to graph6".into(),
        ));
    }
    let body = line.strip_prefix(':').unwrap_or(line);
    if let Some(bad) = body.chars().find(|c| !('?'..='~').contains(c)) {
        return Err(fault(format!("{} is not a graph6 character", quoted(&bad.to_string()))));
    }
    let mut bits = BitReader { characters: body.as_bytes(), position: 0 };
    let count = bits.vertex_count().ok_or_else(|| fault("the line ends within its size".into()))?;
    let mut builder = Builder::new(count, 0, number)?;
    if body.len() < line.len() {
        read_sparse(&mut bits, &mut builder);
        return Ok(builder.finish());
    }
    let needed = bits.position / 6 + (count * count.saturating_sub(1) / 2).div_ceil(6);
    if body.len() != needed {
        let found = body.len();
        return Err(fault(format!(
            "graph6 for {count} vertices has {needed} characters, not {found}"
        )));
    }
    let pairs = (0..count as u32).flat_map(|v| (0..v).map(move |u| (u, v)));
    builder.edges.extend(pairs.filter(|_| bits.take(1) == Some(1)));
    Ok(builder.finish())
}

/// Each item is a bit that moves to the next vertex, then a vertex to jump to or to join.
fn read_sparse(bits: &mut BitReader, builder: &mut Builder) {
    let count = builder.vertex_count();
    let width = count.next_power_of_two().ilog2() as usize;
    let mut current = 0;
    while let Some((step, other)) = bits.take(1).zip(bits.take(width)) {
        current += step;
        if other > current {
            current = other;
        } else if current < count {
            builder.edges.push((other as u32, current as u32));
        }
    }
}

struct BitReader<'a> {
    characters: &'a [u8],
    position: usize,
}

impl BitReader<'_> {
    /// The next `count` bits as a number, highest first.
    fn take(&mut self, count: usize) -> Option<usize> {
        (0..count).try_fold(0, |value, _| {
            let six = self.characters.get(self.position / 6)? - 63;
            let bit = (six >> (5 - self.position % 6)) & 1;
            self.position += 1;
            Some((value << 1) | usize::from(bit))
        })
    }

    fn vertex_count(&mut self) -> Option<usize> {
        let (marks, width) = match self.characters {
            [b'~', b'~', ..] => (2, 36),
            [b'~', ..] => (1, 18),
            _ => (0, 6),
        };
        self.position = 6 * marks;
        self.take(width)
    }
}
