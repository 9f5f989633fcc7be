//! Scaling of sparse matrices by powers of two, which changes no digit of any number.
//!
//! The factors bring the geometric mean of each row and each column near 1 (Curtis and Reid, 1972).
//! Unlike scaling by the largest entry, that is little moved by one stray coefficient.

/// Passes over the rows and columns. Each about halves what is left to gain.
const PASSES: usize = 12;
/// A factor within this power of two of 1 is not applied. Solvers do not mind such spreads, and they
/// recognise more structure in whole coefficients.
const DEAD_BAND: f64 = 3.0;
/// No factor is past this power of two, so that no scaled number overflows or underflows.
const MAX_EXPONENT: f64 = 100.0;

/// The power of two that multiplies each row and each column.
#[derive(Clone, Debug, PartialEq)]
pub struct Factors {
    /// One for each row.
    pub rows: Vec<f64>,
    /// One for each column.
    pub columns: Vec<f64>,
}

/// The power of two that brings the geometric mean of some numbers near 1. Zeros and infinities do not count.
pub fn normalizer(values: impl IntoIterator<Item = f64>) -> f64 {
    power_of_two(-mean(values.into_iter().filter_map(logarithm)).unwrap_or(0.0))
}

/// The greatest power of two that is at most a positive number. As a factor it rounds nothing, so it cannot
/// tilt a direction along which a row or an objective is level.
pub fn power_of_two_below(value: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    if value.is_normal() { f64::from_bits(value.to_bits() & EXPONENT) } else { value }
}

/// The factors of a matrix, given by its rows. Columns that are `pinned` keep the factor 1.
///
/// A scaled variable is the old one over its column's factor. The matrix alone leaves open how large the
/// variables become, so `sizes` says what each row's sum, and then each variable, is measured against:
/// its sides or its bounds. The median of those is brought near 1, unless pinned columns settle it.
pub fn equilibrate(rows: &[&[(usize, f64)]], pinned: &[bool], sizes: &[[f64; 2]]) -> Factors {
    let entries = |(row, entries): (usize, &&[(usize, f64)])| {
        Vec::from_iter(entries.iter().filter_map(|&(at, value)| Some((row, at, logarithm(value)?))))
    };
    let entries: Vec<_> = rows.iter().enumerate().flat_map(entries).collect();
    let (mut of_row, mut of_column) = (vec![0.0; rows.len()], vec![0.0; pinned.len()]);
    let is_tame = entries.iter().all(|entry| entry.2.abs() <= DEAD_BAND);
    for _ in 0..if is_tame { 0 } else { PASSES } {
        balance(&mut of_row, entries.iter().map(|&(row, at, size)| (row, size + of_column[at])));
        let movable = entries.iter().filter(|entry| !pinned[entry.1]);
        balance(&mut of_column, movable.map(|&(row, at, size)| (at, size + of_row[row])));
    }
    if !pinned.contains(&true) {
        let exponents = of_row.iter().copied().chain(of_column.iter().map(|exponent| -exponent));
        let scaled = sizes.iter().zip(exponents).filter_map(|(ends, exponent)| {
            ends.iter().filter_map(|&end| logarithm(end)).reduce(f64::max).map(|it| it + exponent)
        });
        let mut scaled: Vec<f64> = scaled.collect();
        scaled.sort_by(f64::total_cmp);
        // The lower median, since a bound that stands for "none" is large and never small.
        let shift = scaled.get(scaled.len().saturating_sub(1) / 2).copied().unwrap_or(0.0);
        of_row.iter_mut().for_each(|exponent| *exponent -= shift);
        of_column.iter_mut().for_each(|exponent| *exponent += shift);
    }
    // A variable whose whole range became small would be lost in a solver's tolerance.
    let mut is_capped = false;
    let bounds = sizes[rows.len()..].iter().zip(pinned);
    for (exponent, ([lower, upper], _)) in of_column.iter_mut().zip(bounds).filter(|it| !it.1.1) {
        if let Some(size) = logarithm(lower.abs().max(upper.abs())).filter(|&size| size < *exponent)
        {
            (*exponent, is_capped) = (size, true);
        }
    }
    if is_capped {
        balance(&mut of_row, entries.iter().map(|&(row, at, size)| (row, size + of_column[at])));
    }
    let [rows, columns] = [of_row, of_column].map(|it| it.into_iter().map(power_of_two).collect());
    Factors { rows, columns }
}

/// Sets each exponent to minus the mean of the logarithms that are listed with its index.
fn balance(exponents: &mut [f64], logarithms: impl Iterator<Item = (usize, f64)>) {
    let mut counts = vec![0_u32; exponents.len()];
    exponents.fill(0.0);
    for (index, logarithm) in logarithms {
        exponents[index] -= logarithm;
        counts[index] += 1;
    }
    exponents.iter_mut().zip(counts).for_each(|(sum, count)| *sum /= f64::from(count.max(1)));
}

/// The binary logarithm of a number's size, to within 0.09. Read off its bits, it is the same on every machine.
fn logarithm(value: f64) -> Option<f64> {
    let bits = value.abs().to_bits() as f64;
    value.is_normal().then(|| bits / (1_u64 << 52) as f64 - 1023.0)
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

fn power_of_two(exponent: f64) -> f64 {
    let exponent = if exponent.abs() <= DEAD_BAND { 0.0 } else { exponent.round() };
    2_f64.powi(exponent.clamp(-MAX_EXPONENT, MAX_EXPONENT) as i32)
}
