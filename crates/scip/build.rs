//! Lets this crate's tests find the SCIP library at run time, and tells dependents where it is.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if let Ok(folder) = std::env::var("DEP_SCIP_LIBDIR") {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
        println!("cargo::metadata=libdir={folder}");
    }
}
