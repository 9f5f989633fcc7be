//! `fracopt graph generate`.

use fracopt::graph;

use crate::args::graph::Generate;
use crate::failure::Failure;
use crate::files;

pub fn run(args: &Generate) -> Result<(), Failure> {
    let graph = graph::generate(&args.name, args.seed).map_err(fracopt::Error::from)?;
    files::require_writable(args.output.as_deref().as_slice(), &[])?;
    let seed = if args.seed == 0 { String::new() } else { format!(" --seed {}", args.seed) };
    let comment = format!("fracopt graph generate {}{seed}", args.name);
    files::write(args.output.as_deref(), |out| graph::write_dimacs(&graph, &comment, out))
}
