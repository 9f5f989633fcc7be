//! The cuts of all ratios at one node.

use itertools::Itertools;

use super::concave::Tangents;
use super::envelope::{Envelope, Plane};
use super::instance::Instance;
use super::node::{Cut, Node};
use super::spans::Budget;

pub struct Relaxation<'a> {
    instance: &'a Instance,
    tangents: Tangents,
    envelopes: Vec<Envelope>,
    planes: [Plane; 3],
    /// Each free variable's place in the node.
    pub places: Vec<usize>,
}

impl<'a> Relaxation<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            tangents: Tangents::default(),
            envelopes: instance.ratios.iter().map(|_| Envelope::default()).collect(),
            planes: Default::default(),
            places: vec![0; instance.size],
        }
    }

    pub fn prepare(&mut self, node: &Node, budget: &Budget) {
        let (instance, ones) = (self.instance, node.ones().collect_vec());
        node.free.iter().enumerate().for_each(|(place, &at)| self.places[at] = place);
        self.tangents.prepare(&instance.concave, node);
        for (envelope, ratio) in self.envelopes.iter_mut().zip(&instance.ratios) {
            envelope.prepare(ratio, &instance.capacity, node, &ones, &self.places, budget);
        }
    }

    /// Writes a cut that is low at a fractional point.
    pub fn separate(&mut self, node: &Node, point: &[f64], cut: &mut Cut) {
        let instance = self.instance;
        cut.constant = node.ones().fold(instance.constant, |sum, at| sum + instance.linear[at]);
        cut.slopes.clear();
        cut.slopes.extend(node.free.iter().map(|&at| instance.linear[at]));
        self.tangents.add_cuts(&instance.concave, node, point, cut);
        self.envelopes.iter().for_each(|envelope| envelope.add_cut(point, cut, &mut self.planes));
    }

    /// How much each free variable alone changes the ratios.
    pub fn weigh(&self, node: &Node) -> Vec<f64> {
        let mut weights = node.free.iter().map(|&at| self.instance.linear[at].abs()).collect_vec();
        self.tangents.weigh(&mut weights);
        self.envelopes.iter().for_each(|envelope| envelope.weigh(&mut weights));
        weights
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::search::trials::nodes;
    use crate::trials::covers;

    #[test]
    fn every_cut_covers_every_point_within_the_budget() {
        let mut kinds = [0, 0];
        nodes(4000, |trial| {
            let mut relaxation = Relaxation::new(trial.instance);
            kinds[0] += trial.instance.concave.len();
            kinds[1] += trial.instance.ratios.len();
            let (node, mut cut) = (&trial.node, Cut::default());
            let mut budget = Budget::new(trial.instance, node, f64::NEG_INFINITY);
            budget.fewest = trial.random.random_range(0..3);
            relaxation.prepare(node, &budget);
            for _ in 0..6 {
                let mut draw = |_| trial.random.random_range(-0.5..1.3_f64).clamp(0.0, 1.0).powi(3);
                relaxation.separate(node, &node.free.iter().map(&mut draw).collect_vec(), &mut cut);
                for (point, value) in &trial.points {
                    let is_within = point.iter().sum::<f64>() >= budget.fewest as f64;
                    assert!(!is_within || covers(cut.at(point), *value, 1e-13), "{}", trial.seed);
                }
            }
        });
        assert!(kinds.iter().all(|&count| count > 1000), "{kinds:?}");
    }
}
