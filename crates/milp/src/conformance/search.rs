//! Checks of our own branch and bound on a back end's LPs.

use std::sync::atomic::{AtomicU64, Ordering};

use fracopt_core::{Limits, Outcome, Sense};
use fracopt_numerics::tolerance::{INTEGRALITY, fractionality};
use fracopt_tree::{Gap, Incumbent};

use super::Trial;
use super::instances::*;
use crate::branch_and_bound::{self, Branching, Relaxed, Rules};
use crate::{Backend, Error, LpAnswer, MilpAnswer, Problem, Row, Settings};

/// Branches on the most fractional column, and takes the rows that the LP lacks as cuts.
struct Integers<'a>(&'a Problem, &'a Incumbent<()>);

impl Rules for Integers<'_> {
    fn separate(&mut self, point: &[f64]) -> Vec<Row> {
        let is_violated = |row: &&Row| {
            let sum: f64 = row.entries.iter().map(|&(column, value)| value * point[column]).sum();
            sum < row.lower - INTEGRALITY || sum > row.upper + INTEGRALITY
        };
        self.0.rows().iter().filter(is_violated).cloned().collect()
    }

    fn find_solutions(&mut self, point: &[f64]) {
        let rounded: Vec<f64> = point.iter().map(|value| value.round()).collect();
        if self.0.check(&rounded).is_ok() {
            self.1.offer(self.0.objective_value(&rounded), ());
        }
    }

    fn branch(&mut self, Relaxed { domain, point, .. }: Relaxed) -> Branching {
        let free = (0..point.len()).filter(|&column| domain.is_free(column));
        let column =
            free.max_by(|&a, &b| fractionality(point[a]).total_cmp(&fractionality(point[b])));
        column.map_or(Branching::Exhausted, |column| {
            let below =
                point[column].floor().clamp(domain.lower[column], domain.upper[column] - 1.0);
            Branching::Split { column, below, above: below + 1.0, up_first: column % 2 == 0 }
        })
    }
}

/// A small problem to maximise, and the result of a search in which `lazy` of its rows come as cuts.
fn search(
    backend: &dyn Backend,
    seed: u64,
    lazy: usize,
    limits: Limits,
) -> (Problem, Outcome<()>, u64) {
    let problem = Problem { sense: Sense::Maximize, ..small_integer_problem(seed) };
    let mut relaxation = problem.clone();
    relaxation.rows.truncate(problem.rows.len().saturating_sub(lazy));
    let incumbent = Incumbent::new([Gap::Whole, Gap::Relative(1e-7)][seed as usize % 2], None);
    let settings = fracopt_tree::Settings { limits, threads: 2, ..Default::default() };
    let rules = || Ok(Integers(&problem, &incumbent));
    let bound = branch_and_bound::search(backend, &relaxation, INF, &incumbent, &settings, rules);
    let nodes = incumbent.nodes();
    (problem, incumbent.conclude(bound.unwrap()).0, nodes)
}

/// With all rows in the LP, and with some added as cuts.
pub fn branch_and_bound_matches_enumeration(trial: &Trial) {
    for seed in 0..400 {
        let (problem, outcome, _) =
            search(trial.backend, seed, seed as usize % 3, Limits::default());
        let (optimum, text) = (enumerated_optimum(&problem), problem.to_lp().unwrap());
        assert_optimum(&outcome, optimum, &text);
        let (_, stopped, nodes) = search(trial.backend, seed, 0, Limits::default().with_nodes(2));
        assert!(nodes <= 2);
        assert!(optimum <= stopped.bound(), "the bound cuts off the optimum of\n{text}");
    }
}

/// A back end whose LPs go wrong in every way, but for `honest` in each ten.
struct Unreliable<'a> {
    backend: &'a dyn Backend,
    honest: usize,
    calls: AtomicU64,
}

impl Backend for Unreliable<'_> {
    fn name(&self) -> &str {
        "unreliable"
    }

    fn version(&self) -> String {
        self.backend.version()
    }

    fn solve_milp(&self, problem: &Problem, settings: &Settings) -> Result<MilpAnswer, Error> {
        self.backend.solve_milp(problem, settings)
    }

    fn solve_lp(&self, problem: &Problem, limits: &Limits) -> Result<LpAnswer, Error> {
        let mut dice = Dice::new(self.calls.fetch_add(1, Ordering::Relaxed));
        if dice.below(10) < self.honest {
            return self.backend.solve_lp(problem, limits);
        }
        match dice.below(4) {
            0 => Err(Error::Backend("as planned".into())),
            1 => Ok(LpAnswer::NoOptimum),
            2 => Ok(LpAnswer::Stopped),
            // Some feasible point, with duals that are made up.
            _ => Ok(match self.backend.solve_lp(&problem.without_objective(), limits)? {
                LpAnswer::Optimal { values, duals } => {
                    let made_up = |_| [dice.whole(-9, 9), f64::NAN, INF, 0.0][dice.below(4)];
                    LpAnswer::Optimal { values, duals: duals.into_iter().map(made_up).collect() }
                }
                other => other,
            }),
        }
    }
}

/// An LP that fails, or whose answer is false, neither ends the search nor prunes a node.
pub fn failed_lps_only_cost_nodes(trial: &Trial) {
    for seed in 0..150 {
        let honest = [0, 3, 7][seed as usize % 3];
        let backend = Unreliable { backend: trial.backend, honest, calls: (seed << 32).into() };
        let (problem, outcome, _) = search(&backend, seed, 0, Limits::default());
        assert_optimum(&outcome, enumerated_optimum(&problem), &problem.to_lp().unwrap());
    }
}
