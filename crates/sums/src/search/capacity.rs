//! The rows that limit how much a denominator can grow.

use itertools::Itertools;

use super::node::Node;

/// A row, with room for rounding in its sides.
#[derive(Clone, Default)]
pub struct Row {
    pub terms: Vec<(usize, f64)>,
    pub lower: f64,
    pub upper: f64,
}

/// The tightest knapsack rows of which no two share a variable.
pub struct Capacity {
    /// Each variable's row and its weight there. A variable in no row has weight 0 in row 0.
    pub rows: Vec<usize>,
    pub weights: Vec<f64>,
    rooms: Vec<f64>,
}

impl Capacity {
    pub fn new(rows: &[Row], size: usize) -> Self {
        let limits = rows.iter().flat_map(|row| [(row, 1.0, row.upper), (row, -1.0, -row.lower)]);
        // About how many variables it keeps at 0.
        let excess = |&(row, sign, room): &(&Row, f64, f64)| {
            row.terms.len() as f64
                * (1.0 - room / row.terms.iter().map(|term| sign * term.1).sum::<f64>())
        };
        let limits = limits
            .filter(|it| it.0.terms.iter().all(|term| it.1 * term.1 > 0.0) && excess(it) > 0.0);
        let mut capacity = Self { rows: vec![0; size], weights: vec![0.0; size], rooms: vec![0.0] };
        for (row, sign, room) in limits.sorted_by(|a, b| excess(b).total_cmp(&excess(a))) {
            if row.terms.iter().all(|term| capacity.rows[term.0] == 0) {
                for &(at, weight) in &row.terms {
                    (capacity.rows[at], capacity.weights[at]) =
                        (capacity.rooms.len(), sign * weight);
                }
                capacity.rooms.push(room);
            }
        }
        capacity
    }

    /// What a node's fixed variables leave of each row.
    pub fn left(&self, node: &Node) -> Vec<f64> {
        let mut rooms = self.rooms.clone();
        node.ones().for_each(|at| rooms[self.rows[at]] -= self.weights[at]);
        rooms.iter_mut().for_each(|room| *room = room.max(0.0));
        rooms
    }
}
