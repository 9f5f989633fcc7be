//! Submits a campaign's shards as a Slurm job array.

use std::process::Command;

use anyhow::{Context, Result};
use fracopt_io::files;
use itertools::Itertools;

use crate::campaign::Campaign;
use crate::provenance::REVISION;
use crate::store::Store;
use crate::{Shard, pending};

/// The most tasks in an array, unless the user gives a number. Slurm's own default limit is 1,001.
const TASKS: usize = 100;

/// Submits the shards that have runs to make, and waits for them.
pub fn submit(
    store: &Store,
    campaign: &Campaign,
    tasks: Option<usize>,
    options: &[String],
) -> Result<()> {
    let count = tasks.unwrap_or(TASKS).clamp(1, campaign.groups().count());
    let loads = (1..=count)
        .filter_map(|index| {
            Some((index, pending(store, campaign, Shard::new(index, count)?).len()))
        })
        .filter(|load| load.1 > 0)
        .collect_vec();
    let Some(most) = loads.iter().map(|load| load.1).max() else { return Ok(()) };

    // Copies, so that a build while the job waits cannot change what it measures.
    let folder = store.folder.join("slurm");
    std::fs::create_dir_all(&folder)?;
    for program in [std::env::current_exe()?, crate::fracopt()?] {
        let copy = folder.join(program.file_name().unwrap_or_default());
        files::write(&copy, std::fs::read(&program)?)?;
        std::fs::set_permissions(copy, program.metadata()?.permissions())?;
    }
    let threads = campaign.groups().flatten().map(|job| job.solver.threads).max().unwrap_or(1);
    let script = format!(
        "#!/bin/sh\n#SBATCH --job-name=fracopt-bench\n#SBATCH --output=slurm/%A_%a.log\n#SBATCH --cpus-per-task={threads}\n\
         #SBATCH --mem={}M\n#SBATCH --time={}\n\
         {REVISION}='{}' exec slurm/fracopt-benchmarks bench --out . --shard \"$SLURM_ARRAY_TASK_ID/{count}\"\n",
        campaign.memory_limit + 512,
        (most as f64 * (campaign.hard_limit() + 1.0) / 60.0).ceil() + 2.0,
        campaign.revision.replace('\'', ""),
    );
    files::write(&folder.join("job.sh"), script)?;

    eprintln!(
        "Submitting {} tasks. After Ctrl-C they go on, and the last one writes the report.",
        loads.len()
    );
    let mut sbatch = Command::new("sbatch");
    sbatch
        .current_dir(&store.folder)
        .arg("--wait")
        .arg(format!("--array={}", loads.iter().map(|load| load.0).join(",")));
    let status = sbatch
        .args(options)
        .arg("slurm/job.sh")
        .status()
        .context("cannot start Slurm's `sbatch`")?;
    if !status.success() {
        eprintln!(
            "warning: sbatch or a task failed ({status}); the logs are in {}",
            folder.display()
        );
    }
    Ok(())
}
