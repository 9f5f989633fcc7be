//! GraphML. Nested graphs are part of the outer one. No DTD is read, so no entity of the file's own is fetched or expanded.

use std::collections::HashMap;

use fracopt_io::text::{InputError, quoted};
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::described::{Collector, Described, MAX_DEPTH, Stated, is_weight, too_deep};

/// An element that is open.
enum Open {
    Root,
    Graph,
    Node(usize),
    Edge,
    /// The key of the vertices' weights, and its default.
    WeightKey,
    Default(Stated),
    /// A vertex's weight and its name, with their text so far.
    Weight(usize, Stated),
    Name(usize, String),
    Other,
}

#[derive(Default)]
struct Reader {
    graph: Collector,
    open: Vec<Open>,
    /// The name of the attribute that each key stands for.
    keys: HashMap<String, String>,
    default: Option<Stated>,
    has_graph: bool,
    line: usize,
}

pub fn read(text: &str) -> Result<Described, InputError> {
    let (mut xml, mut reader) =
        (quick_xml::Reader::from_str(text), Reader { line: 1, ..Reader::default() });
    xml.config_mut().expand_empty_elements = true;
    loop {
        let start = xml.buffer_position() as usize;
        match xml.read_event().map_err(|error| reader.malformed(error))? {
            Event::Start(element) => reader.start(&element)?,
            Event::End(_) => reader.end(),
            Event::Text(piece) => reader.text(&piece),
            Event::CData(piece) => reader.text(&piece),
            Event::GeneralRef(name) => {
                let reference = format!("&{};", &*name);
                reader.text(
                    &quick_xml::escape::unescape(&reference)
                        .map_err(|error| reader.malformed(error))?,
                );
            }
            Event::Eof => return reader.finish(),
            _ => {}
        }
        let passed = text.as_bytes().get(start..xml.buffer_position() as usize).unwrap_or_default();
        reader.line += passed.iter().filter(|&&byte| byte == b'\n').count();
    }
}

impl Reader {
    fn malformed(&self, error: impl std::fmt::Display) -> InputError {
        InputError::at(self.line, format!("this XML cannot be read: {error}"))
    }

    fn attribute(&self, element: &BytesStart, name: &str) -> Result<Option<String>, InputError> {
        let found = element.try_get_attribute(name).map_err(|error| self.malformed(error))?;
        let value = found.map(|it| it.normalized_value(XmlVersion::Implicit1_0).map(String::from));
        value.transpose().map_err(|error| self.malformed(error))
    }

    fn required(&self, element: &BytesStart, name: &str) -> Result<String, InputError> {
        let missing =
            || InputError::at(self.line, format!("this element has no attribute `{name}`"));
        self.attribute(element, name)?.ok_or_else(missing)
    }

    fn start(&mut self, element: &BytesStart) -> Result<(), InputError> {
        let (name, line) = (element.local_name(), self.line);
        let refuse = |cause: &str| Err(InputError::at(line, cause));
        let open = match (self.open.last(), name.as_ref()) {
            _ if self.open.len() == MAX_DEPTH => return Err(too_deep(line)),
            (None, "graphml") => Open::Root,
            (None, other) => {
                return refuse(&format!(
                    "this XML is {} and not GraphML; save it as GraphML",
                    quoted(other)
                ));
            }
            (Some(Open::Root), "key") => self.key(element)?,
            (Some(Open::WeightKey), "default") => Open::Default((String::new(), line)),
            (Some(Open::Root), "graph") if self.has_graph => {
                return refuse("this is a second graph; give each a file of its own");
            }
            (Some(Open::Root | Open::Node(_) | Open::Edge), "graph") => {
                self.graph.is_directed |=
                    self.attribute(element, "edgedefault")?.is_some_and(|it| it == "directed");
                self.has_graph = true;
                Open::Graph
            }
            (Some(Open::Graph), "node") => {
                Open::Node(self.graph.declare(&self.required(element, "id")?, line)?)
            }
            (Some(Open::Graph), "edge") => {
                self.graph.edge(
                    [&self.required(element, "source")?, &self.required(element, "target")?],
                    line,
                )?;
                Open::Edge
            }
            (Some(Open::Graph), "hyperedge") => return refuse("hyperedges are not supported"),
            (Some(Open::Graph | Open::Node(_)), "locator") => {
                return refuse("a graph in another file is not fetched");
            }
            (Some(Open::Root | Open::Node(_) | Open::Edge), "node" | "edge") => {
                return refuse("this element is outside a `graph`");
            }
            (Some(parent @ (Open::Node(_) | Open::Edge)), "data") => {
                let key = self.required(element, "key")?;
                match (parent, self.keys.get(&key).unwrap_or(&key).as_str()) {
                    (&Open::Node(vertex), name) if is_weight(name) => {
                        Open::Weight(vertex, (String::new(), line))
                    }
                    // igraph numbers the nodes itself, and keeps their names as data.
                    (&Open::Node(vertex), "name")
                        if self.graph.vertices[vertex].id == format!("n{vertex}") =>
                    {
                        Open::Name(vertex, String::new())
                    }
                    (_, name) => {
                        self.graph.has_edge_weights |= is_weight(name);
                        Open::Other
                    }
                }
            }
            _ => Open::Other,
        };
        self.open.push(open);
        Ok(())
    }

    fn key(&mut self, element: &BytesStart) -> Result<Open, InputError> {
        let id = self.required(element, "id")?;
        let name = self.attribute(element, "attr.name")?.unwrap_or_else(|| id.clone());
        let is_of_nodes =
            self.attribute(element, "for")?.is_none_or(|it| it == "node" || it == "all");
        let open = if is_of_nodes && is_weight(&name) { Open::WeightKey } else { Open::Other };
        self.keys.insert(id, name);
        Ok(open)
    }

    fn text(&mut self, piece: &str) {
        if let Some(Open::Default((text, _)) | Open::Weight(_, (text, _)) | Open::Name(_, text)) =
            self.open.last_mut()
        {
            text.push_str(piece);
        }
    }

    fn end(&mut self) {
        match self.open.pop() {
            Some(Open::Default(weight)) => self.default = Some(weight),
            Some(Open::Weight(vertex, weight)) => self.graph.vertices[vertex].weight = Some(weight),
            Some(Open::Name(vertex, name)) => self.graph.vertices[vertex].label = Some(name),
            _ => {}
        }
    }

    fn finish(mut self) -> Result<Described, InputError> {
        if !self.open.is_empty() {
            return Err(InputError::at(
                self.line,
                "the file ends inside an element, so it may have been cut short",
            ));
        }
        if !self.has_graph {
            return Err(InputError::whole("it has no element `graph`"));
        }
        self.graph.require_declared()?;
        for vertex in self.graph.vertices.iter_mut().filter(|vertex| vertex.weight.is_none()) {
            vertex.weight.clone_from(&self.default);
        }
        Ok(self.graph.finish())
    }
}
