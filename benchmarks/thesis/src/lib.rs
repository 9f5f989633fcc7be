//! The reproduction of the tables and figures in Chapters 2 to 4 of Liu Jianing's thesis (Nanyang Technological University, 2017).
//!
//! This crate holds no solving method, and knows nothing of the campaigns.

mod antennas;
mod chapter2;
mod reproduction;

use std::io::Write;
use std::time::Instant;

use anyhow::{Context, Result};
use fracopt_experiment::BadInput;
use fracopt_report::Section;

use self::reproduction::Draft;
pub use self::reproduction::Options;

/// Runs the experiments of each chapter and writes its report. Several get a folder each in `--out`.
pub fn run(chapters: &[usize], options: &Options) -> Result<()> {
    options.backend()?;
    for &chapter in chapters {
        let (started, name) = (Instant::now(), format!("chapter{chapter}"));
        let folder = match &options.out {
            Some(folder) if chapters.len() == 1 => folder.clone(),
            Some(folder) => folder.join(name),
            // This program is target/release/fracopt-benchmarks.
            None => std::env::current_exe()?
                .ancestors()
                .nth(2)
                .context("no target folder")?
                .join("reports")
                .join(name),
        };
        let unwritable = |error| BadInput(format!("cannot write to {}: {error}", folder.display()));
        std::fs::create_dir_all(&folder).map_err(unwritable)?;

        // A closed pipe should not cost the report.
        let show = &mut |section: &Section| _ = write!(std::io::stdout(), "{section}");
        let page = match chapter {
            2 => chapter2::run(options, Draft::new(show))?,
            _ => antennas::run(chapter, options, Draft::new(show))?,
        };
        let path = page.write(&folder).map_err(unwritable)?;
        let _ = writeln!(
            std::io::stdout(),
            "Wrote {} in {} s",
            path.display(),
            started.elapsed().as_secs()
        );
    }
    Ok(())
}
