//! Tables 17 to 21 and Figures 7 to 11.

use anyhow::Result;
use fracopt::das::Engine;
use fracopt_report::Block;

use super::models::{self, Run, Variant, Way};
use super::spread::{self, Column};
use super::{Context, figure, printed, reduced};
use crate::reproduction::{Draft, Part};

const SCENARIOS: [&str; 5] = [
    "75 users, spread evenly",
    "100 users, spread evenly",
    "75 users, half of them in one hotspot",
    "100 users, half of them in two hotspots",
    "100 users, a quarter of them in two hotspots",
];

/// The rows of the thesis's tables, in their order there.
const THESIS: [(Way, Variant); 4] = [
    (Way::Unlinearized, Variant::CORRECTED),
    (Way::Linearized(Engine::Thesis, false), Variant::CORRECTED),
    (Way::Linearized(Engine::Thesis, true), Variant::CORRECTED),
    (Way::Approximate, Variant::CORRECTED),
];

pub fn add_parts(context: &Context, draft: &mut Draft) -> Result<()> {
    let mut all = Vec::new();
    for (description, scenario) in SCENARIOS.into_iter().zip(1..) {
        let (problem, seed) = context.draw(scenario, 0)?;
        let mut ways = vec![(Way::Search, Variant::CORRECTED), (Way::Compact, Variant::CORRECTED)];
        ways.extend(THESIS);
        ways.push((Way::Approximate, Variant::PRINTED));
        for variant in [Variant::COLOCATED, Variant::PRINTED_COLOCATED] {
            ways.push((Way::Search, variant));
            // The thesis solves CLAP on its first scenario alone.
            ways.extend(
                (scenario == 1).then_some((Way::Linearized(Engine::Thesis, false), variant)),
            );
        }
        let title = format!("Scenario {scenario}");
        let runs = models::run_all(context, &title, &problem, &ways, false)?;
        let printed = |run: &Run| {
            let row = THESIS.iter().position(|&way| way == (run.way, run.variant));
            let is_clap = scenario == 1 && run.variant == Variant::PRINTED_COLOCATED;
            row.map(|row| printed::CHAPTER3[scenario - 1][row]).or(is_clap.then_some(printed::CLAP))
        };
        let number = 16 + scenario;
        let table = models::table(
            context,
            &format!("table{number}"),
            &format!("Table {number}: {description}"),
            &runs,
            printed,
        );
        let claims = runs.iter().filter(|run| run.way == Way::Approximate).map(really_served);
        let blocks = vec![
            Block::Text(context.recipe(scenario, seed)),
            Block::Table(table),
            Block::Points(
                claims.chain(models::stops(&runs).into_iter().map(Ok)).collect::<Result<_>>()?,
            ),
            figure(6 + scenario, scenario, &problem, runs[0].report()?)?,
        ];
        all.push(runs);
        let findings = if scenario == SCENARIOS.len() { findings(&all)? } else { Vec::new() };
        draft.add(Part::new(&title, blocks, findings));
    }
    draft.add(reduced::part(
        context,
        &[Variant::CORRECTED, Variant::COLOCATED, Variant::PRINTED_COLOCATED],
    )?);
    draft.add(over_draws(context)?);
    Ok(())
}

fn really_served(run: &Run) -> Result<String> {
    let report = run.report()?;
    let (claimed, servable) =
        report.claim.map_or((0, false), |claim| (claim.connections, claim.servable));
    Ok(format!(
        "{}: under (3.5) its {claimed} users {} all be served. Its antennas really serve {}.",
        run.name,
        if servable { "can" } else { "cannot" },
        report.outcome.objective().unwrap_or(0)
    ))
}

fn findings(scenarios: &[Vec<Run>]) -> Result<Vec<String>> {
    let values = |way: Way, value: fn(&fracopt::das::Report) -> Option<usize>| -> Result<String> {
        let runs = scenarios
            .iter()
            .flatten()
            .filter(|run| (run.way, run.variant) == (way, Variant::CORRECTED));
        let values = runs.map(|run| Ok(value(run.report()?).unwrap_or(0).to_string()));
        Ok(values.collect::<Result<Vec<_>>>()?.join(", "))
    };
    let mut findings = models::findings(scenarios);
    findings.push(format!(
        "In the five scenarios ADASLP claims {} users. Its antennas really serve {}, and the best antennas {}.",
        values(Way::Approximate, |report| Some(report.claim?.connections))?,
        values(Way::Approximate, |report| report.outcome.objective())?,
        values(Way::Search, |report| report.outcome.objective())?,
    ));
    Ok(findings)
}

fn over_draws(context: &Context) -> Result<Part> {
    let columns: [Column; 3] = [
        ("Distributed", Clone::clone),
        ("Co-located", |problem| Variant::COLOCATED.of(problem)),
        ("Co-located, as printed", |problem| Variant::PRINTED_COLOCATED.of(problem)),
    ];
    let spread = spread::measure(context, SCENARIOS.len(), &columns)?;
    let mut blocks = spread.blocks(
        context,
        &printed::CHAPTER3_OPTIMA,
        "Distributed against co-located antennas: mean and range",
    );
    blocks.push(Block::Text(
        "The printed CLAP (3.8b) has two antennas, and a sum of squares where the signal has the square of a sum. \
         That holds it to one antenna's pole capacity, 26. The corrected one is (3.5) on three antennas at the \
         base, as many as the distributed system has, each with its own shadowing."
            .into(),
    ));
    let findings = vec![
        format!("Distributed antennas serve {}. The thesis prints 43 to 49.", spread.summary(0)),
        format!(
            "Co-located antennas serve {}, and the printed formula gives {}. Distributed antennas serve more \
             in {} draws under the corrected reading, and in {} under the printed one.",
            spread.summary(1),
            spread.summary(2),
            spread.wins(0, 1),
            spread.wins(0, 2),
        ),
    ];
    Ok(Part::new("Over many draws", blocks, findings))
}
