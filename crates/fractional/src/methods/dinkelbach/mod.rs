//! Dinkelbach's method (1.9), and its generalization to the least of several ratios (1.10).
//!
//! Some point has every `f_i / g_i` above a level `q` exactly when the maximum of `min (f_i - q g_i)` is positive. Each
//! step solves that parametric problem with `q` just above the incumbent's value, so the step that finds no better
//! point also proves the dual bound. For a concave function over a convex function every step is convex (Schaible,
//! 1976). For some other ratios the steps become convex only near the optimal level.

mod binary_quadratic;
mod min_cut;
mod piecewise_linear;
mod schaible;
mod step;

use std::borrow::Cow;

use fracopt_expr::Linear;
use fracopt_global::{Answer, Solution, is_convex, local_optimum};
use fracopt_numerics::tolerance::slack;

use self::step::{Step, solve_step};
use super::LinearRatio;
use crate::Result;
use crate::fractions::Ratio;
use crate::signs::SignCase;
use crate::solver::Solver;

/// The steps converge superlinearly, and take more than this only toward a supremum that is not attained.
const MAX_STEPS: usize = 40;
/// The raised levels that are tried for a convex step, each as its distance above the incumbent's value, relative to
/// that value.
const RAISES: [f64; 7] = [0.125, 0.25, 0.5, 1.0, 3.0, 15.0, 255.0];

/// What the steps prove of a case. `linear` is its form, if it is one linear ratio under linear rows.
pub fn solve(
    case: &SignCase,
    linear: Option<&LinearRatio>,
    start: Option<Solution>,
    solver: &Solver,
) -> Result<Answer> {
    let is_linear = case.min_of.iter().all(|ratio| ratio.is_affine(&case.program.graph));
    let case = &*if is_linear { Cow::Borrowed(case) } else { without_constant_ratios(case) };
    let parts =
        case.min_of.iter().flat_map(|it| it.numerator.nodes().chain(it.denominator.nodes()));
    let is_used =
        case.program.graph.used_by(parts.chain(case.program.rows.iter().map(|row| row.node)));
    let has_kinks = case.min_of.len() > 1
        || case.program.operations().any(|it| is_used[it.0] && it.1.has_kinks());
    let is_smooth = !has_kinks && !is_linear;
    let (gap, mut answer) =
        (solver.search.gap, Answer::with_bound(case.ranges[case.program.objective].upper));
    if has_kinks
        && !is_linear
        && let Some(found) = piecewise_linear::solve(case, solver)
    {
        answer.refine(found);
        if answer.incumbent.is_some() && answer.is_settled(gap) {
            return Ok(answer);
        }
    }
    // For a smooth ratio, starting at a local optimum often leaves only one step to do.
    let mut reference = is_smooth.then(|| improve_locally(case, &mut answer, solver)).flatten();
    if answer.offer(start) {
        reference = None;
    }
    if answer.incumbent.is_none() {
        answer.refine(any_solution(case, solver)?);
    }
    // Below this level a step is unbounded.
    let at_infinity = linear.and_then(|it| it.limit_at_infinity(solver));
    let mut may_raise = has_kinks && !is_linear;
    for _ in 0..MAX_STEPS {
        let value =
            at_infinity.as_ref().map_or(answer.value(), |limit| limit.value.max(answer.value()));
        let Some(start) =
            answer.point().filter(|_| value.is_finite() && !solver.limits().expired())
        else {
            break;
        };
        if let Some(found) = schaible::solve(case, start, solver)? {
            answer.refine(found);
            break;
        }
        let step_at = |level: f64| Step::new(case, start, level, slack(gap, level) / 2.0);
        let step = step_at(value);
        let raised = may_raise
            .then(|| convex_step(&step, |raise| step_at(value + slack(raise, value))))
            .flatten();
        let is_raised = raised.is_some();
        let found =
            raised.unwrap_or(step).solve(reference.take().as_deref().unwrap_or(start), solver)?;
        let (is_better, is_bounded) = (found.value() > answer.value(), !found.is_unbounded());
        answer.refine(Answer { limit: None, obstacle: None, ..found });
        if is_smooth && is_better && !answer.is_settled(gap) {
            reference = improve_locally(case, &mut answer, solver);
        }
        may_raise &= is_raised && is_better;
        solver.search.progress.report(
            Some(answer.value()),
            Some(answer.bound).filter(|it| it.is_finite()),
            answer.nodes,
        );
        if !(is_raised || is_better && is_bounded) || answer.is_settled(gap) {
            break;
        }
    }
    // The steps cannot tell whether a point within the gap is optimal or only near an unattained limit.
    if answer.incumbent.is_some() && at_infinity.is_some_and(|limit| limit.is_above(answer.value()))
    {
        answer.bound = f64::INFINITY;
    }
    Ok(answer)
}

/// The case without the constants among its ratios, which are the bounds of an eliminated objective variable. The
/// objective's range already has those bounds, and in a step they would hide the form of the other ratios.
fn without_constant_ratios(case: &SignCase) -> Cow<'_, SignCase> {
    let varies =
        |it: &Ratio| it.numerator.as_constant().and(it.denominator.as_constant()).is_none();
    let mut case = Cow::Borrowed(case);
    if case.min_of.iter().any(varies) && !case.min_of.iter().all(varies) {
        case.to_mut().min_of.retain(varies);
    }
    case
}

/// Runs a local solve from the incumbent. If that is an improvement, it gives the point at which to take the next tangents.
fn improve_locally(case: &SignCase, answer: &mut Answer, solver: &Solver) -> Option<Vec<f64>> {
    let (solution, reached) =
        local_optimum(&case.program, &case.ranges, answer.point(), &solver.search)?;
    answer.offer(Some(solution)).then_some(reached)
}

/// Any solution, or the proof that there is none.
fn any_solution(case: &SignCase, solver: &Solver) -> Result<Answer> {
    let any = solve_step(&case.without_ratios(|_| Linear::default()), None, &solver.quiet())?;
    let incumbent =
        any.point().and_then(|point| Solution::at(&case.program, point.to_vec(), &solver.search));
    let bound = if any.bound == f64::NEG_INFINITY { any.bound } else { f64::INFINITY };
    Ok(Answer { incumbent, nodes: any.nodes, ..Answer::with_bound(bound) })
}

/// If `step` is not convex, the step at the lowest raised level that is. Its maximiser is often good enough to make all
/// later steps convex.
fn convex_step<'a>(step: &Step, raised: impl Fn(f64) -> Step<'a>) -> Option<Step<'a>> {
    let fits = |step: &Step| is_convex(&step.case.program);
    (!fits(step) && fits(&raised(RAISES[RAISES.len() - 1])))
        .then(|| RAISES.into_iter().map(raised).find(fits))?
}
