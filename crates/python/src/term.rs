//! Formulas that share their operands.
//!
//! Python's `a + b` must leave `a` as it is, and copying it would make `sum` take quadratic time. So a term only points to its
//! operands, and is written out as the library's expression once, when it joins a model. Sums and products may be chains of any
//! length, so nothing here recurses along one.

use std::sync::Arc;

use fracopt::model::{self, Expr};

/// The most levels of operations inside one another. It is what a model may have.
const MAX_DEPTH: u16 = 256;
/// The most numbers and variables in a term that is written out, which then takes some gigabytes.
const MAX_SIZE: u64 = 100_000_000;

pub struct Term {
    operation: Operation,
    /// Each has a factor, which is 1 outside a sum.
    operands: Vec<(f64, Arc<Term>)>,
    depth: u16,
    size: u64,
}

pub enum Operation {
    /// A number, a variable, or a formula from a file.
    Leaf(Expr),
    Sum,
    Product,
    Ratio,
    Power(f64),
    Function(fn(Expr) -> Expr),
    Abs,
    Max,
    Min,
}

impl Term {
    pub fn leaf(expr: impl Into<Expr>) -> Arc<Self> {
        let operation = Operation::Leaf(expr.into());
        Arc::new(Self { operation, operands: Vec::new(), depth: 0, size: 1 })
    }

    /// The error is the cause, if the term would be past a limit.
    pub fn new(operation: Operation, operands: Vec<(f64, Arc<Self>)>) -> Result<Arc<Self>, String> {
        let mut term = Self { operation, operands, depth: 0, size: 0 };
        let depth = |(_, it): &(f64, Arc<Self>)| it.depth + u16::from(!term.absorbs(it));
        term.depth = term.operands.iter().map(depth).max().unwrap_or(0);
        // The library writes these with several copies of their operand.
        let copies = match term.operation {
            Operation::Power(exponent) if exponent.fract() == 0.0 => {
                exponent.abs().clamp(1.0, 64.0) as u64
            }
            Operation::Abs => 2,
            _ => 1,
        };
        term.size = copies * term.operands.iter().map(|(_, it)| it.size).sum::<u64>().max(1);
        let remedy = "give a part of it a variable of its own";
        match (term.depth > MAX_DEPTH, term.size > MAX_SIZE) {
            (true, _) => {
                Err(format!("the expression is nested more than {MAX_DEPTH} deep; {remedy}"))
            }
            (_, true) => {
                Err(format!("written out, the expression has over {MAX_SIZE} terms; {remedy}"))
            }
            _ => Ok(Arc::new(term)),
        }
    }

    /// Whether an operand is written out as part of this sum or product.
    fn absorbs(&self, operand: &Self) -> bool {
        use Operation::{Product, Sum};
        matches!((&self.operation, &operand.operation), (Sum, Sum) | (Product, Product))
    }

    pub fn to_expr(&self) -> Expr {
        let mut operands = Vec::new();
        let mut waiting =
            Vec::from_iter(self.operands.iter().rev().map(|(factor, it)| (*factor, &**it)));
        while let Some((factor, term)) = waiting.pop() {
            if self.absorbs(term) {
                waiting
                    .extend(term.operands.iter().rev().map(|(inner, it)| (factor * inner, &**it)));
            } else {
                operands.push(if factor == 1.0 { term.to_expr() } else { factor * term.to_expr() });
            }
        }
        let mut last = || operands.pop().unwrap_or_default();
        match &self.operation {
            Operation::Leaf(expr) => expr.clone(),
            Operation::Ratio => {
                let denominator = last();
                last() / denominator
            }
            Operation::Power(exponent) => last().powf(*exponent),
            Operation::Function(function) => function(last()),
            Operation::Abs => model::abs(last()),
            Operation::Sum => operands.into_iter().reduce(|sum, it| sum + it).unwrap_or_default(),
            Operation::Product => {
                operands.into_iter().reduce(|product, it| product * it).unwrap_or_default()
            }
            Operation::Max => model::max(operands),
            Operation::Min => model::min(operands),
        }
    }
}

impl Drop for Term {
    fn drop(&mut self) {
        let mut waiting = std::mem::take(&mut self.operands);
        while let Some((_, operand)) = waiting.pop() {
            if let Some(mut term) = Arc::into_inner(operand) {
                waiting.append(&mut term.operands);
            }
        }
    }
}
