//! Local solves of a program from a point, with its integers fixed.
//!
//! This crate proves nothing. [`solve`] asks POUNCE, an interior-point method after Ipopt, for a local optimum.
//! [`polish`] moves a point that nearly satisfies the rows onto them.

mod function;
mod interior_point;
mod least_norm;
mod lifted;
mod polish;

use fracopt_core::Limits;
use fracopt_expr::{Program, Pull};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::ATTAINMENT;

use self::lifted::Lifted;
pub use self::polish::polish;

/// A program, with what is known of each of its nodes.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The program.
    pub program: &'a Program,
    /// See [`Program::sizes`].
    pub sizes: &'a [f64],
    /// See [`Program::pulls`].
    pub pulls: &'a [Pull],
}

/// Where a local solve ends.
pub struct Local {
    /// The solver's last point. Its gradients balance better than those of `solution`, so tangents are taken here.
    pub reached: Vec<f64>,
    /// A feasible point beside it, if there is one.
    pub solution: Option<Vec<f64>>,
}

/// A local solve from `start`, with the variables inside the first of `ranges`.
/// Each integer variable keeps its value, which must be whole.
pub fn solve(
    context: Context,
    ranges: &[Interval],
    start: &[f64],
    limits: &Limits,
) -> Option<Local> {
    let Context { program, sizes, .. } = context;
    let reached = interior_point::solve(Lifted::new(context, ranges, start)?, limits)?;
    // An interior point stops just short of the bounds that it is heading for.
    let [snapped, inside] =
        [&polish::snapped(program, sizes, &reached), &reached].map(|it| polish(program, sizes, it));
    let value = |point: &Option<Vec<f64>>| {
        point.as_ref().map_or(f64::NEG_INFINITY, |it| program.evaluate(it).objective())
    };
    let solution = if value(&snapped) >= value(&inside) - ATTAINMENT * value(&inside).abs() {
        snapped
    } else {
        inside
    };
    Some(Local { reached, solution })
}
