//! `fracopt linearize`.

use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use fracopt::Cancel;
use fracopt::linearize::Rewrite;
use fracopt::model::{self, Export, Format};
use fracopt_report::Table;
use serde_json::{Value, json};

use super::figure;
use crate::args::model::Linearize;
use crate::failure::Failure;
use crate::files;
use crate::record::Record;
use crate::watchdog::Watchdog;

pub fn run(args: &Linearize, started: Instant, cancel: &Cancel) -> Result<(), Failure> {
    let (output, json) = (args.output.as_deref(), args.common.json);
    let format = output.map(|path| format_of(path, args.explain || json)).transpose()?;
    files::require_writable(output.as_slice(), &[&args.input.model])?;
    let (watchdog, mut out) = Watchdog::start(&args.common, started, cancel)?;
    watchdog.fail_on_overrun();
    let (file, settings) = super::open(&args.input, &args.common, cancel)?;
    let export = model::export(&file.model, &settings)
        .map_err(|error| super::in_file(&args.input, error))?;
    watchdog.disarm();
    let milp = export.linearization.problem();
    if !export.exact {
        tracing::warn!(
            "the MILP is a relaxation: its optimum only bounds the model's; `--explain` shows why, and `fracopt solve` is exact"
        );
    }
    if format == Some(Format::Mps) && milp.sense() == fracopt::Sense::Maximize {
        tracing::warn!(
            "CBC ignores an MPS file's sense; run it with `-max`, or give it an LP file"
        );
    }
    if let Some(path) = output {
        let text = if format == Some(Format::Mps) { milp.to_mps() } else { milp.to_lp() };
        let text = text.map_err(|error| Failure::Input(error.to_string()))?;
        if files::is_stream(path) {
            return Ok(out.write_all(text.as_bytes()).and_then(|()| out.flush())?);
        }
        files::save(path, text.as_bytes())?;
    }

    let mut record = Record::default();
    record.set("exact", export.exact);
    record.set("variables", milp.columns().len());
    record.set("integers", milp.columns().iter().filter(|column| column.integer).count());
    record.set("constraints", milp.rows().len());
    if json {
        record.set("steps", export.steps.clone());
    }
    if json && args.explain {
        let entry = |it: Rewrite| json!({ "name": it.name, "term": it.term, "rule": it.rule, "big_m": it.big_m, "exact": it.exact });
        record.set("rewrites", export.linearization.rewrites().map(entry).collect::<Value>());
    } else if !json {
        explain(&export, args.explain, &mut out)?;
    }
    record.write(json, &mut out)?;
    Ok(out.flush()?)
}

fn format_of(path: &Path, prints: bool) -> Result<Format, Failure> {
    match path.extension().and_then(|extension| extension.to_str()?.parse().ok()) {
        _ if files::is_stream(path) && prints => Err(Failure::Input(
            "`-o -` leaves standard output no room for `--explain` or `--json`".into(),
        )),
        _ if files::is_stream(path) => Ok(Format::Lp),
        Some(format @ (Format::Lp | Format::Mps)) => Ok(format),
        _ => {
            Err(Failure::Input(format!("{}: the output must be named .lp or .mps", path.display())))
        }
    }
}

/// Unless `fully`, only the steps that change what a column means are shown.
fn explain(export: &Export, fully: bool, out: &mut impl Write) -> io::Result<()> {
    let steps = export.steps.iter().filter(|step| fully || step.contains("column"));
    if steps.map(|step| writeln!(out, "{step}")).collect::<io::Result<Vec<()>>>()?.last().is_some()
    {
        writeln!(out)?;
    }
    let mut table =
        Table::new("rewrites", "Rewrites", &["Name", "Stands for", "Rule", "Big-M", "Exact"]);
    let mut rewrites = export.linearization.rewrites().take_while(|_| fully).peekable();
    if rewrites.peek().is_none() {
        return Ok(());
    }
    for Rewrite { name, term, rule, big_m, exact, .. } in rewrites {
        table.push([
            name.into(),
            term.into(),
            rule.into(),
            big_m.map_or("-".into(), figure).into(),
            if exact { "yes" } else { "no" }.into(),
        ]);
    }
    writeln!(out, "{table}")
}
