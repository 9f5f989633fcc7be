//! Spatial branch and bound on the compiler's envelopes.

use fracopt_core::Limits;
use fracopt_linearize::Linearization;
use fracopt_milp::branch_and_bound::{self, Branching, Relaxed, Rules};
use fracopt_milp::{Change, Domain, Lp, Problem, Row, Verdict};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::{INTEGRALITY, fractionality, slack};
use fracopt_tree::{Gap, Incumbent};

use super::narrowing::Narrowing;
use crate::Result;
use crate::prepare::Region;
use crate::solver::Solver;
use crate::standing::Standing;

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
    let Solver { backend, limits, gap, threads, progress, .. } = solver.clone();
    let problem = compiled.problem();
    if !problem.is_boxed() && Lp::new(backend, problem)?.solve(None, &limits) == Verdict::Unbounded
    {
        // Every factor is bounded, so the ray moves only variables that are in linear terms.
        *standing = super::unbounded_if_feasible(region, solver)?;
        return Ok(());
    }
    let narrowing = &Narrowing::new(compiled);
    let mut weights: Vec<f64> = problem.columns().iter().map(|column| column.cost.abs()).collect();
    for &(column, value) in narrowing.rows().flat_map(|row| &row.entries) {
        weights[column] = weights[column].max(value.abs());
    }
    // Half of the gap is left for a last point whose value the checker's tolerance lowers.
    let incumbent = Incumbent::new(Gap::Relative(gap / 2.0), standing.best.clone());
    let settings = fracopt_tree::Settings { limits, threads, progress };
    let rules = || {
        Ok(Spatial {
            region,
            compiled,
            problem,
            limits: &settings.limits,
            gap,
            narrowing,
            root: Domain::of(problem),
            weights: &weights,
            lp: Lp::new(backend, problem)?,
            incumbent: &incumbent,
            visits: 0,
            is_feasible: false,
            rounds: 0,
        })
    };
    let bound =
        branch_and_bound::search(backend, problem, f64::INFINITY, &incumbent, &settings, rules)?;
    solver.count(incumbent.nodes());
    let value = incumbent.value();
    standing.offer(incumbent.finish().0.map(|point| (value, point)));
    standing.bound = bound.max(value);
    Ok(())
}

