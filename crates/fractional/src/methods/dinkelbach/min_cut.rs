//! The maximum of a quadratic in binaries whose products have no negative weight, by a minimum cut (Picard and Ratliff, 1975).
//!
//! A product `w x y` is at most `(w - f) x + f y` for any `f` from 0 to `w`. The maximum flow chooses each `f`, and the bound is
//! then worked out from those alone, so it holds whatever the flow's rounding.

use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::NEGLIGIBLE;
use petgraph::Direction::{Incoming, Outgoing};
use petgraph::algo::dinics;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::binary_quadratic::BinaryQuadratic;

impl BinaryQuadratic<'_> {
    /// The best point with the rows left out, and a bound on its value.
    pub fn by_minimum_cut(&self) -> (Vec<bool>, f64) {
        let (count, mut excesses) = (self.linear.len(), self.linear.clone());
        let mut network = DiGraph::<(), f64>::with_capacity(count + 2, count + self.products.len());
        let nodes = Vec::from_iter((0..count + 2).map(|_| network.add_node(())));
        let (source, sink) = (nodes[count], nodes[count + 1]);
        for &([a, b], weight) in &self.products {
            network.add_edge(nodes[a], nodes[b], weight);
            excesses[a] += weight;
        }
        for (&node, &excess) in nodes.iter().zip(&excesses) {
            let (from, to) = if excess > 0.0 { (source, node) } else { (node, sink) };
            network.add_edge(from, to, excess.abs());
        }
        let flows = dinics(&network, source, sink).1;

        let mut gains = Vec::from_iter(self.linear.iter().map(|&weight| Interval::point(weight)));
        for (&([a, b], weight), flow) in self.products.iter().zip(&flows) {
            let flow = Interval::point(flow.clamp(0.0, weight));
            (gains[a], gains[b]) = (gains[a] + Interval::point(weight) - flow, gains[b] + flow);
        }
        let bound = gains.iter().fold(Interval::point(self.constant), |sum, gain| {
            sum + Interval::point(gain.upper.max(0.0))
        });
        let mut chosen = reached(&network, &flows, source);
        chosen.truncate(count);
        (chosen, bound.upper)
    }
}

/// The nodes that more flow from the source could reach.
fn reached(network: &DiGraph<(), f64>, flows: &[f64], source: NodeIndex) -> Vec<bool> {
    let (mut is_reached, mut waiting) = (vec![false; network.node_count()], vec![source]);
    while let Some(node) = waiting.pop() {
        if !std::mem::replace(&mut is_reached[node.index()], true) {
            let has_room = |room: f64, capacity: f64| room > NEGLIGIBLE * capacity;
            let forward = network
                .edges_directed(node, Outgoing)
                .filter(|it| has_room(it.weight() - flows[it.id().index()], *it.weight()));
            let backward = network
                .edges_directed(node, Incoming)
                .filter(|it| has_room(flows[it.id().index()], *it.weight()));
            waiting.extend(
                forward.map(|edge| edge.target()).chain(backward.map(|edge| edge.source())),
            );
        }
    }
    is_reached
}
