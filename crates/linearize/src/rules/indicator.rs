//! A row that applies only where a binary has one value.
//!
//! Takes `b = 1 -> p <= u`, and likewise the other value and side. Emits `p <= u + M (1 - b)`, with
//! `M` the most by which the bounds let `p` pass `u`. Always exact.

use fracopt_numerics::Interval;

use crate::compiler::{Compiler, PolynomialRow};
use crate::{Error, Rewrite};

pub fn rows(
    compiler: &mut Compiler,
    row: PolynomialRow,
    range: Interval,
    (switch, on): (usize, bool),
) -> Result<Vec<PolynomialRow>, Error> {
    let (mut rows, sides) = (Vec::new(), row.sides);
    for (sign, side, reach, suffix) in
        [(-1.0, sides.lower, range.lower, "lower"), (1.0, sides.upper, range.upper, "upper")]
    {
        let big = sign * (reach - side);
        if side.is_infinite() || big <= 0.0 {
            continue;
        }
        if big.is_infinite() {
            compiler.require_bounded(row.polynomial.columns())?;
        }
        let mut loosened = PolynomialRow { name: format!("{}.{suffix}", row.name), ..row.clone() };
        loosened.polynomial.add_term(vec![switch], if on { sign * big } else { -sign * big });
        loosened.polynomial.add_term(Vec::new(), if on { -sign * big } else { 0.0 });
        loosened.sides =
            if sign > 0.0 { Interval::at_most(side) } else { Interval::at_least(side) };
        let term = format!("{} if {} = {}", row.name, compiler.columns[switch].name, u8::from(on));
        compiler.indicators.push(Rewrite {
            name: loosened.name.clone(),
            term,
            rule: "indicator row",
            big_m: Some(big),
            exact: true,
        });
        rows.push(loosened);
    }
    Ok(rows)
}

#[cfg(test)]
mod tests {
    use fracopt_model::{Model, constraint};

    use crate::Settings;
    use crate::rules::rows_of;

    #[test]
    fn the_big_m_is_what_the_bounds_allow() {
        let mut model = Model::new();
        let (b, x) = (model.binary("b"), model.continuous("x", 0.0, 9.0));
        model.add("on", constraint!(x == 2).only_if(b, true));
        model.add("off", constraint!(x <= 0).only_if(b, false));
        assert_eq!(
            rows_of(&model, &Settings::default()).0,
            ["- 2 b + x >= 0", "7 b + x <= 9", "- 9 b + x <= 0"]
        );
    }
}
