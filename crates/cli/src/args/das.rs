//! The arguments of `fracopt das`.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};
use serde::{Deserialize, Serialize};

use super::{Common, Logging, choice};

#[derive(Subcommand)]
pub enum DasCommand {
    /// Choose the antennas that serve the most users
    #[command(
        after_help = "Example: fracopt das plan gains.csv --antennas 2 --report plan.html\n         \
                            fracopt das plan day.csv night.csv --antennas 2 --goal worst --alternatives 3"
    )]
    Plan(Plan),
    /// Join the results of `das plan --shard` into one plan and bound
    #[command(after_help = "Example: fracopt das merge gains.csv part1.json part2.json")]
    Merge(Merge),
    /// Check a plan, and show each user's margin
    #[command(
        after_help = "Settings that are not given are the plan's own, or else the defaults.\n\n\
                            Example: fracopt das check gains.csv plan.json --sinr-db 8"
    )]
    Check(Check),
    /// Write the gains of a random cell, by the thesis's recipe
    #[command(
        after_help = "Example: fracopt das generate --scenario 3 -o gains.csv --sites sites.csv"
    )]
    Generate(Generate),
}

#[derive(Args)]
#[command(mut_arg("antennas", |antennas| antennas.required(true)))]
pub struct Plan {
    /// The table of gains or of the users' positions, or - for standard input; several are snapshots
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t = Method::Search)]
    pub method: Method,
    /// What solves rdaslp and rdaslp2 [default: solver]
    #[arg(long, value_enum)]
    pub engine: Option<Engine>,
    /// Also find the N next best sets of sites, and what each loses
    #[arg(long, value_name = "N", conflicts_with = "shard", value_parser = clap::value_parser!(u16).range(..=1000))]
    pub alternatives: Option<u16>,
    #[command(flatten)]
    pub outputs: Outputs,
    /// Also write a page with a map, the co-located baseline and other numbers of antennas
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Prove only part I of N of the sets of sites, for `das merge`
    #[arg(long, value_name = "I/N", conflicts_with = "report")]
    pub shard: Option<fracopt::Shard>,
    #[command(flatten)]
    pub problem: Problem,
    #[command(flatten)]
    pub common: Common,
}

/// What is shown of a plan besides its summary.
#[derive(Args)]
pub struct Outputs {
    /// List every user, however many there are
    #[arg(long)]
    pub list_users: bool,
    /// Also write the plan as CSV; - prints it in place of the summary
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
}

#[derive(Args)]
#[command(override_usage = "fracopt das merge [OPTIONS] <TABLE>... <SHARD>...")]
pub struct Merge {
    /// The tables that the shards were given, in that order
    #[arg(value_name = "TABLE")]
    pub file: PathBuf,
    /// Then what each `das plan --shard I/N --json` printed
    #[arg(required = true, value_name = "SHARD")]
    pub others: Vec<PathBuf>,
    /// The receivers' positions, if the shards were given them
    #[arg(long, value_name = "FILE")]
    pub sites: Option<PathBuf>,
    #[command(flatten)]
    pub outputs: Outputs,
    /// Print one JSON object, and nothing else
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub logging: Logging,
}

#[derive(Args)]
#[command(override_usage = "fracopt das check [OPTIONS] <TABLE>... <PLAN>")]
pub struct Check {
    /// The tables of gains or of the users' positions
    #[arg(value_name = "TABLE")]
    pub file: PathBuf,
    /// Then the plan, as `das plan --json` prints it
    #[arg(required = true, value_name = "PLAN")]
    pub others: Vec<PathBuf>,
    /// List every user of every snapshot, however many there are
    #[arg(long)]
    pub list_users: bool,
    /// Print one JSON object, and nothing else
    #[arg(long)]
    pub json: bool,
    /// The seed of the shadowing, for gains from positions
    #[arg(long)]
    pub seed: Option<u64>,
    #[command(flatten)]
    pub logging: Logging,
    #[command(flatten)]
    pub problem: Problem,
}

