//! Sums of linear ratios of binary variables (1.12), from a sign case to the `sums` crate and back.

use fracopt_expr::Linear;
use fracopt_global::{Answer, Solution, maximize};
use fracopt_numerics::Interval;
use fracopt_numerics::scaling::power_of_two_below;
use fracopt_sums::{Sum, local, search};

use super::{Evidence, milp};
use crate::fractions::{Fractions, Ratio};
use crate::signs::SignCase;
use crate::solver::Solver;
use crate::{Method, Result};

/// The most numbers in the dense form.
const MAX_ENTRIES: usize = 20_000_000;
/// The node limit of the combinatorial search in the portfolio's first round. Each later round has four times as many
/// nodes.
const FIRST_ROUND: u64 = 5000;
/// Spatial branch and bound joins the portfolio up to this many ratios, and a MILP up to this many products.
const FEW_RATIOS: usize = 12;
const MAX_PRODUCTS: usize = 2000;
/// Ratios count as long with this many variables for each ratio.
const LONG: usize = 10;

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
        let Fractions { rest, mut ratios } = case.sum.clone().filter(|it| !it.ratios.is_empty())?;
        ratios.push(Ratio::over_one(rest));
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
    pub fn is_quicker_enumerated(&self) -> bool {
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

    /// Whether it has few ratios of many variables, so that branching on the denominators beats a MILP.
    pub fn is_long(&self) -> bool {
        self.sum.ratios - 1 <= FEW_RATIOS && self.free.len() >= LONG * (self.sum.ratios - 1)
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

    /// Runs the combinatorial search of `fracopt_sums`, which branches on variables. Unless the user chose the method,
    /// it is one of a portfolio whose node limits grow each round. The other members are spatial branch and bound if
    /// the ratios are few, and a small MILP if there are several rows.
    pub fn search(&self, solver: &Solver) -> Result<(Answer, Evidence)> {
        let (rows, ratios) = (self.sum.sides.len(), self.sum.ratios - 1);
        // Each method, and about how many of the search's nodes one of its own costs.
        let mut portfolio = vec![(Evidence::Combinatorial, 1)];
        portfolio.extend((ratios <= FEW_RATIOS).then_some((Evidence::Spatial, 4 * ratios as u64)));
        portfolio.extend(
            (rows > 1 && self.free.len() * ratios <= MAX_PRODUCTS && self.suits_a_milp())
                .then_some((Evidence::Milp, 20)),
        );
        if solver.asked.is_some() || solver.limits().nodes().is_some() || portfolio.len() == 1 {
            return Ok((self.search_from(None, solver), Evidence::Combinatorial));
        }
        let (mut answer, mut best, mut nodes) =
            (Answer::with_bound(f64::INFINITY), Evidence::Combinatorial, FIRST_ROUND);
        loop {
            for &(evidence, cost) in &portfolio {
                let turn = solver.with_limits(solver.limits().clone().with_nodes(nodes / cost));
                let found = match evidence {
                    Evidence::Spatial => {
                        maximize(&self.case.program, answer.point(), &turn.search)?
                    }
                    Evidence::Milp => milp::solve(
                        self.case,
                        Method::LiWuConditional,
                        answer.incumbent.clone(),
                        &turn,
                    ),
                    _ => self.search_from(answer.point(), &turn),
                };
                let has_ended = evidence == Evidence::Combinatorial && found.nodes < nodes;
                best = if found.bound < answer.bound { evidence } else { best };
                answer.refine(found);
                if has_ended || solver.limits().expired() || answer.is_settled(solver.search.gap) {
                    answer.structure.take_if(|_| best != Evidence::Spatial);
                    return Ok((answer, best));
                }
            }
            nodes = nodes.saturating_mul(4);
        }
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
            ..Answer::with_bound(bound)
        }
    }
}
