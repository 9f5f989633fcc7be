//! Why a model cannot be compiled.

use fracopt_model::InvalidModel;

/// A model that the compiler refuses.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model has no meaning.
    #[error(transparent)]
    Invalid(#[from] InvalidModel),
    /// A factor has no finite bound to take a big-M from.
    #[error(
        "{place}: `{variable}` is in a product, ratio, maximum or conditional row and has no {side} bound; give it one"
    )]
    Unbounded {
        /// The constraint or objective that holds the product.
        place: String,
        /// The variable to bound.
        variable: String,
        /// `"lower"` or `"upper"`.
        side: &'static str,
    },
    /// The bounds do not keep a denominator away from zero.
    #[error(
        "{place}: the bounds put the denominator `{denominator}` in [{lower}, {upper}], \
         which reaches zero; tighten them"
    )]
    Denominator {
        /// The constraint or objective that holds the ratio.
        place: String,
        /// The denominator, multiplied out.
        denominator: String,
        /// Its least value by the bounds.
        lower: f64,
        /// Its greatest value by the bounds.
        upper: f64,
    },
    /// Something else that the compiler cannot do, such as multiply out too many terms.
    #[error("{place}: {cause}")]
    Unsupported {
        /// The part of the model at fault.
        place: String,
        /// What is wrong, and how to fix it.
        cause: String,
    },
}
