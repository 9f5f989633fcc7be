//! Integer times bounded, by binary expansion.
//!
//! Takes `w = x y` with `x` whole in `[L, U]` and `y` bounded. Emits binaries `b_k` with
//! `x = L + sum of 2^k b_k`, once for each `x`, and `w = L y + sum of 2^k (b_k y)`, whose products
//! have a binary factor. Always exact.

use fracopt_milp::{Column, Row};
use fracopt_numerics::Interval;

use crate::compiler::Compiler;
use crate::definition::Definition;

/// Past this many values, a bit's tolerance times its weight is no longer small.
const MAX_RANGE: f64 = 65_536.0;

/// Whether the settings and a column's bounds let it be expanded.
pub fn applies(compiler: &Compiler, column: usize) -> bool {
    let Column { lower, upper, integer, .. } = compiler.columns[column];
    compiler.settings.expand_integers && integer && upper - lower < MAX_RANGE
}

/// `multiply` gives the column of a product, from its name, its range and its two factors.
pub fn row(
    compiler: &mut Compiler,
    name: &str,
    [w, x, y]: [usize; 3],
    multiply: fn(&mut Compiler, String, Interval, usize, usize) -> usize,
) -> Row {
    let mut entries = vec![(w, -1.0), (y, compiler.columns[x].lower)];
    for (bit, weight) in bits(compiler, x) {
        let name = format!("{}*{}", compiler.columns[bit].name, compiler.columns[y].name);
        let range = Interval::new(0.0, 1.0) * compiler.range(y);
        entries.push((multiply(compiler, name, range, y, bit), weight));
    }
    Row::new(format!("{name}.bits"), 0.0, entries, 0.0)
}

/// The columns of an integer's bits, with their weights.
fn bits(compiler: &mut Compiler, x: usize) -> Vec<(usize, f64)> {
    if let Some(bits) = compiler.bits.get(&x) {
        return bits.clone();
    }
    let Column { name, lower, upper, .. } = compiler.columns[x].clone();
    let mut bit = |place: u32| {
        let definition = Definition::Bit { of: x, lower, place };
        (compiler.define_binary(format!("{name}.bit{place}"), definition), f64::from(1 << place))
    };
    let bits: Vec<_> = (0..=((upper - lower) as u32).max(1).ilog2()).map(&mut bit).collect();
    let entries = bits.iter().map(|&(bit, weight)| (bit, -weight)).chain([(x, 1.0)]);
    compiler.product_rows.push(Row::new(format!("{name}.bits"), lower, entries, lower));
    compiler.bits.insert(x, bits.clone());
    bits
}

#[cfg(test)]
mod tests {
    use fracopt_model::Model;

    use crate::Settings;
    use crate::rules::rows_of;

    #[test]
    fn an_integer_factor_becomes_bits() {
        let mut model = Model::new();
        let (x, y) = (model.integer("x", 2.0, 4.0), model.continuous("y", 0.0, 1.0));
        model.maximize(x * y);
        let (rows, exact) =
            rows_of(&model, &Settings { expand_integers: true, ..Settings::default() });
        assert_eq!(rows[0], "x - x.bit0 - 2 x.bit1 = 2");
        assert_eq!((rows[7].as_str(), exact), ("2 y - x_y + x.bit0_y + 2 x.bit1_y = 0", true));
    }
}
