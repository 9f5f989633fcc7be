//! A weighted graph that the rules edit, with the vertices that they have yet to look at.

use super::super::Instance;
use crate::Graph;
use crate::search::reduce::EditableGraph;

/// A decision that was put off. If a set holds the vertex of an option, it gains that option's list. If it holds none, it gains
/// `otherwise`.
pub struct Choice {
    pub options: Vec<(u32, Vec<u32>)>,
    pub otherwise: Option<u32>,
}

pub struct Remainder {
    pub graph: EditableGraph,
    weights: Vec<i128>,
    is_reweighted: Vec<bool>,
    pub choices: Vec<Choice>,
    /// The weight that the choices add to any set.
    pub gain: i128,
}

impl Remainder {
    pub fn of(graph: &Graph, weights: &[i128]) -> Self {
        Self {
            graph: EditableGraph::of(graph),
            weights: weights.to_vec(),
            is_reweighted: vec![false; weights.len()],
            choices: Vec::new(),
            gain: 0,
        }
    }

    /// What is left, and the number of each of its vertices here.
    pub fn instance(&self) -> (Instance, Vec<usize>) {
        let (graph, ids) = self.graph.graph();
        (Instance { graph, weights: ids.iter().map(|&v| self.weights[v]).collect() }, ids)
    }

    /// The number of original and new vertices.
    pub fn count(&self) -> usize {
        self.weights.len()
    }

    pub fn weight(&self, v: u32) -> i128 {
        self.weights[v as usize]
    }

    pub fn set_weight(&mut self, v: u32, weight: i128) {
        self.weights[v as usize] = weight;
        self.is_reweighted[v as usize] = true;
        self.graph.touch(v);
    }

    /// A vertex whose neighbours or their weights have changed since it was last given.
    pub fn next(&mut self) -> Option<u32> {
        let v = self.graph.next()?;
        // Its neighbours are told only now, since a hub may be reweighted once for each of them.
        if std::mem::take(&mut self.is_reweighted[v as usize]) {
            self.graph.around(v).to_vec().into_iter().for_each(|u| self.graph.touch(u));
        }
        Some(v)
    }

    /// Adds a vertex with these neighbours, which must rise.
    pub fn add(&mut self, weight: i128, neighbors: Vec<u32>) -> u32 {
        self.weights.push(weight);
        self.is_reweighted.push(false);
        self.graph.add(neighbors)
    }

    /// Puts a vertex in the set.
    pub fn take(&mut self, v: u32) {
        self.gain += self.weight(v);
        self.choices.push(Choice { options: Vec::new(), otherwise: Some(v) });
        self.graph.remove_with_neighbors(v);
    }
}
