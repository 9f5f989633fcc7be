//! The page of `das plan --report`.

use std::time::Duration;

use fracopt::Outcome;
use fracopt::das::{self, Method, Plan, Settings, Study, StudyReport};
use fracopt_report::{Block, Figure, Page, Plot, Scale, Section, Series, Table, coverage_map};

use super::answer::Answer;
use super::listing::Listing;
use super::{alternatives, snapshots};
use crate::args::{self, name_of};
use crate::failure::Failure;

/// The least time for each comparison, unless a time limit leaves less.
const LEAST_TIME: Duration = Duration::from_secs(2);

/// The plans with one number of antennas. There may be too few sites, or too many required ones,
/// for a distributed plan.
struct Comparison {
    antennas: usize,
    distributed: Option<Outcome<Vec<Plan>>>,
    colocated: Option<Outcome<Vec<Plan>>>,
}

/// Builds the page of a plan that took `time`.
pub fn build(
    args: &args::das::Plan,
    settings: &Settings,
    report: &StudyReport,
    answer: &Answer,
    time: Duration,
) -> Result<Page, Failure> {
    let (study, problem, measure) = (answer.study, answer.study.first(), measure(answer));
    let comparisons = compare(study, report, settings, time.max(LEAST_TIME))?;
    let section = |title: &str, blocks| Section { title: title.into(), blocks };

    let mut points = vec![
        format!("Antennas: {}.", answer.listings[0].antennas_line()),
        format!("Users served: {}.", answer.users_line()),
    ];
    points.extend(answer.worth_line().map(|line| format!("Worth served: {line}.")));
    points.push(format!(
        "The plan is {}: {}.",
        report.outcome.status(),
        answer.proof(&report.outcome)
    ));
    let own = comparisons.iter().find(|row| row.antennas == problem.antennas && !problem.colocated);
    if let Some(baseline) = own.and_then(|row| row.colocated.as_ref()) {
        points.push(format!(
            "With the antennas at the base instead, the {} would be {}.",
            measure.to_lowercase(),
            served(baseline)
        ));
    }
    points.push(format!("Link: {}.", answer.link_line()));
    points.push(format!(
        "Found by fracopt {}, method {}.",
        env!("CARGO_PKG_VERSION"),
        name_of(args.method).unwrap_or_default()
    ));

    let mut sections = vec![section("Summary", vec![Block::Points(points)])];
    if !report.alternatives.is_empty() {
        sections
            .push(section("Other sites", vec![Block::Table(alternatives::table(study, report))]));
    }
    if answer.listings.len() > 1 {
        sections.push(section("Snapshots", snapshots::served(answer)?));
        sections.push(section("Who is left out", snapshots::left_out(answer)));
    }
    sections.push(section("Map", map(&answer.listings)));
    sections.push(section("Number of antennas", curve(answer, &comparisons)?));
    if let [listing] = &answer.listings[..] {
        let lines = listing.left_out_lines().into_iter().map(|line| Block::Text(line + "."));
        sections.push(section(
            "Users",
            lines.chain([Block::Table(listing.admitted_table("Admitted"))]).collect(),
        ));
    }
    let name = match &args.files[..] {
        [only] => only
            .file_name()
            .filter(|name| *name != "-")
            .map(|name| format!(" for {}", name.display())),
        _ => Some(format!(" for {} snapshots", answer.listings.len())),
    };
    Ok(Page { title: format!("Antenna plan{}", name.unwrap_or_default()), sections })
}

/// Searches from no antennas to two more than the plan has, and to four at least.
fn compare(
    study: &Study,
    report: &StudyReport,
    settings: &Settings,
    time: Duration,
) -> Result<Vec<Comparison>, Failure> {
    let problem = study.first();
    let most = (problem.antennas + 2).max(4).min(problem.candidates().len()).max(problem.antennas);
    let mut rows = Vec::new();
    for antennas in 0..=most {
        let solve = |colocated: bool, solves_left: usize| {
            if (antennas, colocated) == (problem.antennas, problem.colocated)
                && report.outcome.is_optimal()
            {
                return Ok(Some(report.outcome.clone()));
            }
            if settings.limits.expired() {
                return Ok(None);
            }
            let mut settings = settings.clone();
            (settings.method, settings.limits) =
                (Method::Search, settings.limits.share(solves_left as u32).with_time(time));
            settings.alternatives = 0;
            let variant = study.changed(|problem| {
                (problem.antennas, problem.colocated) = (antennas, colocated);
                problem.required.retain(|_| !colocated);
            });
            variant
                .ok()
                .map(|it| das::plan_study(&it, &settings).map(|report| report.outcome))
                .transpose()
        };
        let left = 2 * (most - antennas);
        rows.push(Comparison {
            antennas,
            colocated: solve(true, left + 2)?,
            distributed: solve(false, left + 1)?,
        });
    }
    Ok(rows)
}

