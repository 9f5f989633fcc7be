//! The shipped models as MILPs, for the tests of each back end's own file readers.

use fracopt_milp::{Backend, Problem};

/// Each model's optimum, and its exported MILP.
pub fn exported(backend: &dyn Backend) -> [(f64, Problem); 3] {
    let texts = [
        include_str!("../../../../instances/assortment.frac"),
        include_str!("../../../../instances/efficiency.frac"),
        include_str!("../../../../instances/investment.frac"),
    ];
    texts.map(|text| {
        let model = fracopt_model::formats::read(text.as_bytes(), None).unwrap().model;
        let settings = fracopt_fractional::Settings { gap: 1e-7, ..Default::default() };
        let solved = fracopt_fractional::solve(&model, backend, &settings).unwrap().outcome;
        let export = fracopt_fractional::export(&model, backend, &settings).unwrap();
        assert!(solved.is_optimal() && export.exact);
        (solved.objective().unwrap(), export.linearization.problem().clone())
    })
}
