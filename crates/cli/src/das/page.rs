//! The page of `das plan --report`.

use std::time::Duration;

use fracopt::Outcome;
use fracopt::das::{self, Method, Plan, Problem, Report, Settings};
use fracopt_report::{Block, Figure, Page, Plot, Scale, Section, Series, Table, coverage_map};

use super::listing::{self, Listing};
use crate::args::{self, name_of};
use crate::failure::Failure;

/// The least time for each comparison, unless a time limit leaves less.
const LEAST_TIME: Duration = Duration::from_secs(2);

/// The plans with one number of antennas. There may be too few sites, or too many required ones,
/// for a distributed plan.
struct Comparison {
    antennas: usize,
    distributed: Option<Outcome<Plan, usize>>,
    colocated: Option<Outcome<Plan, usize>>,
}

/// Builds the page of a plan that took `time`.
pub fn build(
    args: &args::das::Plan,
    settings: &Settings,
    report: &Report,
    listing: &Listing,
    time: Duration,
) -> Result<Page, Failure> {
    let problem = listing.problem;
    let comparisons = compare(problem, report, settings, time.max(LEAST_TIME))?;
    let section = |title: &str, blocks| Section { title: title.into(), blocks };

    let proof = match (report.outcome.is_optimal(), report.outcome.bound()) {
        (true, _) => "It is proved that no plan serves more.".into(),
        (false, Some(bound)) => {
            format!("The solve stopped at its limit. No plan serves more than {bound}.")
        }
        (false, None) => {
            "The antennas come from an approximate model, so others may serve more.".into()
        }
    };
    let mut points = vec![
        format!("Users served: {}. {proof}", listing.users_line()),
        format!("Antennas: {}.", listing.antennas_line()),
    ];
    let own = comparisons.iter().find(|row| row.antennas == problem.antennas && !problem.colocated);
    if let Some(baseline) = own.and_then(|row| row.colocated.as_ref()) {
        points.push(format!(
            "With the antennas at the base instead, the users served would be {}.",
            served(baseline)
        ));
    }
    points.push(format!("Link: {}.", listing::link_line(problem)));
    points.push(format!(
        "Found by fracopt {}, method {}.",
        env!("CARGO_PKG_VERSION"),
        name_of(args.method).unwrap_or_default()
    ));

    let mut users: Vec<Block> =
        listing.left_out_lines().into_iter().map(|line| Block::Text(line + ".")).collect();
    users.push(Block::Table(listing.admitted_table()));
    let sections = vec![
        section("Summary", vec![Block::Points(points)]),
        section("Map", map(listing)),
        section("Number of antennas", curve(problem, &comparisons)?),
        section("Users", users),
    ];
    let name = args
        .file
        .file_name()
        .filter(|name| *name != "-")
        .map(|name| format!(" for {}", name.display()));
    Ok(Page { title: format!("Antenna plan{}", name.unwrap_or_default()), sections })
}

/// Searches from no antennas to two more than the plan has, and to four at least.
fn compare(
    problem: &Problem,
    report: &Report,
    settings: &Settings,
    time: Duration,
) -> Result<Vec<Comparison>, Failure> {
    let most = (problem.antennas + 2).max(4).min(problem.candidates().len()).max(problem.antennas);
    let (mut rows, mut variant) = (Vec::new(), problem.clone());
    for antennas in 0..=most {
        let mut solve = |colocated: bool, solves_left: usize| {
            (variant.antennas, variant.colocated) = (antennas, colocated);
            variant.required = if colocated { Vec::new() } else { problem.required.clone() };
            if variant == *problem && report.outcome.is_optimal() {
                return Ok(Some(report.outcome.clone()));
            }
            if settings.limits.expired() {
                return Ok(None);
            }
            let mut settings = settings.clone();
            (settings.method, settings.limits) =
                (Method::Search, settings.limits.share(solves_left as u32).with_time(time));
            let possible = variant.validate().is_ok();
            possible
                .then(|| das::plan(&variant, &settings).map(|report| report.outcome))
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

/// A count, or the range that it is known to lie in.
fn served(outcome: &Outcome<Plan, usize>) -> String {
    match (outcome.objective().unwrap_or(0), outcome.bound()) {
        (found, Some(bound)) if bound > found => format!("{found} to {bound}"),
        (found, _) => found.to_string(),
    }
}

fn map(listing: &Listing) -> Vec<Block> {
    let survey = &listing.problem.survey;
    let Some(svg) = coverage_map(listing.problem, listing.plan, listing.refusals) else {
        return vec![Block::Text("The users have no positions. For a map, give the table the columns x and y, or lat and lon.".into())];
    };
    let mut blocks =
        vec![Block::Figure(Figure { id: "map".into(), title: "Who is served".into(), svg })];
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

fn curve(problem: &Problem, rows: &[Comparison]) -> Result<Vec<Block>, Failure> {
    let line = |name: &str, of: fn(&Comparison) -> &Option<Outcome<Plan, usize>>| {
        let points = rows
            .iter()
            .filter_map(|row| Some((row.antennas as f64, of(row).as_ref()?.objective()? as f64)));
        Series { name: name.into(), points: points.collect() }
    };
    let plot = Plot {
        x_label: "Antennas besides the base".into(),
        y_label: format!("Users served, of {}", problem.survey.demand()),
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
            distributed.iter().filter_map(Outcome::solution).flat_map(|plan| &plan.antennas);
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
        Figure { id: "curve".into(), title: "Users served against number of antennas".into(), svg };
    Ok(vec![Block::Figure(figure), Block::Table(table), Block::Text(note.into())])
}
