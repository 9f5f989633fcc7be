//! The arguments of `fracopt graph`.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use fracopt::graph::Format;

use super::{Common, choice};

#[derive(Subcommand)]
pub enum GraphCommand {
    /// Find a maximum independent set or clique, with or without weights
    #[command(after_help = "Example: fracopt graph solve brock200_1.clq --clique --time-limit 60")]
    Solve(Solve),
    /// Count the maximum or the maximal sets exactly, or list them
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
    /// Where the methods rfp and edge-tree get their solutions from [default: improved]
    #[arg(long, value_enum)]
    pub variant: Option<Variant>,
    /// The variables that `--method rfp` branches on [default: x]
    #[arg(long, value_enum)]
    pub branch_on: Option<BranchOn>,
    /// Run `--method rfp` as the thesis has it, without fracopt's own rule for excluding vertices
    #[arg(long)]
    pub no_tightening: bool,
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
    /// Count or list the maximal sets of every size, to which no vertex can be added
    #[arg(long, conflicts_with = "fp")]
    pub maximal: bool,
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
    /// Maximise the total of the vertex weights that the file holds (`solve` and `bounds` only)
    #[arg(long)]
    pub weighted: bool,
    /// Take the vertex weights from a table of names and weights (`solve` and `bounds` only)
    #[arg(long, value_name = "FILE")]
    pub weights: Option<PathBuf>,
    /// What a self-loop means [default: ignore, with a warning]
    #[arg(long, value_enum)]
    pub loops: Option<Loops>,
    /// dimacs, dimacs-binary, pace, metis, mtx, graph6, sparse6, edges, counted-edges, graphml, gml,
    /// pajek, dot, adjacency-lists, adjacency-matrix or nde [default: told from the content]
    #[arg(long)]
    pub format: Option<Format>,
}

impl Input {
    pub fn has_weights(&self) -> bool {
        self.weighted || self.weights.is_some()
    }
}

choice!(graph::Method {
    /// Reductions and bit-parallel branch and bound; the fastest by far
    Search,
    /// The integer program, on the back end
    Milp,
    /// The fractional program as an exact MILP, on the back end
    FpMilp,
    /// The thesis's Algorithm 9, corrected, on the back end's LPs
    Rfp,
    /// The same branch and bound on the integer program's LP
    EdgeTree,
});

choice!(graph::Variant {
    /// Only from nodes whose LP point is a solution
    Plain,
    /// From every node, by rounding
    Improved,
});

choice!(graph::BranchOn {
    /// The vertices
    X,
    /// The denominators
    Y,
});

choice!(graph::Loops {
    /// Nothing
    Ignore,
    /// Its vertex may not be chosen
    Exclude,
});
