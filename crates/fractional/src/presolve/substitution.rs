//! Substitutes objective variables, which only carry a formula into the objective, as in `objvar = formula`.

use fracopt_expr::{Id, Linear, Program, Row, Variable};
use fracopt_model::Expr;
use fracopt_numerics::Interval;

/// The most variables that are tried, since each try reads every row.
const MAX_TRIES: usize = 1000;

/// Each variable that was replaced, with its bounds and its formula, which may hold those that come later.
#[derive(Default)]
pub struct Substitutions(Vec<(Id, Interval, Expr)>);

impl Substitutions {
    /// Replaces the objective variables by their formulas, and fixes them at 0. It tells whether there were any.
    pub fn remove(&mut self, program: &mut Program) -> bool {
        let (before, objective) = (self.0.len(), program.graph.linear(program.objective));
        if program.graph.is_affine(&objective) && program.operations().next().is_some() {
            let is_inside = program.graph.used_by(program.guards.keys().copied());
            let (is_nonlinear, ranges) = (program.nonlinear_nodes(), &mut program.ranges());
            let is_free = |&&(it, _): &&(Id, f64)| {
                !program.variables[it].integer && !is_nonlinear[it] && !is_inside[it]
            };
            for &(variable, weight) in
                Vec::from_iter(objective.terms.iter().filter(is_free).take(MAX_TRIES))
            {
                self.replace(
                    program,
                    ranges,
                    (variable, weight.signum()),
                    objective.terms.len() == 1,
                );
            }
        }
        self.0.len() > before
    }

    /// Replaces a variable that the objective pushes toward `sign`, if each of its rows either defines the variable or
    /// bounds it on that side. Several rows make a minimum, which only pays if the variable is `alone` in the
    /// objective.
    fn replace(
        &mut self,
        program: &mut Program,
        ranges: &mut Vec<Interval>,
        (variable, sign): (Id, f64),
        alone: bool,
    ) -> Option<()> {
        let weight = |row: &Row| program.graph.coefficient(row.node, variable);
        let is_held = Vec::from_iter(program.rows.iter().map(|row| weight(row) != 0.0));
        let rows =
            Vec::from_iter(program.rows.iter().zip(&is_held).filter(|it| *it.1).map(|it| it.0));
        let is_defined = matches!(rows[..], [row] if row.sides.width() == 0.0);
        let is_linear = rows.iter().all(|row| program.graph.is_affine_node(row.node));
        let bounds = program.variables[variable].range;
        let gain = sign * program.graph.coefficient(program.objective, variable);
        (!is_linear && (alone || rows.len() == 1) && !bounds.is_empty() && gain > 0.0)
            .then_some(())?;
        // What `sign * variable` may be at most, by each row.
        let limit = |row: &&Row| {
            let (weight, sides) = (weight(row), row.sides * (sign * weight(row)).signum());
            let rest = (program.graph.linear(row.node) - Linear::of(variable) * weight)
                * (sign * weight).signum();
            (row.condition.is_none()
                && sides.upper.is_finite()
                && (is_defined || sides.lower.is_infinite()))
            .then(|| (Linear::from(sides.upper) - rest) * weight.abs().recip())
        };
        let (mut limits, name) =
            (rows.iter().map(limit).collect::<Option<Vec<_>>>()?, rows[0].name.clone());

        let mut is_held = is_held.into_iter();
        program.rows.retain(|_| is_held.next() == Some(false));
        program.graph.extend_ranges(ranges);
        let Interval { lower, upper } = bounds * sign;
        let sides = Interval::new(lower, if is_defined { upper } else { f64::INFINITY });
        for limit in limits.iter().filter(|limit| !sides.encloses(limit.range(ranges))) {
            program.add_row(&name, limit.clone(), sides, None);
        }
        if !is_defined && limits.iter().all(|limit| limit.range(ranges).upper > upper) {
            limits.push(upper.into());
        }
        let formula = program.graph.max(limits.into_iter().map(|limit| -limit).collect()) * -sign;
        let rest = program.graph.linear(program.objective) - Linear::of(variable) * (sign * gain);
        program.maximize(rest + formula.clone() * (sign * gain));
        self.record(program, variable, &formula);
        Some(())
    }

    /// Fixes a variable at 0, and keeps its formula for the way back.
    pub fn record(&mut self, program: &mut Program, variable: Id, formula: &Linear) {
        let written = formula.write(|node| program.write(node, None));
        let Variable { name, range, .. } = &mut program.variables[variable];
        tracing::info!("`{name}` only carries a formula into the objective, and is replaced by it");
        self.0.push((variable, std::mem::replace(range, Interval::point(0.0)), written));
    }

    /// The variables that were replaced.
    pub fn variables(&self) -> impl Iterator<Item = Id> {
        self.0.iter().map(|it| it.0)
    }

    /// The point with each replaced variable at its formula's value.
    pub fn restore(&self, point: &[f64]) -> Vec<f64> {
        let mut point = point.to_vec();
        for (variable, bounds, formula) in self.0.iter().rev() {
            // Adding zero turns -0 into 0.
            point[*variable] =
                formula.evaluate(&point).map_or(f64::NAN, |value| bounds.nearest(value)) + 0.0;
        }
        point
    }
}
