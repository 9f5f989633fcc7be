//! Cuts for any ratio.
//!
//! With `y` one over the denominator and any *price* `p`, the ratio is `p + (e_0 + sum of e_i x_i) y`, where
//! `e = a - p b` for the numerator's terms `a` and the denominator's `b`. McCormick's inequalities, on the range of `y` given
//! each value of `x_i`, replace `x_i y` by a multiple of `x_i`, or by `y` less a multiple of `1 - x_i`. What
//! is left is a multiple of `y`, which a tangent or a chord bounds, or which cancels in a mix of two such planes.
//!
//! The best price for a point comes from a knapsack over the products `x_i y`, so one pass in the order of
//! `a / b` finds it.

use fracopt_core::dense::larger;

use super::ROUNDING;
use super::capacity::Capacity;
use super::node::{Cut, Node};
use super::ratio::Ratio;
use super::spans::{Budget, Span};

/// A term that is this many times its denominator keeps `x_i y` whole, since parts of it would cancel.
const HUGE: f64 = 1e5;
/// How far a point is moved inside its bounds, to choose among the prices that tie at them.
const INSIDE: f64 = 1e-7;
/// The most values of `y` that are tried between its ends.
const CROSSINGS: usize = 4;

/// A free variable in one ratio.
struct Entry {
    place: usize,
    numerator: f64,
    denominator: f64,
    /// The least and the greatest `y` with the variable at 0, and with it at 1.
    without: (f64, f64),
    with: (f64, f64),
}

/// One ratio at one node.
#[derive(Default)]
pub struct Envelope {
    /// The sums over the variables fixed at 1.
    numerator: f64,
    denominator: f64,
    /// The least and the greatest denominator.
    span: (f64, f64),
    entries: Vec<Entry>,
}

/// An upper bound on a ratio that is affine in the variables and in `y`.
#[derive(Default)]
pub struct Plane {
    constant: f64,
    /// By entry.
    slopes: Vec<f64>,
    /// The multiple of `y`.
    excess: f64,
    /// Its value at the point that it was made for, with `y` at 0.
    height: f64,
}

impl Envelope {
    /// `places` gives each free variable's place in the node.
    pub fn prepare(
        &mut self,
        ratio: &Ratio,
        capacity: &Capacity,
        node: &Node,
        ones: &[usize],
        places: &[usize],
        budget: &Budget,
    ) {
        let fixed = ones.iter().map(|&at| ratio.terms[at]);
        (self.numerator, self.denominator) =
            fixed.fold(ratio.base, |sum, term| (sum.0 + term.0, sum.1 + term.1));
        let (span, base) = (Span::new(ratio, capacity, node, budget), self.denominator);
        self.span = (base + span.least, base + span.most.max(span.least));
        self.entries.clear();
        for &at in ratio.by_price.iter().filter(|&&at| node.values[at].is_none()) {
            let (numerator, denominator) = ratio.terms[at];
            let inverse = |(least, most)| (1.0 / (base + most), 1.0 / (base + least));
            let [without, with] = span.given(denominator, capacity, at).map(inverse);
            self.entries.push(Entry { place: places[at], numerator, denominator, without, with });
        }
    }

    /// Adds a cut that is low at a point.
    pub fn add_cut(
        &self,
        point: &[f64],
        cut: &mut Cut,
        [rising, falling, between]: &mut [Plane; 3],
    ) {
        let reached = self
            .entries
            .iter()
            .fold(self.denominator, |sum, it| sum + it.denominator * point[it.place]);
        let denominator = reached.clamp(self.span.0, self.span.1);
        // The least `y` that the point allows is the best for the ratio, unless its plane rises with `y`.
        self.plane(point, reached, 1.0 / denominator, rising);
        if rising.excess <= 0.0 {
            return self.close(rising, 1.0, (denominator, denominator), cut);
        }
        let (least, most) = self.span;
        self.plane(point, reached, (least + most - denominator) / (least * most), falling);
        if falling.excess >= 0.0 {
            return self.close(falling, 1.0, self.span, cut);
        }
        for _ in 0..CROSSINGS {
            let y = (falling.height - rising.height) / (rising.excess - falling.excess);
            self.plane(point, reached, y, between);
            let (value, before) =
                (between.height + between.excess * y, rising.height + rising.excess * y);
            if value >= before - 1e-7 * before.abs() {
                break;
            }
            std::mem::swap(if between.excess > 0.0 { rising } else { falling }, between);
        }
        // A mix of the two is level in `y`. A tiny share would lose its digits as 1 less the other.
        let shares =
            [-falling.excess, rising.excess].map(|part| part / (rising.excess - falling.excess));
        for (plane, share) in [rising, falling].into_iter().zip(shares) {
            plane.excess = 0.0;
            self.close(plane, share, self.span, cut);
        }
    }

