//! The methods that hand MILPs to the back end.

mod compact;

use std::sync::Arc;
use std::time::Instant;

use fracopt_core::Limits;
use fracopt_linearize::Linearization;
use fracopt_milp::{Backend, Row};
use fracopt_numerics::tolerance::whole_bound;
use fracopt_radio::{Loads, Problem};
use fracopt_tree::{FirstFeasible, Gap};

pub use self::compact::solve_compact;
use crate::formulations::{self, Formulation};
use crate::ranking::Served;
use crate::worth::Scale;
use crate::{Error, Report, Settings, Size, plan_outcome, tree};

/// Solves RDASLP, RDASFP or the linearized CLAP, as [`formulations::literal`] chooses.
///
/// At the thesis's sizes a back end finds no plan by itself, so the root of the thesis's tree comes first.
pub fn solve_literal(
    problem: &Problem,
    tightened: bool,
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<Report, Error> {
    let started = Instant::now();
    let form = formulations::literal(problem, tightened)?;
    let compiled = form.compile()?;
    let root_only = Settings { limits: settings.limits.clone().with_nodes(1), ..settings.clone() };
    let root = tree::search(problem, (&form, &compiled), tightened, backend, &root_only)?;
    let plan = root.outcome.solution().cloned().unwrap_or_default();
    let mut best = Served { worth: plan.connections.len() as f64, plan: Some(Arc::new(plan)) };
    let known = root.outcome.bound().unwrap_or(Loads::ceiling(problem)) as f64;
    let mut solver = Solver { backend, settings, scale: Scale::COUNTS, nodes: 0, size: None };
    let bound = solver.solve(problem, (&form, &compiled), &settings.limits, known, &mut best)?;
    let late =
        (best.worth > 0.0).then(|| FirstFeasible::new(solver.nodes, started.elapsed(), best.worth));
    Ok(Report {
        outcome: plan_outcome(Arc::unwrap_or_clone(best.plan.unwrap_or_default()), bound as usize),
        nodes: solver.nodes,
        first_feasible: root.first_feasible.or(late),
        size: solver.size,
    })
}

/// The back end, and the effort of its solves so far.
struct Solver<'a> {
    backend: &'a dyn Backend,
    settings: &'a Settings,
    scale: Scale,
    nodes: u64,
    size: Option<Size>,
}

impl Solver<'_> {
    /// Solves a formulation. While the back end's point is not a feasible plan, it cuts the point off
    /// and solves again. It improves `best`, and returns `bound` lowered to what was proved.
    fn solve(
        &mut self,
        problem: &Problem,
        (form, compiled): (&Formulation, &Linearization),
        limits: &Limits,
        mut bound: f64,
        best: &mut Served,
    ) -> Result<f64, Error> {
        let mut milp = formulations::conditioned(compiled.problem());
        self.size =
            self.size.into_iter().chain([Size::of_milp(&milp)]).max_by_key(|size| size.variables);
        let mut settings = fracopt_milp::Settings::default();
        (settings.limits, settings.seed) = (limits.clone(), self.settings.seed);
        let gap = self.scale.gap();
        settings.gap = match gap {
            // A bound less than one above a plan proves it.
            Gap::Whole => 0.9 / bound.max(1.0),
            Gap::Relative(gap) => gap / 4.0,
        };
        while bound >= self.scale.above(best.worth) && !limits.expired() {
            let answer = fracopt_milp::propose(self.backend, &milp, &settings)?;
            let answer = answer.ok_or_else(|| {
                fracopt_milp::Error::Rejected("it calls a count unbounded".into())
            })?;
            self.nodes += answer.nodes;
            let proved = answer.bound.max(0.0);
            bound = bound.min(if gap == Gap::Whole { whole_bound(proved) } else { proved });
            let Some(point) = answer.values else { break };
            let rounded = form.round(problem, &point);
            let worth = self.scale.of_plan(problem, &rounded.plan);
            best.improve(&Served { worth, plan: Some(Arc::new(rounded.plan)) });
            if rounded.conflicts.is_empty() {
                break;
            }
            tracing::info!("the back end's point is no plan; solving again without it");
            for conflict in rounded.conflicts {
                let (name, most) =
                    (format!("conflict{}", milp.rows().len()), conflict.len() as f64 - 1.0);
                milp.add_row(Row::new(
                    name,
                    f64::NEG_INFINITY,
                    conflict.iter().map(|var| (var.index(), 1.0)),
                    most,
                ));
            }
        }
        Ok(bound)
    }
}
