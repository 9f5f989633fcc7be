//! What the compiler's own columns stand for.

use fracopt_model::Function;

use crate::polynomial::Polynomial;

/// What a new column stands for, in terms of earlier ones.
#[derive(Clone, Debug)]
pub enum Definition {
    Product(usize, usize),
    Ratio(Polynomial, Polynomial),
    Max(Vec<Polynomial>),
    Function(Function, Polynomial),
    /// Whether the maximum in column `of` is its value number `at`, and by how much it can pass that.
    Choice {
        of: usize,
        at: usize,
        big: f64,
    },
    /// A bit of the column `of` less `lower`.
    Bit {
        of: usize,
        lower: f64,
        place: u32,
    },
}

impl Definition {
    /// The term as text, given that of each earlier column.
    pub fn term(&self, name: &dyn Fn(usize) -> String) -> String {
        match self {
            Self::Product(a, b) => format!("{} * {}", name(*a), name(*b)),
            Self::Ratio(numerator, denominator) => {
                format!("({}) / ({})", numerator.describe(name), denominator.describe(name))
            }
            Self::Max(values) => format!(
                "max({})",
                Vec::from_iter(values.iter().map(|it| it.describe(name))).join(", ")
            ),
            Self::Function(function @ Function::Power(exponent), base)
                if function.name().is_none() =>
            {
                format!("({})^{exponent}", base.describe(name))
            }
            Self::Function(function, argument) => {
                format!("{}({})", function.name().unwrap_or_default(), argument.describe(name))
            }
            Self::Choice { of, at, .. } => format!("{} is its value {}", name(*of), at + 1),
            Self::Bit { of, place, .. } => format!("bit {place} of {}", name(*of)),
        }
    }
}

/// One step of the compiler.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rewrite {
    /// The column or row that it made.
    pub name: String,
    /// What that stands for.
    pub term: String,
    /// The rule, in words.
    pub rule: &'static str,
    /// The big-M, if the rule has one. Of several, it is the largest on the term itself.
    pub big_m: Option<f64>,
    /// Whether it keeps the MILP equivalent to the model.
    pub exact: bool,
}
