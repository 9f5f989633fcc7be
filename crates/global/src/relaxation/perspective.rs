//! Perspective cuts (Frangioni and Gentile, 2006), for a convex function of an argument that a binary switches off.
//!
//! With the switch off, the argument and the value are known, so any plane can be moved to touch that point. With the
//! switch on, the plane stays where it is. The best plane for a fractional switch is the tangent at the value that the
//! argument would have *if the switch were on*.

use fracopt_expr::{Id, Operator, Plane};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::INTEGRALITY;

use super::cut::Cut;
use crate::switches::Switch;

impl Switch {
    /// The value that the argument would have with the switch on, if an LP's point were a mix of the two cases.
    pub fn argument_when_on(self, argument: f64, values: &[f64]) -> Option<f64> {
        let share = (values[self.variable] - self.off).abs();
        (share > INTEGRALITY).then(|| self.value + (argument - self.value) / share)
    }

    /// A plane of the operation at `node`, moved as far as it can be with the switch off.
    pub fn lifted(self, plane: Plane, operator: Operator, node: Id, argument: Id) -> Cut {
        let at = Interval::point(self.value);
        let height = operator.range(&[at]) * plane.value + at * plane.arguments[0];
        let gain = Some((height - Interval::point(plane.lower)).lower)
            .filter(|it| it.is_normal() && *it > 0.0);
        let mut cut = Cut::of_plane(plane, node, &[argument]);
        if let Some(gain) = gain {
            cut.entries.push((self.variable, if self.off == 0.0 { gain } else { -gain }));
            cut.sides = cut.sides + Interval::point(gain * (1.0 - self.off));
        }
        cut
    }
}
