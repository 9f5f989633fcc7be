//! The boundary point method (Povh, Rendl and Wiegele, 2006), for graphs with many edges.
//!
//! The constraints' matrices are orthogonal, so an iteration costs one eigendecomposition however
//! many edges there are.

use faer::{Mat, Side};
use fracopt_core::Limits;

use super::{Estimate, Program};

const MAX_ITERATIONS: usize = 20_000;
const TOLERANCE: f64 = 2e-7;
/// Iterations between looks at the bound and the penalty.
const ROUND: usize = 20;

pub(super) fn solve(program: &Program, limits: &Limits) -> Estimate {
    let (n, ones) = (program.size, program.ones());
    let (mut x, mut z) = (Mat::<f64>::zeros(n, n), Mat::<f64>::zeros(n, n));
    let mut penalty = 1.0 / (n * n) as f64;
    let mut best = Estimate { value: n as f64, converged: false };
    for iteration in 1..=MAX_ITERATIONS {
        if best.converged || limits.expired() {
            break;
        }
        let mut y = program.apply(&(&ones + &z + &x / penalty));
        y[0] = (y[0] - 1.0 / penalty) / n as f64;
        y[1..].iter_mut().for_each(|y| *y /= 2.0);
        let slack = program.combine(&y) - &ones;
        let split = &slack - &x / penalty;
        let Some(negative) = negative_part(&split) else { break };
        z = split + &negative;
        x = penalty * negative;

        if iteration % ROUND == 0 || limits.expired() {
            best.value = best.value.min(program.certified(&y));
            let mut residual = program.apply(&x);
            residual[0] -= 1.0;
            let primal = residual.iter().map(|r| r * r).sum::<f64>().sqrt();
            let dual = (slack - &z).norm_l2() / best.value;
            let gap = (best.value - x.sum()).abs() / best.value;
            best.converged = primal.max(gap) < TOLERANCE;
            // Keeps the two residuals level, by steps that shrink so that the method converges.
            let most = 1.0 + 1.0 / (1.0 + iteration as f64 / 500.0);
            penalty *= (dual / primal.max(f64::MIN_POSITIVE)).powf(0.25).clamp(1.0 / most, most);
        }
    }
    best
}

/// The least positive semidefinite matrix that makes `matrix` positive semidefinite when added.
fn negative_part(matrix: &Mat<f64>) -> Option<Mat<f64>> {
    let eigen = matrix.self_adjoint_eigen(Side::Lower).ok()?;
    let (values, vectors) = (eigen.S().column_vector(), eigen.U());
    let rank = values.iter().take_while(|&&value| value < 0.0).count();
    let factor = Mat::from_fn(matrix.nrows(), rank, |i, k| vectors[(i, k)] * (-values[k]).sqrt());
    Some(&factor * factor.transpose())
}
