//! Which crate may depend on which. docs/architecture.md gives the reasons.

use anyhow::{Result, ensure};
use serde_json::Value;

/// Each package, without `fracopt-`, and all that it may depend on. `fracopt` is the library.
const ALLOWED: &[(&str, &[&str])] = &[
    ("core", &[]),
    ("numerics", &[]),
    ("io", &[]),
    ("tree", &["core", "numerics"]),
    ("graph", &["core", "io"]),
    ("radio", &["io"]),
    ("sums", &["core", "tree"]),
    ("model", &["core", "io"]),
    ("milp", &["core", "numerics", "tree"]),
    ("expr", &["numerics", "model"]),
    ("nlp", &["core", "numerics", "expr"]),
    ("global", &["core", "numerics", "tree", "expr", "nlp", "milp"]),
    ("linearize", &["core", "numerics", "model", "expr", "milp"]),
    ("cbc", &["core", "numerics", "milp"]),
    ("highs", &["core", "numerics", "milp"]),
    ("scip", &["core", "numerics", "tree", "milp", "model"]),
    ("stable", &["core", "numerics", "tree", "graph", "model", "milp", "linearize"]),
    ("das", &["core", "numerics", "tree", "radio", "model", "milp", "linearize"]),
    (
        "fractional",
        &["core", "numerics", "tree", "sums", "model", "expr", "milp", "linearize", "global"],
    ),
    (
        "fracopt",
        &[
            "core",
            "io",
            "tree",
            "graph",
            "radio",
            "model",
            "milp",
            "linearize",
            "cbc",
            "highs",
            "scip",
            "stable",
            "das",
            "fractional",
        ],
    ),
    ("report", &["io", "radio"]),
    ("fuzz", &["graph", "radio", "model"]),
    // The programs name `scip` only to learn where its library lies, or to run it as a baseline.
    ("cli", &["io", "fracopt", "report", "scip"]),
    ("experiment", &[]),
    ("thesis", &["experiment", "numerics", "graph", "stable", "das", "fracopt", "report", "scip"]),
    ("campaigns", &["experiment", "io", "graph", "stable", "das", "fracopt", "report", "scip"]),
    ("benchmarks", &["experiment", "thesis", "campaigns", "fracopt", "scip"]),
    // The package holds the command, and shares its way from files and options to a problem.
    ("python", &["fracopt", "cli"]),
    // Its tests use `fracopt` alone, as an outside program does.
    ("compatibility", &["scip"]),
    ("xtask", &[]),
];

/// Outside crates that only some packages may use: the solvers, and the terminal.
const RESERVED: [(&str, &[&str]); 9] = [
    ("cbc-src", &["cbc"]),
    ("coin_cbc_sys", &["cbc"]),
    ("libloading", &["highs"]),
    ("pyo3", &["python"]),
    ("russcip", &["scip"]),
    ("scip-sys", &["scip"]),
    ("clap", &["cli", "thesis", "campaigns", "benchmarks"]),
    ("indicatif", &["cli", "experiment"]),
    ("tracing-subscriber", &["cli"]),
];

/// Fails on a dependency that the tables above do not allow. Those of tests alone are free.
pub fn check(metadata: &Value) -> Result<()> {
    let short = |item: &Value| {
        item["name"].as_str().unwrap_or_default().trim_start_matches("fracopt-").to_owned()
    };
    let find = |table: &[(&str, &'static [&'static str])], name: &str| {
        table.iter().find(|it| it.0 == name).map(|it| it.1)
    };
    let mut faults = Vec::new();
    for package in metadata["packages"].as_array().into_iter().flatten() {
        let name = short(package);
        let Some(allowed) = find(ALLOWED, &name) else {
            faults.push(format!("`{name}` has no layer"));
            continue;
        };
        for dependency in package["dependencies"].as_array().into_iter().flatten() {
            let other = short(dependency);
            let may = match find(&RESERVED, &other) {
                _ if dependency["kind"] == "dev" => true,
                Some(users) => users.contains(&name.as_str()),
                None => dependency["path"].is_null() || allowed.contains(&other.as_str()),
            };
            faults.extend((!may).then(|| format!("`{name}` must not depend on `{other}`")));
        }
    }
    ensure!(faults.is_empty(), "{} (xtask/src/layers.rs)", faults.join("; "));
    Ok(())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_crate_may_not_know_a_solver_or_a_layer_above() {
        let passes = |name: &str, dependency: Value| {
            check(&json!({ "packages": [{ "name": name, "dependencies": [dependency] }] })).is_ok()
        };
        assert!(passes("fracopt-graph", json!({ "name": "fracopt-core", "path": "core" })));
        assert!(passes("fracopt-graph", json!({ "name": "rayon" })));
        assert!(!passes("fracopt-graph", json!({ "name": "fracopt-milp", "path": "milp" })));
        assert!(!passes("fracopt-das", json!({ "name": "russcip" })));
        assert!(!passes("fracopt-new", json!({ "name": "rayon" })));
    }
}
