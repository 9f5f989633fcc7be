//! Estimates of what makes a node's bound too high. They only steer the branching.

use fracopt_core::dense::refill;
use fracopt_radio::Loads;

use super::node::Node;
use super::relaxation::{Relaxation, joint_ratio};

/// A ratio whose range is narrower than this is not split again.
const NARROW: f64 = 1.001;
/// Losing a member costs more than its reduced cost, since the next ones cost more.
const PROFIT_WEIGHT: f64 = 1.5;
const LEAST_PROFIT: f64 = 0.02;
/// The least price of a load that the LP overfills mid-zone.
const LEAST_PRICE: f64 = 0.02;

/// Losses, in connections, and the workspace to find them.
#[derive(Default)]
pub struct GapEstimates {
    /// By load: the loss to members who are out of reach at the load's upper bound.
    reach: Vec<f64>,
    prices: Vec<f64>,
    /// The zone's lower and upper bounds on the loads.
    levels: [Vec<f64>; 2],
}

/// The branching candidate of each kind that is estimated to lower the bound most, with that loss.
pub struct Candidates {
    /// Two loads, or a load and the noise, whose ratio has too wide a range.
    pub ratio: Option<((usize, usize), f64)>,
    /// The place of a range whose member is out of reach in a part of the zone.
    pub member: Option<(usize, f64)>,
}

impl GapEstimates {
    pub fn measure(&mut self, loads: &Loads, node: &Node, relaxation: &Relaxation) -> Candidates {
        let (zone, noise) = (&node.zone, loads.count);
        self.levels.iter_mut().for_each(Vec::clear);
        for load in 0..noise {
            let levels = [zone.least(load, noise), zone.most(load, noise)];
            self.levels.iter_mut().zip(levels).for_each(|(list, level)| list.push(level));
        }
        refill(&mut self.reach, noise);
        let stretch = relaxation.stretch(node);
        let mut member = None::<(usize, f64)>;
        for (at, connections, gain) in relaxation.solution().filter(|(_, value, _)| *value > 0.0) {
            let range = node.ranges[at];
            if range.least == 0 {
                let profit =
                    PROFIT_WEIGHT * connections * (gain * stretch).clamp(LEAST_PROFIT, 1.0);
                let loss = self.add_reach(loads, range.member as usize, profit);
                if loss > member.map_or(0.0, |worst| worst.1) {
                    member = Some((at, loss));
                }
            }
        }

        // A row can be slack, and so unpriced, only because the zone is wide.
        self.prices.clear();
        for (load, flows) in relaxation.flows().chunks_exact(noise + 1).enumerate() {
            let used: f64 =
                flows.iter().enumerate().map(|(other, flow)| flow * zone.middle(other, load)).sum();
            self.prices.push(node.prices[load].max(if used > 1.0 { LEAST_PRICE } else { 0.0 }));
        }
        let loss = |load: usize, other: usize| {
            let gap =
                zone.middle(other, load) - joint_ratio(loads, zone, &self.prices, other, load);
            relaxation.connections(node)
                * self.prices[load]
                * relaxation.flows()[load * (noise + 1) + other]
                * gap
        };
        let pairs = (0..noise).flat_map(|a| (a + 1..=noise).map(move |b| (a, b)));
        let losses = pairs.filter(|&(a, b)| zone.width(a, b) > NARROW).map(|(a, b)| {
            ((a, b), loss(a, b) + if b == noise { self.reach[a] } else { loss(b, a) })
        });
        let ratio = losses.filter(|(_, loss)| *loss > 0.0).max_by(|x, y| x.1.total_cmp(&y.1));
        Candidates { ratio, member }
    }

    /// Adds and returns the part of a member's profit that lies where it is out of reach.
    fn add_reach(&mut self, loads: &Loads, member: usize, profit: f64) -> f64 {
        let [lower, upper] = &self.levels;
        let most = loads.needed_power(member, upper);
        if most <= loads.max_power {
            return 0.0;
        }
        let least = loads.needed_power(member, lower);
        let loss = profit * ((most / loads.max_power).ln() / (most / least).ln()).min(1.0);
        for (load, (reach, need)) in self.reach.iter_mut().zip(loads.needs(member)).enumerate() {
            *reach += loss * need * (upper[load] - lower[load]) / (most - least);
        }
        loss
    }
}
