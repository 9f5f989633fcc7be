//! Recognises second-order cones: `sum of squares <= y^2` becomes `sqrt(sum of squares) <= y`.
//!
//! `variance <= risk^2` is a difference of convex functions as it is written, and a cone where `risk` is not negative.

use fracopt_expr::{Id, Linear, Node, Operator, Program};
use fracopt_numerics::Interval;

/// Rewrites each side of a row that has that form.
pub fn rewrite_rows(program: &mut Program, ranges: &[Interval]) {
    for at in 0..program.rows.len() {
        for sign in [1.0, -1.0] {
            let row = program.rows[at].clone();
            let Interval { lower, upper } = row.sides * sign;
            let Some((base, squares)) =
                cone(program, program.graph.linear(row.node) * sign, upper, ranges)
                    .filter(|_| row.condition.is_none())
            else {
                continue;
            };
            let norm = program.graph.apply(Operator::Power(0.5), vec![squares]);
            program.add_row(
                &row.name,
                norm - program.graph.linear(base),
                Interval::at_most(0.0),
                None,
            );
            program.rows[at].sides = Interval::at_least(lower) * sign;
        }
    }
    program.rows.retain(|row| row.sides != Interval::ALL);
}

/// The base of the one square with a negative weight in `sum <= side`, and what is at most that square.
fn cone(program: &Program, sum: Linear, side: f64, ranges: &[Interval]) -> Option<(Id, Linear)> {
    let base = |node: Id| match &program.graph[node] {
        Node::Apply(Operator::Power(2.0), base) => Some(base[0]),
        _ => None,
    };
    (side <= 0.0 && sum.terms.len() > 2 && sum.nodes().all(|node| base(node).is_some()))
        .then_some(())?;
    let (negative, positive): (Vec<_>, Vec<_>) =
        sum.terms.into_iter().partition(|term| term.1 < 0.0);
    let [(square, weight)] = negative[..] else { return None };
    Some((
        base(square).filter(|&it| ranges[it].lower >= 0.0)?,
        Linear::new(positive, -side) * -weight.recip(),
    ))
}
