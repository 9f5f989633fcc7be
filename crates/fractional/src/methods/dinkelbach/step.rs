//! One step of Dinkelbach's method, and the choice of how to solve it.

use fracopt_expr::{Graph, Linear, Node, Operator};
use fracopt_global::{Answer, Solution, maximize};
use fracopt_numerics::scaling::power_of_two_below;

use super::binary_quadratic::BinaryQuadratic;
use crate::methods::{LinearRatio, milp};
use crate::signs::SignCase;
use crate::solver::Solver;
use crate::{Method, Result};

/// The gap of a step. Its objective is scaled to be about -1 at the incumbent, so this still proves it negative.
const STEP_GAP: f64 = 0.25;
/// How far a back end's bound on a step's MILP may be off.
const MILP_NOISE: f64 = 1e-3;

/// The parametric problem, with the objective `min (f_i - q g_i) / weight_i / room` and `g_i` at the incumbent as the
/// weight (Crouzeix, Ferland and Schaible, 1986). The weights and `room` are powers of two and `q` has few digits, so
/// that their products with short coefficients are exact. Rounded products would give a slope to a direction that
/// changes no ratio.
pub struct Step<'a> {
    of: &'a SignCase,
    pub case: SignCase,
    level: f64,
    weights: Vec<f64>,
    room: f64,
}

impl<'a> Step<'a> {
    /// The step at a level a little less than `room` above a value.
    pub fn new(of: &'a SignCase, start: &[f64], value: f64, room: f64) -> Self {
        let (values, grid) = (of.program.graph.values(start), power_of_two_below(room / 8.0));
        let weights = Vec::from_iter(
            of.min_of.iter().map(|ratio| power_of_two_below(ratio.denominator.value(&values))),
        );
        let (level, room) = (((value + room) / grid).floor() * grid, power_of_two_below(room));
        let case = of.without_ratios(|graph| {
            let shortfalls = of.min_of.iter().zip(&weights).map(|(ratio, weight)| {
                with_shared_kinks(
                    graph,
                    ratio.denominator.clone() * level - ratio.numerator.clone(),
                ) * weight.recip()
            });
            let shortfalls = shortfalls.collect();
            graph.max(shortfalls) * -room.recip()
        });
        Self { of, case, level, weights, room }
    }

    /// The incumbent and the dual bound that the step gives for the ratios. The answer has an infinite limit if the
    /// step is unbounded, which the ratios need not be.
    pub fn solve(&self, start: &[f64], solver: &Solver) -> Result<Answer> {
        let mut solver = solver.quiet();
        (solver.search.gap, solver.search.floor) = (STEP_GAP, 0.0);
        let found = solve_step(&self.case, Some(start), &solver)?;
        tracing::debug!(
            "at the level {} the step's maximum is from {} to {}",
            self.level,
            found.value(),
            found.bound
        );
        let reach = self
            .of
            .min_of
            .iter()
            .zip(&self.weights)
            .map(|(ratio, weight)| weight / ratio.range.lower.abs());
        let excess = if found.bound <= 0.0 {
            0.0
        } else {
            found.bound * self.room * reach.fold(0.0, f64::max)
        };
        let incumbent = found
            .point()
            .and_then(|point| Solution::at(&self.of.program, point.to_vec(), &solver.search));
        Ok(Answer { incumbent, bound: self.level + excess, ..found })
    }
}

/// A sum to minimise, with each `max(a, b)` as `(a + b + |a - b|) / 2` if any has a negative weight. The gain `max(a, 0)` and
/// the loss `max(-a, 0)` then share one kink, which is convex once the loss weighs more.
fn with_shared_kinks(graph: &mut Graph, sum: Linear) -> Linear {
    let pair = |graph: &Graph, node| match &graph[node] {
        Node::Apply(Operator::Max, values) if values.len() == 2 => {
            Some([values[0], values[1]].map(|it| graph.linear(it)))
        }
        _ => None,
    };
    if !sum.terms.iter().any(|&(node, weight)| weight < 0.0 && pair(graph, node).is_some()) {
        return sum;
    }
    let terms = sum.terms.iter().map(|&(node, weight)| match pair(graph, node) {
        Some([a, b]) => {
            (graph.apply(Operator::Abs, vec![a.clone() - b.clone()]) + a + b) * (weight / 2.0)
        }
        None => Linear::of(node) * weight,
    });
    terms.chain([sum.constant.into()]).sum()
}

/// Maximises an objective with no ratio: by a search of its own if it is a quadratic in binaries, as a MILP where that is
/// exact and the back end can be trusted with it, and else by spatial branch and bound.
pub fn solve_step(step: &SignCase, start: Option<&[f64]>, solver: &Solver) -> Result<Answer> {
    let (program, search) = (&step.program, &solver.search);
    let mut answer =
        Answer::starting_from(start.and_then(|it| Solution::at(program, it.to_vec(), search)));
    if let Some(found) = BinaryQuadratic::of(step)
        .filter(|_| search.floor == 0.0)
        .and_then(|it| it.solve(STEP_GAP, solver))
    {
        answer.refine(found);
        return Ok(answer);
    }
    if milp::is_exact_by_form(program) && !milp::divides_by_general_integers(program) {
        answer = milp::solve(step, Method::Milp, answer.incumbent, solver);
        let is_lp = !program.has_integers() && fracopt_global::is_convex(program);
        answer.bound += if is_lp { 0.0 } else { MILP_NOISE };
        answer.structure =
            (is_lp && program.operations().next().is_some()).then_some("each step is an LP");
    }
    if answer.bound == f64::INFINITY
        && !answer.is_unbounded()
        && LinearRatio::of(step).is_none_or(|it| !it.may_be_unattained)
    {
        answer.refine(maximize(program, answer.point().or(start), search)?);
        answer.structure = answer
            .structure
            .map(|it| if it == fracopt_global::CONVEX { "its last step is convex" } else { it });
    }
    Ok(answer)
}
