//! Substitutes auxiliary variables, which name a part of the objective's ratios, as in `gain / risk` with
//! `risk^2 = variance`.
//!
//! The methods look for structure in a numerator and a denominator, and a variable in their place would hide it.

use std::collections::{BTreeMap, BTreeSet};

use fracopt_expr::{Id, Linear, Node, Operator, Program, Row};
use fracopt_global::Propagator;
use fracopt_numerics::Interval;

use super::substitution::Substitutions;
use crate::fractions::{as_ratio, sides_at_zero};

/// In a sum of at most this many terms, each term may be an auxiliary variable, as in `revenue - cost`.
const SHORT: usize = 3;
/// The longest chain of auxiliary variables that define each other.
const MAX_ROUNDS: usize = 4;

/// A row that gives an auxiliary variable its value.
struct Definition {
    variable: Id,
    /// The row's place in the program.
    row: usize,
    /// The row keeps `variable - formula` in `sides`, or `variable^2 - formula` if it `is_squared`.
    formula: Linear,
    is_squared: bool,
    sides: Interval,
}

/// Replaces each auxiliary variable by its formula, and fixes it at 0.
pub fn remove(program: &mut Program, substitutions: &mut Substitutions) {
    for _ in 0..MAX_ROUNDS {
        let definitions = definitions(program, &candidates(program));
        let formulas = formulas(program, definitions);
        if formulas.is_empty() {
            break;
        }
        let mut bounds = Vec::new();
        for (&variable, (row, formula)) in &formulas {
            let range = program.variables[variable].range;
            if let Some(guard) = program.guards.get_mut(&variable) {
                guard.range = guard.range.intersection(range * Interval::NONNEGATIVE);
            }
            bounds.push((program.rows[*row].name.clone(), formula, range));
            substitutions.record(program, variable, formula);
        }
        let (is_defining, mut places) =
            (BTreeSet::from_iter(formulas.values().map(|it| it.0)), 0..);
        program.rows.retain(|_| places.next().is_some_and(|at| !is_defining.contains(&at)));
        *program = program.substituted(|node| Some(formulas.get(&node)?.1.clone()));
        add_bounds(program, bounds);
        *program = program.rewritten(|_, _, _| None);
    }
}

/// Adds a named row for each bound of a formula that the other rows do not imply.
fn add_bounds(program: &mut Program, bounds: Vec<(String, &Linear, Interval)>) {
    let ranges = Propagator::new(program).root().unwrap_or_else(|_| program.ranges());
    let ranges = program.ranges_from(&ranges);
    for (name, formula, bounds) in bounds {
        let reach = formula.range(&ranges);
        let sides = Interval::new(
            if reach.lower < bounds.lower { bounds.lower } else { f64::NEG_INFINITY },
            if reach.upper > bounds.upper { bounds.upper } else { f64::INFINITY },
        );
        if sides != Interval::ALL {
            program.add_row(&name, formula.clone(), sides, None);
        }
    }
}

/// What the square of a variable is at least, by a row such as `risk^2 >= variance` or `risk >= sqrt(variance)`.
pub fn least_square(program: &Program, variable: Id) -> Option<Linear> {
    let row = definitions(program, &BTreeSet::from([variable]))
        .pop()
        .filter(|it| it.sides.lower == 0.0)?;
    if row.is_squared {
        return Some(row.formula);
    }
    let (root, factor) = row.formula.as_term().filter(|it| it.1 > 0.0)?;
    let Node::Apply(Operator::Power(0.5), square) = &program.graph[root] else { return None };
    Some(program.graph.linear(square[0]) * (factor * factor))
}

/// The continuous variables that stand nearly alone in a numerator or a denominator of the objective.
fn candidates(program: &Program) -> BTreeSet<Id> {
    let (graph, mut candidates) = (&program.graph, BTreeSet::new());
    let is_in_objective = graph.used_by([program.objective]);
    let mut is_short = vec![false; is_in_objective.len()];
    for node in (0..is_short.len()).rev().filter(|&it| is_in_objective[it]) {
        let has_short_parts = match &graph[node] {
            Node::Variable => {
                let it = &program.variables[node];
                candidates.extend(
                    (is_short[node] && !it.integer && it.range.width() > 0.0).then_some(node),
                );
                false
            }
            Node::Sum(sum) => is_short[node] && sum.terms.len() <= SHORT,
            operation => is_short[node] || as_ratio(operation).is_some(),
        };
        graph[node].operands().for_each(|part| is_short[part] |= has_short_parts);
    }
    candidates
}

