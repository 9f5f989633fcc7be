//! `fracopt das`.

mod alternatives;
mod answer;
mod check;
mod generate;
mod laws;
mod listing;
mod load;
mod merge;
mod page;
pub mod plan;
mod result;
mod saved;
mod setup;
mod snapshots;
mod tables;

use std::time::Instant;

use fracopt::Cancel;

use crate::args::das::DasCommand;
use crate::failure::Failure;

pub fn run(command: &DasCommand, started: Instant, cancel: &Cancel) -> Result<(), Failure> {
    match command {
        DasCommand::Plan(args) => plan::run(args, started, cancel),
        DasCommand::Merge(args) => merge::run(args, started),
        DasCommand::Check(args) => check::run(args),
        DasCommand::Generate(args) => generate::run(args),
    }
}
