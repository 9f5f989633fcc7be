//! The planes of an LP: those that it starts with, and the tangents that cut off its point.

use fracopt_expr::{Id, Node, Operator, Plane, Ranges, Side};
use fracopt_numerics::Interval;

use super::cut::Cut;
use super::layout::Layout;
use super::vertices;

/// Names a row that means the same in the LP of any node, so that its basis status can be passed on.
pub type Slot = (u32, u8);

/// The places of one side's planes, which is more than any envelope has.
const SLOTS_PER_SIDE: u8 = 32;

fn of<T: Copy>(all: &[T], nodes: &[Id]) -> Vec<T> {
    nodes.iter().map(|&node| all[node]).collect()
}

impl Layout<'_> {
    /// A plane of an operation as a row, and as a perspective cut where its argument has a switch.
    fn cut(&self, plane: Plane, node: Id, operator: Operator, arguments: &[Id]) -> Cut {
        match (self.switches.get(&arguments[0]), arguments) {
            (Some(switch), &[argument]) => switch.lifted(plane, operator, node, argument),
            _ => Cut::of_plane(plane, node, arguments),
        }
    }

    /// Gives the rows of a node's first LP, in rising slots. Tangents are added at `reference`, the values of all nodes
    /// at the incumbent. Where that is a local optimum of a convex program, they prove it.
    pub fn first_rows(
        &self,
        ranges: &[Interval],
        reference: Option<&[f64]>,
        mut add: impl FnMut(Slot, &Cut),
    ) {
        let mut places = 0..;
        let mut next = || places.next().unwrap_or(u32::MAX);
        self.rows.iter().for_each(|row| add((next(), 0), row));
        let mut add_all = |first: Slot, cuts: &mut dyn Iterator<Item = Option<Cut>>| {
            cuts.zip(first.1..)
                .for_each(|(cut, slot)| cut.iter().for_each(|cut| add((first.0, slot), cut)));
        };
        for row in self.program.rows.iter().filter(|row| row.condition.is_some()) {
            add_all((next(), 0), &mut self.conditional_cuts(row, ranges).into_iter());
        }
        for planes in self.reciprocals.envelopes(ranges) {
            add_all((next(), 0), &mut planes.into_iter());
        }
        for norm in self.norms.values() {
            let tangent = reference.and_then(|values| norm.tangent(values));
            add_all((next(), 0), &mut [tangent].into_iter());
        }
        for &(node, operator, arguments) in &self.operations {
            let (place, of_arguments) = (next(), of(ranges, arguments));
            let own = Ranges { value: ranges[node], arguments: &of_arguments };
            for side in
                self.planes[node].sides().filter(|_| of_arguments.iter().any(|it| it.width() > 0.0))
            {
                let inside = reference.map(|values| of(values, arguments)).filter(|at| {
                    of_arguments.iter().zip(at).all(|(range, &at)| range.contains(at))
                });
                // An infinite end has no tangent of its own, so it gets one well on the way there.
                let outward = [(of_arguments[0].lower, -1.0), (of_arguments[0].upper, 1.0)].map(
                    |(end, sign)| {
                        let origin = of_arguments[0]
                            .nearest(reference.map_or(0.0, |values| values[arguments[0]]));
                        (end.is_infinite() && arguments.len() == 1).then(|| {
                            vec![origin + sign * self.sizes[arguments[0]].max(origin.abs())]
                        })
                    },
                );
                let tangents =
                    [inside].into_iter().chain(outward).map(|at| operator.tangent(own, side, &at?));
                let planes = tangents.chain(operator.envelope(own, side));
                let first = (place, if side == Side::Below { 0 } else { SLOTS_PER_SIDE });
                add_all(
                    first,
                    &mut planes.map(|plane| Some(self.cut(plane?, node, operator, arguments))),
                );
            }
        }
    }

    /// For each operation that an LP's point has on the wrong side, some tangents that may cut the point off.
    pub fn tangents(&self, ranges: &[Interval], values: &[f64]) -> Vec<Vec<Cut>> {
        let mut groups =
            Vec::from_iter(self.norms.values().map(|norm| Vec::from_iter(norm.tangent(values))));
        for &(node, operator, arguments) in &self.operations {
            let at = of(values, arguments);
            let when_on = self
                .switches
                .get(&arguments[0])
                .filter(|_| at.len() == 1)
                .and_then(|it| it.argument_when_on(at[0], values));
            let excess =
                if when_on.is_some() { f64::NAN } else { operator.value(&at) - values[node] };
            for side in self.planes[node]
                .sides()
                .filter(|side| excess.is_nan() || side.sign() * excess > 0.0)
            {
                let own = Ranges { value: ranges[node], arguments: &of(ranges, arguments) };
                let points = [
                    Some(when_on.map_or(at.clone(), |it| vec![it])),
                    level_point(operator, own, values[node], at[0]),
                ];
                let planes =
                    points.into_iter().flatten().filter_map(|at| operator.tangent(own, side, &at));
                if let (Node::Sum(sum), 1) = (&self.program.graph[arguments[0]], arguments.len()) {
                    groups.extend(
                        vertices::cut(node, operator, sum, side, ranges, values)
                            .map(|cut| vec![cut]),
                    );
                }
                groups
                    .push(planes.map(|plane| self.cut(plane, node, operator, arguments)).collect());
            }
        }
        groups
    }
}

/// The point near `argument` at which a function of one argument has some value. Where the function is steep or has
/// no value at `argument`, the tangent there cuts deeper.
fn level_point(operator: Operator, ranges: Ranges, value: f64, argument: f64) -> Option<Vec<f64>> {
    (ranges.arguments.len() == 1).then_some(())?;
    let level = operator.preimage(Ranges { value: Interval::point(value), ..ranges }, 0);
    Some(level.nearest(argument)).filter(|it| it.is_finite() && *it != argument).map(|it| vec![it])
}
