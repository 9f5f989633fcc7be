//! Compiles `src/hooks.cpp` against the headers of the CBC that is linked.

const SOURCE: &str = "src/hooks.cpp";

fn main() {
    println!("cargo::rerun-if-changed={SOURCE}");
    // The classes' layouts depend on these definitions, so they must be those of the library.
    let mut compiler = coin_build_tools::coinbuilder::init_builder();
    if cfg!(feature = "bundled") {
        let (folders, parts) = coin_build_tools::coinbuilder::get_metadata_from("Cbc");
        compiler.includes(folders);
        parts.iter().for_each(|part| _ = compiler.define(&format!("COIN_HAS_{part}"), None));
    } else {
        match pkg_config::Config::new().cargo_metadata(false).probe("cbc") {
            Ok(library) => compiler.includes(library.include_paths),
            Err(error) => {
                return println!(
                    "cargo::error=the system's CBC was not found; install its headers, or keep the \
                     feature `bundled-cbc`: {}",
                    error.to_string().replace('\n', " ")
                );
            }
        };
    }
    compiler.file(SOURCE).compile("fracopt_cbc_hooks");
}
