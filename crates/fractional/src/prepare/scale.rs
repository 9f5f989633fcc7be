//! Brings continuous variables in very different units to one scale.
//!
//! Where a denominator can be zero, its value is judged beside its largest coefficient. With staff in
//! tens and budgets in millions, that would take a real weight on staff for none.

use fracopt_model::{Affine, Expr, Node};

use super::Region;
use crate::shape;

/// A region in which each variable is the given one's over a power of two, and those powers. There is
/// none if the variables are of a like scale.
pub fn scaled(region: &Region) -> Option<(Region, Vec<f64>)> {
    fn note(expr: &Expr, largest: &mut [f64]) {
        match Affine::of(expr) {
            Some(affine) => affine
                .terms
                .iter()
                .for_each(|&(index, value)| largest[index] = largest[index].max(value.abs())),
            None => expr.parts().for_each(|part| note(part, largest)),
        }
    }
    fn substituted(expr: &Expr, scales: &[f64]) -> Expr {
        match expr.node() {
            Node::Var(var) if scales[var.index()] != 1.0 => scales[var.index()] * *var,
            _ => expr.map_parts(|part| substituted(part, scales)),
        }
    }
    let (variables, mut largest) =
        (region.model.variables(), vec![0.0; region.model.variables().len()]);
    shape::formulas(&region.model).for_each(|formula| note(formula, &mut largest));
    let is_free = |at: usize| !variables[at].integer && largest[at] > 0.0;
    let sizes = || (0..largest.len()).filter(|&at| is_free(at)).map(|at| largest[at]);
    if region.strict.is_empty()
        || sizes().fold(0.0, f64::max) <= 100.0 * sizes().fold(f64::INFINITY, f64::min)
    {
        return None;
    }
    let scales: Vec<f64> = (0..largest.len())
        .map(|at| if is_free(at) { (-largest[at].log2().round()).exp2() } else { 1.0 })
        .collect();
    let mut scaled = region.clone();
    shape::rewrite(&mut scaled.model, |formula| substituted(formula, &scales));
    for expr in scaled.strict.iter_mut().chain(scaled.watched.iter_mut().map(|row| &mut row.expr)) {
        *expr = substituted(expr, &scales);
    }
    for (variable, scale) in scaled.model.variables_mut().iter_mut().zip(&scales) {
        (variable.lower, variable.upper) = (variable.lower / scale, variable.upper / scale);
    }
    Some((scaled, scales))
}
