//! Gives long factors, denominators and quotients variables of their own, for a MILP that can only be a relaxation.
//!
//! Multiplied out, `z (d . x)` has an envelope for each `x`. As `z t` it has one, which needs no bound on any `x`.

use std::collections::HashMap;

use fracopt_expr::{Id, Node, Operator, Program};
use fracopt_model::{Expr, Model, Var};
use fracopt_numerics::Interval;

use crate::fractions::as_ratio;

/// A bound past this is no use to a solver.
const FAR: f64 = 1e14;

/// A model with no ratio, whose first variables are the program's.
pub fn lifted(program: &Program, ranges: &[Interval]) -> Model {
    let is_wide = program.graph.depends_on(|node| {
        as_ratio(&program.graph[node]).is_some()
            || program.variables.get(node).is_some_and(|it| !it.is_binary())
    });
    let mut lifter =
        Lifter { program, ranges, model: program.bare_model(ranges), formulas: HashMap::new() };
    for node in program.live_nodes() {
        let formula = match &program.graph[node] {
            Node::Variable => Var::at(node).into(),
            Node::Sum(sum) => sum.write(|term| lifter.formulas[&term].clone()),
            operation if let Some((numerator, denominator)) = as_ratio(operation) => {
                lifter.quotient(node, numerator, denominator)
            }
            Node::Apply(operator, arguments) => {
                let is_bilinear = matches!(operator, Operator::Product | Operator::Power(_))
                    && arguments.iter().all(|&it| is_wide[it]);
                let long = arguments
                    .iter()
                    .filter(|&&it| is_bilinear && matches!(program.graph[it], Node::Sum(_)));
                long.for_each(|&argument| lifter.name(argument));
                operator.write(arguments.iter().map(|it| lifter.formulas[it].clone()).collect())
            }
        };
        lifter.formulas.insert(node, formula);
    }
    program.assemble(lifter.model, ranges, |node| lifter.formulas[&node].clone())
}

struct Lifter<'a> {
    program: &'a Program,
    ranges: &'a [Interval],
    model: Model,
    formulas: HashMap<Id, Expr>,
}

impl Lifter<'_> {
    fn variable(&mut self, node: Id, Interval { lower, upper }: Interval) -> Var {
        let usable = |bound: f64| if bound.abs() <= FAR { bound } else { bound * f64::INFINITY };
        self.model.continuous(
            format!("({})", self.program.show(node)),
            usable(lower.min(FAR)),
            usable(upper.max(-FAR)),
        )
    }

    /// Puts a variable in the place of a node's formula.
    fn name(&mut self, node: Id) {
        if !matches!(self.formulas[&node].node(), fracopt_model::Node::Var(_)) {
            let variable = self.variable(node, self.ranges[node]);
            let formula = self.formulas.insert(node, variable.into()).unwrap_or_default();
            self.model.equal(self.program.show(node), variable, formula);
        }
    }

    fn quotient(&mut self, node: Id, numerator: Option<Id>, denominator: Id) -> Expr {
        let mediant = numerator
            .and_then(|numerator| self.mediant(numerator, denominator))
            .unwrap_or(Interval::ALL);
        let variable = self.variable(node, mediant.within(self.ranges[node]));
        self.name(denominator);
        let numerator = numerator.map_or(1.into(), |it| self.formulas[&it].clone());
        self.model.equal(
            format!("({})", self.program.show(node)),
            variable * &self.formulas[&denominator],
            numerator,
        );
        variable.into()
    }

    /// A ratio of sums lies among the ratios of their terms, if no term of the denominator is negative. This bounds a
    /// share or a blend's quality even where the total can be zero.
    fn mediant(&self, numerator: Id, denominator: Id) -> Option<Interval> {
        let parts = [numerator, denominator].map(|node| self.program.graph.linear(node));
        let nodes = || parts.iter().flat_map(|part| part.nodes());
        // Each term counts from its lower bound.
        let lowest = Vec::from_iter(self.ranges.iter().map(|range| Interval::point(range.lower)));
        nodes().all(|node| lowest[node].is_bounded()).then_some(())?;
        let terms =
            nodes().map(|node| parts.each_ref().map(|it| Interval::point(it.coefficient(node))));
        let pairs = terms.chain([parts.each_ref().map(|it| it.range(&lowest))]);
        let mut pairs = pairs.filter(|pair| *pair != [Interval::point(0.0); 2]);
        pairs.try_fold(Interval::EMPTY, |hull, [numerator, denominator]| {
            (denominator.lower > 0.0).then(|| hull.hull(numerator / denominator))
        })
    }
}
