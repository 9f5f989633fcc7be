//! What happens before the tree: presolve, and the proof of a convex program without one.

use fracopt_expr::{Program, Pull};
use fracopt_milp::Error;
use fracopt_numerics::Interval;

use super::Search;
use super::splitting::centre;
use crate::presolve::presolved;
use crate::relaxation::Layout;
use crate::switches::switches;
use crate::{Answer, Propagator, Settings, Solution};

/// The [`Answer::structure`] of a convex program.
pub const CONVEX: &str = "it is convex";
/// A search that met an impasse restarts at most this often, since a better incumbent may now prune that node.
const MAX_RESTARTS: usize = 2;

/// Maximises a program, from a solution or a point near one, if any is known.
pub fn maximize(
    original: &Program,
    start: Option<&[f64]>,
    settings: &Settings,
) -> Result<Answer, Error> {
    let Ok(ranges) = Propagator::new(original).root() else { return Ok(Answer::infeasible()) };
    let program = &presolved(original, &ranges);
    let propagator = Propagator::new(program);
    let Ok(ranges) = propagator.root() else { return Ok(Answer::infeasible()) };
    let mut layout = Layout::new(program, &ranges);
    let mut answer =
        Answer::starting_from(start.and_then(|it| Solution::at(original, it.to_vec(), settings)));

    if is_smooth(&layout) && !settings.limits.expired() {
        Search::new(original, &layout, &propagator, &ranges, settings, None)
            .solve_as_convex(start, &mut answer);
    }
    if is_done(&answer, settings) {
        let is_convex = layout.is_convex(&ranges);
        answer.structure = Some(if is_convex {
            CONVEX
        } else {
            "it is convex but for constraints that do not bind"
        });
        return Ok(answer);
    }
    layout.add_rlt_rows(&ranges);
    layout.switches = switches(program, &propagator, &ranges);
    let reciprocal_lp = layout.with_reciprocals(&ranges);
    for _ in 0..=MAX_RESTARTS {
        let start = answer.incumbent.clone();
        let mut search = Search::new(original, &layout, &propagator, &ranges, settings, start);
        search.reciprocal_lp = reciprocal_lp.as_ref();
        answer.structure = search.structure();
        let (found, should_restart) = search.run()?;
        answer.obstacle = None;
        answer.refine(found);
        if !should_restart || is_done(&answer, settings) || settings.limits.reached(answer.nodes) {
            break;
        }
    }
    Ok(answer)
}

/// Whether a program is convex by the rules of composition, but for its integers.
pub fn is_convex(program: &Program) -> bool {
    let program = &presolved(program, &program.ranges());
    let ranges = program.ranges();
    Layout::new(program, &ranges).is_convex(&ranges)
}

/// The solution that a local solve reaches from `start` or from inside the ranges, if the program has no integers. The
/// second value is the solver's own last point, whose tangents prove a better bound.
pub fn local_optimum(
    program: &Program,
    ranges: &[Interval],
    start: Option<&[f64]>,
    settings: &Settings,
) -> Option<(Solution, Vec<f64>)> {
    (!program.has_integers()).then_some(())?;
    let (sizes, pulls) = &sizes_and_pulls(program, ranges);
    // From far outside the rows, a local solve takes several times the iterations.
    let inside = centre(ranges, sizes);
    let start = start
        .map(<[f64]>::to_vec)
        .or_else(|| fracopt_nlp::polish(program, sizes, &inside))
        .unwrap_or(inside);
    let local = fracopt_nlp::solve(
        fracopt_nlp::Context { program, sizes, pulls },
        ranges,
        &start,
        &settings.limits,
    )?;
    Some((Solution::at(program, local.solution?, settings)?, local.reached))
}

/// What a local solve needs to know of each node, given the ranges of the variables.
pub(super) fn sizes_and_pulls(program: &Program, ranges: &[Interval]) -> (Vec<f64>, Vec<Pull>) {
    let ranges = program.ranges_from(ranges);
    (program.sizes(&ranges), program.pulls(&ranges))
}

/// Whether the gap is closed, or the dual bound has fallen to the floor.
fn is_done(answer: &Answer, settings: &Settings) -> bool {
    answer.is_settled(settings.gap) || answer.bound <= settings.floor
}

/// Whether a program is nonlinear, and has no integers and no kinks.
fn is_smooth(layout: &Layout) -> bool {
    !layout.operations.is_empty()
        && !layout.program.has_integers()
        && layout.operations.iter().all(|it| !it.1.has_kinks())
}

impl Search<'_> {
    /// Tries the tangents at the start, and then those at a local optimum, if the objective is concave. Rows that are not
    /// convex are left out of the bound.
    fn solve_as_convex(&self, start: Option<&[f64]>, answer: &mut Answer) {
        let (settings, objective) = (self.settings, self.layout.program.objective);
        answer.bound = answer.bound.min(self.ranges[objective].upper);
        if !self.layout.has_concave_objective(self.ranges) {
            return;
        }
        let prove = |answer: &mut Answer, point: &[f64]| {
            let (mut ranges, least) = (self.ranges.to_vec(), answer.value());
            // The incumbent bounds variables that nothing else does.
            if self.propagator.narrow(&mut ranges, [(objective, Interval::at_least(least))]).is_ok()
            {
                let bound = self
                    .layout
                    .bound_by_tangents(&ranges, point, settings)
                    .unwrap_or(f64::INFINITY);
                answer.bound = answer.bound.min(bound.max(least));
            }
        };

        if let Some(point) = start.filter(|_| !is_done(answer, settings)) {
            prove(answer, point);
        }
        if !is_done(answer, settings) {
            let start = start.map(<[f64]>::to_vec).unwrap_or_else(|| {
                centre(self.ranges, &self.layout.sizes)[..self.original.variables.len()].to_vec()
            });
            let local = self.local_solve(self.ranges, &start);
            answer.offer(
                local.solution.and_then(|point| Solution::at(self.original, point, settings)),
            );
            prove(answer, &local.reached);
        }
    }

    /// The structure that the tree makes use of, if there is any to speak of.
    fn structure(&self) -> Option<&'static str> {
        if !self.has_lps() {
            Some("it has many terms in few variables, and the objective's slopes bound each box")
        } else if !self.layout.switches.is_empty() {
            Some("binaries switch some of its terms off, which gives perspective cuts")
        } else if self.reciprocal_lp.is_some() {
            Some(
                "it has many linear ratios, and the constraints are multiplied by their reciprocals",
            )
        } else if self.layout.is_convex(self.ranges) {
            Some(if self.original.has_integers() {
                "it is convex but for its integers"
            } else {
                CONVEX
            })
        } else {
            self.has_long_arguments.then_some(
                "it has few terms in many variables, and the search branches on their sums",
            )
        }
    }
}
