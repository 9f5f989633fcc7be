//! GML: nested lists of keys and values, after Michael Himsolt, *GML: A portable Graph File Format* (1997).

use std::borrow::Cow;

use fracopt_io::text::InputError;

use super::cursor::Cursor;
use super::described::{Collector, Described, MAX_DEPTH, Stated, is_weight, too_deep};

/// What a node or an edge says of itself.
#[derive(Default)]
struct Entry<'a> {
    ends: [Option<Cow<'a, str>>; 2],
    label: Option<String>,
    weight: Option<Stated>,
    line: usize,
}

/// Whether a text has `graph [` after a few keys and values at most.
pub fn is_gml(text: &str) -> bool {
    let mut cursor = Cursor::new(text);
    for _ in 0..8 {
        match cursor.take(cursor.run(is_in_word)) {
            "graph" => return cursor.skip("["),
            key if key.starts_with(char::is_alphabetic) && value(&mut cursor).is_ok() => {}
            _ => break,
        }
    }
    false
}

pub fn read(text: &str) -> Result<Described, InputError> {
    let (mut cursor, mut graph) = (Cursor::new(text), Collector::default());
    let (mut path, mut entry, mut has_graph) = (Vec::<&str>::new(), Entry::default(), false);
    while !(cursor.rest.is_empty() && path.is_empty()) {
        let line = cursor.line;
        if !path.is_empty() && cursor.skip("]") {
            if let ["graph", kind @ ("node" | "edge")] = path[..] {
                add(&mut graph, kind, std::mem::take(&mut entry))?;
            }
            path.pop();
            continue;
        }
        if !cursor.rest.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return Err(cursor.expected(if path.is_empty() { "a key" } else { "a key or `]`" }));
        }
        let key = cursor.take(cursor.run(is_in_word));
        if cursor.skip("[") {
            path.push(key);
            match path[..] {
                _ if path.len() > MAX_DEPTH => return Err(too_deep(line)),
                ["graph"] if has_graph => {
                    return Err(InputError::at(
                        line,
                        "this is a second graph; give each a file of its own",
                    ));
                }
                ["graph"] => has_graph = true,
                ["graph", _] => entry = Entry { line, ..Entry::default() },
                _ => {}
            }
            continue;
        }
        let value = value(&mut cursor)?;
        match (&path[..], key) {
            (["graph"], "directed") => graph.is_directed = value != "0",
            (["graph", "node"], "id") | (["graph", "edge"], "source") => {
                entry.ends[0] = Some(value)
            }
            (["graph", "edge"], "target") => entry.ends[1] = Some(value),
            (["graph", "node"], "label") => entry.label = Some(value.into()),
            (["graph", "node"], "name") => _ = entry.label.get_or_insert(value.into()),
            (["graph", _], _) if is_weight(key) => entry.weight = Some((value.into(), line)),
            _ => {}
        }
    }
    if !has_graph {
        return Err(InputError::whole("it has no list `graph`"));
    }
    graph.require_declared()?;
    Ok(graph.finish())
}

fn is_in_word(c: char) -> bool {
    !c.is_whitespace() && !"[]\"".contains(c)
}

/// A number or a string. A string has XML's references for `&`, `"` and all that is not ASCII.
fn value<'a>(cursor: &mut Cursor<'a>) -> Result<Cow<'a, str>, InputError> {
    let Some(inside) = cursor.rest.strip_prefix('"') else {
        let length = Some(cursor.run(is_in_word)).filter(|&length| length > 0);
        return Ok(cursor.take(length.ok_or_else(|| cursor.expected("a value"))?).into());
    };
    let length = inside.find('"').ok_or_else(|| cursor.fault("a quote is never closed"))?;
    cursor.take(length + 2);
    Ok(quick_xml::escape::unescape(&inside[..length]).unwrap_or(inside[..length].into()))
}

fn add(graph: &mut Collector, kind: &str, entry: Entry) -> Result<(), InputError> {
    let Entry { ends, label, weight, line } = entry;
    match (kind, ends) {
        ("node", [Some(id), _]) => {
            let place = graph.declare(&id, line)?;
            (graph.vertices[place].label, graph.vertices[place].weight) = (label, weight);
            Ok(())
        }
        ("node", _) => Err(InputError::at(line, "this node has no `id`")),
        (_, [Some(source), Some(target)]) => {
            graph.has_edge_weights |= weight.is_some();
            graph.edge([&source, &target], line)
        }
        _ => Err(InputError::at(line, "this edge needs a `source` and a `target`")),
    }
}
