//! `fracopt graph generate`.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use fracopt::graph;

use crate::args::Generate;
use crate::failure::Failure;

pub fn run(args: &Generate) -> Result<(), Failure> {
    let graph = graph::generate(&args.name, args.seed).map_err(fracopt::Error::from)?;
    let mut out: BufWriter<Box<dyn Write>> = BufWriter::new(match &args.output {
        None => Box::new(io::stdout().lock()),
        Some(path) => Box::new(File::create(path).map_err(|error| {
            Failure::Input(format!("cannot create {}: {error}", path.display()))
        })?),
    });
    let seed = if args.seed == 0 { String::new() } else { format!(" --seed {}", args.seed) };
    graph::write_dimacs(&graph, &format!("fracopt graph generate {}{seed}", args.name), &mut out)?;
    Ok(out.flush()?)
}
