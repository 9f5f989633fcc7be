//! Placement of distributed antennas in a CDMA cell, with femtocells: [`plan()`] and [`check()`].
//!
//! A [`Survey`] holds the path gains. It comes from your own numbers, from a table read as a
//! [`Sheet`], or from positions and a [`Law`]. A [`Problem`] adds the receivers' roles and the
//! constants of the link. A [`Scenario`] draws a random one.

mod merge;
mod plan;
mod settings;

pub use fracopt_das::Size;
pub use fracopt_radio::tables::{
    DecimalMark, Layout, Sheet, SheetOptions, Units, write_gains, write_sites,
};
pub use fracopt_radio::{
    Cell, Connection, Femtocell, Hotspot, Invalid, Law, Laws, Link, Plan, Position, Problem,
    Reading, Reason, Receiver, Refusal, Scenario, Survey, User, Verdict, check, least_powers,
};
pub use fracopt_tree::FirstFeasible;
pub use merge::{Part, merge};
pub use plan::{Claim, Report, plan};
pub use settings::{Engine, Method, Settings};
