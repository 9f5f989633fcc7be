//! Euclidean norms. The root of a sum of squares is convex, though the root by itself is concave.

use fracopt_expr::{Graph, Id, Node, Operator};
use fracopt_numerics::Interval;

use super::cut::Cut;

/// A node that is the root of a constant plus multiples of squares, none of them negative.
pub struct Norm {
    node: Id,
    /// Each squared node and its weight.
    squares: Vec<(Id, f64)>,
    constant: f64,
}

impl Norm {
    pub fn at(graph: &Graph, node: Id) -> Option<Self> {
        let Node::Apply(Operator::Power(0.5), argument) = &graph[node] else { return None };
        let sum = Some(graph.linear(argument[0])).filter(|sum| sum.constant >= 0.0)?;
        let square = |&(term, weight): &(Id, f64)| match &graph[term] {
            Node::Apply(Operator::Power(2.0), base) if weight > 0.0 => Some((base[0], weight)),
            _ => None,
        };
        Some(Self {
            node,
            squares: sum.terms.iter().map(square).collect::<Option<_>>()?,
            constant: sum.constant,
        })
    }

    /// The tangent at the nodes' values. By the Cauchy-Schwarz inequality it is valid for any vector of dual length
    /// up to 1, so the gradient is shortened by more than its rounding.
    pub fn tangent(&self, values: &[f64]) -> Option<Cut> {
        let squares =
            self.squares.iter().map(|&(node, weight)| weight * values[node] * values[node]);
        let square =
            Some(self.constant + squares.sum::<f64>()).filter(|it| (1e-200..1e200).contains(it))?;
        let length = square.sqrt() * (1.0 + (self.squares.len() + 8) as f64 * f64::EPSILON);
        let slopes =
            self.squares.iter().map(|&(node, weight)| (node, -weight * values[node] / length));
        Some(Cut {
            entries: slopes.chain([(self.node, 1.0)]).collect(),
            sides: Interval::at_least(self.constant / length),
        })
    }
}
