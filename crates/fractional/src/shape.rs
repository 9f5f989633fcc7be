//! Questions about the form of expressions and models.

use fracopt_linearize::Polynomial;
use fracopt_model::{Affine, Constraint, Expr, Model, Node, Var};

/// The most terms that a polynomial is multiplied out to, to look at its form.
const MAX_TERMS: usize = 200_000;

/// Whether the expression or any part of it passes a test.
pub fn any(expr: &Expr, test: &impl Fn(&Expr) -> bool) -> bool {
    test(expr) || expr.parts().any(|part| any(part, test))
}

pub fn has_ratio(expr: &Expr) -> bool {
    any(expr, &|part| matches!(part.node(), Node::Ratio(..)))
}

pub fn has_variable(expr: &Expr, test: impl Fn(usize) -> bool) -> bool {
    any(expr, &|part| matches!(part.node(), Node::Var(var) if test(var.index())))
}

/// Whether all of its variables are integers.
pub fn is_discrete(expr: &Expr, model: &Model) -> bool {
    !has_variable(expr, |index| !model.variables()[index].integer)
}

pub fn is_binary(model: &Model, index: usize) -> bool {
    let variable = &model.variables()[index];
    variable.integer && variable.lower >= 0.0 && variable.upper <= 1.0
}

/// The objective, and then each constraint's formula.
pub fn formulas(model: &Model) -> impl Iterator<Item = &Expr> + Clone {
    std::iter::once(model.objective()).chain(model.constraints().iter().map(|row| &row.expr))
}

/// The name of the first of the [`formulas`] that has a part which passes a test.
pub fn place(model: &Model, test: impl Fn(&Expr) -> bool) -> String {
    match formulas(model).position(|formula| any(formula, &test)) {
        Some(0) | None => "the objective".into(),
        Some(at) => format!("constraint `{}`", model.constraints()[at - 1].name),
    }
}

/// Changes the objective and every constraint's formula.
pub fn rewrite(model: &mut Model, mut change: impl FnMut(&Expr) -> Expr) {
    model.maximize(change(model.objective()));
    model.constraints_mut().iter_mut().for_each(|row| row.expr = change(&row.expr));
}

/// A row that is affine and always applies.
pub fn linear_row(row: &Constraint) -> Option<Affine> {
    row.condition.is_none().then(|| Affine::of(&row.expr))?
}

pub fn has_linear_rows(model: &Model) -> bool {
    model.constraints().iter().all(|row| linear_row(row).is_some())
}

pub fn is_linear(model: &Model) -> bool {
    has_linear_rows(model) && Affine::of(model.objective()).is_some()
}

/// Which variables a linearization needs bounds of: those in products, ratios, maxima and rows with
/// a condition.
pub fn nonlinear_variables(model: &Model) -> Vec<usize> {
    fn mark(expr: &Expr, inside: bool, marks: &mut [bool]) {
        let inside = match expr.node() {
            Node::Var(var) => return marks[var.index()] |= inside,
            Node::Product(factors) => {
                inside || factors.iter().filter(|factor| factor.constant().is_none()).count() > 1
            }
            Node::Ratio(..) | Node::Max(_) => true,
            _ => inside,
        };
        expr.parts().for_each(|part| mark(part, inside, marks));
    }
    let mut marks = vec![false; model.variables().len()];
    mark(model.objective(), false, &mut marks);
    model.constraints().iter().for_each(|row| mark(&row.expr, row.condition.is_some(), &mut marks));
    (0..marks.len()).filter(|&index| marks[index]).collect()
}

/// Whether the model is an LP once its integers are fixed.
pub fn is_linear_given_integers(model: &Model) -> bool {
    let kinks = |expr: &Expr| matches!(expr.node(), Node::Max(_)) && !is_discrete(expr, model);
    is_exact_by_form(model) && !formulas(model).any(|formula| any(formula, &kinks))
}

/// Whether no product has two continuous factors, and no denominator a continuous variable.
pub fn is_exact_by_form(model: &Model) -> bool {
    let bends = |expr: &Expr| match expr.node() {
        Node::Product(factors) => {
            factors.iter().filter(|factor| !is_discrete(factor, model)).count() > 1
        }
        Node::Ratio(_, bottom) => !is_discrete(bottom, model),
        _ => false,
    };
    !formulas(model).any(|formula| any(formula, &bends))
}

