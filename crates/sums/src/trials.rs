//! Seeded sums for tests, and all of their points.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Sum;

/// Small sums with their seeds. Half have one ratio, so that no other's slack can hide a fault.
pub fn sums(count: u64) -> impl Iterator<Item = (u64, Sum)> {
    (0..count).map(|seed| (seed, sum(&mut ChaCha8Rng::seed_from_u64(seed))))
}

fn sum(random: &mut ChaCha8Rng) -> Sum {
    let size = random.random_range(1..=9);
    let ratios = if random.random_bool(0.5) { 1 } else { random.random_range(2..=11) };
    let (kind, orders) =
        (random.random_range(0..6), [0.0, 0.0, 2.0, 15.0][random.random_range(0..4)]);
    let prices: Vec<f64> = (0..=size).map(|_| random.random_range(1.0..3.0)).collect();
    // Each sum's terms, with the constant last.
    let (mut numerators, mut denominators) = (Vec::new(), Vec::new());
    for _ in 0..ratios {
        let (kind, share) = (
            if kind == 5 { random.random_range(0..5) } else { kind },
            random.random_range(-0.5..2.0),
        );
        let term = |at: usize| {
            let is_zero = at < size && random.random_bool(if kind == 4 { 1.0 } else { 0.15 });
            let denominator = match orders {
                _ if is_zero => 0.0,
                0.0 => f64::from(random.random_range(1..4)),
                _ => 10_f64
                    .powf(random.random_range(-orders..orders) / if at < size { 1.0 } else { 5.0 }),
            };
            let numerator = match kind {
                0 | 1 if at == size => 0.0,
                0 => prices[at] * denominator,
                1 => share * denominator,
                2 => random.random_range(-2.0..2.0) * denominator,
                _ => f64::from(random.random_range(-4..9)),
            };
            (numerator, denominator)
        };
        let (numerator, denominator): (Vec<f64>, Vec<f64>) = (0..=size).map(term).unzip();
        numerators.push(numerator);
        denominators.push(denominator);
    }
    let (rows, sides): (Vec<_>, Vec<_>) =
        (0..random.random_range(0..4)).map(|_| row(random, size)).unzip();
    let all = [numerators, denominators, rows].concat();
    let mut columns: Vec<Vec<f64>> =
        (0..=size).map(|at| all.iter().map(|sum| sum[at]).collect()).collect();
    for at in 1..size {
        if random.random_bool(0.15) {
            let (from, earlier) = (ratios * random.random_range(0..2), columns[at - 1].clone());
            columns[at][from..].copy_from_slice(&earlier[from..]);
        }
    }
    Sum { ratios, base: columns.pop().unwrap(), columns, sides }
}

fn row(random: &mut ChaCha8Rng, size: usize) -> (Vec<f64>, (f64, f64)) {
    let kind = random.random_range(0..5);
    let mut weight = |_| match kind {
        0 | 1 => 1.0,
        2 => f64::from(random.random_range(0..20)) / 10.0,
        3 => -f64::from(random.random_range(0..3)),
        _ => f64::from(random.random_range(-3..4)),
    };
    let mut weights: Vec<f64> = (0..size).map(&mut weight).collect();
    let side = weights.iter().filter(|_| random.random_bool(0.5)).sum::<f64>() + 1.0;
    weights.push(1.0);
    let at_most = (f64::NEG_INFINITY, side);
    (
        weights,
        [at_most, at_most, at_most, (side, f64::INFINITY), (side, side), (side - 1.5, side)]
            [random.random_range(0..6)],
    )
}

/// Every feasible point with its value, worked out apart from [`Sum::merit`].
pub fn points(sum: &Sum) -> Vec<(Vec<bool>, f64)> {
    let point = |bits: u32| {
        let point: Vec<bool> = (0..sum.columns.len()).map(|at| bits >> at & 1 == 1).collect();
        let total = |at: usize| {
            sum.base[at]
                + sum.terms(at).zip(&point).map(|(term, &on)| term * f64::from(on)).sum::<f64>()
        };
        let mut rows = (2 * sum.ratios..).zip(&sum.sides);
        let holds =
            rows.all(|(at, (lower, upper))| (lower - 1e-10..=upper + 1e-10).contains(&total(at)));
        let value = (0..sum.ratios).map(|at| total(at) / total(sum.ratios + at)).sum();
        holds.then_some((point, value))
    };
    (0..1 << sum.columns.len()).filter_map(point).collect()
}

pub fn best<'a>(points: impl Iterator<Item = &'a (Vec<bool>, f64)>) -> f64 {
    points.map(|point| point.1).fold(f64::NEG_INFINITY, f64::max)
}

/// Whether a bound is at least a value, but for a relative tolerance.
pub fn covers(bound: f64, value: f64, tolerance: f64) -> bool {
    bound >= value - tolerance * value.abs().max(1.0)
}
