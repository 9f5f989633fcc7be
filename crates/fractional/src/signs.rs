//! Proves the sign of each denominator over the feasible set, splits the set where it has both, and multiplies rows by
//! the denominators whose signs are known.

use std::collections::BTreeSet;

use fracopt_expr::{Graph, Guard, Id, Linear, Program};
use fracopt_global::{Propagator, Settings, proved_range, tightened_ranges};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::NOISE;

use crate::fractions::{Fractions, Ratio, Reader, sides_at_zero};

/// With more sign cases than this, one search over all of them does better.
const MAX_CASES: usize = 256;
/// Past this many nodes, only those that need a sign or a bound get LPs.
const FEW: usize = 100;
/// A denominator under this share of its size is near zero.
const NEAR: f64 = 1e-2;

/// A part of the feasible set. Once it is split far enough, every denominator has one sign in it.
#[derive(Clone, Debug)]
pub struct SignCase {
    pub program: Program,
    /// A proved range for each node.
    pub ranges: Vec<Interval>,
    /// The objective as a sum of ratios, if it is one.
    pub sum: Option<Fractions>,
    /// The ratios whose minimum is the objective. The list is empty if the objective has another form.
    pub min_of: Vec<Ratio>,
    /// The denominators in integer variables that already have a row to keep them from zero.
    separated: BTreeSet<Id>,
    /// Whether some sign is assumed, and not proved.
    is_split: bool,
}

impl SignCase {
    /// A program with its rows cleared of ratios where that can be done, unless it is proved infeasible.
    pub fn of(program: Program, settings: &Settings) -> Option<Self> {
        Self::resumed(program, BTreeSet::new(), settings)
    }

    fn resumed(
        mut program: Program,
        mut separated: BTreeSet<Id>,
        settings: &Settings,
    ) -> Option<Self> {
        let ranges = loop {
            let denominators = Vec::from_iter(program.denominators());
            let ranges =
                proved_ranges(&program, &denominators, Interval::has_both_signs, settings)?;
            let has_steps = fix_signs(&mut program, &ranges, &mut separated);
            if !(clear_rows(&mut program, &ranges) | has_steps) {
                break ranges;
            }
        };
        let mut reader = Reader::new(&mut program.graph, &ranges);
        let (sum, mut min_of) =
            (reader.fractions(program.objective), reader.min_of(program.objective));
        // A ratio whose numerator is zero has left only its guard, and the methods for one ratio still take it.
        if let Some(constant) = program
            .graph
            .linear(program.objective)
            .as_constant()
            .filter(|_| !program.guards.is_empty())
        {
            min_of.push(Ratio { is_written: false, ..Ratio::over_one(constant.into()) });
        }
        let mut case = Self { program, ranges, sum, min_of, separated, is_split: false };
        case.program.graph.extend_ranges(&mut case.ranges);
        Some(case)
    }

    /// The case with an objective that has no ratio. A nonlinear denominator that only the old objective had may be zero in
    /// it, since that guard would hide the new objective's curvature.
    pub fn without_ratios(&self, objective: impl FnOnce(&mut Graph) -> Linear) -> Self {
        let (mut program, mut ranges) = (self.program.clone(), self.ranges.clone());
        let objective = objective(&mut program.graph);
        program.maximize(objective);
        program.graph.extend_ranges(&mut ranges);
        let guards = std::mem::take(&mut program.guards);
        program.guard_operations();
        let is_kept = |node: &Id| {
            self.is_split
                || program.guards.contains_key(node)
                || program.graph.is_affine_node(*node)
        };
        program.guards = guards.into_iter().filter(|guard| is_kept(&guard.0)).collect();
        let separated = self.separated.clone();
        Self { program, ranges, sum: None, min_of: Vec::new(), separated, ..*self }
    }

    /// The first denominator that may have either sign.
    pub fn unsigned(&self) -> Option<Id> {
        self.program.denominators().find(|&node| self.ranges[node].has_both_signs())
    }

