//! A linear function over the root of a quadratic, with integers, as one quadratic program (after Schaible, 1974).
//!
//! For `n > 0`, the greatest `2 t n - t^2 S` over `t >= 0` is `n^2 / S`. With `y = t x` for the continuous variables, that is
//! a quadratic in `y` and `t`, and each row is multiplied by `t`. The root is gone, so the squares get perspective cuts, which
//! are what makes a limit on the number of assets tractable. Nonlinear rows are left out, which can only raise the bound.

use fracopt_expr::{Graph, Id, Linear, Node, Operator, Program, Variable};
use fracopt_global::{Answer, Settings, Solution, maximize};
use fracopt_numerics::Interval;
use fracopt_numerics::scaling::power_of_two_below;

use crate::Result;
use crate::fractions::sides_at_zero;
use crate::presolve::least_square;
use crate::signs::SignCase;
use crate::solver::Solver;

/// What the transform proves, if the case has its form and the ratio is positive at `start`.
pub fn solve(case: &SignCase, start: &[f64], solver: &Solver) -> Result<Option<Answer>> {
    let Some(Transform { program, ratio, units, risk }) = transformed(case, start) else {
        return Ok(None);
    };
    let restored = |point: &[f64]| {
        let (&t, scaled) = point.split_last().filter(|it| *it.0 > 0.0)?;
        let mut point = Vec::from_iter(
            scaled.iter().zip(&units).map(|(&y, unit)| unit.map_or(y, |unit| y * unit / t)),
        );
        if let Some((risk, variance)) = &risk {
            let root = variance.value(&case.program.graph.values(&point)).sqrt();
            point[*risk] = case.program.variables[*risk].range.nearest(root);
        }
        Solution::near(&case.program, &point, &solver.search)
    };
    let settings =
        Settings { passes_check: &|point| restored(point).is_some(), ..solver.quiet().search };
    let start = start.iter().zip(&units).map(|(x, unit)| x / unit.unwrap_or(1.0)).chain([1.0]);
    let found = maximize(&program, Some(&Vec::from_iter(start)), &settings)?;
    let bound = (Interval::point(found.bound.max(1.0)).powf(0.5) * ratio).upper;
    Ok(Some(Answer {
        incumbent: found.point().and_then(restored),
        nodes: found.nodes,
        structure: Some(
            "it is a linear function over a norm, which Schaible's transform makes a quadratic",
        ),
        ..Answer::with_bound(bound)
    }))
}

struct Transform {
    /// Its value is the square of the ratio over `ratio`, and `t` is 1 at the start.
    program: Program,
    /// The ratio at the start.
    ratio: f64,
    /// The unit of each continuous variable's `y`. The program is a cone, and has no side or bound to give it a size.
    units: Vec<Option<f64>>,
    /// The variable that stands for the root, if there is one, and the quadratic that its square is at least.
    risk: Option<(Id, Linear)>,
}

fn transformed(case: &SignCase, start: &[f64]) -> Option<Transform> {
    let (old, [ratio]) = (&case.program, &case.min_of[..]) else { return None };
    let (root, weight) =
        ratio.denominator.as_term().filter(|it| it.1 > 0.0 && old.has_integers())?;
    let (variance, is_variable) = match &old.graph[root] {
        Node::Apply(Operator::Power(0.5), variance) => (old.graph.linear(variance[0]), false),
        Node::Variable if !old.variables[root].integer => (least_square(old, root)?, true),
        _ => return None,
    };
    let values = old.graph.values(start);
    let numerator = Some(ratio.numerator.value(&values)).filter(|&it| it > 0.0)?;
    let at_start = Some(variance.value(&values)).filter(|&it| it > 0.0)?;

    let sizes = old.variables.iter().zip(old.sizes(&case.ranges));
    let units =
        Vec::from_iter(sizes.map(|(it, size)| (!it.integer).then(|| power_of_two_below(size))));
    let scaled = |it: &Variable| Variable {
        range: if it.integer { it.range } else { it.range * Interval::NONNEGATIVE },
        ..it.clone()
    };
    let t = Variable { name: "scale".into(), range: Interval::NONNEGATIVE, integer: false };
    let mut new = Program::new(old.variables.iter().map(scaled).chain([t]).collect());
    let bounds = old
        .variables
        .iter()
        .enumerate()
        .filter(|it| !it.1.integer)
        .map(|(node, it)| (node, it.range, None));
    for (node, sides, condition) in
        old.rows.iter().map(|row| (row.node, row.sides, row.condition)).chain(bounds)
    {
        let linear = old.graph.linear(node);
        if !old.graph.is_affine(&linear) || linear.nodes().any(|it| it == root) {
            continue;
        }
        if linear.nodes().all(|it| old.variables.get(it).is_some_and(|it| it.integer)) {
            new.add_row("", linear, sides, condition);
            continue;
        }
        for (side, range) in sides_at_zero(sides) {
            let row = times_t(&units, &mut new.graph, &(linear.clone() - side.into()))?;
            new.add_row("", row, range, condition);
        }
    }
    let gain = times_t(&units, &mut new.graph, &ratio.numerator)? * (2.0 / numerator);
    let loss = times_t_squared(old, &units, &mut new.graph, &variance)? * at_start.recip();
    new.maximize(gain - loss);
    let risk = is_variable.then_some((root, variance));
    Some(Transform { program: new, ratio: numerator / (weight * at_start.sqrt()), units, risk })
}

/// An affine function times `t`.
fn times_t(units: &[Option<f64>], graph: &mut Graph, linear: &Linear) -> Option<Linear> {
    let t = Linear::of(units.len());
    let terms = linear.terms.iter().map(|&(node, weight)| {
        let term = Linear::of(node) * weight;
        Some(match *units.get(node)? {
            Some(unit) => term * unit,
            None => graph.product([term, t.clone()]),
        })
    });
    terms.chain([Some(t.clone() * linear.constant)]).sum()
}

/// A quadratic times `t^2`.
fn times_t_squared(
    old: &Program,
    units: &[Option<f64>],
    graph: &mut Graph,
    quadratic: &Linear,
) -> Option<Linear> {
    let constant = graph.power(Linear::of(old.variables.len()), 2.0) * quadratic.constant;
    let terms = quadratic.terms.iter().map(|&(node, weight)| {
        let factors = match &old.graph[node] {
            Node::Variable => [Linear::of(node), 1.0.into()],
            Node::Apply(Operator::Product, factors) => {
                [0, 1].map(|at| old.graph.linear(factors[at]))
            }
            Node::Apply(Operator::Power(2.0), base) => [0, 0].map(|at| old.graph.linear(base[at])),
            _ => return None,
        };
        let factors = [times_t(units, graph, &factors[0])?, times_t(units, graph, &factors[1])?];
        Some(graph.product(factors) * weight)
    });
    terms.chain([Some(constant)]).sum()
}
