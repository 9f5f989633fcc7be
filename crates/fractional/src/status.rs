//! From what the methods found to a status in the user's terms, and the reason that it holds.

use fracopt_core::Outcome;
use fracopt_global::{Answer, Limit};
use fracopt_numerics::tolerance::{RAY, within_gap};

use crate::methods::{Evidence, Solved};
use crate::presolve::{Checked, Presolved};
use crate::{Report, Result};

impl Evidence {
    fn words(self) -> &'static str {
        match self {
            Self::Presolve => "interval arithmetic and checked LPs on the constraints",
            Self::Lp => "the checked duals of LPs",
            Self::Milp => "the back end's solve of a scaled MILP",
            Self::LastStep => "the last step of Dinkelbach's method",
            Self::Combinatorial => "a search of all choices of the binaries",
            Self::Spatial => "spatial branch and bound, with a checked proof at every node",
        }
    }
}

/// The report, once the incumbent has passed the model's check.
pub fn report(
    presolved: &Presolved,
    Solved { answer, choice, evidence, near }: Solved,
    gap: f64,
) -> Result<Report> {
    let checked = answer.point().map(|point| presolved.restore(point)).transpose()?;
    let (violation, nodes) = (checked.as_ref().map(|it| it.violation), answer.nodes);
    let near = near.map(|point| presolved.restore(&point)).transpose()?;
    let structure = answer.structure;
    let (outcome, mut reason) = status(presolved.factor, answer, checked, evidence, gap);
    if let Some((method, why)) = &choice {
        reason += &format!(". Method {}: {why}", method.name());
        reason.extend(structure.map(|structure| format!(", and {structure}")));
    }
    Ok(Report {
        violation: violation.filter(|_| outcome.solution().is_some()),
        near: near.filter(|_| matches!(outcome, Outcome::NotAttained { .. })).map(|it| it.point),
        duals: None,
        outcome,
        method: choice.map(|it| it.0),
        reason,
        nodes,
    })
}

fn status(
    factor: f64,
    answer: Answer,
    checked: Option<Checked>,
    evidence: Evidence,
    gap: f64,
) -> (Outcome<Vec<f64>>, String) {
    // Adding zero turns -0 into 0.
    let shown = |value: f64| factor * value + 0.0;
    let bound = checked.as_ref().map_or(answer.bound, |it| answer.bound.max(it.objective / factor));
    let known = bound.is_finite().then(|| shown(bound));
    let is_supremum = |limit: &Limit| limit.value >= bound && limit.is_above(answer.value());
    let stopped = || {
        answer
            .obstacle
            .clone()
            .unwrap_or_else(|| "a limit stopped the solve before it had a proof".into())
    };
    match (&answer.limit, checked) {
        (Some(limit), _) if answer.is_unbounded() => (
            Outcome::Unbounded,
            format!("from a feasible point, the objective improves without end {}", limit.path),
        ),
        (Some(limit), _) if is_supremum(limit) => (
            Outcome::NotAttained { bound: tidied(shown(limit.value)) },
            format!("feasible points approach the bound {}, and none reaches it", limit.path),
        ),
        (_, Some(Checked { point: solution, objective, .. }))
            if within_gap(objective, shown(bound), gap) =>
        {
            (
                Outcome::Optimal { solution, objective, bound: shown(bound) },
                format!("the solution is within the gap of a bound from {}", evidence.words()),
            )
        }
        (_, Some(Checked { point: solution, objective, .. })) => {
            (Outcome::Feasible { solution, objective, bound: known }, stopped())
        }
        (_, None) if bound == f64::NEG_INFINITY => {
            (Outcome::Infeasible, format!("every point is ruled out by {}", evidence.words()))
        }
        (_, None) => (Outcome::Unknown { bound: known }, stopped()),
    }
}

/// A limit without the noise that an LP leaves in its last digits, if it is then a short decimal.
fn tidied(limit: f64) -> f64 {
    format!("{limit:.6e}")
        .parse()
        .ok()
        .filter(|short: &f64| (short - limit).abs() <= RAY * limit.abs())
        .unwrap_or(limit)
}
