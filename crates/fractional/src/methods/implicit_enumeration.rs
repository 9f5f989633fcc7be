//! Implicit enumeration, for the sums of ratios of binaries that neither a MILP nor the search on cuts takes.
//!
//! A node fixes the first few variables. Its bound is the sum of the greatest values that the ratios can reach one by one.

use std::convert::Infallible;

use fracopt_global::{Answer, Solution};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::{FEASIBILITY, NEGLIGIBLE, ROW, slack};
use fracopt_tree::{Brancher, Incumbent, Open};

use super::binary_sum::BinarySum;
use crate::solver::Solver;

impl BinarySum<'_> {
    /// Whether rows with these sums can still hold, with the variables from `next` on undecided.
    fn can_hold(&self, rows: &[f64], next: usize) -> bool {
        (2 * self.sum.ratios..).zip(rows.iter().zip(&self.sum.sides)).all(
            |(at, (&sum, &(lower, upper)))| {
                let terms = self.sum.columns[next..]
                    .iter()
                    .map(|column| Interval::new(column[at].min(0.0), column[at].max(0.0)));
                let reach = terms.fold(Interval::point(sum), |sum, term| sum + term);
                let slack = slack(ROW, reach.magnitude());
                reach.lower <= upper + slack && reach.upper >= lower - slack
            },
        )
    }

    /// The sum of what each ratio can reach alone with the given variables, by Dinkelbach's method.
    fn bound(&self, sums: &[f64], open: &[&[f64]]) -> f64 {
        let alone = |n: usize| {
            // The places of one ratio's numerator and denominator among the sums.
            let d = self.sum.ratios + n;
            if sums[d] + open.iter().map(|column| column[d].min(0.0)).sum::<f64>() <= 0.0 {
                let most = sums[n] + open.iter().map(|column| column[n].max(0.0)).sum::<f64>();
                let Interval { lower, upper } = self.denominators[n];
                return most / if most > 0.0 { lower } else { upper };
            }
            let mut level = sums[n] / sums[d];
            loop {
                // Ties are left out, since a huge one would hide the gains of all the others.
                let raised = level + NEGLIGIBLE * level.abs();
                let helps = open.iter().filter(|column| column[n] > raised * column[d]);
                let (numerator, denominator) =
                    helps.fold((sums[n], sums[d]), |(a, b), column| (a + column[n], b + column[d]));
                level = numerator / denominator;
                if level <= raised {
                    return raised;
                }
            }
        };
        (0..self.sum.ratios).map(alone).sum()
    }

    /// Decides the variables in turn.
    pub fn enumerate(&self, start: Option<Solution>, solver: &Solver) -> Answer {
        let incumbent = solver.incumbent(start);
        let root = Node { bound: f64::INFINITY, chosen: Vec::new(), sums: self.sum.base.clone() };
        let brancher = || Ok(Enumeration { problem: self, solver, incumbent: &incumbent });
        let Ok(bound) = fracopt_tree::search(root, &incumbent, &solver.on_one_thread(), brancher);
        Answer::of_tree(incumbent, bound)
    }
}

/// The points that start with the values `chosen`.
struct Node {
    bound: f64,
    chosen: Vec<bool>,
    /// The numerators, denominators and rows with every other variable at 0.
    sums: Vec<f64>,
}

impl Open for Node {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + self.chosen.len() + size_of_val(&self.sums[..])
    }
}

struct Enumeration<'a> {
    problem: &'a BinarySum<'a>,
    solver: &'a Solver<'a>,
    incumbent: &'a Incumbent<Vec<f64>>,
}

impl Brancher for Enumeration<'_> {
    type Node = Node;
    type Error = Infallible;

    fn expand(&mut self, node: Node, children: &mut Vec<Node>) -> Result<f64, Infallible> {
        let (Node { bound, mut chosen, sums }, problem) = (node, self.problem);
        let (columns, rows) = (&problem.sum.columns, 2 * problem.sum.ratios);
        let fits = |at: &usize| {
            problem.can_hold(&added(&sums[rows..], &columns[*at][rows..]), chosen.len())
        };
        let open: Vec<usize> = (chosen.len()..columns.len()).filter(fits).collect();
        let Some(&next) = open.first() else {
            let (violation, value) = problem.sum.merit(&sums);
            if violation > -FEASIBILITY
                && value > self.incumbent.value()
                && let Some(Solution { value, point }) = problem.solution(&chosen, self.solver)
            {
                self.incumbent.offer(value, point);
            }
            return Ok(f64::NEG_INFINITY);
        };
        let open = Vec::from_iter(open.iter().map(|&at| &columns[at][..]));
        let bound = problem.bound(&sums, &open).min(bound);
        chosen.resize(next, false);
        for (on, sums) in [(false, sums.clone()), (true, added(&sums, &columns[next]))] {
            if problem.can_hold(&sums[rows..], next + 1) {
                children.push(Node { bound, chosen: [&chosen[..], &[on]].concat(), sums });
            }
        }
        Ok(f64::NEG_INFINITY)
    }
}

fn added(sums: &[f64], column: &[f64]) -> Vec<f64> {
    sums.iter().zip(column).map(|(sum, term)| sum + term).collect()
}
