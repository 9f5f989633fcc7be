//! A model in the form that the searches work on.

use std::collections::BTreeMap;

use fracopt_numerics::Interval;
use fracopt_numerics::scaling::power_of_two_below;

use crate::{Graph, Guard, Id, Linear, Node, Operator};

/// The largest coefficient of a row that is left as it was written.
const READABLE: Interval = Interval::new(1e-15, 1e15);

/// A variable's name, bounds and kind.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// The user's name for it.
    pub name: String,
    /// Its bounds, which are whole if it is.
    pub range: Interval,
    /// Whether it takes whole values only.
    pub integer: bool,
}

impl Variable {
    /// Whether it can be nothing but 0 or 1.
    pub fn is_binary(&self) -> bool {
        self.integer && Interval::new(0.0, 1.0).encloses(self.range)
    }
}

/// A node that must lie between two sides.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// The user's name for it.
    pub name: String,
    /// The constrained node.
    pub node: Id,
    /// The values that the node may have.
    pub sides: Interval,
    /// A binary variable, and whether it must be 1 or 0 for the row to apply.
    pub condition: Option<(Id, bool)>,
}

/// Variables, rows, guards, and an objective to maximise.
#[derive(Clone, Debug)]
pub struct Program {
    /// Its expressions. The graph may hold others too.
    pub graph: Graph,
    /// The variables, which are the graph's first nodes.
    pub variables: Vec<Variable>,
    /// The constraints.
    pub rows: Vec<Row>,
    /// The domain restrictions, by node. A guard stays even when simplification removes the operator that needed it.
    pub guards: BTreeMap<Id, Guard>,
    /// The node to maximise.
    pub objective: Id,
}

impl Program {
    /// A program with no rows, which maximises 0.
    pub fn new(variables: Vec<Variable>) -> Self {
        let mut graph = Graph::new(variables.iter().map(Variable::is_binary).collect());
        let objective = graph.node(0.0.into());
        Self { graph, variables, rows: Vec::new(), guards: BTreeMap::new(), objective }
    }

    /// Sets the objective.
    pub fn maximize(&mut self, objective: Linear) {
        self.objective = self.graph.node(objective);
    }

    /// Adds a row, with its constant moved to the sides. One whose numbers no solver would read is scaled by a power of two.
    pub fn add_row(
        &mut self,
        name: &str,
        mut linear: Linear,
        sides: Interval,
        condition: Option<(Id, bool)>,
    ) {
        let constant = std::mem::take(&mut linear.constant);
        let mut sides = Interval::new(sides.lower - constant, sides.upper - constant);
        let largest = linear.terms.iter().map(|term| term.1.abs()).fold(0.0, f64::max);
        if largest.is_normal() && !READABLE.contains(largest) {
            let factor = power_of_two_below(largest).recip();
            (linear, sides) = (linear * factor, sides * factor);
        }
        self.rows.push(Row { name: name.into(), node: self.graph.node(linear), sides, condition });
    }

    /// Adds a guard to any that an expression has.
    pub fn add_guard(&mut self, linear: Linear, guard: Guard) {
        let (node, range) = match linear.as_term() {
            Some((node, factor)) => (node, guard.range / Interval::point(factor)),
            None => (self.graph.node(linear), guard.range),
        };
        let known = self.guards.entry(node).or_insert(Guard { range, ..guard });
        known.range = known.range.intersection(range);
        known.excludes_zero |= guard.excludes_zero;
    }

    /// An operator applied to its arguments, with the guard of its domain.
    pub fn apply(&mut self, operator: Operator, arguments: Vec<Linear>) -> Linear {
        if let Some(domain) = operator.domain() {
            let argument = &arguments[domain.argument];
            let is_inside = |it: f64| {
                domain.guard.range.contains(it) && (it != 0.0 || !domain.guard.excludes_zero)
            };
            if !argument.as_constant().is_some_and(is_inside) {
                self.add_guard(argument.clone(), domain.guard);
            }
        }
        self.graph.apply(operator, arguments)
    }

    /// Adds the guard of every operation that the program uses.
    pub fn guard_operations(&mut self) {
        let domains = self.operations().filter_map(|(_, operator, arguments)| {
            operator.domain().map(|it| (arguments[it.argument], it.guard))
        });
        for (node, guard) in Vec::from_iter(domains) {
            self.add_guard(self.graph.linear(node), guard);
        }
    }

    /// Whether any variable is integer.
    pub fn has_integers(&self) -> bool {
        self.variables.iter().any(|variable| variable.integer)
    }

