//! Which way a program would move each node, if the node were free of its definition.
//!
//! A maximised `log(x)` is pulled up, so a relaxation needs `w <= log(x)` and not `w >= log(x)`. Only a concave
//! function that is pulled down, or a convex function that is pulled up, needs branching. Pulls are the locks of MINLP
//! solvers: a node that is pulled up has a down-lock.

use fracopt_numerics::Interval;

use crate::{Monotony, Node, Program, Side};

/// Whether the objective or some row would gain from a node's being too high, or too low.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pull {
    /// Whether it would gain from a value that is too high.
    pub up: bool,
    /// Whether it would gain from a value that is too low.
    pub down: bool,
}

impl Pull {
    /// Both ways.
    pub const BOTH: Self = Self { up: true, down: true };

    /// The sides on which the node's definition must hold it.
    pub fn sides(self) -> impl Iterator<Item = Side> {
        [self.down.then_some(Side::Below), self.up.then_some(Side::Above)].into_iter().flatten()
    }

    fn add(&mut self, other: Self, monotony: Monotony) {
        let (up, down) = match monotony {
            Monotony::Rising => (other.up, other.down),
            Monotony::Falling => (other.down, other.up),
            Monotony::Neither => (other.up || other.down, other.up || other.down),
        };
        *self = Self { up: self.up || up, down: self.down || down };
    }
}

impl Program {
    /// The pull on every node, where the variables lie in the first of some ranges.
    pub fn pulls(&self, ranges: &[Interval]) -> Vec<Pull> {
        let ranges = self.ranges_from(ranges);
        let mut pulls = vec![Pull::default(); ranges.len()];
        pulls[self.objective].up = true;
        for row in &self.rows {
            let pull = Pull { up: row.sides.lower.is_finite(), down: row.sides.upper.is_finite() };
            pulls[row.node].add(pull, Monotony::Rising);
        }
        for (&node, guard) in &self.guards {
            if !guard.range.encloses(ranges[node])
                || guard.excludes_zero && ranges[node].contains(0.0)
            {
                pulls[node] = Pull::BOTH;
            }
        }
        self.passed_down(pulls, &ranges)
    }

    /// Like [`Program::pulls`], but the rows and guards are left out.
    pub fn objective_pulls(&self, ranges: &[Interval]) -> Vec<Pull> {
        let ranges = self.ranges_from(ranges);
        let pulls = (0..ranges.len()).map(|node| Pull { up: node == self.objective, down: false });
        self.passed_down(pulls.collect(), &ranges)
    }

    fn passed_down(&self, mut pulls: Vec<Pull>, ranges: &[Interval]) -> Vec<Pull> {
        for (id, node) in self.graph.nodes().iter().enumerate().rev() {
            let pull = pulls[id];
            match node {
                Node::Variable => {}
                Node::Sum(sum) => sum.terms.iter().for_each(|&(term, weight)| {
                    pulls[term].add(pull, Monotony::of_slope(Interval::point(weight)));
                }),
                Node::Apply(operator, arguments) => {
                    let of_arguments = Vec::from_iter(arguments.iter().map(|&it| ranges[it]));
                    for (place, &argument) in arguments.iter().enumerate() {
                        pulls[argument].add(pull, operator.monotony(&of_arguments, place));
                    }
                }
            }
        }
        pulls
    }
}
