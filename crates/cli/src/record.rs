//! One result, printed as JSON or as lines for people.

use std::io::{self, Write};
use std::time::Instant;

use fracopt::Outcome;
use fracopt::graph::{FirstFeasible, Weight};
use serde_json::{Map, Value, json};

/// How to get a solution that a terminal shows in part.
pub const WHOLE: &str = "to see all, send the output to a file or a pager, or pass `--json`";

/// Keys and values, in the order of printing.
#[derive(Default)]
pub struct Record(Map<String, Value>);

impl Record {
    /// A record of the keys that every result has.
    pub fn of<S, V: Copy + Into<Value>>(outcome: &Outcome<S, V>) -> Self {
        let mut record = Self::default();
        record.set("status", outcome.status());
        record.set("objective", outcome.objective());
        record.set("bound", outcome.bound());
        record
    }

    /// Like [`Record::of`], for a total weight. A JSON number may be rounded, so the exact figures are also given as
    /// text.
    pub fn of_weights<S>(outcome: &Outcome<S, Weight>, json: bool) -> Self {
        let (mut record, totals) =
            (Self::default(), [("objective", outcome.objective()), ("bound", outcome.bound())]);
        record.set("status", outcome.status());
        let number = |weight: Weight| match weight.to_i128().map(u64::try_from) {
            Some(Ok(whole)) => Value::from(whole),
            _ => weight.to_f64().into(),
        };
        for (key, total) in totals.into_iter().filter(|_| json) {
            record.set(key, total.map(number));
        }
        for (key, total) in totals {
            record.set(
                &format!("{}{key}", if json { "exact_" } else { "" }),
                total.map(|it| it.to_string()),
            );
        }
        record
    }

    pub fn set(&mut self, key: &str, value: impl Into<Value>) {
        self.0.insert(key.into(), value.into());
    }

    /// Writes the keys and values with no braces around them, so that a caller can stream more.
    pub fn write_json_members(&self, out: &mut impl Write) -> io::Result<()> {
        let text = serde_json::to_string(&self.0)?;
        out.write_all(&text.as_bytes()[1..text.len() - 1])
    }

    pub fn write(&self, json: bool, out: &mut impl Write) -> io::Result<()> {
        if json {
            serde_json::to_writer(&mut *out, &self.0)?;
            return writeln!(out);
        }
        let lines = lines(&self.0, "");
        let width = lines.iter().map(|(key, _)| key.len()).max().unwrap_or(0);
        lines.iter().try_for_each(|(key, value)| {
            writeln!(out, "{}", format!("{key:width$}  {value}").trim_end())
        })
    }
}

/// When a first solution was found, for a problem whose objective is a count.
pub fn first_feasible(first: FirstFeasible) -> Value {
    json!({ "objective": first.objective as usize, "nodes": first.nodes, "seconds": first.time.as_secs_f64() })
}

/// The seconds since `started`, to a tenth of a millisecond.
pub fn seconds(started: Instant) -> f64 {
    (started.elapsed().as_secs_f64() * 1e4).round() / 1e4
}

fn lines(record: &Map<String, Value>, indent: &str) -> Vec<(String, String)> {
    let mut all = Vec::new();
    for (key, value) in record {
        let key = format!("{indent}{}", key.replace('_', " "));
        if let Value::Object(inner) = value {
            all.push((key, String::new()));
            all.extend(lines(inner, &format!("{indent}  ")));
        } else {
            all.push((key, plain(value)));
        }
    }
    all
}

/// A value as people read it. Text is quoted only within a list, and only where it must be.
pub fn plain(value: &Value) -> String {
    match value {
        Value::Null => "-".into(),
        Value::String(text) => text.clone(),
        Value::Array(items) => {
            let is_word = |text: &&str| {
                !text.contains(|c: char| c.is_whitespace() || c.is_control() || c == '"')
            };
            let item = |item: &Value| {
                item.as_str().filter(is_word).map_or_else(|| item.to_string(), String::from)
            };
            items.iter().map(item).collect::<Vec<_>>().join(" ")
        }
        Value::Number(number) if number.is_f64() => {
            let text = format!("{:.6}", number.as_f64().unwrap_or(f64::NAN));
            text.trim_end_matches('0').trim_end_matches('.').into()
        }
        other => other.to_string(),
    }
}

/// A worth as JSON, which is an integer if it is whole.
pub fn number(worth: f64) -> Value {
    if worth.fract() == 0.0 && (0.0..9e15).contains(&worth) {
        json!(worth as u64)
    } else {
        json!(worth)
    }
}
