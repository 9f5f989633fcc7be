//! How the optimum varies over draws of each scenario, and with where the antennas stand.

use anyhow::Result;
use fracopt::das::{self, Problem};
use fracopt_experiment::Stage;
use fracopt_report::{Block, Cell, Table};
use rayon::prelude::*;

use super::Context;

/// A problem made of each draw, and its column's heading.
pub type Column = (&'static str, fn(&Problem) -> Problem);

/// The best values found, by scenario, column and draw.
pub struct Spread {
    columns: Vec<&'static str>,
    values: Vec<Vec<Vec<usize>>>,
    unproved: usize,
}

pub fn measure(context: &Context, scenarios: usize, columns: &[Column]) -> Result<Spread> {
    let stage = Stage::start("Spread", scenarios * columns.len());
    let mut spread = Spread {
        columns: columns.iter().map(|column| column.0).collect(),
        values: Vec::new(),
        unproved: 0,
    };
    for scenario in 1..=scenarios {
        let mut row = Vec::new();
        for (_, make) in columns {
            let solve = |draw| {
                Ok(das::plan(&make(&context.draw(scenario, draw)?.0), &context.settings(true))?
                    .outcome)
            };
            let outcomes =
                (0..context.draws).into_par_iter().map(solve).collect::<Result<Vec<_>>>()?;
            spread.unproved += outcomes.iter().filter(|outcome| !outcome.is_optimal()).count();
            row.push(outcomes.iter().filter_map(|outcome| outcome.objective()).collect());
            stage.advance();
        }
        spread.values.push(row);
    }
    Ok(spread)
}

fn mean(values: &[usize]) -> f64 {
    values.iter().sum::<usize>() as f64 / values.len() as f64
}

fn range(values: &[usize]) -> String {
    format!("{} to {}", values.iter().min().unwrap_or(&0), values.iter().max().unwrap_or(&0))
}

impl Spread {
    fn all(&self, column: usize) -> Vec<usize> {
        self.values.iter().flat_map(|row| row[column].clone()).collect()
    }

    /// `61.2 on average (55 to 68)`, over all scenarios.
    pub fn summary(&self, column: usize) -> String {
        format!("{:.1} on average ({})", mean(&self.all(column)), range(&self.all(column)))
    }

    /// `90 of 150`: the draws in which one column serves more than another.
    pub fn wins(&self, column: usize, other: usize) -> String {
        let (own, other) = (self.all(column), self.all(other));
        format!(
            "{} of {}",
            own.iter().zip(other).filter(|(own, other)| *own > other).count(),
            own.len()
        )
    }

    /// The first column's distribution beside each scenario's `printed` optimum, then all columns.
    pub fn blocks(&self, context: &Context, printed: &[usize], comparison: &str) -> Vec<Block> {
        let title = format!("The optimum over {} draws", context.draws);
        let mut optima = Table::new(
            "spread",
            &title,
            &["Scenario", "Least", "Lower quartile", "Median", "Upper quartile", "Most"],
        );
        let mut columns =
            Table::new("comparison", comparison, &[&["Scenario"], &self.columns[..]].concat());
        for ((row, printed), scenario) in self.values.iter().zip(printed).zip(1..) {
            let mut sorted = row[0].clone();
            sorted.sort_unstable();
            let [least, lower, median, upper, most] =
                [0, 1, 2, 3, 4].map(|part| sorted[((sorted.len() - 1) * part + 2) / 4]);
            let median =
                Cell::beside(median, printed, "The printed value is from one unpublished draw.");
            optima.push([
                scenario.into(),
                least.into(),
                lower.into(),
                median,
                upper.into(),
                most.into(),
            ]);
            let cells = row
                .iter()
                .map(|values| format!("{:.1}, from {}", mean(values), range(values)).into());
            columns.push(std::iter::once(Cell::from(scenario)).chain(cells));
        }
        let proof = match self.unproved {
            0 => "Every value is an optimum that the load search proved.".into(),
            count => format!(
                "In {count} solves the load search hit its limit, and its best plan is counted."
            ),
        };
        vec![Block::Text(proof), Block::Table(optima), Block::Table(columns)]
    }
}
