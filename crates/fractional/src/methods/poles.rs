//! Sums in which one ratio grows without end.

use fracopt_model::Expr;

use super::dinkelbach::{self, Ratios};
use crate::prepare::{Region, range};
use crate::shape::Fractions;
use crate::solver::Solver;

/// Whether one ratio of the objective is proved unbounded while the rest cannot fall without end.
pub fn is_unbounded(region: &Region, solver: &Solver) -> bool {
    let Some(Fractions { whole, ratios }) = Fractions::of(region.model.objective()) else {
        return false;
    };
    let terms: Vec<Expr> = ratios.iter().map(|(top, bottom)| top / bottom).chain([whole]).collect();
    let ranges: Vec<_> = terms.iter().map(|term| range(term, &region.model)).collect();
    (0..ratios.len()).any(|at| {
        let rest_is_held =
            ranges.iter().enumerate().all(|(other, range)| other == at || range.lower.is_finite());
        rest_is_held
            && ranges[at].upper.is_infinite()
            && dinkelbach::solve(
                &region.maximizing(&terms[at]),
                &Ratios(vec![ratios[at].clone()]),
                &solver.quiet(),
            )
            .is_ok_and(|alone| alone.unbounded)
    })
}
