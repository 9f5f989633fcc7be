//! Graphviz's DOT language.
//!
//! The crates that parse it are under the GPL, or take only a part of the language and split a name such as `007` into three.

use std::collections::{BTreeSet, HashMap};

use fracopt_io::text::{InputError, quoted};

use super::cursor::Cursor;
use super::described::{Collector, Described, MAX_DEPTH, Stated, is_weight, too_deep};

/// The most edges. A short statement between two subgraphs can stand for very many.
const MAX_EDGES: usize = 50_000_000;

type Result<T> = std::result::Result<T, InputError>;

#[derive(Default)]
struct Parser<'a> {
    cursor: Cursor<'a>,
    graph: Collector,
    /// The vertices of each subgraph with a name, which may be opened again.
    subgraphs: HashMap<String, BTreeSet<u32>>,
    /// The weight of the vertices that are yet to come, in each subgraph that is open.
    defaults: Vec<Option<Stated>>,
    /// The edges so far, and the vertices that were copied out of subgraphs.
    size: usize,
}

/// Whether a text starts as DOT does.
pub fn is_dot(text: &str) -> bool {
    Parser::new(text).header().is_ok()
}

pub fn read(text: &str) -> Result<Described> {
    let mut parser = Parser::new(text);
    parser.header()?;
    parser.statements()?;
    parser.cursor.skip(";");
    if !parser.cursor.rest.is_empty() {
        return Err(parser.cursor.expected("nothing after the graph"));
    }
    Ok(parser.graph.finish())
}

