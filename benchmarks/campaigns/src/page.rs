//! The sections of a campaign's report.

use anyhow::{Result, anyhow};
use fracopt_experiment::short;
use fracopt_report::{Block, Cell, Figure, Section, Series, Steps, Table};
use itertools::Itertools;

use crate::answer::Status;
use crate::campaign::Comparison;
use crate::run::Run;
use crate::scaling;
use crate::statistics::{Times, cumulative, median, profile, quantile, ratios, shifted_mean};
use crate::store::Results;

/// What was run, on what, and whether the answers agree.
pub fn summary(results: &Results, disagreements: &[String]) -> Section {
    let (campaign, runs) = (&results.campaign, runs(results));
    let listed = |field: fn(&Run) -> &String| runs.iter().map(|run| field(run)).unique().join("; ");
    let mut points = vec![
        format!("Revision: {}.", campaign.revision),
        format!("Machines: {}.", listed(|run| &run.machine)),
        format!("Versions: {}.", listed(|run| &run.solver_version)),
        format!(
            "Each run is a process of its own, under {} s and {} MB. Seeds: {}.",
            campaign.time_limit,
            campaign.memory_limit,
            campaign.seeds.iter().join(", ")
        ),
        format!(
            "Runs: {}.",
            runs.iter()
                .map(|run| run.answer.status.to_string())
                .counts()
                .iter()
                .sorted()
                .map(|(status, count)| format!("{count} {status}"))
                .join(", ")
        ),
    ];
    let missing = results.missing();
    if missing > 0 {
        points.push(format!(
            "{missing} runs are still to be made. The comparisons leave out each instance that lacks one."
        ));
    }
    let mut blocks = match disagreements.len() {
        0 => vec![Block::Text("No answer contradicts another, or a known one.".into())],
        _ => vec![
            Block::Text(
                "FAILED: these answers contradict each other, so no time below can be trusted."
                    .into(),
            ),
            Block::Points(disagreements.into()),
        ],
    };
    blocks.push(Block::Points(points));
    let failed =
        runs.iter().filter(|run| matches!(run.answer.status, Status::Crashed | Status::Refused));
    let failed = failed
        .map(|run| format!("{} on {}: {}", run.solver, run.instance, run.message))
        .unique()
        .collect_vec();
    if !failed.is_empty() {
        blocks
            .extend([Block::Text("These crashed or were refused:".into()), Block::Points(failed)]);
    }
    Section {
        title: if disagreements.is_empty() { "Summary" } else { "DISAGREEMENT" }.into(),
        blocks,
    }
}

fn runs(results: &Results) -> Vec<&Run> {
    results.distinct().map(|(_, run)| run).collect()
}

/// A comparison's finished instances, with their runs by solver and then by seed.
struct Grid<'a> {
    comparison: &'a Comparison,
    rows: Vec<Vec<Vec<&'a Run>>>,
    limit: f64,
    /// The start of its tables' and figures' file names.
    id: String,
}

/// The section of the comparison at a place in the campaign, once it has a finished instance.
pub fn comparison(results: &Results, at: usize) -> Result<Option<Section>> {
    let (campaign, comparison) = (&results.campaign, &results.campaign.comparisons[at]);
    let groups = campaign.groups_of(comparison).collect_vec();
    let row = |seeds: &[Vec<_>]| {
        (0..comparison.solvers.len())
            .map(|solver| seeds.iter().map(|jobs| results.of(&jobs[solver])).collect())
            .collect()
    };
    let rows = groups.chunks(campaign.seeds.len()).filter_map(row).collect_vec();
    if rows.is_empty() {
        return Ok(None);
    }
    let grid =
        Grid { comparison, rows, limit: campaign.time_limit, id: format!("comparison{}", at + 1) };
    let mut blocks = vec![Block::Table(grid.totals(campaign.shift))];
    blocks.extend((comparison.solvers.len() > 1).then(|| Block::Table(grid.ratios())));
    blocks.push(Block::Table(grid.by_instance()));
    blocks.extend(grid.plots()?.map(Block::Figure));
    let times = grid.rows.iter().map(|row| &row[0][0].instance).zip(grid.medians(0));
    blocks.extend(scaling::figure(&grid.id, times)?.map(Block::Figure));
    Ok(Some(Section { title: comparison.name.clone(), blocks }))
}

