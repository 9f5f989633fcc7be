//! The licences of all that the command and its SCIP are built from.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::cargo;

/// The solvers, and what the SCIP libraries hold: each part, its licence, and where its source and notices are.
const NATIVE: [(&str, &str, &str); 15] = [
    ("CBC, Clp, Cgl, Osi and CoinUtils", "EPL-2.0", "github.com/coin-or"),
    ("HiGHS", "MIT", "github.com/ERGO-Code/HiGHS"),
    ("SCIP, SoPlex and PaPILO", "Apache-2.0", "github.com/scipopt"),
    ("Ipopt", "EPL-2.0", "github.com/coin-or/Ipopt"),
    ("CppAD", "EPL-1.0", "github.com/coin-or/CppAD"),
    ("MUMPS", "CECILL-C", "mumps-solver.org"),
    ("METIS", "Apache-2.0", "github.com/KarypisLab/METIS"),
    ("LAPACK and BLAS", "BSD-3-Clause", "netlib.org/lapack"),
    ("nauty", "Apache-2.0", "pallini.di.uniroma1.it"),
    ("sassy", "MIT", "github.com/markusa4/dejavu"),
    ("AMPL/MP", "SMLNJ", "github.com/ampl/mp"),
    ("TinyCThread", "Zlib", "github.com/tinycthread/tinycthread"),
    ("Boost", "BSL-1.0", "boost.org"),
    ("libgfortran", "GPL-3.0-or-later WITH GCC-exception-3.1", "gcc.gnu.org"),
    ("libquadmath", "LGPL-2.1-or-later", "gcc.gnu.org"),
];

pub const FILE: &str = "THIRD-PARTY-LICENSES.txt";

pub fn of_archive() -> Result<String> {
    text("fracopt-cli", &NATIVE)
}

pub fn of_wheel() -> Result<String> {
    text("fracopt-python", &NATIVE[..1])
}

/// A list of the parts, and then each licence's text once, under the names of those that it covers.
fn text(package: &str, native: &[(&str, &'static str, &'static str)]) -> Result<String> {
    let (mut out, mut texts) =
        (String::from("fracopt is built from these works.\n\n"), BTreeMap::<_, Vec<_>>::new());
    let metadata = cargo::full_metadata()?;
    let crates = shipped(&metadata, package).map(|package| {
        let field = |key: &str| package[key].as_str().unwrap_or_default();
        let folder = Path::new(field("manifest_path")).parent().map(|folder| own_texts(folder, 3));
        (
            format!("{} {}", field("name"), field("version")),
            field("license"),
            field("repository"),
            folder,
        )
    });
    let libraries =
        native.iter().map(|&(name, licence, source)| (name.into(), licence, source, None));
    for (name, licence, source, own) in libraries.chain(crates) {
        writeln!(
            out,
            "{name}: {} {source}",
            if licence.is_empty() { "see below," } else { licence }
        )?;
        let own = Some(own.unwrap_or_default())
            .filter(|own| !own.is_empty())
            .or_else(|| standard_texts(licence));
        for text in own.with_context(|| format!("no licence is known for {name}"))? {
            texts.entry(text).or_default().push(name.clone());
        }
    }
    for (text, mut names) in texts {
        names.dedup();
        write!(out, "\n{}\n{}\n\n{text}\n", "=".repeat(80), names.join(", "))?;
    }
    Ok(out)
}

/// The outside packages that one of ours depends on.
fn shipped<'a>(metadata: &'a Value, package: &str) -> impl Iterator<Item = &'a Value> + use<'a> {
    let list = |value| Value::as_array(value).into_iter().flatten();
    let mut waiting: Vec<&Value> = list(&metadata["packages"])
        .filter(|it| it["name"] == package)
        .map(|it| &it["id"])
        .collect();
    let mut used = BTreeSet::new();
    while let Some(id) = waiting.pop() {
        for node in list(&metadata["resolve"]["nodes"])
            .filter(|node| node["id"] == *id && used.insert(id.as_str()))
        {
            let linked = list(&node["deps"])
                .filter(|it| list(&it["dep_kinds"]).any(|kind| kind["kind"].is_null()));
            waiting.extend(linked.map(|it| &it["pkg"]));
        }
    }
    list(&metadata["packages"])
        .filter(move |it| used.contains(&it["id"].as_str()) && !it["source"].is_null())
}

/// The licence files in a package, down to a depth. Bundled C++ keeps its own in its folder.
fn own_texts(folder: &Path, depth: usize) -> Vec<String> {
    let mut texts = Vec::new();
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        if path.is_dir() && depth > 1 {
            texts.extend(own_texts(&path, depth - 1));
        } else if ["licen", "copying", "notice", "copyright"]
            .iter()
            .any(|start| name.starts_with(start))
        {
            texts.extend(
                fs::read(&path).map(|bytes| String::from_utf8_lossy(&bytes).trim().to_owned()),
            );
        }
    }
    texts
}

/// The standard text of each licence in an SPDX expression.
fn standard_texts(expression: &str) -> Option<Vec<String>> {
    let names = expression
        .split([' ', '/', '(', ')'])
        .filter(|word| !["", "OR", "AND", "WITH"].contains(word));
    let text = |name| {
        spdx::license_id(name).map(|id| id.text()).or(spdx::exception_id(name).map(|id| id.text()))
    };
    names
        .map(|name| Some(text(name)?.trim().into()))
        .collect::<Option<Vec<_>>>()
        .filter(|texts| !texts.is_empty())
}
