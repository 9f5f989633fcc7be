//! Expressions, kept as they were written.

/// A variable of a [`Model`](crate::Model).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub(crate) usize);

impl Var {
    /// Its position among the model's variables, and in a solution's values.
    pub fn index(self) -> usize {
        self.0
    }
}

/// A formula of numbers and variables, built with `+`, `-`, `*`, `/` and [`Iterator::sum`].
#[derive(Clone, Debug, PartialEq)]
pub struct Expr(pub(crate) Node);

/// The outermost operation of an [`Expr`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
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
}

impl Expr {
    /// The outermost operation.
    #[doc(hidden)]
    pub fn node(&self) -> &Node {
        &self.0
    }

    /// The value at a point, or `None` where a denominator is zero or a variable has no value.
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