    /// Adds to each variable's weight how much it changes the ratio alone.
    pub fn weigh(&self, weights: &mut [f64]) {
        for entry in &self.entries {
            let change = (self.numerator + entry.numerator)
                / (self.denominator + entry.denominator)
                - self.numerator / self.denominator;
            weights[entry.place] += change.abs();
        }
    }

    /// The price at which the products `x_i y`, the dearest first, fill `denominator * y = 1`.
    fn price(&self, point: &[f64], reached: f64, y: f64) -> f64 {
        let inside = |entry: &Entry| INSIDE + (1.0 - 2.0 * INSIDE) * point[entry.place];
        let least =
            |entry: &Entry, x: f64| larger(entry.with.0 * x, y - entry.without.1 * (1.0 - x));
        let most =
            |entry: &Entry, x: f64| -larger(-entry.with.1 * x, entry.without.0 * (1.0 - x) - y);
        let spare =
            self.entries.iter().map(|it| it.denominator * (inside(it) * y - least(it, inside(it))));
        let (mut left, mut last) = (1.0 - reached * y + spare.sum::<f64>(), None);
        let own = self.numerator / self.denominator;
        for entry in self.entries.iter().filter(|entry| entry.denominator > 0.0) {
            if left < 0.0 && last.is_none() {
                return own.max(entry.numerator / entry.denominator);
            }
            left -= entry.denominator * (most(entry, inside(entry)) - least(entry, inside(entry)));
            if left <= 0.0 {
                return entry.numerator / entry.denominator;
            }
            last = Some(entry);
        }
        last.map_or(own, |entry| own.min(entry.numerator / entry.denominator))
    }

    /// Replaces each product by the inequality that is the tighter at a point and a `y`.
    fn plane(&self, point: &[f64], reached: f64, y: f64, plane: &mut Plane) {
        let (price, greatest) = (self.price(point, reached, y), 1.0 / self.denominator);
        let mut size = 2.0 * price.abs() + self.numerator.abs() * greatest;
        (plane.constant, plane.excess, plane.height) =
            (price, self.numerator - price * self.denominator, 0.0);
        plane.slopes.clear();
        for entry in &self.entries {
            let (excess, x) = (entry.numerator - price * entry.denominator, point[entry.place]);
            let (with, without) = if excess > 0.0 {
                (entry.with.1, entry.without.0)
            } else {
                (entry.with.0, entry.without.1)
            };
            let is_split = excess * (y - without * (1.0 - x) - with * x) < 0.0
                && entry.denominator < HUGE * self.denominator;
            if is_split {
                plane.constant -= excess * without;
                plane.excess += excess;
            }
            let (slope, reach) =
                if is_split { (excess * without, greatest) } else { (excess * with, entry.with.1) };
            size += (entry.numerator.abs() + price.abs() * entry.denominator) * reach;
            plane.height += slope * x;
            plane.slopes.push(slope);
        }
        plane.constant += ROUNDING * size;
        plane.height += plane.constant;
    }

    /// Adds a share of a plane to a cut, with `y` on the line through its values at two denominators.
    fn close(&self, plane: &Plane, share: f64, (a, b): (f64, f64), cut: &mut Cut) {
        let (excess, base) = (plane.excess, self.denominator);
        let (fall, start) = (1.0 / (a * b), (a + b - base) / (a * b));
        for (entry, slope) in self.entries.iter().zip(&plane.slopes) {
            // As in `concave`, a term that passes a tangent's point alone follows the curve.
            let is_past = excess < 0.0 && base + entry.denominator > a;
            let change = if is_past {
                1.0 / (base + entry.denominator) - start
            } else {
                -fall * entry.denominator
            };
            cut.slopes[entry.place] += share * (slope + excess * change);
        }
        cut.constant += share * (plane.constant + excess * start);
    }
}
