//! Paths from a feasible point out to infinity or up to a pole, along which the objective nears a limit.
//!
//! Such paths are the evidence for the status `unbounded`, and part of the evidence for `not-attained`. This file
//! proposes paths, and `limit` proves what happens along each.

mod limit;

use fracopt_expr::{Id, Linear, Program};
use fracopt_milp::{Change, Column, Lp, Problem, Row};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::{CANCELLATION, NEGLIGIBLE, RAY};

use self::limit::Path;
use crate::presolve::presolved;
use crate::{Answer, Empty, Limit, Propagator, Settings, linear_part};

/// The most variables, and the most poles, that get a path each.
const FEW: usize = 24;

/// The supremum of a program whose search has closed the gap, if it is proved not to be attained. That takes three
/// facts: the supremum is the objective's interval bound, a path approaches it, and to attain it some node would have
/// to be infinite or at an excluded zero.
pub fn unattained_limit(program: &Program, answer: &Answer, settings: &Settings) -> Option<Limit> {
    let program = &presolved(program, &Propagator::new(program).root().ok()?);
    let propagator = Propagator::new(program);
    let (ranges, point) = (propagator.root().ok()?, answer.point()?);
    let bound = Some(ranges[program.objective].upper)
        .filter(|&it| it.is_finite() && answer.meets(it, settings.gap))?;
    let reached =
        propagator.narrow(&mut ranges.clone(), [(program.objective, Interval::at_least(bound))]);
    (reached == Err(Empty::OpenEnd)).then_some(())?;
    let noise = CANCELLATION * program.evaluate(point).error_scales[program.objective];
    let limit = best_limit(program, &ranges, point, settings)
        .filter(|limit| limit.value >= bound - noise)?;
    Some(Limit { value: bound, from: Some(point.to_vec()), ..limit })
}

/// The greatest limit that is found along paths from a feasible point.
pub fn best_limit(
    program: &Program,
    ranges: &[Interval],
    point: &[f64],
    settings: &Settings,
) -> Option<Limit> {
    let candidates = Candidates { program, ranges, point, settings, sizes: program.sizes(ranges) };
    let paths = candidates.rays().into_iter().chain(candidates.segments());
    let limits = paths.filter_map(|(path, words)| {
        Some(Limit { value: path.limit(program)?.lower, ..Limit::infinite(words) })
    });
    limits.reduce(|best, limit| if limit.value > best.value { limit } else { best })
}

struct Candidates<'a> {
    program: &'a Program,
    ranges: &'a [Interval],
    point: &'a [f64],
    settings: &'a Settings<'a>,
    sizes: Vec<f64>,
}

