//! A row times a variable: the reformulation-linearization technique (Sherali and Adams, 1990).
//!
//! Takes a row and a variable `x` in `[L, U]`. For an equation `g = b` it emits `x (g - b) = 0`.
//! For each side of an inequality, written `h >= 0`, it emits `(x - L) h >= 0` and
//! `(U - x) h >= 0`. The model implies these rows, so they tighten the LP and leave an exact MILP
//! exact.

use fracopt_numerics::Interval;

use crate::Error;
use crate::compiler::{Compiler, PolynomialRow};
use crate::polynomial::Polynomial;

pub fn multiply(
    compiler: &mut Compiler,
    row: &PolynomialRow,
    variable: usize,
) -> Result<Vec<PolynomialRow>, Error> {
    let name = format!("{}*{}", row.name, compiler.columns[variable].name);
    compiler.place = format!("{} times `{}`", row.place, compiler.columns[variable].name);
    compiler.require_bounded([variable])?;
    // `sign * (polynomial - side)` for each finite side, signed so that it is 0 or more.
    let slacks = |polynomial: &Polynomial, sides: Interval| {
        let finite =
            [(sides.lower, 1.0), (sides.upper, -1.0)].into_iter().filter(|s| s.0.is_finite());
        let slack = |(side, sign): (f64, f64)| {
            let mut slack = Polynomial::constant(-sign * side);
            slack.add_scaled(polynomial.clone(), sign);
            slack
        };
        finite.map(slack).collect::<Vec<_>>()
    };
    let (x, of_row) = (Polynomial::column(variable), slacks(&row.polynomial, row.sides));
    if row.sides.lower == row.sides.upper {
        return Ok(vec![compiler.row(
            name,
            compiler.multiply(&x, &of_row[0])?,
            Interval::point(0.0),
        )]);
    }
    let mut rows = Vec::new();
    for of_variable in slacks(&x, compiler.range(variable)) {
        for slack in &of_row {
            let (name, product) =
                (format!("{name}.{}", rows.len() + 1), compiler.multiply(&of_variable, slack)?);
            rows.push(compiler.row(name, product, Interval::NONNEGATIVE));
        }
    }
    Ok(rows)
}

#[cfg(test)]
mod tests {
    use fracopt_model::Model;

    use crate::Settings;
    use crate::rules::rows_of;

    #[test]
    fn an_inequality_gives_two_rows_and_an_equation_one() {
        let mut model = Model::new();
        let (x, y) = (model.binary("x"), model.binary("y"));
        let rlt = vec![
            (model.at_most("a", 2.0 * x + 3.0 * y, 4.0), x),
            (model.equal("b", x + y, 1.0), y),
        ];
        let (rows, exact) = rows_of(&model, &Settings { rlt, ..Settings::default() });
        assert_eq!(rows[2..5], ["2 x - 3 x_y >= 0", "- 4 x - 3 y + 3 x_y >= -4", "x_y = 0"]);
        assert!(exact);
    }

    #[test]
    fn envelopes_of_its_own_leave_the_milp_exact() {
        let mut model = Model::new();
        let (x, y) = (model.continuous("x", 0.0, 2.0), model.continuous("y", 0.0, 2.0));
        let rlt = vec![(model.at_most("a", x + y, 3.0), x)];
        assert!(rows_of(&model, &Settings { rlt, ..Settings::default() }).1);
    }
}
