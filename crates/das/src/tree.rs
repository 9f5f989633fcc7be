//! The thesis's branch and bound of Section 3.3.3, with Proposition 1's heuristic.

use std::collections::HashSet;

use fracopt_core::{Limits, Outcome};
use fracopt_milp::branch_and_bound::{self, Domain, Rules, Split};
use fracopt_milp::{Backend, Change, WarmLp, whole_bound};
use fracopt_radio::{Loads, Plan, Problem};

use crate::antenna_sets::AntennaSets;
use crate::formulations::{self, Formulation};
use crate::{Error, Report, Settings, Size, empty_plan, plan_outcome};

const TOLERANCE: f64 = 1e-6;

/// Solves RDASLP, RDASFP or the linearized CLAP on the back end's LPs.
pub fn solve(
    problem: &Problem,
    tightened: bool,
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<Report, Error> {
    let form = formulations::literal(problem, tightened)?;
    let compiled = form.compile()?;
    let (milp, variables) =
        (&formulations::conditioned(compiled.problem()), form.model.variables());
    let is_site = |column: usize| form.sites.iter().any(|site| site.1.index() == column);
    let is_admission =
        |column: usize| column < variables.len() && variables[column].integer && !is_site(column);
    let watched = compiled
        .products()
        .filter(|&(_, [left, right])| is_admission(left) && right < variables.len());
    let watched = watched.map(|(product, [left, right])| Watched {
        product,
        factors: [left, right],
        branch: if is_site(right) { right } else { left },
    });
    let mut rules = ThesisRules {
        problem,
        form: &form,
        binaries: (0..variables.len()).filter(|&column| variables[column].integer).collect(),
        watched: watched.collect(),
        lp: WarmLp::new(backend, milp)?,
        tried: HashSet::new(),
        limits: &settings.limits,
        ceiling: Loads::ceiling(problem) as f64,
    };
    let (limits, progress) = (settings.limits.clone(), settings.progress.clone());
    let engine = branch_and_bound::Settings { limits, progress, gap: 0.0 };
    let solved = branch_and_bound::search(backend, milp, &mut rules, &engine)?;
    // If no LP point gave a user, admitting no one is all there is.
    let bound =
        if solved.outcome == Outcome::Infeasible { Some(0.0) } else { solved.outcome.bound() };
    let plan = solved
        .outcome
        .solution()
        .cloned()
        .unwrap_or_else(|| empty_plan(AntennaSets::new(problem).first()));
    Ok(Report {
        outcome: plan_outcome(plan, bound.unwrap_or(rules.ceiling) as usize),
        nodes: solved.nodes,
        first_feasible: solved.first_feasible,
        size: Some(Size::of_milp(milp)),
    })
}

/// A product `z S` or `z q` whose discrepancy the branching rule looks at.
struct Watched {
    product: usize,
    factors: [usize; 2],
    /// The column to branch on for it: `z` for the first kind, and `q` for the second.
    branch: usize,
}

struct ThesisRules<'a> {
    problem: &'a Problem,
    form: &'a Formulation,
    binaries: Vec<usize>,
    watched: Vec<Watched>,
    /// The heuristic's own LP, which leaves the tree its basis.
    lp: WarmLp<'a>,
    /// The heuristic's result depends on the antennas alone, so it runs once for each set.
    tried: HashSet<Vec<usize>>,
    limits: &'a Limits,
    ceiling: f64,
}

impl ThesisRules<'_> {
    /// Proposition 1: on the given antennas, refuse the 5% of the undecided users whom the LP likes
    /// least, until it admits the rest whole.
    fn dive(&mut self, antennas: &[usize]) -> Result<Option<Plan>, fracopt_milp::Error> {
        let bounds = |column, lower, upper| Change::Bounds { column, lower, upper };
        for &(site, var) in &self.form.sites {
            let open = f64::from(antennas.contains(&site));
            self.lp.apply(bounds(var.index(), open, open))?;
        }
        let mut free: Vec<usize> = self.form.admissions.iter().map(|it| it.var.index()).collect();
        free.iter().try_for_each(|&column| self.lp.apply(bounds(column, 0.0, 1.0)))?;
        while let Some(solution) = self.lp.solve(self.limits)?.solution() {
            let point = &solution.values;
            if free.iter().all(|&column| fraction(point[column]) < TOLERANCE) {
                return Ok(Some(self.form.round(self.problem, point).plan));
            }
            free.sort_by(|&a, &b| point[a].total_cmp(&point[b]).then(a.cmp(&b)));
            let refused = free.len().div_ceil(20);
            free.drain(..refused).try_for_each(|column| self.lp.apply(bounds(column, 0.0, 0.0)))?;
        }
        Ok(None)
    }
}

impl Rules for ThesisRules<'_> {
    type Solution = Plan;

    fn solution(&mut self, point: &[f64]) -> Option<(f64, Plan)> {
        let is_whole = self.binaries.iter().all(|&column| fraction(point[column]) < TOLERANCE);
        let own = is_whole.then(|| self.form.round(self.problem, point).plan);
        let antennas = self.form.antennas(point);
        let dived =
            self.tried.insert(antennas.clone()).then(|| self.dive(&antennas)).and_then(|dived| {
                dived.inspect_err(|error| tracing::info!("the heuristic gave up: {error}")).ok()?
            });
        let best = own.into_iter().chain(dived).max_by_key(|plan| plan.connections.len())?;
        (!best.connections.is_empty()).then_some((best.connections.len() as f64, best))
    }

    /// Products can be exact at a fractional point. The most fractional binary is taken then.
    fn split(&mut self, point: &[f64], domain: &Domain) -> Option<Split> {
        let discrepancies =
            self.watched.iter().map(|&Watched { product, factors: [a, b], branch }| {
                (branch, (point[product] - point[a] * point[b]).abs())
            });
        let greatest = |scores: &mut dyn Iterator<Item = (usize, f64)>| {
            let free = scores.filter(|&(column, _)| domain.is_free(column));
            free.min_by_key(|&(column, score)| ((-score / TOLERANCE).round() as i64, column))
        };
        let (column, _) = greatest(&mut discrepancies.filter(|&(_, score)| score > TOLERANCE))
            .or_else(|| {
                greatest(&mut self.binaries.iter().map(|&column| (column, fraction(point[column]))))
            })?;
        Some(Split { column, below: 0.0, above: 1.0, up_first: point[column] > 0.5 })
    }

    fn sharpen(&self, bound: f64) -> f64 {
        whole_bound(bound).min(self.ceiling)
    }
}

fn fraction(value: f64) -> f64 {
    (value - value.round()).abs()
}