impl Candidates<'_> {
    /// The directions in which a variable can go on for ever, with its size as their length.
    fn reach(&self, variable: Id) -> Interval {
        let (range, size) =
            (self.ranges[variable], self.sizes[variable].max(self.point[variable].abs()));
        Interval::new(
            if range.lower.is_finite() { 0.0 } else { -size },
            if range.upper.is_finite() { 0.0 } else { size },
        )
    }

    fn rays(&self) -> Vec<(Path, String)> {
        let (count, is_nonlinear) = (self.point.len(), self.program.nonlinear_nodes());
        let open =
            Vec::from_iter((0..count).filter(|&variable| self.reach(variable).width() > 0.0));
        let each = |step: &dyn Fn(Id) -> f64| {
            Vec::from_iter((0..count).map(|it| self.reach(it).nearest(step(it))))
        };
        let mut steps = Vec::new();
        for (&variable, end) in
            open.iter().take(FEW).flat_map(|it| [(it, f64::INFINITY), (it, f64::NEG_INFINITY)])
        {
            steps.push(each(&|other| if other == variable { end } else { 0.0 }));
        }
        if !open.is_empty() {
            let is_far = |variable: Id| self.point[variable].abs() > 64.0 * self.sizes[variable];
            steps.extend([
                each(&|it| self.point[it]),
                each(&|it| if is_far(it) { self.point[it] } else { 0.0 }),
            ]);
            steps.push(each(&|it| f64::INFINITY.copysign(self.point[it])));
            steps.extend(self.steepest_ray(|variable| !is_nonlinear[variable]));
            steps.extend(self.steepest_ray(|_| true));
        }
        let ray = |step: Vec<f64>| {
            let (fastest, words) = self.program.show_direction(&step, &self.sizes);
            (step[fastest] != 0.0)
                .then(|| (Path { base: self.point.to_vec(), step, order: 1.0 }, words))
        };
        steps.into_iter().filter_map(ray).collect()
    }

    /// The direction of some variables in which the objective rises fastest and no row tightens, to first order.
    fn steepest_ray(&self, may_move: impl Fn(Id) -> bool) -> Option<Vec<f64>> {
        let (at, mut cone) =
            (self.program.evaluate(self.point), Problem::new(fracopt_core::Sense::Maximize));
        for variable in 0..self.point.len() {
            let Interval { lower, upper } = self.reach(variable) * f64::from(may_move(variable));
            cone.add_column(Column::continuous("", lower, upper));
        }
        let gradient = |node: Id| {
            self.program
                .graph
                .gradient(node, &at.values)
                .into_iter()
                .filter(|it| may_move(it.0) && it.1.is_finite())
        };
        let rows =
            self.program.rows.iter().filter(|row| at.applies(row)).map(|row| (row.node, row.sides));
        for (node, sides) in
            rows.chain(self.program.guards.iter().map(|(&node, guard)| (node, guard.range)))
        {
            let [lower, upper] =
                [sides.lower, sides.upper].map(|side| if side.is_finite() { 0.0 } else { side });
            cone.add_row(Row::new("", lower, gradient(node), upper));
        }
        let step = self.maximize(cone, &Linear::new(gradient(self.program.objective), 0.0))?;
        Some(
            step.iter()
                .enumerate()
                .map(|(at, &it)| if it.abs() > RAY * self.reach(at).magnitude() { it } else { 0.0 })
                .collect(),
        )
    }

    /// Segments from the point to a pole, which is a zero of a denominator or of an affine part of a denominator.
    fn segments(&self) -> Vec<(Path, String)> {
        let (program, values) = (self.program, self.program.graph.values(self.point));
        let poles = program.denominators().filter(|&node| self.ranges[node].contains(0.0));
        let is_under_pole = program.graph.used_by(poles);
        let is_argument = |node: &Id| {
            program.guards.contains_key(node) || program.operations().any(|it| it.2.contains(node))
        };
        let zeros = (0..values.len()).filter(|&node| {
            is_under_pole[node]
                && self.ranges[node].contains(0.0)
                && values[node] != 0.0
                && program.graph.is_affine_node(node)
        });
        let mut segments = Vec::new();
        for node in zeros.take(8 * FEW).filter(is_argument).take(FEW) {
            let linear = program.graph.linear(node);
            let dropped = self
                .point
                .iter()
                .enumerate()
                .map(|(at, &value)| if linear.coefficient(at) == 0.0 { value } else { 0.0 });
            for base in [Some(dropped.collect()), self.nearest_zero(&linear, values[node].signum())]
                .into_iter()
                .flatten()
            {
                let step = self
                    .point
                    .iter()
                    .zip(&base)
                    .map(|(value, end): (&f64, &f64)| value - end)
                    .collect();
                segments.push((
                    Path { base, step, order: -1.0 },
                    format!("as `{}` nears zero", program.show(node)),
                ));
            }
        }
        segments
    }

    /// A point of the linear rows, with the same integers, at which a combination of this sign is nearest to zero.
    fn nearest_zero(&self, linear: &Linear, sign: f64) -> Option<Vec<f64>> {
        let mut problem = linear_part(self.program);
        let sides = (Interval::NONNEGATIVE * sign) - Interval::point(linear.constant);
        problem.add_row(Row::new("", sides.lower, linear.terms.iter().copied(), sides.upper));
        for (column, &value) in
            self.point.iter().enumerate().filter(|it| self.program.variables[it.0].integer)
        {
            problem.apply(Change::Bounds { column, lower: value, upper: value }).ok()?;
        }
        let values = self.maximize(problem, &(linear.clone() * -sign))?;
        Some(
            values
                .iter()
                .zip(self.point)
                .map(|(&end, start)| if end.abs() < NEGLIGIBLE * start.abs() { 0.0 } else { end })
                .collect(),
        )
    }

    fn maximize(&self, mut problem: Problem, objective: &Linear) -> Option<Vec<f64>> {
        for &(column, value) in &objective.terms {
            problem.apply(Change::Cost { column, value }).ok()?;
        }
        let solved = Lp::solve_once(self.settings.backend, &problem, &self.settings.limits)?;
        let values = solved.values.iter().zip(problem.columns());
        Some(values.map(|(value, it)| value.clamp(it.lower, it.upper)).collect())
    }
}
