//! Expressions, kept as they were written.

use std::slice;

use crate::Function;

/// A variable of a [`Model`](crate::Model).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub(crate) usize);

impl Var {
    /// Its position among the model's variables, and in a solution's values.
    pub fn index(self) -> usize {
        self.0
    }

    /// The variable at a position.
    #[doc(hidden)]
    pub fn at(index: usize) -> Self {
        Self(index)
    }

    /// The variable to a whole power. See [`Expr::pow`].
    pub fn pow(self, exponent: i8) -> Expr {
        Expr::from(self).pow(exponent)
    }
}

/// A formula of numbers and variables, built with `+`, `-`, `*`, `/`, [`Iterator::sum`], [`min`],
/// [`max`], [`abs`], powers, and functions such as [`sqrt`](crate::sqrt) and [`log`](crate::log).
#[derive(Clone, Debug, PartialEq)]
pub struct Expr(pub(crate) Node);

/// The outermost operation of an [`Expr`].
#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    /// A number.
    Constant(f64),
    /// A variable.
    Var(Var),
    /// A sum, which is 0 when empty.
    Sum(Vec<Expr>),
    /// A product, which is 1 when empty.
    Product(Vec<Expr>),
    /// A numerator over a denominator.
    Ratio(Box<Expr>, Box<Expr>),
    /// The greatest of one or more values. Minima and absolute values are written with it.
    Max(Vec<Expr>),
    /// A value that the constraints are proved to keep between two numbers.
    Within(Box<Expr>, f64, f64),
    /// A root, a real power, an exponential or a logarithm.
    Function(Function, Box<Expr>),
}

/// The greatest of one or more values.
pub fn max(values: impl IntoIterator<Item = impl Into<Expr>>) -> Expr {
    Expr(Node::Max(values.into_iter().map(Into::into).collect()))
}

/// The least of one or more values.
pub fn min(values: impl IntoIterator<Item = impl Into<Expr>>) -> Expr {
    -max(values.into_iter().map(|value| -value.into()))
}

/// The absolute value.
pub fn abs(value: impl Into<Expr>) -> Expr {
    let value = value.into();
    max([value.clone(), -value])
}

impl Expr {
    /// The outermost operation.
    #[doc(hidden)]
    pub fn node(&self) -> &Node {
        &self.0
    }

    /// The expression of an operation.
    #[doc(hidden)]
    pub fn of(node: Node) -> Self {
        Self(node)
    }

    /// The operands of the outermost operation.
    #[doc(hidden)]
    pub fn parts(&self) -> impl Iterator<Item = &Self> + Clone {
        let (first, second): (&[Self], &[Self]) = match &self.0 {
            Node::Constant(_) | Node::Var(_) => (&[], &[]),
            Node::Sum(parts) | Node::Product(parts) | Node::Max(parts) => (parts, &[]),
            Node::Ratio(numerator, denominator) => {
                (slice::from_ref(numerator), slice::from_ref(denominator))
            }
            Node::Within(inner, ..) | Node::Function(_, inner) => (slice::from_ref(inner), &[]),
        };
        first.iter().chain(second)
    }

    /// The same operation on changed operands.
    #[doc(hidden)]
    pub fn map_parts(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        Self(match &self.0 {
            Node::Constant(_) | Node::Var(_) => self.0.clone(),
            Node::Sum(parts) => Node::Sum(parts.iter().map(change).collect()),
            Node::Product(parts) => Node::Product(parts.iter().map(change).collect()),
            Node::Max(parts) => Node::Max(parts.iter().map(change).collect()),
            Node::Ratio(numerator, denominator) => {
                Node::Ratio(change(numerator).into(), change(denominator).into())
            }
            Node::Within(inner, lower, upper) => Node::Within(change(inner).into(), *lower, *upper),
            Node::Function(function, inner) => Node::Function(*function, change(inner).into()),
        })
    }

    /// The expression to a whole power. A negative power is a ratio, with no value at zero.
    pub fn pow(self, exponent: i8) -> Self {
        // Times zero, a base with no value still has none.
        let power = match exponent.unsigned_abs() {
            0 => 0.0 * self + 1.0,
            1 => self,
            count => Self(Node::Product(vec![self; count.into()])),
        };
        if exponent < 0 { 1.0 / power } else { power }
    }

    /// The value at a point, or `None` where a denominator is zero, a function is outside its domain
    /// or a variable has no value.
    pub fn evaluate(&self, values: &[f64]) -> Option<f64> {
        match &self.0 {
            Node::Constant(value) => Some(*value),
            Node::Var(var) => values.get(var.0).copied(),
            Node::Sum(terms) => {
                terms.iter().try_fold(0.0, |sum, x| Some(sum + x.evaluate(values)?))
            }
            Node::Product(factors) => factors.iter().map(|x| x.evaluate(values)).product(),
            Node::Ratio(numerator, denominator) => {
                let denominator = denominator.evaluate(values).filter(|&value| value != 0.0)?;
                Some(numerator.evaluate(values)? / denominator)
            }
            Node::Max(parts) => parts.iter().try_fold(f64::NEG_INFINITY, |most, x| {
                // `f64::max` would pass over a NaN.
                x.evaluate(values)
                    .map(|value| if value > most || value.is_nan() { value } else { most })
            }),
            Node::Within(inner, ..) => inner.evaluate(values),
            Node::Function(function, inner) => function.at(inner.evaluate(values)?),
        }
    }
}

impl Default for Expr {
    fn default() -> Self {
        Self(Node::Sum(Vec::new()))
    }
}

impl From<f64> for Expr {
    fn from(value: f64) -> Self {
        Self(Node::Constant(value))
    }
}

impl From<i32> for Expr {
    fn from(value: i32) -> Self {
        f64::from(value).into()
    }
}

impl From<&Var> for Expr {
    fn from(var: &Var) -> Self {
        (*var).into()
    }
}

impl From<Var> for Expr {
    fn from(var: Var) -> Self {
        Self(Node::Var(var))
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}
