//! The greatest value of a cut under a node's constraints, from a Lagrange multiplier for each.

use super::ROUNDING;
use super::capacity::Row;
use super::instance::Instance;
use super::node::{Cut, Node};

/// The most times that a point is projected on each row in turn.
const SWEEPS: usize = 30;

/// The rows at one node, and their workspace.
#[derive(Default)]
pub struct Multipliers {
    /// Their terms go by the places of the free variables.
    rows: Vec<Row>,
    /// A cut's slopes less the prices of their weights.
    pub reduced: Vec<f64>,
    prices: Vec<f64>,
    breakpoints: Vec<(f64, f64)>,
}

impl Multipliers {
    pub fn prepare(&mut self, instance: &Instance, node: &Node, places: &[usize]) {
        self.rows.resize_with(instance.rows.len(), Row::default);
        for (own, row) in self.rows.iter_mut().zip(&instance.rows) {
            own.terms.clear();
            (own.lower, own.upper) = (row.lower, row.upper);
            for &(at, weight) in &row.terms {
                match node.values[at] {
                    None => own.terms.push((places[at], weight)),
                    Some(true) => (own.lower, own.upper) = (own.lower - weight, own.upper - weight),
                    Some(false) => {}
                }
            }
        }
    }

    /// A bound on a cut. It leaves the reduced slopes.
    ///
    /// With several rows, pricing one at a time can stall, so it starts from the given prices. Those
    /// prices can be far too high where the rows leave little room, so it also starts from zero prices.
    pub fn bound(&mut self, cut: &Cut, prices: &[f64]) -> f64 {
        if self.rows.len() < 2 {
            return self.bound_from(cut, prices, 0.0);
        }
        let (cold, warm) = (self.bound_from(cut, prices, 0.0), self.bound_from(cut, prices, 1.0));
        if cold < warm { self.bound_from(cut, prices, 0.0) } else { warm }
    }

    fn bound_from(&mut self, cut: &Cut, prices: &[f64], share: f64) -> f64 {
        self.prices.clear();
        self.prices.extend(prices.iter().map(|price| share * price));
        self.reduced.clone_from(&cut.slopes);
        self.rows
            .iter()
            .zip(&self.prices)
            .for_each(|(row, price)| charge(&mut self.reduced, row, *price));
        for (row, price) in self.rows.iter().zip(&mut self.prices) {
            let best = best_price(row, *price, &self.reduced, &mut self.breakpoints);
            charge(&mut self.reduced, row, best - *price);
            *price = best;
        }
        // Afresh, since taking back a huge price would lose the slopes' digits.
        self.reduced.clone_from(&cut.slopes);
        let (mut bound, mut size) = (cut.constant, cut.constant.abs());
        for (row, &price) in self.rows.iter().zip(&self.prices).filter(|it| *it.1 != 0.0) {
            let rent = price * if price > 0.0 { row.upper } else { row.lower };
            charge(&mut self.reduced, row, price);
            bound += rent;
            size +=
                rent.abs() + price.abs() * row.terms.iter().map(|term| term.1.abs()).sum::<f64>();
        }
        let gains: f64 = self.reduced.iter().map(|slope| slope.max(0.0)).sum();
        let bound = bound + gains + ROUNDING * (size + gains);
        if bound.is_nan() || self.reduced.iter().any(|slope| slope.is_nan()) {
            f64::INFINITY
        } else {
            bound
        }
    }

    /// The proximal step: the point that maximises the node's cut, less half its `proximity` times the
    /// squared distance from its centre. It updates the node's prices.
    pub fn step(&self, node: &mut Node, point: &mut Vec<f64>) {
        let proximity = node.proximity;
        point.clear();
        point.extend(
            node.centre.iter().zip(&node.cut.slopes).map(|(x, slope)| x + slope / proximity),
        );
        self.rows
            .iter()
            .zip(&node.prices)
            .for_each(|(row, price)| charge(point, row, price / proximity));
        for _ in 0..if self.rows.len() > 1 { SWEEPS } else { 1 } {
            let mut moved = 0.0_f64;
            for (row, price) in self.rows.iter().zip(&mut node.prices) {
                let change = projection(row, *price / proximity, point);
                charge(point, row, change - *price / proximity);
                let heaviest = row.terms.iter().fold(0.0, |most: f64, term| most.max(term.1.abs()));
                moved = moved.max((change - *price / proximity).abs() * heaviest);
                *price = change * proximity;
            }
            if moved < 1e-3 {
                break;
            }
        }
        point.iter_mut().for_each(|x| *x = if *x > 0.0 { x.min(1.0) } else { 0.0 });
    }

