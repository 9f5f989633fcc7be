//! Rows that say which of two powers of one base outgrows the other.
//!
//! Where `x` has no bound, `x^2` has no secant, and so an LP cannot see that `x^4 - 3 x^2` is bounded below. The row
//! `(x^2)^2 / 2 <= x^4` is convex and shows it. The halving keeps the row slack at every point.

use std::collections::BTreeMap;

use fracopt_expr::{Id, Linear, Operator, Program};
use fracopt_numerics::Interval;

/// Adds the rows for each base that has several powers with no bound, all of one sign.
pub fn add_rows(program: &mut Program, ranges: &[Interval]) {
    let mut powers = BTreeMap::<(Id, bool), Vec<(f64, Id)>>::new();
    for (node, operator, base) in program.operations().filter(|it| !ranges[it.0].is_bounded()) {
        if let Operator::Power(exponent) = operator {
            powers.entry((base[0], exponent > 0.0)).or_default().push((exponent.abs(), node));
        }
    }
    for mut group in powers.into_values() {
        group.sort_by(|a, b| a.0.total_cmp(&b.0));
        let Some(((highest, leading), lower)) = group.split_last() else { continue };
        for &(exponent, node) in lower {
            let [base, leading] = [node, *leading].map(|node| match ranges[node].lower {
                0.0.. => Linear::of(node),
                _ => program.graph.apply(Operator::Abs, vec![Linear::of(node)]),
            });
            let excess = program.graph.power(base, highest / exponent) * 0.5 - leading;
            program.add_row("the order of two powers", excess, Interval::at_most(0.0), None);
        }
    }
}
