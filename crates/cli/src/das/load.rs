//! Makes the library's study of the tables and the flags.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use fracopt::das::{self, Femtocell, Laws, Problem, Receiver, SheetOptions, Study, Survey};
use fracopt_io::text::quoted;

use super::setup::Setup;
use super::tables::{self, Source, Warnings};
use crate::args::das::{Blank, Goal, Law, Propagation, Units};
use crate::failure::{Failure, within};
use crate::files::Open;

/// The study in some tables. `setup` gains the choices that were left to defaults.
pub fn study(
    paths: &[PathBuf],
    sites: Option<&Path>,
    setup: &mut Setup,
    open: Open,
) -> Result<Study, Failure> {
    setup.tables = Some(paths.len()).filter(|&count| count > 1);
    if setup.tables.is_some() || setup.snapshot_column.is_some() {
        setup.goal.get_or_insert(Goal::Total);
    }
    let (mut options, warnings) = (SheetOptions::default(), &mut Warnings::default());
    (options.decimal, options.layout) =
        (setup.decimal.map(Into::into), setup.layout.map(Into::into));
    (options.worksheet, options.blank_is_no_signal) =
        (setup.sheet.clone(), setup.blank == Some(Blank::NoSignal));
    options.services = setup.services;
    let mut sources = tables::read(paths, &options, setup.snapshot_column.as_deref(), open)?;
    for name in &setup.ignored {
        let results = sources.iter_mut().map(|source| source.sheet.ignore(name));
        within("`--ignore`", results.reduce(Result::or).unwrap_or(Ok(())))?;
    }
    (options.worksheet, options.layout) = (setup.sites_sheet.clone(), Some(das::Layout::Wide));
    options.services = false;
    let sites = tables::read(sites.map(PathBuf::from).as_slice(), &options, None, open)?.pop();
    sources.iter().chain(&sites).for_each(|source| warnings.of_sheet(source));
    sites.iter().for_each(|sites| warnings.unused_columns(sites));

    let computed = setup.propagation.law.is_some()
        || sites.is_some() && sources.iter().all(|source| source.sheet.receivers().len() == 0);
    let mut surveys: Vec<Survey> = Vec::new();
    let place = |source: &Source, setup: &Setup| match setup.snapshot_column {
        Some(_) => format!("{}, snapshot {}", source.name, quoted(&source.snapshot)),
        None => source.name.clone(),
    };
    for source in &sources {
        warn_of_service_columns(source, warnings);
        let survey = if computed {
            warnings.unused_columns(source);
            from_positions(source, sites.as_ref(), setup)?
        } else {
            measured(source, sites.as_ref(), setup, warnings)?
        };
        let (own, receivers) = (place(source, setup), survey.receivers());
        tracing::info!("{own}: {} users and {} receivers", survey.users().len(), receivers.len());
        if let Some(first) = surveys.first() {
            within(
                &own,
                Receiver::places(receivers, first.receivers(), &place(&sources[0], setup)),
            )?;
        }
        surveys.push(survey);
    }
    settle_base(&surveys[0], setup)?;
    let mut access = vec![Vec::new(); surveys.len()];
    for cell in &setup.femtocells {
        let users = cell.users.as_ref().map(|names| members(&surveys, names)).transpose()?;
        let mut users = users.map(Vec::into_iter);
        access.iter_mut().for_each(|own| own.push(users.as_mut().and_then(Iterator::next)));
    }
    let mut snapshots = Vec::new();
    for ((source, survey), access) in sources.into_iter().zip(surveys).zip(access) {
        snapshots.push((source.snapshot, problem(survey, access, setup)?));
    }
    Ok(Study::new(snapshots, setup.goal.map(Into::into).unwrap_or_default())?)
}

fn warn_of_service_columns(source: &Source, warnings: &mut Warnings) {
    let headings: Vec<String> = source.sheet.service_headings().map(quoted).collect();
    if !headings.is_empty() {
        let cause = "without `--services`, these columns are read like any receiver's and give no user its own service";
        warnings.warn(&source.name, format!("{cause}: {}", headings.join(", ")));
    }
}

/// The base of every snapshot is that of the first.
fn settle_base(survey: &Survey, setup: &mut Setup) -> Result<(), Failure> {
    let base = within("`--base`", setup.base.as_ref().map_or(Ok(0), |name| survey.receiver(name)))?;
    if setup.base.is_none() && survey.receiver("base").is_ok_and(|named| named != base) {
        let first = quoted(&survey.receivers()[base].name);
        tracing::warn!(
            "the base is the first receiver, {first}, and not `base`; pass `--base` to settle it"
        );
    }
    setup.base = Some(survey.receivers()[base].name.clone());
    Ok(())
}

/// The users of each survey that have one of these names. Each name must be in some survey.
fn members(surveys: &[Survey], names: &[String]) -> Result<Vec<BTreeSet<usize>>, Failure> {
    let found: Vec<Vec<_>> = surveys
        .iter()
        .map(|survey| survey.find_users(names.iter().map(String::as_str)).collect())
        .collect();
    if let Some(at) = (0..names.len()).find(|&at| found.iter().all(|users| users[at].is_err())) {
        within("`--femto-users`", found[0][at].clone())?;
    }
    Ok(found.into_iter().map(|users| users.into_iter().flatten().collect()).collect())
}

/// The problem of one survey, with the users who may use each femtocell.
fn problem(
    survey: Survey,
    access: Vec<Option<BTreeSet<usize>>>,
    setup: &Setup,
) -> Result<Problem, Failure> {
    let find = |flag: &str, names: &[String]| -> Result<Vec<usize>, Failure> {
        names.iter().map(|name| within(flag, survey.receiver(name))).collect()
    };
    let base = find("`--base`", setup.base.as_slice())?.first().copied().unwrap_or(0);
    let (required, forbidden) =
        (find("`--require`", &setup.required)?, find("`--forbid`", &setup.forbidden)?);
    let mut femtocells = Vec::new();
    for (cell, users) in setup.femtocells.iter().zip(access) {
        let mut femtocell = Femtocell::new(within("`--femto`", survey.receiver(&cell.name))?);
        (femtocell.users, femtocell.cap) = (users, cell.cap);
        femtocells.push(femtocell);
    }
    let mut problem = Problem::new(survey, setup.antennas.unwrap_or(0));
    (problem.base, problem.femtocells, problem.required, problem.forbidden) =
        (base, femtocells, required, forbidden);
    (problem.colocated, problem.link, problem.reading) =
        (setup.colocated, setup.link(), setup.reading.into());
    Ok(problem)
}

fn measured(
    table: &Source,
    sites: Option<&Source>,
    setup: &Setup,
    warnings: &mut Warnings,
) -> Result<Survey, Failure> {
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
        let remedy = "for decibels, pass `--units db` or `--units loss-db`";
        warnings
            .warn(&table.name, format!("{} is read as linear gains; {remedy}", quoted(heading)));
    }
    table
        .sheet
        .doubtful_zero(units)
        .into_iter()
        .for_each(|warning| warnings.warn(&table.name, warning));
    if let Some(column) = table.sheet.doubtful_receiver().map(quoted) {
        let remedy = "if it is none, rename it or pass `--ignore`";
        warnings.warn(&table.name, format!("column {column} is read as a receiver; {remedy}"));
    }
    let Some(Source { name, sheet, .. }) = sites else { return Ok(survey) };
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
