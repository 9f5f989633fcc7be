//! Lets this package's programs find the SCIP library at run time: where `cargo xtask install` and `dist` put
//! it, or else where it was built against.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if let Ok(folder) = std::env::var("DEP_FRACOPT_SCIP_LIBDIR") {
        println!("cargo::rustc-link-arg=-Wl,-rpath,$ORIGIN/../lib/fracopt:{folder}");
    }
}
