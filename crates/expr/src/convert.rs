//! From a model to a program, and back.

use std::f64::consts::{LOG2_E, LOG10_E};

use fracopt_model::{self as model, Constraint, Expr, Function, Model, Var};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::NOISE;

use crate::{Id, Linear, Node, Operator, Program, Variable};

impl Operator {
    /// One of a model's functions as a multiple of an operator.
    pub fn of_function(function: Function) -> (f64, Self) {
        match function {
            Function::Power(exponent) => (1.0, Self::Power(exponent)),
            Function::Exp => (1.0, Self::Exp),
            Function::Log => (1.0, Self::Log),
            Function::Log2 => (LOG2_E, Self::Log),
            Function::Log10 => (LOG10_E, Self::Log),
        }
    }
}

impl Linear {
    /// Its formula, given those of its nodes.
    pub fn write(&self, mut formula: impl FnMut(Id) -> Expr) -> Expr {
        let terms = self.terms.iter().map(|&(node, weight)| {
            if weight == 1.0 { formula(node) } else { weight * formula(node) }
        });
        let mut terms = Vec::from_iter(terms);
        terms.extend((self.constant != 0.0 || terms.is_empty()).then(|| self.constant.into()));
        if terms.len() == 1 { terms.remove(0) } else { terms.into_iter().sum() }
    }
}

impl Program {
    /// A valid model's program, with the same variables. A minimised objective is negated.
    pub fn of(model: &Model) -> Self {
        let variable = |it: &model::Variable| {
            let whole = Interval::new((it.lower - NOISE).ceil() + 0.0, (it.upper + NOISE).floor());
            let range = if it.integer { whole } else { Interval::new(it.lower, it.upper) };
            Variable { name: it.name.clone(), range, integer: it.integer }
        };
        let mut program = Self::new(model.variables().iter().map(variable).collect());
        let objective = program.read(model.objective());
        program.maximize(objective * -model.sense().sign());
        for row in model.constraints() {
            let (linear, sides) = (program.read(&row.expr), Interval::new(row.lower, row.upper));
            let condition = row.condition.map(|(switch, on)| (switch.index(), on));
            program.add_row(&row.name, linear, sides, condition);
        }
        program
    }

    fn read(&mut self, expr: &Expr) -> Linear {
        let parts = Vec::from_iter(expr.parts().map(|part| self.read(part)));
        match expr.node() {
            model::Node::Constant(value) => (*value).into(),
            model::Node::Var(var) => match self.variables[var.index()].range {
                Interval { lower, upper } if lower == upper => lower.into(),
                _ => Linear::of(var.index()),
            },
            model::Node::Sum(_) | model::Node::Within(..) => parts.into_iter().sum(),
            model::Node::Product(_) => self.graph.product(parts),
            model::Node::Ratio(..) => self.apply(Operator::Ratio, parts),
            model::Node::Max(_) => self.apply(Operator::Max, parts),
            model::Node::Function(function, _) => {
                let (factor, operator) = Operator::of_function(*function);
                self.apply(operator, parts) * factor
            }
        }
    }

    /// The program as a model to maximise, with the zeros that guards exclude let in. The variables' bounds are taken from
    /// `ranges`, and each guarded argument is marked with its range there.
    pub fn to_model(&self, ranges: &[Interval]) -> Model {
        self.assemble(self.bare_model(ranges), ranges, |node| self.write(node, Some(ranges)))
    }

    /// Adds the objective, the rows and the guards to a model of the variables, with the formulas that `write` gives.
    pub fn assemble(
        &self,
        mut model: Model,
        ranges: &[Interval],
        write: impl Fn(Id) -> Expr,
    ) -> Model {
        model.maximize(write(self.objective));
        for row in &self.rows {
            let mut constraint =
                Constraint::between(row.sides.lower, write(row.node), row.sides.upper);
            constraint.condition = row.condition.map(|(switch, on)| (Var::at(switch), on));
            model.add(&row.name, constraint);
        }
        let by_bounds = self.ranges_from(ranges);
        for (&node, guard) in
            self.guards.iter().filter(|(node, it)| !it.range.encloses(by_bounds[**node]))
        {
            model.between(
                format!("sign of {}", self.show(node)),
                guard.range.lower,
                write(node),
                guard.range.upper,
            );
        }
        model
    }

    /// A model of the variables alone, with the first of some ranges as their bounds.
    pub fn bare_model(&self, ranges: &[Interval]) -> Model {
        let mut model = Model::new();
        for (variable, range) in self.variables.iter().zip(ranges) {
            let add = if variable.integer { Model::integer } else { Model::continuous };
            add(&mut model, &variable.name, range.lower, range.upper);
        }
        model
    }

    /// The start of a node's formula, with the user's names.
    pub fn show(&self, node: Id) -> String {
        Model::show_with(&self.write(node, None), &|var| &self.variables[var.index()].name)
    }

    /// The variable that moves fastest along a direction, relative to its size, and words such as "as `x` grows".
    pub fn show_direction(&self, direction: &[f64], sizes: &[f64]) -> (Id, String) {
        let speed = |variable: &Id| direction[*variable].abs() / sizes[*variable];
        let variables = (0..self.variables.len()).rev();
        let fastest = variables.max_by(|a, b| speed(a).total_cmp(&speed(b))).unwrap_or(0);
        let verb = if direction[fastest] > 0.0 { "grows" } else { "falls" };
        (fastest, format!("as `{}` {verb}", self.variables[fastest].name))
    }

    /// A node's formula. Guarded arguments are marked with their `ranges`, if any are given.
    pub fn write(&self, node: Id, ranges: Option<&[Interval]>) -> Expr {
        match &self.graph[node] {
            Node::Variable => Var::at(node).into(),
            Node::Sum(sum) => sum.write(|term| self.write(term, ranges)),
            Node::Apply(operator, arguments) => {
                let mut parts = Vec::from_iter(arguments.iter().map(|&it| self.write(it, ranges)));
                if let Some((domain, ranges)) = operator.domain().zip(ranges) {
                    let Interval { lower, upper } = ranges[arguments[domain.argument]];
                    let part = &mut parts[domain.argument];
                    *part =
                        Expr::of(model::Node::Within(std::mem::take(part).into(), lower, upper));
                }
                operator.write(parts)
            }
        }
    }
}
