//! Tables 22 and 23, and Figures 12 and 13.

use anyhow::{Context as _, Result};
use fracopt::das::{self, Engine, Problem};
use fracopt_report::{Block, Cell, Table};

use super::models::{self, Run, Variant, Way};
use super::spread::{self, Column};
use super::{Context, figure, printed, reduced};
use crate::reproduction::{Draft, Part};

const READINGS: [Variant; 2] = [Variant::CORRECTED, Variant::PRINTED];
const WAYS: [Way; 5] = [
    Way::Search,
    Way::Compact,
    Way::Unlinearized,
    Way::Linearized(Engine::Thesis, false),
    Way::Linearized(Engine::Thesis, true),
];
/// Where a user may end up, in the order of [`printed::CHAPTER4`].
const PLACES: [&str; 3] = ["macro", "femto", "-"];
/// The users in each block of columns of Tables 22 and 23.
const BLOCK: usize = 25;

pub fn add_parts(context: &Context, draft: &mut Draft) -> Result<()> {
    let mut all = Vec::new();
    for scenario in 1..=2 {
        let ((problem, seed), title) = (context.draw(scenario, 0)?, format!("Scenario {scenario}"));
        let ways: Vec<_> =
            READINGS.into_iter().flat_map(|reading| WAYS.map(|way| (way, reading))).collect();
        let runs = models::run_all(context, &title, &problem, &ways, false)?;
        let places = [places(&problem, &runs[0])?, places(&problem, &runs[WAYS.len()])?];
        let heading =
            format!("Every model on {} users and one femtocell", problem.survey.users().len());
        let blocks = vec![
            Block::Text(context.recipe(scenario, seed)),
            Block::Table(models::table(
                context,
                &format!("models{scenario}"),
                &heading,
                &runs,
                |_| None,
            )),
            Block::Points(models::stops(&runs)),
            Block::Table(totals(scenario, &places)),
            figure(11 + scenario, scenario, &problem, runs[0].report()?)?,
            Block::Table(breakdown(scenario, &places)),
        ];
        all.push(runs);
        draft.add(Part::new(
            &title,
            blocks,
            if scenario == 2 { models::findings(&all) } else { Vec::new() },
        ));
    }
    draft.add(reduced::part(context, &READINGS)?);
    draft.add(over_draws(context)?);
    Ok(())
}

/// Each user's index in [`PLACES`].
fn places(problem: &Problem, run: &Run) -> Result<Vec<usize>> {
    let mut places = vec![2; problem.survey.users().len()];
    for connection in
        &run.report()?.outcome.solution().context("the search gave no plan")?.connections
    {
        places[connection.user] = usize::from(connection.cell != das::Cell::Macro);
    }
    Ok(places)
}

fn totals(scenario: usize, places: &[Vec<usize>; 2]) -> Table {
    let mut table = Table::new(
        &format!("totals{scenario}"),
        "Users by cell",
        &["Reading", "Macrocell", "Femtocell", "No service"],
    );
    for (reading, places) in ["Corrected", "As printed"].into_iter().zip(places) {
        let count = |place: usize| {
            let ours = places.iter().filter(|&&at| at == place).count();
            Cell::beside(
                ours,
                printed::CHAPTER4[scenario - 1][place],
                "The thesis's draw is not published.",
            )
        };
        table.push([reading.into(), count(0), count(1), count(2)]);
    }
    table
}

fn breakdown(scenario: usize, places: &[Vec<usize>; 2]) -> Table {
    let (number, users) = (21 + scenario, places[0].len());
    let title =
        format!("Table {number}: each user's cell, under the corrected and the printed reading");
    let mut table = Table::new(
        &format!("table{number}"),
        &title,
        &["User", "Corrected", "Printed"].repeat(users.div_ceil(BLOCK)),
    );
    for first in 0..BLOCK {
        let cells = |user: usize| {
            [(user + 1).into(), PLACES[places[0][user]].into(), PLACES[places[1][user]].into()]
        };
        table.push((first..users).step_by(BLOCK).flat_map(cells));
    }
    table
}

fn over_draws(context: &Context) -> Result<Part> {
    let without_femtocell = |problem: &Problem| {
        let mut problem = problem.clone();
        problem.forbidden =
            problem.femtocells.drain(..).map(|femtocell| femtocell.receiver).collect();
        problem
    };
    let columns: [Column; 5] = [
        ("Distributed", Clone::clone),
        ("Distributed, as printed", |problem| Variant::PRINTED.of(problem)),
        ("Co-located", |problem| Variant::COLOCATED.of(problem)),
        ("Co-located, as printed", |problem| Variant::PRINTED_COLOCATED.of(problem)),
        ("Distributed, no femtocell", without_femtocell),
    ];
    let spread = spread::measure(context, printed::CHAPTER4.len(), &columns)?;
    let optima = printed::CHAPTER4.map(|[macrocell, femtocell, _]| macrocell + femtocell);
    let mut blocks = spread.blocks(
        context,
        &optima,
        "Distributed against co-located antennas, each with the femtocell: mean and range",
    );
    blocks.push(Block::Text(
        "In the printed (4.8e), a macrocell user disturbs a femtocell's user through the latter's gain, as if the \
         two stood in one place. The corrected reading takes the macrocell user's own gain to the femtocell. \
         Co-located antennas as printed also follow the printed (3.8b)."
            .into(),
    ));
    let findings = vec![
        format!(
            "With a femtocell the cell serves {}, and without it {}. The printed reading gives {}. \
             The thesis prints {} and {}.",
            spread.summary(0),
            spread.summary(4),
            spread.summary(1),
            optima[0],
            optima[1],
        ),
        format!(
            "Co-located antennas and the femtocell serve {}. Distributed antennas serve more in {} draws under \
             the corrected reading, and in {} under the printed one.",
            spread.summary(2),
            spread.wins(0, 2),
            spread.wins(1, 3),
        ),
    ];
    Ok(Part::new("Over many draws", blocks, findings))
}
