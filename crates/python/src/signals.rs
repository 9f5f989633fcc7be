//! Keeps Ctrl-C for Python.
//!
//! During some solves Clp installs a handler of its own for SIGINT, which would swallow the signal, and afterwards it
//! restores the old one with other flags. The linker sends those calls here, as `build.rs` tells it to.

#![expect(unsafe_code, reason = "it takes the place of a C function")]

use std::ffi::c_int;

const SIGINT: c_int = 2;
const SIG_DFL: usize = 0;

unsafe extern "C" {
    fn __real_signal(number: c_int, handler: usize) -> usize;
}

#[unsafe(no_mangle)]
unsafe extern "C" fn __wrap_signal(number: c_int, handler: usize) -> usize {
    // SAFETY: the arguments are those that the caller meant for this very function.
    if number == SIGINT { SIG_DFL } else { unsafe { __real_signal(number, handler) } }
}
