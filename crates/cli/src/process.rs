//! Keeps solvers written in C++ away from standard output and from Ctrl-C.

use std::io::{self, BufWriter, Write};

use fracopt::Cancel;

/// The exit code after Ctrl-C.
pub const INTERRUPTED: u8 = 130;

/// Where results go.
pub type Output = BufWriter<Box<dyn Write + Send>>;

/// Takes standard output for results. Whatever else is printed there then goes to standard error,
/// as does the stray line that CBC writes now and then.
#[cfg(unix)]
pub fn take_stdout() -> io::Result<Output> {
    use std::os::fd::AsFd;
    let results = std::fs::File::from(io::stdout().as_fd().try_clone_to_owned()?);
    nix::unistd::dup2_stdout(io::stderr())?;
    Ok(BufWriter::new(Box::new(results)))
}

#[cfg(not(unix))]
pub fn take_stdout() -> io::Result<Output> {
    Ok(BufWriter::new(Box::new(io::stdout())))
}

/// Makes the first Ctrl-C cancel the solve and the second end the process. Call it before any other
/// thread starts.
///
/// Clp swaps in its own signal handler at times, so the signal is blocked and waited for instead.
#[cfg(unix)]
pub fn cancel_on_ctrl_c(cancel: &Cancel) -> io::Result<()> {
    use nix::sys::signal::{SigSet, Signal};
    let (signals, cancel) = (SigSet::from(Signal::SIGINT), cancel.clone());
    signals.thread_block()?;
    std::thread::Builder::new().spawn(move || {
        if signals.wait().is_ok() {
            cancel.cancel();
            // Tools such as `timeout` send one interruption twice: to the process and to its group.
            let first = std::time::Instant::now();
            while signals.wait().is_ok() {
                if first.elapsed().as_millis() > 100 {
                    std::process::exit(INTERRUPTED.into());
                }
            }
        }
    })?;
    Ok(())
}

#[cfg(not(unix))]
pub fn cancel_on_ctrl_c(_: &Cancel) -> io::Result<()> {
    Ok(())
}
