//! Arithmetic on expressions, and their roots, powers and logarithms. Chains of sums and of products stay flat, however long.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use crate::expr::{Expr, Node, Var};
use crate::function::{Function, small_whole};

fn add(left: Expr, right: Expr) -> Expr {
    let terms = |expr: Expr| if let Node::Sum(terms) = expr.0 { terms } else { vec![expr] };
    let mut all = terms(left);
    all.extend(terms(right));
    Expr(Node::Sum(all))
}

fn multiply(left: Expr, right: Expr) -> Expr {
    let factors = |expr: Expr| if let Node::Product(list) = expr.0 { list } else { vec![expr] };
    let mut all = factors(left);
    all.extend(factors(right));
    Expr(Node::Product(all))
}

fn subtract(left: Expr, right: Expr) -> Expr {
    add(left, -right)
}

fn divide(left: Expr, right: Expr) -> Expr {
    Expr(Node::Ratio(Box::new(left), Box::new(right)))
}

macro_rules! operator {
    ($name:ident, $method:ident, $function:ident) => {
        operator!(@left $name, $method, $function: Expr, &Expr, Var, &Var);
        operator!(@number f64, $name, $method, $function: Expr, &Expr, Var, &Var);
        operator!(@number i32, $name, $method, $function: Expr, &Expr, Var, &Var);
    };
    (@left $name:ident, $method:ident, $function:ident: $($left:ty),*) => {$(
        impl<R: Into<Expr>> $name<R> for $left {
            type Output = Expr;
            fn $method(self, right: R) -> Expr {
                $function(self.into(), right.into())
            }
        }
    )*};
    (@number $number:ty, $name:ident, $method:ident, $function:ident: $($right:ty),*) => {$(
        impl $name<$right> for $number {
            type Output = Expr;
            fn $method(self, right: $right) -> Expr {
                $function(self.into(), right.into())
            }
        }
    )*};
}

operator!(Add, add, add);
operator!(Sub, sub, subtract);
operator!(Mul, mul, multiply);
operator!(Div, div, divide);

impl Neg for Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        multiply(Expr::from(-1.0), self)
    }
}

impl Neg for Var {
    type Output = Expr;
    fn neg(self) -> Expr {
        -Expr::from(self)
    }
}

impl<R: Into<Expr>> AddAssign<R> for Expr {
    fn add_assign(&mut self, right: R) {
        *self = add(std::mem::take(self), right.into());
    }
}

impl<R: Into<Expr>> SubAssign<R> for Expr {
    fn sub_assign(&mut self, right: R) {
        *self = subtract(std::mem::take(self), right.into());
    }
}

impl<T: Into<Expr>> Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Expr {
        Expr(Node::Sum(terms.map(Into::into).collect()))
    }
}

impl<T: Into<Expr>> Product<T> for Expr {
    fn product<I: Iterator<Item = T>>(factors: I) -> Expr {
        Expr(Node::Product(factors.map(Into::into).collect()))
    }
}

impl Function {
    /// The function of an expression.
    pub fn of(self, argument: impl Into<Expr>) -> Expr {
        Expr(Node::Function(self, Box::new(argument.into())))
    }
}

/// The square root. A point where the value is negative is not feasible.
pub fn sqrt(value: impl Into<Expr>) -> Expr {
    Function::Power(0.5).of(value)
}

/// The exponential.
pub fn exp(value: impl Into<Expr>) -> Expr {
    Function::Exp.of(value)
}

/// The natural logarithm. A point where the value is not positive is not feasible.
pub fn log(value: impl Into<Expr>) -> Expr {
    Function::Log.of(value)
}

/// The logarithm to base 2. A point where the value is not positive is not feasible.
pub fn log2(value: impl Into<Expr>) -> Expr {
    Function::Log2.of(value)
}

/// The logarithm to base 10. A point where the value is not positive is not feasible.
pub fn log10(value: impl Into<Expr>) -> Expr {
    Function::Log10.of(value)
}

impl Expr {
    /// The expression to a real power. A point is not feasible where the base is negative, unless the
    /// exponent is whole, or where the base is zero and the exponent negative.
    pub fn powf(self, exponent: f64) -> Self {
        match small_whole(exponent) {
            Some(exponent) => self.pow(exponent),
            None => Function::Power(exponent).of(self),
        }
    }
}

impl Var {
    /// The variable to a real power. See [`Expr::powf`].
    pub fn powf(self, exponent: f64) -> Expr {
        Expr::from(self).powf(exponent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_follow_arithmetic() {
        let (x, y) = (Var(0), Var(1));
        let mut expr = (2.0 * x - y) / (1.0 + x * y) - -x;
        expr -= [x, y].into_iter().product::<Expr>();
        expr += 6.0 / [x, y].into_iter().sum::<Expr>();
        assert_eq!(expr.evaluate(&[1.0, 3.0]), Some(-0.25 + 1.0 - 3.0 + 1.5));
    }

    #[test]
    fn a_zero_denominator_has_no_value_even_times_zero() {
        assert_eq!((0.0 * (1.0 / Var(0))).evaluate(&[0.0]), None);
    }

    #[test]
    fn long_sums_stay_flat() {
        let sum = (0..200_000).fold(Expr::default(), |sum, _| sum + Var(0));
        assert_eq!(sum.evaluate(&[1.0]), Some(200_000.0));
    }
}
