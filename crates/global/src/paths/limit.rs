//! The objective's limit along one path, with the proof that the path's far end is feasible.

use fracopt_expr::{Evaluation, Growth, Id, Linear, Node, Program};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::{CANCELLATION, RAY};

/// The points `base + step t^order`, as `t` grows from 1.
pub struct Path {
    pub base: Vec<f64>,
    pub step: Vec<f64>,
    /// 1 for a ray from a feasible point. It is -1 for a segment from the feasible point `base + step` toward `base`.
    pub order: f64,
}

impl Path {
    /// An interval that holds the objective's limit, if the path is proved feasible from some point on. Along a ray,
    /// integers are whole at the multiples of some `t`, since every step is a fraction.
    pub fn limit(&self, program: &Program) -> Option<Interval> {
        let moves =
            program.graph.depends_on(|node| self.step.get(node).is_some_and(|&step| step != 0.0));
        let mut along = Asymptotics {
            path: self,
            program,
            at: program.evaluate(&self.base),
            moves,
            growths: Vec::new(),
        };
        for node in 0..program.graph.nodes().len() {
            along.growths.push(along.growth(node));
        }
        let mut variables = program.variables.iter().enumerate();
        let stays_whole = |node: Id| self.order > 0.0 || !along.moves[node];
        let is_feasible = variables
            .all(|(node, it)| along.stays_in(node, it.range) && (!it.integer || stays_whole(node)))
            && program
                .rows
                .iter()
                .all(|row| !along.at.applies(row) || along.stays_in(row.node, row.sides))
            && program.guards.iter().all(|(&node, guard)| {
                along.stays_in(node, guard.range)
                    && (!guard.excludes_zero
                        || along.growths[node].and_then(Growth::sign).is_some())
            });
        is_feasible.then(|| along.growths[program.objective]?.limit())?
    }
}

struct Asymptotics<'a> {
    path: &'a Path,
    program: &'a Program,
    /// The program at the path's base.
    at: Evaluation<'a>,
    moves: Vec<bool>,
    growths: Vec<Option<Growth>>,
}

/// The term `value * t^order`, where `value` is a rounded sum of terms of total `size`. The term is zero if they cancel
/// to within `tolerance`.
fn rounded(value: f64, size: f64, tolerance: f64, order: f64) -> Option<Growth> {
    let noise = CANCELLATION / 16.0 * size;
    match value.abs() {
        magnitude if !magnitude.is_finite() => None,
        magnitude if magnitude <= tolerance * size => Some(Growth::ZERO),
        _ => Some(Growth::new(Interval::new(value - noise, value + noise), order)),
    }
}

impl Asymptotics<'_> {
    /// A node as the terms that are linear along the path, and the operations that move.
    fn split(&self, node: Id) -> (Linear, Vec<(Id, f64)>) {
        let Linear { terms, constant } = self.program.graph.linear(node);
        let (curved, terms) = terms
            .into_iter()
            .partition(|&(term, _)| self.moves[term] && term >= self.path.step.len());
        (Linear { terms, constant }, curved)
    }

    fn slope(&self, linear: &Linear) -> Option<Growth> {
        let steps = linear
            .terms
            .iter()
            .filter_map(|&(term, weight)| Some(weight * self.path.step.get(term)?));
        let (slope, size) =
            steps.fold((0.0, 0.0), |(slope, size), step| (slope + step, size + step.abs()));
        rounded(slope, size, RAY, self.path.order)
    }

    fn growth(&self, node: Id) -> Option<Growth> {
        match &self.program.graph[node] {
            Node::Apply(operator, arguments) if self.moves[node] => operator
                .growth(&arguments.iter().map(|&it| self.growths[it]).collect::<Option<Vec<_>>>()?),
            _ => {
                let (linear, curved) = self.split(node);
                let start = rounded(
                    linear.value(&self.at.values),
                    linear.size(&self.at.error_scales),
                    CANCELLATION,
                    0.0,
                )?;
                curved
                    .into_iter()
                    .try_fold((start + self.slope(&linear)?)?, |sum, (term, weight)| {
                        sum + (self.growths[term]? * Growth::term(weight, 0.0))?
                    })
            }
        }
    }

    /// Whether a node that starts in a range is in it at the far end of the path.
    fn stays_in(&self, node: Id, range: Interval) -> bool {
        let (linear, curved) = self.split(node);
        if !self.moves[node]
            || range == Interval::ALL
            || curved.is_empty() && self.slope(&linear) == Some(Growth::ZERO)
        {
            return true;
        }
        let Some(growth) = self.growths[node] else { return false };
        if curved.is_empty() && self.path.order < 0.0 {
            let value = self.at.values[node];
            return (value - range.nearest(value)).abs()
                <= CANCELLATION * self.at.error_scales[node];
        }
        let is_above = |limit: f64, end: f64, sign: f64| {
            end == f64::NEG_INFINITY || limit > end || end == 0.0 && growth.sign() == Some(sign)
        };
        growth.limit().is_some_and(|limit| {
            is_above(limit.lower, range.lower, 1.0) && is_above(-limit.upper, -range.upper, -1.0)
        })
    }
}
