//! Reads the tables that a command is given, and names their snapshots.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use fracopt::das::{Sheet, SheetOptions};
use fracopt_io::text::quoted;

use crate::failure::{Failure, within};
use crate::files::Open;

/// A table, or one snapshot's rows of it.
pub struct Source {
    /// The file's name, for messages.
    pub name: String,
    /// The snapshot's name.
    pub snapshot: String,
    pub sheet: Sheet,
}

/// Gives each warning once, though the snapshots of a table share theirs.
#[derive(Default)]
pub struct Warnings(HashSet<String>);

impl Warnings {
    pub fn warn(&mut self, file: &str, warning: impl Display) {
        let line = format!("{file}: {warning}");
        if self.0.insert(line.clone()) {
            tracing::warn!("{line}");
        }
    }

    pub fn of_sheet(&mut self, source: &Source) {
        source.sheet.warnings().iter().for_each(|warning| self.warn(&source.name, warning));
    }

    pub fn unused_columns(&mut self, source: &Source) {
        if source.sheet.receivers().len() > 0 {
            let columns: Vec<String> = source.sheet.receivers().map(quoted).collect();
            self.warn(
                &source.name,
                format!("only positions are read from it, and not {}", columns.join(", ")),
            );
        }
    }
}

/// A source for each file, or with a `column` for each name in it.
pub fn read(
    paths: &[PathBuf],
    options: &SheetOptions,
    column: Option<&str>,
    open: Open,
) -> Result<Vec<Source>, Failure> {
    let (mut sources, mut taken) = (Vec::new(), HashSet::new());
    for (path, label) in paths.iter().zip(labels(paths)) {
        let (name, bytes) = open(path)?;
        let sheets = match column {
            Some(column) => Sheet::read_snapshots(&bytes, options, column),
            None => Sheet::read_with(&bytes, options).map(|sheet| vec![(label.clone(), sheet)]),
        };
        for (own, sheet) in within(&name, sheets)? {
            let own =
                if column.is_some() && paths.len() > 1 { format!("{label}/{own}") } else { own };
            // A file that is given twice counts twice.
            let mut names =
                [own.clone()].into_iter().chain((2..).map(|copy| format!("{own} ({copy})")));
            let snapshot = names.find(|name| taken.insert(name.clone())).unwrap_or_default();
            sources.push(Source { name: name.clone(), snapshot, sheet });
        }
    }
    Ok(sources)
}

/// The files' names without folder and extension, or their whole paths if that makes two alike.
fn labels(paths: &[PathBuf]) -> Vec<String> {
    let stem = |path: &PathBuf| {
        let unpacked = fracopt_io::packed::plain_name(path);
        Path::new(unpacked.file_stem().unwrap_or_default()).display().to_string()
    };
    let are_distinct = paths.iter().map(stem).collect::<HashSet<_>>().len()
        == paths.iter().collect::<HashSet<_>>().len();
    paths
        .iter()
        .map(|path| if are_distinct { stem(path) } else { path.display().to_string() })
        .collect()
}
