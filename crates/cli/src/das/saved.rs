//! Plans as files: what `das plan --json` prints, or the like written by hand.

use std::path::Path;

use fracopt::das::{self, Cell, Connection, Plan, Problem};
use fracopt_io::text::decode;
use serde::{Deserialize, Serialize};

use super::setup::Setup;
use crate::failure::Failure;
use crate::files;

/// The `format` of the plans that this release writes. It reads this and every earlier one.
pub const FORMAT: u32 = 1;

/// The keys that a check or a merge reads. They ignore the others.
#[derive(Deserialize)]
pub struct Saved {
    #[serde(skip)]
    pub file: String,
    pub settings: Option<Setup>,
    pub objective: Option<f64>,
    pub antennas: Vec<String>,
    pub users: Vec<Entry>,
    pub nodes: Option<u64>,
    pub shard: Option<Shard>,
}

/// The `shard` of a plan.
#[derive(Deserialize, Serialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
    /// It holds for this shard's sets of antennas.
    pub bound: usize,
    /// The problem's [`fingerprint`].
    pub problem: String,
}

/// A hash of the gains, the demands and the settings. It takes gains to seven digits, since machines
/// may differ in the last ones of a power of ten.
pub fn fingerprint(problem: &Problem, setup: &Setup) -> String {
    let (survey, mut hash) = (&problem.survey, xxhash_rust::xxh3::Xxh3::new());
    hash.update(serde_json::json!(setup).to_string().as_bytes());
    for (at, user) in survey.users().iter().enumerate() {
        hash.update(&(user.demand as u64).to_le_bytes());
        let gains = (0..survey.receivers().len()).map(|receiver| survey.gain(at, receiver) as f32);
        gains.for_each(|gain| hash.update(&gain.to_le_bytes()));
    }
    format!("{:016x}", hash.digest())
}

#[derive(Deserialize)]
#[serde(expecting = "a user such as {\"name\": \"u1\"}")]
pub struct Entry {
    name: String,
    cell: Option<String>,
    power: Option<f64>,
    #[serde(flatten)]
    others: serde_json::Map<String, serde_json::Value>,
}

impl Saved {
    pub fn read(path: &Path) -> Result<Self, Failure> {
        #[derive(Deserialize)]
        #[serde(expecting = "a plan: an object with the keys `antennas` and `users`")]
        struct Version {
            format: Option<u32>,
        }
        let (file, bytes) = files::read(path)?;
        let refuse = |cause: String| Failure::Input(format!("{file}: {cause}"));
        let text = decode(&bytes).map_err(|error| refuse(error.to_string()))?;
        text.warning.iter().for_each(|warning| tracing::warn!("{file}: {warning}"));
        let malformed = |error| refuse(format!("{error}; a plan is what `das plan --json` prints"));
        let version: Version = serde_json::from_str(&text.content).map_err(malformed)?;
        if let Some(format) = version.format.filter(|&format| format > FORMAT) {
            return Err(refuse(format!(
                "its format is {format}, and this fracopt reads up to {FORMAT}; upgrade it"
            )));
        }
        Ok(Self { file: file.clone(), ..serde_json::from_str(&text.content).map_err(malformed)? })
    }

    /// The plan in the problem's terms. A missing cell is the user's own. If all powers are missing
    /// they are the least that serve everyone, or else the greatest, which the check then rejects.
    pub fn plan(&self, problem: &Problem) -> Result<Plan, Failure> {
        let (survey, mut plan) = (&problem.survey, Plan::default());
        let unknown = |error: das::Invalid| Failure::Input(format!("{}: {error}", self.file));
        plan.antennas = self
            .antennas
            .iter()
            .map(|name| survey.receiver(name))
            .collect::<Result<_, _>>()
            .map_err(unknown)?;
        let users = survey
            .find_users(self.users.iter().map(|entry| entry.name.as_str()))
            .map_err(unknown)?;
        let mut keys = self.users.iter().flat_map(|entry| entry.others.keys());
        if let Some(key) = keys.find(|key| !["sinr", "margin_db"].contains(&key.as_str())) {
            tracing::warn!(
                "{}: the key `{key}` is not read; a user is one connection, with `name`, `cell` and `power`",
                self.file
            );
        }
        let mut powers = vec![problem.link.max_power; survey.users().len()];
        if let Some(entry) = self.users.iter().find(|entry| entry.power.is_none()) {
            if self.users.iter().any(|entry| entry.power.is_some()) {
                let (file, name) = (&self.file, &entry.name);
                return Err(Failure::Input(format!(
                    "{file}: `{name}` has no power; give every user one, or none"
                )));
            }
            match das::least_powers(problem, &plan.antennas, &users)? {
                Some(least) => least.connections.iter().for_each(|it| powers[it.user] = it.power),
                None => tracing::warn!(
                    "these users cannot all be admitted, so they are shown at full power"
                ),
            }
        }
        let gains = problem.open_gains(&plan.antennas);
        for (entry, user) in self.users.iter().zip(users) {
            let cell = match &entry.cell {
                None => problem.cell_of(user, gains.row(user).sum()),
                Some(name) if name.eq_ignore_ascii_case("macro") => Cell::Macro,
                Some(name) => Cell::Femto(survey.receiver(name).map_err(unknown)?),
            };
            plan.connections.push(Connection::new(user, cell, entry.power.unwrap_or(powers[user])));
        }
        Ok(plan)
    }
}