    /// The denominators that may come arbitrarily near zero.
    pub fn poles(&self) -> impl Iterator<Item = Id> {
        self.program.denominators().filter(|&node| self.ranges[node].contains(0.0))
    }

    /// Whether a point could be on its way to infinity or to a pole.
    pub fn is_near_pole_or_infinity(&self, point: Option<&[f64]>) -> bool {
        let Some(values) = point.map(|point| self.program.graph.values(point)) else {
            return false;
        };
        let sizes = self.program.sizes(&self.ranges);
        !self.ranges[..self.program.variables.len()].iter().all(|range| range.is_bounded())
            || self.poles().any(|node| values[node].abs() < NEAR * sizes[node])
    }

    /// The sign cases that partition this case, in each of which every denominator has one sign. The result is `None`
    /// if there are too many, or if the first is not `worth` splitting for.
    pub fn split(&self, settings: &Settings, worth: impl Fn(&Self) -> bool) -> Option<Vec<Self>> {
        let (mut open, mut done) = (vec![self.clone()], Vec::new());
        while let Some(case) = open.pop() {
            let Some(node) = case.unsigned() else {
                (!done.is_empty() || worth(&case)).then(|| done.push(case))?;
                continue;
            };
            (open.len() + done.len() < MAX_CASES && open.len() < MAX_CASES.ilog2() as usize * 2)
                .then_some(())?;
            for range in [-Interval::NONNEGATIVE, Interval::NONNEGATIVE] {
                let mut side = case.program.clone();
                side.guards.insert(node, Guard { range, excludes_zero: true });
                let side = Self::resumed(side, case.separated.clone(), settings);
                open.extend(side.map(|side| Self { is_split: true, ..side }));
            }
        }
        Some(done)
    }

    /// The ranges, with those that a MILP needs tightened by LPs. There are none if the case is proved infeasible.
    pub fn ranges_for_a_milp(&self, settings: &Settings) -> Option<Vec<Interval>> {
        let (program, mut is_needed) = (&self.program, self.program.nonlinear_nodes());
        let conditional = program
            .graph
            .used_by(program.rows.iter().filter(|row| row.condition.is_some()).map(|row| row.node));
        is_needed
            .iter_mut()
            .zip(conditional)
            .for_each(|(is_needed, is_conditional)| *is_needed |= is_conditional);
        let needed = Vec::from_iter(
            (0..program.variables.len())
                .filter(|&it| is_needed[it] && !program.variables[it].is_binary()),
        );
        let mut ranges = proved_ranges(program, &needed, |range| !range.is_bounded(), settings)?;
        ranges
            .iter_mut()
            .zip(&self.ranges)
            .for_each(|(range, &known)| *range = range.within(known));
        // A solver's own presolve does better with the other variables' bounds as they were written.
        for (node, variable) in program.variables.iter().enumerate().filter(|it| !is_needed[it.0]) {
            ranges[node] = variable.range;
        }
        Some(ranges)
    }
}

/// The range of every node over the feasible set, with bound tightening by LPs on some `nodes`. A node gets LPs if its
/// range `needs_lp`. All of `nodes` get LPs if they are few and the program is small and has integers, since tight
/// ranges then make a tight MILP.
fn proved_ranges(
    program: &Program,
    nodes: &[Id],
    needs_lp: fn(Interval) -> bool,
    settings: &Settings,
) -> Option<Vec<Interval>> {
    let (mut rows, is_discrete) = (program.clone(), program.has_integers());
    rows.maximize(Linear::default());
    let rough = Propagator::new(&rows).root().ok()?;
    let (affine, curved): (Vec<Id>, Vec<Id>) =
        nodes.iter().partition(|&&node| rows.graph.is_affine_node(node));
    let is_worth = |&node: &Id| {
        !rows.rows.is_empty()
            && (nodes.len() <= FEW && is_discrete && program.variables.len() <= 10 * FEW
                || needs_lp(rough[node]))
    };
    let affine = Vec::from_iter(affine.into_iter().filter(is_worth).take(4 * FEW));
    let mut ranges =
        if affine.is_empty() { rough } else { tightened_ranges(&rows, &affine, settings)? };
    for node in curved.into_iter().take(4) {
        if ranges[node].has_both_signs() {
            ranges[node] = proved_range(&rows, node, settings)?.within(ranges[node]);
        }
    }
    ranges.truncate(program.graph.nodes().len());
    for node in 0..ranges.len() {
        ranges[node] = program.graph.range(node, &ranges).within(ranges[node]);
    }
    Some(ranges)
}

