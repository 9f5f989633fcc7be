//! Holds the solvers' log events until Python takes them for its `logging`.

use std::fmt::{Debug, Write};
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::sync::{Mutex, Once};

use pyo3::prelude::*;
use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::subscriber::{Interest, set_global_default};
use tracing::{Event, Level, Metadata, Subscriber};

use crate::job::lock;

/// The least level that is kept, as Python numbers them.
static LEAST: AtomicU8 = AtomicU8::new(u8::MAX);
static EVENTS: Mutex<Vec<(u8, String)>> = Mutex::new(Vec::new());

/// Keeps the events of this level and above from now on. The command never calls this, and has a log of its own.
#[pyfunction]
pub fn set_log_level(level: u8) {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| _ = set_global_default(Collector));
    LEAST.store(level, Relaxed);
}

/// Takes out the level and the text of each event so far.
#[pyfunction]
pub fn take_logs() -> Vec<(u8, String)> {
    std::mem::take(&mut lock(&EVENTS))
}

fn level(metadata: &Metadata) -> u8 {
    match *metadata.level() {
        Level::ERROR => 40,
        Level::WARN => 30,
        Level::INFO => 20,
        Level::DEBUG => 10,
        _ => 5,
    }
}

struct Collector;

impl Subscriber for Collector {
    fn register_callsite(&self, metadata: &'static Metadata<'static>) -> Interest {
        let is_ours = metadata.is_event() && metadata.target().starts_with("fracopt");
        if is_ours { Interest::sometimes() } else { Interest::never() }
    }

    fn enabled(&self, metadata: &Metadata) -> bool {
        level(metadata) >= LEAST.load(Relaxed)
    }

    fn event(&self, event: &Event) {
        let mut text = String::new();
        event.record(&mut |field: &Field, value: &dyn Debug| match field.name() {
            "message" => _ = write!(text, "{value:?}"),
            name => _ = write!(text, " {name}={value:?}"),
        });
        lock(&EVENTS).push((level(event.metadata()), text));
    }

    fn new_span(&self, _: &Attributes) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}
