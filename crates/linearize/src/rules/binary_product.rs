//! Binary times binary (Fortet, 1959).
//!
//! Takes `w = x y` with both factors 0 or 1. Emits `w <= x`, `w <= y` and `w >= x + y - 1`, with
//! `w` in `[0, 1]`. Always exact, and `w` is then 0 or 1 without being marked integer.

use fracopt_milp::Row;

pub fn rows(name: &str, w: usize, x: usize, y: usize) -> Vec<Row> {
    vec![
        Row::new(format!("{name}.1"), f64::NEG_INFINITY, [(w, 1.0), (x, -1.0)], 0.0),
        Row::new(format!("{name}.2"), f64::NEG_INFINITY, [(w, 1.0), (y, -1.0)], 0.0),
        Row::new(format!("{name}.3"), -1.0, [(w, 1.0), (x, -1.0), (y, -1.0)], f64::INFINITY),
    ]
}

#[cfg(test)]
mod tests {
    use fracopt_model::Model;

    use crate::Settings;
    use crate::rules::rows_of;

    #[test]
    fn equal_products_share_a_column_and_a_square_needs_none() {
        let mut model = Model::new();
        let (x, y) = (model.binary("x"), model.binary("y"));
        model.at_most("c", x * y + y * x * y + 3.0 * x * x, 4.0);
        let (rows, exact) = rows_of(&model, &Settings::default());
        assert_eq!(
            rows,
            ["3 x + 2 x_y <= 4", "- x + x_y <= 0", "- y + x_y <= 0", "- x - y + x_y >= -1"]
        );
        assert!(exact);
    }
}
