//! Tells unbounded from infeasible, which solvers confuse, by LPs that can be neither unbounded.

use fracopt_core::Limits;

use crate::{Backend, Error, LpAnswer, Problem};

/// Whether a minimised problem has a direction along which the objective falls for ever and no
/// constraint tightens. A feasible problem is unbounded exactly when it has one, integers or not.
/// `None` if a limit stopped the test.
pub(crate) fn has_improving_ray(
    backend: &dyn Backend,
    problem: &Problem,
    limits: &Limits,
) -> Result<Option<bool>, Error> {
    let mut cone = problem.clone();
    let reach = |bound: f64| if bound.is_finite() { 0.0 } else { bound.signum() };
    let mut largest = 0.0_f64;
    for column in &mut cone.columns {
        (column.lower, column.upper) = (reach(column.lower), reach(column.upper));
        column.integer = false;
        largest = largest.max(-column.cost * column.lower).max(-column.cost * column.upper);
    }
    if largest == 0.0 {
        return Ok(Some(false));
    }
    cone.columns.iter_mut().for_each(|column| column.cost /= largest);
    for side in cone.rows.iter_mut().flat_map(|row| [&mut row.lower, &mut row.upper]) {
        if side.is_finite() {
            *side = 0.0;
        }
    }
    match backend.solve_lp(&cone, limits)? {
        LpAnswer::Optimal { values, .. } => {
            cone.check(&values).map_err(Error::Rejected)?;
            Ok(Some(improves(&cone, &values)))
        }
        LpAnswer::NoOptimum => Err(Error::Rejected("it calls a feasible LP infeasible".into())),
        LpAnswer::Stopped => Ok(None),
    }
}

/// Whether the objective falls along a direction by more than its terms' rounding explains.
fn improves(cone: &Problem, direction: &[f64]) -> bool {
    let terms = cone.columns.iter().zip(direction).map(|(column, step)| column.cost * step);
    terms.clone().sum::<f64>() < -1e-9 * terms.map(f64::abs).sum::<f64>().max(1e-3)
}
