//! Where to split one range.
//!
//! A range that is unbounded, very wide or ends at a pole is split by orders of magnitude, so that a few dozen splits
//! reach any scale that double precision has.

use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::{INTEGRALITY, NEGLIGIBLE, fractionality};

/// A range that spans this factor is split by orders of magnitude.
const WIDE: f64 = 1024.0;
/// No range is split that lies this many times above its node's size, or this many times below it.
const HORIZON: f64 = 1e15;
/// The weight of the LP's value in a split. The rest goes to the middle, so that each side shrinks.
const TOWARD_POINT: f64 = 0.75;

/// A point near the middle of some ranges, or near its nodes' sizes where they are far wider than those. It is off every axis
/// of symmetry, since a local solve cannot leave one.
pub fn centre(ranges: &[Interval], sizes: &[f64]) -> Vec<f64> {
    let inside = |(at, (range, size)): (usize, (&Interval, &f64))| {
        let (origin, reach) = (range.nearest(0.0), 4.0 * size);
        let near = range.intersection(Interval::new(origin - reach / 2.0, origin + reach));
        near.lower
            + near.width()
                * (0.4 + 0.2 * ((at + 1) as f64 * std::f64::consts::GOLDEN_RATIO).fract())
    };
    ranges.iter().zip(sizes).enumerate().map(inside).collect()
}

/// A node's range, and what is known of the node.
#[derive(Clone, Copy)]
pub struct Span {
    pub range: Interval,
    pub size: f64,
    pub is_whole: bool,
    /// Whether zero is a pole or the edge of a domain.
    pub is_guarded: bool,
}

impl Span {
    /// The two parts, in the order to search them, unless the range cannot be split. The LP's point has `value`.
    pub fn split(self, value: f64) -> Option<[Interval; 2]> {
        let Interval { lower, upper } = self.range;
        if upper <= 0.0 && lower < 0.0 {
            return Some(Self { range: -self.range, ..self }.split(-value)?.map(|part| -part));
        }
        if self.range.is_bounded() && self.range.width() <= NEGLIGIBLE * self.range.magnitude() {
            return None;
        }
        let is_fractional =
            self.is_whole && fractionality(value) > INTEGRALITY && value.abs() < HORIZON;
        let (at, up_first) = match self.range.nearest(value) {
            value if is_fractional && value < WIDE * self.size => {
                (value, value - value.floor() > 0.5)
            }
            value => self.position(value)?,
        };
        let [below, above] = if self.is_whole {
            [0.0, 1.0].map(|step| at.floor().min(upper - 1.0) + step)
        } else {
            [at; 2]
        };
        let parts = [Interval::new(lower, below), Interval::new(above, upper)];
        Some(if up_first { [parts[1], parts[0]] } else { parts })
    }

    /// The point to split at, and whether the upper part comes first. The range has a positive member.
    fn position(self, value: f64) -> Option<(f64, bool)> {
        let (Interval { lower, upper }, size) = (self.range, self.size);
        let floor = lower.max(if self.is_guarded && lower > 0.0 { 0.0 } else { size });
        let is_lopsided = upper.min(-lower) < self.range.width() / 16.0;
        if lower < 0.0 && (self.is_guarded || !is_lopsided || self.range.magnitude() > WIDE * size)
        {
            Some((0.0, value > 0.0))
        } else if upper.is_infinite() {
            let least = lower + lower.max(size) * if lower > WIDE * size { 64.0 } else { 1.0 };
            (lower < HORIZON * size).then(|| ((2.0 * value).clamp(least, 16.0 * least), false))
        } else if upper > WIDE * floor {
            let at = floor.sqrt() * upper.sqrt();
            Some((at, value > at))
        } else if upper < size / HORIZON && lower == 0.0 {
            None
        } else if self.is_guarded && lower == 0.0 && value < upper / 16.0 {
            Some((upper / if upper < size / WIDE { 256.0 } else { 16.0 }, true))
        } else {
            let at = TOWARD_POINT * value + (1.0 - TOWARD_POINT) * lower.midpoint(upper);
            Some((at, value > at))
        }
    }
}
