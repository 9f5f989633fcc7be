//! Writes convex and concave quadratics as sums of squares.
//!
//! A square has tangents everywhere, and bounds its own base. The products of a multiplied-out
//! quadratic have neither, and would have to be branched on.

use fracopt_model::{Affine, Expr, Model};

use crate::shape;

/// The most variables in a quadratic part. The work is their cube.
const MAX_VARIABLES: usize = 400;

/// The model with each formula that is a semidefinite quadratic rewritten.
pub fn completed(original: &Model) -> Model {
    let mut model = original.clone();
    shape::rewrite(&mut model, |formula| {
        as_squares(formula, original).unwrap_or_else(|| formula.clone())
    });
    model
}

/// Completes one square after another, as Cholesky's method does.
fn as_squares(expr: &Expr, model: &Model) -> Option<Expr> {
    let polynomial = shape::polynomial(expr, model)
        .filter(|it| it.terms().all(|(monomial, _)| monomial.len() <= 2))?;
    let mut indices: Vec<usize> = polynomial
        .terms()
        .filter(|(monomial, _)| monomial.len() == 2)
        .flat_map(|(monomial, _)| monomial.clone())
        .collect();
    indices.sort_unstable();
    indices.dedup();
    let size = Some(indices.len()).filter(|size| (1..=MAX_VARIABLES).contains(size))?;

    // The symmetric matrix of the variables and then the constant 1.
    let (mut matrix, mut rest) =
        (vec![vec![0.0; size + 1]; size + 1], fracopt_linearize::Polynomial::default());
    for (monomial, value) in polynomial.terms() {
        match monomial
            .iter()
            .map(|index| indices.binary_search(index).ok())
            .collect::<Option<Vec<_>>>()
        {
            Some(places) => {
                let [a, b] = [0, 1].map(|at| places.get(at).copied().unwrap_or(size));
                matrix[a][b] += value / 2.0;
                matrix[b][a] += value / 2.0;
            }
            None => rest.add_term(monomial.clone(), value),
        }
    }
    let diagonal: Vec<f64> = (0..size).map(|at| matrix[at][at]).collect();
    if !diagonal.iter().all(|value| value * diagonal[0] > 0.0) {
        return None;
    }
    let mut sum = Expr::default();
    for at in 0..size {
        let (row, pivot) = (matrix[at].clone(), matrix[at][at]);
        if pivot / diagonal[at] < 1e-12 {
            // A singular direction is linear, if nothing else is left in its row.
            let is_noise =
                |other: usize| row[other].abs() < 1e-12 * (diagonal[at] * diagonal[other]).sqrt();
            (at..size).all(is_noise).then_some(())?;
            rest.add_term(vec![indices[at]], 2.0 * row[size]);
            continue;
        }
        for (other, line) in matrix.iter_mut().enumerate().skip(at + 1) {
            line.iter_mut()
                .zip(&row)
                .for_each(|(entry, above)| *entry -= row[other] / pivot * above);
        }
        let terms = (at..size)
            .filter(|&other| row[other] != 0.0)
            .map(|other| (indices[other], row[other] / pivot));
        sum +=
            pivot * Affine { terms: terms.collect(), constant: row[size] / pivot }.to_expr().pow(2);
    }
    // A centre far outside the bounds makes two huge terms, whose difference is lost to rounding.
    let centre = matrix[size][size]
        - polynomial.terms().filter(|term| term.0.is_empty()).map(|term| term.1).sum::<f64>();
    let reach = |&index: &usize| {
        model.variables()[index].lower.abs().max(model.variables()[index].upper.abs())
    };
    let curved: f64 = indices
        .iter()
        .zip(&diagonal)
        .map(|(index, weight)| weight.abs() * reach(index).powi(2))
        .sum();
    (centre.abs() <= 1e3 * curved).then_some(())?;
    Some(sum + shape::from_polynomial(&rest) + matrix[size][size])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_semidefinite_quadratic_is_rewritten_and_keeps_its_values() {
        let mut model = Model::new();
        let [x, y, z] = ["x", "y", "z"].map(|name| model.continuous(name, -5.0, 5.0));
        for quadratic in [2 * x * x + x * y + y * y - 3 * x + z + 1, y - (x - y) * (x - y)] {
            let squares = as_squares(&quadratic, &model).unwrap();
            for point in [[1.0, 2.0, 3.0], [-4.0, 0.5, 0.0]] {
                assert!(
                    (squares.evaluate(&point).unwrap() - quadratic.evaluate(&point).unwrap()).abs()
                        < 1e-12
                );
            }
        }
        assert!(
            [x * y, x * x + 3 * x * y + y * y, x * x - y * y]
                .iter()
                .all(|saddle| as_squares(saddle, &model).is_none())
        );
    }
}
