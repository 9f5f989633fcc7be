//! Sums of linear ratios of binary variables (1.12): a local search, and a search without LPs.

use fracopt_linearize::Interval;
use fracopt_model::{Affine, Expr};

use crate::prepare::{Region, range};
use crate::shape::{self, Fractions};
use crate::solver::Solver;
use crate::standing::Standing;

/// The most numbers in the dense form.
const MAX_ENTRIES: usize = 20_000_000;

/// Every numerator, every denominator and every row as one vector of *sums*, to which each variable
/// at 1 adds its column.
pub struct BinarySum {
    ratios: usize,
    /// The sums with every free variable at 0.
    base: Vec<f64>,
    /// Each free variable's index and column.
    columns: Vec<(usize, Vec<f64>)>,
    sides: Vec<Interval>,
    denominators: Vec<Interval>,
    /// The point with every free variable at 0.
    origin: Vec<f64>,
}

impl BinarySum {
    pub fn of(region: &Region) -> Option<Self> {
        let (model, variables) = (&region.model, region.model.variables());
        let free = || {
            (0..variables.len()).filter(|&index| variables[index].lower < variables[index].upper)
        };
        (region.strict.is_empty() && free().all(|index| shape::is_binary(model, index)))
            .then_some(())?;
        let Fractions { whole, mut ratios } =
            Fractions::of(model.objective()).filter(|it| !it.ratios.is_empty())?;
        ratios.push((whole, Expr::from(1)));
        let formulas = ratios
            .iter()
            .map(|ratio| &ratio.0)
            .chain(ratios.iter().map(|ratio| &ratio.1))
            .map(Affine::of);
        let sums: Vec<Affine> = formulas
            .chain(model.constraints().iter().map(shape::linear_row))
            .collect::<Option<_>>()?;
        let mut columns = (variables.len() * sums.len() <= MAX_ENTRIES)
            .then(|| vec![vec![0.0; sums.len()]; variables.len()])?;
        for (at, sum) in sums.iter().enumerate() {
            sum.terms.iter().for_each(|&(index, value)| columns[index][at] = value);
        }
        let origin: Vec<f64> = variables.iter().map(|variable| variable.lower).collect();
        Some(Self {
            ratios: ratios.len(),
            base: sums
                .iter()
                .map(|sum| {
                    sum.constant
                        + sum.terms.iter().map(|&(index, value)| value * origin[index]).sum::<f64>()
                })
                .collect(),
            columns: free().map(|index| (index, std::mem::take(&mut columns[index]))).collect(),
            sides: model
                .constraints()
                .iter()
                .map(|row| Interval::new(row.lower, row.upper))
                .collect(),
            denominators: ratios.iter().map(|ratio| range(&ratio.1, model)).collect(),
            origin,
        })
    }

    /// Whether the compiler takes its denominators.
    pub fn suits_a_milp(&self) -> bool {
        self.denominators
            .iter()
            .all(|range| range.upper <= fracopt_linearize::MAX_SPREAD * range.lower)
    }

    /// Whether its MILP would be large while the rows leave few points.
    pub fn is_quicker_listed(&self) -> bool {
        let size = self.columns.len();
        let most_by_row = |(at, sides): (usize, &Interval)| {
            let lightest =
                self.columns.iter().map(|(_, column)| column[at]).fold(f64::INFINITY, f64::min);
            (lightest > 0.0).then(|| ((sides.upper - self.base[at]) / lightest) as usize)
        };
        let most =
            (2 * self.ratios..).zip(&self.sides).filter_map(most_by_row).fold(size, usize::min);
        let points = (0..most).scan(1.0, |ways, taken| {
            *ways *= (size - taken) as f64 / (taken + 1) as f64;
            Some(*ways)
        });
        size * self.ratios > 2000 && points.sum::<f64>() < 3e6
    }

    fn point(&self, chosen: &[bool]) -> Vec<f64> {
        let mut point = self.origin.clone();
        self.columns.iter().zip(chosen).for_each(|((index, _), &on)| point[*index] = on.into());
        point
    }

    /// Summed afresh, since taking out a huge term would lose the rest.
    fn sums(&self, chosen: &[bool]) -> Vec<f64> {
        let columns = self.columns.iter().zip(chosen).filter(|(_, on)| **on);
        columns.fold(self.base.clone(), |sums, ((_, column), _)| added(&sums, column))
    }

    /// Less the rows' violation, and then the objective.
    fn merit(&self, sums: &[f64]) -> (f64, f64) {
        let (tops, bottoms, rows) =
            (&sums[..self.ratios], &sums[self.ratios..], &sums[2 * self.ratios..]);
        let excess = rows
            .iter()
            .zip(&self.sides)
            .map(|(sum, sides)| (sides.lower - sum - 1e-9).max(sum - sides.upper - 1e-9).max(0.0));
        let value = tops
            .iter()
            .zip(bottoms)
            .map(|(top, bottom)| if *bottom > 0.0 { top / bottom } else { 0.0 });
        (-excess.sum::<f64>(), value.sum())
    }

