//! `reproduce-chapter3` and `reproduce-chapter4`: the thesis's antenna experiments, recomputed.

mod chapter3;
mod chapter4;
mod found;
mod models;
mod printed;
mod reduced;
mod spread;
mod unlinearized;

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context as _, Result};
use fracopt::Limits;
use fracopt::backend::Backend;
use fracopt::das::{self, Problem, Scenario, Settings};
use fracopt_report::{Block, Figure, Page, coverage_map};

use crate::reproduction::{self, Draft, Options, Part};

/// The thesis places two antennas in every scenario.
const ANTENNAS: usize = 2;
/// The default limits of Chapters 3 and 4, which keep each to about five minutes. RDASFP is twice the size of
/// RDASLP, and takes longer to its first plan.
const SECONDS: [[u64; 2]; 2] = [[6, 45], [15, 45]];

/// What every part of the reproduction shares.
struct Context {
    chapter: usize,
    backend: Arc<dyn Backend>,
    seed: u64,
    /// The limit of a solve at full size, and of one that is meant to finish.
    time_limits: Option<[Duration; 2]>,
    /// Draws of each scenario in the spread.
    draws: u64,
    /// Users at the reduced size.
    reduced_users: usize,
}

impl Context {
    /// The settings of a search on one thread, like the back ends, that starts now.
    fn settings(&self, to_finish: bool) -> Settings {
        let (mut settings, time) =
            (Settings::default(), self.time_limits.map(|limits| limits[usize::from(to_finish)]));
        settings.limits = time.into_iter().fold(Limits::default(), Limits::with_time);
        (settings.backend, settings.seed, settings.threads) =
            (Arc::clone(&self.backend), self.seed, 1);
        settings
    }

    /// A draw of a scenario. Each scenario has its own seed, so that they do not share their sites.
    fn draw(&self, scenario: usize, draw: u64) -> Result<(Problem, u64)> {
        let seed = self.seed.wrapping_mul(1000).wrapping_add(10 * draw + scenario as u64);
        Ok((Scenario::thesis(self.chapter, scenario)?.draw(ANTENNAS, seed)?, seed))
    }

    /// A sentence with the command that writes a scenario's gains.
    fn recipe(&self, scenario: usize, seed: u64) -> String {
        format!(
            "The gains are those of: fracopt das generate --chapter {} --scenario {scenario} --seed {seed}",
            self.chapter
        )
    }
}

pub fn run(chapter: usize, options: &Options, draft: Draft) -> Result<Page> {
    let (backend, time_limits) = (options.backend()?, options.time_limits(SECONDS[chapter - 3]));
    let draws = if options.full { 100 } else { 30 };
    reproduce(
        &Context { chapter, backend, seed: options.seed, time_limits, draws, reduced_users: 8 },
        draft,
    )
}

fn reproduce(context: &Context, mut draft: Draft) -> Result<Page> {
    let limit =
        reproduction::describe_limits(context.time_limits, "the load search and the reduced size");
    let mut blocks =
        reproduction::preamble(context.chapter, context.backend.as_ref(), context.seed, &limit);
    blocks.push(Block::Text(
        "The thesis does not publish its random users, sites or shadowing, so each scenario is drawn afresh by \
         its recipe, and no value can be expected to match. The processing gain is 128, the SINR 5, and powers \
         run from 1 to 10. Every solve has one thread. Every value but ADASLP's own is that of a checked plan, \
         and it is optimal where it meets its bound. \"Short by\" is how many users it lies below the optimum \
         that the load search proves. A first solution is the first that admits anyone."
            .into(),
    ));
    draft.add(Part::new("Setting", blocks, Vec::new()));
    let title = if context.chapter == 3 {
        chapter3::add_parts(context, &mut draft)?;
        "Distributed antennas in a CDMA cell: Chapter 3, recomputed"
    } else {
        chapter4::add_parts(context, &mut draft)?;
        "Distributed antennas with a femtocell: Chapter 4, recomputed"
    };
    Ok(draft.finish(title))
}

/// The scatter plot of a scenario: the map of its best plan.
fn figure(
    number: usize,
    scenario: usize,
    problem: &Problem,
    report: &das::Report,
) -> Result<Block> {
    let svg =
        report.outcome.solution().and_then(|plan| coverage_map(problem, plan, &report.refusals));
    Ok(Block::Figure(Figure {
        id: format!("figure{number}"),
        title: format!("Figure {number}: Scenario {scenario}, with the load search's plan"),
        svg: svg.context("a scenario has no map")?,
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_run_writes_every_table_and_figure() {
        let backends = fracopt::backend::available().into_iter().cycle();
        for ((chapter, tables, figures), backend) in
            [(3, 17..=21, 7..=11), (4, 22..=23, 12..=13)].into_iter().zip(backends)
        {
            let time_limits = Some([Duration::ZERO, Duration::from_secs(60)]);
            let context =
                Context { chapter, backend, seed: 5, time_limits, draws: 2, reduced_users: 4 };
            let (folder, mut text) = (tempfile::tempdir().unwrap(), String::new());
            let page = reproduce(&context, Draft::new(&mut |section| text += &section.to_string()))
                .unwrap();
            let html = std::fs::read_to_string(page.write(folder.path()).unwrap()).unwrap();
            let tables = tables.map(|number| format!("table{number}.csv"));
            for file in tables.chain(figures.map(|number| format!("figure{number}.svg"))) {
                assert!(folder.path().join(&file).exists() && html.contains(&file), "{file}");
            }
            assert!(!html.contains("NaN") && text.contains("all finish and agree"), "{text}");
            assert!(chapter == 4 || text.contains("29779 (29780)"), "{text}");
        }
    }
}