fn is_letter(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || !c.is_ascii() && !c.is_whitespace()
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        Self { cursor: Cursor::new(text), ..Self::default() }
    }

    /// Moves past a keyword if it is next, in any letter case.
    fn keyword(&mut self, word: &str) -> bool {
        let length = self.cursor.run(is_letter);
        self.cursor.rest[..length].eq_ignore_ascii_case(word)
            && !self.cursor.take(length).is_empty()
    }

    fn require(&mut self, symbol: &str) -> Result<()> {
        if self.cursor.skip(symbol) {
            Ok(())
        } else {
            Err(self.cursor.expected(&format!("`{symbol}`")))
        }
    }

    fn header(&mut self) -> Result<()> {
        self.keyword("strict");
        self.graph.is_directed = self.keyword("digraph");
        if !self.graph.is_directed && !self.keyword("graph") {
            return Err(self.cursor.expected("`graph` or `digraph`"));
        }
        self.name_and_brace().map(drop)
    }

    fn name_and_brace(&mut self) -> Result<Option<String>> {
        let name = (!self.cursor.rest.starts_with('{')).then(|| self.id()).transpose()?;
        self.require("{").map(|()| name)
    }

    /// Reads up to the closing brace, and returns the vertices that are named.
    fn statements(&mut self) -> Result<BTreeSet<u32>> {
        if self.defaults.len() == MAX_DEPTH {
            return Err(too_deep(self.cursor.line));
        }
        self.defaults.push(self.defaults.last().cloned().flatten());
        let mut named = BTreeSet::new();
        while !self.cursor.skip("}") {
            if self.keyword("node") {
                let (weight, last) = (self.attributes()?, self.defaults.len() - 1);
                self.defaults[last] = weight.or(self.defaults[last].take());
            } else if self.keyword("edge") {
                self.graph.has_edge_weights |= self.attributes()?.is_some();
            } else if self.keyword("graph") {
                self.attributes()?;
            } else if !self.cursor.skip(";") {
                self.statement(&mut named)?;
            }
        }
        self.defaults.pop();
        Ok(named)
    }

    /// Vertices, a chain of edges, or an attribute of the graph.
    fn statement(&mut self, named: &mut BTreeSet<u32>) -> Result<()> {
        let (mut last, is_subgraph) = self.operand()?;
        let (mut has_edges, is_nested) = (false, self.defaults.len() > 1);
        named.extend(last.iter().filter(|_| is_nested));
        while self.cursor.skip("--") || self.cursor.skip("->") {
            let (next, _) = self.operand()?;
            self.spend(last.len().saturating_mul(next.len()))?;
            self.graph.edges.extend(last.iter().flat_map(|&u| next.iter().map(move |&v| (u, v))));
            named.extend(next.iter().filter(|_| is_nested));
            (last, has_edges) = (next, true);
        }
        match self.attributes()? {
            Some(_) if has_edges => self.graph.has_edge_weights = true,
            Some(weight) if !is_subgraph => {
                last.iter()
                    .for_each(|&at| self.graph.vertices[at as usize].weight = Some(weight.clone()));
            }
            _ => {}
        }
        Ok(())
    }

    fn spend(&mut self, size: usize) -> Result<()> {
        self.size = self.size.saturating_add(size);
        if self.size > MAX_EDGES {
            Err(self.cursor.fault(format!("it has over {MAX_EDGES} edges")))
        } else {
            Ok(())
        }
    }

    /// The vertices of a list or of a subgraph, and whether it is a subgraph. `key = value` has none.
    fn operand(&mut self) -> Result<(Vec<u32>, bool)> {
        if self.keyword("subgraph") || self.cursor.rest.starts_with('{') {
            let (name, mut vertices) = (self.name_and_brace()?, self.statements()?);
            if let Some(name) = name {
                let known = self.subgraphs.entry(name).or_default();
                known.extend(vertices);
                vertices = known.clone();
            }
            return self.spend(vertices.len()).map(|()| (vertices.into_iter().collect(), true));
        }
        let mut vertices = Vec::new();
        loop {
            let (line, id, count) = (self.cursor.line, self.id()?, self.graph.vertices.len());
            if self.cursor.skip("=") {
                return self.id().map(|_| (vertices, false));
            }
            vertices.push(self.graph.vertex(&id, line)?);
            if let Some(new) = self.graph.vertices.get_mut(count) {
                new.weight = self.defaults.last().cloned().flatten();
            }
            // A port is a place on the vertex.
            while self.cursor.skip(":") {
                self.id()?;
            }
            if !self.cursor.skip(",") {
                return Ok((vertices, false));
            }
        }
    }

    /// Reads any lists of attributes, and returns the weight among them.
    fn attributes(&mut self) -> Result<Option<Stated>> {
        let mut weight = None;
        while self.cursor.skip("[") {
            while !self.cursor.skip("]") {
                let (line, key) = (self.cursor.line, self.id()?);
                let value = if self.cursor.skip("=") { self.id()? } else { String::new() };
                weight = is_weight(&key).then_some((value, line)).or(weight);
                _ = self.cursor.skip(",") || self.cursor.skip(";");
            }
        }
        Ok(weight)
    }

    /// A word, a number, text in quotes, or HTML in angle brackets.
    fn id(&mut self) -> Result<String> {
        let rest = self.cursor.rest;
        if rest.starts_with('"') {
            let mut text = self.string()?;
            while self.cursor.skip("+") {
                text += &self.string()?;
            }
            return Ok(text);
        }
        if rest.starts_with('<') {
            let mut depth = 0;
            let end = rest.find(|c| {
                depth += i64::from(c == '<') - i64::from(c == '>');
                depth == 0
            });
            let end = end.ok_or_else(|| self.cursor.fault("a `<` is never closed"))?;
            return Ok(self.cursor.take(end + 1)[1..end].into());
        }
        let body = rest.strip_prefix('-').unwrap_or(rest);
        let length = rest.len() - body.trim_start_matches(|c| is_letter(c) || c == '.').len();
        let word = &rest[..length];
        let is_number = word.parse::<f64>().is_ok() && !word.contains(char::is_alphabetic);
        match word {
            "" | "-" => Err(self.cursor.expected("a name")),
            _ if is_number
                || !word.contains(['.', '-'])
                    && !word.starts_with(|c: char| c.is_ascii_digit()) =>
            {
                Ok(self.cursor.take(length).into())
            }
            _ => Err(self.cursor.fault(format!(
                "Graphviz would split {} into several names; put it in quotes",
                quoted(word)
            ))),
        }
    }

    fn string(&mut self) -> Result<String> {
        let inside = self
            .cursor
            .rest
            .strip_prefix('"')
            .ok_or_else(|| self.cursor.expected("text in quotes"))?;
        let (mut text, mut chars) = (String::new(), inside.chars());
        loop {
            match chars.next().ok_or_else(|| self.cursor.fault("a quote is never closed"))? {
                '"' => break,
                '\\' => match chars.next() {
                    Some('"') => text.push('"'),
                    Some('\n') | None => {}
                    Some(other) => text.extend(['\\', other]),
                },
                other => text.push(other),
            }
        }
        self.cursor.take(self.cursor.rest.len() - chars.as_str().len());
        Ok(text)
    }
}