/// One thread's rules.
struct Spatial<'a> {
    region: &'a Region,
    compiled: &'a Linearization,
    problem: &'a Problem,
    limits: &'a Limits,
    gap: f64,
    narrowing: &'a Narrowing<'a>,
    root: Domain,
    /// How much an error in each column matters.
    weights: &'a [f64],
    /// The local search's own LP, which leaves the tree its basis.
    lp: Lp<'a>,
    incumbent: &'a Incumbent<Vec<f64>>,
    visits: u64,
    /// Whether the node's point is feasible in the model.
    is_feasible: bool,
    /// The rounds of tangents that the node in hand has left.
    rounds: usize,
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
            let applied = changes.into_iter().try_for_each(|change| self.lp.apply(change));
            let Ok(Verdict::Solved(solved)) = applied.map(|()| self.lp.solve(None, self.limits))
            else {
                break;
            };
            point = solved.values;
            found = self.region.accept(&point).or(found);
        }
        found
    }

    /// The factor to split for the envelope that is furthest from its product.
    fn loosest_factor(&self, Relaxed { domain, point, duals, .. }: Relaxed) -> Option<usize> {
        let width = |at: usize| domain.upper[at] - domain.lower[at];
        let is_wide = |&at: &usize| {
            width(at) > NARROW * domain.upper[at].abs().max(domain.lower[at].abs()).max(1e-3)
        };
        let share = |at: &usize| width(*at) / (self.root.upper[*at] - self.root.lower[*at]);
        let errors = self.compiled.envelopes().filter_map(|(product, [a, b], rows)| {
            // The duals say what an error does to the bound. Any other can only hide a broken row.
            let price = duals.map_or(1.0, |duals| duals[rows].iter().sum::<f64>().abs());
            let unpriced =
                if self.is_feasible { 1e-6 } else { 0.1 } * self.weights[product].max(1e-3);
            // With no LP point, the most that the envelope can be off stands in.
            let off = if duals.is_some() {
                point[product] - point[a] * point[b]
            } else {
                width(a) * width(b)
            };
            let error = off.abs() * (price + unpriced);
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
    fn tighten(&mut self, domain: &mut Domain, changes: &mut Vec<Change>) {
        self.rounds = ROUNDS[usize::from(self.incumbent.nodes() > 1)];
        self.narrowing.narrow(domain, Interval::new(self.incumbent.value(), f64::INFINITY));
        self.compiled.rebuild_envelopes(domain, changes);
    }

    /// The tangents of the squares that the point lies below.
    fn separate(&mut self, point: &[f64]) -> Vec<Row> {
        let squares =
            || self.compiled.envelopes().filter(|(_, [a, b], _)| a == b && self.rounds > 0);
        let least =
            1e-2 * slack(self.gap, self.problem.objective_value(point)) / squares().count() as f64;
        let tangents = squares().filter_map(|(product, [base, _], _)| {
            let at = point[base];
            let side = (Interval::point(-at) * Interval::point(at)).lower;
            ((at * at - point[product]) * self.weights[product] > least)
                .then(|| Row::new("", side, [(product, 1.0), (base, -2.0 * at)], f64::INFINITY))
        });
        let tangents: Vec<Row> = tangents.collect();
        if !tangents.is_empty() {
            self.rounds -= 1;
            self.find_solutions(point);
        }
        tangents
    }

    fn find_solutions(&mut self, point: &[f64]) {
        self.visits += 1;
        let own = self.region.accept(point);
        self.is_feasible = own.is_some();
        let own = own.filter(|own| own.0 > self.incumbent.value());
        // A point that only the tolerance lets through is better than any true one. Polished, it is not.
        if own.is_some() || self.visits.is_power_of_two() || self.visits.is_multiple_of(64) {
            let polished = self.polish(point);
            let keeps_up = |polished: &(f64, _)| {
                own.as_ref().is_none_or(|own| polished.0 >= own.0 - slack(self.gap, own.0) / 4.0)
            };
            if let Some((value, point)) = polished.clone().filter(keeps_up).or(own).or(polished) {
                self.incumbent.offer(value, point);
            }
        }
    }

    fn branch(&mut self, node: Relaxed) -> Branching {
        let Relaxed { domain, point, pseudocosts, .. } = node;
        let free = || self.integers().filter(|&at| domain.is_free(at));
        let score = |&at: &usize| {
            pseudocosts.score(at, [point[at] - point[at].floor(), point[at].ceil() - point[at]])
        };
        let fractional = free().filter(|&at| fractionality(point[at]) > INTEGRALITY);
        // Of integers that look whole, the one under the largest big-M may not be.
        let harm = |&at: &usize| fractionality(point[at]) * self.weights[at];
        let Some(column) = fractional
            .max_by(|a, b| score(a).total_cmp(&score(b)))
            .or_else(|| self.loosest_factor(node))
            .or_else(|| free().max_by(|a, b| harm(a).total_cmp(&harm(b))))
        else {
            return Branching::Unresolved;
        };
        let (lower, upper, value) = (domain.lower[column], domain.upper[column], point[column]);
        if self.problem.columns()[column].integer {
            let below = value.floor().min(upper - 1.0).max(lower);
            return Branching::Split {
                column,
                below,
                above: below + 1.0,
                up_first: value > below + 0.5,
            };
        }
        // Near the LP's point, which a split there makes exact, but never at the very edge.
        let at = 0.7 * value.max(lower).min(upper) + 0.15 * (lower + upper);
        Branching::Split { column, below: at, above: at, up_first: value > at }
    }
}
