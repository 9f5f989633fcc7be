//! Conflict-driven clause learning on a formula, by the crate BatSat, a little at a time.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};
use fracopt_core::Limits;

use super::formula::Formula;
use super::refutation::Log;

/// The work of a propagation, and of a conflict beside its propagations.
const PROPAGATION: u64 = 30;
const CONFLICT: u64 = 3000;
/// The conflicts of the first and of the longest run. A run's restarts and its store of clauses grow with its length.
const FIRST_RUN: u64 = 50;
const LONGEST_RUN: u64 = 100_000;
/// The search is abandoned once the record of its clauses is this large.
const MAX_LOG: usize = 200 << 20;

pub enum Verdict {
    /// These vertices satisfy the formula.
    Satisfied(Vec<usize>),
    /// The formula has no solution, by a refutation that has passed its check.
    Refuted,
    Open,
    /// The search has ended with no checked result.
    Abandoned,
}

struct Observer {
    /// The conflicts that the run has left.
    conflicts: u64,
    limits: Limits,
    log: Log,
}

impl Callbacks for Observer {
    fn on_new_clause(&mut self, clause: &[Lit], _: ClauseKind) {
        self.conflicts = self.conflicts.saturating_sub(1);
        self.log.push(clause.iter().map(Lit::idx), false);
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.log.push(clause.iter().map(Lit::idx), true);
    }

    fn stop(&self) -> bool {
        self.conflicts == 0 || self.limits.expired()
    }
}

pub struct Learning {
    solver: Solver<Observer>,
    formula: Formula,
    granted: u64,
}

impl Learning {
    pub fn new(formula: Formula, limits: &Limits) -> Self {
        let mut solver = Solver::new(
            SolverOpts::default(),
            Observer { conflicts: 0, limits: limits.clone(), log: Log::default() },
        );
        let variables =
            Vec::from_iter((0..formula.variable_count()).map(|_| solver.new_var_default()));
        for clause in &formula.clauses {
            let literals =
                clause.iter().map(|&it| Lit::new(variables[it as usize / 2], it.is_multiple_of(2)));
            solver.add_clause_reuse(&mut literals.collect());
        }
        Self { solver, formula, granted: 0 }
    }

    /// Makes a run if the last one is paid for, with this work and what was granted before.
    pub fn advance(&mut self, work: usize) -> Verdict {
        let spent =
            PROPAGATION * self.solver.num_propagations() + CONFLICT * self.solver.num_conflicts();
        self.granted += work as u64;
        if self.granted <= spent {
            return Verdict::Open;
        }
        self.solver.cb_mut().conflicts =
            (FIRST_RUN + self.solver.num_conflicts() / 2).min(LONGEST_RUN);
        match self.solver.solve_limited(&[]) {
            verdict if verdict == lbool::TRUE => {
                Verdict::Satisfied(self.formula.vertices(
                    self.solver.get_model().iter().map(|&it| it == lbool::TRUE).collect(),
                ))
            }
            verdict if verdict == lbool::FALSE => {
                let Observer { log, limits, .. } = self.solver.cb();
                let is_checked =
                    log.refutes(&self.formula.clauses, self.formula.variable_count(), limits);
                if is_checked { Verdict::Refuted } else { Verdict::Abandoned }
            }
            _ if self.solver.cb().log.bytes() > MAX_LOG => Verdict::Abandoned,
            _ => Verdict::Open,
        }
    }
}
