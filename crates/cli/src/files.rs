//! The files that a command line names.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use crate::failure::Failure;

/// Whether a path stands for standard input or output.
pub fn is_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A file's name for messages, and its content.
pub fn read(path: &Path) -> Result<(String, Vec<u8>), Failure> {
    let (name, bytes) = if is_stream(path) {
        let mut bytes = Vec::new();
        ("standard input".into(), io::stdin().read_to_end(&mut bytes).map(|_| bytes))
    } else {
        (path.display().to_string(), fs::read(path))
    };
    let bytes = bytes.map_err(|error| Failure::Input(format!("cannot read {name}: {error}")))?;
    Ok((name, bytes))
}

pub fn create_or_stdout(path: Option<&Path>) -> Result<BufWriter<Box<dyn Write>>, Failure> {
    Ok(BufWriter::new(match path.filter(|path| !is_stream(path)) {
        None => Box::new(io::stdout().lock()),
        Some(path) => Box::new(File::create(path).map_err(|error| {
            Failure::Input(format!("cannot create {}: {error}", path.display()))
        })?),
    }))
}

pub fn save(path: &Path, content: &[u8]) -> Result<(), Failure> {
    fs::write(path, content)
        .map_err(|error| Failure::Run(format!("cannot write {}: {error}", path.display())))
}

/// Refuses, before any work is done, an output with no folder to go in, or one that would replace
/// an input or another output.
pub fn require_writable(outputs: &[&Path], inputs: &[&Path]) -> Result<(), Failure> {
    let mut taken: Vec<_> = inputs.iter().filter_map(|path| path.canonicalize().ok()).collect();
    for &path in outputs.iter().filter(|path| !is_stream(path)) {
        let refuse =
            |cause: String| Failure::Input(format!("cannot create {}: {cause}", path.display()));
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let folder = folder.canonicalize().map_err(|error| refuse(error.to_string()))?;
        let full = path
            .canonicalize()
            .unwrap_or_else(|_| folder.join(path.file_name().unwrap_or_default()));
        if full.is_dir() {
            return Err(refuse("it is a folder".into()));
        }
        if taken.contains(&full) {
            return Err(refuse("the command already uses that file".into()));
        }
        taken.push(full);
    }
    Ok(())
}
