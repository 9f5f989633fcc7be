//! A third back end in one file: a textbook simplex method under depth-first branch and bound.
//!
//! `cargo run --release -p fracopt --example third_backend` solves a model on it, and the last lines of
//! this file put it through the conformance suite. It suits problems of a few dozen rows.

use std::collections::BTreeMap;
use std::sync::Arc;

use fracopt::Limits;
use fracopt::backend::{Backend, LpAnswer, MilpAnswer};
use fracopt::milp::{Error, Problem, Settings};

const TOLERANCE: f64 = 1e-9;

struct Textbook;

impl Backend for Textbook {
    fn name(&self) -> &str {
        "textbook"
    }

    fn version(&self) -> String {
        "1.0".into()
    }

    fn solve_lp(&self, problem: &Problem, limits: &Limits) -> Result<LpAnswer, Error> {
        Ok(Tableau::new(problem).solve(limits))
    }

    fn solve_milp(&self, problem: &Problem, settings: &Settings) -> Result<MilpAnswer, Error> {
        let mut answer =
            MilpAnswer { values: settings.start.clone(), bound: f64::INFINITY, nodes: 0 };
        let mut best =
            settings.start.as_ref().map_or(f64::INFINITY, |start| problem.objective_value(start));
        // Each open node has its parent's bound.
        let mut open = vec![(f64::NEG_INFINITY, Tableau::new(problem))];
        while let Some((bound, mut node)) = open.pop() {
            let is_wanted = bound < best - TOLERANCE && !settings.limits.reached(answer.nodes);
            answer.nodes += u64::from(is_wanted);
            let values =
                match if is_wanted { node.solve(&settings.limits) } else { LpAnswer::Stopped } {
                    LpAnswer::Optimal { values, .. } => values,
                    LpAnswer::NoOptimum => continue,
                    LpAnswer::Stopped => {
                        answer.bound = answer.bound.min(bound);
                        continue;
                    }
                };
            let value = problem.objective_value(&values);
            let is_fractional = |&at: &usize| {
                problem.columns()[at].integer && (values[at] - values[at].round()).abs() > TOLERANCE
            };
            if let Some(column) = (0..values.len()).find(is_fractional) {
                let mut up = node.clone();
                (node.bounds[column].1, up.bounds[column].0) =
                    (values[column].floor(), values[column].ceil());
                open.extend([(value, up), (value, node)]);
            } else if value < best {
                (best, answer.values) = (value, Some(values));
            }
        }
        Ok(MilpAnswer { bound: answer.bound.min(best), ..answer })
    }
}

/// The variables are the columns, then each row's sum, then the objective.
#[derive(Clone)]
struct Tableau {
    columns: usize,
    bounds: Vec<(f64, f64)>,
    values: Vec<f64>,
    /// Each basic variable as a sum of the others.
    basic: BTreeMap<usize, BTreeMap<usize, f64>>,
}

impl Tableau {
    fn new(problem: &Problem) -> Self {
        let (columns, rows) = (problem.columns(), problem.rows());
        let bounds = columns
            .iter()
            .map(|it| (it.lower, it.upper))
            .chain(rows.iter().map(|it| (it.lower, it.upper)));
        let bounds: Vec<_> = bounds.chain([(f64::NEG_INFINITY, f64::INFINITY)]).collect();
        let sums = rows.iter().map(|row| row.entries.iter().copied().collect());
        let sums = sums.chain([columns.iter().map(|column| column.cost).enumerate().collect()]);
        Self {
            columns: columns.len(),
            values: vec![0.0; bounds.len()],
            bounds,
            basic: (columns.len()..).zip(sums).collect(),
        }
    }

