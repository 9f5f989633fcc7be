//! The operators, one to a file. A new one needs that file and a line in [`Operator`].

mod abs;
mod curve;
mod exp;
mod log;
mod max;
mod power;
mod product;
mod ratio;
mod x_log_x;

use std::ops::Deref;

use fracopt_model::Expr;
use fracopt_numerics::Interval;

use crate::Growth;

/// A nonlinear operation. It dereferences to its [`Properties`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    /// The product of two arguments.
    Product,
    /// The first argument over the second.
    Ratio,
    /// The power with this exponent, which is neither 0 nor 1.
    Power(f64),
    /// The exponential.
    Exp,
    /// The natural logarithm.
    Log,
    /// The argument times its logarithm.
    XLogX,
    /// The absolute value.
    Abs,
    /// The greatest of two or more arguments.
    Max,
}

impl Operator {
    /// Whether it is made of linear pieces, and has no derivative where they meet.
    pub fn has_kinks(self) -> bool {
        matches!(self, Self::Abs | Self::Max)
    }
}

impl Deref for Operator {
    type Target = dyn Properties;

    #[inline]
    fn deref(&self) -> &Self::Target {
        match self {
            Self::Product => &product::Product,
            Self::Ratio => &ratio::Ratio,
            Self::Power(exponent) => exponent as &power::Exponent,
            Self::Exp => &exp::Exp,
            Self::Log => &log::Log,
            Self::XLogX => &x_log_x::XLogX,
            Self::Abs => &abs::Abs,
            Self::Max => &max::Max,
        }
    }
}

/// All that the searches know of an operator.
pub trait Properties {
    /// Its value, which is NaN outside its domain.
    fn value(&self, at: &[f64]) -> f64;

    /// Its derivative by one argument. At a kink it is that of either side.
    fn derivative(&self, at: &[f64], argument: usize) -> f64;

    /// Its second derivative by two arguments, of which the first is not the earlier.
    fn second_derivative(&self, at: &[f64], first: usize, second: usize) -> f64;

    /// What an argument must satisfy for it to have a value.
    fn domain(&self) -> Option<Domain> {
        None
    }

    /// An interval that holds its values over the arguments' ranges.
    fn range(&self, arguments: &[Interval]) -> Interval;

    /// An interval that holds one argument wherever the value and the arguments are in their ranges.
    fn preimage(&self, ranges: Ranges, argument: usize) -> Interval;

    /// An interval that holds its slopes by one argument between any two points of the arguments' ranges.
    fn slope_range(&self, arguments: &[Interval], argument: usize) -> Interval;

    /// How it moves with one argument over the arguments' ranges.
    fn monotony(&self, arguments: &[Interval], argument: usize) -> Monotony {
        Monotony::of_slope(self.slope_range(arguments, argument))
    }

    /// Whether tangents alone describe one side of it over the ranges, as they do below a convex function.
    fn is_convex_on(&self, arguments: &[Interval], side: Side) -> bool;

    /// Planes that hold it on one side over the ranges. Each place in the list has the same meaning on any ranges,
    /// and is empty where there is no such plane.
    fn envelope(&self, ranges: Ranges, side: Side) -> Vec<Option<Plane>>;

    /// A plane on one side that is valid over the ranges and close to it at a point, beyond those of the envelope.
    fn tangent(&self, ranges: Ranges, side: Side, at: &[f64]) -> Option<Plane> {
        let _ = (ranges, side, at);
        None
    }

    /// Its behaviour at the end of a path, if that follows from its arguments'.
    fn growth(&self, arguments: &[Growth]) -> Option<Growth>;

    /// Whether whole arguments give a whole value.
    fn keeps_whole(&self) -> bool {
        false
    }

    /// Its typical size, given those of its arguments.
    fn size(&self, arguments: &[f64]) -> f64 {
        self.value(arguments).abs()
    }

    /// The typical size of its first argument, given its own if that is known.
    fn argument_size(&self, size: Option<f64>) -> Option<f64> {
        let _ = size;
        None
    }

    /// Its formula in a model.
    fn write(&self, arguments: Vec<Expr>) -> Expr;
}

/// What a node must satisfy for the model's formulas to have values. Unlike a row, it has no tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Guard {
    /// The values that the node may have.
    pub range: Interval,
    /// Whether zero is not among them.
    pub excludes_zero: bool,
}

/// The guard that an operator needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain {
    /// The place of the guarded argument.
    pub argument: usize,
    /// What that argument must satisfy.
    pub guard: Guard,
}

/// The ranges of an operator's value and arguments.
#[derive(Clone, Copy, Debug)]
pub struct Ranges<'a> {
    /// The range of its value.
    pub value: Interval,
    /// The ranges of its arguments.
    pub arguments: &'a [Interval],
}

/// The side of an operator on which a plane lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The plane is never greater than the operator.
    Below,
    /// The plane is never less than the operator.
    Above,
}

impl Side {
    /// The factor that turns this side into the one below.
    pub fn sign(self) -> f64 {
        if self == Self::Below { 1.0 } else { -1.0 }
    }

    /// The same side of a multiple of the operator.
    fn times(self, factor: f64) -> Self {
        if self.sign() * factor >= 0.0 { Self::Below } else { Self::Above }
    }
}

/// How a function moves with its argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Monotony {
    /// It never falls.
    Rising,
    /// It never rises.
    Falling,
    /// It may do either.
    Neither,
}

impl Monotony {
    /// That of a function whose slopes have the signs of an interval's members.
    pub(crate) fn of_slope(slope: Interval) -> Self {
        match slope {
            Interval { lower: 0.0.., .. } => Self::Rising,
            Interval { upper: ..=0.0, .. } => Self::Falling,
            _ => Self::Neither,
        }
    }
}

/// The inequality `value * w + arguments . x >= lower`, in an operator's value `w` and arguments `x`.
///
/// It holds in exact arithmetic, since `lower` is rounded down by all that the coefficients' rounding can cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Plane {
    /// The coefficient of the value.
    pub value: f64,
    /// The coefficients of the arguments.
    pub arguments: Vec<f64>,
    /// The side.
    pub lower: f64,
}

impl Plane {
    /// The plane, unless one of its numbers is not finite.
    fn new(value: f64, arguments: Vec<f64>, lower: f64) -> Option<Self> {
        let is_finite = arguments.iter().chain([&value, &lower]).all(|it| it.is_finite());
        is_finite.then_some(Self { value, arguments, lower })
    }
}
