//! A program as a smooth problem with sparse derivatives.
//!
//! Each argument of an operator that is a sum of several terms gets a column and an equation of its own. Every function is then a sum of operators
//! on columns, so a ratio of two long sums has a Hessian of three entries, and a logarithm's domain is a bound. A
//! maximum or an absolute value becomes a column above its pieces, and is tied to the greatest piece at the start if
//! the program pulls it up.

use fracopt_expr::{Id, Linear, Node, Operator};
use fracopt_numerics::Interval;
use fracopt_numerics::scaling::power_of_two_below;
use fracopt_numerics::tolerance::NOISE;

use crate::Context;
use crate::function::{Function, Operand};

/// A column's bounds, start and scale. The solver sees its value over its scale.
pub struct Column {
    pub range: Interval,
    pub start: f64,
    pub scale: f64,
}

pub struct Lifted {
    pub columns: Vec<Column>,
    /// It is maximised.
    pub objective: Function,
    pub rows: Vec<(Function, Interval)>,
    /// Where each of the program's variables is.
    variables: Vec<Operand>,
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
        let moves = program.graph.depends_on(is_free);
        let at = program.evaluate(&start);
        let operands = at
            .values
            .iter()
            .zip(&moves)
            .map(|(&value, moves)| (!moves).then_some(Operand::fixed(value)));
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
            if operator.has_kinks() {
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
        self.operands[node] = Some(Operand::column(self.columns.len()));
        self.columns.push(Column { range, start, scale });
        self.columns.len() - 1
    }

    /// Gives a node a column and the equation that defines it, unless it is a line in one column whose bounds keep it in its
    /// domain.
    fn lift(&mut self, node: Id) {
        if self.operands[node].is_none() {
            let mut definition = self.function(&self.context.program.graph.linear(node));
            if let [(term, slope)] = self.context.program.graph.linear(node).terms[..]
                && let Some(Operand { column: Some((column, _)), .. }) = self.operands[term]
                && let range =
                    self.columns[column].range * slope + Interval::point(definition.constant)
                && self.domain(node, range) == range
            {
                return self.operands[node] =
                    Some(Operand { column: Some((column, slope)), offset: definition.constant });
            }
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
        let mut function = Function::default();
        function.constant = linear.constant;
        for &(node, weight) in &linear.terms {
            match (self.operands[node], &self.context.program.graph[node]) {
                (Some(Operand { column: Some((column, _)), .. }), _) => {
                    function.linear.push((column, weight))
                }
                (None, Node::Apply(operator, arguments)) => {
                    let operands = arguments.iter().filter_map(|&argument| self.operands[argument]);
                    function.add(weight, *operator, &Vec::from_iter(operands));
                }
                _ => function.constant += weight * self.values[node],
            }
        }
        function
    }
}
