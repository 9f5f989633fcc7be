//! The linearization compiler: a model with products and ratios goes in, and a MILP and the map
//! back come out.
//!
//! This crate knows no graphs, no radio and no solver. It works in three passes:
//!
//! 1. Every expression is multiplied out to a polynomial. Each ratio becomes a new column and a
//!    polynomial row that defines it, and so does each maximum. A function such as `log` becomes a column between
//!    its tangents and its secant.
//! 2. The rows asked for by [`Settings::rlt`] are added.
//! 3. Each product becomes a column, tied to two factors by linear rows.
//!
//! Each rewrite rule has a file in `rules/`.

mod compiler;
mod definition;
mod error;
mod expand;
mod lazy;
mod linearization;
mod passes;
mod polynomial;
mod rules;

use fracopt_model::{ConstraintId, Model, Var};

pub use definition::Rewrite;
pub use error::Error;
pub use lazy::LazyEnvelopes;
pub use linearization::Linearization;
pub use polynomial::Polynomial;
pub use rules::mccormick::{Plane, planes_above_quotient};
pub use rules::ratio::MAX_SPREAD;

/// How a ratio `n / d` becomes a column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RatioForm {
    /// The reciprocal if the numerator has only binary variables, else the quotient. This is exact
    /// whenever either is.
    #[default]
    Automatic,
    /// Li and Wu's form: a column for `1 / d`, shared by all ratios with that denominator.
    Reciprocal,
    /// A column for `n / d` itself.
    Quotient,
}

/// Settings of the compiler.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// How ratios become columns. Default: automatic.
    pub ratios: RatioForm,
    /// Constraints to multiply by a variable, which tightens the relaxation. Default: none.
    pub rlt: Vec<(ConstraintId, Var)>,
    /// Whether each product is built from left to right as it is written, so that `x y`, `y x` and
    /// `x y y` have a column each. This gives the sizes of models linearized by hand. Default: no.
    pub unmerged: bool,
    /// Whether a whole factor of up to 65,536 values is written in binary, which makes its product
    /// exact. Default: no.
    pub expand_integers: bool,
    /// Whether a reciprocal's bounds are conditional on each binary that multiplies it, which
    /// tightens the relaxation. Default: no.
    pub conditional_bounds: bool,
}

/// Compiles a model to a MILP that is equivalent to it or a relaxation of it, and says which.
///
/// Big-Ms come from the variables' bounds. A factor with no finite bound, or a denominator that
/// the bounds do not keep from zero, is an error.
pub fn linearize(model: &Model, settings: &Settings) -> Result<Linearization, Error> {
    model.validate()?;
    compiler::Compiler::new(model, settings).compile(model)
}
