//! Reliability branching (Achterberg, Koch and Martin, 2005): an integer is scored by strong branching until its
//! pseudocosts are reliable.

use fracopt_expr::Id;
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::{INTEGRALITY, fractionality};

use super::bounding::{FocusNode, Worker};

/// The observations in each direction after which pseudocosts are trusted.
const RELIABLE: u32 = 2;
/// The most strong-branching candidates at one node.
const MAX_TRIALS: usize = 8;
/// Strong branching may take this many LPs, plus one for each node so far.
const FREE_LPS: u64 = 400;

impl Worker<'_> {
    /// The fractional integers of a node's LP, each with a score. The node's LP must be the loaded one.
    pub(super) fn score_integers(&mut self, focus: &FocusNode) -> Vec<(f64, Id)> {
        let (search, Some(relaxed)) = (self.search, &focus.relaxed) else { return Vec::new() };
        let is_fractional = |&it: &Id| {
            search.original.variables[it].integer
                && fractionality(focus.ranges[it].nearest(relaxed.values[it])) > INTEGRALITY
        };
        let steps = |variable: Id| {
            [f64::floor, f64::ceil]
                .map(|round| round(relaxed.values[variable]) - relaxed.values[variable])
        };
        let score = |worker: &Self, variable: Id| {
            worker.pseudocosts.score(variable, steps(variable).map(f64::abs))
        };
        let mut scored = Vec::from_iter(
            (0..search.original.variables.len())
                .filter(is_fractional)
                .map(|it| (score(self, it), it)),
        );
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (cutoff, mut trials) =
            (search.cutoff(), if scored.len() > 1 && focus.is_loaded { MAX_TRIALS } else { 0 });
        for (own, variable) in &mut scored {
            if trials == 0
                || self.strong_branching_lps > FREE_LPS + search.incumbent.nodes()
                || !relaxed.bound.is_finite()
            {
                break;
            }
            if self.pseudocosts.observations(*variable) >= RELIABLE {
                continue;
            }
            (trials, self.strong_branching_lps) = (trials - 1, self.strong_branching_lps + 2);
            let value = relaxed.values[*variable];
            for (step, range) in steps(*variable)
                .into_iter()
                .zip([Interval::at_most(value.floor()), Interval::at_least(value.ceil())])
            {
                let bound = self
                    .relaxation
                    .strong_branch(*variable, range, cutoff, &search.settings.limits)
                    .max(cutoff);
                // A child with no points and no cutoff teaches nothing, but makes this the branch to take.
                self.pseudocosts.record(*variable, step, relaxed.bound - bound);
                *own = if bound <= cutoff { f64::INFINITY } else { *own };
            }
            if *own == f64::INFINITY {
                break;
            }
            *own = score(self, *variable);
        }
        scored
    }
}
