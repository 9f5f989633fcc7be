//! Cuts for the ratios whose numerator's terms are one multiple of the denominator's, as in competitive location.
//!
//! Such a ratio is `p - d / (D + u)` with `d > 0`, where `u` is what the free variables add to the denominator.
//! Choose any `v`, and take the tangent at `v` for `u <= v` and the curve itself for `u > v`. Less its value at
//! 0, that is a concave function, so its value at a sum is at most the sum of its values. With `v = 0` this is
//! the submodular cut, and with `v` past every term it is the outer approximation. Between them it is stronger
//! than both.

use fracopt_core::dense::refill;

use super::ROUNDING;
use super::node::{Cut, Node};

/// How far apart, relatively, the multiples of one ratio may be. The greatest stands for all.
const SPREAD: f64 = 1e-7;
/// The most steps of Newton's method.
const STEPS: usize = 6;
/// Sums over the ratios run in this many lanes, which the compiler turns into vector code.
const LANES: usize = 8;

/// All of these ratios, side by side.
#[derive(Default)]
pub struct Concave {
    /// The sum of `p`, and each ratio's `d` and the constant of its denominator.
    limit: f64,
    deficits: Vec<f64>,
    denominators: Vec<f64>,
    /// Each variable's terms in the denominators.
    columns: Vec<Vec<f64>>,
}

impl Concave {
    pub fn new(size: usize) -> Self {
        Self { columns: vec![Vec::new(); size], ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.deficits.len()
    }

    /// Takes in a ratio, if it is of this kind.
    pub fn add(&mut self, (numerator, denominator): (f64, f64), terms: &[(f64, f64)]) -> bool {
        let mut multiples =
            terms.iter().filter(|&&term| term != (0.0, 0.0)).map(|(a, b)| a / b.abs());
        let limit = multiples.clone().fold(f64::NEG_INFINITY, f64::max);
        let deficit = limit * denominator - numerator;
        let fits = deficit > 0.0
            && limit.is_finite()
            && multiples.all(|it| limit - it <= SPREAD * limit.abs());
        if fits {
            self.limit += limit + ROUNDING * (limit.abs() + deficit / denominator);
            self.deficits.push(deficit);
            self.denominators.push(denominator);
            self.columns.iter_mut().zip(terms).for_each(|(column, term)| column.push(term.1));
        }
        fits
    }
}

/// The ratios at one node, and the workspace for their cuts.
#[derive(Default)]
pub struct Tangents {
    denominators: Vec<f64>,
    /// By free variable and then by ratio: what the variable gains alone.
    gains: Vec<f64>,
    /// Each ratio's `v`, and its tangent's slope and rise over the curve at 0.
    points: Vec<f64>,
    slopes: Vec<f64>,
    rises: Vec<f64>,
}

impl Tangents {
    pub fn prepare(&mut self, ratios: &Concave, node: &Node) {
        self.denominators.clone_from(&ratios.denominators);
        for at in node.ones() {
            self.denominators
                .iter_mut()
                .zip(&ratios.columns[at])
                .for_each(|(sum, term)| *sum += term);
        }
        self.gains.clear();
        for &at in &node.free {
            let terms = ratios.columns[at].iter().zip(&self.denominators).zip(&ratios.deficits);
            self.gains.extend(terms.map(|((term, denominator), deficit)| {
                deficit * term / (denominator * (denominator + term))
            }));
        }
    }

    /// Adds to each variable's weight how much it raises these ratios alone.
    pub fn weigh(&self, weights: &mut [f64]) {
        for (weight, gains) in
            weights.iter_mut().zip(self.gains.chunks(self.denominators.len().max(1)))
        {
            *weight += gains.iter().sum::<f64>();
        }
    }

    /// Adds the cuts that are lowest at a point.
    pub fn add_cuts(&mut self, ratios: &Concave, node: &Node, point: &[f64], cut: &mut Cut) {
        if ratios.len() == 0 {
            return;
        }
        self.find_points(ratios, node, point);
        cut.constant += ratios.limit;
        for (at, (deficit, denominator)) in
            ratios.deficits.iter().zip(&self.denominators).enumerate()
        {
            let (inverse, missing) = (1.0 / (denominator + self.points[at]), deficit / denominator);
            self.slopes[at] = deficit * inverse * inverse;
            self.rises[at] = missing * (self.points[at] * inverse).powi(2);
            cut.constant += self.rises[at] - missing;
        }
        let columns = node.free.iter().zip(self.gains.chunks_exact(ratios.len()));
        for (slope, (&at, gains)) in cut.slopes.iter_mut().zip(columns) {
            *slope += total([&ratios.columns[at], gains, &self.points, &self.slopes, &self.rises]);
        }
    }

    /// The best `v` solves `v = sum of x min(term, v)`. Newton's method comes down to it.
    fn find_points(&mut self, ratios: &Concave, node: &Node, point: &[f64]) {
        self.points.clear();
        self.points.resize(ratios.len(), f64::INFINITY);
        for _ in 0..STEPS {
            let (small, large) = (&mut self.slopes, &mut self.rises);
            refill(small, ratios.len());
            refill(large, ratios.len());
            for (&at, &x) in node.free.iter().zip(point).filter(|(_, x)| **x > 0.0) {
                let sums = small.iter_mut().zip(large.iter_mut());
                for ((small, large), (term, v)) in
                    sums.zip(ratios.columns[at].iter().zip(&self.points))
                {
                    *small += if term <= v { x * term } else { 0.0 };
                    *large += if term <= v { 0.0 } else { x };
                }
            }
            let mut moved = 0;
            for (v, (small, large)) in self.points.iter_mut().zip(small.iter().zip(large.iter())) {
                let next = small / (1.0 - large);
                moved += usize::from((0.0..0.9 * *v).contains(&next));
                *v = if (0.0..*v).contains(&next) { next } else { *v };
            }
            if moved == 0 {
                break;
            }
        }
    }
}

/// One variable's slope, over all the ratios.
fn total(lists: [&[f64]; 5]) -> f64 {
    let one = |term: f64, gain: f64, v: f64, slope: f64, rise: f64| {
        if term < v { slope * term } else { gain - rise }
    };
    let [a, b, c, d, e] = lists.map(|list| list.as_chunks::<LANES>().0);
    let mut sums = [0.0; LANES];
    for (a, b, c, d, e) in itertools::izip!(a, b, c, d, e) {
        (0..LANES).for_each(|at| sums[at] += one(a[at], b[at], c[at], d[at], e[at]));
    }
    let [a, b, c, d, e] = lists.map(|list| list.as_chunks::<LANES>().1);
    (0..a.len()).map(|at| one(a[at], b[at], c[at], d[at], e[at])).chain(sums).sum()
}
