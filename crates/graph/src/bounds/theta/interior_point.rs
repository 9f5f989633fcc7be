//! A primal-dual interior point method, with the HKM direction and Mehrotra's corrector.

use faer::linalg::solvers::{DenseSolveCore, Llt, Solve};
use faer::{Mat, Side};
use fracopt_core::Limits;

use super::{Estimate, Program};

const MAX_ITERATIONS: usize = 100;
const TARGET_GAP: f64 = 1e-9;
/// Near the optimum a factorisation may fail. A gap this small by then is good enough.
const ACCEPTED_GAP: f64 = 1e-6;

pub(super) fn solve(program: &Program, limits: &Limits) -> Estimate {
    let n = program.size;
    // Both starts are strictly feasible, and every step keeps them so.
    let mut x = Mat::from_fn(n, n, |i, j| if i == j { 1.0 / n as f64 } else { 0.0 });
    let mut y = vec![0.0; 1 + program.edges.len()];
    y[0] = 2.0 * n as f64;
    let gap = |x: &Mat<f64>, y: &[f64]| (y[0] - x.sum()).abs() / y[0];
    for _ in 0..MAX_ITERATIONS {
        if gap(&x, &y) < TARGET_GAP || limits.expired() || step(program, &mut x, &mut y).is_none() {
            break;
        }
    }
    Estimate { value: program.certified(&y), converged: gap(&x, &y) < ACCEPTED_GAP }
}

/// One iteration, or `None` if rounding has made a matrix indefinite.
fn step(program: &Program, x: &mut Mat<f64>, y: &mut [f64]) -> Option<()> {
    let z = program.combine(y) - program.ones();
    let (x_factor, z_factor) = (x.llt(Side::Lower).ok()?, z.llt(Side::Lower).ok()?);
    let inverse = z_factor.inverse();
    let schur = schur_complement(program, x, &inverse).llt(Side::Lower).ok()?;

    // The step toward X + dX = target - X dZ / Z, and how far each side may go along it.
    let direction = |target: &Mat<f64>| {
        let mut sides = program.apply(target);
        sides[0] -= 1.0;
        let dy = schur.solve(Mat::from_fn(sides.len(), 1, |row, _| sides[row]));
        let dy: Vec<f64> = dy.col(0).iter().copied().collect();
        let dz = program.combine(&dy);
        let dx = target - &*x - &*x * &dz * &inverse;
        let dx = 0.5 * (&dx + dx.transpose());
        Some((reach(&x_factor, &dx)?, reach(&z_factor, &dz)?, dx, dy, dz))
    };
    let (primal, dual, dx, _, dz) = direction(&Mat::zeros(program.size, program.size))?;
    let gap = inner(x, &z);
    let predicted = inner(&(&*x + primal * &dx), &(&z + dual * &dz));
    let centre = (predicted / gap).powi(2).clamp(1e-3, 1.0) * gap / program.size as f64;
    let (primal, dual, dx, dy, _) = direction(&(centre * &inverse - dx * dz * &inverse))?;
    *x += primal * dx;
    y.iter_mut().zip(dy).for_each(|(y, dy)| *y += dual * dy);
    Some(())
}

/// The lower triangle of the matrix of `trace(A_k X A_l / Z)`.
fn schur_complement(program: &Program, x: &Mat<f64>, inverse: &Mat<f64>) -> Mat<f64> {
    let first = program.apply(&(x * inverse));
    let mut schur = Mat::zeros(first.len(), first.len());
    schur.col_as_slice_mut(0).copy_from_slice(&first);
    for (column, &(i, j)) in program.edges.iter().enumerate() {
        let (xi, xj) = (x.col_as_slice(i), x.col_as_slice(j));
        let (zi, zj) = (inverse.col_as_slice(i), inverse.col_as_slice(j));
        let entries = &mut schur.col_as_slice_mut(column + 1)[column + 1..];
        for (entry, &(k, l)) in entries.iter_mut().zip(&program.edges[column..]) {
            *entry = xj[k] * zi[l] + xj[l] * zi[k] + xi[k] * zj[l] + xi[l] * zj[k];
        }
    }
    schur
}

/// A step of at most 1 along `direction` that keeps the factored matrix well inside the cone.
fn reach(factor: &Llt<f64>, direction: &Mat<f64>) -> Option<f64> {
    let mut scaled = direction.clone();
    factor.L().solve_lower_triangular_in_place(scaled.as_mut());
    factor.L().solve_lower_triangular_in_place(scaled.as_mut().transpose_mut());
    let least = *scaled.self_adjoint_eigenvalues(Side::Lower).ok()?.first()?;
    least.is_finite().then(|| 0.95 / (-least).max(0.95))
}

fn inner(a: &Mat<f64>, b: &Mat<f64>) -> f64 {
    (0..a.ncols()).map(|column| a.col(column).transpose() * b.col(column)).sum()
}