/// What the objective is.
fn measure(answer: &Answer) -> String {
    let what = if answer.setup.services { "Worth served" } else { "Users served" };
    match (answer.listings.len(), answer.study.goal()) {
        (1, _) => what.into(),
        (_, das::Goal::Worst) => format!("{what} in the worst snapshot"),
        _ => format!("{what} in all snapshots"),
    }
}

/// An objective, or the range that it is known to lie in.
fn served(outcome: &Outcome<Vec<Plan>>) -> String {
    match (outcome.objective().unwrap_or(0.0), outcome.bound()) {
        (found, Some(bound)) if !outcome.is_optimal() => format!("{found} to {bound}"),
        (found, _) => found.to_string(),
    }
}

/// The map of the snapshot in which most are left out.
fn map(listings: &[Listing]) -> Vec<Block> {
    let refused = |listing: &&Listing| listing.refusals.iter().map(|it| it.count).sum::<usize>();
    let Some(listing) = listings.iter().rev().max_by_key(refused) else { return Vec::new() };
    let title = match listings.len() {
        1 => "Who is served".into(),
        _ => format!("Who is served in snapshot {}, where most are left out", listing.name),
    };
    let survey = &listing.problem.survey;
    let Some(svg) = coverage_map(listing.problem, listing.plan, listing.refusals) else {
        return vec![Block::Text("The users have no positions. For a map, give the table the columns x and y, or lat and lon.".into())];
    };
    let mut blocks = vec![Block::Figure(Figure { id: "map".into(), title, svg })];
    let users = survey.users().iter().filter(|user| user.position.is_none()).count();
    if users > 0 {
        blocks.push(Block::Text(format!("Users who have no position and are not drawn: {users}.")));
    }
    let sites = survey.receivers().iter().filter(|site| site.position.is_none()).count();
    if sites > 0 {
        blocks.push(Block::Text(format!("Receivers that have no position and are not drawn: {sites}. Give their positions with --sites.")));
    }
    blocks
}

fn curve(answer: &Answer, rows: &[Comparison]) -> Result<Vec<Block>, Failure> {
    let (problem, measure) = (answer.study.first(), measure(answer));
    let wanted = answer.study.goal().combine(answer.listings.iter().map(Listing::wanted_worth));
    let line = |name: &str, of: fn(&Comparison) -> &Option<Outcome<Vec<Plan>>>| {
        let points = rows
            .iter()
            .filter_map(|row| Some((row.antennas as f64, of(row).as_ref()?.objective()?)));
        Series { name: name.into(), points: points.collect() }
    };
    let plot = Plot {
        x_label: "Antennas besides the base".into(),
        y_label: format!("{measure}, of {}", das::rounded_worth(wanted)),
        series: vec![
            line("Distributed", |row| &row.distributed),
            line("Co-located", |row| &row.colocated),
        ],
        scale: Scale::Counts,
    };
    let svg =
        plot.to_svg().map_err(|error| Failure::Run(format!("cannot draw the plot: {error}")))?;
    let mut table = Table::new(
        "antennas",
        "The plans behind the plot",
        &["Antennas", "Distributed", "Co-located", "Sites"],
    );
    for Comparison { antennas, distributed, colocated } in rows {
        let sites =
            distributed.iter().filter_map(Outcome::solution).flat_map(|plans| &plans[0].antennas);
        let sites: Vec<&str> =
            sites.map(|&site| problem.survey.receivers()[site].name.as_str()).collect();
        let [distributed, colocated] =
            [distributed, colocated].map(|outcome| outcome.as_ref().map_or("-".into(), served));
        table.push([
            antennas.into(),
            distributed.into(),
            colocated.into(),
            sites.join(", ").into(),
        ]);
    }
    let note = "A single number is a proved optimum. A range is the best plan found in the time and a bound; \
                the plot shows its lower end. A dash is a case that is impossible or that the time did not reach. \
                Co-located antennas repeat the base's gains, \
                and draw their own shadowing where the gains come from positions.";
    let figure =
        Figure { id: "curve".into(), title: format!("{measure} against number of antennas"), svg };
    Ok(vec![Block::Figure(figure), Block::Table(table), Block::Text(note.into())])
}
