//! Rewrites a program so that its operators show the curvature that it has. The variables and the feasible set stay.

mod cones;
mod diagonal;
mod logarithms;
mod squares;
mod tails;

use fracopt_expr::{Graph, Id, Linear, Node, Operator, Program};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::CANCELLATION;

use crate::Propagator;
use crate::switches::switches;

/// A ratio is split into a constant plus a reciprocal only if its size is at least this share of the constant.
/// Otherwise the two parts would nearly cancel.
const LEAST_SHARE: f64 = 1e-4;

/// The rewritten program, given the ranges of the old one's nodes.
pub fn presolved(program: &Program, ranges: &[Interval]) -> Program {
    let (pulls, sizes) = (program.pulls(ranges), program.sizes(ranges));
    let switches = switches(program, &Propagator::new(program), ranges);
    let by_bounds = program.ranges();
    let is_positive = |node: Id| {
        ranges[node].lower > 0.0
            || ranges[node].lower == 0.0
                && program.guards.get(&node).is_some_and(|it| it.excludes_zero)
    };
    let mut rewritten = program.rewritten(|graph, node, forms| match &program.graph[node] {
        Node::Sum(sum) => squares::completed(graph, sum.substituted(forms), pulls[node], &|it| {
            switches.contains_key(&it) && it < program.variables.len()
        }),
        Node::Apply(Operator::Ratio, arguments) => {
            let (quotient, remainder) = divided(&forms[arguments[0]], &forms[arguments[1]])?;
            let reciprocal = graph.ratio(remainder.into(), forms[arguments[1]].clone());
            (sizes[node] >= LEAST_SHARE * quotient.abs()).then(|| reciprocal + quotient.into())
        }
        Node::Apply(Operator::Power(outer), base) => {
            power_of_power(program, graph, (base[0], *outer), forms, &by_bounds)
        }
        Node::Apply(Operator::Log, argument) => {
            logarithms::expanded(&program.graph, graph, argument[0], forms, is_positive)
        }
        Node::Apply(Operator::Product, factors) => {
            let [left, right] = [0, 1].map(|at| &forms[factors[at]]);
            logarithms::with_entropy(graph, left, right)
                .or_else(|| logarithms::with_entropy(graph, right, left))
        }
        _ => None,
    });
    rewritten.guard_operations();
    let mut ranges = rewritten.ranges_from(ranges);
    tails::add_rows(&mut rewritten, &ranges);
    rewritten.graph.extend_ranges(&mut ranges);
    cones::rewrite_rows(&mut rewritten, &ranges);
    rewritten
}

/// The constants `q` and `r` with `numerator = q denominator + r`, if there are any. Such a ratio is `q + r / d`, which
/// is convex or concave.
fn divided(numerator: &Linear, denominator: &Linear) -> Option<(f64, f64)> {
    let quotient = numerator.terms.first()?.1 / denominator.terms.first()?.1;
    let is_multiple = |(a, b): (&(Id, f64), &(Id, f64))| {
        a.0 == b.0 && (a.1 - quotient * b.1).abs() <= CANCELLATION / 16.0 * a.1.abs()
    };
    let remainder = Linear::from(numerator.constant) - (quotient * denominator.constant).into();
    let fits = numerator.terms.len() == denominator.terms.len()
        && numerator.terms.iter().zip(&denominator.terms).all(is_multiple);
    fits.then_some((quotient, remainder.constant))
}

/// `(x^a)^b` as `x^(a b)`. The reciprocal of a square is convex, though it is a falling function of a convex one.
///
/// The sign of `x` must come from its bounds or a guard, since a row that proves the sign may be the row being
/// rewritten.
fn power_of_power(
    program: &Program,
    graph: &mut Graph,
    (base, outer): (Id, f64),
    forms: &[Linear],
    by_bounds: &[Interval],
) -> Option<Linear> {
    let Node::Apply(Operator::Power(inner), root) = &program.graph[base] else { return None };
    let is_same = inner.fract() == 0.0 && outer.fract() == 0.0
        || inner.fract() != 0.0
        || by_bounds[root[0]].lower >= 0.0;
    is_same.then(|| graph.apply(Operator::Power(inner * outer), vec![forms[root[0]].clone()]))
}
