//! Adjacency lists: each line has a vertex and then its neighbours. The vertex may end with a colon.

use std::collections::HashSet;

use fracopt_io::text::InputError;

use super::LabelledGraph;
use super::described::Collector;
use super::records::{Records, Row};

/// How much a text looks like adjacency lists.
#[derive(PartialEq)]
pub enum Likeness {
    Sure,
    /// It is as good an edge list with weights, and another graph.
    Ambiguous,
    None,
}

fn lists(text: &str) -> impl Iterator<Item = Result<Row, InputError>> + Clone {
    let records = Records::of(text);
    records.lines().map(move |(number, line)| {
        let mut cells =
            match line.split_once(": ").or(line.strip_suffix(':').map(|name| (name, ""))) {
                Some((name, rest)) if !name.contains(['"', '{', '(']) => {
                    let neighbours = rest.split([',', ' ', '\t', '[', ']']);
                    [name.trim_end()].into_iter().chain(neighbours).map(String::from).collect()
                }
                _ => records.splitter.cells(line, number)?,
            };
        cells.retain(|cell| !cell.is_empty());
        Ok((number, cells))
    })
}

/// In adjacency lists, every vertex starts exactly one line.
pub fn likeness(text: &str) -> Likeness {
    let (lists, mut heads) = (lists(text).map_while(Result::ok).map(|row| row.1), HashSet::new());
    if !lists.clone().all(|list| list.first().is_none_or(|head| heads.insert(head.clone()))) {
        return Likeness::None;
    }
    let mut lines = Records::of(text).lines();
    let has_colons = lines
        .all(|(_, line)| line.split_whitespace().next().is_some_and(|word| word.ends_with(':')));
    let widths: HashSet<usize> = lists.clone().map(|list| list.len()).collect();
    let is_closed = || lists.clone().all(|list| list.iter().all(|name| heads.contains(name)));
    if has_colons || widths.len() > 1 && widths.iter().any(|&width| width > 2) && is_closed() {
        return Likeness::Sure;
    }
    if widths.iter().all(|&width| width <= 2) || !is_closed() {
        return Likeness::None;
    }
    let lists: Vec<_> = lists.collect();
    let arcs = |most: usize| {
        HashSet::<_>::from_iter(
            lists.iter().flat_map(|list| list[1..].iter().take(most).map(|to| (&list[0], to))),
        )
    };
    let (all, first) = (arcs(usize::MAX), arcs(1));
    let is_symmetric = all.iter().all(|&(u, v)| u != v && all.contains(&(v, u)));
    let differs = all.iter().any(|&(u, v)| !first.contains(&(u, v)) && !first.contains(&(v, u)));
    match widths.iter().next() {
        _ if !is_symmetric || !differs => Likeness::None,
        Some(3) => Likeness::Ambiguous,
        _ => Likeness::Sure,
    }
}

pub fn read(text: &str, warnings: &mut Vec<String>) -> Result<LabelledGraph, InputError> {
    warnings.extend(Records::of(text).doubt());
    let mut graph = Collector::default();
    for row in lists(text) {
        let (line, names) = row?;
        if names.iter().any(|name| name.starts_with('{')) {
            return Err(InputError::at(
                line,
                "adjacency lists have no attributes; for an edge list, pass `--format edges`",
            ));
        }
        let Some((head, neighbours)) = names.split_first() else { continue };
        graph.vertex(head, line)?;
        neighbours.iter().try_for_each(|neighbour| graph.edge([head, neighbour], line))?;
    }
    Ok(graph.finish().graph)
}
