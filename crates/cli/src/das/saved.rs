//! Plans as files: what `das plan --json` prints, or the like written by hand.

use std::path::Path;

use fracopt::das::{self, Cell, Connection, Plan, Problem, Study};
use fracopt_io::text::{decode, quoted};
use serde::{Deserialize, Serialize};

use super::setup::Setup;
use crate::failure::Failure;
use crate::files;

/// The latest `format` of plans. This release reads it and every earlier one.
const FORMAT: u32 = 2;

/// The keys that a check or a merge reads. They ignore the others.
#[derive(Deserialize)]
pub struct Saved {
    #[serde(skip)]
    pub file: String,
    pub settings: Option<Setup>,
    pub objective: Option<f64>,
    pub antennas: Vec<String>,
    users: Option<Vec<Entry>>,
    snapshots: Option<Vec<Snapshot>>,
    pub nodes: Option<u64>,
    pub shard: Option<Shard>,
}

#[derive(Deserialize)]
#[serde(expecting = "a snapshot such as {\"name\": \"noon\", \"users\": []}")]
struct Snapshot {
    name: Option<String>,
    users: Vec<Entry>,
}

/// The `shard` of a plan.
#[derive(Deserialize, Serialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
    /// It holds for this shard's sets of antennas.
    pub bound: serde_json::Value,
    /// The problem's [`fingerprint`].
    pub problem: String,
}

/// A hash of the gains, the demands, the services and the settings. It takes numbers to seven digits, since
/// machines may differ in the last ones of a power of ten.
pub fn fingerprint(study: &Study, setup: &Setup) -> String {
    let mut hash = xxhash_rust::xxh3::Xxh3::new();
    hash.update(serde_json::json!(setup).to_string().as_bytes());
    for problem in study.problems() {
        let survey = &problem.survey;
        setup.goal.iter().for_each(|_| hash.update(&(survey.users().len() as u64).to_le_bytes()));
        for (at, user) in survey.users().iter().enumerate() {
            hash.update(&(user.demand as u64).to_le_bytes());
            let gains = (0..survey.receivers().len()).map(|receiver| survey.gain(at, receiver));
            let service =
                setup.services.then(|| [problem.link_of(at).tolerated(), user.service.weight]);
            gains
                .chain(service.into_iter().flatten())
                .for_each(|it| hash.update(&(it as f32).to_le_bytes()));
        }
    }
    format!("{:016x}", hash.digest())
}

#[derive(Deserialize)]
#[serde(expecting = "a user such as {\"name\": \"u1\"}")]
struct Entry {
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
        let saved: Self = serde_json::from_str(&text.content).map_err(malformed)?;
        if saved.users.is_none() && saved.snapshots.is_none() {
            return Err(refuse(
                "it has neither `users` nor `snapshots`; a plan is what `das plan --json` prints"
                    .into(),
            ));
        }
        Ok(Self { file, ..saved })
    }

    /// A plan for each snapshot. They are matched by name if the names are the study's, and else in order.
    pub fn plans(&self, study: &Study) -> Result<Vec<Plan>, Failure> {
        let own: Vec<(Option<&str>, &[Entry])> = match &self.snapshots {
            Some(snapshots) => {
                snapshots.iter().map(|it| (it.name.as_deref(), &it.users[..])).collect()
            }
            None => vec![(None, self.users.as_deref().unwrap_or_default())],
        };
        let (file, snapshots) = (&self.file, study.snapshots());
        if own.len() != snapshots.len() {
            let (has, given) = (own.len(), snapshots.len());
            return Err(Failure::Input(format!(
                "{file}: the number of its snapshots is {has}, and the tables have {given}; give the tables that it was made from"
            )));
        }
        let named = |name: &str| own.iter().find(|it| it.0 == Some(name)).copied();
        let matched: Option<Vec<_>> =
            snapshots.iter().map(|snapshot| named(&snapshot.name)).collect();
        if matched.is_none() && own.len() > 1 && own.iter().any(|it| it.0.is_some()) {
            tracing::warn!(
                "{file}: its snapshots have other names than the tables', so they are matched in order"
            );
        }
        let mut keys = own.iter().flat_map(|it| it.1).flat_map(|entry| entry.others.keys());
        if let Some(key) =
            keys.find(|key| !["sinr", "margin_db", "weight", "target_sinr"].contains(&key.as_str()))
        {
            tracing::warn!(
                "{file}: the key `{key}` is not read; a user is one connection, with `name`, `cell` and `power`"
            );
        }
        let plan = |(snapshot, (_, entries)): (&das::Snapshot, _)| {
            let place = if snapshots.len() > 1 {
                format!("{file}, snapshot {}", quoted(&snapshot.name))
            } else {
                file.clone()
            };
            self.plan(&snapshot.problem, entries, &place)
        };
        snapshots.iter().zip(matched.unwrap_or(own)).map(plan).collect()
    }

    /// The plan in the problem's terms. A missing cell is the user's own. If all powers are missing
    /// they are the least that serve everyone, or else the greatest, which the check then rejects.
    fn plan(&self, problem: &Problem, entries: &[Entry], place: &str) -> Result<Plan, Failure> {
        let (survey, mut plan) = (&problem.survey, Plan::default());
        let unknown = |error: das::Invalid| Failure::Input(format!("{place}: {error}"));
        plan.antennas = self
            .antennas
            .iter()
            .map(|name| survey.receiver(name))
            .collect::<Result<_, _>>()
            .map_err(unknown)?;
        let users = survey.find_users(entries.iter().map(|entry| entry.name.as_str()));
        let users: Vec<usize> = users.collect::<Result<_, _>>().map_err(unknown)?;
        let mut powers = vec![problem.link.max_power; survey.users().len()];
        if let Some(entry) = entries.iter().find(|entry| entry.power.is_none()) {
            if entries.iter().any(|entry| entry.power.is_some()) {
                let name = &entry.name;
                return Err(Failure::Input(format!(
                    "{place}: `{name}` has no power; give every user one, or none"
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
        for (entry, user) in entries.iter().zip(users) {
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
