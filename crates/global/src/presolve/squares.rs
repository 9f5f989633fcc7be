//! Writes a convex or concave quadratic as a sum of squares, by Cholesky's factorization with pivoting.
//!
//! McCormick envelopes of the quadratic's products would need branching on every variable, while the tangents of
//! squares need none. Each block of variables that products link is factorized by itself.

use std::collections::BTreeMap;

use fracopt_expr::{Graph, Id, Linear, Node, Operator, Pull};
use fracopt_numerics::tolerance::NEGLIGIBLE;

use super::diagonal;

/// The most variables in one group. The work is the cube of this.
const MAX_ORDER: usize = 1500;

/// A term that is a weight times the product of two combinations.
struct Term {
    node: Id,
    weight: f64,
    factors: [Linear; 2],
    is_square: bool,
}

/// The sum with each semidefinite block written as squares, if any block is convex on the side that the program needs.
///
/// Each variable that `is_switched` keeps as large a square of its own as the rest allows, for perspective cuts.
pub fn completed(
    graph: &mut Graph,
    sum: Linear,
    pull: Pull,
    is_switched: &dyn Fn(Id) -> bool,
) -> Option<Linear> {
    let term = |&(node, weight): &(Id, f64)| {
        let (factors, is_square) = match &graph[node] {
            Node::Apply(Operator::Product, factors) => ([factors[0], factors[1]], false),
            Node::Apply(Operator::Power(2.0), base) => ([base[0]; 2], true),
            _ => return None,
        };
        Some(Term { node, weight, factors: factors.map(|it| graph.linear(it)), is_square })
    };
    let (mut parts, terms) = (vec![sum.clone()], sum.terms.iter().filter_map(term).collect());
    for group in groups(terms).into_iter().filter(|group| group.iter().any(|term| !term.is_square))
    {
        if let Some(squares) = as_squares(graph, &group, pull, is_switched) {
            parts.extend([squares, Linear::new(group.iter().map(|it| (it.node, -it.weight)), 0.0)]);
        }
    }
    (parts.len() > 1).then(|| parts.into_iter().sum())
}

fn nodes(term: &Term) -> impl Iterator<Item = Id> {
    term.factors.iter().flat_map(Linear::nodes)
}

/// The terms, in groups that share no node.
fn groups(terms: Vec<Term>) -> Vec<Vec<Term>> {
    fn leader(links: &mut BTreeMap<Id, Id>, node: Id) -> Id {
        let last =
            std::iter::successors(Some(node), |it| links.get(it).copied()).last().unwrap_or(node);
        links.entry(node).and_modify(|link| *link = last);
        last
    }
    let (mut links, mut groups) = (BTreeMap::new(), BTreeMap::<Id, Vec<Term>>::new());
    for term in &terms {
        let leaders = Vec::from_iter(nodes(term).map(|node| leader(&mut links, node)));
        let first = leaders.iter().copied().min().unwrap_or(0);
        links.extend(leaders.into_iter().filter(|&it| it != first).map(|it| (it, first)));
    }
    for term in terms {
        let first = nodes(&term).next().unwrap_or(0);
        groups.entry(leader(&mut links, first)).or_default().push(term);
    }
    groups.into_values().collect()
}

fn as_squares(
    graph: &mut Graph,
    group: &[Term],
    pull: Pull,
    is_switched: &dyn Fn(Id) -> bool,
) -> Option<Linear> {
    let mut nodes = Vec::from_iter(group.iter().flat_map(nodes));
    nodes.sort_unstable();
    nodes.dedup();
    let mut matrix =
        (nodes.len() <= MAX_ORDER).then(|| vec![vec![0.0; nodes.len()]; nodes.len()])?;
    let (place, mut parts) = (|node: Id| nodes.partition_point(|&it| it < node), Vec::new());
    for Term { weight, factors: [left, right], .. } in group {
        for (&(a, of_a), &(b, of_b)) in
            left.terms.iter().flat_map(|a| right.terms.iter().map(move |b| (a, b)))
        {
            matrix[place(a)][place(b)] += weight * of_a * of_b / 2.0;
            matrix[place(b)][place(a)] += weight * of_a * of_b / 2.0;
        }
        let varying = Linear { constant: 0.0, ..right.clone() };
        parts
            .extend([left.clone() * (weight * right.constant), varying * (weight * left.constant)]);
    }
    let sign = matrix[0][0].signum();
    (if sign > 0.0 { pull.down } else { pull.up }).then_some(())?;
    let switched = Vec::from_iter((0..nodes.len()).filter(|&at| is_switched(nodes[at])));
    for (at, weight) in diagonal::extract(&mut matrix, sign, &switched) {
        parts.push(graph.power(Linear::of(nodes[at]), 2.0) * weight);
    }
    for (weight, row) in factorized(matrix, sign)? {
        parts.push(graph.power(Linear::new(nodes.iter().copied().zip(row), 0.0), 2.0) * weight);
    }
    Some(parts.into_iter().sum())
}

/// Weights of one sign and rows whose weighted squares add up to a matrix but for rounding, if there are any.
fn factorized(mut matrix: Vec<Vec<f64>>, sign: f64) -> Option<Vec<(f64, Vec<f64>)>> {
    let diagonal = Vec::from_iter(matrix.iter().enumerate().map(|(at, row)| sign * row[at]));
    diagonal.iter().all(|&it| it > 0.0).then_some(())?;
    let (mut left, mut squares) = (Vec::from_iter(0..matrix.len()), Vec::new());
    loop {
        let share = |at: usize| sign * matrix[at][at] / diagonal[at];
        let best = (0..left.len()).max_by(|&a, &b| share(left[a]).total_cmp(&share(left[b])));
        let Some(best) = best.filter(|&best| share(left[best]) > NEGLIGIBLE) else { break };
        let (pivot, mut row) = (left.swap_remove(best), vec![0.0; matrix.len()]);
        let weight = matrix[pivot][pivot];
        left.iter().chain([&pivot]).for_each(|&at| row[at] = matrix[pivot][at] / weight);
        for &at in left.iter().filter(|&&at| row[at] != 0.0) {
            matrix[at]
                .iter_mut()
                .zip(&row)
                .for_each(|(entry, other)| *entry -= weight * row[at] * other);
        }
        squares.push((weight, row));
    }
    let is_noise =
        |a: usize, b: usize| matrix[a][b].abs() <= NEGLIGIBLE * (diagonal[a] * diagonal[b]).sqrt();
    left.iter().all(|&a| left.iter().all(|&b| is_noise(a, b))).then_some(squares)
}
