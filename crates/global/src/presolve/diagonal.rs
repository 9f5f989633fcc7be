//! Takes as large a diagonal out of a definite matrix as leaves it definite.
//!
//! The best diagonal solves a semidefinite program. This module runs coordinate ascent on a barrier function of that
//! program, and keeps the inverse up to date by rank-one updates. A poor diagonal only weakens the perspective cuts.

/// The largest matrix. A sweep takes the cube of this.
const MAX_ORDER: usize = 300;
/// The weight of the barrier in each sweep, for a matrix whose diagonal is 1.
const BARRIERS: [f64; 14] =
    [0.5, 0.35, 0.25, 0.18, 0.12, 0.08, 0.06, 0.04, 0.03, 0.02, 0.015, 0.01, 0.007, 0.005];

/// Lessens some diagonal entries of a matrix that is definite with this sign, and returns what it took from each.
pub fn extract(matrix: &mut [Vec<f64>], sign: f64, places: &[usize]) -> Vec<(usize, f64)> {
    let is_worth = !places.is_empty() && matrix.len() <= MAX_ORDER;
    let Some(mut inverse) = is_worth.then(|| inverse(matrix, sign)).flatten() else {
        return Vec::new();
    };
    let mut taken = vec![0.0; places.len()];
    for barrier in BARRIERS {
        for (&at, taken) in places.iter().zip(&mut taken) {
            // The matrix stays definite while this entry loses less than `1 / inverse[at][at]`. The barrier holds part
            // of that back.
            let step = (inverse[at][at].recip() - barrier * sign * matrix[at][at])
                .min(inverse[at][at].recip() / 2.0)
                .max(-*taken);
            let (column, factor) = (inverse[at].clone(), step / (1.0 - step * inverse[at][at]));
            for (row, &own) in inverse.iter_mut().zip(&column) {
                row.iter_mut()
                    .zip(&column)
                    .for_each(|(entry, other)| *entry += factor * own * other);
            }
            *taken += step;
        }
    }
    let taken = Vec::from_iter(
        places.iter().zip(taken).filter(|it| it.1 > 0.0).map(|(&at, taken)| (at, sign * taken)),
    );
    taken.iter().for_each(|&(at, weight)| matrix[at][at] -= weight);
    taken
}

/// The inverse of a matrix times its sign, by Gauss-Jordan elimination, if that is clearly positive definite.
fn inverse(matrix: &[Vec<f64>], sign: f64) -> Option<Vec<Vec<f64>>> {
    let mut inverse = Vec::from_iter(
        matrix.iter().map(|row| Vec::from_iter(row.iter().map(|entry| sign * entry))),
    );
    for at in 0..matrix.len() {
        let pivot = Some(inverse[at][at]).filter(|&it| it > 1e-6 * matrix[at][at].abs())?;
        inverse[at][at] = 1.0;
        let scaled = Vec::from_iter(inverse[at].iter().map(|entry| entry / pivot));
        for row in &mut inverse {
            let factor = std::mem::take(&mut row[at]);
            row.iter_mut().zip(&scaled).for_each(|(entry, other)| *entry -= factor * other);
        }
        inverse[at] = scaled;
    }
    Some(inverse)
}
