//! One snapshot on one set of antennas.

use fracopt_radio::{Loads, Problem};

use super::OUTWARD;
use super::twins::Twins;
use crate::worth::Scale;

/// A load that adds less than this to any power, relative to the noise, is as good as none.
const NEGLIGIBLE: f64 = 1e-13;

/// What is known of a snapshot before its antennas are.
pub struct Snapshot<'a> {
    pub problem: &'a Problem,
    pub twins: Twins,
    /// The worth of each user's connections.
    pub worths: Vec<f64>,
    /// No plan is worth more.
    pub ceiling: f64,
    /// The mean of the worths, and about the worth that one receiver holds.
    pub mean_worth: f64,
    pub price: f64,
    scale: Scale,
}

impl<'a> Snapshot<'a> {
    pub fn new(problem: &'a Problem, scale: Scale) -> Self {
        let (worths, mut sums) = (scale.worths(problem), [0.0; 3]);
        for user in Loads::within_reach(problem).filter(|&user| worths[user] > 0.0) {
            let demand = problem.survey.users()[user].demand as f64;
            let terms = [1.0, worths[user], 1.0 / (problem.link_of(user).tolerated() + 1.0)];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += demand * term);
        }
        let [count, worth, receivers] = if sums[0] > 0.0 { sums } else { [1.0; 3] };
        let (twins, ceiling) = (Twins::find(problem), scale.ceiling(problem));
        Self {
            problem,
            twins,
            worths,
            ceiling,
            mean_worth: worth / count,
            price: worth / receivers,
            scale,
        }
    }

    /// Its instance on some antennas. Twins are one member, and a user of no worth has no demand.
    pub fn on(&self, antennas: &[usize]) -> Instance {
        let mut loads = Loads::new(self.problem, antennas);
        let worths: Vec<f64> = loads.users.iter().map(|&user| self.worths[user]).collect();
        let (mut wanted, mut count) = (0.0, 0);
        for (member, &worth) in worths.iter().enumerate() {
            let room = if worth > 0.0 { loads.cells[loads.homes[member]].1 } else { 0 };
            let demand = self.twins.demands[loads.users[member]].min(room);
            (loads.demands[member], wanted, count) =
                (demand, wanted + worth * demand as f64, count + demand);
        }
        let mean_worth = if count > 0 { wanted / count as f64 } else { 1.0 };
        let price = self.price * mean_worth / self.mean_worth;
        Instance {
            loads,
            worths,
            wanted,
            mean_worth,
            price,
            step: self.scale.step(),
            groups: Vec::new(),
        }
    }
}

/// The connections that the members of one group may get together.
#[derive(Clone, Copy, Debug)]
pub struct Quota {
    pub group: u32,
    pub least: u32,
    pub most: u32,
}

pub struct Instance {
    pub loads: Loads,
    /// The worth of each member's connections.
    pub worths: Vec<f64>,
    /// The worth of all connections, and of the mean one.
    pub wanted: f64,
    pub mean_worth: f64,
    /// About the worth that one receiver holds.
    pub price: f64,
    /// The least difference between the worths of two plans.
    pub step: f64,
    /// For each member, the load that it needs most: its loudest antenna, or its femtocell. It is empty
    /// until [`Instance::grouped`].
    pub groups: Vec<u32>,
}

impl Instance {
    pub fn grouped(mut self) -> Self {
        let loudest = |member: usize| {
            let needs = self.loads.needs(member);
            (0..self.loads.combined).max_by(|&a, &b| needs[a].total_cmp(&needs[b])).unwrap_or(0)
                as u32
        };
        let group = |member| self.femtocell_group(member).unwrap_or_else(|| loudest(member));
        self.groups = (0..self.loads.members()).map(group).collect();
        self
    }

    /// The group of a member of a femtocell.
    pub fn femtocell_group(&self, member: usize) -> Option<u32> {
        Some((self.loads.combined + self.loads.homes[member].checked_sub(1)?) as u32)
    }

    /// A quota for each femtocell that cannot hold all of its members.
    pub fn caps(&self) -> Vec<Quota> {
        let cells = self
            .loads
            .cells
            .iter()
            .zip(self.loads.wanted())
            .skip(1)
            .zip(self.loads.combined as u32..);
        let over = cells.filter(|((cell, wanted), _)| *wanted > cell.1);
        over.map(|((cell, _), group)| Quota { group, least: 0, most: cell.1 as u32 }).collect()
    }

    /// The least value of every load, and the greatest of each. A load counts as no less than a
    /// negligible amount, so that all ratios are finite.
    pub fn load_limits(&self) -> (f64, Vec<f64>) {
        let loads = &self.loads;
        let (mut steepest, mut heard) = (1.0_f64, vec![0.0; loads.count]);
        for member in (0..loads.members()).filter(|&member| loads.demands[member] > 0) {
            let needs = loads.needs(member);
            let most = needs.iter().copied().fold(0.0, fracopt_core::dense::larger);
            steepest = steepest.max(most / needs[loads.count]);
            fracopt_core::dense::add_scaled(
                &mut heard,
                loads.demands[member] as f64,
                loads.adds(member),
            );
        }
        let floor = NEGLIGIBLE / steepest;
        heard.iter_mut().for_each(|load| *load = floor + *load * loads.power_limit() * OUTWARD);
        (floor, heard)
    }

    /// The worth of each `(member, connections)`.
    pub fn worth_of(&self, counts: &[(usize, usize)]) -> f64 {
        counts.iter().map(|&(member, count)| self.worths[member] * count as f64).sum()
    }

    /// No plan is worth more than the connections that the cells can hold, at the greatest worth. Only the
    /// integer part is the bound. The added fraction lets tighter bounds order the nodes that share it.
    pub fn capacity(&self) -> f64 {
        let most = self.worths.iter().copied().fold(0.0, f64::max);
        self.wanted.min(self.loads.capacity() as f64 * most) + 0.99 * self.step
    }
}
