//! A size at which every model finishes, so that their answers can be compared.

use anyhow::Result;
use fracopt::das::{Engine, Scenario};
use fracopt_report::Block;

use super::models::{self, Variant, Way};
use super::{ANTENNAS, Context};
use crate::reproduction::Part;

/// With an SINR of 5 this makes the pole capacity of one antenna 2.5, so that some users are refused.
const PROCESSING_GAIN: f64 = 7.5;

/// Solves each variant in every exact way.
pub fn part(context: &Context, variants: &[Variant]) -> Result<Part> {
    let mut scenario = Scenario::thesis(context.chapter, 1)?;
    scenario.users = context.reduced_users;
    let mut problem = scenario.draw(ANTENNAS, context.seed)?;
    problem.link.processing_gain = PROCESSING_GAIN;

    let mut ways = Vec::new();
    for &variant in variants {
        let kinds: &[bool] = if variant.colocated { &[false] } else { &[false, true] };
        let linearized = kinds.iter().flat_map(|&tightened| {
            [Engine::Thesis, Engine::Solver].map(|engine| Way::Linearized(engine, tightened))
        });
        let compact = (!variant.colocated).then_some(Way::Compact);
        ways.extend(
            [Way::Search, Way::Unlinearized]
                .into_iter()
                .chain(compact)
                .chain(linearized)
                .map(|way| (way, variant)),
        );
    }
    let runs = models::run_all(context, "Reduced size", &problem, &ways, true)?;
    let ran = || runs.iter().filter(|run| run.found.is_some());
    let (users, solves, open) =
        (scenario.users, ran().count(), ran().filter(|run| !run.is_finished()).count());
    let finding = if open == 0 {
        format!(
            "On {users} users the {solves} solves all finish and agree on each problem's optimum."
        )
    } else {
        format!(
            "On {users} users, {open} of {solves} solves end without a proof. No two contradict each other."
        )
    };
    let blocks = vec![
        Block::Text(format!(
            "This is Scenario 1 with {users} users and a processing gain of {PROCESSING_GAIN}. {finding}"
        )),
        Block::Table(models::table(
            context,
            "reduced",
            "Every exact model at a reduced size",
            &runs,
            |_| None,
        )),
    ];
    Ok(Part::new("Reduced size", blocks, vec![finding]))
}
