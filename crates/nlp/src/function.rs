//! The functions of a lifted problem, with their derivatives.

use fracopt_expr::Operator;

/// What an operator is applied to: `slope * column + offset`, or the offset alone.
#[derive(Clone, Copy)]
pub struct Operand {
    pub column: Option<(usize, f64)>,
    pub offset: f64,
}

impl Operand {
    pub fn fixed(value: f64) -> Self {
        Self { column: None, offset: value }
    }

    pub fn column(column: usize) -> Self {
        Self { column: Some((column, 1.0)), offset: 0.0 }
    }

    pub fn value(self, x: &[f64]) -> f64 {
        self.column.map_or(self.offset, |(column, slope)| slope * x[column] + self.offset)
    }
}

/// A constant, plus multiples of columns, of products of two columns, and of operators.
#[derive(Default)]
pub struct Function {
    pub constant: f64,
    pub linear: Vec<(usize, f64)>,
    /// A covariance matrix has so many of these that they are kept apart, with the later column first.
    products: Vec<([usize; 2], f64)>,
    operations: Vec<(f64, Operator, [Operand; 2], usize)>,
}

impl Function {
    /// Adds a multiple of an operator of one or two operands.
    pub fn add(&mut self, weight: f64, operator: Operator, operands: &[Operand]) {
        let both = [operands[0], operands[operands.len() - 1]];
        match (operator, both.map(|it| it.column.filter(|_| it.offset == 0.0))) {
            (Operator::Product | Operator::Power(2.0), [Some((a, of_a)), Some((b, of_b))]) => {
                self.products.push(([a.max(b), a.min(b)], weight * of_a * of_b));
            }
            _ => self.operations.push((weight, operator, both, operands.len())),
        }
    }

    fn each_operation(&self, x: &[f64], mut visit: impl FnMut(f64, Operator, &[Operand], &[f64])) {
        for (weight, operator, operands, count) in &self.operations {
            visit(
                *weight,
                *operator,
                &operands[..*count],
                &operands.map(|it| it.value(x))[..*count],
            );
        }
    }

    pub fn value(&self, x: &[f64]) -> f64 {
        let mut sum = self
            .linear
            .iter()
            .fold(self.constant, |sum, &(column, weight)| sum + weight * x[column]);
        sum += self.products.iter().map(|&([a, b], weight)| weight * x[a] * x[b]).sum::<f64>();
        self.each_operation(x, |weight, operator, _, at| sum += weight * operator.value(at));
        sum
    }

    /// Gives the gradient's entries, in the same order at any point. Those of one column add up.
    pub fn gradient(&self, x: &[f64], mut entry: impl FnMut(usize, f64)) {
        self.linear.iter().for_each(|&(column, weight)| entry(column, weight));
        for &([a, b], weight) in &self.products {
            entry(a, weight * x[b]);
            entry(b, weight * x[a]);
        }
        self.each_operation(x, |weight, operator, operands, at| {
            columns(operands).for_each(|(place, (column, slope))| {
                entry(column, weight * slope * operator.derivative(at, place))
            });
        });
    }

    /// Gives the entries of the Hessian's lower triangle likewise.
    pub fn hessian(&self, x: &[f64], mut entry: impl FnMut([usize; 2], f64)) {
        self.products.iter().for_each(|&([a, b], weight)| {
            entry([a, b], if a == b { 2.0 * weight } else { weight })
        });
        self.each_operation(x, |weight, operator, operands, at| {
            for (first, (a, of_a)) in columns(operands) {
                for (second, (b, of_b)) in columns(&operands[..=first]) {
                    let copies = if a == b && first != second { 2.0 } else { 1.0 };
                    entry(
                        [a.max(b), a.min(b)],
                        copies
                            * weight
                            * of_a
                            * of_b
                            * operator.second_derivative(at, first, second),
                    );
                }
            }
        });
    }
}

fn columns(operands: &[Operand]) -> impl Iterator<Item = (usize, (usize, f64))> {
    operands.iter().enumerate().filter_map(|(place, operand)| Some((place, operand.column?)))
}
