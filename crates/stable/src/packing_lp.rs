//! The back end's LPs, as the weighted search asks for them.

use fracopt_core::{Limits, Sense};
use fracopt_graph::search::weighted::{LpSolver, PackingLp, PackingPoint};
use fracopt_milp::{Backend, Change, Column, Lp, Problem, Row, Verdict};

/// A back end as the weighted search's solver of LPs.
pub struct PackingLps<'a>(pub &'a dyn Backend);

impl LpSolver for PackingLps<'_> {
    fn packing(&self, costs: &[f64]) -> Option<Box<dyn PackingLp + '_>> {
        let mut problem = Problem::new(Sense::Maximize);
        costs.iter().for_each(|&cost| {
            _ = problem.add_column(Column::continuous("", 0.0, 1.0).with_cost(cost))
        });
        let mut lp = Lp::new(self.0, &Problem::default()).ok()?;
        // The costs keep their scale, which the search has chosen.
        lp.reload(problem, None).ok()?;
        Some(Box::new(Packing(lp)))
    }
}

/// An edit that fails only leaves duals that prove less.
struct Packing<'a>(Lp<'a>);

impl PackingLp for Packing<'_> {
    fn add_row(&mut self, variables: &[u32], most: u32) {
        let entries = variables.iter().map(|&variable| (variable as usize, 1.0));
        _ = self.0.add_row(Row::new("", f64::NEG_INFINITY, entries, most.into()));
    }

    fn retain_rows(&mut self, is_kept: &[bool]) {
        self.0.retain_rows(|row| is_kept[row]);
    }

    fn fix(&mut self, column: usize, value: Option<bool>) {
        let (lower, upper) = value.map_or((0.0, 1.0), |it| (it.into(), it.into()));
        _ = self.0.apply(Change::Bounds { column, lower, upper });
    }

    fn solve(&mut self, limits: &Limits) -> Option<PackingPoint> {
        match self.0.solve(None, limits) {
            Verdict::Solved(solved) => {
                Some(PackingPoint { values: solved.values, duals: solved.duals })
            }
            _ => None,
        }
    }
}
