//! Edge lists: two vertices a line, separated by spaces, tabs, commas, semicolons or bars.
//!
//! A vertex is any name, and a line with one name is a vertex with no edge. Further cells are
//! weights or attributes.

use std::collections::HashMap;

use fracopt_core::text::{InputError, numbered_lines, quoted};

use super::builder::{Builder, IGNORED_WEIGHTS, data_lines, whole, words};
use super::{LabelledGraph, Labels};
use crate::Graph;

/// How far down a header may be, under a title.
const TITLE_LINES: usize = 6;
/// The usual headings of an edge's two ends, in lower case and with letters and digits alone.
const HEADINGS: [(&str, &str); 13] = [
    ("source", "target"),
    ("source", "destination"),
    ("sourceid", "targetid"),
    ("src", "dst"),
    ("src", "dest"),
    ("from", "to"),
    ("fromnodeid", "tonodeid"),
    ("origin", "destination"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("vertex1", "vertex2"),
    ("id1", "id2"),
    ("tail", "head"),
];

pub fn read(text: &str, warnings: &mut Vec<String>) -> Result<LabelledGraph, InputError> {
    let mut lines = data_lines(text).peekable();
    // Excel may name its separator on a line of its own.
    lines.next_if(|(_, line)| line.len() <= 5 && line.starts_with("sep="));
    let splitter = Splitter::detect(lines.clone().map(|(_, line)| line));
    let rows = lines.map(|(number, line)| Ok((number, splitter.cells(line, number)?)));
    let rows =
        rows.filter(|row| !matches!(row, Ok((_, cells)) if cells.iter().all(String::is_empty)));
    let Layout { skip, ends, width } = Layout::detect(rows.clone(), warnings)?;

    let (mut ids, mut edges, mut extra) = (HashMap::<String, u32>::new(), Vec::new(), false);
    let mut lone = None;
    for row in rows.skip(skip) {
        let (number, mut cells) = row?;
        let [u, v] = ends.map(|at| cells.get_mut(at).map(std::mem::take).filter(|c| !c.is_empty()));
        let others = || cells.iter().filter(|cell| !matches!(cell.as_str(), "" | "{}"));
        if let Some(cell) = others().next().filter(|cell| width.is_none() && !is_attribute(cell)) {
            let cause = format!(
                "{} follows the edge and is no weight; quote names with spaces, \
                 or add a header such as `source,target,label`",
                quoted(cell)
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
    warnings.extend(edge_in_a_comment(text, splitter));
    Ok(in_order(ids, edges, warnings))
}

/// A warning if a comment among the edges may be an edge whose first name starts with `#` or `%`.
fn edge_in_a_comment(text: &str, splitter: Splitter) -> Option<String> {
    let (first, _) = data_lines(text).next()?;
    let (number, _) = numbered_lines(text).skip(first).find(|&(number, line)| {
        let glued =
            line.strip_prefix(['#', '%']).is_some_and(|rest| rest.starts_with(char::is_alphabetic));
        glued && splitter.cells(line, number).is_ok_and(|cells| cells.len() > 1)
    })?;
    Some(format!("line {number} is taken as a comment; quote its first name if it is an edge"))
}

/// `VERTICES EDGES`, then edges between vertices numbered from 1, or from 0 if one is 0.
pub fn read_counted(text: &str, warnings: &mut Vec<String>) -> Result<LabelledGraph, InputError> {
    let mut lines = data_lines(text);
    let (top, header) =
        lines.next().ok_or_else(|| InputError::whole("there is no line of counts"))?;
    let from_zero = lines.clone().any(|(_, line)| words(line).take(2).any(|word| word == "0"));
    let count = whole(words(header).next(), "the number of vertices", top)?;
    let declared = whole(words(header).nth(1), "the number of edges", top)?;
    let (mut builder, mut weighted) = (Builder::new(count, usize::from(!from_zero), top)?, false);
    for (number, line) in lines {
        weighted |= builder.edge(words(line), number)?;
    }
    warnings.extend(weighted.then(|| IGNORED_WEIGHTS.into()));
    Ok(builder.finish_declared(declared, warnings))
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

fn is_number(cell: &str) -> bool {
    cell.parse::<f64>().is_ok_and(f64::is_finite)
}

/// A weight, a date, or the dictionary that networkx writes.
fn is_attribute(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_ascii_digit() || "{+-.".contains(c))
}

/// Which rows and cells hold the edges.
struct Layout {
    skip: usize,
    ends: [usize; 2],
    /// The header's number of cells, if there is a header.
    width: Option<usize>,
}

impl Layout {
    fn detect(
        rows: impl Iterator<Item = Result<(usize, Vec<String>), InputError>>,
        warnings: &mut Vec<String>,
    ) -> Result<Self, InputError> {
        let head: Vec<_> = rows.take(200).collect::<Result<_, _>>()?;
        let named = head.iter().take(TITLE_LINES).enumerate().find_map(|(at, (_, cells))| {
            let plain =
                |cell: &String| cell.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
            let column = |name| cells.iter().position(|cell| plain(cell) == name);
            HEADINGS.iter().find_map(|&(from, to)| Some((at + 1, [column(from)?, column(to)?])))
        });
        // Words above rows of numbers are a header, whatever they say.
        let numbered = |cells: &[String]| cells.iter().take(2).any(|cell| is_number(cell));
        let all_numbers =
            |cells: &[String]| cells.iter().take(2).all(|c| c.is_empty() || is_number(c));
        let skip = head.iter().take_while(|(_, cells)| !numbered(cells)).count();
        let above_numbers = skip < head.len().min(TITLE_LINES)
            && head[skip..].iter().all(|row| all_numbers(&row.1));
        let (skip, ends) = named.unwrap_or((if above_numbers { skip } else { 0 }, [0, 1]));
        if skip > usize::from(named.is_some()) {
            warnings.push(format!("the edges are taken to start below line {}", head[skip - 1].0));
        }

        let body = &head[skip..];
        let is_bit = |cell: &String| matches!(cell.parse(), Ok(0.0 | 1.0));
        let bits =
            |(_, cells): &(usize, Vec<String>)| cells.len() > 2 && cells[1..].iter().all(is_bit);
        let square = |width: usize| {
            body.len() > 2 && (width > 100 || (0..2).contains(&width.wrapping_sub(body.len())))
        };
        if named.is_none()
            && body.iter().all(bits)
            && body.first().is_some_and(|row| square(row.1.len()))
        {
            let cause = "this looks like an adjacency matrix; save it as an edge list or in Matrix \
                         Market format, or add the header `source target` if it is an edge list";
            return Err(InputError::at(body[0].0, cause));
        }
        Ok(Self { skip, ends, width: skip.checked_sub(1).map(|header| head[header].1.len()) })
    }
}

/// Splits lines at a delimiter, or with none at runs of white space.
#[derive(Clone, Copy)]
struct Splitter(Option<char>);

impl Splitter {
    /// The first delimiter that most lines have outside quotes, dictionaries and weights.
    fn detect<'a>(lines: impl Iterator<Item = &'a str>) -> Self {
        let head: Vec<&str> = lines.take(200).collect();
        let splits = |line: &str, delimiter: char| {
            let outside = line.split_once(" {").map_or(line, |(before, _)| before);
            let cells = Self(Some(delimiter)).cells(outside, 0).unwrap_or_default();
            // In `1 2 0,5` the comma is a decimal one.
            let decimal = |first: &str| {
                words(first).count() == 3 && words(first).last().is_some_and(is_number)
            };
            cells.len() > 1 && !(delimiter == ',' && decimal(&cells[0]))
        };
        let mostly = |&delimiter: &char| {
            2 * head.iter().filter(|line| splits(line, delimiter)).count() >= head.len()
        };
        Self(['\t', ';', ',', '|'].into_iter().find(mostly))
    }

    /// The cells of a line, trimmed and unquoted. A dictionary is one cell, to the end of the line.
    fn cells(self, line: &str, number: usize) -> Result<Vec<String>, InputError> {
        let separates = |c: char| self.0.map_or(c.is_whitespace(), |delimiter| c == delimiter);
        let padding = |c: char| c.is_whitespace() && Some(c) != self.0;
        let (mut cells, mut rest) = (Vec::new(), line);
        while !rest.is_empty() {
            let (cell, after) = if let Some(inside) = rest.strip_prefix('"') {
                unquote(inside).ok_or_else(|| InputError::at(number, "a quote is never closed"))?
            } else if rest.starts_with('{') {
                (rest.to_owned(), "")
            } else if rest.starts_with("# ") && !cells.is_empty() {
                break;
            } else {
                let end = rest.find(separates).unwrap_or(rest.len());
                let end = rest[..end].find(" {").or(rest[..end].find(" # ")).unwrap_or(end);
                (rest[..end].to_owned(), &rest[end..])
            };
            cells.push(cell.trim().to_owned());
            let after = after.trim_start_matches(padding);
            if self.0.is_some() && rest.starts_with('"') && after.starts_with(|c| !separates(c)) {
                return Err(InputError::at(
                    number,
                    format!("{} follows a closing quote", quoted(after)),
                ));
            }
            rest = after.strip_prefix(separates).unwrap_or(after).trim_start_matches(padding);
        }
        // A tab-separated file may have a line typed with spaces.
        if self.0 == Some('\t') && !line.contains('\t') && words(line).take(2).all(is_number) {
            return Self(None).cells(line, number);
        }
        Ok(cells)
    }
}

/// The text up to the closing quote, with doubled quotes made single, and what follows it.
fn unquote(mut rest: &str) -> Option<(String, &str)> {
    let mut cell = String::new();
    loop {
        let (piece, after) = rest.split_once('"')?;
        cell.push_str(piece);
        let Some(more) = after.strip_prefix('"') else { return Some((cell, after)) };
        cell.push('"');
        rest = more;
    }
}
