//! DIMACS text, and PACE, which is the same without the `e` before each edge.

use std::io;

use fracopt_io::text::{InputError, quoted};

use super::builder::{Builder, IGNORED_WEIGHTS, data_lines, whole, words};
use super::{Format, LabelledGraph};
use crate::Graph;

/// Problems whose DIMACS files are no graphs.
const OTHER_PROBLEMS: [&str; 4] = ["cnf", "wcnf", "sat", "hs"];

/// Writes a graph as DIMACS text, under a comment.
pub fn write_dimacs(graph: &Graph, comment: &str, mut out: impl io::Write) -> io::Result<()> {
    comment.lines().try_for_each(|line| writeln!(out, "c {line}"))?;
    writeln!(out, "p edge {} {}", graph.vertex_count(), graph.edge_count() + graph.loops().len())?;
    let loops = graph.loops().iter().map(|&v| (v, v));
    graph.edges().chain(loops).try_for_each(|(u, v)| writeln!(out, "e {} {}", u + 1, v + 1))
}

fn is_number(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_comment(line: &str) -> bool {
    line.starts_with(['c', 'C'])
}

/// Which of the two formats the text is in, if either.
pub(super) fn dialect(text: &str) -> Option<Format> {
    let head = data_lines(text).filter(|(_, line)| !is_comment(line)).take(10);
    let head: Vec<Vec<&str>> = head.map(|(_, line)| words(line).take(5).collect()).collect();
    let is = |word: &str, letter| word.eq_ignore_ascii_case(letter);
    let is_edge = |line: &Vec<&str>| matches!(line[..], [e, u, v, ..] if is(e, "e") && is_number(u) && is_number(v));
    // In an edge list, `p q 3` joins p and q. A problem line has more to it, or names a problem.
    let is_problem = |line: &Vec<&str>| match line[..] {
        [p, _, n, m, ..] if is(p, "p") && is_number(n) && is_number(m) => true,
        [p, kind, ..] => {
            is(p, "p") && ["edge", "edges", "col", "td"].iter().any(|name| is(kind, name))
        }
        _ => false,
    };
    match head.iter().position(is_problem) {
        Some(at) if head.get(at + 1).is_some_and(|next| is_number(next[0])) => Some(Format::Pace),
        Some(_) => Some(Format::Dimacs),
        None => (head.iter().filter(|line| is_edge(line)).count() * 2 > head.len())
            .then_some(Format::Dimacs),
    }
}

/// The graph that `p KIND N M` announces, and its `M`. `words` follow the `p`.
pub(super) fn problem_line<'a>(
    words: impl Iterator<Item = &'a str>,
    line: usize,
) -> Result<(Builder, usize), InputError> {
    let mut words = words.peekable();
    let kind = words.next_if(|word| !is_number(word)).unwrap_or_default().to_ascii_lowercase();
    if OTHER_PROBLEMS.contains(&kind.as_str()) {
        return Err(InputError::at(
            line,
            format!("`p {kind}` is not a graph; a graph has `p edge`"),
        ));
    }
    let vertices = whole(words.next(), "the number of vertices", line)?;
    Ok((Builder::new(vertices, 1, line)?, whole(words.next(), "the number of edges", line)?))
}

pub(super) fn read(text: &str, warnings: &mut Vec<String>) -> Result<LabelledGraph, InputError> {
    let (mut problem, mut weighted) = (None::<(Builder, usize)>, false);
    for (number, line) in data_lines(text).filter(|(_, line)| !is_comment(line)) {
        if let Some((builder, _)) = &mut problem
            && builder.plain_edge(line.strip_prefix("e ").unwrap_or(line))
        {
            continue;
        }
        let mut rest = words(line);
        let first = rest.next().unwrap_or_default();
        let fault = |cause: &str| Err(InputError::at(number, cause));
        match (first, &mut problem) {
            ("p" | "P", None) => problem = Some(problem_line(rest, number)?),
            ("p" | "P", Some(_)) => return fault("a second `p` line; a file holds one graph"),
            ("e" | "E" | "a" | "A", Some((builder, _))) => {
                weighted |= builder.edge(rest, number)?
            }
            (_, Some((builder, _))) if is_number(first) => {
                weighted |= builder.edge(words(line), number)?
            }
            ("n" | "N", Some((builder, _))) => {
                builder.vertex(rest.next(), number)?;
                weighted = true;
            }
            // Coordinates and a generator's parameters, which the format lets readers skip.
            ("d" | "v" | "x", Some(_)) => {}
            (_, Some(_)) => {
                return fault(&format!(
                    "a line starts with {}, not with `e` or `c`",
                    quoted(first)
                ));
            }
            (_, None) if first.len() == 1 || is_number(first) => {
                return fault("this comes before the line `p edge VERTICES EDGES`");
            }
            (_, None) => {
                warnings.push(format!("line {number} is above the `p` line and is ignored"))
            }
        }
    }
    let missing = || InputError::whole("there is no line `p edge VERTICES EDGES`");
    let (builder, declared) = problem.ok_or_else(missing)?;
    warnings.extend(weighted.then(|| IGNORED_WEIGHTS.into()));
    Ok(builder.finish_declared(declared, warnings))
}
