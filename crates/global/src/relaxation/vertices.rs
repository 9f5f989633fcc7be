//! The envelope of a concave function of a sum, over the box of the sum's terms (Tawarmalani, Richard and Xiong, 2013).
//!
//! A concave function of a sum is submodular on the box's vertices. So the plane through a chain of vertices, from the
//! least sum to the greatest, is below the function on the whole box. The best chain for a point raises the terms in
//! the order of how far the point has them raised. Unlike the secant, these planes are exact at every vertex.

use fracopt_expr::{Id, Linear, Operator, Side};
use fracopt_numerics::Interval;

use super::cut::Cut;

/// The most terms. A longer sum is so far from its box's vertices that the secant over its proved range does better.
const MAX_TERMS: usize = 64;

/// The plane on one side of `node`, which is an operator of `sum`, if the function curves away from that side.
pub fn cut(
    node: Id,
    operator: Operator,
    sum: &Linear,
    side: Side,
    ranges: &[Interval],
    values: &[f64],
) -> Option<Cut> {
    let (reach, opposite) =
        (sum.range(ranges), if side == Side::Below { Side::Above } else { Side::Below });
    let is_defined =
        operator.domain().is_none_or(|it| it.guard.range.encloses(reach) && !reach.contains(0.0));
    ((2..=MAX_TERMS).contains(&sum.terms.len())
        && reach.is_bounded()
        && is_defined
        && operator.is_convex_on(&[reach], opposite))
    .then_some(())?;
    // Each term's node, its weight, and the ends of the node's range at which the term is least and greatest.
    let ends = |&(term, weight): &(Id, f64)| {
        let Interval { lower, upper } = ranges[term];
        (term, weight, if weight > 0.0 { [lower, upper] } else { [upper, lower] })
    };
    let mut chain = Vec::from_iter(sum.terms.iter().map(ends));
    let mut at = chain.iter().fold(Interval::point(sum.constant), |at, &(_, weight, ends)| {
        at + Interval::point(ends[0]) * weight
    });
    chain.retain(|link| link.2[0] != link.2[1]);
    let raised = |&(term, _, [from, to]): &(Id, f64, [f64; 2])| (values[term] - from) / (to - from);
    chain.sort_by(|a, b| raised(b).total_cmp(&raised(a)));

    let height = |at: Interval| operator.range(&[at]) * side.sign();
    let (mut last, mut entries) = (height(at), vec![(node, side.sign())]);
    let mut lower = last;
    for (term, weight, [from, to]) in chain {
        let step = Interval::point(to) - Interval::point(from);
        at = at + step * weight;
        let rise = height(at) - std::mem::replace(&mut last, height(at));
        let slope = (rise / step.abs()).lower * weight.signum();
        entries.push((term, -slope));
        lower = lower - Interval::point(from) * slope;
    }
    (entries.iter().all(|entry| entry.1.is_finite()) && lower.lower.is_finite())
        .then(|| Cut { entries, sides: Interval::at_least(lower.lower) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plane_is_valid_on_the_box_and_exact_at_its_own_vertex() {
        let ranges = [Interval::new(0.0, 1.0), Interval::new(-2.0, 0.5), Interval::new(1.0, 4.0)];
        let sum = Linear::new([(0, 3.0), (1, -0.7), (2, 0.2)], 0.6);
        let point = |code: usize| {
            [0, 1, 2].map(|at| {
                ranges[at].lower + ranges[at].width() * (code >> (2 * at) & 3) as f64 / 3.0
            })
        };
        for (operator, side) in [
            (Operator::Log, Side::Below),
            (Operator::Power(-1.0), Side::Above),
            (Operator::Power(2.0), Side::Above),
        ] {
            for own in 0..64 {
                let Cut { entries, sides } =
                    cut(3, operator, &sum, side, &ranges, &point(own)).unwrap();
                let room = |code: usize| {
                    let values =
                        [&point(code)[..], &[operator.value(&[sum.value(&point(code))])]].concat();
                    entries.iter().map(|&(at, weight)| weight * values[at]).sum::<f64>()
                        - sides.lower
                };
                assert!((0..64).all(|code| room(code) > -1e-13), "{operator:?} at {own}");
                assert!(
                    (0..3).any(|at| (own >> (2 * at) & 3) % 3 != 0) || room(own) < 1e-12,
                    "{operator:?} at {own}"
                );
            }
        }
    }
}
