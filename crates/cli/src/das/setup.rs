//! Everything that makes a problem of a table. A plan stores it, so that a check needs no flags.

use fracopt::das::Link;
use fracopt_io::text::{decode, numbered_lines, quoted};
use serde::{Deserialize, Serialize};

use crate::args::das::{Blank, DecimalMark, Goal, Layout, Problem, Propagation, Reading, Units};
use crate::failure::{Failure, within};
use crate::files;

/// The `settings` of a saved plan. Names and meanings are part of its format.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Setup {
    pub antennas: Option<usize>,
    pub base: Option<String>,
    pub femtocells: Vec<Femtocell>,
    pub required: Vec<String>,
    pub forbidden: Vec<String>,
    pub colocated: bool,
    pub processing_gain: f64,
    pub sinr: f64,
    pub min_power: f64,
    pub max_power: f64,
    pub reading: Reading,
    pub units: Units,
    pub budget_db: Option<f64>,
    pub decimal: Option<DecimalMark>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layout: Option<Layout>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blank: Option<Blank>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sites_sheet: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ignored: Vec<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub services: bool,
    /// It is set exactly when the problem has snapshots.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub goal: Option<Goal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub snapshot_column: Option<String>,
    /// How many tables there are, if several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tables: Option<usize>,
    /// Its law is set when the gains come from positions.
    #[serde(skip_serializing_if = "is_default")]
    pub propagation: Propagation,
    /// The seed of the shadowing.
    pub seed: u64,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Femtocell {
    pub name: String,
    pub users: Option<Vec<String>>,
    pub cap: Option<usize>,
}

fn is_default(propagation: &Propagation) -> bool {
    *propagation == Propagation::default()
}

impl Default for Setup {
    fn default() -> Self {
        let Link { processing_gain, sinr, min_power, max_power, .. } = Link::default();
        Self {
            antennas: None,
            base: None,
            femtocells: Vec::new(),
            required: Vec::new(),
            forbidden: Vec::new(),
            colocated: false,
            processing_gain,
            sinr,
            min_power,
            max_power,
            reading: Reading::Corrected,
            units: Units::Linear,
            budget_db: None,
            decimal: None,
            layout: None,
            blank: None,
            sheet: None,
            sites_sheet: None,
            ignored: Vec::new(),
            services: false,
            goal: None,
            snapshot_column: None,
            tables: None,
            propagation: Propagation::default(),
            seed: 0,
        }
    }
}

impl Setup {
    /// Takes over whatever the flags give.
    pub fn update(&mut self, flags: &Problem) -> Result<(), Failure> {
        self.antennas = flags.antennas.or(self.antennas);
        self.base = flags.base.clone().or(self.base.take());
        for (own, given) in [
            (&mut self.required, &flags.require),
            (&mut self.forbidden, &flags.forbid),
            (&mut self.ignored, &flags.ignore),
        ] {
            if !given.is_empty() {
                *own = names(given);
            }
        }
        self.colocated |= flags.colocated;
        self.processing_gain = flags.processing_gain.unwrap_or(self.processing_gain);
        self.sinr =
            flags.sinr.or(flags.sinr_db.map(|db| 10_f64.powf(db / 10.0))).unwrap_or(self.sinr);
        self.min_power = flags.min_power.unwrap_or(self.min_power);
        self.max_power = flags.max_power.unwrap_or(self.max_power);
        self.reading = flags.reading.unwrap_or(self.reading);
        self.units = flags.units.unwrap_or(self.units);
        self.budget_db = flags.budget_db.or(self.budget_db.filter(|_| self.units == Units::LossDb));
        self.decimal = flags.decimal.or(self.decimal);
        (self.layout, self.blank) = (flags.layout.or(self.layout), flags.blank.or(self.blank));
        self.sheet = flags.sheet.clone().or(self.sheet.take());
        self.sites_sheet = flags.sites_sheet.clone().or(self.sites_sheet.take());
        (self.services, self.goal) = (self.services || flags.services, flags.goal.or(self.goal));
        self.snapshot_column = flags.snapshot_column.clone().or(self.snapshot_column.take());
        self.propagation.update(&flags.propagation);
        self.update_femtocells(flags)
    }

