//! The notices and licences of all that the archive and the wheel are built from.
//!
//! A crate's notices are the licence files in its package. Those of the native libraries, and of the crates
//! that pack none, are the rows of `xtask/notices.txt`, which describes its own fields.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::cargo;

pub const FILE: &str = "THIRD-PARTY-LICENSES.txt";

const NOTICES: &str = include_str!("../notices.txt");
const FIELDS: [&str; 10] =
    ["part", "in", "crates", "licence", "source", "copyright", "authors", "note", "from", "change"];
/// The files of the archive, as the rows name them.
const ARCHIVE: [&str; 5] = ["fracopt", "libhighs", "libscip", "libgfortran", "libquadmath"];

const PREFACE: &str = "\
fracopt is built from the works below. Their licences follow the list.

The source code of each work is available under its licence, at the address given for it. Their authors and
contributors give no warranty and accept no liability. Any term of fracopt's that differs from a work's
licence is offered by fracopt's authors alone.
";

pub fn of_archive() -> Result<String> {
    text(&rows(NOTICES)?, &ARCHIVE, &shipped(&cargo::full_metadata()?, "fracopt-cli"))
}

pub fn of_wheel() -> Result<String> {
    let features = "--features=fracopt-python/extension,fracopt-python/workspace-features";
    let metadata = cargo::metadata(&[features, "--filter-platform", cargo::TARGET])?;
    text(&rows(NOTICES)?, &["fracopt"], &shipped(&metadata, "fracopt-python"))
}

/// The fields of one work, each a key and a value.
struct Row<'a>(Vec<(&'a str, &'a str)>);

impl Row<'_> {
    fn all(&self, key: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |field| field.0 == key).map(|field| field.1)
    }

    fn one(&self, key: &str) -> &str {
        self.all(key).next().unwrap_or_default()
    }

    fn covers(&self, package: &Value) -> bool {
        self.all("crates").flat_map(str::split_whitespace).any(|name| package["name"] == name)
    }

    /// The work's name, with its holders indented below it.
    fn heading(&self) -> String {
        let copyrights = self.all("copyright").map(|line| format!("\n    {line}"));
        let authors = self.all("authors").map(|names| format!("\n    Written by {names}"));
        self.one("part").to_owned() + &String::from_iter(copyrights.chain(authors))
    }

    /// The text of each of the work's licences, as the work words it. The heading takes the place of a
    /// standard text's blank copyright line.
    fn texts(&self) -> Result<Vec<String>> {
        let text = |name| {
            let standard = spdx::license_id(name).map(|id| id.text());
            let standard = standard.or(spdx::exception_id(name).map(|id| id.text()));
            let standard = standard.with_context(|| format!("SPDX has no licence `{name}`"))?;
            let start = standard.find(self.one("from")).context("its `from` is not in the text")?;
            let paragraphs = standard[start..].split("\n\n");
            let filled = paragraphs.filter(|it| !it.starts_with("Copyright (c) <year>"));
            let mut text = Vec::from_iter(filled).join("\n\n");
            for change in self.all("change") {
                let words = change.split_once(" => ").filter(|(old, _)| text.contains(old));
                let (old, new) = words.with_context(|| format!("`{change}` changes nothing"))?;
                text = text.replace(old, new);
            }
            // The GNU licences end in a sample notice, whose blanks belong to them.
            let terms = text.split("END OF TERMS AND CONDITIONS").next().unwrap_or_default();
            let has_blank = ["<year", "[year", "<copyright", "<owner"]
                .iter()
                .any(|blank| terms.to_lowercase().contains(blank));
            ensure!(!has_blank, "the text of {name} has a blank, which a `change` must fill");
            Ok(text.trim().to_owned())
        };
        let names = self.one("licence").split([' ', '/', '(', ')']);
        let texts = names.filter(|word| !["", "OR", "AND", "WITH"].contains(word)).map(text);
        texts
            .collect::<Result<_>>()
            .with_context(|| format!("the row of {} in xtask/notices.txt", self.one("part")))
    }
}

