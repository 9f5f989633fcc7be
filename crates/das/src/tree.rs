//! The thesis's branch and bound of Section 3.3.3, with Proposition 1's heuristic.
//!
//! Nearly all of the model's variables are products that stand in one SINR row. Their envelopes are added
//! lazily, which leaves the relaxation as it is and the LP a thirtieth of its size.

use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};

use fracopt_core::Limits;
use fracopt_linearize::{LazyEnvelopes, Linearization};
use fracopt_milp::branch_and_bound::{self, Branching, Relaxed, Rules};
use fracopt_milp::{Backend, Change, Domain, Row};
use fracopt_numerics::tolerance::{INTEGRALITY, fractionality};
use fracopt_radio::{Loads, Plan, Problem};
use fracopt_tree::{Gap, Incumbent};

use crate::antenna_sets::AntennaSets;
use crate::formulations::{self, Formulation};
use crate::heuristic::refuse_users;
use crate::tailing_off::TailingOff;
use crate::{Error, Report, Settings, Size, empty_plan, plan_outcome};

/// Solves RDASLP, RDASFP or the linearized CLAP on the back end's LPs.
pub fn solve(
    problem: &Problem,
    tightened: bool,
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<Report, Error> {
    let form = formulations::literal(problem, tightened)?;
    search(problem, (&form, &form.compile()?), tightened, backend, settings)
}

/// Like [`solve`], for a formulation that is already compiled.
pub(crate) fn search(
    problem: &Problem,
    (form, compiled): (&Formulation, &Linearization),
    tightened: bool,
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<Report, Error> {
    let variables = form.model.variables();
    let is_site = |column: usize| form.sites.iter().any(|site| site.1.index() == column);
    let is_admission =
        |column: usize| column < variables.len() && variables[column].integer && !is_site(column);
    let watched: Vec<_> = compiled
        .products()
        .filter(|&(_, [left, right])| is_admission(left) && right < variables.len())
        .collect();
    let lazy = compiled.lazy(&formulations::conditioned(compiled.problem()), |product| {
        watched.binary_search_by_key(&product, |it| it.0).is_ok()
    });
    let watched = watched.into_iter().filter_map(|(product, [left, right])| {
        let branch = if is_site(right) { right } else { left };
        Some(Watched { product: lazy.place(product)?, factors: [left, right], branch })
    });
    let no_one = empty_plan(AntennaSets::new(problem).first());
    let search = Search {
        problem,
        form,
        binaries: (0..variables.len()).filter(|&column| variables[column].integer).collect(),
        watched: watched.collect(),
        lazy: &lazy,
        tried: Mutex::default(),
        incumbent: Incumbent::new(Gap::Whole, Some((0.0, no_one))),
        tightened,
        backend,
        limits: &settings.limits,
    };
    let Settings { limits, threads, progress, .. } = settings.clone();
    let bound = branch_and_bound::search(
        backend,
        lazy.problem(),
        Loads::ceiling(problem) as f64,
        &search.incumbent,
        &fracopt_tree::Settings { limits, threads, progress },
        || Ok(ThesisRules { search: &search, rounds: TailingOff::new() }),
    )?;
    let (nodes, bound) = (search.incumbent.nodes(), bound.max(search.incumbent.value()));
    let (plan, first_feasible) = search.incumbent.finish();
    Ok(Report {
        outcome: plan_outcome(plan.unwrap_or_default(), bound as usize),
        nodes,
        first_feasible,
        size: Some(Size::of_milp(compiled.problem())),
    })
}

/// A product `z S` or `z q` whose discrepancy the branching rule looks at.
struct Watched {
    product: usize,
    factors: [usize; 2],
    /// The column to branch on for it: `z` for the first kind, and `q` for the second.
    branch: usize,
}

/// What the threads share.
struct Search<'a> {
    problem: &'a Problem,
    form: &'a Formulation,
    binaries: Vec<usize>,
    watched: Vec<Watched>,
    lazy: &'a LazyEnvelopes,
    /// The heuristic's result depends on the antennas alone, so it runs once for each set.
    tried: Mutex<HashSet<Vec<usize>>>,
    incumbent: Incumbent<Plan>,
    tightened: bool,
    backend: &'a dyn Backend,
    limits: &'a Limits,
}

impl Search<'_> {
    fn offer(&self, plan: Plan) {
        self.incumbent.offer(plan.connections.len() as f64, plan);
    }

    /// Runs Proposition 1 on the antennas of a point, unless it has run on them before.
    fn try_antennas(&self, point: &[f64]) {
        let antennas = self.form.antennas(point);
        if self.tried.lock().unwrap_or_else(PoisonError::into_inner).insert(antennas.clone()) {
            match refuse_users(self.problem, &antennas, self.tightened, self.backend, self.limits) {
                Ok(plan) => plan.into_iter().for_each(|plan| self.offer(plan)),
                Err(error) => tracing::info!("Proposition 1 gave up: {error}"),
            }
        }
    }
}

struct ThesisRules<'a> {
    search: &'a Search<'a>,
    rounds: TailingOff,
}

impl Rules for ThesisRules<'_> {
    fn tighten(&mut self, _: &mut Domain, _: &mut Vec<Change>) {
        self.rounds = TailingOff::new();
    }

    /// The heuristic does not wait for the last round.
    fn separate(&mut self, point: &[f64]) -> Vec<Row> {
        self.search.try_antennas(point);
        let value = self.search.lazy.problem().objective_value(point);
        if self.rounds.goes_on(value) { self.search.lazy.separate(point) } else { Vec::new() }
    }

    fn find_solutions(&mut self, point: &[f64]) {
        let search = self.search;
        if search.binaries.iter().all(|&column| fractionality(point[column]) < INTEGRALITY) {
            search.offer(search.form.round(search.problem, point).plan);
        }
        search.try_antennas(point);
    }

    /// Products can be exact at a fractional point. The most fractional binary is taken then.
    fn branch(&mut self, Relaxed { domain, point, .. }: Relaxed) -> Branching {
        let Search { watched, binaries, .. } = self.search;
        let discrepancies = watched.iter().map(|&Watched { product, factors: [a, b], branch }| {
            (branch, (point[product] - point[a] * point[b]).abs())
        });
        let greatest = |scores: &mut dyn Iterator<Item = (usize, f64)>| {
            let free = scores.filter(|&(column, _)| domain.is_free(column));
            free.min_by_key(|&(column, score)| ((-score / INTEGRALITY).round() as i64, column))
        };
        greatest(&mut discrepancies.filter(|&(_, score)| score > INTEGRALITY))
            .or_else(|| greatest(&mut binaries.iter().map(|&at| (at, fractionality(point[at])))))
            .map_or(Branching::Exhausted, |(column, _)| {
                Branching::binary(column, point[column] > 0.5)
            })
    }
}