/// Writes each proved sign into its guard, since the rows that prove the sign may be rewritten. A denominator in
/// integer variables also gets a row that keeps it one step from zero. The result tells whether any row was added.
fn fix_signs(program: &mut Program, ranges: &[Interval], separated: &mut BTreeSet<Id>) -> bool {
    let (is_whole, by_bounds, before) =
        (program.whole_nodes(), program.ranges(), program.rows.len());
    for node in Vec::from_iter(program.denominators().filter(|&it| !ranges[it].has_both_signs())) {
        let sign = if ranges[node].lower >= 0.0 { 1.0 } else { -1.0 };
        program
            .guards
            .insert(node, Guard { range: Interval::NONNEGATIVE * sign, excludes_zero: true });
        let positive = program.graph.linear(node) * sign;
        if by_bounds[node].contains(0.0)
            && positive.nodes().all(|it| is_whole[it])
            && let Some(step) = least_positive(&positive, &by_bounds)
            && separated.insert(node)
        {
            program.add_row(
                &format!("sign of {}", program.show(node)),
                positive,
                Interval::at_least(step),
                None,
            );
        }
    }
    program.rows.len() > before
}

/// A value that a combination of whole numbers is at least, whenever it is above zero.
fn least_positive(linear: &Linear, ranges: &[Interval]) -> Option<f64> {
    let numbers =
        || linear.terms.iter().map(|term| term.1).chain([linear.constant]).filter(|&it| it != 0.0);
    if numbers().all(|number| number > 0.0) && linear.nodes().all(|node| ranges[node].lower >= 0.0)
    {
        return numbers().reduce(f64::min);
    }
    // Otherwise its values are multiples of its numbers' common divisor, if they are short decimals in some unit.
    let unit = 10_f64.powi(numbers().map(f64::abs).reduce(f64::min)?.log10().floor() as i32);
    let is_whole = |step: &f64| {
        numbers().map(|it| (it / step).abs()).all(|it| (it - it.round()).abs() < NOISE && it < 1e6)
    };
    let step = (0..6).map(|digits| unit / 10_f64.powi(digits)).find(is_whole)?;
    let divisor = numbers().map(|number| (number / step).abs().round()).reduce(|mut a, mut b| {
        while b > 0.0 {
            (a, b) = (b, a % b);
        }
        a
    });
    Some(divisor? * step)
}

/// Multiplies each row that is one ratio by its denominator, and tells whether there was any.
fn clear_rows(program: &mut Program, ranges: &[Interval]) -> bool {
    let mut reader = Reader::new(&mut program.graph, ranges);
    let mut ratio_of = |node: Id| {
        let Fractions { rest, mut ratios } =
            reader.fractions(Some(node).filter(|&it| it < ranges.len())?)?;
        Some((ratios.pop().filter(|it| it.is_written && ratios.is_empty())?, rest.as_constant()?))
    };
    let ratios = Vec::from_iter(program.rows.iter().map(|row| ratio_of(row.node)));
    let has_any = ratios.iter().any(Option::is_some);
    for (row, ratio) in std::mem::take(&mut program.rows).into_iter().zip(ratios) {
        let Some((Ratio { numerator, denominator, .. }, constant)) = ratio else {
            program.rows.push(row);
            continue;
        };
        for (side, range) in sides_at_zero(row.sides) {
            program.add_row(
                &row.name,
                numerator.clone() - denominator.clone() * (side - constant),
                range,
                row.condition,
            );
        }
    }
    has_any
}
