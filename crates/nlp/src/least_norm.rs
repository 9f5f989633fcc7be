//! The shortest solution of sparse linear equations, by conjugate gradients on the normal equations (CGLS).

/// An equation's entries and its side.
pub type Equation = (Vec<(usize, f64)>, f64);

const MAX_ITERATIONS: usize = 300;
/// The share of the first squared gradient at which the iteration ends.
const CONVERGED: f64 = 1e-28;

/// The shortest vector of this length that solves the equations, or comes nearest to that.
pub fn solve(equations: &[Equation], length: usize) -> Vec<f64> {
    let square = |vector: &[f64]| vector.iter().map(|it| it * it).sum::<f64>();
    let transposed = |weights: &[f64]| {
        let mut sum = vec![0.0; length];
        for ((entries, _), weight) in equations.iter().zip(weights) {
            entries.iter().for_each(|&(at, value)| sum[at] += weight * value);
        }
        sum
    };
    let mut residuals = Vec::from_iter(equations.iter().map(|equation| equation.1));
    let (mut solution, mut direction) = (vec![0.0; length], transposed(&residuals));
    let (first, mut last) = (square(&direction), square(&direction));
    for _ in 0..MAX_ITERATIONS.min(3 * equations.len()) {
        let along = |(entries, _): &Equation| {
            entries.iter().map(|&(at, value)| value * direction[at]).sum::<f64>()
        };
        let image = Vec::from_iter(equations.iter().map(along));
        let step = last / square(&image);
        if last <= CONVERGED * first || !step.is_finite() {
            break;
        }
        solution.iter_mut().zip(&direction).for_each(|(it, along)| *it += step * along);
        residuals.iter_mut().zip(&image).for_each(|(it, along)| *it -= step * along);
        let gradient = transposed(&residuals);
        let next = square(&gradient);
        direction.iter_mut().zip(gradient).for_each(|(it, slope)| *it = slope + next / last * *it);
        last = next;
    }
    solution
}
