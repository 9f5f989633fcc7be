//! Lowers a node's cut by a proximal bundle method (Kiwiel, 1990).
//!
//! The node's own cut is the method's aggregate. Each round maximises the aggregate near the stability
//! centre, separates a cut there, and mixes that cut in. The centre moves (a serious step) when the
//! relaxation gains enough of what the aggregate predicted.

use fracopt_core::Limits;

use super::instance::Instance;
use super::multipliers::Multipliers;
use super::node::{Cut, Node};
use super::relaxation::Relaxation;
use super::spans::Budget;

// These steer the search and cannot change its result. They were chosen on seeded models.

/// The cuts that are kept, and how often in a round one of them is mixed in again.
const KEPT: usize = 10;
const REUSES: usize = 3;
/// The greatest share of one cut in a mix.
const MAX_SHARE: f64 = 0.5;

pub struct Bundle<'a> {
    instance: &'a Instance,
    pub relaxation: Relaxation<'a>,
    multipliers: Multipliers,
    cuts: [Cut; KEPT],
    /// The mix with the least bound.
    lowest: Cut,
    point: Vec<f64>,
}

impl<'a> Bundle<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let (relaxation, multipliers) = (Relaxation::new(instance), Multipliers::default());
        Self {
            instance,
            relaxation,
            multipliers,
            cuts: Default::default(),
            lowest: Cut::default(),
            point: Vec::new(),
        }
    }

    /// Lowers the node's bound for up to `rounds` rounds. A `patient` call goes on even where the bound
    /// cannot reach the target, since a lower one fixes more variables.
    pub fn tighten(
        &mut self,
        node: &mut Node,
        budget: &Budget,
        target: f64,
        (rounds, patient): (usize, bool),
        limits: &Limits,
    ) {
        self.relaxation.prepare(node, budget);
        self.multipliers.prepare(self.instance, node, &self.relaxation.places);
        if !node.cut.constant.is_finite() {
            self.relaxation.separate(node, &node.centre, &mut self.lowest);
            node.cut.clone_from(&self.lowest);
        }
        // The least bound so far, and the relaxation's value at the centre.
        let (mut least, mut reached) = (f64::INFINITY, f64::NEG_INFINITY);
        for round in 0.. {
            let bound = self.multipliers.bound(&node.cut, &node.prices);
            if bound < least || round == 0 {
                least = bound;
                self.lowest.clone_from(&node.cut);
            }
            let scale = least.abs().max(1.0);
            let (lead, open) =
                ((least - target).min(scale), (least - reached.max(target)).min(scale));
            if least < target
                || round == rounds
                || !patient && open < 0.3 * lead
                || limits.expired()
            {
                break;
            }
            let proximity = if node.proximity > 0.0 { node.proximity } else { lead };
            node.proximity = proximity.max(0.3 * open).min(1e3 * lead).max(1e-12);
            reached = self.advance(node, round, reached, open);
        }
        std::mem::swap(&mut node.cut, &mut self.lowest);
        node.bound = node.bound.min(least);
    }

    /// One round. It returns the relaxation's value at the centre, which was `reached` before.
    fn advance(&mut self, node: &mut Node, round: usize, reached: f64, open: f64) -> f64 {
        self.multipliers.step(node, &mut self.point);
        for _ in 0..REUSES {
            let values = self.cuts.iter().take(round).map(|cut| (cut.at(&self.point), cut));
            let Some((value, cut)) = values.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            if node.cut.at(&self.point) - value < 0.1 * (value - reached).abs().min(open) {
                break;
            }
            mix(&mut self.multipliers, node, cut, &self.point);
            self.multipliers.step(node, &mut self.point);
        }
        let fresh = &mut self.cuts[round % KEPT];
        self.relaxation.separate(node, &self.point, fresh);
        let (value, predicted) = (fresh.at(&self.point), node.cut.at(&self.point) - reached);
        mix(&mut self.multipliers, node, fresh, &self.point);
        let at_centre = fresh.at(&node.centre);
        let reached = reached.min(at_centre);
        if round == 0 || value - reached >= 0.1 * predicted {
            if round > 0 && value - reached >= 0.5 * predicted {
                node.proximity /= 2.0;
            }
            node.centre.clone_from(&self.point);
            return value;
        }
        if at_centre - reached > predicted {
            node.proximity *= 1.5;
        }
        reached
    }

    /// Fixes the variables whose other value would bring the node's cut under the target. Tells whether
    /// any point is left.
    #[must_use]
    pub fn fix(&mut self, node: &mut Node, target: f64) -> bool {
        let spare = self.multipliers.bound(&node.cut, &node.prices) - target;
        let mut costly =
            self.multipliers.reduced.iter().enumerate().filter(|(_, slope)| slope.abs() > spare);
        spare >= 0.0
            && costly.all(|(place, slope)| node.fix(self.instance, node.free[place], *slope > 0.0))
    }
}

/// Moves the node's cut toward another, by a Newton step on its best value near the centre.
fn mix(multipliers: &mut Multipliers, node: &mut Node, other: &Cut, point: &[f64]) {
    let gain = node.cut.at(point) - other.at(point);
    if gain > 0.0 && gain.is_finite() {
        let share =
            (gain * node.proximity / multipliers.curvature(node, other, point)).min(MAX_SHARE);
        let mixed = |old: f64, new: f64| (1.0 - share) * old + share * new;
        node.cut.constant = mixed(node.cut.constant, other.constant);
        node.cut
            .slopes
            .iter_mut()
            .zip(&other.slopes)
            .for_each(|(old, new)| *old = mixed(*old, *new));
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::IndexedRandom;

    use super::*;
    use crate::search::trials::nodes;

    #[test]
    fn bounds_budgets_and_fixings_keep_every_point_that_reaches_the_target() {
        let (mut fixed, mut counted) = (0, 0);
        nodes(3000, |mut trial| {
            let Some(&(_, value)) = trial.points.choose(trial.random) else { return };
            let best = trial.points.iter().map(|point| point.1).fold(value, f64::max);
            let target = if trial.seed % 2 == 0 { best } else { value };
            let target = target - 1e-12 * target.abs().max(1.0);
            trial.points.retain(|point| point.1 >= target);
            let (mut bundle, mut node) = (Bundle::new(trial.instance), trial.node.clone());
            for _ in 0..3 {
                let budget = Budget::new(trial.instance, &node, target);
                counted += budget.fewest;
                bundle.tighten(&mut node, &budget, target, (10, true), &Limits::default());
                assert!(node.prices.iter().all(|price| price.is_finite()), "{}", trial.seed);
                assert!(node.bound >= best - 1e-13 * best.abs().max(1.0), "{}", trial.seed);
                assert!(
                    bundle.fix(&mut node, target) && node.propagate(trial.instance),
                    "{}",
                    trial.seed
                );
            }
            for (place, &at) in trial.node.free.iter().enumerate() {
                let agrees = |value: bool| {
                    trial.points.iter().all(|point| point.0[place] == f64::from(value))
                };
                assert!(node.values[at].is_none_or(agrees), "{}", trial.seed);
            }
            fixed += trial.node.free.len() - node.free.len();
        });
        assert!(fixed > 3000 && counted > 1000, "{fixed} {counted}");
    }
}
