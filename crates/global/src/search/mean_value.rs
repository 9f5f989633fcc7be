//! Bounds from the mean value theorem, for a smooth objective on a box with no rows.
//!
//! The objective is at most its value at one point plus an enclosure of its gradient times the distance from there.
//! This mean value form converges with the square of the box's width, as an LP's bound does, and takes a few passes
//! over the graph. The monotonicity test adds that where a slope has one sign, the maximum is not inside the box.

use fracopt_expr::{Id, Node, Program};
use fracopt_numerics::Interval;

use super::Search;
use crate::Empty;

/// Whether a program has no rows and no integers, and has a value and a gradient all over a bounded box.
pub fn is_smooth_on_a_box(program: &Program) -> bool {
    let ranges = program.ranges();
    program.rows.is_empty()
        && program.variables.iter().all(|it| it.range.is_bounded() && !it.integer)
        && program
            .guards
            .iter()
            .all(|(&node, guard)| guard.range.encloses(ranges[node]) && !ranges[node].contains(0.0))
        && program.operations().all(|it| !it.1.has_kinks())
}

/// What the gradient shows of a box.
pub struct Slopes {
    pub bound: f64,
    /// Narrower ranges of some variables, which hold every maximum that beats the cutoff.
    pub changes: Result<Vec<(Id, Interval)>, Empty>,
    /// The variable whose range adds most to the bound.
    pub steepest: Option<Id>,
}

impl Search<'_> {
    pub(super) fn slopes(&self, ranges: &[Interval]) -> Slopes {
        let (program, count) = (self.layout.program, self.original.variables.len());
        let (ranges, gradient) = (&ranges[..count], gradient(program, ranges));
        // This centre makes the bound least (Baumann, 1988).
        let centre = ranges.iter().zip(&gradient).map(|(x, slope)| {
            let share = slope.upper.max(0.0) / (slope.upper.max(0.0) - slope.lower.min(0.0));
            Interval::point(
                x.nearest(x.lower + x.width() * if share.is_nan() { 0.5 } else { share }),
            )
        });
        let mut at_centre = Vec::from_iter(centre);
        let rises =
            Vec::from_iter((0..count).map(|at| gradient[at] * (ranges[at] - at_centre[at])));
        program.graph.extend_ranges(&mut at_centre);
        if at_centre[program.objective].upper > self.incumbent.value() {
            self.offer(&Vec::from_iter(at_centre[..count].iter().map(|it| it.lower)));
        }
        let bound = rises.iter().fold(at_centre[program.objective], |sum, &rise| sum + rise).upper;
        let monotone = (0..count).filter(|&at| !gradient[at].contains(0.0)).map(|at| {
            let Interval { lower, upper } = self.original.variables[at].range;
            let end = if gradient[at].lower > 0.0 { upper } else { lower };
            if ranges[at].contains(end) {
                Ok((at, Interval::point(end)))
            } else {
                Err(Empty::Disjoint)
            }
        });
        let spread = |at: &Id| gradient[*at].width() * ranges[*at].width();
        Slopes {
            bound,
            changes: monotone.collect(),
            steepest: (0..count).max_by(|a, b| spread(a).total_cmp(&spread(b))),
        }
    }
}

/// An enclosure of the objective's gradient over the variables' ranges, by reverse differentiation.
fn gradient(program: &Program, ranges: &[Interval]) -> Vec<Interval> {
    let ranges = program.ranges_from(ranges);
    let (mut adjoints, mut of_arguments) = (vec![Interval::point(0.0); ranges.len()], Vec::new());
    adjoints[program.objective] = Interval::point(1.0);
    for (id, node) in program.graph.nodes().iter().enumerate().rev() {
        let adjoint = adjoints[id];
        match node {
            Node::Sum(sum) => sum
                .terms
                .iter()
                .for_each(|&(term, weight)| adjoints[term] = adjoints[term] + adjoint * weight),
            Node::Apply(operator, arguments) => {
                of_arguments.clear();
                of_arguments.extend(arguments.iter().map(|&it| ranges[it]));
                for (place, &argument) in arguments.iter().enumerate() {
                    adjoints[argument] =
                        adjoints[argument] + adjoint * operator.slope_range(&of_arguments, place);
                }
            }
            Node::Variable => {}
        }
    }
    adjoints.truncate(program.variables.len());
    adjoints
}