impl Grid<'_> {
    fn solvers(&self) -> impl Iterator<Item = (usize, &String)> {
        self.comparison.solvers.iter().map(|solver| &solver.name).enumerate()
    }

    fn runs(&self, solver: usize) -> impl Iterator<Item = &Run> {
        self.rows.iter().flat_map(move |row| row[solver].iter().copied())
    }

    fn times<'r>(&self, runs: impl IntoIterator<Item = &'r Run>) -> Times {
        runs.into_iter().map(|run| run.solved_in(self.limit)).collect()
    }

    fn medians(&self, solver: usize) -> Times {
        self.rows.iter().map(|row| median(&self.times(row[solver].iter().copied()))).collect()
    }

    fn totals(&self, shift: f64) -> Table {
        let headers = [
            "Solver",
            "Solved",
            "Runs",
            &format!("Geometric mean, s (shift {shift} s)"),
            "Peak MB",
        ];
        let mut table = Table::new(&format!("{}-totals", self.id), "Totals", &headers);
        for (solver, name) in self.solvers() {
            let times = self.times(self.runs(solver));
            let mean = shifted_mean(times.iter().map(|time| time.unwrap_or(self.limit)), shift);
            let peak = self.runs(solver).map(|run| run.usage.peak_mb).fold(0.0, f64::max);
            table.push([
                name.into(),
                times.iter().flatten().count().into(),
                times.len().into(),
                short(mean).into(),
                peak.round().into(),
            ]);
        }
        table
    }

    fn ratios(&self) -> Table {
        let headers = [
            "Solver",
            "Instances",
            "Geometric mean",
            "Least",
            "Lower quartile",
            "Median",
            "Upper quartile",
            "Greatest",
        ];
        let title = format!("Time over that of {}", self.comparison.solvers[0].name);
        let mut table = Table::new(&format!("{}-ratios", self.id), &title, &headers);
        for (solver, name) in self.solvers().skip(1) {
            let ratios = ratios(&self.medians(solver), &self.medians(0), self.limit);
            let spread =
                [0.0, 0.25, 0.5, 0.75, 1.0].into_iter().map(|share| quantile(&ratios, share));
            let figures = std::iter::once(shifted_mean(ratios.clone(), 0.0))
                .chain(spread)
                .take(if ratios.is_empty() { 0 } else { 6 });
            table.push(
                [name.into(), ratios.len().into()]
                    .into_iter()
                    .chain(figures.map(|figure| short(figure).into())),
            );
        }
        table
    }

    fn by_instance(&self) -> Table {
        let headers = ["Instance", "Best value"]
            .into_iter()
            .chain(self.solvers().map(|(_, name)| name.as_str()))
            .collect_vec();
        let mut table = Table::new(&format!("{}-times", self.id), "Median seconds", &headers);
        for row in &self.rows {
            let name = &row[0][0].instance;
            let maximize = self
                .comparison
                .instances
                .iter()
                .any(|instance| instance.name == *name && instance.maximize);
            let best = row
                .iter()
                .flatten()
                .filter_map(|run| run.answer.value)
                .reduce(if maximize { f64::max } else { f64::min });
            let cell = |runs: &Vec<&Run>| -> Cell {
                let failure = runs.iter().map(|run| run.answer.status).find(|status| {
                    matches!(status, Status::Crashed | Status::Refused | Status::OutOfMemory)
                });
                let unsolved =
                    failure.map_or(format!(">{}", self.limit), |status| status.to_string());
                median(&self.times(runs.iter().copied())).map_or(unsolved, short).into()
            };
            table.push([name.into(), figure(best).into()].into_iter().chain(row.iter().map(cell)));
        }
        table
    }

    fn plots(&self) -> Result<[Figure; 2]> {
        let all = self.solvers().map(|(solver, _)| self.times(self.runs(solver))).collect_vec();
        let lines = |points: &dyn Fn(&Times) -> Vec<(f64, f64)>| {
            self.solvers()
                .map(|(solver, name)| Series { name: name.clone(), points: points(&all[solver]) })
                .collect_vec()
        };
        let (profiles, solved) = (
            lines(&|own| profile(own, &all)),
            lines(&|own| cumulative(own.iter().flatten().copied(), 1.0)),
        );
        let widest = profiles
            .iter()
            .flat_map(|line| &line.points)
            .fold(10.0, |most, point| point.0.max(most));
        let least =
            all.iter().flatten().flatten().fold(self.limit / 10.0, |least, time| time.min(least));
        let figure =
            |id: &str, title: &str, labels: [&str; 2], x_range, top, series| -> Result<Figure> {
                let svg = Steps {
                    x_label: labels[0].into(),
                    y_label: labels[1].into(),
                    x_range,
                    top,
                    series,
                }
                .to_svg()
                .map_err(|error| anyhow!(error))?;
                Ok(Figure { id: format!("{}-{id}", self.id), title: title.into(), svg })
            };
        Ok([
            figure(
                "profile",
                "Performance profile",
                ["Factor of the fastest solver's time", "Runs solved, %"],
                (1.0, 1.5 * widest),
                100.0,
                profiles,
            )?,
            figure(
                "solved",
                "Solved against time",
                ["Seconds", "Runs solved"],
                (least / 1.5, self.limit),
                all[0].len() as f64,
                solved,
            )?,
        ])
    }
}

/// A value to nine digits.
fn figure(value: Option<f64>) -> String {
    let rounded = |value: f64| {
        if value.fract() == 0.0 { value } else { format!("{value:.8e}").parse().unwrap_or(value) }
    };
    value.map_or("-".into(), |value| rounded(value).to_string())
}

pub fn all_runs(results: &Results) -> Section {
    let headers = [
        "Instance", "Solver", "Seed", "Status", "Value", "Bound", "Nodes", "Wall, s", "CPU, s",
        "Peak MB",
    ];
    let mut table = Table::new("runs", "Runs", &headers);
    for Run { instance, solver, seed, answer, nodes, usage, .. } in runs(results) {
        let figures = [answer.value, answer.bound, nodes.map(|nodes| nodes as f64)].map(figure);
        let used = [usage.wall_seconds, usage.cpu_seconds, usage.peak_mb].map(short);
        table.push(
            [instance.into(), solver.into(), seed.into(), answer.status.into()]
                .into_iter()
                .chain(figures.into_iter().chain(used).map(Cell::from)),
        );
    }
    let method = "Times are on the wall clock, for the whole process. A run is solved if it proves its answer within the time limit. \
                  In means and ratios, any other counts as that limit. Ratios are of each instance's median over the seeds, on the \
                  instances that either solver solved. The profile is Dolan and Moré's (2002).";
    Section {
        title: "Method and runs".into(),
        blocks: vec![Block::Text(method.into()), Block::Table(table)],
    }
}
