//! Recognises a ratio in epigraph form: `maximize t` with rows such as `t d <= n`, where each `d` is proved to have one
//! sign.

use fracopt_expr::{Id, Linear, Node, Operator, Program};
use fracopt_global::Propagator;

use crate::fractions::sides_at_zero;

/// The program with each row divided by what multiplies the objective's one variable, if that leaves the variable linear.
pub fn divided(program: &Program) -> Option<Program> {
    let [(level, _)] = program.graph.linear(program.objective).terms[..] else { return None };
    let is_factor = !program.variables.get(level)?.integer && program.nonlinear_nodes()[level];
    is_factor.then_some(())?;
    let has_level = program.graph.depends_on(|node| node == level);
    let mut divided = program.clone();
    divided.rows.retain(|row| !has_level[row.node]);
    let (ranges, kept) = (Propagator::new(&divided).root().ok()?, divided.graph.nodes().len());
    for row in program.rows.iter().filter(|row| has_level[row.node]) {
        let (factor, rest) = split(program, program.graph.linear(row.node), level, &has_level)?;
        let sign = [1.0, -1.0].into_iter().find(|&sign| {
            let positive = factor.clone() * sign;
            let node = divided.graph.node(positive.clone());
            positive.range(&ranges).lower > 0.0 || node < kept && ranges[node].lower > 0.0
        })?;
        let positive = factor * sign;
        for (side, sides) in sides_at_zero(row.sides) {
            let parts = vec![rest.clone() - side.into(), positive.clone()];
            let ratio = divided.apply(Operator::Ratio, parts);
            divided.add_row(&row.name, Linear::of(level) * sign + ratio, sides, row.condition);
        }
    }
    Some(divided)
}

/// A sum as `level * factor + rest`, where neither part holds the level.
fn split(
    program: &Program,
    sum: Linear,
    level: Id,
    has_level: &[bool],
) -> Option<(Linear, Linear)> {
    let (held, rest): (Vec<_>, Vec<_>) = sum.terms.into_iter().partition(|it| has_level[it.0]);
    let factors = held.into_iter().map(|(term, weight)| match &program.graph[term] {
        Node::Variable => Some(weight.into()),
        Node::Apply(Operator::Product, factors) if factors.contains(&level) => {
            let other = factors.iter().find(|&&it| !has_level[it])?;
            Some(program.graph.linear(*other) * weight)
        }
        _ => None,
    });
    Some((factors.sum::<Option<Linear>>()?, Linear::new(rest, sum.constant)))
}
