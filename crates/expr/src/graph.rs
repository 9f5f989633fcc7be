//! The expression DAG, in which common subexpressions are one node.

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};

use fracopt_numerics::Interval;

use crate::{Id, Linear, Operator};

/// One expression.
#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    /// The variable whose index is this node's.
    Variable,
    /// A linear combination, which may be a constant.
    Sum(Linear),
    /// An operator and its arguments.
    Apply(Operator, Vec<Id>),
}

impl Node {
    /// The nodes that it is made of.
    pub fn operands(&self) -> impl Iterator<Item = Id> + Clone + '_ {
        let (terms, arguments): (&[(Id, f64)], &[Id]) = match self {
            Self::Variable => (&[], &[]),
            Self::Sum(sum) => (&sum.terms, &[]),
            Self::Apply(_, arguments) => (&[], arguments),
        };
        terms.iter().map(|term| term.0).chain(arguments.iter().copied())
    }

    fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.operands().for_each(|operand| operand.hash(&mut hasher));
        if let Self::Sum(sum) = self {
            let numbers = sum.terms.iter().map(|term| term.1).chain([sum.constant + 0.0]);
            numbers.for_each(|number| number.to_bits().hash(&mut hasher));
        }
        hasher.finish()
    }
}

/// Expressions over some variables. Nodes are only ever added, so an [`Id`] stays valid.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    by_fingerprint: HashMap<u64, Vec<Id>>,
    /// Which variables are 0 or 1.
    pub(crate) is_binary: Vec<bool>,
}

impl std::ops::Index<Id> for Graph {
    type Output = Node;
    #[inline]
    fn index(&self, node: Id) -> &Node {
        &self.nodes[node]
    }
}

impl Graph {
    /// A graph of variables alone, each marked with whether it is binary.
    pub fn new(is_binary: Vec<bool>) -> Self {
        Self { nodes: vec![Node::Variable; is_binary.len()], is_binary, ..Self::default() }
    }

    /// Every node, in the order of their ids.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(crate) fn intern(&mut self, node: Node) -> Id {
        let alike = self.by_fingerprint.entry(node.fingerprint()).or_default();
        alike.iter().copied().find(|&known| self.nodes[known] == node).unwrap_or_else(|| {
            alike.push(self.nodes.len());
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    /// The node of a linear combination.
    pub fn node(&mut self, linear: Linear) -> Id {
        match linear.as_term() {
            Some((node, 1.0)) => node,
            _ => self.intern(Node::Sum(linear)),
        }
    }

    /// A node as a linear combination.
    pub fn linear(&self, node: Id) -> Linear {
        if let Node::Sum(sum) = &self[node] { sum.clone() } else { Linear::of(node) }
    }

    /// The coefficient that a node has as a term of another.
    pub fn coefficient(&self, node: Id, term: Id) -> f64 {
        if let Node::Sum(sum) = &self[node] {
            sum.coefficient(term)
        } else {
            f64::from(node == term)
        }
    }

    /// Whether a combination has no terms but variables.
    pub fn is_affine(&self, linear: &Linear) -> bool {
        linear.nodes().all(|node| self[node] == Node::Variable)
    }

    /// Whether a node is a variable, or a sum with no terms but variables.
    pub fn is_affine_node(&self, node: Id) -> bool {
        self.is_affine(&self.linear(node))
    }

    /// For each node, whether it is one of the roots or a subexpression of a root.
    pub fn used_by(&self, roots: impl IntoIterator<Item = Id>) -> Vec<bool> {
        let mut is_used = vec![false; self.nodes.len()];
        roots.into_iter().for_each(|root| is_used[root] = true);
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if is_used[id] {
                node.operands().for_each(|operand| is_used[operand] = true);
            }
        }
        is_used
    }

    /// For each node, whether it or any of its subexpressions passes a test.
    pub fn depends_on(&self, test: impl Fn(Id) -> bool) -> Vec<bool> {
        let mut depends: Vec<bool> = Vec::with_capacity(self.nodes.len());
        for (id, node) in self.nodes.iter().enumerate() {
            depends.push(test(id) || node.operands().any(|operand| depends[operand]));
        }
        depends
    }

    /// The value of every node at a point. It is NaN outside an operator's domain.
    pub fn values(&self, point: &[f64]) -> Vec<f64> {
        let (mut values, mut operands) = (Vec::with_capacity(self.nodes.len()), Vec::new());
        for (id, node) in self.nodes.iter().enumerate() {
            values.push(match node {
                Node::Variable => point[id],
                Node::Sum(sum) => sum.value(&values),
                Node::Apply(operator, arguments) => {
                    operands.clear();
                    operands.extend(arguments.iter().map(|&argument| values[argument]));
                    operator.value(&operands)
                }
            });
        }
        values
    }

    /// The range of a node, given those of its operands.
    pub fn range(&self, node: Id, ranges: &[Interval]) -> Interval {
        match &self[node] {
            Node::Variable => ranges[node],
            Node::Sum(sum) => sum.range(ranges),
            Node::Apply(operator, arguments) => {
                operator.range(&Vec::from_iter(arguments.iter().map(|&it| ranges[it])))
            }
        }
    }

    /// Extends the ranges of the first nodes, the variables at least, to all nodes.
    pub fn extend_ranges(&self, ranges: &mut Vec<Interval>) {
        for node in ranges.len()..self.nodes.len() {
            ranges.push(self.range(node, ranges));
        }
    }

    /// The derivatives of a node by the variables under it, given the values of all nodes.
    pub fn gradient(&self, node: Id, values: &[f64]) -> Vec<(Id, f64)> {
        let (mut waiting, mut gradient) = (BTreeMap::from([(node, 1.0)]), Vec::new());
        while let Some((node, weight)) = waiting.pop_last() {
            let mut pass = |to: Id, slope: f64| *waiting.entry(to).or_default() += weight * slope;
            match &self[node] {
                Node::Variable => gradient.push((node, weight)),
                Node::Sum(sum) => sum.terms.iter().for_each(|&(term, slope)| pass(term, slope)),
                Node::Apply(operator, arguments) => {
                    let at = Vec::from_iter(arguments.iter().map(|&argument| values[argument]));
                    for (place, &argument) in arguments.iter().enumerate() {
                        pass(argument, operator.derivative(&at, place));
                    }
                }
            }
        }
        gradient.reverse();
        gradient
    }
}
