//! CBC under the suite that every back end must pass.

fracopt_milp::conformance_tests!(fracopt_cbc::Cbc);

#[test]
fn the_engine_is_incremental() {
    fracopt_milp::conformance::assert_engine_is_incremental(&fracopt_cbc::Cbc);
}
