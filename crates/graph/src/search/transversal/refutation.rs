//! The check of a refutation, which shares no code with the solver that found it.
//!
//! Each learnt clause must follow from the clauses before it by unit propagation, and so must a contradiction at the end (Goldberg
//! and Novikov, 2003). Clauses that the solver deleted are dropped too, which only makes the check quicker.

use std::collections::HashMap;

use fracopt_core::Limits;

use super::formula::Literal;

/// The clauses that a solver learnt and deleted, in order.
#[derive(Default)]
pub struct Log {
    literals: Vec<Literal>,
    /// Each step's number of literals, and whether it deletes that clause.
    steps: Vec<(u32, bool)>,
}

impl Log {
    pub fn push(&mut self, clause: impl ExactSizeIterator<Item = Literal>, is_deleted: bool) {
        self.steps.push((clause.len() as u32, is_deleted));
        self.literals.extend(clause);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.literals[..]) + size_of_val(&self.steps[..])
    }

    /// Whether it refutes some clauses over so many variables. It does not if a limit stops the check.
    pub fn refutes(&self, clauses: &[Vec<Literal>], variables: usize, limits: &Limits) -> bool {
        let mut checker = Checker {
            watchers: vec![Vec::new(); 2 * variables],
            is_true: vec![false; 2 * variables],
            ..Checker::default()
        };
        clauses.iter().for_each(|clause| _ = checker.add(clause));
        let (mut rest, mut learnt) = (&self.literals[..], HashMap::new());
        for &(length, is_deleted) in &self.steps {
            let mut clause = rest.split_off(..length as usize).unwrap_or_default().to_vec();
            clause.sort_unstable();
            if checker.is_refuted {
                break;
            } else if is_deleted {
                learnt
                    .remove(&clause)
                    .into_iter()
                    .for_each(|at: usize| checker.clauses[at] = Vec::new());
            } else if limits.expired() || !checker.implies(&clause) {
                return false;
            } else if let Some(at) = checker.add(&clause) {
                learnt.insert(clause, at);
            }
        }
        checker.is_refuted
    }
}

#[derive(Default)]
struct Checker {
    /// Each watches its first two literals. A deleted one is empty.
    clauses: Vec<Vec<Literal>>,
    /// For each literal, the clauses that watch it, each with another of its literals.
    watchers: Vec<Vec<(u32, Literal)>>,
    is_true: Vec<bool>,
    trail: Vec<Literal>,
    is_refuted: bool,
}

impl Checker {
    /// Adds a clause for good, and gives its place if it is neither satisfied nor a unit.
    fn add(&mut self, clause: &[Literal]) -> Option<usize> {
        (!clause.iter().any(|&it| self.is_true[it as usize])).then_some(())?;
        let open =
            Vec::from_iter(clause.iter().copied().filter(|&it| !self.is_true[it as usize ^ 1]));
        let [first, second, ..] = open[..] else {
            self.is_refuted |= open.is_empty() || self.leads_to_a_conflict(open);
            return None;
        };
        self.watchers[first as usize].push((self.clauses.len() as u32, second));
        self.watchers[second as usize].push((self.clauses.len() as u32, first));
        self.clauses.push(open);
        Some(self.clauses.len() - 1)
    }

    fn implies(&mut self, clause: &[Literal]) -> bool {
        let known = self.trail.len();
        let is_implied = self.leads_to_a_conflict(clause.iter().map(|it| it ^ 1));
        self.trail.drain(known..).for_each(|it| self.is_true[it as usize] = false);
        is_implied
    }

    /// Makes a literal true, and tells whether it could be.
    fn assign(&mut self, literal: Literal) -> bool {
        let is_possible = !self.is_true[literal as usize ^ 1];
        if is_possible && !std::mem::replace(&mut self.is_true[literal as usize], true) {
            self.trail.push(literal);
        }
        is_possible
    }

    /// Makes some literals true, and propagates them.
    fn leads_to_a_conflict(&mut self, literals: impl IntoIterator<Item = Literal>) -> bool {
        let mut done = self.trail.len();
        let mut is_consistent = literals.into_iter().all(|it| self.assign(it));
        while is_consistent && let Some(falsified) = self.trail.get(done).map(|it| it ^ 1) {
            let mut watchers = std::mem::take(&mut self.watchers[falsified as usize]);
            watchers.retain(|&(at, other)| {
                if !is_consistent || self.is_true[other as usize] {
                    return true;
                }
                let [first, second, rest @ ..] = &mut self.clauses[at as usize][..] else {
                    return false;
                };
                (*first, *second) = (*first ^ *second ^ falsified, falsified);
                let first = *first;
                if let Some(next) = rest.iter_mut().find(|it| !self.is_true[**it as usize ^ 1]) {
                    std::mem::swap(second, next);
                    self.watchers[*second as usize].push((at, first));
                    return false;
                }
                is_consistent = self.assign(first);
                true
            });
            (self.watchers[falsified as usize], done) = (watchers, done + 1);
        }
        !is_consistent
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_and_sound_refutation_passes() {
        // Every pair of values of two variables is ruled out by one of these.
        let clauses = [vec![0, 2], vec![0, 3], vec![1, 2], vec![1, 3]];
        let passes = |clauses: &[Vec<Literal>], learnt: &[&[Literal]]| {
            let mut log = Log::default();
            learnt.iter().for_each(|clause| log.push(clause.iter().copied(), false));
            log.refutes(clauses, 2, &Limits::default())
        };
        assert!(passes(&clauses, &[&[0]]));
        assert!(!passes(&clauses, &[]) && !passes(&clauses, &[&[]]));
        assert!(!passes(&clauses[..3], &[&[0], &[1]]) && !passes(&clauses[..3], &[&[1]]));
    }
}
