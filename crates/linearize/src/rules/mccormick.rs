//! McCormick's envelope (1976).
//!
//! Takes `w = x y` with both factors bounded. Emits one row for each corner `(a, b)` of their box:
//! `(x - a)(y - b)` has a known sign there, and is linear in `w`, `x` and `y`. This is a
//! relaxation. It is exact only where a factor is at a bound, and being integer does not make it so.

use fracopt_milp::Row;
use fracopt_numerics::Interval;

type Factor = (usize, Interval);

/// For each corner: the coefficients of `x` and `y` beside `w`, and the row's sides.
fn planes(x: Interval, y: Interval) -> [(f64, f64, Interval); 4] {
    let above = |a: f64, b: f64| (-b, -a, Interval::at_least(-a * b));
    let below = |a: f64, b: f64| (-b, -a, Interval::at_most(-a * b));
    [
        above(x.lower, y.lower),
        above(x.upper, y.upper),
        below(x.lower, y.upper),
        below(x.upper, y.lower),
    ]
}

pub fn rows(name: &str, w: usize, (x, x_range): Factor, (y, y_range): Factor) -> Vec<Row> {
    let row = |((of_x, of_y, sides), number): ((f64, f64, Interval), usize)| {
        Row::new(
            format!("{name}.{number}"),
            sides.lower,
            [(w, 1.0), (x, of_x), (y, of_y)],
            sides.upper,
        )
    };
    planes(x_range, y_range).into_iter().zip(1..).map(row).collect()
}

/// A row in a quotient `z = x / y`, its numerator and its denominator.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    /// The coefficient of `z`.
    pub quotient: f64,
    /// The coefficient of `x`.
    pub numerator: f64,
    /// The coefficient of `y`.
    pub denominator: f64,
    /// The row's sides.
    pub sides: Interval,
}

/// The two rows of the envelope of `x = y z` that hold `z` from above, for `x` in `[0, 1]` and `y` in a
/// range `[L, U]` of positive whole numbers.
///
/// They are `L z <= x` and `U z + (y - U) / L <= x`. The second is multiplied by `L`, so that every number is
/// exact and the coefficient of `y` is the same on every range. The lower sides follow from the bounds.
/// With them, the dual simplex method can start from any basis.
pub fn planes_above_quotient(y: Interval) -> [Plane; 2] {
    let Interval { lower, upper } = y;
    let sides = Interval::new(0.0, upper);
    [
        Plane {
            quotient: lower,
            numerator: -1.0,
            denominator: 0.0,
            sides: Interval::new(-1.0, 0.0),
        },
        Plane { quotient: lower * upper, numerator: -lower, denominator: 1.0, sides },
    ]
}

#[cfg(test)]
mod tests {
    use fracopt_model::Model;

    use crate::rules::rows_of;
    use crate::{Settings, linearize};

    fn model(x_range: (f64, f64), square: bool) -> Model {
        let mut model = Model::new();
        let (x, y) = (model.integer("x", x_range.0, x_range.1), model.continuous("y", 2.0, 5.0));
        model.minimize(x * if square { x } else { y });
        model
    }

    #[test]
    fn an_envelope_is_a_relaxation() {
        let (rows, exact) = rows_of(&model((1.0, 3.0), false), &Settings::default());
        let expected = [
            "- 2 x - y + x_y >= -2",
            "- 5 x - 3 y + x_y >= -15",
            "- 5 x - y + x_y <= -5",
            "- 2 x - 3 y + x_y <= -6",
        ];
        assert_eq!(rows, expected);
        assert!(!exact);
    }

    #[test]
    fn a_relaxation_names_its_products() {
        let compiled = linearize(&model((1.0, 3.0), false), &Settings::default()).unwrap();
        assert_eq!(Vec::from_iter(compiled.relaxed_products()), ["x*y"]);
    }
}
