//! SCIP under the suite that every back end must pass.

#[cfg(feature = "scip")]
fracopt_milp::conformance_tests!(fracopt_scip::Scip);

#[cfg(feature = "scip")]
#[test]
fn the_engine_is_incremental() {
    fracopt_milp::conformance::assert_engine_is_incremental(&fracopt_scip::Scip);
}

#[cfg(not(feature = "scip"))]
#[test]
#[ignore = "SCIP is not built in; `cargo xtask test` runs this suite"]
fn scip_conforms() {
    panic!("SCIP is not built in");
}
