//! How much the free variables can add to a denominator, with each of them at 0 and at 1 (Tawarmalani,
//! Ahmed and Sahinidis, 2002).

use super::ROUNDING;
use super::capacity::Capacity;
use super::instance::Instance;
use super::node::Node;
use super::ratio::Ratio;

/// What limits the free variables of a node.
pub struct Budget {
    /// What is left of each capacity row.
    rooms: Vec<f64>,
    /// The fewest variables at 1 that let the rows hold and the node's cut reach the target.
    pub fewest: usize,
}

impl Budget {
    pub fn new(instance: &Instance, node: &Node, target: f64) -> Self {
        let mut fewest = needed(node.cut.slopes.iter().copied(), target - node.cut.constant);
        for row in instance.rows.iter().filter(|row| row.lower > 0.0) {
            let with = |value| {
                row.terms.iter().filter(move |term| node.values[term.0] == value).map(|term| term.1)
            };
            fewest = fewest.max(needed(with(None), row.lower - with(Some(true)).sum::<f64>()));
        }
        Self { rooms: instance.capacity.left(node), fewest }
    }
}

/// The fewest of some terms that reach a sum. It is too few if none do.
fn needed(terms: impl Iterator<Item = f64>, mut sum: f64) -> usize {
    let mut sorted: Vec<f64> = terms.filter(|term| *term > 0.0).collect();
    sorted.sort_unstable_by(|a, b| b.total_cmp(a));
    sum -= ROUNDING * sorted.iter().sum::<f64>();
    let is_needed = |term: &&f64| {
        let is_short = sum > 0.0;
        sum -= *term;
        is_short
    };
    sorted.iter().take_while(is_needed).count()
}

/// The range of what the free variables add to one denominator.
pub struct Span {
    pub least: f64,
    pub most: f64,
    /// The largest term in the least sum, and the next one.
    edge: (f64, f64),
    /// The worth of a unit of each capacity row in the LP for the greatest sum.
    rates: Vec<f64>,
}

impl Span {
    pub fn new(ratio: &Ratio, capacity: &Capacity, node: &Node, budget: &Budget) -> Self {
        let is_free = |at: &&usize| node.values[**at].is_none();
        let mut rising = ratio.by_size.iter().filter(is_free).map(|&at| ratio.terms[at].1);
        let (least, last) =
            rising.by_ref().take(budget.fewest).fold((0.0, 0.0), |(sum, _), it| (sum + it, it));
        let next = rising.next().filter(|_| budget.fewest > 0).unwrap_or(last);
        let (mut most, mut rooms, mut rates) =
            (0.0, budget.rooms.clone(), vec![0.0; budget.rooms.len()]);
        for &at in ratio.by_density.iter().filter(is_free) {
            let (row, weight, term) = (capacity.rows[at], capacity.weights[at], ratio.terms[at].1);
            if rates[row] == 0.0 && weight > rooms[row] {
                rates[row] = term / weight;
                most += rates[row] * rooms[row];
            } else if rates[row] == 0.0 {
                (most, rooms[row]) = (most + term, rooms[row] - weight);
            }
        }
        Self { least, most: most * (1.0 + ROUNDING), edge: (last, next), rates }
    }

    /// The least and the greatest addition with a variable at 0, and then with it at 1.
    pub fn given(&self, term: f64, capacity: &Capacity, at: usize) -> [(f64, f64); 2] {
        let profit = term - self.rates[capacity.rows[at]] * capacity.weights[at];
        let without = (self.least + (self.edge.1 - term).max(0.0), self.most - profit.max(0.0));
        let with = (self.least + (term - self.edge.0).max(0.0), self.most + profit.min(0.0));
        // Where the greatest is below the least, no point has that value and any range will do.
        [without, with].map(|(least, most)| (least, most.max(least)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::trials::nodes;

    #[test]
    fn every_point_lies_in_its_spans() {
        let mut raised = 0;
        nodes(3000, |trial| {
            let (node, capacity) = (&trial.node, &trial.instance.capacity);
            let budget = Budget::new(trial.instance, node, f64::NEG_INFINITY);
            for (ratio, (point, _)) in itertools::iproduct!(&trial.instance.ratios, &trial.points) {
                let (span, values) =
                    (Span::new(ratio, capacity, node, &budget), node.free.iter().zip(point));
                let added: f64 = values.clone().map(|(&at, x)| ratio.terms[at].1 * x).sum();
                let given =
                    values.map(|(&at, &x)| span.given(ratio.terms[at].1, capacity, at)[x as usize]);
                for (least, most) in given.chain([(span.least, span.most)]) {
                    assert!(
                        least * (1.0 - 1e-14) <= added && added <= most * (1.0 + 1e-14),
                        "{}",
                        trial.seed
                    );
                }
                raised += usize::from(span.least > 0.0);
            }
        });
        assert!(raised > 1000, "{raised}");
    }
}
