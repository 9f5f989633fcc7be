//! A campaign's folder: `campaign.json`, and a file under `runs/` for each finished run.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fracopt_experiment::BadInput;
use fracopt_io::files;
use itertools::Itertools;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::campaign::{Campaign, Job};
use crate::run::Run;

/// `benchmarks/tests/campaigns/` holds a campaign of every format, and each must keep opening.
const FORMAT: u32 = 1;

#[derive(Deserialize, Serialize)]
struct Stored<T> {
    format: u32,
    #[serde(flatten)]
    content: T,
}

pub struct Store {
    pub folder: PathBuf,
}

/// A campaign and the runs that it has so far.
pub struct Results {
    pub campaign: Campaign,
    runs: HashMap<String, Run>,
}

impl Results {
    pub fn of(&self, job: &Job) -> Option<&Run> {
        self.runs.get(&job.id())
    }

    /// The finished runs, in the campaign's order. One that two comparisons share comes twice.
    pub fn finished(&self) -> impl Iterator<Item = (Job<'_>, &Run)> {
        self.campaign.groups().flatten().filter_map(|job| Some((job, self.of(&job)?)))
    }

    /// The finished runs, each once.
    pub fn distinct(&self) -> impl Iterator<Item = (Job<'_>, &Run)> {
        self.finished().unique_by(|(job, _)| job.id())
    }

    pub fn missing(&self) -> usize {
        self.campaign.groups().flatten().filter(|job| self.of(job).is_none()).count()
    }
}

/// The sole right to make one run. The system takes it back from a process that dies.
pub struct Claim {
    _lock: File,
    path: PathBuf,
}

impl Store {
    pub fn at(folder: &Path) -> Result<Self> {
        Ok(Self { folder: std::path::absolute(folder)? })
    }

    pub fn campaign(&self) -> Result<Option<Campaign>> {
        read(&self.folder.join("campaign.json"))
    }

    pub fn require_campaign(&self) -> Result<Campaign> {
        Ok(self.campaign()?.ok_or_else(|| {
            BadInput(format!(
                "{} holds no campaign; start one with `--suite`",
                self.folder.display()
            ))
        })?)
    }

    pub fn save_campaign(&self, campaign: &Campaign) -> Result<()> {
        fs::create_dir_all(self.folder.join("runs"))?;
        write(&self.folder.join("campaign.json"), campaign)
    }

    fn path(&self, job: &Job) -> PathBuf {
        self.folder.join(format!("runs/{}.json", job.id()))
    }

    pub fn has(&self, job: &Job) -> bool {
        self.path(job).exists()
    }

    /// The claim on a run, unless it is finished or another process is making it.
    pub fn claim(&self, job: &Job) -> Result<Option<Claim>> {
        let path = self.path(job);
        let lock = File::create(path.with_extension("lock"))
            .with_context(|| format!("cannot write to {}", self.folder.display()))?;
        // Where a file system has no locks, shards still keep out of each other's way.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Ok(None);
        }
        Ok(Some(Claim { _lock: lock, path }).filter(|claim| !claim.path.exists()))
    }

    pub fn results(&self) -> Result<Results> {
        let (campaign, mut runs) = (self.require_campaign()?, HashMap::new());
        for job in campaign.groups().flatten() {
            runs.extend(read(&self.path(&job))?.map(|run| (job.id(), run)));
        }
        Ok(Results { campaign, runs })
    }
}

impl Claim {
    pub fn save(self, run: &Run) -> Result<()> {
        write(&self.path, run)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        // Until the run is saved, another process may be about to lock this very file.
        if self.path.exists() {
            _ = fs::remove_file(self.path.with_extension("lock"));
        }
    }
}

fn write(path: &Path, content: &impl Serialize) -> Result<()> {
    let text = serde_json::to_string_pretty(&Stored { format: FORMAT, content })?;
    files::write(path, text + "\n").with_context(|| format!("cannot write {}", path.display()))
}

fn read<T: DeserializeOwned>(path: &Path) -> Result<Option<T>> {
    let parse = || {
        let bytes = fs::read(path)?;
        let Stored { format, .. } = serde_json::from_slice::<Stored<serde_json::Value>>(&bytes)?;
        ensure!(
            format <= FORMAT,
            "it has format {format}, from a later release; this one reads up to {FORMAT}"
        );
        Ok(serde_json::from_slice::<Stored<T>>(&bytes)?.content)
    };
    let named = |error: anyhow::Error| BadInput(format!("{}: {error:#}", path.display()));
    Ok(path.exists().then(parse).transpose().map_err(named)?)
}
