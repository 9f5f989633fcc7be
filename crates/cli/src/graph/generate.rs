//! `fracopt graph generate`.

use std::io::Write;

use fracopt::graph;

use crate::args::graph::Generate;
use crate::failure::Failure;
use crate::files;

pub fn run(args: &Generate) -> Result<(), Failure> {
    let graph = graph::generate(&args.name, args.seed).map_err(fracopt::Error::from)?;
    let mut out = files::create_or_stdout(args.output.as_deref())?;
    let seed = if args.seed == 0 { String::new() } else { format!(" --seed {}", args.seed) };
    graph::write_dimacs(&graph, &format!("fracopt graph generate {}{seed}", args.name), &mut out)?;
    Ok(out.flush()?)
}
