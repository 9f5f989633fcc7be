//! Spatial branch and bound on the compiler's envelopes, on the engine of Algorithm 9.

use fracopt_core::Outcome;
use fracopt_linearize::{Interval, Linearization};
use fracopt_milp::branch_and_bound::{self, Domain, Rules, Split};
use fracopt_milp::{Change, Problem, Row, WarmLp};

use super::narrowing::Narrowing;
use crate::Result;
use crate::prepare::Region;
use crate::solver::Solver;
use crate::standing::Standing;

/// The rows kept for the tangents of each square. A new tangent replaces the oldest.
const TANGENTS: usize = 16;
/// The rounds of tangents at the root, and at any other node.
const ROUNDS: [usize; 2] = [100, 8];
/// A range narrower than this, relative to its ends, is not split.
const NARROW: f64 = 1e-9;

/// Adds what the search proves to `standing`.
pub fn solve(
    region: &Region,
    compiled: &Linearization,
    standing: &mut Standing,
    solver: &Solver,
) -> Result<()> {
    let mut relaxation = compiled.problem().clone();
    let mut lp = WarmLp::new(solver.backend, &relaxation)?;
    if lp.solve(&solver.limits)? == Outcome::Unbounded {
        // Every factor is bounded, so the ray moves only variables that are in linear terms.
        *standing = super::unbounded_if_feasible(region, solver)?;
        return Ok(());
    }
    let mut squares = Vec::new();
    for (product, [base, _], _) in compiled.envelopes().filter(|(_, [a, b], _)| a == b) {
        squares.push(Square { product, base, first_row: relaxation.rows().len(), count: 0 });
        (0..TANGENTS).for_each(|_| {
            _ = relaxation.add_row(Row::new("tangent", 0.0, [(product, 1.0)], f64::INFINITY))
        });
    }
    let narrowing = Narrowing::new(compiled);
    let mut weights: Vec<f64> =
        relaxation.columns().iter().map(|column| column.cost.abs()).collect();
    for &(column, value) in narrowing.rows().flat_map(|row| &row.entries) {
        weights[column] = weights[column].max(value.abs());
    }
    let (root, problem) = (Domain::of(&relaxation), compiled.problem());
    let mut rules = Spatial {
        region,
        compiled,
        problem,
        solver,
        narrowing,
        root,
        weights,
        squares,
        lp,
        standing,
        visits: 0,
        duals: Vec::new(),
        is_feasible: false,
        rounds: ROUNDS[0],
        given_up: f64::NEG_INFINITY,
    };
    // Half of the gap is left for a last point whose value the checker's tolerance lowers.
    let settings = branch_and_bound::Settings {
        limits: solver.limits.clone(),
        gap: solver.gap / 2.0,
        progress: solver.progress.clone(),
    };
    let solved = branch_and_bound::search(solver.backend, &relaxation, &mut rules, &settings)?;
    solver.count(solved.nodes);
    let proved = if solved.outcome == Outcome::Infeasible {
        Some(f64::NEG_INFINITY)
    } else {
        solved.outcome.bound()
    };
    let bound = proved.unwrap_or(f64::INFINITY).max(rules.given_up);
    standing.bound = bound;
    Ok(())
}

struct Square {
    product: usize,
    base: usize,
    first_row: usize,
    /// Its tangents so far.
    count: usize,
}

struct Spatial<'a> {
    region: &'a Region,
    compiled: &'a Linearization,
    problem: &'a Problem,
    solver: &'a Solver<'a>,
    narrowing: Narrowing<'a>,
    root: Domain,
    /// How much an error in each column matters.
    weights: Vec<f64>,
    squares: Vec<Square>,
    /// The local search's own LP, which leaves the tree its basis.
    lp: WarmLp<'a>,
    standing: &'a mut Standing,
    visits: u64,
    /// The duals of the node's LP, and whether its point is feasible in the model.
    duals: Vec<f64>,
    is_feasible: bool,
    /// The rounds of tangents that the node in hand has left.
    rounds: usize,
    /// The best bound of the nodes that could be neither pruned nor split.
    given_up: f64,
}

