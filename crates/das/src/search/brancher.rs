//! What is done with one node: bound it, look for a plan in it, and split it.

use fracopt_core::dense::refill;
use fracopt_numerics::tolerance::INTEGRALITY;

use super::gap_estimates::{Candidates, GapEstimates};
use super::greedy;
use super::incumbent::Incumbent;
use super::instance::{Instance, Quota};
use super::node::Node;
use super::relaxation::Relaxation;

// These steer the search and cannot change its result. They were chosen on seeded scenarios.

/// A load whose greatest value is this many times its least is worth narrowing by sorting.
const WIDE: f64 = 300.0;
/// The least loss for which a zone is split, as a part of the bound's lead over the target.
const LEAST_LOSS: f64 = 0.03;
/// With about this many members undecided, trying each is quicker than narrowing the zone.
const FEW: f64 = 2.0;
/// What a loss to reach and a group's fraction count for, beside the loss of a ratio.
const REACH_WEIGHT: f64 = 1.5;
const GROUP_WEIGHT: f64 = 0.25;

/// How a node is cut in two.
enum Split {
    /// At the middle of the ratio of two loads.
    Ratio(usize, usize),
    /// At this many connections of a group, and one more.
    Group(u32, f64),
    /// At this many connections of the range at a place, and one more.
    Member(usize, f64),
}

/// One thread's workspace.
#[derive(Default)]
pub struct Brancher {
    relaxation: Relaxation,
    gap_estimates: GapEstimates,
    scratch: Vec<f64>,
    counts: Vec<(usize, usize)>,
    earlier: Vec<(usize, usize)>,
}

impl Brancher {
    /// Pushes the node's children, the more promising last, unless it holds no better plan.
    pub fn expand(
        &mut self,
        instance: &Instance,
        mut node: Node,
        best: &mut Incumbent,
        stack: &mut Vec<Node>,
    ) {
        let (loads, target) = (&instance.loads, best.target());
        let is_wide = (0..loads.count).any(|load| node.zone.width(load, loads.count) > WIDE);
        if node.bound < target
            || is_wide && !node.keep_target_possible(instance, target)
            || !node.keep_within_reach(loads, &mut self.scratch)
            || !self.relaxation.solve(instance, &mut node, target)
        {
            return;
        }
        self.round(instance, &node, best);
        let target = best.target();
        if node.bound < target {
            return;
        }
        self.relaxation.fix(&mut node, target);
        match self.choose(instance, &node, target) {
            Some(split) => split.apply(node, stack),
            None => {
                let only =
                    node.ranges.iter().map(|range| (range.member as usize, range.least as usize));
                best.offer(instance, &only.collect::<Vec<_>>());
            }
        }
    }

    /// Tries the LP's connections, rounded down.
    fn round(&mut self, instance: &Instance, node: &Node, best: &mut Incumbent) {
        let whole = |(at, value, _): (usize, f64, f64)| {
            (node.ranges[at].member as usize, (value + INTEGRALITY) as usize)
        };
        std::mem::swap(&mut self.counts, &mut self.earlier);
        self.counts.clear();
        self.counts.extend(self.relaxation.solution().map(whole).filter(|&(_, count)| count > 0));
        if self.counts != self.earlier && best.offer(instance, &self.counts) {
            best.offer(instance, &greedy::complete(instance, self.counts.clone()));
        }
    }

    /// The split that should lower the bound most, unless the node holds a single plan.
    ///
    /// Splitting on a member comes last. There are often many alike, and another takes its place.
    fn choose(&mut self, instance: &Instance, node: &Node, target: f64) -> Option<Split> {
        let is_free = |at: usize| node.ranges[at].least < node.ranges[at].most;
        let free = self.relaxation.solution().filter(|&(at, ..)| is_free(at));
        let (at, value, _) = free.max_by(|a, b| fraction(a.1).total_cmp(&fraction(b.1)))?;
        let Candidates { ratio, member } =
            self.gap_estimates.measure(&instance.loads, node, &self.relaxation);
        // A whole solution that was no plan shows that the zone is too wide, whatever the lead.
        let lead = self.relaxation.spare(target) * self.relaxation.stretch(node);
        let least_loss =
            LEAST_LOSS * if fraction(value) < INTEGRALITY { 0.0 } else { lead }.clamp(0.03, 1.0);
        let few = (FEW / (0..node.ranges.len()).filter(|&at| is_free(at)).count() as f64).powi(3);
        let ratio = ratio.filter(|(_, loss)| *loss > least_loss + few);
        let splits = [
            ratio.map(|((numerator, denominator), loss)| {
                (Split::Ratio(numerator, denominator), loss)
            }),
            member
                .filter(|&(at, _)| is_free(at))
                .map(|(at, loss)| (Split::Member(at, 0.0), REACH_WEIGHT * loss)),
            self.loosest_group(instance, node)
                .map(|(group, held)| (Split::Group(group, held), GROUP_WEIGHT * fraction(held))),
        ];
        let best = splits.into_iter().flatten().max_by(|a, b| a.1.total_cmp(&b.1));
        Some(best.map_or(Split::Member(at, value), |(split, _)| split))
    }

    /// The group whose connections in the LP are furthest from a whole number.
    fn loosest_group(&mut self, instance: &Instance, node: &Node) -> Option<(u32, f64)> {
        refill(&mut self.scratch, instance.loads.count);
        for (at, value, _) in self.relaxation.solution() {
            self.scratch[instance.groups[node.ranges[at].member as usize] as usize] += value;
        }
        // An LP that was cut short may lie outside a quota.
        let divides = |&(group, held): &(u32, f64)| {
            let outside =
                |quota: &Quota| held < f64::from(quota.least) || held > f64::from(quota.most);
            fraction(held) > 1e-3
                && !node.quotas.iter().any(|quota| quota.group == group && outside(quota))
        };
        (0..)
            .zip(self.scratch.iter().copied())
            .filter(divides)
            .max_by(|a, b| fraction(a.1).total_cmp(&fraction(b.1)))
    }
}

impl Split {
    fn apply(self, mut upper: Node, stack: &mut Vec<Node>) {
        match self {
            Self::Ratio(numerator, denominator) => {
                let (middle, mut lower) =
                    (upper.zone.middle(numerator, denominator), upper.clone());
                stack.extend(
                    lower.zone.raise(denominator, numerator, 1.0 / middle).then_some(lower),
                );
                stack.extend(upper.zone.raise(numerator, denominator, middle).then_some(upper));
            }
            Self::Group(group, held) => {
                let known = upper.quotas.iter().position(|quota| quota.group == group);
                let at = known.unwrap_or(upper.quotas.len());
                if known.is_none() {
                    let most = upper.ranges.iter().map(|range| range.most).sum();
                    upper.quotas.push(Quota { group, least: 0, most });
                }
                let mut lower = upper.clone();
                (lower.quotas[at].most, upper.quotas[at].least) = (held as u32, held as u32 + 1);
                stack.push(lower);
                stack.extend((upper.quotas[at].least <= upper.quotas[at].most).then_some(upper));
            }
            Self::Member(at, value) => {
                let (range, mut lower) = (upper.ranges[at], upper.clone());
                let below = (value as u32).clamp(range.least, range.most - 1);
                (lower.ranges[at].most, upper.ranges[at].least) = (below, below + 1);
                stack.extend([lower, upper]);
            }
        }
    }
}

fn fraction(value: f64) -> f64 {
    let above = value - f64::from(value as u32);
    above.min(1.0 - above)
}
