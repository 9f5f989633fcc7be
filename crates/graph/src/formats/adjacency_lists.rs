//! Adjacency lists: each line has a vertex and then its neighbours. The vertex may end with a colon.

use std::collections::HashSet;

use fracopt_io::text::{InputError, quoted};

use super::LabelledGraph;
use super::described::Collector;
use super::records::{Records, Row, is_connector};

/// How much a text looks like adjacency lists.
#[derive(PartialEq)]
pub enum Likeness {
    Sure,
    /// It is as good an edge list with weights, and another graph.
    Ambiguous,
    None,
}

/// The lists where one separator parts all names, or a colon parts the vertex from the others.
fn lists(records: Records) -> impl Iterator<Item = Result<Row, InputError>> + Clone {
    records.lines().map(move |(number, line)| {
        let colon = line.split_once(": ").or(line.strip_suffix(':').map(|name| (name, "")));
        let mut cells = match colon.filter(|(name, _)| !name.contains(['"', '{', '('])) {
            Some((name, rest)) => [name.trim_end().into()].into_iter().chain(words(rest)).collect(),
            None => records.splitter.cells(line, number)?,
        };
        cells.retain(|cell| !cell.is_empty());
        Ok((number, cells))
    })
}

fn words(text: &str) -> impl Iterator<Item = String> {
    let words = text.split([',', ';', '|', ':', ' ', '\t', '[', ']', '"']);
    words.filter(|word| !word.is_empty() && !is_connector(word)).map(String::from)
}

/// The lists where any mix of separators parts the names, as in `a:b,c`, if they are complete and differ from the plain ones.
fn mixed_lists(records: Records) -> Option<Vec<Row>> {
    let is_header =
        |line: &str| ["neighbo", "adjacen"].iter().any(|word| line.to_lowercase().contains(word));
    let skip = usize::from(is_header(records.lines().next()?.1));
    let mixed = records.lines().skip(skip).map(|(number, line)| (number, words(line).collect()));
    let mixed: Vec<Row> = is_complete(mixed.clone().map(|row| row.1)).then(|| mixed.collect())?;
    (mixed.iter().any(|row| row.1.len() > 1) && !lists(records).flatten().eq(mixed.iter().cloned()))
        .then_some(mixed)
}

/// Whether every vertex starts exactly one list.
fn is_complete(mut lists: impl Iterator<Item = Vec<String>> + Clone) -> bool {
    let mut heads = HashSet::new();
    lists.clone().all(|list| list.into_iter().next().is_some_and(|head| heads.insert(head)))
        && lists.all(|list| list.iter().all(|name| heads.contains(name)))
}

pub fn likeness(records: Records) -> Likeness {
    let has_colon =
        |line: &str| line.split_whitespace().next().is_some_and(|word| word.ends_with(':'));
    if records.lines().all(|(_, line)| has_colon(line)) || mixed_lists(records).is_some() {
        return Likeness::Sure;
    }
    let lists = lists(records).map_while(Result::ok).map(|row| row.1);
    if !is_complete(lists.clone()) || lists.clone().all(|list| list.len() <= 2) {
        return Likeness::None;
    }
    let lists: Vec<_> = lists.collect();
    let widths: HashSet<usize> = lists.iter().map(Vec::len).collect();
    let arcs = |most: usize| {
        HashSet::<_>::from_iter(
            lists.iter().flat_map(|list| list[1..].iter().take(most).map(|to| (&list[0], to))),
        )
    };
    let (all, first) = (arcs(usize::MAX), arcs(1));
    let is_symmetric = all.iter().all(|&(u, v)| u != v && all.contains(&(v, u)));
    let differs = all.iter().any(|&(u, v)| !first.contains(&(u, v)) && !first.contains(&(v, u)));
    let may_be_weights = widths.iter().all(|width| (2..=3).contains(width))
        && !records.is_by_networkx()
        && lists.iter().filter_map(|list| list.get(2)).all(|name| super::splitter::is_number(name));
    match (widths.len() > 1, may_be_weights) {
        (false, _) if !is_symmetric || !differs && may_be_weights => Likeness::None,
        (true, true) if is_symmetric || !differs => Likeness::Sure,
        (_, true) => Likeness::Ambiguous,
        (_, false) => Likeness::Sure,
    }
}

pub fn read(text: &str, warnings: &mut Vec<String>) -> Result<LabelledGraph, InputError> {
    let (records, mut graph) = (Records::of(text), Collector::default());
    warnings.extend(records.doubt());
    let mixed = mixed_lists(records);
    let plain = mixed.is_none().then(|| lists(records)).into_iter().flatten();
    for row in plain.chain(mixed.into_iter().flatten().map(Ok)) {
        let (line, names) = row?;
        let is_attribute = |name: &&String| {
            name.starts_with('{') || name.matches('(').count() != name.matches(')').count()
        };
        if let Some(name) = names.iter().find(is_attribute) {
            let cause = format!(
                "{} is no name; adjacency lists hold no weights or attributes, so save the graph as an edge list",
                quoted(name)
            );
            return Err(InputError::at(line, cause));
        }
        let Some((head, neighbours)) = names.split_first() else { continue };
        graph.vertex(head, line)?;
        neighbours.iter().try_for_each(|neighbour| graph.edge([head, neighbour], line))?;
    }
    Ok(graph.finish().graph)
}
