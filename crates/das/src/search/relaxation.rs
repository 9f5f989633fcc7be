//! The bound on the worth of the plans in a node.
//!
//! Every plan has `sum_i z_i T_ki S_i(I) / I_k <= 1` for each load `k`, where `z_i` counts member
//! `i`'s connections. With each `S_i(I) / I_k` at its least over the zone, these are the rows of a
//! knapsack.
//!
//! Row `k` then takes `I_j / I_k` at its least, and row `j` takes its inverse at its least, though
//! both cannot hold. A *joint row* is a sum of all rows at some prices, in which each such pair
//! is minimised together. The pair has the same proportions for every macrocell user, so one
//! ratio is the minimum for all. Over an unbounded zone this is Cauchy and Schwarz's inequality,
//! and gives the pole capacity. There is a joint row for any prices, so those that the LP's solution violates
//! are added as *cuts*.

use fracopt_core::dense::{add_scaled, dot};
use fracopt_radio::Loads;

use super::OUTWARD;
use super::columns::Columns;
use super::instance::Instance;
use super::knapsack::Knapsack;
use super::node::{Basic, Node, Range};
use super::separator::Separator;
use super::zone::Zone;

/// What rounding may have taken off a bound.
const BOUND_SLACK: f64 = 1e-6;
/// The joint rows: one at the parent's prices, one that is tight at the zone's centre, and the cuts.
const FIRST_CUT: usize = 2;
const JOINT: usize = 6;
/// The most cuts at one node, and the least violation of one, as a part of the bound's lead over the target.
const ROUNDS: usize = 4;
const LEAST_VIOLATION: f64 = 0.3;
/// Brings a quota's row to the size of the others. A power of two keeps it exact.
const QUOTA_SCALE: f64 = 32.0;

/// The relaxation of one node at a time, with its workspace.
#[derive(Default)]
pub struct Relaxation {
    /// For each column of the LP, the place of its range in the node. The `free` ranges, which are
    /// not fixed, come first.
    order: Vec<usize>,
    free: usize,
    /// The sure connections, in that order.
    sure: Vec<f64>,
    columns: Columns,
    /// The prices of the loads behind each joint row.
    joint: [Vec<f64>; JOINT],
    weights: Vec<f64>,
    factors: Vec<f64>,
    separator: Separator,
    start: Vec<usize>,
    lp: Knapsack,
    /// The LP counts in this worth, that of the mean connection.
    unit: f64,
    bound: f64,
}

impl Relaxation {
    /// Bounds the node, and leaves it the prices and the basis for its children. Tells whether it
    /// may hold a plan worth `target`.
    #[must_use]
    pub fn solve(&mut self, instance: &Instance, node: &mut Node, target: f64) -> bool {
        let loads = &instance.loads;
        self.gather(loads, &node.ranges);
        let (count, zone) = (loads.count, &node.zone);
        self.joint.iter_mut().for_each(Vec::clear);
        self.joint[0].extend(&node.prices);
        for (own, prices) in self.joint[FIRST_CUT..].iter_mut().zip(node.cuts.chunks_exact(count)) {
            own.extend(prices);
        }
        let centre = |load| if load < loads.combined { zone.middle(load, 0).powi(2) } else { 0.0 };
        self.joint[1].extend((0..count).map(centre));
        normalize(&mut self.joint[1]);

        self.unit = instance.mean_worth;
        let (ranges, per_unit) =
            (self.order[..self.free].iter().map(|&at| node.ranges[at]), 1.0 / self.unit);
        let worth = |range: &Range| instance.worths[range.member as usize];
        self.lp.reset(
            count + JOINT,
            node.quotas.len(),
            ranges.map(|range| (worth(&range) * per_unit, f64::from(range.most - range.least))),
            instance.step * per_unit,
        );
        let mut fits = true;
        for load in 0..count {
            self.weigh_load(zone, load);
            fits = fits && self.set_row(load, 0.0, OUTWARD);
        }
        for row in 0..JOINT {
            self.weigh_jointly(loads, zone, row);
            fits = fits && self.set_row(count + row, 0.0, OUTWARD);
        }
        for (row, quota) in (count + JOINT..).zip(&node.quotas) {
            for (weight, &at) in self.weights.iter_mut().zip(&self.order) {
                *weight =
                    f64::from(instance.groups[node.ranges[at].member as usize] == quota.group)
                        / QUOTA_SCALE;
            }
            fits = fits
                && self.set_row(
                    row,
                    f64::from(quota.least) / QUOTA_SCALE,
                    f64::from(quota.most) / QUOTA_SCALE,
                );
        }
        if !fits {
            return false;
        }

        let free = &self.order[..self.free];
        let column = |basic: &Basic| match *basic {
            Basic::Member(member) => {
                free.binary_search_by_key(&member, |&at| node.ranges[at].member).ok()
            }
            Basic::Other(row) => Some(free.len() + row as usize),
        };
        self.start.clear();
        self.start.extend(node.basis.iter().filter_map(column));
        let sure: f64 = node.ranges.iter().map(|range| worth(range) * f64::from(range.least)).sum();
        for round in 0.. {
            self.bound = sure + (self.lp.solve(&self.start) + BOUND_SLACK) * self.unit;
            if self.bound < target {
                return false;
            }
            self.save_warm_start(node);
            self.measure_flows(&node.zone);
            if round == ROUNDS || !self.is_violated(loads, node, target) {
                break;
            }
            if !self.add_cut(loads, &node.zone) {
                return false;
            }
        }
        true
    }