    /// A point that no flip and no swap improves, or the best on the way when the time is short.
    pub fn local_search(&self, solver: &Solver) -> Option<Vec<f64>> {
        let (limits, size) = (solver.limits.share(4), self.columns.len());
        let (mut chosen, mut best) = (vec![false; size], self.merit(&self.base));
        let mut removals = std::iter::once(None).chain((0..size).map(Some)).cycle();
        let mut idle = 0;
        while idle <= size && (best.0 < 0.0 || !limits.expired()) && !solver.limits.is_cancelled() {
            // Take out one variable or none, and then put in the best one or none.
            let (mut trial, out) = (chosen.clone(), removals.next().flatten());
            idle += 1;
            if out.is_some_and(|at| !std::mem::replace(&mut trial[at], false)) {
                continue;
            }
            let sums = self.sums(&trial);
            let entering = (0..size)
                .filter(|&at| !chosen[at])
                .map(|at| (self.merit(&added(&sums, &self.columns[at].1)), Some(at)));
            let (merit, into) =
                entering.fold(
                    (self.merit(&sums), None),
                    |best, next| if next.0 > best.0 { next } else { best },
                );
            if merit > (best.0, best.1 + 1e-12 * best.1.abs()) {
                into.into_iter().for_each(|at| trial[at] = true);
                (chosen, best, idle) = (trial, merit, 0);
                removals = std::iter::once(None).chain((0..size).map(Some)).cycle();
            }
        }
        (best.0 == 0.0).then(|| self.point(&chosen))
    }

    /// Whether rows with these sums can still hold, with the variables from `next` on undecided.
    fn can_hold(&self, rows: &[f64], next: usize) -> bool {
        (2 * self.ratios..).zip(rows.iter().zip(&self.sides)).all(|(at, (&sum, sides))| {
            let terms = self.columns[next..]
                .iter()
                .map(|(_, column)| Interval::new(column[at].min(0.0), column[at].max(0.0)));
            let reach = terms.fold(Interval::point(sum), |sum, term| sum + term);
            let slack = 1e-9 * reach.lower.abs().max(reach.upper.abs()).max(1.0);
            reach.lower <= sides.upper + slack && reach.upper >= sides.lower - slack
        })
    }

    /// The sum of what each ratio can reach alone with the given variables, by Dinkelbach's method.
    fn bound(&self, sums: &[f64], open: &[&[f64]]) -> f64 {
        let alone = |top: usize| {
            let bottom = self.ratios + top;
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
                let raised = level + 1e-13 * level.abs();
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
        (0..self.ratios).map(alone).sum()
    }

    /// Decides the variables in turn, depth first.
    pub fn enumerate(
        &self,
        region: &Region,
        start: Option<(f64, Vec<f64>)>,
        solver: &Solver,
    ) -> Standing {
        let (mut standing, mut nodes) = (Standing { best: start, ..Standing::infeasible() }, 0);
        let mut stack = vec![(f64::INFINITY, Vec::new(), self.base.clone())];
        while let Some((known, mut chosen, sums)) = stack.pop() {
            if standing.meets(known, solver.gap / 2.0) || nodes > 0 && solver.limits.reached(nodes)
            {
                standing.bound = standing.bound.max(known);
                continue;
            }
            nodes += 1;
            let fits = |at: &usize| {
                self.can_hold(
                    &added(&sums[2 * self.ratios..], &self.columns[*at].1[2 * self.ratios..]),
                    chosen.len(),
                )
            };
            let open: Vec<usize> = (chosen.len()..self.columns.len()).filter(fits).collect();
            let Some(&next) = open.first() else {
                let (violation, value) = self.merit(&sums);
                if violation > -1e-6
                    && value > standing.value()
                    && standing.offer(region.accept(&self.point(&chosen)))
                {
                    solver.progress.report(Some(standing.value()), None, nodes);
                }
                continue;
            };
            let bound = self
                .bound(&sums, &open.iter().map(|&at| &self.columns[at].1[..]).collect::<Vec<_>>())
                .min(known);
            chosen.resize(next, false);
            for (on, sums) in [(false, sums.clone()), (true, added(&sums, &self.columns[next].1))] {
                if self.can_hold(&sums[2 * self.ratios..], next + 1) {
                    stack.push((bound, [&chosen[..], &[on]].concat(), sums));
                }
            }
        }
        solver.count(nodes);
        standing.bound = standing.bound.max(standing.value());
        standing
    }
}

fn added(sums: &[f64], column: &[f64]) -> Vec<f64> {
    sums.iter().zip(column).map(|(sum, term)| sum + term).collect()
}
