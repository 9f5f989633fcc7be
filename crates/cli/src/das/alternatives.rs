//! The next best sets of sites, and what each loses.

use fracopt::Outcome;
use fracopt::das::{Plan, Study, StudyReport};
use fracopt_report::Table;
use serde_json::{Value, json};

use super::listing::visible;
use crate::record::number;

/// One of the next best sets.
struct Alternative<'a> {
    outcome: &'a Outcome<Vec<Plan>>,
    sites: Vec<&'a str>,
    objective: f64,
    loss: f64,
}

fn sites<'a>(study: &'a Study, outcome: &Outcome<Vec<Plan>>) -> Vec<&'a str> {
    let antennas = outcome.solution().into_iter().flat_map(|plans| &plans[0].antennas);
    antennas.map(|&site| study.first().survey.receivers()[site].name.as_str()).collect()
}

fn list<'a>(study: &'a Study, report: &'a StudyReport) -> impl Iterator<Item = Alternative<'a>> {
    let best = report.outcome.objective().unwrap_or(0.0);
    report.alternatives.iter().map(move |outcome| {
        let objective = outcome.objective().unwrap_or(0.0);
        // The difference has no more decimals than its terms.
        let decimals = |worth: f64| worth.to_string().split('.').nth(1).map_or(0, str::len);
        let loss = format!("{:.*}", decimals(best).max(decimals(objective)), best - objective);
        Alternative {
            outcome,
            sites: sites(study, outcome),
            objective,
            loss: loss.parse().unwrap_or(best - objective),
        }
    })
}

pub fn to_json(study: &Study, report: &StudyReport) -> Value {
    let entry = |Alternative { outcome, sites, objective, loss }| {
        let (status, bound) = (outcome.status(), outcome.bound().map(number));
        json!({ "antennas": sites, "status": status, "objective": number(objective), "bound": bound, "loss": number(loss) })
    };
    list(study, report).map(entry).collect()
}

pub fn table(study: &Study, report: &StudyReport) -> Table {
    let headers = ["Place", "Sites", "Does without", "Objective", "Loss", "Proved"];
    let (mut table, best) = (
        Table::new("alternatives", "Next best sets of sites", &headers),
        sites(study, &report.outcome),
    );
    for (Alternative { outcome, sites, objective, loss }, place) in list(study, report).zip(2..) {
        let without: Vec<&str> =
            best.iter().copied().filter(|site| !sites.contains(site)).collect();
        let [sites, without] = [sites, without].map(|names| visible(&names.join(", ")));
        let proved = if outcome.is_optimal() { "yes" } else { "no" };
        table.push([
            place.into(),
            sites.into(),
            without.into(),
            objective.into(),
            loss.into(),
            proved.into(),
        ]);
    }
    table
}
