//! Sums of linear ratios of binary variables (1.12), from a region to the `sums` crate and back.

use fracopt_linearize::Interval;
use fracopt_model::{Affine, Expr};
use fracopt_sums::{Sum, local, search};

use crate::prepare::{Region, range};
use crate::shape::{self, Fractions};
use crate::solver::Solver;
use crate::standing::Standing;

/// The most numbers in the dense form.
const MAX_ENTRIES: usize = 20_000_000;
/// With more rows, one price for each at a time is a poor match for an LP.
const FEW_ROWS: usize = 50;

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

    /// Whether its rows are few, and each counts, limits or covers. For others an LP does better.
    pub fn has_plain_rows(&self) -> bool {
        let is_plain = |(at, (lower, upper)): (usize, &(f64, f64))| {
            let mut weights =
                self.sum.columns.iter().map(|column| column[at]).filter(|it| *it != 0.0);
            let first = weights.next().unwrap_or(0.0);
            let is_one_sided = lower.is_infinite() || upper.is_infinite();
            weights.all(|it| it == first || is_one_sided && it * first > 0.0)
        };
        self.sum.sides.len() <= FEW_ROWS
            && (2 * self.sum.ratios..).zip(&self.sum.sides).all(is_plain)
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

    pub fn search(&self, region: &Region, solver: &Solver) -> Standing {
        let Solver { limits, threads, dominance, progress, .. } = solver.clone();
        let settings =
            search::Settings { limits, gap: solver.gap / 2.0, threads, dominance, progress };
        let search::Report { best, bound, nodes } = search::solve(&self.sum, &settings);
        solver.count(nodes);
        Standing {
            best: best.and_then(|chosen| region.accept(&self.point(&chosen))),
            ..Standing::under(bound)
        }
    }
}
