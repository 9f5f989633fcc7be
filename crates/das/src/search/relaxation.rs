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
//! and gives the pole capacity.

use fracopt_core::dense::{add_scaled, dot, larger, refill};
use fracopt_radio::Loads;

use super::OUTWARD;
use super::instance::Instance;
use super::knapsack::Knapsack;
use super::node::{Basic, Node, Range};
use super::zone::Zone;

/// What rounding may have taken off a bound.
const BOUND_SLACK: f64 = 1e-6;
/// The joint rows: one at the parent's prices, and one that is tight at the zone's centre.
const JOINT: usize = 2;
/// Brings a quota's row to the size of the others. A power of two keeps it exact.
const QUOTA_SCALE: f64 = 32.0;

/// The relaxation of one node at a time, with its workspace.
#[derive(Default)]
pub struct Relaxation {
    /// The node's ranges with a choice left come first. This is each one's place in the node.
    order: Vec<usize>,
    free: usize,
    /// The sure connections, in that order.
    sure: Vec<f64>,
    /// A column for each load, and for `needs` one for the noise, in that order.
    adds: Vec<f64>,
    needs: Vec<f64>,
    /// The prices of the loads behind each joint row.
    joint: [Vec<f64>; JOINT],
    weights: Vec<f64>,
    powers: Vec<f64>,
    floors: Vec<f64>,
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
        self.joint[0].clear();
        self.joint[0].extend(&node.prices);
        self.joint[1].clear();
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
            self.weigh_load(loads, zone, load);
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
        self.bound = sure + (self.lp.solve(&self.start) + BOUND_SLACK) * self.unit;
        if self.bound < target {
            return false;
        }
        self.hand_down(node);
        node.bound = node.bound.min(self.bound);
        true
    }

    fn gather(&mut self, loads: &Loads, ranges: &[Range]) {
        self.order.clear();
        self.order.extend((0..ranges.len()).filter(|&at| ranges[at].least < ranges[at].most));
        self.free = self.order.len();
        self.order.extend((0..ranges.len()).filter(|&at| ranges[at].least == ranges[at].most));
        let size = ranges.len();
        self.sure.clear();
        self.sure.extend(self.order.iter().map(|&at| f64::from(ranges[at].least)));
        self.adds.resize(loads.count * size, 0.0);
        self.needs.resize((loads.count + 1) * size, 0.0);
        for (place, &at) in self.order.iter().enumerate() {
            let member = ranges[at].member as usize;
            for (load, add) in loads.adds(member).iter().enumerate() {
                self.adds[load * size + place] = *add;
            }
            for (load, need) in loads.needs(member).iter().enumerate() {
                self.needs[load * size + place] = *need;
            }
        }
        self.weights.resize(size, 0.0);
    }

    /// Sets `powers` to each member's needs at the given loads and noise.
    fn set_powers(powers: &mut Vec<f64>, needs: &[f64], size: usize, level: impl Fn(usize) -> f64) {
        refill(powers, size);
        for (load, needs) in needs.chunks_exact(size.max(1)).enumerate() {
            add_scaled(powers, level(load), needs);
        }
    }

    /// Sets the weights to the least share of one load that each member's connection takes.
    fn weigh_load(&mut self, loads: &Loads, zone: &Zone, load: usize) {
        let (size, floor) = (self.order.len(), loads.min_power * zone.least(zone.noise(), load));
        Self::set_powers(&mut self.weights, &self.needs, size, |other| zone.least(other, load));
        for (weight, add) in self.weights.iter_mut().zip(&self.adds[load * size..]) {
            *weight = add * larger(*weight, floor);
        }
    }

    /// Sets the weights to those of a joint row.
    fn weigh_jointly(&mut self, loads: &Loads, zone: &Zone, row: usize) {
        let (size, prices) = (self.order.len(), &self.joint[row]);
        refill(&mut self.weights, size);
        refill(&mut self.floors, size);
        for (load, price) in prices.iter().enumerate().filter(|(_, price)| **price > 0.0) {
            let ratio = |other| price * joint_ratio(loads, zone, prices, other, load);
            Self::set_powers(&mut self.powers, &self.needs, size, ratio);
            let adds = &self.adds[load * size..][..size];
            for ((weight, power), add) in self.weights.iter_mut().zip(&self.powers).zip(adds) {
                *weight += add * power;
            }
            add_scaled(
                &mut self.floors,
                price * loads.min_power * zone.least(zone.noise(), load),
                adds,
            );
        }
        self.weights
            .iter_mut()
            .zip(&self.floors)
            .for_each(|(weight, floor)| *weight = larger(*weight, *floor));
    }

    /// Makes the weights a row, and tells whether the sure connections fit in it.
    fn set_row(&mut self, row: usize, least: f64, room: f64) -> bool {
        let used = dot(&self.weights, &self.sure);
        self.lp.set_row(row, least - used, &self.weights[..self.free], (room - used).max(0.0));
        used <= room
    }

    fn hand_down(&self, node: &mut Node) {
        let (duals, count) = (self.lp.duals(), node.prices.len());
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

    /// Narrows each range to what the reduced costs leave for a plan worth `target`.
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

/// The value of `top / bottom` in a joint row. Two combined loads take the ratio that minimises
/// `prices[bottom] * ratio + prices[top] / ratio`. Any other pair takes its least.
pub fn joint_ratio(loads: &Loads, zone: &Zone, prices: &[f64], top: usize, bottom: usize) -> f64 {
    let least = zone.least(top, bottom);
    if top.max(bottom) >= loads.combined || top == bottom {
        return least;
    }
    (prices[top] / prices[bottom]).sqrt().min(zone.most(top, bottom)).max(least)
}

fn normalize(prices: &mut [f64]) {
    let sum: f64 = prices.iter().sum();
    prices.iter_mut().for_each(|price| *price /= sum);
}
