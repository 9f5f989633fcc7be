//! Sums of linear ratios of binary variables (1.12), from a region to the `sums` crate and back.

use std::time::Duration;

use fracopt_model::{Affine, Expr};
use fracopt_numerics::Interval;
use fracopt_sums::{Sum, local, search};

use crate::prepare::{Region, range};
use crate::shape::{self, Fractions};
use crate::solver::Solver;
use crate::standing::Standing;
use crate::{Method, global};

/// The most numbers in the dense form.
const MAX_ENTRIES: usize = 20_000_000;
/// The search's first turn, where it takes turns with a MILP, and the largest such MILP in products.
const FIRST_TURN: Duration = Duration::from_secs(2);
const MAX_PRODUCTS: usize = 2000;

pub struct BinarySum {
    /// It has a column for each free variable.
    pub sum: Sum,
    free: Vec<usize>,
    pub denominators: Vec<Interval>,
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
        let at_origin = |sum: &Affine| {
            sum.constant
                + sum.terms.iter().map(|&(index, value)| value * origin[index]).sum::<f64>()
        };
        Some(Self {
            sum: Sum {
                ratios: ratios.len(),
                base: sums.iter().map(at_origin).collect(),
                columns: free().map(|index| std::mem::take(&mut columns[index])).collect(),
                sides: model.constraints().iter().map(|row| (row.lower, row.upper)).collect(),
            },
            free: free().collect(),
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
        let (Sum { ratios, base, columns, sides }, size) = (&self.sum, self.free.len());
        let most_by_row = |(at, &(_, upper)): (usize, &(f64, f64))| {
            let lightest = columns.iter().map(|column| column[at]).fold(f64::INFINITY, f64::min);
            (lightest > 0.0).then(|| ((upper - base[at]) / lightest) as usize)
        };
        let most = (2 * ratios..).zip(sides).filter_map(most_by_row).fold(size, usize::min);
        let points = (0..most).scan(1.0, |ways, taken| {
            *ways *= (size - taken) as f64 / (taken + 1) as f64;
            Some(*ways)
        });
        size * ratios > 2000 && points.sum::<f64>() < 3e6
    }

    /// Whether the search on cuts takes it.
    pub fn can_be_searched(&self) -> bool {
        search::fits(&self.sum)
    }

    /// The model's point with the free variables as chosen.
    pub fn point(&self, chosen: &[bool]) -> Vec<f64> {
        let mut point = self.origin.clone();
        self.free.iter().zip(chosen).for_each(|(&index, &on)| point[index] = on.into());
        point
    }

    pub fn local_search(&self, solver: &Solver) -> Option<Vec<f64>> {
        let chosen =
            local::improve(&self.sum, vec![false; self.free.len()], &solver.limits.share(4));
        Some(self.point(&chosen?))
    }

    /// The search on cuts. It prices several rows less well than an LP does, so unless it was asked for
    /// it then takes ever longer turns with a small MILP.
    pub fn search(&self, region: &Region, solver: &Solver) -> Standing {
        let (rows, products) = (self.sum.sides.len(), self.free.len() * (self.sum.ratios - 1));
        if solver.is_method_asked || rows < 2 || products > MAX_PRODUCTS || !self.suits_a_milp() {
            return self.search_from(region, None, solver);
        }
        let (mut standing, mut time) = (Standing::under(f64::INFINITY), FIRST_TURN);
        for is_search in [true, false].into_iter().cycle() {
            let turn = Solver { limits: solver.limits.clone().with_time(time), ..solver.clone() };
            let found = if is_search {
                Ok(self.search_from(region, standing.point(), &turn))
            } else {
                time = time.saturating_mul(4);
                global::solve_from(
                    region,
                    Some(Method::LiWuConditional),
                    standing.best.clone(),
                    &turn,
                )
            };
            // A back end that fails only loses its turn.
            if let Ok(found) = found.inspect_err(|error| tracing::info!("the MILP failed: {error}"))
            {
                standing.bound = standing.bound.min(found.bound);
                standing.offer(found.best);
            }
            let is_stopped = solver.limits.expired() || is_search && !turn.limits.expired();
            if is_stopped || standing.meets(standing.bound, solver.gap) {
                break;
            }
        }
        standing
    }

    fn search_from(&self, region: &Region, start: Option<&[f64]>, solver: &Solver) -> Standing {
        let Solver { limits, threads, dominance, progress, .. } = solver.clone();
        let start = start.map(|point| self.free.iter().map(|&index| point[index] > 0.5).collect());
        let settings =
            search::Settings { limits, gap: solver.gap / 2.0, threads, dominance, start, progress };
        let search::Report { best, bound, nodes } = search::solve(&self.sum, &settings);
        solver.count(nodes);
        Standing {
            best: best.and_then(|chosen| region.accept(&self.point(&chosen))),
            ..Standing::under(bound)
        }
    }
}
