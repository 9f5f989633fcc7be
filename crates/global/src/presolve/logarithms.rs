//! Logarithms of products and ratios as sums, and `x log(x)` as one convex operator.

use fracopt_expr::{Graph, Id, Linear, Node, Operator};

/// The logarithm of a product, a ratio or a constant plus a ratio, as a sum of logarithms. `is_positive` says which
/// nodes are proved so. `log(1 + a / b)` becomes `log(a + b) - log(b)`, which has no ratio to relax.
pub fn expanded(
    old: &Graph,
    graph: &mut Graph,
    argument: Id,
    forms: &[Linear],
    is_positive: impl Fn(Id) -> bool,
) -> Option<Linear> {
    let Linear { terms, constant } = old.linear(argument);
    let [(node, weight)] = terms[..] else { return None };
    let mut log = |argument: Linear| graph.apply(Operator::Log, vec![argument]);
    match &old[node] {
        Node::Apply(Operator::Ratio, parts) if is_positive(parts[1]) => {
            let [numerator, denominator] = [0, 1].map(|at| forms[parts[at]].clone());
            Some(log(numerator * weight + denominator.clone() * constant) - log(denominator))
        }
        Node::Apply(Operator::Product, parts)
            if constant == 0.0 && weight > 0.0 && parts.iter().all(|&it| is_positive(it)) =>
        {
            Some(log(forms[parts[0]].clone() * weight) + log(forms[parts[1]].clone()))
        }
        _ => None,
    }
}

/// The product of `x` and a sum that holds `log(x)`, with that term taken out as `x log(x)`.
pub fn with_entropy(graph: &mut Graph, factor: &Linear, sum: &Linear) -> Option<Linear> {
    let (node, scale) = factor.as_term().unwrap_or_else(|| (graph.node(factor.clone()), 1.0));
    let is_log = |term: &&(Id, f64)| matches!(&graph[term.0], Node::Apply(Operator::Log, argument) if argument[0] == node);
    let &(log, weight) = sum.terms.iter().find(is_log)?;
    let rest = graph.product([factor.clone(), sum.clone() - Linear::of(log) * weight]);
    Some(rest + graph.apply(Operator::XLogX, vec![graph.linear(node)]) * (scale * weight))
}