    /// The squared distance from the node's slopes to another cut's, over the fractional variables and along the tight rows.
    pub fn curvature(&mut self, node: &Node, other: &Cut, point: &[f64]) -> f64 {
        let change = &mut self.reduced;
        change.clear();
        change.extend(other.slopes.iter().zip(&node.cut.slopes).map(|(new, old)| new - old));
        let is_loose = |place: usize| point[place] > 0.0 && point[place] < 1.0;
        for (row, _) in self.rows.iter().zip(&node.prices).filter(|it| *it.1 != 0.0) {
            let terms = row.terms.iter().filter(|term| is_loose(term.0));
            let (along, length) =
                terms.fold((0.0, 1e-300), |(a, b), &(at, w)| (a + w * change[at], b + w * w));
            charge(change, row, along / length);
        }
        // An empty `sum` would be -0, and a step divided by it would go backward.
        (0..point.len())
            .filter(|&at| is_loose(at))
            .fold(0.0, |sum, at| sum + change[at] * change[at])
    }
}

fn charge(slopes: &mut [f64], row: &Row, price: f64) {
    if price != 0.0 {
        row.terms.iter().for_each(|&(place, weight)| slopes[place] -= price * weight);
    }
}

/// The price of one row that gives the least bound, where `reduced` already pays `paid` for it.
fn best_price(row: &Row, paid: f64, reduced: &[f64], breakpoints: &mut Vec<(f64, f64)>) -> f64 {
    let terms =
        || row.terms.iter().map(|&(place, weight)| (reduced[place] + paid * weight, weight));
    let used: f64 = terms().filter(|term| term.0 > 0.0).map(|term| term.1).sum();
    let mut excess = used - used.min(row.upper).max(row.lower);
    if excess == 0.0 {
        return 0.0;
    }
    let sign = excess.signum();
    breakpoints.clear();
    let flips = terms().filter(|&(slope, weight)| (slope > 0.0) == (sign * weight > 0.0));
    breakpoints.extend(flips.map(|(slope, weight)| ((slope / weight).abs(), weight.abs())));
    breakpoints.sort_unstable_by_key(|point| point.0.to_bits());
    excess = excess.abs();
    for (at, &(price, weight)) in breakpoints.iter().enumerate() {
        excess -= weight;
        if excess <= 0.0 {
            // Every price up to the next one is as good, and the middle fixes on both sides.
            let next = breakpoints.get(at + 1).filter(|_| excess == 0.0).map_or(price, |it| it.0);
            return sign * price.midpoint(next);
        }
    }
    0.0
}

/// The multiple of a row's weights to take from a point so that it meets the row, once it is cut to
/// the unit box. `taken` is already taken.
fn projection(row: &Row, taken: f64, point: &[f64]) -> f64 {
    let at = |price: f64| {
        row.terms.iter().fold((0.0, 0.0), |(used, fall), &(place, weight)| {
            let x = point[place] + (taken - price) * weight;
            (
                used + weight * x.clamp(0.0, 1.0),
                fall + if x > 0.0 && x < 1.0 { weight * weight } else { 0.0 },
            )
        })
    };
    let unpriced = at(0.0).0;
    let side = unpriced.min(row.upper).max(row.lower);
    if side == unpriced {
        return 0.0;
    }
    // Newton's method, kept within the prices past which nothing changes.
    let far = row
        .terms
        .iter()
        .map(|&(place, w)| (point[place].abs() + 1.0) / w.abs())
        .fold(0.0, f64::max)
        + taken.abs();
    let (mut low, mut high) = if unpriced > side { (0.0, far) } else { (-far, 0.0) };
    let mut price = taken.max(low).min(high);
    for _ in 0..60 {
        let (used, fall) = at(price);
        if (used - side).abs() <= 1e-7 * side.abs().max(1e-3) {
            break;
        }
        if used > side {
            low = price
        } else {
            high = price
        }
        let next = price + (used - side) / fall;
        price = if low < next && next < high { next } else { low.midpoint(high) };
    }
    price
}
