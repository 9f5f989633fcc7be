//! The coordinates of one node's LP.
//!
//! Each column counts from the point of its range that is nearest to zero, in a unit near the range's width. The
//! solver's tolerances then shrink with the box, and no unit of the user's reaches it. Units are powers of two and
//! sides are rounded outward, so the LP holds every point that the unscaled rows do.

use fracopt_expr::Id;
use fracopt_milp::{Column, Row};
use fracopt_numerics::scaling::power_of_two_below;
use fracopt_numerics::tolerance::{CANCELLATION, SIMPLEX, SIMPLEX_NOISE};
use fracopt_numerics::{Interval, Sum};

use super::cut::Cut;
use super::layout::Layout;

/// A wide range's unit is at most this many times the value that the column is expected to take.
const HEADROOM: f64 = 16.0;
/// A bound or a side past this is dropped or weakened, since solvers misread it.
const FAR: f64 = 1e14;
/// A side that the shift has cut to this share of its terms is widened by their rounding.
const CANCELLED: f64 = 1e-3;

/// How a node's value is written: `origin + unit * column`.
#[derive(Clone, Copy)]
pub struct Axis {
    /// A node that is fixed has none.
    pub column: Option<usize>,
    pub origin: f64,
    pub unit: f64,
    pub range: Interval,
}

#[derive(Default)]
pub struct Frame {
    /// One for each node of the graph.
    pub axes: Vec<Axis>,
    /// The node of each column, and the column's bounds.
    pub columns: Vec<(Id, Interval)>,
}

/// A combination in the LP's columns: `(entries + constant) * unit`.
#[derive(Default)]
pub struct Scaled {
    pub entries: Vec<(usize, f64)>,
    /// What the origins, the fixed nodes and the negligible terms add, in the unscaled units.
    pub constant: Option<Interval>,
    pub unit: f64,
    /// The size of the terms in `constant`.
    size: f64,
}

impl Frame {
    /// `expected` gives the size that the value of each of the layout's columns is likely to have. Where it gives
    /// none, the column keeps the user's unit.
    pub fn new(
        layout: &Layout,
        ranges: &[Interval],
        expected: impl Fn(usize) -> Option<f64>,
    ) -> Self {
        let axes = ranges.iter().map(|&range| Axis {
            column: None,
            origin: range.nearest(0.0),
            unit: 0.0,
            range,
        });
        let mut frame = Self { axes: axes.collect(), columns: Vec::new() };
        for (at, &node) in layout.columns.iter().enumerate() {
            let axis = &mut frame.axes[node];
            let (width, offset) = (axis.range.width(), axis.origin.abs());
            if width > CANCELLATION * offset && width > f64::MIN_POSITIVE.sqrt() {
                let fitted = |expected: f64| {
                    width.min(HEADROOM * layout.sizes[node].max(expected).max(offset))
                };
                axis.unit = expected(at)
                    .map_or(1.0, |expected| power_of_two_below(fitted(expected).min(f64::MAX)));
                axis.column = Some(frame.columns.len());
                let bounds = (axis.range - Interval::point(axis.origin)) * axis.unit.recip();
                frame.columns.push((node, bounds.weakened_past(FAR)));
            }
        }
        frame
    }

    pub fn lp_columns(&self) -> impl Iterator<Item = Column> {
        self.columns.iter().map(|(_, range)| Column::continuous("", range.lower, range.upper))
    }

    /// Some terms in the LP's columns, with a largest coefficient near 1.
    pub fn scaled(&self, terms: &[(Id, f64)]) -> Scaled {
        let largest = terms
            .iter()
            .map(|&(node, weight)| (weight * self.axes[node].unit).abs())
            .fold(0.0, f64::max);
        let mut scaled = Scaled {
            unit: if largest > 0.0 { power_of_two_below(largest) } else { 1.0 },
            ..Scaled::default()
        };
        let (mut shift, mut rest) = (Sum::default(), Interval::point(0.0));
        for &(node, weight) in terms {
            let Axis { column, origin, unit, range } = self.axes[node];
            if origin != 0.0 {
                shift.add_product(weight, origin);
                scaled.size += (weight * origin).abs();
            }
            match column {
                Some(column) if weight.abs() * range.width() > SIMPLEX / 16.0 * scaled.unit => {
                    scaled.entries.push((column, weight * unit / scaled.unit));
                }
                _ if range.width() > 0.0 => {
                    rest = rest + (range - Interval::point(origin)) * weight
                }
                _ => {}
            }
        }
        let is_readable = scaled.unit.is_normal() && scaled.unit > f64::MIN_POSITIVE.sqrt();
        scaled.constant = is_readable.then(|| shift.enclosure() + rest);
        scaled
    }

    /// A cut as a row of the LP, unless the columns' bounds imply it.
    pub fn row(&self, cut: &Cut) -> Option<Row> {
        let Scaled { entries, constant, unit, size } = self.scaled(&cut.entries);
        let shifted = cut.sides - constant?;
        let noise =
            |side: f64| if side.abs() < CANCELLED * size { CANCELLATION / 8.0 * size } else { 0.0 };
        let sides = Interval::new(
            shifted.lower - noise(shifted.lower),
            shifted.upper + noise(shifted.upper),
        );
        let (sides, mut reach) = ((sides * unit.recip()).weakened_past(FAR), [0.0; 2]);
        for &(column, value) in &entries {
            let Interval { lower, upper } = self.columns[column].1;
            let ends = if value > 0.0 { [lower, upper] } else { [upper, lower] };
            reach = [0, 1].map(|end| reach[end] + value * ends[end]);
        }
        let is_needed = !entries.is_empty() && !sides.encloses(Interval::new(reach[0], reach[1]));
        is_needed.then(|| Row::new("", sides.lower, entries, sides.upper))
    }

    /// The value of every node that has a column, at a point of the LP.
    pub fn values(&self, point: &[f64]) -> Vec<f64> {
        let mut values = Vec::from_iter(self.axes.iter().map(|axis| axis.origin));
        for (&(node, bounds), &value) in self.columns.iter().zip(point) {
            let (Axis { origin, unit, range, .. }, noise) = (self.axes[node], SIMPLEX_NOISE);
            values[node] = match value {
                value if value <= bounds.lower + noise => range.lower,
                value if value >= bounds.upper - noise => range.upper,
                value if value.abs() <= noise => origin,
                value => range.nearest(origin + unit * value),
            };
        }
        values
    }
}
