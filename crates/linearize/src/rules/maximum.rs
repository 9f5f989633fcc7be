//! The maximum of several values, which also gives minima and absolute values.
//!
//! Takes `w = max(e_1, ..., e_k)`. Emits `w >= e_i` for each. If every row and the objective are the
//! better for a smaller `w`, that is all. Otherwise it also emits binaries `s_i` that sum to 1, and
//! `w <= e_i + M_i (1 - s_i)`, with `M_i` the most by which `w` can pass `e_i`. Always exact.

use fracopt_numerics::Interval;

use crate::Error;
use crate::compiler::{Compiler, Maximum, PolynomialRow};
use crate::definition::Definition;
use crate::polynomial::Polynomial;

pub fn column(
    compiler: &mut Compiler,
    mut values: Vec<(Polynomial, Interval)>,
) -> (Polynomial, Interval) {
    let end = |of: fn(&Interval) -> f64| {
        values.iter().map(|value| of(&value.1)).fold(f64::NEG_INFINITY, f64::max)
    };
    let mut range = Interval::new(end(|range| range.lower), end(|range| range.upper));
    if let [(first, _), (second, _)] = &values[..]
        && first.is_opposite_of(second)
    {
        range.lower = range.lower.max(0.0);
    }
    values.retain(|value| value.1.upper >= range.lower);
    if values.len() == 1 {
        return values.remove(0);
    }
    let (name, polynomials) =
        (format!("max{}", compiler.maxima.len() + 1), values.iter().map(|value| value.0.clone()));
    let column = compiler.define(name, range, Definition::Max(polynomials.collect()));
    compiler.maxima.push(Maximum { column, place: compiler.place.clone(), values });
    (Polynomial::column(column), range)
}

/// Adds the rows of every maximum to `rows`. `goal` is the objective, as one to minimise.
pub fn tie_all(
    compiler: &mut Compiler,
    goal: &Polynomial,
    rows: &mut Vec<PolynomialRow>,
) -> Result<(), Error> {
    let mut pushed_up = vec![false; compiler.columns.len()];
    let note = |pushed_up: &mut [bool], polynomial: &Polynomial, sides: Interval| {
        for (monomial, value) in polynomial.terms() {
            let helps = if value > 0.0 { sides.lower.is_finite() } else { sides.upper.is_finite() };
            monomial
                .iter()
                .filter(|_| helps || monomial.len() > 1)
                .for_each(|&at| pushed_up.get_mut(at).into_iter().for_each(|up| *up = true));
        }
    };
    note(&mut pushed_up, goal, Interval::at_most(0.0));
    let mut noted = 0;
    // An outer maximum comes after the inner ones that its rows hold.
    for maximum in std::mem::take(&mut compiler.maxima).into_iter().rev() {
        rows[noted..].iter().for_each(|row| note(&mut pushed_up, &row.polynomial, row.sides));
        noted = rows.len();
        tie(compiler, pushed_up[maximum.column], maximum, rows)?;
    }
    Ok(())
}

fn tie(
    compiler: &mut Compiler,
    pushed_up: bool,
    maximum: Maximum,
    rows: &mut Vec<PolynomialRow>,
) -> Result<(), Error> {
    let Maximum { column, place, values } = maximum;
    let (name, most) = (compiler.columns[column].name.clone(), compiler.range(column).upper);
    let mut choices = Polynomial::default();
    compiler.place = place;
    if pushed_up {
        compiler.require_bounded(values.iter().flat_map(|value| value.0.columns()))?;
    }
    for (at, (value, range)) in values.into_iter().enumerate() {
        let mut excess = Polynomial::column(column);
        excess.add_scaled(value, -1.0);
        rows.push(compiler.row(
            format!("{name}.{}", at + 1),
            excess.clone(),
            Interval::NONNEGATIVE,
        ));
        if pushed_up {
            let (name, big) = (format!("{name}.is{}", at + 1), most - range.lower);
            let choice =
                compiler.define_binary(name.clone(), Definition::Choice { of: column, at, big });
            choices.add_term(vec![choice], 1.0);
            excess.add_term(vec![choice], big);
            rows.push(compiler.row(name, excess, Interval::at_most(big)));
        }
    }
    rows.extend(
        pushed_up.then(|| compiler.row(format!("{name}.one"), choices, Interval::point(1.0))),
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use fracopt_model::{Model, abs};

    use crate::Settings;
    use crate::rules::rows_of;

    #[test]
    fn binaries_come_only_where_a_larger_maximum_would_pay() {
        let mut model = Model::new();
        let x = model.continuous("x", -2.0, 3.0);
        model.minimize(abs(x));
        assert_eq!(
            rows_of(&model, &Settings::default()),
            (vec!["- x + max1 >= 0".into(), "x + max1 >= 0".into()], true)
        );
        model.maximize(abs(x));
        let (rows, exact) = rows_of(&model, &Settings::default());
        assert_eq!(
            (rows[1].as_str(), rows[4].as_str(), exact),
            ("- x + max1 + 5 max1.is1 <= 5", "max1.is1 + max1.is2 = 1", true)
        );
    }
}
