//! Variables that are never worse than others.
//!
//! Putting `i` in place of `l` moves a ratio of value `r` the way of `(a_i - r b_i) - (a_l - r b_l)`, where
//! `a` and `b` are the terms in the numerator and the denominator. If that is never negative, and no row is the worse for the
//! swap, then some optimum has `x_i >= x_l`. Equal columns are so put in one order, which is as good as
//! merging them.

use fracopt_core::Limits;
use itertools::Itertools;

use crate::Sum;

/// The most better variables that are kept for each. Along a chain, the rest follow from them.
const NEAREST: usize = 16;

pub struct Dominance {
    /// For each variable, the variables that are 0 if it is 0, and those that are 1 if it is 1.
    implied: Vec<[Vec<usize>; 2]>,
}

impl Dominance {
    pub fn none(size: usize) -> Self {
        Self { implied: vec![Default::default(); size] }
    }

    pub fn find(sum: &Sum, limits: &Limits) -> Self {
        let ranges = (0..sum.ratios).map(|numerator| range(sum, numerator)).collect_vec();
        let is_as_good = |better: &[f64], worse: &[f64]| {
            let rows = (2 * sum.ratios..).zip(&sum.sides).all(|(at, (lower, upper))| {
                (better[at] <= worse[at] || upper.is_infinite())
                    && (better[at] >= worse[at] || lower.is_infinite())
            });
            rows && ranges.iter().enumerate().all(|(numerator, &(least, most))| {
                let [a, b] = [numerator, sum.ratios + numerator].map(|at| better[at] - worse[at]);
                a >= if b == 0.0 { 0.0 } else { (least * b).max(most * b) }
            })
        };
        // Only a variable that comes earlier may dominate, so the swaps come to an end.
        let worth = |column: &Vec<f64>| -> f64 {
            let gain = |numerator: usize| {
                column[numerator] - ranges[numerator].0 * column[sum.ratios + numerator]
            };
            (0..sum.ratios).filter(|&numerator| ranges[numerator].0.is_finite()).map(gain).sum()
        };
        let worths = sum.columns.iter().map(worth).collect_vec();
        let order =
            (0..worths.len()).sorted_by(|&a, &b| worths[b].total_cmp(&worths[a])).collect_vec();
        let mut dominance = Self::none(order.len());
        for (place, &worse) in order.iter().enumerate().take_while(|_| !limits.expired()) {
            let earlier = order[..place].iter().rev().copied();
            for better in earlier
                .filter(|&it| is_as_good(&sum.columns[it], &sum.columns[worse]))
                .take(NEAREST)
            {
                dominance.implied[better][0].push(worse);
                dominance.implied[worse][1].push(better);
            }
        }
        dominance
    }

    /// The variables that take a value along with this one.
    pub fn implied(&self, variable: usize, value: bool) -> &[usize] {
        &self.implied[variable][usize::from(value)]
    }

    pub fn dominated(&self) -> usize {
        self.implied.iter().filter(|lists| !lists[1].is_empty()).count()
    }
}

/// A ratio of sums lies among the ratios of their terms.
fn range(sum: &Sum, numerator: usize) -> (f64, f64) {
    let denominator = sum.ratios + numerator;
    let terms = sum
        .terms(numerator)
        .zip(sum.terms(denominator))
        .chain([(sum.base[numerator], sum.base[denominator])]);
    let ratios = terms.filter(|&term| term != (0.0, 0.0)).map(|(a, b)| a / b.abs());
    ratios
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), it| (least.min(it), most.max(it)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trials;

    #[test]
    fn some_optimum_obeys_every_dominance() {
        let mut dominated = 0;
        for (seed, sum) in trials::sums(1500) {
            let (dominance, points) =
                (Dominance::find(&sum, &Limits::default()), trials::points(&sum));
            let obeys = |point: &[bool]| {
                let follows = |at: usize| {
                    dominance.implied(at, point[at]).iter().all(|&it| point[it] == point[at])
                };
                (0..point.len()).all(follows)
            };
            let kept = trials::best(points.iter().filter(|point| obeys(&point.0)));
            assert!(trials::covers(kept, trials::best(points.iter()), 1e-12), "{seed}");
            dominated += dominance.dominated();
        }
        assert!(dominated > 1000, "{dominated}");
    }
}
