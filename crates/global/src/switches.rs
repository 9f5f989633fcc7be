//! Finds semicontinuous nodes by probing. A binary variable is the switch of a node if one of its values fixes that
//! node.

use std::collections::HashMap;

use fracopt_expr::{Id, Operator, Program};
use fracopt_numerics::Interval;

use crate::Propagator;

/// The most binaries times nodes that are probed.
const MAX_WORK: usize = 4_000_000;

/// A binary variable that fixes a node.
#[derive(Clone, Copy, Debug)]
pub struct Switch {
    pub variable: Id,
    /// The variable's value that fixes the node, and the node's value then.
    pub off: f64,
    pub value: f64,
}

/// The switch of each continuous node that has one and is the argument of a function of one argument.
pub fn switches(
    program: &Program,
    propagator: &Propagator,
    ranges: &[Interval],
) -> HashMap<Id, Switch> {
    let curves = program
        .operations()
        .filter(|it| it.2.len() == 1 && it.1 != Operator::Abs)
        .map(|it| it.2[0]);
    let mut arguments =
        Vec::from_iter(curves.filter(|&it| !propagator.is_whole(it) && ranges[it].width() > 0.0));
    let binaries = (0..program.variables.len())
        .filter(|&it| program.variables[it].integer && ranges[it] == Interval::new(0.0, 1.0));
    let mut switches = HashMap::new();
    for (variable, off) in
        binaries.take(MAX_WORK / ranges.len()).flat_map(|it| [(it, 0.0), (it, 1.0)])
    {
        let mut probed = if arguments.is_empty() { break } else { ranges.to_vec() };
        if propagator.narrow(&mut probed, [(variable, Interval::point(off))]).is_ok() {
            let fixed = arguments.extract_if(.., |node| probed[*node].width() == 0.0);
            switches.extend(
                fixed.map(|node| (node, Switch { variable, off, value: probed[node].lower })),
            );
        }
    }
    switches
}
