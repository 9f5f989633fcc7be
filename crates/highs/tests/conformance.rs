//! HiGHS under the suite that every back end must pass.

#[cfg(feature = "library-tests")]
fracopt_milp::conformance_tests!(fracopt_highs::Highs::find().unwrap());

#[cfg(feature = "library-tests")]
#[test]
fn the_engine_is_incremental() {
    fracopt_milp::conformance::assert_engine_is_incremental(&fracopt_highs::Highs::find().unwrap());
}

#[cfg(not(feature = "library-tests"))]
#[test]
#[ignore = "HiGHS is not set up; `cargo xtask test` runs this suite"]
fn highs_conforms() {
    panic!("HiGHS is not set up");
}
