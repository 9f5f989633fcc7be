//! Arithmetic on dense vectors, for the inner loops of searches.

/// Makes a vector `length` zeros, keeping its memory.
#[inline]
pub fn refill(vector: &mut Vec<f64>, length: usize) {
    vector.clear();
    vector.resize(length, 0.0);
}

/// Adds `factor` times each term to its sum.
#[inline]
pub fn add_scaled(sum: &mut [f64], factor: f64, terms: &[f64]) {
    if factor != 0.0 {
        sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
    }
}

/// A dot product in four running sums, which the compiler turns into vector code.
#[inline]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<4>(), right.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in left.iter().zip(right) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    left_rest.iter().zip(right_rest).fold(sums.iter().sum(), |sum, (a, b)| sum + a * b)
}

/// `f64::max` without its care for NaN, which keeps a loop from becoming vector code.
#[inline]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
