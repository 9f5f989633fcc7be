//! Dinkelbach's method (1.9), and its generalization to the least of several ratios (1.10).
//!
//! Some point has every `f_i / g_i` above a level `q` exactly when the maximum of `min (f_i - q g_i)` is
//! positive. Each step sets `q` just above the incumbent's value, so the step that finds no better
//! point also proves the bound. Each `f_i - q g_i` is divided by `g_i` at the incumbent (Crouzeix,
//! Ferland and Schaible, 1986), which speeds up several ratios and scales one.

use fracopt_expr::{Linear, Program};
use fracopt_global::{Answer, Solution, maximize};
use fracopt_numerics::scaling::power_of_two_below;
use fracopt_numerics::tolerance::slack;

use super::{LinearRatio, milp};
use crate::fractions::Ratio;
use crate::signs::SignCase;
use crate::solver::Solver;
use crate::{Method, Result};

/// The gap of a step. Its objective is scaled to be about -1 at the incumbent, so this still proves it negative.
const STEP_GAP: f64 = 0.25;
/// How far a back end's bound on a step's objective may be off.
const STEP_NOISE: f64 = 1e-3;
/// The steps converge superlinearly, and take more than this only toward a supremum that is not attained.
const MAX_STEPS: usize = 40;

/// What the steps prove of a case. `linear` is its form, if it is one linear ratio under linear rows.
pub fn solve(case: &SignCase, linear: Option<&LinearRatio>, solver: &Solver) -> Result<Answer> {
    let (gap, mut step_solver) = (solver.search.gap, solver.quiet());
    step_solver.search.gap = STEP_GAP;
    let any = solve_step(&case.maximizing(|_| Linear::default()), None, &step_solver)?;
    let bound = if any.bound == f64::NEG_INFINITY {
        any.bound
    } else {
        case.ranges[case.program.objective].upper
    };
    let mut answer = Answer { nodes: any.nodes, ..Answer::under(bound) };
    let valued =
        |found: &Answer| Solution::at(&case.program, found.point()?.to_vec(), &solver.search);
    answer.offer(valued(&any));
    // Below this level a step is unbounded.
    let at_infinity = linear.and_then(|it| it.limit_at_infinity(solver));
    for _ in 0..MAX_STEPS {
        let value =
            at_infinity.as_ref().map_or(answer.value(), |limit| limit.value.max(answer.value()));
        let Some(start) =
            answer.point().filter(|_| value.is_finite() && !solver.limits().expired())
        else {
            break;
        };
        let step = Step::new(case, start, value, slack(gap, value) / 2.0);
        let found = solve_step(
            &case.maximizing(|program| step.objective(program)),
            Some(start),
            &step_solver,
        )?;
        let is_better = answer.offer(valued(&found));
        (answer.bound, answer.nodes) =
            (answer.bound.min(step.bound(found.bound)), answer.nodes + found.nodes);
        tracing::debug!(
            "at level {} the maximum is {} to {}; best {}",
            step.level,
            found.value(),
            found.bound,
            answer.value()
        );
        solver.search.progress.report(
            Some(answer.value()),
            Some(answer.bound).filter(|it| it.is_finite()),
            answer.nodes,
        );
        if !is_better || found.bound == f64::INFINITY || answer.is_settled(gap) {
            break;
        }
    }
    // Whether a point within the gap is an optimum or only near a limit is not for the steps to say.
    if answer.incumbent.is_some() && at_infinity.is_some_and(|limit| limit.is_above(answer.value()))
    {
        answer.bound = f64::INFINITY;
    }
    Ok(answer)
}

/// A step is a MILP where that is exact and the back end can be trusted with it.
fn solve_step(step: &SignCase, start: Option<&[f64]>, solver: &Solver) -> Result<Answer> {
    let mut answer = Answer::starting_from(
        start.and_then(|it| Solution::at(&step.program, it.to_vec(), &solver.search)),
    );
    if milp::is_exact_by_form(&step.program) && !milp::divides_by_general_integers(&step.program) {
        answer = milp::solve(step, Method::Milp, answer.incumbent, solver);
    }
    if answer.bound == f64::INFINITY
        && !answer.is_unbounded()
        && LinearRatio::of(step).is_none_or(|it| !it.has_open_ends())
    {
        answer.refine(maximize(&step.program, answer.point(), &solver.search)?);
    }
    Ok(answer)
}

/// The objective `min (f_i - q g_i) / weight_i / room`. Its factors are powers of two and `q` has few digits, so that
/// their products with short coefficients are exact. Rounded ones would tilt a direction that changes no ratio.
struct Step<'a> {
    ratios: &'a [Ratio],
    level: f64,
    weights: Vec<f64>,
    room: f64,
}

impl<'a> Step<'a> {
    /// The step at a level a little less than `room` above a value.
    fn new(case: &'a SignCase, start: &[f64], value: f64, room: f64) -> Self {
        let (values, grid) = (case.program.graph.values(start), power_of_two_below(room / 8.0));
        let weights =
            case.least_of.iter().map(|ratio| power_of_two_below(ratio.denominator.value(&values)));
        let level = ((value + room) / grid).floor() * grid;
        Self {
            ratios: &case.least_of,
            level,
            weights: weights.collect(),
            room: power_of_two_below(room),
        }
    }

    fn objective(&self, program: &mut Program) -> Linear {
        let shortfall = |(ratio, weight): (&Ratio, &f64)| {
            (ratio.denominator.clone() * self.level - ratio.numerator.clone()) * weight.recip()
        };
        program.graph.max(self.ratios.iter().zip(&self.weights).map(shortfall).collect())
            * -self.room.recip()
    }

    /// The bound on the least ratio that follows from one on the step's objective.
    fn bound(&self, step_bound: f64) -> f64 {
        let excess = (step_bound + STEP_NOISE) * self.room;
        let reach = self
            .ratios
            .iter()
            .zip(&self.weights)
            .map(|(ratio, weight)| weight / ratio.range.lower.abs());
        self.level + if excess <= 0.0 { 0.0 } else { excess * reach.fold(0.0, f64::max) }
    }
}
