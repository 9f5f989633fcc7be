//! Moves a point onto the rows that it nearly satisfies, by Newton steps of least length.
//!
//! Solvers work to absolute tolerances, and a solution must satisfy each row relative to its own terms. For
//! `x y = 0`, or a flow through a closed arc, that takes exact zeros.

use fracopt_expr::{Evaluation, Id, Program};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::{CANCELLATION, NOISE};

use crate::least_norm::{self, Equation};

/// Newton's method only halves the error at a double root, and this many steps still reach it.
const MAX_STEPS: usize = 40;
/// The steps in a row that may fail to halve the violation.
const PATIENCE: usize = 4;
/// How near to a bound or to zero, relative to its size, an interior-point method leaves a variable that belongs there.
const NEAR: f64 = 1e-6;

/// A feasible point near a given one, with its integers rounded, if one is found.
pub fn polish(program: &Program, sizes: &[f64], point: &[f64]) -> Option<Vec<f64>> {
    let variables = program.variables.iter().zip(point);
    // Adding zero turns -0 into 0.
    let settled = variables
        .map(|(it, &value)| it.range.nearest(if it.integer { value.round() } else { value }) + 0.0);
    let point = Vec::from_iter(settled);
    let newton = |point, keeps_bounds| Newton::new(program, sizes, point, keeps_bounds).run();
    newton(point.clone(), true)
        .or_else(|| {
            Some(snapped(program, sizes, &point))
                .filter(|it| *it != point)
                .and_then(|it| newton(it, true))
        })
        .or_else(|| newton(point, false))
}

/// The point with each variable that is near a bound or zero put there.
pub fn snapped(program: &Program, sizes: &[f64], point: &[f64]) -> Vec<f64> {
    let variables = program.variables.iter().zip(sizes).zip(point);
    variables
        .map(|((it, size), &value)| snap(value, it.range, NEAR * size.min(it.range.width())))
        .collect()
}

fn snap(value: f64, range: Interval, reach: f64) -> f64 {
    let targets = [range.lower, range.upper, range.nearest(0.0)];
    targets.into_iter().find(|target| (value - target).abs() <= reach).unwrap_or(value)
}

struct Newton<'a> {
    program: &'a Program,
    point: Vec<f64>,
    /// The length that each variable's step is measured in, which is 0 if it may not move.
    scales: Vec<f64>,
    /// The rows that are equations or have been violated. Later steps leave them where they are.
    is_active: Vec<bool>,
}

impl<'a> Newton<'a> {
    fn new(program: &'a Program, sizes: &[f64], point: Vec<f64>, keeps_bounds: bool) -> Self {
        let scales = program.variables.iter().zip(sizes).zip(&point).map(|((it, size), &value)| {
            let is_held = it.integer || keeps_bounds && is_special(value, it.range);
            if is_held {
                0.0
            } else {
                value
                    .abs()
                    .max(NEAR * size)
                    .max(if keeps_bounds { 0.0 } else { *size })
                    .min(it.range.width())
            }
        });
        let is_active = program.rows.iter().map(|row| row.sides.width() == 0.0).collect();
        Self { program, scales: scales.collect(), point, is_active }
    }

    fn run(mut self) -> Option<Vec<f64>> {
        let (mut best, mut least, mut idle) = (None, f64::INFINITY, 0);
        for _ in 0..MAX_STEPS {
            let at = self.program.evaluate(&self.point);
            let violation = at.largest_violation();
            if violation <= least && at.is_feasible() {
                best = Some(self.point.clone());
            }
            idle = if violation < least / 2.0 { 0 } else { idle + 1 };
            least = least.min(violation);
            if violation == 0.0 && best.is_some() || idle > PATIENCE {
                break;
            }
            let equations = self.equations(&at);
            if equations.iter().all(|it| it.1 == 0.0) {
                break;
            }
            self.advance(&least_norm::solve(&equations, self.point.len()));
        }
        best
    }

    /// The linearized rows. A point outside a domain is first brought inside, since the rows have no values there.
    fn equations(&mut self, at: &Evaluation) -> Vec<Equation> {
        let outside = at.failed_guards().filter(|&node| at.values[node].is_finite()).map(|node| {
            let miss = self.program.guards[&node].range.nearest(at.values[node]) - at.values[node];
            (
                node,
                if miss == 0.0 {
                    0.0
                } else {
                    miss + miss.signum() * CANCELLATION / 8.0 * at.error_scales[node]
                },
            )
        });
        let mut moves = Vec::from_iter(outside);
        if moves.is_empty() {
            for (row, is_active) in self.program.rows.iter().zip(&mut self.is_active) {
                let (value, is_violated) = (at.values[row.node], at.violation(row) > 0.0);
                *is_active |= is_violated;
                if *is_active && at.applies(row) {
                    moves.push((
                        row.node,
                        if is_violated { row.sides.nearest(value) - value } else { 0.0 },
                    ));
                }
            }
        }
        moves.into_iter().filter_map(|(node, change)| self.equation(at, node, change)).collect()
    }

    /// The equation that changes a node's value by so much, with a gradient of length 1.
    fn equation(&self, at: &Evaluation, node: Id, change: f64) -> Option<Equation> {
        let mut entries = self.program.graph.gradient(node, &at.values);
        entries.retain_mut(|(variable, slope)| {
            *slope *= self.scales[*variable];
            slope.is_normal()
        });
        let length = entries.iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt();
        entries.iter_mut().for_each(|entry| entry.1 /= length);
        Some((entries, change / length)).filter(|it| it.1.is_finite())
    }

    /// Takes a step. A variable that reaches a bound or zero stays there.
    fn advance(&mut self, steps: &[f64]) {
        let variables = self.program.variables.iter().zip(&mut self.point).zip(&mut self.scales);
        for (((variable, value), scale), step) in variables.zip(steps) {
            let step = step * *scale;
            if step != 0.0 && step.is_finite() {
                *value =
                    snap(variable.range.nearest(*value + step), variable.range, NOISE * step.abs());
                if is_special(*value, variable.range) {
                    *scale = 0.0;
                }
            }
        }
    }
}

fn is_special(value: f64, range: Interval) -> bool {
    [range.lower, range.upper, 0.0].contains(&value)
}
