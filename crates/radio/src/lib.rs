//! The uplink of a CDMA cell with distributed antennas and femtocells: path gains, scenarios, SINR,
//! least powers and the plan checker.
//!
//! This crate knows no optimiser. Numbers of formulas refer to Liu Jianing's thesis (Nanyang
//! Technological University, 2017).

mod check;
mod draws;
mod link;
mod loads;
mod plan;
mod position;
mod problem;
mod propagation;
mod refusals;
mod scenario;
mod service;
mod study;
mod survey;
pub mod tables;

pub use check::{Verdict, check, check_study};
pub use link::Link;
pub use loads::{Loads, least_powers, solve_m_matrix};
pub use plan::{Cell, Connection, Plan};
pub use position::Position;
pub use problem::{Femtocell, Problem, Reading};
pub use propagation::{Law, Laws};
pub use refusals::{Reason, Refusal, refusals};
pub use scenario::{Hotspot, Scenario};
pub use service::{Service, rounded_worth};
pub use study::{Goal, Snapshot, Study};
pub use survey::{Receiver, Survey, User};

/// A survey, law or problem that has no meaning, or is past a size limit.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Invalid(String);

/// Returns [`Invalid`] with a formatted message unless the condition holds. NaN fails it.
macro_rules! require {
    ($condition:expr, $($message:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Invalid(format!($($message)*)));
        }
    };
}
use require;
