//! The files that a command line names.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use fracopt_io::packed::{MAX_BYTES, over_the_limit};

use crate::failure::Failure;

/// Whether a path stands for standard input or output.
pub fn is_stream(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1"].iter().any(|name| path.as_os_str() == *name)
}

/// [`read`], or something that stands in for it.
pub type Open<'a> = &'a dyn Fn(&Path) -> Result<(String, Vec<u8>), Failure>;

/// A file's name for messages, and its content.
pub fn read(path: &Path) -> Result<(String, Vec<u8>), Failure> {
    static STDIN_IS_READ: AtomicBool = AtomicBool::new(false);
    let name = if is_stream(path) { "standard input".into() } else { path.display().to_string() };
    let read = || {
        let (source, size): (Box<dyn Read>, _) = if !is_stream(path) {
            let file = File::open(path)?;
            let size = file.metadata()?.len();
            (Box::new(file), size)
        } else if STDIN_IS_READ.swap(true, Ordering::Relaxed) {
            return Err(io::Error::other("two inputs are named `-`; give one as a file"));
        } else {
            (Box::new(io::stdin()), 0)
        };
        let mut bytes = Vec::with_capacity(if size > MAX_BYTES { 0 } else { size as usize });
        if size > MAX_BYTES
            || source.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_BYTES
        {
            return Err(io::Error::other(format!("it is {}", over_the_limit())));
        }
        Ok(bytes)
    };
    let bytes = read().map_err(|error| Failure::Input(format!("cannot read {name}: {error}")))?;
    Ok((name, bytes))
}

/// Replaces a file in one step with what `fill` writes. With no path, that goes to standard output.
pub fn write(
    path: Option<&Path>,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let Some(path) = path.filter(|path| !is_stream(path)) else {
        let mut out = BufWriter::new(io::stdout().lock());
        return Ok(fill(&mut out).and_then(|()| out.flush())?);
    };
    fracopt_io::files::write_with(path, fill).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Run(format!("cannot write {}: {error}", path.display())),
    })
}

pub fn save(path: &Path, content: &[u8]) -> Result<(), Failure> {
    write(Some(path), |out| out.write_all(content))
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
        if path
            .extension()
            .is_some_and(|it| ["gz", "xlsx"].iter().any(|kind| it.eq_ignore_ascii_case(kind)))
        {
            return Err(refuse("outputs are plain text; give it another name".into()));
        }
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
