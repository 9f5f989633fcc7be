//! Optimisation models with ratios and other nonlinear terms, their files, and the checker of their solutions.
//!
//! This crate does not know how a model is solved.
//!
//! ```
//! use fracopt_model::Model;
//!
//! let mut model = Model::new();
//! let x = model.binary("x");
//! let y = model.continuous("y", 0.0, 4.0);
//! model.at_most("budget", 3.0 * x + y, 5.0);
//! model.maximize(x * y / (1.0 + x));
//! assert_eq!(model.check(&[1.0, 2.0]), Ok(1.0));
//! assert!(model.check(&[1.0, 3.0]).is_err());
//! ```

mod affine;
mod check;
mod expr;
pub mod formats;
mod function;
mod model;
mod operators;
mod show;

pub use affine::Affine;
pub use check::Violation;
pub use expr::{Expr, Node, Var, abs, max, min};
#[doc(hidden)]
pub use function::Function;
pub use model::{Constraint, ConstraintId, InvalidModel, Model, Variable};
pub use operators::{exp, log, log2, log10, sqrt};
