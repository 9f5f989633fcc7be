//! Ratios (Li, 1994; Wu, 1997; the thesis's (1.16)).
//!
//! Takes `n / d`, where the bounds keep `d` on one side of zero. Emits one of two forms, whose
//! products the other rules then linearize:
//!
//! - **Reciprocal:** a column `y` and the row `y d = s`, and the ratio is `n y / s`. Here `s` is the
//!   value of `d` nearest zero, which puts `y` in `(0, 1]` however large `d` is. Exact when `n` and
//!   `d` have only binary variables.
//! - **Quotient:** a column `z` for the ratio and the row `z d = n`. Exact when `d` has only binary
//!   variables and `n` itself is exact.

use fracopt_numerics::Interval;

use crate::compiler::Compiler;
use crate::definition::Definition;
use crate::polynomial::Polynomial;
use crate::{Error, RatioForm};

/// A denominator this near zero, relative to its terms, may be zero but for rounding.
const NEAR_ZERO: f64 = 1e-13;

/// Solvers let a product stray by up to 1e-6, and the denominator's row magnifies that by its
/// spread. At a few times this one, SCIP proves wrong optima.
pub const MAX_SPREAD: f64 = 1e5;

type Ranged = (Polynomial, Interval);

pub fn rewrite(
    compiler: &mut Compiler,
    (numerator, numerator_range): Ranged,
    (denominator, denominator_range): Ranged,
) -> Result<Ranged, Error> {
    compiler.require_bounded(denominator.columns())?;
    let Interval { lower, upper } = denominator_range;
    let nearest = if lower > 0.0 { lower } else { upper.min(0.0) };
    if nearest.abs() <= NEAR_ZERO * denominator.constant_term().abs() {
        let (place, denominator) = (compiler.place.clone(), compiler.describe(&denominator));
        return Err(Error::Denominator { place, denominator, lower, upper });
    }
    let range = numerator_range / denominator_range;
    if denominator.columns().next().is_none() {
        let scale = Polynomial::constant(1.0 / denominator.constant_term());
        return Ok((compiler.multiply(&numerator, &scale)?, range));
    }
    compiler.require_bounded(numerator.columns())?;
    if denominator_range.magnitude() > MAX_SPREAD * nearest.abs() {
        let name = compiler.describe(&denominator);
        return Err(compiler.unsupported(format!(
            "the denominator `{name}` ranges from {lower:e} to {upper:e}, and past a factor of \
             {MAX_SPREAD:e} a solver's tolerance hides the ratio; tighten the bounds"
        )));
    }
    let reciprocal = match compiler.settings.ratios {
        RatioForm::Automatic => numerator.columns().all(|column| compiler.binary[column]),
        form => form == RatioForm::Reciprocal,
    };
    if !reciprocal {
        return Ok((Polynomial::column(quotient(compiler, numerator, denominator, range)?), range));
    }
    let by_terms = compiler.range_by_terms(&denominator);
    let y = quotient(
        compiler,
        Polynomial::constant(nearest),
        denominator,
        Interval::point(nearest) / denominator_range,
    )?;
    compiler.denominators.insert(y, (by_terms, denominator_range));
    Ok((compiler.multiply(&numerator, &Polynomial::term(vec![y], 1.0 / nearest))?, range))
}

/// The column that equals `numerator / denominator`, made on first use.
fn quotient(
    compiler: &mut Compiler,
    numerator: Polynomial,
    denominator: Polynomial,
    range: Interval,
) -> Result<usize, Error> {
    let key = [numerator.key(), denominator.key()];
    if let Some(&column) = compiler.ratios.get(&key) {
        return Ok(column);
    }
    let name = format!("ratio{}", compiler.ratios.len() + 1);
    let definition = Definition::Ratio(numerator.clone(), denominator.clone());
    let column = compiler.define(name.clone(), range, definition);
    // Solvers hold a row to an absolute tolerance, so one of tiny terms is scaled up.
    let largest = denominator.terms().map(|(_, value)| value.abs()).fold(0.0, f64::max);
    let scale = 1.0 / largest.min(1.0);
    let mut row = compiler.multiply(&denominator, &Polynomial::term(vec![column], scale))?;
    row.add_scaled(numerator, -scale);
    compiler.add_defining_row(name, row, Interval::point(0.0));
    compiler.ratios.insert(key, column);
    Ok(column)
}

#[cfg(test)]
mod tests {
    use fracopt_model::Model;

    use crate::rules::rows_of;
    use crate::{RatioForm, Settings, linearize};

    #[test]
    fn ratios_with_one_denominator_share_a_reciprocal() {
        let mut model = Model::new();
        let x = model.binary("x");
        model.at_most("c", 4.0 / (2.0 + 2.0 * x) + 6.0 * x / (2.0 * x + 2.0), 3.0);
        let (rows, exact) = rows_of(&model, &Settings::default());
        let expected = [
            "2 ratio1 + 3 x_ratio1 <= 3",
            "2 ratio1 + 2 x_ratio1 = 2",
            "- 0.5 x + x_ratio1 >= 0",
            "- x - ratio1 + x_ratio1 >= -1",
            "- x + x_ratio1 <= 0",
            "- 0.5 x - ratio1 + x_ratio1 <= -0.5",
        ];
        assert_eq!(rows, expected);
        assert!(exact);
    }

    #[test]
    fn only_the_quotient_is_exact_over_a_continuous_numerator() {
        let mut model = Model::new();
        let (x, y) = (model.binary("x"), model.continuous("y", 0.0, 6.0));
        model.maximize(y / (-2.0 - x));
        let (rows, exact) = rows_of(&model, &Settings::default());
        assert_eq!((rows[0].as_str(), exact), ("- y - 2 ratio1 - x_ratio1 = 0", true));
        assert!(
            !rows_of(&model, &Settings { ratios: RatioForm::Reciprocal, ..Settings::default() }).1
        );
    }

    #[test]
    fn a_denominator_that_reaches_zero_is_named() {
        let error = |constant: f64| {
            let mut model = Model::new();
            let (x, y) = (model.binary("x"), model.binary("y"));
            model.at_most("share", 1.0 / (constant - 0.1 * x - 0.7 * y), 3.0);
            linearize(&model, &Settings::default()).err().map(|error| error.to_string())
        };
        assert_eq!(
            error(0.0).unwrap(),
            "constraint `share`: the bounds put the denominator `-0.1*x - 0.7*y` in \
             [-0.8, 0], which reaches zero; tighten them"
        );
        // In floating point, 0.8 - 0.1 - 0.7 is just above zero.
        assert!(error(0.5).is_some() && error(0.8).is_some() && error(0.81).is_none());
    }

    #[test]
    fn a_square_keeps_a_denominator_from_zero() {
        let mut model = Model::new();
        let (x, y) = (model.binary("x"), model.binary("y"));
        model.maximize(1.0 / (1.0 + (x - y) * (x - y)));
        assert!(linearize(&model, &Settings::default()).unwrap().is_exact());
    }
}
