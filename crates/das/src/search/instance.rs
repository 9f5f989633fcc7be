//! The problem on one set of antennas.

use fracopt_radio::{Loads, Problem};

use super::node::Quota;

pub struct Instance {
    pub loads: Loads,
    /// For each member, the load that it needs most: its loudest antenna, or its femtocell.
    pub groups: Vec<u32>,
}

impl Instance {
    /// The instance in which each of the survey's users has the demand given here.
    pub fn new(problem: &Problem, antennas: &[usize], demands: &[usize]) -> Self {
        let mut loads = Loads::new(problem, antennas);
        for member in 0..loads.members() {
            loads.demands[member] =
                demands[loads.users[member]].min(loads.cells[loads.homes[member]].1);
        }
        let group = |member: usize| match (loads.homes[member], loads.needs(member)) {
            (0, needs) => {
                (0..loads.combined).max_by(|&a, &b| needs[a].total_cmp(&needs[b])).unwrap_or(0)
            }
            (home, _) => loads.combined + home - 1,
        };
        Self { groups: (0..loads.members()).map(|member| group(member) as u32).collect(), loads }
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

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.loads.members() * (2 * self.loads.count + 5) * size_of::<f64>()
    }
}
