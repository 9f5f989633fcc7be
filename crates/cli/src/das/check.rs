//! `fracopt das check`.

use std::io::{self, Write};

use fracopt::das;
use fracopt_io::text::quoted;
use serde_json::json;

use super::answer::Answer;
use super::load;
use super::saved::Saved;
use crate::args::das::Check;
use crate::failure::Failure;
use crate::files;
use crate::record::{Record, number};
use crate::terminal;

/// How far a saved plan's objective may be from its recomputed one, relative to it.
const ROUNDING: f64 = 1e-9;

pub fn run(args: &Check) -> Result<(), Failure> {
    terminal::start_logging(&args.logging);
    let mut tables = [std::slice::from_ref(&args.file), &args.others].concat();
    let saved = Saved::read(&tables.pop().unwrap_or_default())?;
    let mut setup = saved.settings.clone().unwrap_or_default();
    setup.update(&args.problem)?;
    setup.seed = args.seed.unwrap_or(setup.seed);
    setup.antennas.get_or_insert(saved.antennas.len());
    let study = load::study(&tables, args.problem.sites.as_deref(), &mut setup, &files::read)?;
    let plans = saved.plans(&study)?;
    let (verdicts, objective) = (das::check_study(&study, &plans)?, study.objective(&plans));
    if let Some(stated) =
        saved.objective.filter(|stated| (stated - objective).abs() > ROUNDING * objective)
    {
        tracing::warn!("{}: its objective is {stated}, and its users make {objective}", saved.file);
    }
    let mut faults = Vec::new();
    for (snapshot, verdict) in study.snapshots().iter().zip(&verdicts) {
        let place = if plans.len() > 1 {
            format!("snapshot {}: ", quoted(&snapshot.name))
        } else {
            String::new()
        };
        faults.extend(verdict.faults.iter().map(|fault| format!("{place}{fault}")));
    }

    let answer =
        Answer::new(&study, &setup, &plans, verdicts.iter().map(|it| (&it.sinr[..], &[][..])));
    let (mut record, mut out) = (Record::default(), io::BufWriter::new(io::stdout().lock()));
    let mut print = || {
        if args.json {
            record.set("valid", faults.is_empty());
            record.set("objective", number(objective));
            record.set("faults", faults.clone());
            answer.set_json(&mut record, false);
            record.set("settings", json!(setup));
            record.write(true, &mut out)?;
        } else {
            record.set("verdict", if faults.is_empty() { "valid" } else { "rejected" });
            answer.headline(&mut record);
            record.set("link", answer.link_line());
            record.write(false, &mut out)?;
            faults.iter().try_for_each(|fault| writeln!(out, "fault: {fault}"))?;
            answer.print_users(args.list_users || plans.len() == 1, &mut out)?;
        }
        out.flush()
    };
    // The verdict stands even if no one reads the output.
    let printed = print();
    match &faults[..] {
        [] => Ok(printed?),
        [only] => Err(Failure::Run(format!("the plan is rejected: {only}"))),
        [first, rest @ ..] => {
            Err(Failure::Run(format!("the plan is rejected: {first}, and {} more", rest.len())))
        }
    }
}
