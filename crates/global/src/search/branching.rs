//! Which range to split: a fractional integer's, or else that of an argument of the operation whose violation costs
//! the bound most.

use fracopt_expr::{Id, Node, Operator};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::{CANCELLATION, ROW};

use super::Search;
use super::bounding::FocusNode;
use super::splitting::{Span, centre};
use crate::relaxation::{Layout, LpPoint};

/// The weight of a violation's own size in a score, beside its cost to the bound.
const OWN_SIZE: f64 = 0.05;
/// The share of its score that a violation keeps if tangents alone could remove it.
const CONVEX: f64 = 1e-3;
/// Envelopes must cost the first share of a node's gap for OBBT to run, and the second for a spatial branch to come
/// before a branch on an integer.
const OBBT_SHARE: f64 = 0.25;
const SPATIAL_SHARE: f64 = 0.5;
/// OBBT takes the envelopes that cost at least this share of the costliest, and at most this many expressions.
const COSTLY: f64 = 0.02;
const MAX_COSTLY: usize = 20;

/// The range that each of two children gives a node.
type Branches = [(Id, Interval); 2];

/// An operation whose column violates its definition at the LP's point.
struct Violation<'a> {
    node: Id,
    operator: Operator,
    arguments: &'a [Id],
    /// What it costs the bound, and its size relative to the operation's.
    cost: f64,
    share: f64,
}