impl Spatial<'_> {
    fn integers(&self) -> impl Iterator<Item = usize> {
        (0..self.root.lower.len()).filter(|&column| self.problem.columns()[column].integer)
    }

    /// A local search: LPs in ever smaller boxes around the last point, with the integers fixed. An
    /// envelope's error is the square of its box's size.
    fn polish(&mut self, start: &[f64]) -> Option<(f64, Vec<f64>)> {
        let (mut point, mut found) = (start.to_vec(), None);
        for radius in [1e-1, 3e-2, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6] {
            let (mut domain, mut changes) = (self.root.clone(), Vec::new());
            for column in self.compiled.envelopes().flat_map(|(_, factors, _)| factors) {
                let reach = radius
                    * (self.root.upper[column] - self.root.lower[column])
                        .min(10.0 * point[column].abs().max(1.0));
                domain.narrow(column, point[column] - reach, point[column] + reach);
            }
            for column in self.integers() {
                (domain.lower[column], domain.upper[column]) =
                    (point[column].round(), point[column].round());
            }
            self.compiled.rebuild_envelopes(&domain, &mut changes);
            changes.extend((0..point.len()).map(|column| Change::Bounds {
                column,
                lower: domain.lower[column],
                upper: domain.upper[column],
            }));
            let solved = changes
                .into_iter()
                .try_for_each(|change| self.lp.apply(change))
                .and_then(|()| self.lp.solve(&self.solver.limits));
            let Some(solution) = solved.as_ref().ok().and_then(Outcome::solution) else { break };
            point.clone_from(&solution.values);
            found = self.region.accept(&point).or(found);
        }
        found
    }

    /// The factor to split for the envelope that is furthest from its product.
    fn loosest_factor(&self, point: &[f64], domain: &Domain) -> Option<usize> {
        let width = |at: usize| domain.upper[at] - domain.lower[at];
        let is_wide = |&at: &usize| {
            width(at) > NARROW * domain.upper[at].abs().max(domain.lower[at].abs()).max(1e-3)
        };
        let share = |at: &usize| width(*at) / (self.root.upper[*at] - self.root.lower[*at]);
        let errors = self.compiled.envelopes().filter_map(|(product, [a, b], rows)| {
            // The duals say what an error does to the bound. Any other can only hide a broken row.
            let price = self.duals[rows].iter().sum::<f64>().abs();
            let unpriced =
                if self.is_feasible { 1e-6 } else { 0.1 } * self.weights[product].max(1e-3);
            let error = (point[product] - point[a] * point[b]).abs() * (price + unpriced);
            Some((
                error,
                [a, b].into_iter().filter(is_wide).max_by(|a, b| share(a).total_cmp(&share(b)))?,
            ))
        });
        errors
            .filter(|(error, _)| *error > 1e-15)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, factor)| factor)
    }
}

impl Rules for Spatial<'_> {
    type Solution = ();

    fn tighten(&mut self, domain: &mut Domain, changes: &mut Vec<Change>) {
        self.narrowing.narrow(domain, Interval::new(self.standing.value(), f64::INFINITY));
        self.compiled.rebuild_envelopes(domain, changes);
    }

    fn note_duals(&mut self, duals: &[f64]) {
        duals.clone_into(&mut self.duals);
    }

    fn solution(&mut self, point: &[f64]) -> Option<(f64, ())> {
        self.visits += 1;
        let own = self.region.accept(point);
        self.is_feasible = own.is_some();
        let own = own.filter(|own| own.0 > self.standing.value());
        // A point that only the tolerance lets through is better than any true one. Polished, it is not.
        if own.is_some() || self.visits.is_power_of_two() || self.visits.is_multiple_of(64) {
            let polished = self.polish(point);
            let keeps_up = |polished: &(f64, _)| {
                own.as_ref().is_none_or(|own| polished.0 >= own.0 - self.solver.slack(own.0) / 4.0)
            };
            self.standing.offer(polished.clone().filter(keeps_up).or(own).or(polished));
        }
        self.standing.best.as_ref().map(|best| (best.0, ()))
    }

    fn cut(&mut self, point: &[f64], changes: &mut Vec<Change>) {
        let least = 1e-2 * self.solver.slack(self.problem.objective_value(point))
            / self.squares.len().max(1) as f64;
        for Square { product, base, first_row, count } in
            self.squares.iter_mut().filter(|_| self.rounds > 0)
        {
            let (at, row) = (point[*base], *first_row + *count % TANGENTS);
            if (at * at - point[*product]) * self.weights[*product] > least {
                *count += 1;
                changes.push(Change::Coefficient { row, column: *base, value: -2.0 * at });
                changes.push(Change::Sides { row, lower: -at * at, upper: f64::INFINITY });
            }
        }
        self.rounds = if changes.is_empty() { ROUNDS[1] } else { self.rounds - 1 };
    }

    fn split(&mut self, point: &[f64], domain: &Domain) -> Option<Split> {
        let fraction = |at: &usize| (point[*at] - point[*at].round()).abs();
        let free = || self.integers().filter(|&at| domain.is_free(at));
        let integer = free().max_by(|a, b| fraction(a).total_cmp(&fraction(b)));
        // Of integers that look whole, the one under the largest big-M may not be.
        let harm = |at: &usize| fraction(at) * self.weights[*at];
        let leaky = || free().max_by(|a, b| harm(a).total_cmp(&harm(b)));
        let Some(column) = integer
            .filter(|at| fraction(at) > 1e-6)
            .or_else(|| self.loosest_factor(point, domain))
            .or_else(leaky)
        else {
            self.given_up = self.given_up.max(self.problem.objective_value(point));
            return None;
        };
        let (lower, upper, value) = (domain.lower[column], domain.upper[column], point[column]);
        if self.problem.columns()[column].integer {
            let below = value.floor().min(upper - 1.0).max(lower);
            return Some(Split {
                column,
                below,
                above: below + 1.0,
                up_first: value > below + 0.5,
            });
        }
        // Near the LP's point, which a split there makes exact, but never at the very edge.
        let at = 0.7 * value.max(lower).min(upper) + 0.15 * (lower + upper);
        Some(Split { column, below: at, above: at, up_first: value > at })
    }
}
