//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum};
use fracopt::graph::{self, Format};

/// Solves optimisation problems with ratios in them. Every answer is checked before it is shown.
#[derive(Parser)]
#[command(name = "fracopt", version, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Maximum independent sets and cliques
    #[command(subcommand)]
    Graph(GraphCommand),
}

#[derive(Subcommand)]
pub enum GraphCommand {
    /// Find a maximum independent set or clique
    #[command(after_help = "Example: fracopt graph solve brock200_1.clq --clique --time-limit 60")]
    Solve(Solve),
    /// Count the maximum sets exactly, or list them
    #[command(after_help = "Example: fracopt graph count 1et.64.col --fp")]
    Count(Count),
    /// Bound the size of a maximum set from both sides, without a search
    #[command(after_help = "Example: fracopt graph bounds 1dc.64.col --theta")]
    Bounds(Bounds),
    /// Write a graph in DIMACS format
    #[command(after_help = "Example: fracopt graph generate 1dc.64 > 1dc.64.col")]
    Generate(Generate),
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub input: Input,
    /// The exact method
    #[arg(long, value_enum, default_value_t = Method::Search)]
    pub method: Method,
    /// Where `--method rfp` gets its solutions from [default: improved]
    #[arg(long, value_enum)]
    pub variant: Option<Variant>,
    /// The variables that `--method rfp` branches on [default: x]
    #[arg(long, value_enum)]
    pub branch_on: Option<BranchOn>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Count {
    #[command(flatten)]
    pub input: Input,
    /// Also count the 0-1 optima of the fractional program
    #[arg(long)]
    pub fp: bool,
    /// Stream the optima, one a line: the maximum sets, or with --fp those of the fractional program
    #[arg(long)]
    pub list: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Bounds {
    #[command(flatten)]
    pub input: Input,
    /// Also compute Lovasz's theta, the slowest bound and often the tightest
    #[arg(long)]
    pub theta: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Generate {
    /// 1dc.N, 2dc.N, 1tc.N, 1et.N or 1zc.N (Sloane's code graphs; N a power of two), cycle.N,
    /// petersen, or random.N.M (N vertices, M edges)
    pub name: String,
    /// The seed of a random graph
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

/// A graph file, and the problem to solve on it.
#[derive(Args)]
pub struct Input {
    /// The graph file, or - for standard input
    pub file: PathBuf,
    /// Look for cliques instead of independent sets
    #[arg(long)]
    pub clique: bool,
    /// What a self-loop means [default: ignore, with a warning]
    #[arg(long, value_enum)]
    pub loops: Option<Loops>,
    /// dimacs, dimacs-binary, pace, metis, mtx, graph6, sparse6, edges or counted-edges
    /// [default: told from the content]
    #[arg(long)]
    pub format: Option<Format>,
}

/// What every solving command takes.
#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Print one JSON object for each graph, and nothing else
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
    /// The back end for LPs and MILPs: cbc or scip
    #[arg(long, value_name = "NAME", default_value = "cbc")]
    pub solver: String,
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

/// Defines a command-line enum and its conversion to the library's enum of the same name.
macro_rules! choice {
    ($name:ident { $($(#[$doc:meta])* $variant:ident,)* }) => {
        #[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
        pub enum $name {
            $($(#[$doc])* $variant,)*
        }

        impl From<$name> for graph::$name {
            fn from(choice: $name) -> Self {
                match choice {
                    $($name::$variant => Self::$variant,)*
                }
            }
        }
    };
}

choice!(Method {
    /// Reductions and bit-parallel branch and bound; the fastest by far
    Search,
    /// The integer program, on the back end
    Milp,
    /// The fractional program as an exact MILP, on the back end
    FpMilp,
    /// The thesis's Algorithm 9, corrected, on the back end's LPs
    Rfp,
});

choice!(Variant {
    /// Only from nodes whose LP point is a solution
    Plain,
    /// From every node, by rounding
    Improved,
});

choice!(BranchOn {
    /// The vertices
    X,
    /// The denominators
    Y,
});

choice!(Loops {
    /// Nothing
    Ignore,
    /// Its vertex may not be chosen
    Exclude,
});
