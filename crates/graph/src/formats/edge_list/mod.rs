//! Edge lists: two vertices a line, separated by spaces, tabs, commas, semicolons or bars.
//!
//! A vertex is any name, and a line with one name is a vertex with no edge. Further cells are
//! weights or attributes.

mod layout;

use std::collections::HashMap;

use fracopt_io::text::{InputError, quoted};

use self::layout::Layout;
use super::builder::IGNORED_WEIGHTS;
use super::records::{Records, Row};
use super::splitter::{HEAD, is_number};
use super::{LabelledGraph, Labels};
use crate::Graph;

/// Reads an edge list. `guessed` says that the user did not name the format.
pub fn read(
    text: &str,
    guessed: bool,
    warnings: &mut Vec<String>,
) -> Result<LabelledGraph, InputError> {
    let records = Records::of(text);
    let rows = records.rows();
    let head: Vec<Row> = rows.clone().take(HEAD).collect::<Result<_, _>>()?;
    let layout @ Layout { skip, ends } = Layout::detect(&head, warnings);
    if guessed {
        layout.refuse_a_matrix(&head)?;
    }

    let (mut ids, mut edges, mut extra) = (HashMap::<String, u32>::new(), Vec::new(), false);
    let mut lone = None;
    for row in rows.skip(skip) {
        let (number, mut cells) = row?;
        let [u, v] = ends.map(|at| cells.get_mut(at).map(std::mem::take).filter(|c| !c.is_empty()));
        let others = || cells.iter().filter(|cell| !matches!(cell.as_str(), "" | "{}"));
        if let Some(cell) = others().next().filter(|cell| skip == 0 && !is_attribute(cell)) {
            let cause = format!(
                "{} follows the edge and is no weight; quote names with spaces, \
                 or add a header such as `source,target,label`",
                quoted(cell)
            );
            return Err(InputError::at(number, cause));
        }
        if let Some(name) = u.iter().chain(&v).find(|name| guessed && is_badly_split(name)) {
            let cause = format!(
                "{} looks like a badly split cell; write each edge as two names and one \
                 separator, or pass `--format edges` if it is a name",
                quoted(name)
            );
            return Err(InputError::at(number, cause));
        }
        extra |= others().next().is_some();
        let mut id = |name: String| {
            let next = ids.len() as u32;
            *ids.entry(name).or_insert(next)
        };
        match (u.map(&mut id), v.map(&mut id)) {
            (Some(u), Some(v)) => edges.push((u, v)),
            (Some(_), None) => lone = lone.or(Some(number)),
            (None, _) => return Err(InputError::at(number, "the edge's first vertex is missing")),
        }
        Graph::check_size(ids.len()).map_err(|cause| InputError::at(number, cause))?;
    }
    if let Some((line, cells)) =
        head.first().filter(|row| edges.is_empty() && row.1[0].starts_with('('))
    {
        let cause = format!(
            "{} is one name; write each edge as two names, with no brackets around both",
            quoted(&cells[0])
        );
        return Err(InputError::at(*line, cause));
    }
    if edges.is_empty() {
        return Err(InputError::whole(
            "no line holds an edge, so this is no graph in a known format",
        ));
    }
    warnings
        .extend(extra.then(|| {
            format!("cells beside an edge's two vertices are skipped; {IGNORED_WEIGHTS}")
        }));
    warnings.extend(
        lone.map(|line| format!("line {line} has one name, taken as a vertex and no edge")),
    );
    warnings.extend(records.doubt());
    // The first row's names got the numbers 0 and 1.
    let stands_alone = edges[0] == (0, 1) && edges[1..].iter().all(|&(u, v)| u.min(v) > 1);
    let is_worded = head[0].1.iter().take(2).all(|cell| !is_number(cell));
    if skip == 0 && is_worded && stands_alone && ids.len() < 2 * edges.len() {
        let line = head[0].0;
        warnings.push(format!(
            "line {line} is taken as an edge; if it is a header, make it `source,target`"
        ));
    }
    Ok(in_order(ids, edges, warnings))
}

/// Numbers the vertices in numeric order if all are numbers, and else as they first appeared.
fn in_order(
    ids: HashMap<String, u32>,
    edges: Vec<(u32, u32)>,
    warnings: &mut Vec<String>,
) -> LabelledGraph {
    let words: Vec<_> = ids.iter().filter(|(name, _)| !is_number(name)).collect();
    let numeric = words.is_empty();
    if let Some((word, _)) =
        words.iter().min_by_key(|(_, id)| **id).filter(|_| 2 * words.len() < ids.len())
    {
        warnings.push(format!(
            "{} is taken as a vertex, though most vertices are numbers",
            quoted(word)
        ));
    }
    let value = |name: &str| name.parse::<f64>().ok().filter(|_| numeric).unwrap_or(0.0);
    let mut names: Vec<_> = ids.into_iter().map(|(name, id)| (value(&name), id, name)).collect();
    names.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    if let Some([a, b]) =
        names.windows(2).find(|w| numeric && w[0].0 == w[1].0 && w[0].0.abs() < 1e15)
    {
        warnings.push(format!("{} and {} are taken as two vertices", quoted(&a.2), quoted(&b.2)));
    }
    let mut place = vec![0; names.len()];
    names.iter().zip(0..).for_each(|(&(_, id, _), at)| place[id as usize] = at);
    let edges: Vec<_> =
        edges.into_iter().map(|(u, v)| (place[u as usize], place[v as usize])).collect();
    let graph = Graph::from_edges(names.len(), &edges);
    LabelledGraph { graph, labels: Labels::Named(names.into_iter().map(|entry| entry.2).collect()) }
}

/// A name such as `2;`, `(1` or `1 2`, which a wrong guess at the separator leaves.
fn is_badly_split(name: &str) -> bool {
    let count = |marks: [char; 2]| name.matches(marks).count();
    let unbalanced = count(['(', '[']) != count([')', ']']);
    let two_numbers =
        name.split_once(' ').is_some_and(|(a, b)| is_number(a) && is_number(b.trim()));
    name.ends_with([';', ',']) || two_numbers || unbalanced && !name.contains(' ')
}

/// A weight, a date, or the dictionary that networkx writes.
fn is_attribute(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_ascii_digit() || "{+-.".contains(c))
}
