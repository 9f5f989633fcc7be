//! The methods that hand MILPs to the back end.

use std::collections::VecDeque;
use std::time::Instant;

use fracopt_core::Limits;
use fracopt_linearize::Linearization;
use fracopt_milp::{Backend, Row};
use fracopt_numerics::tolerance::whole_bound;
use fracopt_radio::{Loads, Plan, Problem};
use fracopt_tree::FirstFeasible;

use crate::antenna_sets::AntennaSets;
use crate::formulations::{self, Formulation};
use crate::{Error, Report, Settings, Size, empty_plan, plan_outcome, tree};

/// A set of antennas gets at least this part of the time left, however many sets are waiting.
const MAX_SHARES: f64 = 16.0;

/// Solves RDASLP, RDASFP or the linearized CLAP, as [`formulations::literal`] chooses.
///
/// At the thesis's sizes a back end finds no plan by itself, so the root of the thesis's tree comes first.
pub fn solve_literal(
    problem: &Problem,
    tightened: bool,
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<Report, Error> {
    let mut run = Run::new(problem, backend, settings);
    let form = formulations::literal(problem, tightened)?;
    let compiled = form.compile()?;
    let root_only = Settings { limits: settings.limits.clone().with_nodes(1), ..settings.clone() };
    let root = tree::search(problem, (&form, &compiled), tightened, backend, &root_only)?;
    run.best = root.outcome.solution().cloned().unwrap_or_default();
    run.first_feasible = root.first_feasible;
    let known = root.outcome.bound().unwrap_or(Loads::ceiling(problem));
    let bound = run.solve(&form, &compiled, &settings.limits, known)?;
    Ok(run.finish(bound))
}

/// Solves the compact MILP of each set of antennas, asking each for more than the best plan so far.
pub fn solve_compact(
    problem: &Problem,
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<Report, Error> {
    let (sets, ceiling) = (AntennaSets::new(problem), Loads::ceiling(problem));
    let mut run = Run::new(problem, backend, settings);
    let (mut unseen, mut waiting) = (sets.iter().peekable(), sets.count());
    // Sets whose share of the time ran out, with their bounds.
    let mut unfinished = VecDeque::new();
    loop {
        unfinished.retain(|&(_, bound)| bound > run.value());
        let bounds =
            unfinished.iter().map(|&(_, bound)| bound).chain(unseen.peek().map(|_| ceiling));
        let bound = bounds.fold(run.value(), usize::max);
        settings.progress.report(Some(run.value() as f64), Some(bound as f64), run.nodes);
        let next = unseen.next().map(|set| (set, ceiling)).or_else(|| unfinished.pop_front());
        let Some((antennas, known)) =
            next.filter(|_| bound > run.value() && !settings.limits.reached(run.nodes))
        else {
            return Ok(run.finish(bound));
        };
        // A second turn takes all the time left, since every turn starts from nothing.
        let limits = settings.limits.share(waiting.clamp(1.0, MAX_SHARES) as u32);
        waiting -= 1.0;
        let loads = Loads::new(problem, &antennas);
        let mut bound = known.min(loads.capacity());
        if bound > run.value() {
            let form = formulations::compact(problem, &loads, run.value() + 1)?;
            bound = run.solve(&form, &form.compile()?, &limits, bound)?;
        }
        unfinished.push_back((antennas, bound));
    }
}

/// The best plan of several MILP solves.
struct Run<'a> {
    problem: &'a Problem,
    backend: &'a dyn Backend,
    settings: &'a Settings,
    started: Instant,
    best: Plan,
    nodes: u64,
    first_feasible: Option<FirstFeasible>,
    size: Option<Size>,
}

impl<'a> Run<'a> {
    fn new(problem: &'a Problem, backend: &'a dyn Backend, settings: &'a Settings) -> Self {
        let best = empty_plan(AntennaSets::new(problem).first());
        Self {
            problem,
            backend,
            settings,
            started: Instant::now(),
            best,
            nodes: 0,
            first_feasible: None,
            size: None,
        }
    }

    fn value(&self) -> usize {
        self.best.connections.len()
    }

    /// Solves a formulation, again without each point that is no plan, and returns its `bound`
    /// lowered to what was proved.
    fn solve(
        &mut self,
        form: &Formulation,
        compiled: &Linearization,
        limits: &Limits,
        mut bound: usize,
    ) -> Result<usize, Error> {
        let mut milp = formulations::conditioned(compiled.problem());
        self.size =
            self.size.into_iter().chain([Size::of_milp(&milp)]).max_by_key(|size| size.variables);
        let mut settings = fracopt_milp::Settings::default();
        (settings.limits, settings.seed) = (limits.clone(), self.settings.seed);
        // The count is a whole number, so a bound less than one above a plan proves it.
        settings.gap = 0.9 / bound.max(1) as f64;
        while bound > self.value() && !limits.expired() {
            let answer = fracopt_milp::propose(self.backend, &milp, &settings)?;
            let answer = answer.ok_or_else(|| {
                fracopt_milp::Error::Rejected("it calls a count unbounded".into())
            })?;
            self.nodes += answer.nodes;
            bound = bound.min(whole_bound(answer.bound.max(0.0)) as usize);
            let Some(point) = answer.values else { break };
            let rounded = form.round(self.problem, &point);
            if rounded.plan.connections.len() > self.value() {
                self.best = rounded.plan;
                let first =
                    FirstFeasible::new(self.nodes, self.started.elapsed(), self.value() as f64);
                self.first_feasible.get_or_insert(first);
            }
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

    fn finish(self, bound: usize) -> Report {
        let Self { best, nodes, first_feasible, size, .. } = self;
        Report { outcome: plan_outcome(best, bound), nodes, first_feasible, size }
    }
}
