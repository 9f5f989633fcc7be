//! Solves each of a model's regions, and joins the results.

use fracopt_model::Model;

use crate::solver::Solver;
use crate::standing::Standing;
use crate::{Error, Method, Result, global, methods, prepare};

/// The maximum, and the first region's method with the reason for it.
pub fn solve(
    model: &Model,
    asked: Option<Method>,
    solver: &Solver,
) -> Result<(Standing, Option<(Method, String)>)> {
    let regions = prepare::regions(model, solver)?;
    let (mut whole, mut choice, mut put_off) = (Standing::infeasible(), None, Vec::new());
    for (done, region) in regions.iter().enumerate() {
        // One region's bound is not the model's.
        let part = if regions.len() > 1 {
            solver.quiet().with_share(regions.len() - done)
        } else {
            solver.clone()
        };
        let (method, reason) = methods::choose(region, asked)?;
        tracing::info!("method {}: {reason}", method.name());
        choice.get_or_insert((method, reason));
        match methods::solve(region, method, &part) {
            Ok(found) if found.unbounded => return Ok((found, choice)),
            Ok(found) if !part.limits.expired() => whole.join(found),
            unfinished => put_off.push((region, method, unfinished)),
        }
    }
    for (region, method, first) in put_off {
        let found = match first {
            // It ran out of its share of the time, and the others left some.
            Ok(first) if !solver.limits.expired() && !whole.meets(first.bound, solver.gap) => {
                let mut second = methods::solve(region, method, &solver.quiet())?;
                second.offer(first.best);
                Standing { bound: second.bound.min(first.bound), ..second }
            }
            // What cannot be proved of a region does not matter if another has a better point.
            Err(Error::Refused(cause)) if whole.best.is_some() => {
                let bound = global::solve(region, None, &solver.brief(20_000))
                    .map_or(f64::INFINITY, |closed| closed.bound);
                whole
                    .meets(bound, solver.gap)
                    .then(|| Standing::under(bound))
                    .ok_or(Error::Refused(cause))?
            }
            first => first?,
        };
        whole.join(found);
    }
    Ok((whole, choice))
}
