//! Binary times bounded (Glover, 1975).
//!
//! Takes `w = x y` with `x` 0 or 1 and `y` in `[L, U]`. Emits `L x <= w <= U x` and
//! `y - U (1 - x) <= w <= y - L (1 - x)`. Always exact: these are McCormick's rows, and `x` is
//! always at a bound. A row that only repeats a bound of `w` is left out.

use fracopt_milp::Row;
use fracopt_numerics::Interval;

use super::mccormick;

pub fn rows(name: &str, w: usize, x: usize, (y, range): (usize, Interval)) -> Vec<Row> {
    let mut rows = mccormick::rows(name, w, (x, Interval::new(0.0, 1.0)), (y, range));
    rows.retain(|row| row.entries.len() > 1);
    rows
}

#[cfg(test)]
mod tests {
    use fracopt_model::Model;

    use crate::rules::rows_of;
    use crate::{Settings, linearize};

    fn model(lower: f64, upper: f64) -> Model {
        let mut model = Model::new();
        let (x, y) = (model.binary("x"), model.continuous("y", lower, upper));
        model.maximize(x * y);
        model
    }

    #[test]
    fn the_bounds_are_the_big_ms() {
        let (rows, exact) = rows_of(&model(-2.0, 5.0), &Settings::default());
        let expected =
            ["2 x + x_y >= 0", "- 5 x - y + x_y >= -5", "- 5 x + x_y <= 0", "2 x - y + x_y <= 2"];
        assert_eq!(rows, expected);
        assert!(exact);
        assert_eq!(rows_of(&model(0.0, 5.0), &Settings::default()).0.len(), 3);
    }

    #[test]
    fn an_unbounded_factor_is_named() {
        let error = linearize(&model(0.0, f64::INFINITY), &Settings::default()).unwrap_err();
        assert_eq!(
            error.to_string(),
            "the objective: `y` is in a product, ratio, maximum or conditional row and has no upper bound; give it one"
        );
    }
}
