//! Writes an instance in the format that an outside program needs.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use fracopt::das::{self, Femtocell, Sheet, Units};
use fracopt::linearize::linearize;
use fracopt::{Limits, milp, model};
use fracopt_graph::{Graph, formats};
use fracopt_io::files;
use serde::{Deserialize, Serialize};

use crate::index::{Problem, model_format};

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    /// The instance's own file.
    Original,
    /// A graph whose cliques are the sets sought.
    DimacsClique,
    /// In these, its independent sets are.
    Dimacs,
    Metis,
    /// The answer is the size of a vertex cover.
    Pace,
    /// The numbers of vertices and edges, and then the edges.
    Csdp,
    Mps,
    Lp,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Original => "",
            Self::DimacsClique => "clq",
            Self::Dimacs => "col",
            Self::Metis => "graph",
            Self::Pace => "gr",
            Self::Csdp => "txt",
            Self::Mps => "mps",
            Self::Lp => "lp",
        }
    }
}

/// Writes `target`, in any format but the original.
pub fn write(
    problem: &Problem,
    source: &Path,
    format: Format,
    target: &Path,
    limits: Limits,
) -> Result<()> {
    let bytes = std::fs::read(source)?;
    if let Format::Mps | Format::Lp = format {
        let milp = milp(problem, source, &bytes, limits)?;
        return Ok(files::write(
            target,
            if format == Format::Mps { milp.to_mps() } else { milp.to_lp() }?,
        )?);
    }
    let &Problem::Graph { clique } = problem else {
        bail!("only a graph can be written in that format")
    };
    let graph = graph(&bytes, clique != (format == Format::DimacsClique))?;
    Ok(files::write_with(target, |out| write_graph(&graph, format, out))?)
}

/// The number of vertices in a file that `write` made in PACE's format.
pub fn pace_vertices(file: &Path) -> Result<f64> {
    let mut header = String::new();
    std::io::BufRead::read_line(
        &mut std::io::BufReader::new(std::fs::File::open(file)?),
        &mut header,
    )?;
    Ok(header.split_whitespace().nth(2).context("no header")?.parse()?)
}

pub fn read_model(source: &Path, bytes: &[u8]) -> Result<model::Model> {
    Ok(model::read(bytes, model_format(source))?.model)
}

/// A file's first graph or its complement, without self-loops.
fn graph(bytes: &[u8], complement: bool) -> Result<Graph> {
    let file = formats::read(bytes, None)?;
    let read = file.graphs.first().context("it holds no graph")?.graph();
    let graph = Graph::new(read.vertex_count(), read.edges())?;
    Ok(if complement { graph.complement()? } else { graph })
}

fn write_graph(graph: &Graph, format: Format, out: &mut dyn Write) -> std::io::Result<()> {
    let (vertices, edges) = (graph.vertex_count(), graph.edge_count());
    match format {
        Format::Metis => {
            writeln!(out, "{vertices} {edges}")?;
            let line =
                |v| graph.neighbors(v).map(|u| (u + 1).to_string()).collect::<Vec<_>>().join(" ");
            return graph.vertices().try_for_each(|v| writeln!(out, "{}", line(v)));
        }
        Format::Pace => writeln!(out, "p td {vertices} {edges}")?,
        Format::Csdp => writeln!(out, "{vertices}\n{edges}")?,
        _ => return formats::write_dimacs(graph, "", out),
    }
    graph.edges().try_for_each(|(u, v)| writeln!(out, "{} {}", u + 1, v + 1))
}

/// A graph's integer program, a cell's RDASLP or RDASFP, or a model's exact MILP.
fn milp(problem: &Problem, source: &Path, bytes: &[u8], limits: Limits) -> Result<milp::Problem> {
    let compiled = match problem {
        &Problem::Graph { clique } => linearize(
            &fracopt_stable::formulations::integer_program(&graph(bytes, clique)?),
            &Default::default(),
        )?,
        Problem::Antennas { antennas, units, base, femto, study } => {
            ensure!(study.is_empty(), "the thesis's MILP takes no snapshots or services");
            let units = if units.as_deref() == Some("db") { Units::Db } else { Units::Linear };
            let mut cell = das::Problem::new(Sheet::read(bytes, None)?.survey(units)?, *antennas);
            cell.base = base.as_ref().map_or(Ok(0), |name| cell.survey.receiver(name))?;
            for name in femto.iter().flat_map(|names| names.split(',')) {
                cell.femtocells.push(Femtocell::new(cell.survey.receiver(name)?));
            }
            cell.validate()?;
            fracopt_das::formulations::literal(&cell, false)?.compile()?
        }
        Problem::Model => {
            let mut settings = model::Settings::default();
            settings.limits = limits;
            let export = model::export(&read_model(source, bytes)?, &settings)?;
            ensure!(export.exact, "its MILP is only a relaxation");
            export.linearization
        }
    };
    Ok(compiled.problem().clone())
}

#[cfg(test)]
mod tests {
    use fracopt::backend::Cbc;

    use super::*;

    #[test]
    fn a_packed_name_keeps_its_format() {
        // Only the LP reader takes this name.
        let text = b"Maximize\n obj: x(1)\nSubject To\n c: x(1) <= 5\nEnd\n";
        assert!(read_model(Path::new("m.gz"), text).is_err());
        for name in ["m.lp", "m.lp.gz", "M.LP.GZ"] {
            let model = read_model(Path::new(name), text).unwrap();
            assert_eq!(model.sense(), fracopt::Sense::Maximize, "{name}");
            assert!(matches!(crate::index::Case::of(name).problem(), Problem::Model), "{name}");
        }
    }

    #[test]
    fn every_format_poses_the_same_problem() {
        let folder = tempfile::tempdir().unwrap();
        let (source, target) = (folder.path().join("g"), folder.path().join("out"));
        // A triangle, and three vertices of which one has a self-loop.
        std::fs::write(&source, "p edge 6 4\ne 1 2\ne 2 3\ne 1 3\ne 4 4\n").unwrap();
        for (clique, best) in [(false, 4), (true, 3)] {
            let written = |format| {
                write(&Problem::Graph { clique }, &source, format, &target, Limits::default())
                    .unwrap();
                std::fs::read(&target).unwrap()
            };
            for format in [Format::DimacsClique, Format::Dimacs, Format::Metis, Format::Pace] {
                let graph = graph(&written(format), format == Format::DimacsClique).unwrap();
                let found = fracopt::graph::solve(&graph, &Default::default()).unwrap();
                assert_eq!(found.outcome.objective(), Some(best), "{format:?}");
            }
            assert_eq!(pace_vertices(&target).unwrap(), 6.0);
            for format in [Format::Mps, Format::Lp] {
                let compiled =
                    linearize(&read_model(&target, &written(format)).unwrap(), &Default::default())
                        .unwrap();
                let found = milp::solve(&Cbc, compiled.problem(), &Default::default()).unwrap();
                assert_eq!(found.outcome.objective(), Some(best as f64), "{format:?}");
            }
        }
    }
}
