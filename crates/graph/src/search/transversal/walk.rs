//! Local search on a formula, after probSAT (Balint and Schöning, 2012).
//!
//! Each step flips a variable of a random false clause. One that would make more clauses false is less likely to be picked.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::formula::{Formula, Literal};

pub struct Walk {
    random: ChaCha8Rng,
    clauses: Vec<Vec<Literal>>,
    /// The clauses that hold each literal.
    occurs: Vec<Vec<u32>>,
    values: Vec<bool>,
    /// For each clause: its true literals, the XOR of their variables, and its place in `false_clauses`.
    states: Vec<[u32; 3]>,
    false_clauses: Vec<u32>,
    /// For each variable, the clauses in which it has the only true literal.
    breaks: Vec<u32>,
    /// The odds of a flip, by its breaks.
    odds: [f32; 32],
    /// The fewest false clauses that were reported.
    fewest: usize,
}

impl Walk {
    pub fn new(formula: &Formula, seed: u64) -> Self {
        let (count, mut random) = (formula.variable_count(), ChaCha8Rng::seed_from_u64(seed));
        let clauses = Vec::from_iter(formula.clauses.iter().filter(|it| !it.is_empty()).cloned());
        let length =
            clauses.iter().map(Vec::len).sum::<usize>() as f32 / clauses.len().max(1) as f32;
        // These are the published rules for clauses of three literals, and for longer ones.
        let odds = |breaks: usize| match length < 3.5 {
            true => (0.9 + breaks as f32).powf(-2.06),
            false => (0.8 * length - 0.3).min(5.4).powi(-(breaks as i32)),
        };
        let mut walk = Self {
            occurs: vec![Vec::new(); 2 * count],
            values: (0..count).map(|_| random.random()).collect(),
            states: vec![[0; 3]; clauses.len()],
            false_clauses: (0..clauses.len() as u32).collect(),
            breaks: vec![0; count],
            odds: std::array::from_fn(odds),
            fewest: usize::MAX,
            random,
            clauses,
        };
        for (clause, at) in walk.clauses.iter().zip(0..) {
            clause.iter().for_each(|&it| walk.occurs[it as usize].push(at));
            walk.states[at as usize][2] = at;
        }
        (0..count).for_each(|variable| walk.make_true(variable));
        walk
    }

    /// Searches on for about `work`. It returns an assignment with at most `most` false clauses, if it finds
    /// one with fewer than the last assignment returned.
    pub fn advance(&mut self, mut work: usize, most: usize) -> Option<Vec<bool>> {
        let mut found = None;
        loop {
            if self.false_clauses.len() < self.fewest.min(most + 1) {
                (found, self.fewest) = (Some(self.values.clone()), self.false_clauses.len());
            }
            if work == 0 || self.false_clauses.is_empty() {
                return found;
            }
            let clause = &self.clauses[self.false_clauses
                [self.random.random_range(0..self.false_clauses.len())]
                as usize];
            let odds = |it: &Literal| self.odds[self.breaks[*it as usize / 2].min(31) as usize];
            let mut left = self.random.random::<f32>() * clause.iter().map(odds).sum::<f32>();
            let is_picked = |it: &&Literal| {
                left -= odds(it);
                left <= 0.0
            };
            let literal = *clause.iter().find(is_picked).unwrap_or(&clause[0]) as usize;
            work = work.saturating_sub(
                12 + clause.len() + self.occurs[literal].len() + self.occurs[literal ^ 1].len(),
            );
            self.values[literal / 2] ^= true;
            self.make_true(literal / 2);
            self.make_false(literal ^ 1);
        }
    }

    /// Counts the literal that a variable's value makes true.
    fn make_true(&mut self, variable: usize) {
        for &clause in &self.occurs[2 * variable + usize::from(!self.values[variable])] {
            let [count, only, place] = self.states[clause as usize];
            self.states[clause as usize] = [count + 1, only ^ variable as u32, place];
            if count == 1 {
                self.breaks[only as usize] -= 1;
            } else if count == 0 {
                self.breaks[variable] += 1;
                self.false_clauses.swap_remove(place as usize);
                if let Some(&moved) = self.false_clauses.get(place as usize) {
                    self.states[moved as usize][2] = place;
                }
            }
        }
    }

    fn make_false(&mut self, literal: usize) {
        for &clause in &self.occurs[literal] {
            let [count, only, place] = &mut self.states[clause as usize];
            (*count, *only) = (*count - 1, *only ^ (literal / 2) as u32);
            if *count == 1 {
                self.breaks[*only as usize] += 1;
            } else if *count == 0 {
                self.breaks[literal / 2] -= 1;
                *place = self.false_clauses.len() as u32;
                self.false_clauses.push(clause);
            }
        }
    }
}
