//! Optimisation-based bound tightening (OBBT): each node in turn is maximised and minimised over the relaxation.

use fracopt_core::Limits;
use fracopt_expr::{Id, Linear, Program};
use fracopt_numerics::Interval;

use crate::presolve::presolved;
use crate::relaxation::{Layout, LpResult, Relaxation};
use crate::{Empty, Propagator, Settings};

/// Filtering: an end of a range gets no LP of its own once some LP's point has come this near it, relative to the
/// range.
const REACHED: f64 = 1e-3;
/// The largest LP that is solved for one node's sign.
const MAX_COLUMNS: usize = 20_000;

/// The range of every node, by propagation and by LPs on some nodes that are variables or have guards. There are none
/// if the program is proved infeasible.
pub fn tightened_ranges(
    program: &Program,
    nodes: &[Id],
    settings: &Settings,
) -> Option<Vec<Interval>> {
    let propagator = Propagator::new(program);
    let mut ranges = propagator.root().ok()?;
    let layout = Layout::new(program, &ranges);
    // An LP that fails only leaves the ranges wider.
    if let Ok(mut relaxation) = Relaxation::new(&layout, settings.backend)
        && relaxation.load(&ranges, None, None).is_ok()
    {
        let found =
            obbt(&mut relaxation, &ranges, nodes, &settings.limits.share(4), |_| ()).ok()?;
        propagator.narrow(&mut ranges, found).ok()?;
    }
    Some(ranges)
}

/// The range of one node that is not affine, by way of the curvature that it has. There is none if the program is proved
/// infeasible.
pub fn proved_range(program: &Program, node: Id, settings: &Settings) -> Option<Interval> {
    let mut program = Program { objective: node, ..program.clone() };
    program = presolved(&program, &Propagator::new(&program).root().ok()?);
    let ranges = Propagator::new(&program).root().ok()?;
    let (mut range, layout) = (ranges[program.objective], Layout::new(&program, &ranges));
    if range.has_both_signs()
        && layout.columns.len() <= MAX_COLUMNS
        && let Ok(mut relaxation) = Relaxation::new(&layout, settings.backend)
        && relaxation.load(&ranges, None, None).is_ok()
    {
        // The side that is nearer to zero is the likelier to be proved empty.
        let sign = if -range.lower <= range.upper { -1.0 } else { 1.0 };
        match relaxation.maximize(
            &(program.graph.linear(program.objective) * sign),
            f64::NEG_INFINITY,
            0,
            &settings.limits.share(4),
        ) {
            LpResult::Empty => return None,
            LpResult::Point(relaxed) => {
                range = (Interval::at_most(relaxed.bound) * sign).within(range)
            }
            LpResult::CutOff(_) | LpResult::Unknown => {}
        }
    }
    Some(range)
}

/// The ranges that a loaded LP proves for some nodes that have columns. `visit` sees the point of each LP.
pub fn obbt(
    relaxation: &mut Relaxation,
    ranges: &[Interval],
    nodes: &[Id],
    limits: &Limits,
    mut visit: impl FnMut(&[f64]),
) -> Result<Vec<(Id, Interval)>, Empty> {
    let free = nodes.iter().filter(|&&node| ranges[node].width() > 0.0);
    let mut ends = Vec::from_iter(free.rev().flat_map(|&node| [(node, -1.0), (node, 1.0)]));
    let mut found = Vec::new();
    while let Some((node, sign)) = ends.pop().filter(|_| !limits.expired()) {
        match relaxation.maximize(&(Linear::of(node) * sign), f64::NEG_INFINITY, 0, limits) {
            LpResult::Empty => return Err(Empty::Disjoint),
            LpResult::Point(relaxed) => {
                found.push((node, Interval::at_most(relaxed.bound) * sign));
                ends.retain(|&(node, sign)| {
                    let (range, end) = (ranges[node], sign * (ranges[node] * sign).upper);
                    // An end at zero may be a pole, so nothing short of it will do.
                    (relaxed.values[node] - end).abs()
                        > REACHED * range.width().min(end.abs()).min(f64::MAX)
                });
                visit(&relaxed.values);
            }
            LpResult::CutOff(_) | LpResult::Unknown => {}
        }
    }
    Ok(found)
}
