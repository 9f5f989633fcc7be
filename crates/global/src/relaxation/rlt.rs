//! The reformulation-linearization technique (RLT; Sherali and Adams, 1990): a linear row is multiplied by a node, if
//! the program already has every product that results.
//!
//! An equation times any node is an equation. An inequality times a node that is never negative, or times its distance
//! below a power of two, is an inequality. No coefficient is rounded.

use std::collections::{BTreeMap, HashMap};

use fracopt_expr::{Id, Operator, Program};
use fracopt_numerics::Interval;
use fracopt_numerics::scaling::power_of_two_below;

use super::cut::Cut;

/// The rows, each with the products in it.
pub fn rows(program: &Program, ranges: &[Interval]) -> Vec<(Cut, Vec<Id>)> {
    let mut products = HashMap::<Id, BTreeMap<Id, Id>>::new();
    for (node, operator, arguments) in program.operations() {
        let factors = match operator {
            Operator::Product => [arguments[0], arguments[1]],
            Operator::Power(2.0) => [arguments[0]; 2],
            _ => continue,
        };
        for [a, b] in [factors, [factors[1], factors[0]]] {
            products.entry(a).or_default().insert(b, node);
        }
    }
    let mut rows = Vec::new();
    for row in program.unconditional_rows() {
        let terms = program.graph.linear(row.node).terms;
        let Some(first) =
            terms.first().and_then(|term| products.get(&term.0)).filter(|_| terms.len() > 1)
        else {
            continue;
        };
        for &factor in first.keys() {
            let times = |&(term, weight): &(Id, f64)| match products.get(&term)?.get(&factor) {
                None if term == factor && program.variables.get(term)?.is_binary() => {
                    Some((term, weight))
                }
                product => Some((*product?, weight)),
            };
            let Some(multiplied) = terms.iter().map(times).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let cuts = multiples(&terms, row.sides, &multiplied, factor, ranges[factor]);
            rows.extend(
                cuts.into_iter().map(|cut| (cut, multiplied.iter().map(|term| term.0).collect())),
            );
        }
    }
    rows
}

/// The multiples of the row `terms` in `sides`, whose terms times `factor` are `multiplied`.
fn multiples(
    terms: &[(Id, f64)],
    sides: Interval,
    multiplied: &[(Id, f64)],
    factor: Id,
    range: Interval,
) -> Vec<Cut> {
    let times_factor = |side: f64| multiplied.iter().copied().chain([(factor, -side)]);
    if sides.width() == 0.0 {
        return vec![Cut {
            entries: times_factor(sides.lower).collect(),
            sides: Interval::point(0.0),
        }];
    }
    let mut cuts = Vec::new();
    for (side, sign) in
        [(sides.lower, 1.0), (sides.upper, -1.0)].into_iter().filter(|it| it.0.is_finite())
    {
        if range.lower >= 0.0 {
            cuts.push(Cut {
                entries: times_factor(side).collect(),
                sides: Interval::NONNEGATIVE * sign,
            });
        }
        if range.upper > 0.0 && range.upper.is_finite() {
            let most = 2.0 * power_of_two_below(range.upper.next_down());
            let entries = terms
                .iter()
                .map(|it| (it.0, most * it.1))
                .chain(times_factor(side).map(|it| (it.0, -it.1)));
            cuts.push(Cut {
                entries: entries.collect(),
                sides: Interval::NONNEGATIVE * sign + Interval::point(most * side),
            });
        }
    }
    // A node that is named twice would have its coefficients added up, with rounding.
    cuts.retain(|_| terms.iter().all(|term| term.0 != factor));
    cuts
}
