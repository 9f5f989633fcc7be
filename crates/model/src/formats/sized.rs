//! Expressions that know their size, so that a reader refuses one before it is too large to handle.

use crate::function::small_whole;
use crate::model::MAX_DEPTH;
use crate::{Affine, Expr, Function, Node};

/// The most operations and operands in one model, with powers and shared parts written out.
pub const MAX_SIZE: usize = 20_000_000;

#[derive(Clone)]
pub struct Sized {
    pub expr: Expr,
    pub size: usize,
    depth: usize,
}

/// An operation with its operands to come.
#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Power,
    Min,
    Max,
    Abs,
    Call(Function),
}

impl Sized {
    pub fn leaf(expr: impl Into<Expr>) -> Self {
        Self { expr: expr.into(), size: 1, depth: 0 }
    }

    /// An expression that is small enough to walk.
    pub fn measured(expr: Expr) -> Self {
        fn measure(expr: &Expr) -> (usize, usize) {
            let parts = expr.parts().map(measure);
            parts.fold((1, 0), |(size, depth), part| (size + part.0, depth.max(part.1 + 1)))
        }
        let (size, depth) = measure(&expr);
        Self { expr, size, depth }
    }

    /// The same value as a flat sum, if it is affine.
    pub fn folded(self) -> Self {
        let flat = |affine: Affine| Self {
            expr: affine.to_expr(),
            size: 3 * affine.terms.len() + 2,
            depth: 2,
        };
        Affine::of(&self.expr).map_or(self, flat)
    }

    /// Applies an operation to as many operands as it takes.
    pub fn apply(operation: Operation, mut operands: Vec<Self>) -> Result<Self, String> {
        let mut exponent = 1;
        if operation == Operation::Power
            && let Some(power) = operands.pop()
        {
            match power.expr.constant() {
                Some(value) if let Some(whole) = small_whole(value) => exponent = whole,
                Some(value) => {
                    return Self::apply(Operation::Call(Function::Power(value)), operands);
                }
                None => return Self::exponential(operands, power),
            }
        }
        let copies = if operation == Operation::Abs {
            2
        } else {
            usize::from(exponent.unsigned_abs()).max(1)
        };
        let size = 2 + copies * operands.iter().map(|operand| operand.size).sum::<usize>();
        let depth = |operand: &Self| match (operation, operand.expr.node()) {
            // These merge with their operand.
            (Operation::Add, Node::Sum(_))
            | (Operation::Multiply | Operation::Negate, Node::Product(_)) => operand.depth,
            (Operation::Subtract, Node::Sum(_)) if std::ptr::eq(operand, &operands[0]) => {
                operand.depth
            }
            (
                Operation::Add
                | Operation::Multiply
                | Operation::Negate
                | Operation::Divide
                | Operation::Max
                | Operation::Call(_),
                _,
            ) => operand.depth + 1,
            _ => operand.depth + 3,
        };
        let depth = operands.iter().map(depth).max().unwrap_or(0);
        if depth > MAX_DEPTH {
            return Err(format!(
                "it is nested too deeply; the limit is about {} levels",
                MAX_DEPTH / 3
            ));
        }
        if size > MAX_SIZE {
            return Err(too_large());
        }
        let mut exprs = operands.into_iter().map(|operand| operand.expr);
        let Some(first) = exprs.next() else {
            return if operation == Operation::Add {
                Ok(Self::leaf(0))
            } else {
                Err("an operation has no operand".into())
            };
        };
        let expr = match operation {
            Operation::Add => exprs.fold(first, |left, right| left + right),
            Operation::Subtract => exprs.fold(first, |left, right| left - right),
            Operation::Multiply => exprs.fold(first, |left, right| left * right),
            Operation::Divide => exprs.fold(first, |left, right| left / right),
            Operation::Negate => {
                if let Node::Constant(value) = first.node() {
                    Expr::from(-value)
                } else {
                    -first
                }
            }
            Operation::Power => first.pow(exponent),
            Operation::Min => crate::min(std::iter::once(first).chain(exprs)),
            Operation::Max => crate::max(std::iter::once(first).chain(exprs)),
            Operation::Abs => crate::abs(first),
            Operation::Call(function) => function.of(first),
        };
        Ok(Self { expr, size, depth })
    }

    /// A power whose exponent varies, as `exp(exponent * log(base))`.
    fn exponential(base: Vec<Self>, exponent: Self) -> Result<Self, String> {
        if let Some(value @ ..=0.0) = base.first().and_then(|base| base.expr.constant()) {
            return Err(format!(
                "a power with a variable in its exponent needs a positive base, and this one's is {value}"
            ));
        }
        let logarithm = Self::apply(Operation::Call(Function::Log), base)?;
        let product = Self::apply(Operation::Multiply, vec![exponent, logarithm])?;
        Self::apply(Operation::Call(Function::Exp), vec![product])
    }
}

pub fn too_large() -> String {
    format!(
        "written out, it has over {MAX_SIZE} terms; give parts that are used many times variables of their own"
    )
}

/// The refusal of a function.
pub fn unsupported(name: &str) -> String {
    format!(
        "`{name}` is not supported; fracopt takes +, -, *, /, ^, sqrt, exp, log, log2, log10, min, max and abs"
    )
}
