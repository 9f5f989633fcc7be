//! CBC under the suite that every back end must pass.

fracopt_milp::conformance_tests!(fracopt_cbc::Cbc);