impl Search<'_> {
    /// The children's ranges, in the order to search them, unless nothing can be split.
    ///
    /// `fractional` has the integers to prefer, each with its score.
    pub(super) fn branches(
        &self,
        focus: &FocusNode,
        fractional: Vec<(f64, Id)>,
    ) -> Option<Branches> {
        let (ranges, relaxed) = (&focus.ranges[..], focus.relaxed.as_ref());
        let values =
            &relaxed.map_or_else(|| centre(ranges, &self.layout.sizes), |it| it.values.clone());
        let split =
            |node: Id| Some(self.span(node, ranges).split(values[node])?.map(|part| (node, part)));
        let best = |mut scored: Vec<(f64, Id)>| {
            scored.sort_by(|a, b| b.0.total_cmp(&a.0));
            scored.into_iter().find_map(|(_, node)| split(node))
        };
        let program = self.layout.program;
        let integers = (0..program.variables.len())
            .filter(|&it| program.variables[it].integer && ranges[it].width() > 0.0);
        let switches = program.rows.iter().filter_map(|row| {
            let (switch, on) = row.condition?;
            let is_violated = !row.sides.contains(program.graph.linear(row.node).value(values));
            (is_violated && values[switch].round() == f64::from(on)).then_some((0.0, switch))
        });
        let violations = relaxed.map_or_else(Vec::new, |it| self.violations(ranges, it));
        let widths = |nodes: &mut dyn Iterator<Item = Id>| {
            Vec::from_iter(nodes.map(|it| (self.relative_width(it, ranges), it)))
        };
        best(fractional)
            .or_else(|| focus.steepest.filter(|_| relaxed.is_none()).and_then(split))
            .or_else(|| best(switches.collect()))
            .or_else(|| violations.iter().find_map(|it| complementarity(it, ranges)))
            .or_else(|| best(self.scores(&violations, ranges)))
            .or_else(|| {
                best(widths(
                    &mut program.guards.keys().copied().filter(|&it| self.is_at_zero(it, values)),
                ))
            })
            .or_else(|| best(widths(&mut integers.clone())))
            .or_else(|| best(widths(&mut self.nonlinear_variables.iter().copied())))
    }

    /// Whether a fractional integer comes before a continuous range. It does unless the envelopes of a few operations on long
    /// sums make up most of the gap, since fixing one integer hardly narrows those.
    pub(super) fn prefers_integers(&self, focus: &FocusNode) -> bool {
        let Some(relaxed) = focus.relaxed.as_ref().filter(|_| self.has_long_arguments) else {
            return true;
        };
        let cost: f64 =
            self.violations(&focus.ranges, relaxed).iter().map(|violation| violation.cost).sum();
        cost <= SPATIAL_SHARE * (focus.bound - self.cutoff())
    }

    /// The nodes whose ranges shape the envelopes that cost an LP's bound most, if those make up much of a gap.
    pub(super) fn costliest_nodes(
        &self,
        ranges: &[Interval],
        relaxed: &LpPoint,
        gap: f64,
    ) -> Vec<Id> {
        let mut violations = self.violations(ranges, relaxed);
        violations.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        if violations.iter().map(|it| it.cost).sum::<f64>() < OBBT_SHARE * gap {
            return Vec::new();
        }
        let mut nodes = Vec::new();
        for Violation { node, operator, arguments, .. } in
            violations.iter().filter(|it| it.cost > violations[0].cost * COSTLY)
        {
            let own = envelope_nodes(*node, *operator, arguments)
                .into_iter()
                .filter(|it| !nodes.contains(it));
            nodes.extend(Vec::from_iter(
                own.filter(|&it| !self.propagator.is_whole(it) || ranges[it].width() > 1.0),
            ));
        }
        nodes.truncate(MAX_COSTLY);
        nodes
    }

    fn span(&self, node: Id, ranges: &[Interval]) -> Span {
        let (size, is_whole) = (self.layout.sizes[node], self.propagator.is_whole(node));
        Span {
            range: ranges[node],
            size,
            is_whole,
            is_guarded: self.layout.program.guards.contains_key(&node),
        }
    }

    /// Whether an LP's point has a node at zero, but for rounding.
    pub(super) fn is_at_zero(&self, node: Id, values: &[f64]) -> bool {
        values[node].abs() <= CANCELLATION * self.layout.program.graph.linear(node).size(values)
    }

    /// How much is left of a node's first range. An unbounded range counts for less as it moves outward.
    fn relative_width(&self, node: Id, ranges: &[Interval]) -> f64 {
        let (range, size) = (ranges[node], self.layout.sizes[node]);
        match range.is_bounded() {
            true => {
                range.width()
                    / self.ranges[node]
                        .width()
                        .min(range.magnitude().max(4.0 * size))
                        .max(range.width())
                        .max(f64::MIN_POSITIVE)
            }
            false => 2.0 * (size / (size + range.nearest(0.0).abs())).powf(0.25),
        }
    }

    fn violations(
        &self,
        ranges: &[Interval],
        LpPoint { values, weights, .. }: &LpPoint,
    ) -> Vec<Violation<'_>> {
        let mut violations = Vec::new();
        for &(node, operator, arguments) in &self.layout.operations {
            let exact = operator.value(&Vec::from_iter(arguments.iter().map(|&it| values[it])));
            let (excess, size) = (exact - values[node], exact.abs().max(values[node].abs()));
            let side = self.layout.pulls[node]
                .sides()
                .find(|side| !excess.is_finite() || side.sign() * excess > ROW / 16.0 * size);
            let Some(side) = side else { continue };
            let is_convex = operator
                .is_convex_on(&Vec::from_iter(arguments.iter().map(|&it| ranges[it])), side);
            let excess = if excess.is_finite() {
                excess.abs()
            } else {
                size.max(self.layout.sizes[node]).min(f64::MAX)
            };
            let excess = excess * if is_convex && exact.is_finite() { CONVEX } else { 1.0 };
            let (cost, share) =
                (excess * weights[node], excess / size.max(self.layout.sizes[node]).min(f64::MAX));
            violations.push(Violation { node, operator, arguments, cost, share });
        }
        violations
    }

    /// The nodes whose splitting would lessen some violations, each with a score.
    fn scores(&self, violations: &[Violation], ranges: &[Interval]) -> Vec<(f64, Id)> {
        let most =
            |of: fn(&Violation) -> f64| violations.iter().map(of).fold(f64::MIN_POSITIVE, f64::max);
        let (cost, share, mut scores) =
            (most(|it| it.cost), most(|it| it.share), vec![0.0; ranges.len()]);
        // Branching on variables pays where they are at most half as many as the operations' arguments.
        let has_few_variables = 2 * self.nonlinear_variables.len() <= self.dimensions;
        for violation in violations {
            let candidates =
                envelope_nodes(violation.node, violation.operator, violation.arguments);
            let widest = candidates
                .iter()
                .map(|&it| self.relative_width(it, ranges))
                .fold(f64::MIN_POSITIVE, f64::max);
            for node in candidates {
                let score = (violation.cost / cost + OWN_SIZE * violation.share / share)
                    * (self.relative_width(node, ranges) / widest).powi(2);
                let is_regular = ranges[violation.node].is_bounded()
                    && violation.arguments.iter().all(|&it| self.is_regular(it, ranges));
                let has_pole =
                    ranges[node].has_both_signs() && self.layout.program.guards.contains_key(&node);
                // Splitting a sum of integers never ends beside a pole, and pays only where the sum is long.
                let needs_variables = !(self.is_continuous[node]
                    || has_pole
                    || is_regular && self.has_long_arguments);
                scores[if has_few_variables && is_regular || needs_variables {
                    self.widest_variable(node, ranges)
                } else {
                    node
                }] += score;
            }
        }
        scores.into_iter().zip(0..).filter(|it| it.0 > 0.0).collect()
    }

    /// Whether a node has a bounded range that holds no pole and no edge of a domain.
    fn is_regular(&self, node: Id, ranges: &[Interval]) -> bool {
        ranges[node].is_bounded()
            && !(self.layout.program.guards.contains_key(&node) && ranges[node].contains(0.0))
    }

    /// The variable under a node that adds most to the width of its range.
    fn widest_variable(&self, mut node: Id, ranges: &[Interval]) -> Id {
        loop {
            let widths: Vec<(f64, Id)> = match &self.layout.program.graph[node] {
                Node::Variable => return node,
                Node::Sum(sum) => sum
                    .terms
                    .iter()
                    .map(|&(term, weight)| (weight.abs() * ranges[term].width(), term))
                    .collect(),
                Node::Apply(_, arguments) => {
                    arguments.iter().map(|&it| (self.relative_width(it, ranges), it)).collect()
                }
            };
            match widths.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((width, widest)) if width > 0.0 => node = widest,
                _ => return node,
            }
        }
    }

    /// The nodes for OBBT at the root, the unbounded nodes first.
    pub(super) fn obbt_candidates(&self, ranges: &[Interval]) -> Vec<Id> {
        let mut nodes = envelope_dimensions(self.layout, ranges);
        let numerators = self
            .layout
            .operations
            .iter()
            .filter(|it| it.1 == Operator::Ratio && !ranges[it.2[0]].is_bounded());
        nodes.extend(numerators.map(|it| it.2[0]));
        nodes.retain(|&node| !self.propagator.is_whole(node) || ranges[node].width() > 1.0);
        nodes.sort_by_key(|&node| (ranges[node].is_bounded(), node));
        nodes.dedup();
        nodes
    }

    /// Why a node with this bound cannot be settled, and what the user can do about it.
    pub(super) fn obstacle(&self, ranges: &[Interval], bound: f64) -> String {
        let (program, sizes) = (self.layout.program, &self.layout.sizes);
        let distance = |node: &Id| ranges[*node].nearest(0.0).abs() / sizes[*node];
        let open = self
            .nonlinear_variables
            .iter()
            .copied()
            .chain(0..program.variables.len())
            .filter(|&it| !self.ranges[it].is_bounded());
        let farthest = open.rev().max_by(|a, b| distance(a).total_cmp(&distance(b)));
        let is_pole = |node: &Id| {
            ranges[*node].contains(0.0) && ranges[*node].magnitude() < ROW * sizes[*node]
        };
        let claim = if bound.is_finite() {
            "the gap cannot be closed"
        } else {
            "no finite bound can be proved"
        };
        match (program.guards.keys().copied().find(is_pole), farthest) {
            (Some(pole), _) => format!(
                "{claim} where `{}` nears zero; add a constraint that keeps it from zero",
                program.show(pole)
            ),
            (_, Some(variable)) => {
                let side = if self.ranges[variable].upper.is_finite()
                    || self.ranges[variable].lower.is_infinite() && ranges[variable].upper <= 0.0
                {
                    "a lower"
                } else {
                    "an upper"
                };
                format!(
                    "{claim} while `{}` is unbounded; give it {side} bound",
                    program.variables[variable].name
                )
            }
            _ => format!(
                "{claim} with the LPs that the back end solves in double precision; raise the gap"
            ),
        }
    }
}