    fn measure_flows(&mut self, zone: &Zone) {
        self.weights.copy_from_slice(&self.sure);
        add_scaled(&mut self.weights, 1.0, self.lp.values());
        self.factors.clear();
        self.factors.extend((0..=zone.noise()).map(|load| zone.middle(load, zone.noise())));
        self.columns.flows(&self.weights, &self.factors, &mut self.separator.flows);
    }

    /// By load and then by load or noise: the flow between them in the LP's solution.
    pub fn flows(&self) -> &[f64] {
        &self.separator.flows
    }

    /// Whether the separator finds a row that is worth another solve.
    fn is_violated(&mut self, loads: &Loads, node: &Node, target: f64) -> bool {
        let used = self.separator.run(loads, &node.zone, &node.prices);
        let violation = (used + self.lp.margin() - 1.0) * self.connections(node);
        used > 0.0 && violation > LEAST_VIOLATION * self.spare(target) * self.stretch(node) + 1e-4
    }

    /// Puts the separator's row in the first free place or in that of the cheapest cut, and tells whether the sure
    /// connections fit in it.
    fn add_cut(&mut self, loads: &Loads, zone: &Zone) -> bool {
        let duals = &self.lp.duals()[loads.count..];
        let price =
            |row: usize| if self.joint[row].is_empty() { -1.0 } else { duals[row].max(0.0) };
        let row =
            (FIRST_CUT..JOINT).min_by(|&a, &b| price(a).total_cmp(&price(b))).unwrap_or(FIRST_CUT);
        self.joint[row].clone_from(&self.separator.prices);
        self.start.clear();
        self.start.extend(self.lp.basis());
        self.weigh_jointly(loads, zone, row);
        self.set_row(loads.count + row, 0.0, OUTWARD)
    }

    fn gather(&mut self, loads: &Loads, ranges: &[Range]) {
        self.order.clear();
        self.order.extend((0..ranges.len()).filter(|&at| ranges[at].least < ranges[at].most));
        self.free = self.order.len();
        self.order.extend((0..ranges.len()).filter(|&at| ranges[at].least == ranges[at].most));
        let lanes =
            self.columns.set(loads, self.order.iter().map(|&at| ranges[at].member as usize));
        self.sure.clear();
        self.sure.extend(self.order.iter().map(|&at| f64::from(ranges[at].least)));
        self.sure.resize(lanes, 0.0);
        self.weights.resize(lanes, 0.0);
    }

    /// Sets the weights to the least share of one load that each member's connection takes.
    fn weigh_load(&mut self, zone: &Zone, load: usize) {
        self.factors.clear();
        self.factors.extend((0..=zone.noise()).map(|other| zone.least(other, load)));
        self.columns.weigh(load, &self.factors, &mut self.weights);
    }

