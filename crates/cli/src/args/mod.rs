//! The command line.

pub mod das;
pub mod graph;
pub mod model;

use std::time::Duration;

use clap::{ArgAction, Args, Parser, Subcommand};
use fracopt::{Cancel, Limits};

const EXAMPLES: &str = "Example: fracopt solve assortment.frac\n\nFor AMPL and Pyomo: fracopt STUB -AMPL [KEY=VALUE ...]";
/// The licence of MUMPS asks that a program's interface mention it.
const NOTICE: &str = "Builds with SCIP use MUMPS, which is under the CeCILL-C licence. The file THIRD-PARTY-LICENSES.txt that \
    comes with fracopt has the notices and licences of all its parts.";

/// Solves optimisation problems with ratios in them. Every answer is checked before it is shown.
#[derive(Parser)]
#[command(
    name = "fracopt",
    version,
    after_long_help = format!("{EXAMPLES}\n\n{NOTICE}"),
    max_term_width = 100,
    after_help = EXAMPLES
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Solve a model with ratios and products
    #[command(after_help = "Example: fracopt solve assortment.frac --time-limit 60")]
    Solve(model::Solve),
    /// Write a model as a MILP for another solver
    #[command(after_help = "Example: fracopt linearize assortment.frac -o assortment.lp --explain")]
    Linearize(model::Linearize),
    /// Maximum independent sets and cliques
    #[command(subcommand, after_help = "Example: fracopt graph solve 1dc.64.col")]
    Graph(graph::GraphCommand),
    /// Placement of distributed antennas in a CDMA cell
    #[command(subcommand, after_help = "Example: fracopt das plan gains.csv --antennas 2")]
    Das(Box<das::DasCommand>),
    /// Print the script that completes fracopt's commands in a shell
    #[command(after_help = "Example: source <(fracopt completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// What every solving command takes.
#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Print one JSON object for each problem, and nothing else
    #[arg(long)]
    pub json: bool,
    /// Stop after this long on the wall clock, reading included, with the best result so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Threads for searching and counting [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    pub threads: Option<u16>,
    /// The seed of all random choices
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// The back end for LPs and MILPs: cbc, highs or scip
    #[arg(long, value_name = "NAME", default_value = "cbc")]
    pub solver: String,
    #[command(flatten)]
    pub logging: Logging,
}

impl Common {
    /// The limits of a run that starts now.
    pub fn limits(&self, cancel: &Cancel) -> Limits {
        self.time_limit
            .into_iter()
            .fold(Limits::default().with_cancel(cancel.clone()), Limits::with_time)
    }
}

/// What goes to standard error.
#[derive(Args)]
pub struct Logging {
    /// Show no warnings and no progress
    #[arg(short, long, conflicts_with = "verbose")]
    pub quiet: bool,
    /// Log each step; give it twice for detail
    #[arg(short, long, action = ArgAction::Count)]
    pub verbose: u8,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds >= 0.0);
    let seconds = seconds.ok_or("give a number of seconds, such as 60 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// Defines a command-line enum and its conversion to the enum of that name in a module of the library.
macro_rules! choice {
    ($module:ident::$name:ident { $($(#[$doc:meta])* $variant:ident,)* }) => {
        #[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub enum $name {
            $($(#[$doc])* $variant,)*
        }

        impl From<$name> for fracopt::$module::$name {
            fn from(choice: $name) -> Self {
                match choice {
                    $($name::$variant => Self::$variant,)*
                }
            }
        }
    };
}
use choice;

/// A choice as the command line spells it.
pub fn name_of(choice: impl clap::ValueEnum) -> Option<String> {
    choice.to_possible_value().map(|value| value.get_name().into())
}
