//! Lets a package's programs and tests find the SCIP library at run time. Several packages share this
//! script, so it names no file: cargo would miss that file in the others, and rebuild them every time.

fn main() {
    println!("cargo::rerun-if-env-changed=DEP_FRACOPT_SCIP_LIBDIR");
    if let Ok(folder) = std::env::var("DEP_FRACOPT_SCIP_LIBDIR") {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
    }
}
