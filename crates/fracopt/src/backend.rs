//! The MILP and LP solvers, and the trait for adding one.

use std::sync::Arc;

pub use fracopt_cbc::Cbc;
pub use fracopt_highs::Highs;
pub use fracopt_milp::{Backend, Basis, BasisStatus, LpAnswer, LpEngine, MilpAnswer};
#[cfg(feature = "scip")]
pub use fracopt_scip::Scip;

use crate::Error;

/// The back ends that are linked into this build, the default first.
pub fn built_in() -> Vec<Arc<dyn Backend>> {
    vec![
        Arc::new(Cbc),
        #[cfg(feature = "scip")]
        Arc::new(Scip),
    ]
}

/// The back ends of [`built_in`], and then HiGHS if [its library is found](Highs::find).
pub fn available() -> Vec<Arc<dyn Backend>> {
    built_in().into_iter().chain(by_name("highs")).collect()
}

/// The back end named `cbc`, `highs` or `scip`.
pub fn by_name(name: &str) -> Result<Arc<dyn Backend>, Error> {
    if name.eq_ignore_ascii_case("highs") {
        return Ok(Arc::new(Highs::find().map_err(Error::Input)?));
    }
    let found = built_in().into_iter().find(|backend| backend.name().eq_ignore_ascii_case(name));
    found.ok_or_else(|| {
        Error::Input(if name.eq_ignore_ascii_case("scip") {
            "this build has no SCIP; in a checkout of fracopt, `cargo xtask install` installs one that has, and a program of your own needs a `scip` feature (docs/backends.md)".into()
        } else {
            format!("no back end is named `{name}`; the names are cbc, highs and scip")
        })
    })
}
