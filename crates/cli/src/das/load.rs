//! Reads the tables, and makes the library's problem of them.

use std::fmt::Display;
use std::path::Path;

use fracopt::das::{self, Femtocell, Laws, Problem, Receiver, Sheet, SheetOptions, Survey};
use fracopt_io::text::quoted;

use super::setup::Setup;
use crate::args::das::{Blank, Law, Propagation, Units};
use crate::failure::Failure;
use crate::files;

/// A table, with its file's name for messages.
struct Source {
    name: String,
    sheet: Sheet,
}

impl Source {
    fn read(path: &Path, options: &SheetOptions) -> Result<Self, Failure> {
        let (name, bytes) = files::read(path)?;
        let sheet = within(&name, Sheet::read_with(&bytes, options))?;
        sheet.warnings().iter().for_each(|warning| tracing::warn!("{name}: {warning}"));
        Ok(Self { name, sheet })
    }

    fn warn_of_unused_columns(&self) {
        if self.sheet.receivers().len() > 0 {
            let columns: Vec<String> = self.sheet.receivers().map(quoted).collect();
            tracing::warn!(
                "{}: only positions are read from it, and not {}",
                self.name,
                columns.join(", ")
            );
        }
    }
}

/// Names the file or flag that an error is about.
fn within<T>(place: &str, result: Result<T, impl Display>) -> Result<T, Failure> {
    result.map_err(|error| Failure::Input(format!("{place}: {error}")))
}

/// The problem in a table. `setup` gains the choices that were left to defaults.
pub fn problem(table: &Path, sites: Option<&Path>, setup: &mut Setup) -> Result<Problem, Failure> {
    let mut options = SheetOptions::default();
    (options.decimal, options.layout) =
        (setup.decimal.map(Into::into), setup.layout.map(Into::into));
    (options.worksheet, options.blank_is_no_signal) =
        (setup.sheet.clone(), setup.blank == Some(Blank::NoSignal));
    let mut table = Source::read(table, &options)?;
    (options.worksheet, options.layout) = (setup.sites_sheet.clone(), Some(das::Layout::Wide));
    setup.ignored.iter().try_for_each(|name| within("`--ignore`", table.sheet.ignore(name)))?;
    let sites = sites.map(|path| Source::read(path, &options)).transpose()?;
    sites.iter().for_each(Source::warn_of_unused_columns);
    let computed =
        setup.propagation.law.is_some() || sites.is_some() && table.sheet.receivers().len() == 0;
    let survey = if computed {
        from_positions(&table, sites.as_ref(), setup)?
    } else {
        measured(&table, sites.as_ref(), setup)?
    };
    tracing::info!(
        "{}: {} users and {} receivers",
        table.name,
        survey.users().len(),
        survey.receivers().len()
    );

    let find = |flag: &str, names: &[String]| -> Result<Vec<usize>, Failure> {
        names.iter().map(|name| within(flag, survey.receiver(name))).collect()
    };
    let base = find("`--base`", setup.base.as_slice())?.first().copied().unwrap_or(0);
    let (required, forbidden) =
        (find("`--require`", &setup.required)?, find("`--forbid`", &setup.forbidden)?);
    let mut femtocells = Vec::new();
    for cell in &setup.femtocells {
        let mut femtocell = Femtocell::new(within("`--femto`", survey.receiver(&cell.name))?);
        let users =
            cell.users.as_ref().map(|users| survey.find_users(users.iter().map(String::as_str)));
        femtocell.users =
            within("`--femto-users`", users.transpose())?.map(FromIterator::from_iter);
        femtocell.cap = cell.cap;
        femtocells.push(femtocell);
    }
    if setup.base.is_none() && survey.receiver("base").is_ok_and(|named| named != base) {
        let first = quoted(&survey.receivers()[base].name);
        tracing::warn!(
            "the base is the first receiver, {first}, and not `base`; pass `--base` to settle it"
        );
    }
    setup.base = Some(survey.receivers()[base].name.clone());

    let mut problem = Problem::new(survey, setup.antennas.unwrap_or(0));
    (problem.base, problem.femtocells, problem.required, problem.forbidden) =
        (base, femtocells, required, forbidden);
    (problem.colocated, problem.link, problem.reading) =
        (setup.colocated, setup.link(), setup.reading.into());
    problem.validate()?;
    Ok(problem)
}

fn measured(table: &Source, sites: Option<&Source>, setup: &Setup) -> Result<Survey, Failure> {
    let refuse = |message: &str| Err(Failure::Input(message.into()));
    let units = match (setup.units, setup.budget_db) {
        (Units::LossDb, Some(budget)) if budget.is_finite() => das::Units::LossDb(budget),
        (Units::LossDb, _) => {
            return refuse(
                "`--units loss-db` needs `--budget-db B`: the gain in dB is B less the loss",
            );
        }
        (_, Some(_)) => return refuse("`--budget-db` needs `--units loss-db`"),
        (Units::Linear, None) => das::Units::Linear,
        (Units::Db, None) => das::Units::Db,
    };
    let survey = within(&table.name, table.sheet.survey(units))?;
    if setup.propagation != Propagation::default() {
        return refuse(
            "the table has gains, so a law's constants change nothing; pass `--law` to compute gains instead",
        );
    }
    if let Some(heading) =
        table.sheet.heading_in_decibels().filter(|_| setup.units == Units::Linear)
    {
        tracing::warn!(
            "{}: {} is read as linear gains; for decibels, pass `--units db` or `--units loss-db`",
            table.name,
            quoted(heading)
        );
    }
    if let Some(column) = table.sheet.doubtful_receiver().map(quoted) {
        tracing::warn!(
            "{}: column {column} is read as a receiver; if it is none, rename it or pass `--ignore`",
            table.name
        );
    }
    let Some(Source { name, sheet }) = sites else { return Ok(survey) };
    let hint = |error| {
        format!(
            "{error}. Those are the columns of {}; pass `--law` if they hold no gains",
            table.name
        )
    };
    let sites = within(name, sheet.sites())?;
    sites
        .iter()
        .try_for_each(|site| within(name, survey.receiver(&site.name).map(drop).map_err(hint)))?;
    within(name, survey.with_sites(&sites))
}

fn from_positions(
    table: &Source,
    sites: Option<&Source>,
    setup: &mut Setup,
) -> Result<Survey, Failure> {
    let Some(sites) = sites else {
        return Err(Failure::Input(
            "gains from positions need `--sites`, a table of the receivers' positions".into(),
        ));
    };
    if setup.units != Units::Linear || setup.budget_db.is_some() {
        return Err(Failure::Input("`--units` and `--budget-db` are for tables of gains; for positions, set `--reference-gain`".into()));
    }
    table.warn_of_unused_columns();
    let mut laws = Laws::default();
    for law in [&mut laws.base, &mut laws.candidate, &mut laws.femtocell] {
        law.shadowing_variance = 0.0;
    }
    setup.propagation.law.get_or_insert(Law::Continuous);
    setup.propagation.apply(&mut laws)?;

    let receivers = within(&sites.name, sites.sheet.sites())?;
    let mut by_receiver = vec![laws.candidate; receivers.len()];
    for cell in &setup.femtocells {
        by_receiver[within("`--femto`", Receiver::find(&receivers, &cell.name))?] = laws.femtocell;
    }
    let base = setup.base.as_ref().map_or(Ok(0), |name| Receiver::find(&receivers, name));
    by_receiver[within("`--base`", base)?] = laws.base;
    let users = within(&table.name, table.sheet.users())?;
    Ok(Survey::from_positions(users, receivers.into_iter().zip(by_receiver).collect(), setup.seed)?)
}
