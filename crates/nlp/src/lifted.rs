//! A program as a smooth problem with sparse derivatives.
//!
//! Each argument of an operator gets a column and an equation of its own. Every function is then a sum of operators
//! on columns, so a ratio of two long sums has a Hessian of three entries, and a logarithm's domain is a bound. A
//! maximum or an absolute value becomes a column above its pieces, and is tied to the greatest piece at the start if
//! the program pulls it up.

use fracopt_expr::{Id, Linear, Node, Operator};
use fracopt_numerics::Interval;
use fracopt_numerics::scaling::power_of_two_below;
use fracopt_numerics::tolerance::NOISE;

use crate::Context;

/// A column's bounds, start and scale. The solver sees its value over its scale.
pub struct Column {
    pub range: Interval,
    pub start: f64,
    pub scale: f64,
}

#[derive(Clone, Copy)]
enum Operand {
    Column(usize),
    Fixed(f64),
}

/// A constant, plus multiples of columns, plus multiples of operators.
#[derive(Default)]
pub struct Function {
    constant: f64,
    linear: Vec<(usize, f64)>,
    operations: Vec<(f64, Operator, Vec<Operand>)>,
}

pub struct Lifted {
    pub columns: Vec<Column>,
    /// It is maximised.
    pub objective: Function,
    pub rows: Vec<(Function, Interval)>,
    /// Where each of the program's variables is.
    variables: Vec<Operand>,
}

impl Function {
    fn each_operation(&self, x: &[f64], mut visit: impl FnMut(f64, Operator, &[Operand], &[f64])) {
        let mut at = Vec::new();
        for (weight, operator, operands) in &self.operations {
            at.clear();
            at.extend(operands.iter().map(|operand| operand.value(x)));
            visit(*weight, *operator, operands, &at);
        }
    }

    pub fn value(&self, x: &[f64]) -> f64 {
        let mut sum = self
            .linear
            .iter()
            .fold(self.constant, |sum, &(column, weight)| sum + weight * x[column]);
        self.each_operation(x, |weight, operator, _, at| sum += weight * operator.value(at));
        sum
    }

    /// Gives the gradient's entries, in the same order at any point. Those of one column add up.
    pub fn gradient(&self, x: &[f64], mut entry: impl FnMut(usize, f64)) {
        self.linear.iter().for_each(|&(column, weight)| entry(column, weight));
        self.each_operation(x, |weight, operator, operands, at| {
            columns(operands)
                .for_each(|(place, column)| entry(column, weight * operator.derivative(at, place)));
        });
    }

    /// Gives the entries of the Hessian's lower triangle likewise.
    pub fn hessian(&self, x: &[f64], mut entry: impl FnMut([usize; 2], f64)) {
        self.each_operation(x, |weight, operator, operands, at| {
            for (first, a) in columns(operands) {
                for (second, b) in columns(&operands[..=first]) {
                    let copies = if a == b && first != second { 2.0 } else { 1.0 };
                    entry(
                        [a.max(b), a.min(b)],
                        copies * weight * operator.second_derivative(at, first, second),
                    );
                }
            }
        });
    }
}

fn columns(operands: &[Operand]) -> impl Iterator<Item = (usize, usize)> {
    operands.iter().enumerate().filter_map(|(place, operand)| match operand {
        Operand::Column(column) => Some((place, *column)),
        Operand::Fixed(_) => None,
    })
}

impl Operand {
    fn value(self, x: &[f64]) -> f64 {
        match self {
            Self::Column(column) => x[column],
            Self::Fixed(value) => value,
        }
    }
}

fn is_kinked(operator: Operator) -> bool {
    matches!(operator, Operator::Max | Operator::Abs)
}

