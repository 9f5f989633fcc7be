//! The best plan so far, shared by all threads and all sets of antennas.

use fracopt_radio::{Loads, Plan};
use fracopt_tree::Gap;

use super::greedy::total;

pub struct Incumbent(pub fracopt_tree::Incumbent<Plan>);

impl Incumbent {
    /// Starts from the plan that admits no one on `antennas`.
    pub fn new(antennas: Vec<usize>) -> Self {
        Self(fracopt_tree::Incumbent::new(Gap::Whole, Some((0.0, crate::empty_plan(antennas)))))
    }

    /// Its connections.
    pub fn value(&self) -> usize {
        self.0.value() as usize
    }

    /// Takes each `(member, connections)` if they are more and can be served, and tells whether so.
    pub fn offer(&self, loads: &Loads, counts: &[(usize, usize)]) -> bool {
        let value = total(counts);
        value > self.value()
            && loads.plan(counts).is_some_and(|plan| self.0.offer(value as f64, plan))
    }
}
