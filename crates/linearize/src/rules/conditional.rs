//! A binary times a reciprocal, with bounds conditional on the binary (Tawarmalani, Ahmed and
//! Sahinidis, 2002).
//!
//! Takes `w = x y`, where `y = s / d` and `x` is a term of `d`. With `[L1, U1]` the range of `y` when
//! `x = 1`, and `[L0, U0]` when `x = 0`, it emits `L1 x <= w <= U1 x` and
//! `L0 (1 - x) <= y - w <= U0 (1 - x)`. Always exact, and never weaker than Glover's rows.

use fracopt_milp::Row;
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::CANCELLATION;

use crate::compiler::Compiler;
use crate::definition::Definition;

/// The ranges of `y` with `x` at 0 and at 1, if `y` is a reciprocal and the settings ask for them.
pub fn ranges(compiler: &Compiler, x: usize, y: usize) -> Option<[Interval; 2]> {
    let &(by_terms, proved) =
        compiler.denominators.get(&y).filter(|_| compiler.settings.conditional_bounds)?;
    let Definition::Ratio(numerator, denominator) = compiler.definition(y)? else { return None };
    let weight = denominator.coefficient(&[x]);
    let others = Interval::new(by_terms.lower - weight.min(0.0), by_terms.upper - weight.max(0.0));
    // Taking a large weight back out of a sum leaves that sum's rounding.
    let rounding = CANCELLATION * (by_terms.lower.abs() + by_terms.upper.abs());
    let range = |shift: f64| {
        let [lower, upper] = [others.lower - rounding, others.upper + rounding]
            .map(|end| (end + shift).clamp(proved.lower, proved.upper));
        Interval::point(numerator.constant_term()) / Interval::new(lower, upper)
    };
    Some([range(0.0), range(weight)])
}

pub fn rows(name: &str, w: usize, x: usize, y: usize, [off, on]: [Interval; 2]) -> Vec<Row> {
    let none = f64::INFINITY;
    vec![
        Row::new(format!("{name}.1"), 0.0, [(w, 1.0), (x, -on.lower)], none),
        Row::new(format!("{name}.2"), -none, [(w, 1.0), (x, -on.upper)], 0.0),
        Row::new(format!("{name}.3"), off.lower, [(y, 1.0), (w, -1.0), (x, off.lower)], none),
        Row::new(format!("{name}.4"), -none, [(y, 1.0), (w, -1.0), (x, off.upper)], off.upper),
    ]
}

#[cfg(test)]
mod tests {
    use fracopt_model::Model;

    use crate::{Settings, linearize};

    #[test]
    fn each_value_of_the_binary_has_its_own_big_ms() {
        let mut model = Model::new();
        let (x, y) = (model.binary("x"), model.binary("y"));
        model.maximize(x / (1.0 + 3.0 * x + y));
        let compiled =
            linearize(&model, &Settings { conditional_bounds: true, ..Settings::default() })
                .unwrap();
        let rows = &compiled.problem().rows()[1..5];
        for (row, big) in rows.iter().zip([-0.2, -0.25, 0.5, 1.0]) {
            assert!((row.coefficient(0) - big).abs() < 1e-12, "{row:?}");
        }
        assert!(compiled.is_exact());
    }
}
