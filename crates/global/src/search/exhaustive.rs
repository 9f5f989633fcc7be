//! Tries every point of a node that has few. No tolerance of an LP is then in the way.

use fracopt_numerics::Interval;

use super::Search;

/// The most points times nodes of the graph. That takes about as long as a few LPs.
const MAX_WORK: f64 = 4096.0;

impl Search<'_> {
    /// Offers every point in some ranges if there are few, and tells whether it did.
    pub(super) fn try_all_points(&self, ranges: &[Interval]) -> bool {
        let (variables, ranges) =
            (&self.original.variables, &ranges[..self.original.variables.len()]);
        let is_exact = |range: &Interval| range.magnitude() < 1.0 / f64::EPSILON;
        let counts = variables.iter().zip(ranges).map(|(variable, range)| match range.width() {
            width if variable.integer && is_exact(range) => width + 1.0,
            // A continuous variable that the rows fix is only known up to their rounding.
            _ if variable.range.width() == 0.0 => 1.0,
            _ => f64::INFINITY,
        });
        let points: f64 = counts.product();
        if points > 1.0 && points * self.original.graph.nodes().len() as f64 > MAX_WORK {
            return false;
        }
        let mut point = Vec::from_iter(ranges.iter().map(|range| range.lower));
        loop {
            self.offer(&point);
            let Some(next) = (0..point.len()).find(|&at| point[at] < ranges[at].upper) else {
                return true;
            };
            point[next] += 1.0;
            (0..next).for_each(|at| point[at] = ranges[at].lower);
        }
    }
}
