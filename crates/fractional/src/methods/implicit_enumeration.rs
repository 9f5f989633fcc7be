//! A plain search for the sums of ratios of binaries that neither a MILP nor the search on cuts takes.

use fracopt_global::{Answer, Solution};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::{FEASIBILITY, NEGLIGIBLE, ROW, slack};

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
        let alone = |top: usize| {
            let bottom = self.sum.ratios + top;
            if sums[bottom] + open.iter().map(|column| column[bottom].min(0.0)).sum::<f64>() <= 0.0
            {
                let most = sums[top] + open.iter().map(|column| column[top].max(0.0)).sum::<f64>();
                return most
                    / if most > 0.0 {
                        self.denominators[top].lower
                    } else {
                        self.denominators[top].upper
                    };
            }
            let mut level = sums[top] / sums[bottom];
            loop {
                // Ties are left out, since a huge one would hide the gains of all the others.
                let raised = level + NEGLIGIBLE * level.abs();
                let helps = open.iter().filter(|column| column[top] > raised * column[bottom]);
                let (above, below) = helps.fold((sums[top], sums[bottom]), |(a, b), column| {
                    (a + column[top], b + column[bottom])
                });
                if above / below <= raised {
                    return raised;
                }
                level = above / below;
            }
        };
        (0..self.sum.ratios).map(alone).sum()
    }

    /// Decides the variables in turn, depth first.
    pub fn enumerate(&self, start: Option<Solution>, solver: &Solver) -> Answer {
        let (mut answer, mut nodes) = (Answer { incumbent: start, ..Answer::infeasible() }, 0);
        let mut stack = vec![(f64::INFINITY, Vec::new(), self.sum.base.clone())];
        while let Some((known, mut chosen, sums)) = stack.pop() {
            if answer.meets(known, solver.search.gap / 2.0)
                || nodes > 0 && solver.limits().reached(nodes)
            {
                answer.bound = answer.bound.max(known);
                continue;
            }
            nodes += 1;
            let fits = |at: &usize| {
                self.can_hold(
                    &added(
                        &sums[2 * self.sum.ratios..],
                        &self.sum.columns[*at][2 * self.sum.ratios..],
                    ),
                    chosen.len(),
                )
            };
            let open: Vec<usize> = (chosen.len()..self.sum.columns.len()).filter(fits).collect();
            let Some(&next) = open.first() else {
                let (violation, value) = self.sum.merit(&sums);
                if violation > -FEASIBILITY
                    && value > answer.value()
                    && answer.offer(self.solution(&chosen, solver))
                {
                    solver.search.progress.report(Some(answer.value()), None, nodes);
                }
                continue;
            };
            let bound = self
                .bound(&sums, &open.iter().map(|&at| &self.sum.columns[at][..]).collect::<Vec<_>>())
                .min(known);
            chosen.resize(next, false);
            for (on, sums) in [(false, sums.clone()), (true, added(&sums, &self.sum.columns[next]))]
            {
                if self.can_hold(&sums[2 * self.sum.ratios..], next + 1) {
                    stack.push((bound, [&chosen[..], &[on]].concat(), sums));
                }
            }
        }
        answer.nodes = nodes;
        answer.bound = answer.bound.max(answer.value());
        answer
    }
}

fn added(sums: &[f64], column: &[f64]) -> Vec<f64> {
    sums.iter().zip(column).map(|(sum, term)| sum + term).collect()
}