/// For each candidate, a row that has it as one term and has no other candidate. An equation is preferred.
fn definitions(program: &Program, candidates: &BTreeSet<Id>) -> Vec<Definition> {
    let graph = &program.graph;
    let has_candidate = graph.depends_on(|node| candidates.contains(&node));
    let has_ratio = graph.depends_on(|node| as_ratio(&graph[node]).is_some());
    let read = |(at, row): (usize, &Row)| {
        (row.condition.is_none() && has_candidate[row.node] && !has_ratio[row.node])
            .then_some(())?;
        let linear = graph.linear(row.node);
        let [&(term, weight)] =
            Vec::from_iter(linear.terms.iter().filter(|it| has_candidate[it.0]))[..]
        else {
            return None;
        };
        let (variable, is_squared) = match &graph[term] {
            Node::Apply(Operator::Power(2.0), base) => (base[0], true),
            _ => (term, false),
        };
        let is_signed = || program.variables[variable].range.lower >= 0.0;
        (linear.terms.len() > 1 && candidates.contains(&variable) && (!is_squared || is_signed()))
            .then_some(())?;
        let [(side, sides)] = Vec::from_iter(sides_at_zero(row.sides))[..] else { return None };
        let rest = Linear::from(side) - linear + Linear::of(term) * weight;
        let formula =
            Linear::new(rest.terms.iter().map(|it| (it.0, it.1 / weight)), rest.constant / weight);
        Some(Definition { variable, row: at, formula, is_squared, sides: sides * weight.signum() })
    };
    let mut all = Vec::from_iter(program.rows.iter().enumerate().filter_map(read));
    all.sort_by_key(|it| (it.variable, it.sides.width() > 0.0));
    all.dedup_by_key(|it| it.variable);
    all
}

/// Each auxiliary variable's row and formula. An inequality counts as a definition if the rest of the program only
/// pushes the variable against that row, and no bound of the variable stops it sooner.
fn formulas(program: &mut Program, definitions: Vec<Definition>) -> BTreeMap<Id, (usize, Linear)> {
    let formulas = Vec::from_iter(definitions.iter().map(|it| match it.is_squared {
        true => program.graph.apply(Operator::Power(0.5), vec![it.formula.clone()]),
        false => it.formula.clone(),
    }));
    let nodes = Vec::from_iter(formulas.iter().map(|it| program.graph.node(it.clone())));
    let pushes = definitions.iter().any(|it| it.sides.width() > 0.0).then(|| {
        let mut rest = program.clone();
        definitions.iter().for_each(|it| rest.rows[it.row].sides = Interval::ALL);
        Some((rest.pulls(&rest.ranges()), Propagator::new(&rest).root().ok()?))
    });
    let is_tight = |it: &Definition, node: Id| {
        let Some(Some((pulls, ranges))) = &pushes else { return false };
        let (pull, bounds) = (pulls[it.variable], program.variables[it.variable].range);
        let reach = program.graph.range(node, ranges).within(ranges[node]);
        let has_root = !it.is_squared || it.formula.range(ranges).lower >= 0.0;
        match it.sides.lower == 0.0 {
            true => !pull.up && reach.lower >= bounds.lower && has_root,
            false => !pull.down && reach.upper <= bounds.upper,
        }
    };
    let usable = definitions.iter().zip(formulas).zip(nodes);
    let usable = Vec::from_iter(
        usable.filter(|((it, _), node)| it.sides.width() == 0.0 || is_tight(it, *node)),
    );
    for ((it, _), _) in usable.iter().filter(|it| it.0.0.is_squared) {
        program.apply(Operator::Power(0.5), vec![it.formula.clone()]);
    }
    usable.into_iter().map(|((it, formula), _)| (it.variable, (it.row, formula))).collect()
}
