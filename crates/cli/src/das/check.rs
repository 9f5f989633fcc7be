//! `fracopt das check`.

use std::io::{self, Write};

use fracopt::das;
use serde_json::json;

use super::listing::{self, Listing};
use super::load;
use super::saved::Saved;
use crate::args::das::Check;
use crate::failure::Failure;
use crate::record::Record;
use crate::terminal;

pub fn run(args: &Check) -> Result<(), Failure> {
    terminal::start_logging(&args.logging);
    let saved = Saved::read(&args.plan)?;
    let mut setup = saved.settings.clone().unwrap_or_default();
    setup.update(&args.problem)?;
    setup.seed = args.seed.unwrap_or(setup.seed);
    setup.antennas.get_or_insert(saved.antennas.len());
    let problem = load::problem(&args.file, args.problem.sites.as_deref(), &mut setup)?;
    let plan = saved.plan(&problem)?;
    let das::Verdict { sinr, faults, .. } = das::check(&problem, &plan)?;
    let count = plan.connections.len();
    if let Some(objective) = saved.objective.filter(|&objective| objective != count as f64) {
        tracing::warn!("{}: its objective is {objective}, and it lists {count} users", saved.file);
    }

    let listing = Listing { problem: &problem, plan: &plan, sinr: &sinr, refusals: &[] };
    let (mut record, mut out) = (Record::default(), io::BufWriter::new(io::stdout().lock()));
    let mut print = || {
        if args.json {
            record.set("valid", faults.is_empty());
            record.set("objective", count);
            record.set("faults", faults.clone());
            record.set("antennas", listing.antennas());
            record.set("users", listing.users_json());
            record.set("settings", json!(setup));
        } else {
            listing.print(&mut out)?;
            faults.iter().try_for_each(|fault| writeln!(out, "fault: {fault}"))?;
            record.set("verdict", if faults.is_empty() { "valid" } else { "rejected" });
            record.set("users", listing.users_line());
            record.set("antennas", listing.antennas_line());
            record.set("link", listing::link_line(&problem));
        }
        record.write(args.json, &mut out).and_then(|()| out.flush())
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