impl Lifted {
    /// There is none if no variable can move.
    pub fn new(context: Context, ranges: &[Interval], start: &[f64]) -> Option<Self> {
        let (program, count) = (context.program, context.program.variables.len());
        let start = Vec::from_iter(
            ranges[..count].iter().zip(start).map(|(range, &value)| range.nearest(value)),
        );
        let is_free = |node: Id| {
            node < count
                && !program.variables[node].integer
                && ranges[node].width() > NOISE * ranges[node].magnitude().min(f64::MAX)
        };
        let moves = program.graph.above(is_free);
        let at = program.evaluate(&start);
        let operands = at
            .values
            .iter()
            .zip(&moves)
            .map(|(&value, moves)| (!moves).then_some(Operand::Fixed(value)));
        let mut builder = Builder {
            context,
            values: &at.values,
            operands: operands.collect(),
            columns: Vec::new(),
            rows: Vec::new(),
        };
        (0..count)
            .filter(|&node| moves[node])
            .for_each(|node| _ = builder.add_column(node, ranges[node]));
        for (node, operator, arguments) in program.operations().filter(|it| moves[it.0]) {
            if is_kinked(operator) {
                builder.lift_kink(node, operator, arguments);
            } else {
                arguments.iter().for_each(|&argument| builder.lift(argument));
            }
        }
        let rows =
            program.rows.iter().filter(|row| at.applies(row)).map(|row| (row.node, row.sides));
        let guards = program.guards.keys().filter(|&&node| builder.operands[node].is_none());
        let guards =
            Vec::from_iter(guards.map(|&node| (node, builder.domain(node, Interval::ALL))));
        for (node, sides) in rows.chain(guards).filter(|it| moves[it.0] && it.1 != Interval::ALL) {
            builder.rows.push((builder.function(&program.graph.linear(node)), sides));
        }
        let objective = builder.function(&program.graph.linear(program.objective));
        let variables = builder.operands[..count].iter().flatten().copied().collect();
        let Builder { columns, rows, .. } = builder;
        (!columns.is_empty()).then_some(Self { columns, objective, rows, variables })
    }

    /// The program's point behind the values of the columns.
    pub fn point(&self, x: &[f64]) -> Vec<f64> {
        self.variables.iter().map(|operand| operand.value(x)).collect()
    }
}

struct Builder<'a> {
    context: Context<'a>,
    /// The value of each node at the start.
    values: &'a [f64],
    /// What stands for each node, unless it is written out.
    operands: Vec<Option<Operand>>,
    columns: Vec<Column>,
    rows: Vec<(Function, Interval)>,
}

impl Builder<'_> {
    /// The part of a range that a node's guard allows. Of two sides of zero, it is the one that the start is on.
    fn domain(&self, node: Id, range: Interval) -> Interval {
        let Some(guard) = self.context.program.guards.get(&node) else { return range };
        let range = range.intersection(guard.range);
        match guard.excludes_zero && range.has_both_signs() {
            true if self.values[node] < 0.0 => Interval::new(range.lower, 0.0),
            true => Interval::new(0.0, range.upper),
            false => range,
        }
    }

    fn add_column(&mut self, node: Id, range: Interval) -> usize {
        let (range, size) = (self.domain(node, range), self.context.sizes[node]);
        let start =
            range.nearest(Some(self.values[node]).filter(|it| it.is_finite()).unwrap_or(size));
        let scale = power_of_two_below(size.max(start.abs()).min(range.width()));
        self.operands[node] = Some(Operand::Column(self.columns.len()));
        self.columns.push(Column { range, start, scale });
        self.columns.len() - 1
    }

    /// Gives a node a column and the equation that defines it.
    fn lift(&mut self, node: Id) {
        if self.operands[node].is_none() {
            let mut definition = self.function(&self.context.program.graph.linear(node));
            definition.linear.push((self.add_column(node, Interval::ALL), -1.0));
            self.rows.push((definition, Interval::point(0.0)));
        }
    }

    fn lift_kink(&mut self, node: Id, operator: Operator, arguments: &[Id]) {
        let mut pieces =
            Vec::from_iter(arguments.iter().map(|&it| self.context.program.graph.linear(it)));
        if operator == Operator::Abs {
            pieces.push(-pieces[0].clone());
        }
        let greatest =
            pieces.iter().position(|piece| piece.value(self.values) >= self.values[node]);
        let column = self.add_column(node, Interval::ALL);
        for (at, piece) in pieces.iter().enumerate() {
            let mut excess = self.function(piece);
            excess.linear.push((column, -1.0));
            let is_tied = self.context.pulls[node].up && at == greatest.unwrap_or(0);
            self.rows.push((
                excess,
                if is_tied { Interval::point(0.0) } else { Interval::at_most(0.0) },
            ));
        }
    }

    fn function(&self, linear: &Linear) -> Function {
        let mut function = Function { constant: linear.constant, ..Function::default() };
        for &(node, weight) in &linear.terms {
            match (self.operands[node], &self.context.program.graph[node]) {
                (Some(Operand::Column(column)), _) => function.linear.push((column, weight)),
                (None, Node::Apply(operator, arguments)) => {
                    let operands = arguments.iter().filter_map(|&argument| self.operands[argument]);
                    function.operations.push((weight, *operator, operands.collect()));
                }
                _ => function.constant += weight * self.values[node],
            }
        }
        function
    }
}