/// The nodes whose ranges shape the planes that tangents cannot improve.
pub fn envelope_dimensions(layout: &Layout, ranges: &[Interval]) -> Vec<Id> {
    let mut nodes = Vec::new();
    for &(node, operator, arguments) in &layout.operations {
        let of_arguments = Vec::from_iter(arguments.iter().map(|&it| ranges[it]));
        if layout.pulls[node].sides().any(|side| !operator.is_convex_on(&of_arguments, side)) {
            nodes.extend(envelope_nodes(node, operator, arguments));
        }
    }
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

/// The nodes whose ranges an operation's envelope is built on.
fn envelope_nodes(node: Id, operator: Operator, arguments: &[Id]) -> Vec<Id> {
    if operator == Operator::Ratio { vec![arguments[1], node] } else { arguments.to_vec() }
}

/// A product that must be zero has one factor or the other at zero.
fn complementarity(violation: &Violation, ranges: &[Interval]) -> Option<Branches> {
    let is_open = |&node: &Id| ranges[node].contains(0.0) && ranges[node].width() > 0.0;
    (violation.operator == Operator::Product
        && ranges[violation.node] == Interval::point(0.0)
        && violation.arguments.iter().all(is_open))
    .then(|| [0, 1].map(|at| (violation.arguments[at], Interval::point(0.0))))
}