#[derive(Args)]
pub struct Generate {
    /// 1 to 5 in Chapter 3; 1 or 2 in Chapter 4
    #[arg(long, value_name = "N")]
    pub scenario: usize,
    /// 3, or 4 for a cell with the femtocell f1
    #[arg(long, value_name = "N", default_value_t = 3)]
    pub chapter: usize,
    /// The seed of the positions and the shadowing
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// Another number of users
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub users: Option<u32>,
    /// Another number of candidate sites
    #[arg(long, value_name = "N")]
    pub candidates: Option<usize>,
    /// Another number of femtocells
    #[arg(long, value_name = "N")]
    pub femtocells: Option<usize>,
    /// Draw the users N times, for `das plan --snapshot-column snapshot`
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub snapshots: Option<u32>,
    /// Draw a service for each user, for `das plan --services`: voice, data or video
    #[arg(long)]
    pub services: bool,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Also write the receivers' positions, for `das plan --sites`
    #[arg(long, value_name = "FILE")]
    pub sites: Option<PathBuf>,
    #[command(flatten)]
    pub propagation: Propagation,
}

/// What turns a table into a problem.
#[derive(Args)]
#[command(next_help_heading = "Sites")]
pub struct Problem {
    /// How many antennas to place besides the base
    #[arg(long, value_name = "L")]
    pub antennas: Option<usize>,
    /// The base station [default: the first receiver]
    #[arg(long, value_name = "NAME")]
    pub base: Option<String>,
    /// The receivers that are femtocells
    #[arg(long, value_name = "NAME,...")]
    pub femto: Vec<String>,
    /// Closed access: the only users who may use a femtocell, or @FILE with one name a line
    #[arg(long, value_name = "FEMTO=USER,...")]
    pub femto_users: Vec<String>,
    /// The most users of a femtocell, or with no name of each
    #[arg(long, value_name = "[FEMTO=]N")]
    pub femto_cap: Vec<String>,
    /// Sites that must be used
    #[arg(long, value_name = "NAME,...")]
    pub require: Vec<String>,
    /// Sites that must not be used
    #[arg(long, value_name = "NAME,...")]
    pub forbid: Vec<String>,
    /// Put the antennas at the base instead: the baseline
    #[arg(long)]
    pub colocated: bool,

    /// The column that names each row's snapshot
    #[arg(long, value_name = "NAME", help_heading = "Users")]
    pub snapshot_column: Option<String>,
    /// What is maximised over the snapshots [default: total]
    #[arg(long, value_enum, help_heading = "Users")]
    pub goal: Option<Goal>,
    /// Read each user's own sinr or sinr_db, processing_gain and weight, and maximise the total weight
    #[arg(long, help_heading = "Users")]
    pub services: bool,

    /// Bandwidth over data rate [default: 128]
    #[arg(long, value_name = "RATIO", help_heading = "Link", allow_negative_numbers = true)]
    pub processing_gain: Option<f64>,
    /// The least SINR of an admitted user [default: 5]
    #[arg(long, value_name = "RATIO", help_heading = "Link", allow_negative_numbers = true)]
    pub sinr: Option<f64>,
    /// The same in dB
    #[arg(
        long,
        value_name = "DB",
        help_heading = "Link",
        allow_negative_numbers = true,
        conflicts_with = "sinr"
    )]
    pub sinr_db: Option<f64>,
    /// The least power of an admitted user [default: 1]
    #[arg(long, value_name = "POWER", help_heading = "Link", allow_negative_numbers = true)]
    pub min_power: Option<f64>,
    /// The greatest power [default: 10]
    #[arg(long, value_name = "POWER", help_heading = "Link", allow_negative_numbers = true)]
    pub max_power: Option<f64>,
    /// Which formulas hold where the thesis misprints them [default: corrected]
    #[arg(long, value_enum, help_heading = "Link")]
    pub reading: Option<Reading>,

    /// What the table's gains are [default: linear]
    #[arg(long, value_enum, help_heading = "Input")]
    pub units: Option<Units>,
    /// For loss-db: the loss at which power 1 is received at the noise level
    #[arg(long, value_name = "DB", help_heading = "Input", allow_negative_numbers = true)]
    pub budget_db: Option<f64>,
    /// Columns to pass over, such as remarks or heights
    #[arg(long, value_name = "NAME,...", help_heading = "Input")]
    pub ignore: Vec<String>,
    /// The decimal mark [default: told from the content]
    #[arg(long, value_enum, help_heading = "Input")]
    pub decimal: Option<DecimalMark>,
    /// A row for each user, or for each user and receiver [default: told from the content]
    #[arg(long, value_enum, help_heading = "Input")]
    pub layout: Option<Layout>,
    /// What a blank gain is, or a pair that a long table leaves out [default: error]
    #[arg(long, value_enum, help_heading = "Input")]
    pub blank: Option<Blank>,
    /// The sheet of a workbook that holds the table [default: the only one with numbers]
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    pub sheet: Option<String>,
    /// The same for --sites
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    pub sites_sheet: Option<String>,
    /// The receivers' positions: for the map, and for the gains if the table has none
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    pub sites: Option<PathBuf>,
    #[command(flatten)]
    pub propagation: Propagation,
}

