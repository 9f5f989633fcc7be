//! Sees through variables that only carry a formula into the objective, as in `objvar = formula`.

use fracopt_model::{Affine, Constraint, Expr, Model, Node, Var, min};

use super::interval::range;
use crate::shape;

/// A model to maximise, with the original's variables. The unwrapped ones are fixed at 0.
pub struct Unwrapped {
    pub model: Model,
    /// Each unwrapped variable's formula, which may hold those that come later.
    formulas: Vec<(usize, Expr)>,
}

impl Unwrapped {
    pub fn of(original: &Model) -> Self {
        let mut model = original.clone();
        for variable in model.variables_mut().iter_mut().filter(|variable| variable.integer) {
            (variable.lower, variable.upper) =
                ((variable.lower - 1e-9).ceil() + 0.0, (variable.upper + 1e-9).floor());
        }
        model.maximize(-original.sense().sign() * original.objective());
        shape::rewrite(&mut model, |formula| simplified(formula, original));
        let mut unwrapped = Self { model, formulas: Vec::new() };
        if !shape::has_linear_rows(&unwrapped.model) {
            let inside = shape::nonlinear_variables(&unwrapped.model);
            let terms = Affine::of(unwrapped.model.objective()).unwrap_or_default().terms;
            let is_free = |index: &usize| {
                !original.variables()[*index].integer && inside.binary_search(index).is_err()
            };
            let (alone, carriers) =
                (terms.len() == 1, terms.into_iter().filter(|term| is_free(&term.0)));
            // Each try reads the whole model.
            carriers
                .take(1000)
                .for_each(|(index, weight)| _ = unwrapped.unwrap(index, weight.signum(), alone));
        }
        unwrapped
    }

    /// Replaces a variable that the objective pushes toward `sign`, if every row of it either defines
    /// it or holds it back. Several rows make a minimum, which is only worth it if it is `alone`.
    fn unwrap(&mut self, index: usize, sign: f64, alone: bool) -> Option<()> {
        let holds = |row: &Constraint| shape::has_variable(&row.expr, |at| at == index);
        let rows: Vec<&Constraint> =
            self.model.constraints().iter().filter(|row| holds(row)).collect();
        let is_defined = matches!(rows[..], [row] if row.lower == row.upper);
        if rows.len() > 1 && !alone || rows.iter().all(|row| shape::linear_row(row).is_some()) {
            return None;
        }
        // What `sign * variable` may be at most, by each row.
        let limit = |row: &&Constraint| {
            let (weight, rest) = split(&row.expr, index)?;
            let (near, far) =
                if sign * weight > 0.0 { (row.upper, row.lower) } else { (row.lower, row.upper) };
            (weight != 0.0 && near.is_finite() && (is_defined || far.is_infinite()))
                .then(|| sign / weight * (near - rest))
        };
        let mut limits: Vec<Expr> = rows.iter().map(limit).collect::<Option<_>>()?;
        let (name, variable) = (rows[0].name.clone(), &self.model.variables()[index]);
        let (least, most) = if sign > 0.0 {
            (variable.lower, variable.upper)
        } else {
            (-variable.upper, -variable.lower)
        };
        if least > most {
            return None;
        }
        let is_capped =
            most.is_finite() && limits.iter().all(|limit| range(limit, &self.model).upper > most);
        let sides = (least, if is_defined { most } else { f64::INFINITY });

        self.model.constraints_mut().retain(|row| !holds(row));
        for limit in &limits {
            let reach = range(limit, &self.model);
            if reach.lower < sides.0 || reach.upper > sides.1 {
                self.model.between(name.clone(), sides.0, limit, sides.1);
            }
        }
        limits.extend((is_capped && !is_defined).then(|| most.into()));
        let formula = sign * if limits.len() == 1 { limits.remove(0) } else { min(limits) };
        let (weight, rest) = split(self.model.objective(), index)?;
        self.model.maximize(rest + weight * &formula);
        let variable = &mut self.model.variables_mut()[index];
        (variable.lower, variable.upper) = (0.0, 0.0);
        tracing::info!(
            "`{}` only carries a formula into the objective, and is replaced by it",
            variable.name
        );
        self.formulas.push((index, formula));
        Some(())
    }

    /// The names of the variables that were replaced.
    pub fn replaced(&self) -> impl Iterator<Item = &str> {
        self.formulas.iter().map(|(index, _)| self.model.variables()[*index].name.as_str())
    }

    /// The original's point behind one of a model that starts with this one's variables.
    pub fn restore(&self, original: &Model, point: &[f64]) -> Vec<f64> {
        let mut point = point[..original.variables().len()].to_vec();
        for (index, formula) in self.formulas.iter().rev() {
            point[*index] = formula.evaluate(&point).unwrap_or(f64::NAN) + 0.0;
        }
        point
    }
}

/// The coefficient of a variable that is in no product or ratio, and the expression without it.
fn split(expr: &Expr, index: usize) -> Option<(f64, Expr)> {
    let has = |expr: &Expr| shape::has_variable(expr, |at| at == index);
    match expr.node() {
        _ if !has(expr) => Some((0.0, expr.clone())),
        Node::Var(_) => Some((1.0, Expr::default())),
        Node::Sum(terms) => {
            terms.iter().try_fold((0.0, Expr::default()), |(weight, rest), term| {
                split(term, index).map(|(more, other)| {
                    (weight + more, if other.constant() == Some(0.0) { rest } else { rest + other })
                })
            })
        }
        Node::Product(factors) => {
            let scale: f64 = factors.iter().filter_map(Expr::constant).product();
            split(factors.iter().find(|factor| has(factor))?, index)
                .map(|(weight, rest)| (scale * weight, scale * rest))
        }
        _ => None,
    }
}

/// The expression with fixed variables and constant parts worked out, and no constant denominators.
fn simplified(expr: &Expr, model: &Model) -> Expr {
    let expr = expr.map_parts(|part| simplified(part, model));
    let is_fixed = |var: &Var| {
        let variable = &model.variables()[var.index()];
        variable.lower == variable.upper && (!variable.integer || variable.lower.fract() == 0.0)
    };
    match (expr.node(), expr.constant()) {
        (_, Some(value)) if value.is_finite() => value.into(),
        (Node::Var(var), _) if is_fixed(var) => model.variables()[var.index()].lower.into(),
        (Node::Ratio(top, bottom), _)
            if let Some(value) = bottom.constant().filter(|&value| value != 0.0) =>
        {
            1.0 / value * &**top
        }
        (Node::Sum(parts) | Node::Product(parts) | Node::Max(parts), _) if parts.len() == 1 => {
            parts[0].clone()
        }
        _ => expr,
    }
}
