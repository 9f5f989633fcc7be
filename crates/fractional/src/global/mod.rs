//! Global maxima of regions, by a MILP where the compiler's is exact, and else by spatial branch and
//! bound.

mod big_m;
mod lift;
mod milp;
mod narrowing;
mod spatial;
mod squares;
pub mod strict;

use fracopt_linearize::{Linearization, linearize};
use fracopt_model::{Affine, Expr, Model, Node};

pub use self::lift::lifted;
use crate::prepare::{Region, tighten};
use crate::solver::Solver;
use crate::standing::Standing;
use crate::{Method, Result, shape};

/// The compiler's MILP, with every rule that makes it exact or tighter. Only [`Method::LiWu`] goes
/// without conditional bounds.
pub fn compile(
    model: &Model,
    method: Option<Method>,
) -> std::result::Result<Linearization, fracopt_linearize::Error> {
    let mut settings = fracopt_linearize::Settings::default();
    settings.expand_integers = method != Some(Method::Spatial);
    settings.conditional_bounds = method != Some(Method::LiWu);
    linearize(model, &settings)
}

/// The maximum over a region in which strict denominators may be zero.
pub fn solve(region: &Region, method: Option<Method>, solver: &Solver) -> Result<Standing> {
    solve_from(region, method, None, solver)
}

/// The same, from a feasible point and its value.
pub fn solve_from(
    region: &Region,
    method: Option<Method>,
    start: Option<(f64, Vec<f64>)>,
    solver: &Solver,
) -> Result<Standing> {
    let mut standing = Standing { best: start, ..Standing::under(f64::INFINITY) };
    let mut model = with_implied_integers(&region.model);
    if method != Some(Method::Spatial) && shape::is_exact_by_form(&model) {
        if !shape::nonlinear_variables(&model).is_empty() {
            tighten(&mut model, solver);
        }
        if let Some(compiled) = compile(&model, method).ok().filter(Linearization::is_exact) {
            return solve_compiled(region, &compiled, !has_steep_ratio(&model), standing, solver);
        }
    }
    let mut model = lifted(&squares::completed(&model));
    tighten(&mut model, solver);
    let compiled = match compile(&model, Some(Method::Spatial)) {
        Ok(compiled) => compiled,
        Err(_) => match bounded_by_a_solution(region, model, &mut standing, solver) {
            // It may only have lacked the time.
            Err(_) if solver.limits.expired() => return Ok(standing),
            compiled => compiled?,
        },
    };
    solve_compiled(
        region,
        &compiled,
        compiled.is_exact() && method != Some(Method::Spatial),
        standing,
        solver,
    )
}

/// Whether a denominator varies so much that SCIP has proved wrong optima of the MILP.
fn has_steep_ratio(model: &Model) -> bool {
    let is_steep = |expr: &Expr| matches!(expr.node(), Node::Within(_, lower, upper) if *lower > 0.0 && *upper > 1e4 * lower);
    let is_ratio = |expr: &Expr| matches!(expr.node(), Node::Ratio(_, bottom) if is_steep(bottom));
    shape::formulas(model).any(|formula| shape::any(formula, &is_ratio))
}

/// Our own branch and bound takes what the back end cannot: it trusts no integer to a tolerance.
fn solve_compiled(
    region: &Region,
    compiled: &Linearization,
    as_milp: bool,
    mut standing: Standing,
    solver: &Solver,
) -> Result<Standing> {
    if !(as_milp && milp::solve(region, compiled, &mut standing, solver)?) {
        spatial::solve(region, compiled, &mut standing, solver)?;
    }
    Ok(standing)
}

/// The standing of a region that has an improving ray.
fn unbounded_if_feasible(region: &Region, solver: &Solver) -> Result<Standing> {
    let any = solve(&region.maximizing(0), None, &solver.quiet())?;
    Ok(match any.best {
        Some(_) => Standing::unbounded(),
        None if any.is_infeasible() => any,
        None => Standing::under(f64::INFINITY),
    })
}

/// The model with each factor marked integer that an equation makes a whole number.
pub fn with_implied_integers(model: &Model) -> Model {
    let (mut marked, factors) = (model.clone(), shape::nonlinear_variables(model));
    for row in
        model.constraints().iter().filter(|row| row.lower == row.upper && !factors.is_empty())
    {
        let Some(Affine { terms, constant }) = shape::linear_row(row) else { continue };
        let continuous: Vec<_> =
            terms.iter().filter(|term| !marked.variables()[term.0].integer).collect();
        if let [&(index, weight)] = continuous[..]
            && factors.binary_search(&index).is_ok()
            && terms
                .iter()
                .map(|term| term.1)
                .chain([row.lower - constant])
                .all(|value| (value / weight).fract() == 0.0)
        {
            marked.variables_mut()[index].integer = true;
        }
    }
    marked
}

/// Compiles a lifted model that lacks bounds. Any solution gives some, since no worse point matters.
/// So one is sought in boxes of growing size.
fn bounded_by_a_solution(
    region: &Region,
    mut model: Model,
    standing: &mut Standing,
    solver: &Solver,
) -> Result<Linearization> {
    for reach in [1e1, 1e3, 1e5] {
        let (mut boxed, mut found) = (model.clone(), Standing::under(f64::INFINITY));
        for index in shape::nonlinear_variables(&model) {
            let variable = &mut boxed.variables_mut()[index];
            let centre = 0_f64.max(variable.lower).min(variable.upper);
            variable.lower =
                if variable.lower.is_finite() { variable.lower } else { centre - reach };
            variable.upper =
                if variable.upper.is_finite() { variable.upper } else { centre + reach };
        }
        if let Ok(compiled) = compile(&boxed, Some(Method::Spatial)) {
            // A failure here leaves the refusal below, which says more.
            _ = spatial::solve(region, &compiled, &mut found, &solver.brief(300));
        }
        if standing.offer(found.best) {
            let least = standing.value() - 1e-4 * standing.value().abs().max(1.0);
            model.at_least("no worse", model.objective().clone(), least);
            tighten(&mut model, solver);
            model.constraints_mut().pop();
            if let Ok(compiled) = compile(&model, Some(Method::Spatial)) {
                return Ok(compiled);
            }
        }
    }
    // The user's own model gives the message in the user's terms.
    let mut own = region.model.clone();
    own.variables_mut()
        .iter_mut()
        .zip(model.variables())
        .for_each(|(own, tight)| (own.lower, own.upper) = (tight.lower, tight.upper));
    match (compile(&own, None), region.strict.first()) {
        (Err(error @ fracopt_linearize::Error::Unbounded { .. }), _) => Err(error.into()),
        (Err(fracopt_linearize::Error::Denominator { .. }), Some(bottom)) => {
            Err(region.refusal(bottom))
        }
        // A lifted variable is none of the user's, and only a denominator near zero leaves one unbounded.
        (_, Some(bottom)) => {
            compile(&model, Some(Method::Spatial)).map_err(|_| region.refusal(bottom))
        }
        _ => Ok(compile(&model, Some(Method::Spatial))?),
    }
}
