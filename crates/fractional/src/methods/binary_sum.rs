//! Sums of linear ratios of binary variables (1.12), from a sign case to the `sums` crate and back.

use std::time::Duration;

use fracopt_expr::Linear;
use fracopt_global::{Answer, Solution};
use fracopt_numerics::Interval;
use fracopt_numerics::scaling::power_of_two_below;
use fracopt_sums::{Sum, local, search};

use super::milp;
use crate::Method;
use crate::fractions::{Fractions, Ratio};
use crate::signs::SignCase;
use crate::solver::Solver;

/// The most numbers in the dense form.
const MAX_ENTRIES: usize = 20_000_000;
/// The search's first turn, where it takes turns with a MILP, and the largest such MILP in products.
const FIRST_TURN: Duration = Duration::from_secs(2);
const MAX_PRODUCTS: usize = 2000;

pub struct BinarySum<'a> {
    case: &'a SignCase,
    /// It has a column for each free variable.
    pub sum: Sum,
    free: Vec<usize>,
    pub denominators: Vec<Interval>,
    /// The point with every free variable at 0.
    origin: Vec<f64>,
}

impl<'a> BinarySum<'a> {
    pub fn of(case: &'a SignCase) -> Option<Self> {
        let (program, count) = (&case.program, case.program.variables.len());
        let free = Vec::from_iter((0..count).filter(|&index| case.ranges[index].width() > 0.0));
        let is_binary = |&index: &usize| {
            program.variables[index].integer && case.ranges[index] == Interval::new(0.0, 1.0)
        };
        (case.poles().next().is_none()
            && free.iter().all(is_binary)
            && program.rows.iter().all(|row| row.condition.is_none()))
        .then_some(())?;
        let Fractions { whole, mut ratios } =
            case.sum.clone().filter(|it| !it.ratios.is_empty())?;
        ratios.push(Ratio::over_one(whole));
        // The search holds rows to a tolerance that is absolute below 1, so one of small numbers is scaled up.
        let (rows, sides): (Vec<Linear>, Vec<Interval>) = program
            .rows
            .iter()
            .map(|row| {
                let linear = program.graph.linear(row.node);
                let largest =
                    linear.terms.iter().map(|term| term.1.abs()).reduce(f64::max).unwrap_or(1.0);
                let factor = power_of_two_below(largest.min(1.0)).recip();
                (linear * factor, row.sides * factor)
            })
            .unzip();
        let sums =
            ratios.iter().map(|it| &it.numerator).chain(ratios.iter().map(|it| &it.denominator));
        let sums = Vec::from_iter(sums.chain(&rows));
        let is_affine = sums.iter().all(|sum| program.graph.is_affine(sum));
        let mut columns = (is_affine && count * sums.len() <= MAX_ENTRIES)
            .then(|| vec![vec![0.0; sums.len()]; count])?;
        for (at, sum) in sums.iter().enumerate() {
            sum.terms.iter().for_each(|&(index, value)| columns[index][at] = value);
        }
        let origin = Vec::from_iter(case.ranges[..count].iter().map(|range| range.lower));
        let sum = Sum {
            ratios: ratios.len(),
            base: sums.iter().map(|sum| sum.value(&origin)).collect(),
            columns: free.iter().map(|&index| std::mem::take(&mut columns[index])).collect(),
            sides: sides.iter().map(|sides| (sides.lower, sides.upper)).collect(),
        };
        Some(Self {
            case,
            sum,
            free,
            denominators: ratios.iter().map(|ratio| ratio.range).collect(),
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

    /// The solution with the free variables as chosen, if that is one.
    pub fn solution(&self, chosen: &[bool], solver: &Solver) -> Option<Solution> {
        let mut point = self.origin.clone();
        self.free.iter().zip(chosen).for_each(|(&index, &on)| point[index] = on.into());
        Solution::at(&self.case.program, point, &solver.search)
    }

    pub fn local_search(&self, solver: &Solver) -> Option<Solution> {
        self.solution(
            &local::improve(&self.sum, vec![false; self.free.len()], &solver.limits().share(4))?,
            solver,
        )
    }

    /// The search on cuts. It handles several rows less well than an LP does, so unless it was asked for
    /// it then takes ever longer turns with a small MILP.
    pub fn search(&self, solver: &Solver) -> Answer {
        let (rows, products) = (self.sum.sides.len(), self.free.len() * (self.sum.ratios - 1));
        if solver.asked.is_some() || rows < 2 || products > MAX_PRODUCTS || !self.suits_a_milp() {
            return self.search_from(None, solver);
        }
        let (mut answer, mut time) = (Answer::under(f64::INFINITY), FIRST_TURN);
        for is_search in [true, false].into_iter().cycle() {
            let turn = solver.with_limits(solver.limits().clone().with_time(time));
            answer.refine(if is_search {
                self.search_from(answer.point(), &turn)
            } else {
                time = time.saturating_mul(4);
                milp::solve(self.case, Method::LiWuConditional, answer.incumbent.clone(), &turn)
            });
            let is_stopped = solver.limits().expired() || is_search && !turn.limits().expired();
            if is_stopped || answer.is_settled(solver.search.gap) {
                break;
            }
        }
        answer
    }

    fn search_from(&self, start: Option<&[f64]>, solver: &Solver) -> Answer {
        let fracopt_global::Settings { limits, gap, threads, progress, .. } = solver.search.clone();
        let start = start.map(|point| self.free.iter().map(|&index| point[index] > 0.5).collect());
        let settings = search::Settings {
            limits,
            gap: gap / 2.0,
            threads,
            dominance: solver.dominance,
            start,
            progress,
        };
        let search::Report { best, bound, nodes } = search::solve(&self.sum, &settings);
        Answer {
            incumbent: best.and_then(|chosen| self.solution(&chosen, solver)),
            nodes,
            ..Answer::under(bound)
        }
    }
}
