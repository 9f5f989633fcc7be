//! The MILP and LP solvers, and the trait for adding one.

use std::sync::Arc;

pub use fracopt_cbc::Cbc;
pub use fracopt_milp::{Backend, Basis, BasisStatus, LpAnswer, LpEngine, MilpAnswer};
#[cfg(feature = "scip")]
pub use fracopt_scip::Scip;

use crate::Error;

/// The back ends of this build, the default first.
pub fn built_in() -> Vec<Arc<dyn Backend>> {
    vec![
        Arc::new(Cbc),
        #[cfg(feature = "scip")]
        Arc::new(Scip),
    ]
}

/// The back end named `cbc` or `scip`.
pub fn by_name(name: &str) -> Result<Arc<dyn Backend>, Error> {
    let found = built_in().into_iter().find(|backend| backend.name().eq_ignore_ascii_case(name));
    found.ok_or_else(|| {
        Error::Input(if name.eq_ignore_ascii_case("scip") {
            "this build has no SCIP; in a checkout of fracopt, `cargo xtask install` installs one that has, and a program of your own needs a `scip` feature (docs/backends.md)".into()
        } else {
            format!("no back end is named `{name}`; the names are cbc and scip")
        })
    })
}
