//! The bounds that rows imply for their columns, rounded outward.

use fracopt_numerics::Interval;

use crate::Problem;

/// A chain of implications is followed through this many passes over the rows.
const PASSES: usize = 8;

/// A range for each column that holds every point of a minimised problem whose objective is at most
/// `ceiling`. The passes end when one gives no column a finite end that it lacked.
pub fn implied_ranges(problem: &Problem, ceiling: f64) -> Vec<Interval> {
    let columns = &problem.columns;
    let mut ranges = Vec::from_iter(columns.iter().map(|it| Interval::new(it.lower, it.upper)));
    let costs = columns.iter().map(|column| column.cost).enumerate().filter(|it| it.1 != 0.0);
    let costs: Vec<(usize, f64)> = costs.collect();
    let infinite_ends = |ranges: &[Interval]| {
        ranges.iter().flat_map(|it| [it.lower, it.upper]).filter(|end| end.is_infinite()).count()
    };
    let mut later = Vec::new();
    for _ in 0..PASSES {
        let before = infinite_ends(&ranges);
        let rows = problem.rows.iter().map(|it| (&it.entries, Interval::new(it.lower, it.upper)));
        for (entries, sides) in rows.chain([(&costs, Interval::at_most(ceiling))]) {
            // What the side leaves for each term is the side less the terms before it and those after it.
            later.clear();
            let mut sum = Interval::point(0.0);
            for &(column, value) in entries.iter().rev() {
                later.push(sum);
                sum = sum + Interval::point(value) * ranges[column];
            }
            let mut room = sides;
            for (&(column, value), &later) in entries.iter().zip(later.iter().rev()) {
                let implied = ranges[column].intersection((room - later) / Interval::point(value));
                // An empty range would be a proof with no margin, so the wider one stays.
                if !implied.is_empty() {
                    ranges[column] = implied;
                }
                room = room - Interval::point(value) * ranges[column];
            }
        }
        if infinite_ends(&ranges) == before {
            break;
        }
    }
    ranges
}