    /// Sets the weights to those of a joint row.
    fn weigh_jointly(&mut self, loads: &Loads, zone: &Zone, row: usize) {
        let prices = &self.joint[row];
        self.factors.clear();
        for (load, &price) in prices.iter().enumerate() {
            let factor = |other| {
                if price > 0.0 {
                    price * joint_ratio(loads, zone, prices, other, load)
                } else {
                    0.0
                }
            };
            self.factors.extend((0..=loads.count).map(factor));
        }
        self.columns.weigh(0, &self.factors, &mut self.weights);
    }

    /// Makes the weights a row, and tells whether the sure connections fit in it.
    fn set_row(&mut self, row: usize, least: f64, room: f64) -> bool {
        let used = dot(&self.weights, &self.sure);
        self.lp.set_row(row, least - used, &self.weights[..self.free], (room - used).max(0.0));
        used <= room
    }

    fn save_warm_start(&self, node: &mut Node) {
        let (duals, count) = (self.lp.duals(), node.prices.len());
        node.bound = node.bound.min(self.bound);
        node.cuts.clear();
        node.cuts.extend(self.joint[FIRST_CUT..].iter().flatten());
        if duals[..count + JOINT].iter().any(|dual| *dual > 0.0) {
            node.prices.iter_mut().zip(duals).for_each(|(price, dual)| *price = dual.max(0.0));
            for (prices, dual) in self.joint.iter().zip(&duals[count..]) {
                add_scaled(&mut node.prices, dual.max(0.0), prices);
            }
            normalize(&mut node.prices);
        }
        let basic = |&column: &usize| match column.checked_sub(self.free) {
            None => Basic::Member(node.ranges[self.order[column]].member),
            Some(row) => Basic::Other(row as u32),
        };
        node.basis.clear();
        node.basis.extend(self.lp.basis().iter().map(basic));
    }

    /// Reduced-cost fixing: narrows each range to what is possible in a plan worth `target`.
    pub fn fix(&self, node: &mut Node, target: f64) {
        let spare = self.spare(target);
        for ((&at, &upper), &gain) in self.order.iter().zip(self.lp.upper()).zip(self.lp.reduced())
        {
            let range = &mut node.ranges[at];
            range.most = range.least + upper as u32;
            if gain.abs() * upper > spare {
                let play = (spare / gain.abs()) as u32;
                if gain > 0.0 {
                    range.least = range.most - play.min(upper as u32);
                } else {
                    range.most = range.least + play.min(upper as u32);
                }
            }
        }
    }

    /// Each range's place in the node, its connections in the LP, and the worth of one more.
    pub fn solution(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        let (values, reduced) = (self.lp.values(), self.lp.reduced());
        self.order.iter().zip(&self.sure).enumerate().map(|(place, (&at, sure))| {
            (
                at,
                sure + values.get(place).unwrap_or(&0.0),
                reduced.get(place).copied().unwrap_or(1.0),
            )
        })
    }

    /// How far the LP's bound is above `target`, in mean connections.
    pub fn spare(&self, target: f64) -> f64 {
        (self.bound - target) / self.unit
    }

    /// A node's bound in mean connections.
    pub fn connections(&self, node: &Node) -> f64 {
        node.bound / self.unit
    }

    /// The factor that turns the LP's prices into connections. It is near 1 unless counts bind, and
    /// only the margin prices the loads.
    pub fn stretch(&self, node: &Node) -> f64 {
        let duals = &self.lp.duals()[..node.prices.len() + JOINT];
        self.connections(node) / duals.iter().map(|dual| dual.max(0.0)).sum::<f64>().max(1e-9)
    }
}

/// The value of `numerator / denominator` in a joint row. Two combined loads take the ratio that minimises
/// `prices[denominator] * ratio + prices[numerator] / ratio`. Any other pair takes its least.
pub fn joint_ratio(
    loads: &Loads,
    zone: &Zone,
    prices: &[f64],
    numerator: usize,
    denominator: usize,
) -> f64 {
    let least = zone.least(numerator, denominator);
    if numerator.max(denominator) >= loads.combined || numerator == denominator {
        return least;
    }
    (prices[numerator] / prices[denominator])
        .sqrt()
        .min(zone.most(numerator, denominator))
        .max(least)
}

fn normalize(prices: &mut [f64]) {
    let sum: f64 = prices.iter().sum();
    prices.iter_mut().for_each(|price| *price /= sum);
}
