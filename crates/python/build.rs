//! Sends the library's calls of C's `signal` to `src/signals.rs`.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let is_linux = std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux");
    if is_linux && std::env::var_os("CARGO_FEATURE_EXTENSION").is_some() {
        println!("cargo::rustc-link-arg-cdylib=-Wl,--wrap=signal");
    }
}