/// Reads a table of notices, and sees that each row is whole.
fn rows(table: &str) -> Result<Vec<Row<'_>>> {
    let lines = Vec::from_iter(table.lines().filter(|line| !line.starts_with('#')));
    let mut rows = Vec::new();
    for lines in lines.split(|line| line.trim().is_empty()).filter(|lines| !lines.is_empty()) {
        let fields = lines.iter().map(|line| {
            line.split_once(": ")
                .filter(|(key, value)| {
                    FIELDS.contains(key) && (*key != "in" || ARCHIVE.contains(value))
                })
                .with_context(|| format!("xtask/notices.txt cannot have the line `{line}`"))
        });
        let row = Row(fields.collect::<Result<_>>()?);
        for keys in ["part", "in or crates", "licence", "source", "copyright or authors"] {
            let is_given = keys.split(" or ").any(|key| !row.one(key).is_empty());
            ensure!(is_given, "the row `{}` in xtask/notices.txt needs {keys}", lines[0]);
        }
        rows.push(row);
    }
    Ok(rows)
}

/// A list of the works in these files and packages, and then each licence's text once, under the works that
/// it covers.
fn text(rows: &[Row], files: &[&str], packages: &[&Value]) -> Result<String> {
    let (mut out, mut uses) = (String::from(PREFACE), Vec::new());
    for row in rows {
        let holders = Vec::from_iter(row.all("in").filter(|file| files.contains(file)));
        if holders.is_empty() && !packages.iter().any(|package| row.covers(package)) {
            continue;
        }
        writeln!(out, "\n{}", row.heading())?;
        if !holders.is_empty() {
            writeln!(out, "    In: {}", holders.join(", "))?;
        }
        let variant = if row.one("change").is_empty() { "" } else { "a variant of " };
        writeln!(out, "    Licence: {variant}{}", row.one("licence"))?;
        writeln!(out, "    Source: {}", row.one("source"))?;
        row.all("note").try_for_each(|note| writeln!(out, "    {note}"))?;
        uses.extend(row.texts()?.into_iter().map(|text| (text, row.heading())));
    }
    writeln!(out, "\nRust crates\n")?;
    for package in packages {
        let field = |key: &str| package[key].as_str().unwrap_or_default().trim();
        let (name, licence) = (format!("{} {}", field("name"), field("version")), field("license"));
        let own = own_texts(&Path::new(field("manifest_path")).with_file_name(""), 3)?;
        let source = if let Some(row) = rows.iter().find(|row| row.covers(package)) {
            ensure!(
                row.one("licence") == licence,
                "{name} is under `{licence}`, but its row in xtask/notices.txt says `{}`",
                row.one("licence")
            );
            format!("see {} above", row.one("part"))
        } else {
            ensure!(
                !own.is_empty(),
                "{name} has no licence file in its package and no row in xtask/notices.txt; \
                 add a row with the copyright lines from its repository"
            );
            field("repository").into()
        };
        let licence = if licence.is_empty() { "its own licence" } else { licence };
        writeln!(out, "    {name} ({licence}): {source}")?;
        uses.extend(own.into_iter().map(|text| (text, name.clone())));
    }
    while let Some((text, _)) = uses.first().cloned() {
        let same = uses.extract_if(.., |it| it.0.split_whitespace().eq(text.split_whitespace()));
        let mut headings = Vec::from_iter(same.map(|it| it.1));
        headings.dedup();
        let (above, below) = ("=".repeat(80), "-".repeat(80));
        write!(out, "\n{above}\n{}\n{below}\n\n{text}\n", headings.join("\n"))?;
    }
    Ok(out)
}

/// The outside packages that one of ours depends on.
fn shipped<'a>(metadata: &'a Value, package: &str) -> Vec<&'a Value> {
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
        .filter(|it| used.contains(&it["id"].as_str()) && !it["source"].is_null())
        .collect()
}

