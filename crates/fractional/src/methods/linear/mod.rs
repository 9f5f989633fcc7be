//! One linear ratio under linear rows, with its exact status: attained, approached or unbounded.
//!
//! `charnes_cooper` writes the LP, `attainment` settles a case with no integers, and `integers` branches on them. A linear
//! objective is a ratio over 1.

mod attainment;
mod charnes_cooper;
mod integers;

use fracopt_expr::{Id, Linear, Program};
use fracopt_global::{Limit, linear_part};
use fracopt_milp::{Lp, Problem, Verdict};
use fracopt_numerics::Interval;

use crate::fractions::Ratio;
use crate::signs::SignCase;
use crate::solver::Solver;

pub struct LinearRatio<'a> {
    program: &'a Program,
    ratio: Ratio,
    /// The rows and the guards, with zero denominators let in.
    closure: Problem,
    /// Each denominator that the variables' bounds do not keep from zero, and its sign.
    poles: Vec<(Id, f64)>,
    sizes: Vec<f64>,
    /// The proved range of each variable.
    ranges: &'a [Interval],
    /// Whether the supremum could lie at a pole or at infinity.
    pub may_be_unattained: bool,
}

impl<'a> LinearRatio<'a> {
    /// The case in this form, if it has it.
    pub fn of(case: &'a SignCase) -> Option<Self> {
        let (program, graph) = (&case.program, &case.program.graph);
        let ratio = match &case.min_of[..] {
            [] => Ratio::over_one(graph.linear(program.objective)),
            [ratio] => ratio.clone(),
            _ => return None,
        };
        let mut nodes =
            program.rows.iter().map(|row| row.node).chain(program.guards.keys().copied());
        let is_linear = ratio.is_affine(graph) && nodes.all(|node| graph.is_affine_node(node));
        (is_linear
            && case.unsigned().is_none()
            && program.rows.iter().all(|row| row.condition.is_none()))
        .then_some(())?;
        let by_bounds = program.ranges();
        let sign = |node: Id| if program.guards[&node].range.lower >= 0.0 { 1.0 } else { -1.0 };
        let poles = program.denominators().filter(|&node| by_bounds[node].contains(0.0));
        let ranges = &case.ranges[..program.variables.len()];
        let is_boxed = ranges.iter().all(|range| range.is_bounded());
        let may_be_unattained =
            case.poles().next().is_some() || !is_boxed && !case.min_of.is_empty();
        Some(Self {
            program,
            ratio,
            closure: linear_part(program),
            poles: poles.map(|node| (node, sign(node))).collect(),
            sizes: program.sizes(&case.ranges),
            ranges,
            may_be_unattained,
        })
    }

    pub fn is_continuous(&self) -> bool {
        !self.program.has_integers()
    }

    /// Charnes and Cooper's LP of the case, for another solver.
    pub fn transformed(&self) -> Problem {
        self.homogeneous(&self.closure, 1.0)
    }

    /// The greatest value that the ratio approaches along a direction of the feasible set, if that set has a point. It is
    /// infinite if the ratio grows without end along one. Integers have the same directions as their LP.
    pub fn limit_at_infinity(&self, solver: &Solver) -> Option<Limit> {
        if self.ranges.iter().all(|range| range.is_bounded()) {
            return None;
        }
        if solve_lp(&self.directions(0.0), solver) == Verdict::Unbounded {
            return Some(Limit::infinite("along a direction in which no constraint tightens"));
        }
        let Verdict::Solved(solved) = solve_lp(&self.directions(self.scale()), solver) else {
            return None;
        };
        solved.is_optimal().then(|| self.limit(&solved.values))
    }

    /// A denominator that may be zero, with its sign.
    fn positive(&self, (node, sign): (Id, f64)) -> Linear {
        self.program.graph.linear(node) * sign
    }
}

fn solve_lp(problem: &Problem, solver: &Solver) -> Verdict {
    Lp::new(solver.search.backend, problem).map_or_else(Verdict::Failed, |mut lp| {
        let mut verdict = lp.solve(None, solver.limits());
        if let Verdict::Solved(solved) = &mut verdict {
            lp.remove_noise(&mut solved.values);
        }
        verdict
    })
}