    /// The least index is taken at every choice, which is Bland's rule against cycling.
    fn solve(&mut self, limits: &Limits) -> LpAnswer {
        let objective = self.values.len() - 1;
        while !limits.expired() {
            self.settle();
            let miss = |at: usize| self.inside(at) - self.values[at];
            let broken = self
                .basic
                .keys()
                .copied()
                .find(|&at| miss(at).abs() > TOLERANCE * self.values[at].abs().max(1.0));
            // Move a variable toward the bound that it breaks, or else the objective down.
            let (goal, wanted) = broken.map_or((objective, -1.0), |at| (at, miss(at).signum()));
            let mut ways = self.basic[&goal]
                .iter()
                .filter(|(_, rate)| rate.abs() > TOLERANCE)
                .map(|(&at, rate)| (at, wanted * rate.signum()));
            let Some((entering, way)) = ways.find(|&(at, way)| self.room(at, way) > 0.0) else {
                // Noise in a price that should be zero would spoil the bound that is computed from it.
                let price = |row| {
                    self.basic[&objective]
                        .get(&row)
                        .copied()
                        .filter(|it| it.abs() > TOLERANCE)
                        .unwrap_or(0.0)
                };
                let (values, duals) = (
                    self.values[..self.columns].to_vec(),
                    (self.columns..objective).map(price).collect(),
                );
                return if broken.is_some() {
                    LpAnswer::NoOptimum
                } else {
                    LpAnswer::Optimal { values, duals }
                };
            };
            if broken.is_some() {
                self.pivot(goal, entering);
                continue;
            }
            let rates =
                self.basic.iter().filter_map(|(&at, sum)| Some((at, way * sum.get(&entering)?)));
            let steps = rates.chain([(entering, way)]).filter(|(_, rate)| rate.abs() > TOLERANCE);
            match steps
                .map(|(at, rate)| (self.room(at, rate) / rate.abs(), at, rate))
                .min_by(|a, b| a.0.total_cmp(&b.0))
            {
                Some((step, leaving, rate)) if step.is_finite() => {
                    self.values[leaving] =
                        if rate > 0.0 { self.bounds[leaving].1 } else { self.bounds[leaving].0 };
                    self.pivot(leaving, entering);
                }
                _ => return LpAnswer::NoOptimum,
            }
        }
        LpAnswer::Stopped
    }

    fn inside(&self, at: usize) -> f64 {
        self.values[at].clamp(self.bounds[at].0, self.bounds[at].1)
    }

    /// How far a variable can move up, or for a negative `way` down.
    fn room(&self, at: usize, way: f64) -> f64 {
        if way > 0.0 {
            self.bounds[at].1 - self.inside(at)
        } else {
            self.inside(at) - self.bounds[at].0
        }
    }

    /// Moves the nonbasic variables inside their bounds, and computes the basic ones.
    fn settle(&mut self) {
        for at in (0..self.values.len()).filter(|at| !self.basic.contains_key(at)) {
            self.values[at] = self.inside(at);
        }
        for (&at, sum) in &self.basic {
            self.values[at] = sum.iter().map(|(&other, rate)| rate * self.values[other]).sum();
        }
    }

    fn pivot(&mut self, leaving: usize, entering: usize) {
        let Some(mut solved) = self.basic.remove(&leaving) else { return };
        let pivot = solved.remove(&entering).unwrap_or(1.0);
        solved.insert(leaving, -1.0);
        solved.values_mut().for_each(|rate| *rate /= -pivot);
        for sum in self.basic.values_mut() {
            if let Some(factor) = sum.remove(&entering) {
                solved.iter().for_each(|(&at, rate)| *sum.entry(at).or_default() += factor * rate);
            }
        }
        self.basic.insert(entering, solved);
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = "maximize (3 x + 2 y) / (1 + x + y)\nsubject to\n 2 x + y <= 7\ngeneral x y";
    let mut settings = fracopt::model::Settings::default();
    settings.backend = Arc::new(Textbook);
    let outcome =
        fracopt::model::solve(&fracopt::model::read(text.as_bytes(), None)?.model, &settings)?
            .outcome;
    println!("{outcome:?}");
    Ok(())
}

#[cfg(test)]
mod conformance {
    fracopt::conformance_tests!(super::Textbook);
}
