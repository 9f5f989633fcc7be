//! Placement of distributed antennas in a CDMA cell, with femtocells: [`plan()`] and [`check()`].
//!
//! A [`Survey`] holds the path gains. It comes from your own numbers, from a table read as a
//! [`Sheet`], or from positions and a [`Law`]. A [`Problem`] adds the receivers' roles and the
//! constants of the link. A [`Scenario`] draws a random one.
//!
//! A [`Study`] asks for one choice of sites for several problems, each a snapshot of the users, and takes
//! users with weights. [`plan_study()`] solves it.

mod merge;
mod plan;
mod report;
mod settings;

pub use fracopt_das::Size;
#[doc(hidden)]
pub use fracopt_radio::rounded_worth;
pub use fracopt_radio::tables::{
    DecimalMark, Layout, Sheet, SheetOptions, Units, write_gains, write_sites, write_snapshots,
};
pub use fracopt_radio::{
    Cell, Connection, Femtocell, Goal, Hotspot, Invalid, Law, Laws, Link, Plan, Position, Problem,
    Reading, Reason, Receiver, Refusal, Scenario, Service, Snapshot, Study, Survey, User, Verdict,
    check, check_study, least_powers,
};
pub use fracopt_tree::FirstFeasible;
pub use merge::{Part, StudyPart, merge, merge_study};
pub use plan::{plan, plan_study};
pub use report::{Claim, Report, SnapshotReport, StudyReport};
pub use settings::{Engine, Method, Settings};