    fn update_femtocells(&mut self, flags: &Problem) -> Result<(), Failure> {
        if !flags.femto.is_empty() {
            let known = std::mem::take(&mut self.femtocells);
            let kept = |name: String| {
                known
                    .iter()
                    .find(|cell| cell.name == name)
                    .cloned()
                    .unwrap_or(Femtocell { name, ..Femtocell::default() })
            };
            self.femtocells = names(&flags.femto).into_iter().map(kept).collect();
        }
        // A cap on all comes first, so that one on a named femtocell overrides it.
        let mut caps: Vec<_> = flags.femto_cap.iter().flat_map(|caps| split(caps)).collect();
        caps.sort_by_key(|cap| cap.contains('='));
        for cap in &caps {
            let (name, number) = cap
                .rsplit_once('=')
                .map_or((None, cap.as_str()), |(name, number)| (Some(name), number));
            let number = number.trim().parse().map_err(|_| {
                Failure::Input(format!(
                    "`--femto-cap` takes N or FEMTO=N with a whole N, not {}",
                    quoted(cap)
                ))
            })?;
            self.femtocells_named(name, "--femto-cap")?.for_each(|cell| cell.cap = Some(number));
        }
        let mut listed = Vec::new();
        for access in &flags.femto_users {
            let (name, list) = access.split_once('=').ok_or_else(|| {
                Failure::Input(format!(
                    "`--femto-users` takes FEMTO=USER,... or FEMTO=@FILE, not {}",
                    quoted(access)
                ))
            })?;
            let users = list.strip_prefix('@').map_or_else(|| Ok(split(list)), read_names)?;
            for cell in self.femtocells_named(Some(name), "--femto-users")? {
                let earlier = cell.users.take().filter(|_| listed.contains(&cell.name));
                cell.users = Some([earlier.unwrap_or_default(), users.clone()].concat());
                listed.push(cell.name.clone());
            }
        }
        Ok(())
    }

    /// The femtocell with a name, or with none all of them.
    fn femtocells_named(
        &mut self,
        name: Option<&str>,
        flag: &str,
    ) -> Result<impl Iterator<Item = &mut Femtocell>, Failure> {
        let name = name.map(str::trim);
        let exact = self.femtocells.iter().any(|cell| Some(cell.name.as_str()) == name);
        let fold = move |name: &str| if exact { name.into() } else { name.to_lowercase() };
        let matches =
            move |cell: &&mut Femtocell| name.is_none_or(|name| fold(name) == fold(&cell.name));
        let found: Vec<_> = self.femtocells.iter_mut().filter(matches).collect();
        if found.is_empty() {
            let which = name.map_or("a femtocell".into(), quoted);
            return Err(Failure::Input(format!("`{flag}` needs {which} to be named in `--femto`")));
        }
        Ok(found.into_iter())
    }

    /// The oldest format that can hold a plan of this problem.
    pub fn format(&self) -> u32 {
        if self.services || self.goal.is_some() { 2 } else { 1 }
    }

    pub fn link(&self) -> Link {
        let mut link = Link::default();
        (link.processing_gain, link.sinr) = (self.processing_gain, self.sinr);
        (link.min_power, link.max_power) = (self.min_power, self.max_power);
        link
    }
}

fn names(lists: &[String]) -> Vec<String> {
    lists.iter().flat_map(|list| split(list)).collect()
}

/// The names in a list with commas between them. As in CSV, quotes keep a name with a comma whole.
fn split(list: &str) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new();
    let records = reader
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(list.as_bytes())
        .into_records();
    let names =
        records.flatten().flat_map(|record| record.iter().map(String::from).collect::<Vec<_>>());
    names.filter(|name| !name.is_empty()).collect()
}

fn read_names(path: &str) -> Result<Vec<String>, Failure> {
    let (name, bytes) = files::read(path.as_ref())?;
    let text = within(&name, decode(&bytes))?;
    text.warning.iter().for_each(|warning| tracing::warn!("{name}: {warning}"));
    let lines = numbered_lines(&text.content).map(|(_, line)| line).filter(|line| !line.is_empty());
    Ok(lines
        .flat_map(|line| if line.starts_with('"') { split(line) } else { vec![line.into()] })
        .collect())
}