/// The path-gain law. Plans store it under these names.
#[derive(Args, Clone, Default, PartialEq, Serialize, Deserialize)]
#[command(next_help_heading = "Gains from positions (one value, or three: base,sites,femtocells)")]
#[serde(default, deny_unknown_fields)]
pub struct Propagation {
    /// The path-gain law [default: continuous; thesis for `generate`]
    #[arg(long, value_enum)]
    pub law: Option<Law>,
    /// The gain at the reference distance [default: 10]
    #[arg(long, value_name = "GAIN", value_delimiter = ',', allow_negative_numbers = true)]
    pub reference_gain: Option<Vec<f64>>,
    /// [default: 1000]
    #[arg(long, value_name = "METRES", value_delimiter = ',', allow_negative_numbers = true)]
    pub reference_distance: Option<Vec<f64>>,
    /// Where the slope changes [default: 100]
    #[arg(long, value_name = "METRES", value_delimiter = ',', allow_negative_numbers = true)]
    pub breakpoint: Option<Vec<f64>>,
    /// The exponent up to the breakpoint [default: 2]
    #[arg(long, value_name = "N", value_delimiter = ',', allow_negative_numbers = true)]
    pub near_exponent: Option<Vec<f64>>,
    /// The exponent past it [default: 4]
    #[arg(long, value_name = "N", value_delimiter = ',', allow_negative_numbers = true)]
    pub far_exponent: Option<Vec<f64>>,
    /// A user who is nearer counts as this far [default: 1]
    #[arg(long, value_name = "METRES", value_delimiter = ',', allow_negative_numbers = true)]
    pub min_distance: Option<Vec<f64>>,
    /// The variance of random shadowing, in dB squared [default: 0; 8,4,1 for `generate`]
    #[arg(long, value_name = "DB2", value_delimiter = ',', allow_negative_numbers = true)]
    pub shadowing_variance: Option<Vec<f64>>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Law {
    /// Two slopes that meet at the breakpoint
    Continuous,
    /// As printed: the gain jumps up at the breakpoint
    Thesis,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Units {
    /// The received signal-to-noise ratio at power 1
    #[default]
    Linear,
    /// The same in dB
    Db,
    /// Path loss in dB, with --budget-db
    LossDb,
}

choice!(das::Method {
    /// Branch and bound on the receivers' loads; exact, and the fastest by far
    Search,
    /// A small exact MILP for each set of antennas, on the back end
    Compact,
    /// The thesis's exact MILP: RDASLP, or with femtocells RDASFP
    #[value(alias = "rdasfp")]
    Rdaslp,
    /// The same with the thesis's tightening constraints
    #[value(alias = "rdasfp2")]
    Rdaslp2,
    /// The antennas of the thesis's ADASLP, and the users that they really serve
    Approximate,
});

choice!(das::Engine {
    /// The back end's own branch and cut
    Solver,
    /// The thesis's branch and bound and heuristic, on the back end's LPs
    Thesis,
});

choice!(das::Goal {
    /// The users served in all snapshots together
    Total,
    /// The least served in any snapshot
    Worst,
});

choice!(das::Reading {
    /// The formulas that follow from the SINR
    Corrected,
    /// The printed constraints for co-located antennas, femtocells and ADASLP
    Printed,
});

choice!(das::DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
});

choice!(das::Layout {
    /// A column for each receiver
    Wide,
    /// The columns user, receiver and gain
    Long,
});

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Blank {
    /// The table is refused
    Error,
    /// A gain of zero
    NoSignal,
}
