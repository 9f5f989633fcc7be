//! Convex programs, which need no tree. A local solve finds the optimum, and one tangent of each row there proves it.
//!
//! A program is convex by the rules of composition if each operation is convex on every side that the relaxation must
//! bound (see `Pull`). The tangent of a whole row comes from replacing each operation by its tangent, from the
//! outermost inward. The LP of those tangents has the variables as its only columns, so it costs little beside the
//! local solve.

use std::collections::BTreeMap;

use fracopt_expr::{Id, Linear, Node, Program, Pull, Ranges, Side};
use fracopt_numerics::Interval;

use crate::relaxation::{Cut, Layout, LpResult, Relaxation};
use crate::{Propagator, Settings};

impl Layout<'_> {
    /// Whether the program is convex over some ranges, but for its integers.
    pub fn is_convex(&self, ranges: &[Interval]) -> bool {
        self.is_convex_under(&self.pulls, ranges)
    }

    /// Whether the objective is concave over some ranges.
    pub fn has_concave_objective(&self, ranges: &[Interval]) -> bool {
        self.is_convex_under(&self.program.objective_pulls(ranges), ranges)
    }

    fn is_convex_under(&self, pulls: &[Pull], ranges: &[Interval]) -> bool {
        self.operations.iter().all(|&(node, operator, arguments)| {
            let of_arguments = Vec::from_iter(arguments.iter().map(|&it| ranges[it]));
            let is_norm = |side| side == Side::Below && self.norms.contains_key(&node);
            pulls[node]
                .sides()
                .all(|side| operator.is_convex_on(&of_arguments, side) || is_norm(side))
        })
    }

    /// The bound that the tangents at a point prove on the points in some ranges. It is valid for any program and point.
    pub fn bound_by_tangents(
        &self,
        ranges: &[Interval],
        point: &[f64],
        settings: &Settings,
    ) -> Option<f64> {
        let (program, values) = (self.program, self.program.graph.values(point));
        let variables = program.variables.iter().zip(ranges);
        let mut outer = Program::new(
            variables.map(|(it, &range)| fracopt_expr::Variable { range, ..it.clone() }).collect(),
        );
        for row in program.unconditional_rows() {
            let linear = program.graph.linear(row.node);
            if program.graph.is_affine(&linear) {
                outer.add_row("", linear, row.sides, None);
                continue;
            }
            for (side, sign) in [(row.sides.lower, 1.0), (row.sides.upper, -1.0)]
                .into_iter()
                .filter(|it| it.0.is_finite())
            {
                let Some(Linear { terms, constant }) =
                    self.overestimator(linear.clone() * sign, ranges, &values)
                else {
                    continue;
                };
                let sides = Interval::at_least(sign * side) - Interval::point(constant);
                outer.add_row("", Linear { terms, constant: 0.0 }, sides, None);
            }
        }
        let objective =
            self.overestimator(program.graph.linear(program.objective), ranges, &values)?;
        let ranges = Propagator::new(&outer).root().ok()?;
        let layout = Layout::new(&outer, &ranges);
        let mut relaxation = Relaxation::new(&layout, settings.backend).ok()?;
        relaxation.load(&ranges, None, Some(&outer.graph.values(point))).ok()?;
        match relaxation.maximize(&objective, f64::NEG_INFINITY, 0, &settings.limits) {
            LpResult::Point(relaxed) => Some(relaxed.bound),
            _ => None,
        }
    }

    /// An affine overestimator of a combination of nodes, in the variables alone, that is nearly tight at `values`.
    fn overestimator(&self, linear: Linear, ranges: &[Interval], values: &[f64]) -> Option<Linear> {
        let mut waiting = BTreeMap::from_iter(
            linear.terms.iter().map(|&(node, weight)| (node, Interval::point(weight))),
        );
        let (mut constant, mut terms) = (Interval::point(linear.constant), Vec::new());
        while let Some((node, exact)) = waiting.pop_last() {
            // The coefficient is rounded in the direction in which the node's range bounds the error.
            let weight = if ranges[node].upper.is_infinite() { exact.upper } else { exact.lower };
            constant = constant + (exact - Interval::point(weight)) * ranges[node];
            let mut pass = |to: Id, share: Interval| {
                waiting.entry(to).and_modify(|sum| *sum = *sum + share).or_insert(share);
            };
            match &self.program.graph[node] {
                _ if weight == 0.0 => {}
                Node::Variable => terms.push((node, weight)),
                Node::Sum(sum) => {
                    sum.terms
                        .iter()
                        .for_each(|&(term, factor)| pass(term, Interval::point(factor) * weight));
                    constant = constant + Interval::point(sum.constant) * weight;
                }
                Node::Apply(..) => {
                    let Cut { entries, sides } = self.own_tangent(node, weight, ranges, values)?;
                    let others = entries.into_iter().filter(|entry| entry.0 != node);
                    others.for_each(|(other, factor)| {
                        pass(other, Interval::point(factor) * weight.abs())
                    });
                    constant = constant - Interval::point(sides.lower) * weight.abs();
                }
            }
        }
        constant.upper.is_finite().then(|| Linear::new(terms, constant.upper))
    }

    /// A tangent in which an operation has the coefficient 1 if `weight` is negative, and -1 if it is positive.
    fn own_tangent(
        &self,
        node: Id,
        weight: f64,
        ranges: &[Interval],
        values: &[f64],
    ) -> Option<Cut> {
        let side = if weight > 0.0 { Side::Above } else { Side::Below };
        match (&self.program.graph[node], self.norms.get(&node)) {
            (_, Some(norm)) if side == Side::Below => norm.tangent(values),
            (Node::Apply(operator, arguments), _) => {
                let (of_arguments, at): (Vec<_>, Vec<_>) =
                    arguments.iter().map(|&it| (ranges[it], values[it])).unzip();
                let plane = operator.tangent(
                    Ranges { value: ranges[node], arguments: &of_arguments },
                    side,
                    &at,
                )?;
                (plane.value == side.sign()).then(|| Cut::of_plane(plane, node, arguments))
            }
            _ => None,
        }
    }
}
