//! Roots, real powers, exponentials and logarithms.

/// A function of one value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Function {
    /// The power with this exponent.
    Power(f64),
    /// The exponential.
    Exp,
    /// The natural logarithm.
    Log,
    /// The logarithm to base 2.
    Log2,
    /// The logarithm to base 10.
    Log10,
}

impl Function {
    /// Its value, unless the argument is outside its domain.
    pub(crate) fn at(self, x: f64) -> Option<f64> {
        match self {
            Self::Power(exponent) if x < 0.0 && exponent.fract() != 0.0 => None,
            Self::Power(exponent) if x == 0.0 && exponent < 0.0 => None,
            Self::Power(0.5) => Some(x.sqrt()),
            Self::Power(exponent) => Some(libm::pow(x, exponent)),
            Self::Exp => Some(libm::exp(x)),
            _ if x <= 0.0 => None,
            Self::Log => Some(libm::log(x)),
            Self::Log2 => Some(libm::log2(x)),
            Self::Log10 => Some(libm::log10(x)),
        }
    }

    /// The name that it is called by, unless it is written with `^`.
    pub fn name(self) -> Option<&'static str> {
        match self {
            Self::Power(0.5) => Some("sqrt"),
            Self::Power(_) => None,
            Self::Exp => Some("exp"),
            Self::Log => Some("log"),
            Self::Log2 => Some("log2"),
            Self::Log10 => Some("log10"),
        }
    }
}

/// An exponent whose power is written out as a product.
pub(crate) fn small_whole(exponent: f64) -> Option<i8> {
    (exponent.fract() == 0.0 && exponent.abs() <= 64.0).then_some(exponent as i8)
}
