//! Keeps solvers written in C++ away from standard output, from Ctrl-C and from how the process ends.

use std::io::{self, BufWriter, Write};

use fracopt::Cancel;

/// The exit code after Ctrl-C.
pub const INTERRUPTED: u8 = 130;

/// Where results go.
pub type Output = BufWriter<Box<dyn Write + Send>>;

/// Takes standard output for results, as two handles. Whatever else is printed there then goes to standard
/// error, as does the stray line that CBC writes now and then.
#[cfg(unix)]
pub fn take_stdout() -> io::Result<[Output; 2]> {
    use std::os::fd::AsFd;
    let results =
        std::sync::Arc::new(std::fs::File::from(io::stdout().as_fd().try_clone_to_owned()?));
    nix::unistd::dup2_stdout(io::stderr())?;
    Ok([(); 2].map(|()| Output::new(Box::new(results.clone()))))
}

#[cfg(not(unix))]
pub fn take_stdout() -> io::Result<[Output; 2]> {
    Ok([(); 2].map(|()| Output::new(Box::new(io::stdout()))))
}

/// Ends the process without the destructors of C++, under which a back end may still be running.
#[cfg_attr(unix, expect(unsafe_code, reason = "it is a foreign call"))]
pub fn exit(code: u8) -> ! {
    _ = io::stdout().flush();
    #[cfg(unix)]
    // SAFETY: it has no precondition.
    unsafe {
        nix::libc::_exit(code.into())
    }
    #[cfg(not(unix))]
    std::process::exit(code.into())
}

/// Turns an abort or a fault, as from a failed assertion in a back end, into a message and exit code 1.
#[cfg(unix)]
#[expect(unsafe_code, reason = "signal handlers are foreign calls")]
pub fn explain_crashes() -> io::Result<()> {
    use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, sigaction};
    extern "C" fn explain(_: i32) {
        const MESSAGE: &str = "error: the solver aborted, on a fault of its own or for lack of memory, and \
                               there is no result; try another `--solver` or `--method`\n";
        // SAFETY: both calls are safe in a signal handler, and the message has this length.
        unsafe {
            nix::libc::write(2, MESSAGE.as_ptr().cast(), MESSAGE.len());
            nix::libc::_exit(1);
        }
    }
    let action = SigAction::new(SigHandler::Handler(explain), SaFlags::SA_ONSTACK, SigSet::empty());
    for signal in [Signal::SIGABRT, Signal::SIGSEGV, Signal::SIGBUS, Signal::SIGFPE, Signal::SIGILL]
    {
        // SAFETY: the handler makes only calls that are safe in one.
        unsafe { sigaction(signal, &action) }?;
    }
    Ok(())
}

#[cfg(not(unix))]
pub fn explain_crashes() -> io::Result<()> {
    Ok(())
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
                    exit(INTERRUPTED);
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