/// The expression multiplied out, if it is a polynomial of modest size.
pub fn polynomial(expr: &Expr, model: &Model) -> Option<Polynomial> {
    match expr.node() {
        Node::Constant(value) => Some(Polynomial::constant(*value)),
        Node::Var(var) => Some(Polynomial::column(var.index())),
        Node::Sum(_) | Node::Within(..) => {
            expr.parts().try_fold(Polynomial::default(), |mut sum, part| {
                sum.add_scaled(polynomial(part, model)?, 1.0);
                Some(sum)
            })
        }
        Node::Product(factors) => {
            factors.iter().try_fold(Polynomial::constant(1.0), |product, factor| {
                let factor = polynomial(factor, model)
                    .filter(|it| it.terms().len() * product.terms().len() <= MAX_TERMS)?;
                Some(product.times(&factor, |monomial| {
                    monomial.sort_unstable();
                    monomial.dedup_by(|a, b| a == b && is_binary(model, *a));
                }))
            })
        }
        _ => None,
    }
}

pub fn from_polynomial(polynomial: &Polynomial) -> Expr {
    polynomial
        .terms()
        .map(|(monomial, value)| {
            value * monomial.iter().map(|&index| Var::at(index)).product::<Expr>()
        })
        .sum()
}

/// An expression as a part with no ratio plus ratios of such parts, no two over one denominator.
#[derive(Clone, Debug, Default)]
pub struct Fractions {
    pub whole: Expr,
    pub ratios: Vec<(Expr, Expr)>,
}

impl Fractions {
    /// It fails on a ratio inside a maximum, and on a sum of ratios that is a factor or a denominator
    /// of another ratio.
    pub fn of(expr: &Expr) -> Option<Self> {
        match expr.node() {
            _ if !has_ratio(expr) => Some(Self { whole: expr.clone(), ratios: Vec::new() }),
            Node::Sum(_) | Node::Within(..) => {
                expr.parts().try_fold(Self::default(), |mut sum, part| {
                    let Self { whole, ratios } = Self::of(part)?;
                    sum.whole += whole;
                    for (top, bottom) in ratios {
                        match sum.ratios.iter_mut().find(|known| known.1 == bottom) {
                            Some(known) => known.0 += top,
                            None => sum.ratios.push((top, bottom)),
                        }
                    }
                    Some(sum)
                })
            }
            Node::Product(factors) => {
                let (fractional, plain): (Vec<_>, Vec<_>) =
                    factors.iter().partition(|factor| has_ratio(factor));
                let scale: Expr = plain.into_iter().product();
                let mut parts = fractional.into_iter().map(Self::of);
                let first = parts.next()??;
                let Self { whole, ratios } = parts.try_fold(first, |left, right| {
                    let ((a, b), (c, d)) = (left.into_ratio()?, right?.into_ratio()?);
                    Some(Self::ratio(a * c, b * d))
                })?;
                let whole = if whole.constant() == Some(0.0) { whole } else { &scale * whole };
                Some(Self {
                    whole,
                    ratios: ratios
                        .into_iter()
                        .map(|(top, bottom)| (&scale * top, bottom))
                        .collect(),
                })
            }
            Node::Ratio(top, bottom) if !has_ratio(expr.parts().next()?) && !has_ratio(bottom) => {
                Some(Self::ratio((**top).clone(), (**bottom).clone()))
            }
            Node::Ratio(top, bottom) if !has_ratio(bottom) => {
                let (a, b) = Self::of(top)?.into_ratio()?;
                Some(Self::ratio(a, b * &**bottom))
            }
            _ => None,
        }
    }

    fn ratio(top: Expr, bottom: Expr) -> Self {
        Self { whole: Expr::default(), ratios: vec![(top, bottom)] }
    }

    /// It over one denominator, if it has no more than one.
    pub fn into_ratio(mut self) -> Option<(Expr, Expr)> {
        match (self.ratios.pop(), self.whole.constant()) {
            _ if !self.ratios.is_empty() => None,
            (None, _) => Some((self.whole, 1.into())),
            (Some(ratio), Some(0.0)) => Some(ratio),
            (Some((top, bottom)), _) => Some((top + self.whole * &bottom, bottom)),
        }
    }
}
