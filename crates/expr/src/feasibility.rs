//! How far a point is from satisfying a program, in measures that no change of units moves.

use fracopt_numerics::tolerance::{CANCELLATION, ROW};

use crate::{Id, Node, Program, Row};

/// A program at one point.
pub struct Evaluation<'a> {
    program: &'a Program,
    /// The value of every node.
    pub values: Vec<f64>,
    /// For every node, the magnitude of the numbers that went into its value. The value's rounding error is
    /// proportional to it.
    pub error_scales: Vec<f64>,
}

impl Program {
    /// The values of all nodes at a point.
    pub fn evaluate(&self, point: &[f64]) -> Evaluation<'_> {
        let (values, mut error_scales, mut at) = (self.graph.values(point), Vec::new(), Vec::new());
        for (node, value) in self.graph.nodes().iter().zip(&values) {
            error_scales.push(match node {
                Node::Variable => value.abs(),
                Node::Sum(sum) => sum.size(&error_scales),
                Node::Apply(operator, arguments) => {
                    at.clear();
                    at.extend(arguments.iter().map(|&argument| values[argument]));
                    let moves = arguments.iter().enumerate().map(|(place, &argument)| {
                        operator.derivative(&at, place).abs() * error_scales[argument]
                    });
                    moves.filter(|it| it.is_finite()).fold(value.abs(), f64::max)
                }
            });
        }
        Evaluation { program: self, values, error_scales }
    }
}

impl Evaluation<'_> {
    /// The objective's value.
    pub fn objective(&self) -> f64 {
        self.values[self.program.objective]
    }

    /// Whether a row's condition holds.
    pub fn applies(&self, row: &Row) -> bool {
        row.condition.is_none_or(|(switch, on)| self.values[switch] == f64::from(on))
    }

    /// The size that a row's violation is measured against: its largest term or the side that it is near.
    pub fn size(&self, row: &Row) -> f64 {
        let side = row.sides.nearest(self.values[row.node]).abs();
        match &self.program.graph[row.node] {
            Node::Sum(sum) => {
                sum.terms.iter().map(|it| (it.1 * self.values[it.0]).abs()).fold(side, f64::max)
            }
            _ => self.values[row.node].abs().max(side),
        }
    }

    /// By how much a row is violated beyond rounding, relative to its [`Evaluation::size`].
    pub fn violation(&self, row: &Row) -> f64 {
        let value = self.values[row.node];
        let excess =
            (value - row.sides.nearest(value)).abs() - CANCELLATION * self.error_scales[row.node];
        match excess {
            _ if !value.is_finite() => f64::INFINITY,
            _ if excess <= 0.0 || !self.applies(row) => 0.0,
            _ => excess / self.size(row),
        }
    }

    /// The largest violation of any row.
    pub fn largest_violation(&self) -> f64 {
        self.program.rows.iter().map(|row| self.violation(row)).fold(0.0, f64::max)
    }

    /// Whether a node is zero but for rounding.
    pub fn is_zero(&self, node: Id) -> bool {
        self.values[node].abs() <= CANCELLATION * self.error_scales[node]
    }

    /// The nodes whose guards fail.
    pub fn failed_guards(&self) -> impl Iterator<Item = Id> {
        let guards = self.program.guards.iter();
        let failed = guards.filter(|&(&node, guard)| {
            !guard.range.contains(self.values[node]) || guard.excludes_zero && self.is_zero(node)
        });
        failed.map(|(&node, _)| node)
    }

    /// Whether the point satisfies every bound, integer mark, guard and row, and has a finite objective.
    pub fn is_feasible(&self) -> bool {
        let mut variables = self.program.variables.iter().zip(&self.values);
        variables
            .all(|(it, &value)| it.range.contains(value) && (!it.integer || value.fract() == 0.0))
            && self.objective().is_finite()
            && self.failed_guards().next().is_none()
            && self.program.rows.iter().all(|row| self.violation(row) <= ROW)
    }
}
