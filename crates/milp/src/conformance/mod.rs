//! The tests that every back end must pass. One call in a test file adds them all:
//!
//! ```text
//! conformance_tests!(MyBackend);
//! ```
//!
//! A back end that cannot pass one declares it, and each run then prints the reason:
//!
//! ```text
//! conformance_tests!(MyBackend, skip: [start_is_used => "no MIP starts"]);
//! ```

#[doc(hidden)]
pub mod checks {
    pub use super::answers::*;
    pub use super::incremental::*;
    pub use super::limits::*;
    pub use super::lp::*;
    pub use super::process::*;
    pub use super::search::*;
}

mod answers;
mod incremental;
mod instances;
mod limits;
mod lp;
mod process;
mod search;

use std::io::Write;
use std::sync::{Mutex, PoisonError};

pub use self::answers::assert_findings_are_kept;
pub use self::incremental::assert_engine_is_incremental;
use crate::Backend;

/// What a check is given.
#[doc(hidden)]
pub struct Trial<'a> {
    backend: &'a dyn Backend,
    /// The name under which the test harness knows the check.
    test: String,
}

/// Runs one check, unless it is among the declared skips.
#[doc(hidden)]
pub fn run(
    backend: &dyn Backend,
    (module, name): (&str, &str),
    check: fn(&Trial),
    skips: &[(&str, &str)],
) {
    if let Some((_, reason)) = skips.iter().find(|(skipped, _)| *skipped == name) {
        // The harness hides `eprintln!` from a passing test, but not this.
        let _ = writeln!(std::io::stderr(), "SKIPPED {name} on {}: {reason}", backend.name());
        return;
    }
    // A back end may solve one problem at a time, and a check of limits must not wait in line.
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    let path = module.split("::").skip(1).chain([name]);
    check(&Trial { backend, test: path.collect::<Vec<_>>().join("::") });
}

/// Defines one `#[test]` for each check that a [`Backend`](crate::Backend) must pass.
#[macro_export]
macro_rules! conformance_tests {
    ($backend:expr $(, skip: [$($skip:ident => $reason:literal),* $(,)?])? $(,)?) => {
        $crate::conformance_tests!(@define $backend, &[$($((stringify!($skip), $reason)),*)?];
            random_milps_match_enumeration
            mixed_milps_match_enumeration
            known_hard_cases_are_solved
            statuses_are_true
            degenerate_shapes_are_solved
            bad_numbers_are_refused
            small_improvements_are_found
            milps_do_not_depend_on_units
            loose_gap_leaves_a_valid_bound
            start_is_used
            threads_get_their_own_answers
            lp_duals_are_prices
            random_lps_have_certified_statuses
            warm_solves_match_cold_ones
            lps_with_free_columns_are_proved
            lps_do_not_depend_on_units
            edited_lps_match_fresh_ones
            infeasible_lps_come_with_rays
            branch_and_bound_matches_enumeration
            failed_lps_only_cost_nodes
            node_limit_leaves_a_valid_bound
            time_limit_is_on_the_wall_clock
            time_limit_covers_the_root_lp
            cancellation_stops_a_solve
            nothing_is_printed
            ctrl_c_is_left_to_the_caller
        );
    };
    (@define $backend:expr, $skips:expr; $($check:ident)*) => {$(
        #[test]
        fn $check() {
            let name = (module_path!(), stringify!($check));
            $crate::conformance::run(&$backend, name, $crate::conformance::checks::$check, $skips);
        }
    )*};
}
