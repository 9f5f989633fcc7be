//! Streams sets of vertices: as the array `list` of a JSON object, or one a line, so that they can be piped.

use std::io::{self, Write};
use std::ops::ControlFlow;

use fracopt::graph::LabelledGraph;
use serde_json::Value;

use crate::process::Output;
use crate::record::{Record, plain};

pub struct Listing<'a> {
    file: &'a LabelledGraph,
    json: bool,
    out: &'a mut Output,
    /// Each vertex as it is printed, once it has been in a set.
    labels: Vec<Option<Box<str>>>,
    line: String,
    count: u64,
    written: io::Result<()>,
}

impl<'a> Listing<'a> {
    pub fn new(file: &'a LabelledGraph, json: bool, out: &'a mut Output) -> Self {
        let labels = vec![None; file.graph().vertex_count()];
        Self { file, json, out, labels, line: String::new(), count: 0, written: Ok(()) }
    }

    /// Opens the JSON object, with the keys that come before the list.
    pub fn open(&mut self, before: Option<&Record>) -> io::Result<()> {
        if self.json {
            write!(self.out, "{{")?;
            before
                .map(|it| it.write_json_members(self.out).and_then(|()| write!(self.out, ",")))
                .transpose()?;
            write!(self.out, "\"list\":[")?;
        }
        Ok(())
    }

    pub fn add(&mut self, set: &[usize]) -> ControlFlow<()> {
        let [open, between, close] = match self.json {
            true => [if self.count == 0 { "[" } else { ",[" }, ",", "]"],
            false => ["", " ", "\n"],
        };
        open.clone_into(&mut self.line);
        for (at, &vertex) in set.iter().enumerate() {
            self.line += if at == 0 { "" } else { between };
            self.line += self.labels[vertex].get_or_insert_with(|| {
                let label = Value::from(self.file.label(vertex));
                if self.json { label.to_string() } else { plain(&vec![label].into()) }.into()
            });
        }
        self.line += close;
        (self.count, self.written) = (self.count + 1, self.out.write_all(self.line.as_bytes()));
        if self.written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    /// Ends the list, and gives the number of its sets. The JSON object is left open.
    pub fn close(self, is_finished: bool) -> io::Result<u64> {
        self.written?;
        if !is_finished {
            tracing::warn!("stopped before the list was finished");
        }
        if self.json {
            write!(self.out, "],\"list_complete\":{is_finished}")?;
        }
        Ok(self.count)
    }
}