/// The licence files in a package, down to a depth. Bundled C++ keeps its own in its folder.
fn own_texts(folder: &Path, depth: usize) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    let entries = fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()));
    for path in BTreeSet::from_iter(entries?.flatten().map(|entry| entry.path())) {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let starts = ["licen", "copying", "notice", "copyright"];
        if path.is_dir() && depth > 1 {
            texts.extend(own_texts(&path, depth - 1)?);
        } else if path.is_file() && starts.iter().any(|start| name.starts_with(start)) {
            texts.push(String::from_utf8_lossy(&fs::read(&path)?).trim().replace("\r\n", "\n"));
        }
    }
    Ok(texts)
}

#[cfg(test)]
mod tests {
    use std::{env, process};

    use serde_json::json;

    use super::*;

    const ROW: &str =
        "part: Abacus\ncrates: abacus\nlicence: MIT\nsource: here\ncopyright: Copyright 1843 Ada";

    /// The notices, or the error, for a table and one crate whose package holds a single file.
    fn with_crate(test: &str, table: &str, file: &str) -> String {
        let folder = env::temp_dir().join(format!("fracopt-licences-{}-{test}", process::id()));
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join(file), "The packed text.").unwrap();
        let manifest = folder.join("Cargo.toml");
        let package = json!({"name": "abacus", "version": "1.0.0", "license": "MIT", "manifest_path": manifest});
        let result = rows(table).and_then(|rows| text(&rows, &[], &[&package]));
        fs::remove_dir_all(folder).unwrap();
        result.unwrap_or_else(|error| format!("error: {error:#}"))
    }

    #[test]
    fn a_crate_needs_a_licence_file_or_a_row() {
        let neither = with_crate("needs", "", "README");
        assert!(neither.starts_with("error: abacus 1.0.0 has no licence file"), "{neither}");
        assert!(with_crate("needs", "", "LICENSE").contains("The packed text."));
        let row = with_crate("needs", ROW, "README");
        assert!(row.contains("Copyright 1843 Ada\n---") && row.contains("Permission is hereby"));
        assert!(!row.contains("<year>"), "{row}");
        let both = with_crate("needs", ROW, "COPYING.OTHER");
        assert!(both.contains("Copyright 1843 Ada") && both.contains("The packed text."));
    }

    #[test]
    fn a_faulty_row_is_refused() {
        for (old, new, reason) in [
            ("copyright:", "note:", "needs copyright or authors"),
            ("source:", "note:", "needs source"),
            ("source:", "sauce:", "cannot have the line `sauce: here`"),
            ("crates: abacus", "in: libabacus", "cannot have the line `in: libabacus`"),
            ("MIT", "Zlib", "abacus 1.0.0 is under `MIT`"),
            ("MIT", "Mine", "SPDX has no licence `Mine`"),
            ("MIT", "HPND", "the text of HPND has a blank"),
            ("MIT", "MIT\nfrom: Whereas", "its `from` is not in the text"),
            ("MIT", "MIT\nchange: Lucent => Ada", "changes nothing"),
        ] {
            let error = with_crate("faulty", &ROW.replace(old, new), "README");
            assert!(error.starts_with("error: ") && error.contains(reason), "{error}");
        }
    }

    #[test]
    fn no_text_names_another_works_holder() {
        for row in rows(NOTICES).unwrap() {
            let texts = row.texts().unwrap().concat();
            assert!(!texts.contains("SML"), "{}", row.heading());
            assert_eq!(texts.contains("Lucent"), row.heading().contains("Lucent"), "{texts}");
        }
    }

    #[test]
    fn only_the_archive_lists_the_shared_libraries() {
        let rows = rows(NOTICES).unwrap();
        let [archive, wheel] = [&ARCHIVE[..], &["fracopt"]].map(|it| text(&rows, it, &[]).unwrap());
        for part in ["HiGHS", "SCIP", "MUMPS", "GKlib", "zstr", "libquadmath"] {
            assert!(archive.contains(part) && !wheel.contains(part), "{part}");
        }
        assert!(archive.contains("coin-or/Cbc") && wheel.contains("coin-or/Cbc"));
    }
}