    /// The rows that apply at every point, which are all but the indicator constraints.
    pub fn unconditional_rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.condition.is_none())
    }

    /// The nodes that must not be zero. The arguments of logarithms are among them.
    pub fn denominators(&self) -> impl Iterator<Item = Id> {
        self.guards.iter().filter(|it| it.1.excludes_zero).map(|it| *it.0)
    }

    /// The objective, the rows and the guarded nodes.
    pub fn roots(&self) -> impl Iterator<Item = Id> + '_ {
        let rows = self.rows.iter().map(|row| row.node);
        rows.chain(self.guards.keys().copied()).chain([self.objective])
    }

    /// The variables and every node that the program uses, rising.
    pub fn live_nodes(&self) -> Vec<Id> {
        let is_live = self.graph.used_by(self.roots().chain(0..self.variables.len()));
        (0..is_live.len()).filter(|&node| is_live[node]).collect()
    }

    /// The operators that the program uses, each with its node and its arguments.
    pub fn operations(&self) -> impl Iterator<Item = (Id, Operator, &[Id])> {
        self.live_nodes().into_iter().filter_map(|node| match &self.graph[node] {
            Node::Apply(operator, arguments) => Some((node, *operator, &arguments[..])),
            _ => None,
        })
    }

    /// For each node, whether it is or lies inside the argument of an operator.
    pub fn nonlinear_nodes(&self) -> Vec<bool> {
        self.graph.used_by(self.operations().flat_map(|operation| operation.2.iter().copied()))
    }

    /// The first part of the program that has a coefficient that is not finite, if there is one.
    pub fn overflow(&self) -> Option<String> {
        let overflows = self.graph.depends_on(|node| {
            matches!(&self.graph[node], Node::Sum(sum) if !sum.terms.iter().map(|it| it.1).chain([sum.constant]).all(f64::is_finite))
        });
        let is_range =
            |Interval { lower, upper }| lower < f64::INFINITY && upper > f64::NEG_INFINITY;
        let row = self.rows.iter().find(|row| overflows[row.node] || !is_range(row.sides));
        row.map(|row| format!("constraint `{}`", row.name))
            .or_else(|| self.roots().any(|it| overflows[it]).then(|| "the objective".into()))
    }

    /// The range of every node over the variables' bounds.
    pub fn ranges(&self) -> Vec<Interval> {
        let mut ranges = Vec::from_iter(self.variables.iter().map(|variable| variable.range));
        self.graph.extend_ranges(&mut ranges);
        ranges
    }

    /// The range of every node where the variables lie in the first of some ranges.
    pub fn ranges_from(&self, ranges: &[Interval]) -> Vec<Interval> {
        let mut ranges = ranges[..self.variables.len()].to_vec();
        self.graph.extend_ranges(&mut ranges);
        ranges
    }

    /// For each node, whether it is a whole number at every point.
    pub fn whole_nodes(&self) -> Vec<bool> {
        let is_whole = |number: f64| number.fract() == 0.0;
        let may_be_fractional = self.graph.depends_on(|node| match &self.graph[node] {
            Node::Variable => !self.variables[node].integer,
            Node::Sum(sum) => !is_whole(sum.constant) || !sum.terms.iter().all(|it| is_whole(it.1)),
            Node::Apply(operator, _) => !operator.keeps_whole(),
        });
        may_be_fractional.into_iter().map(|it| !it).collect()
    }

    /// The program on a new graph. `change` sees each node that is used, with the new forms of the nodes before
    /// it, and may give a form of its own. Nodes that are no longer used are left out.
    #[must_use]
    pub fn rewritten(
        &self,
        change: impl FnMut(&mut Graph, Id, &[Linear]) -> Option<Linear>,
    ) -> Self {
        let empty = || Self::new(self.variables.clone());
        self.copied_into(empty(), change).copied_into(empty(), |_, _, _| None)
    }

    /// The program with some variables replaced by their formulas, which hold none of those variables. Its graph extends
    /// this one.
    #[must_use]
    pub fn substituted(&self, formula: impl Fn(Id) -> Option<Linear>) -> Self {
        let on_this_graph = Self { rows: Vec::new(), guards: BTreeMap::new(), ..self.clone() };
        self.copied_into(on_this_graph, |_, node, _| formula(node))
    }

    fn copied_into(
        &self,
        mut copy: Self,
        mut change: impl FnMut(&mut Graph, Id, &[Linear]) -> Option<Linear>,
    ) -> Self {
        let mut forms = vec![Linear::default(); self.graph.nodes().len()];
        for node in self.live_nodes() {
            forms[node] =
                change(&mut copy.graph, node, &forms).unwrap_or_else(|| match &self.graph[node] {
                    Node::Variable => Linear::of(node),
                    Node::Sum(sum) => sum.substituted(&forms),
                    Node::Apply(operator, arguments) => copy
                        .graph
                        .apply(*operator, arguments.iter().map(|&it| forms[it].clone()).collect()),
                });
        }
        copy.maximize(forms[self.objective].clone());
        for row in &self.rows {
            copy.add_row(&row.name, forms[row.node].clone(), row.sides, row.condition);
        }
        self.guards.iter().for_each(|(&node, &guard)| copy.add_guard(forms[node].clone(), guard));
        copy
    }
}

impl Linear {
    /// The combination with each node replaced by its form.
    #[must_use]
    pub fn substituted(&self, forms: &[Self]) -> Self {
        let terms = self.terms.iter().map(|&(node, weight)| forms[node].clone() * weight);
        terms.chain([self.constant.into()]).sum()
    }
}
