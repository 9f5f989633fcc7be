//! Expressions as polynomials.

use fracopt_expr::{Id, Node, Operator, Program};
use fracopt_linearize::Polynomial;

/// The most terms that a product is multiplied out to.
const MAX_TERMS: usize = 200_000;

/// A node multiplied out, if it is a polynomial of modest size.
pub fn multiplied_out(program: &Program, node: Id) -> Option<Polynomial> {
    let factors = match &program.graph[node] {
        Node::Variable => return Some(Polynomial::column(node)),
        Node::Sum(sum) => {
            return sum.terms.iter().try_fold(
                Polynomial::constant(sum.constant),
                |mut total, &(term, weight)| {
                    total.add_scaled(multiplied_out(program, term)?, weight);
                    Some(total)
                },
            );
        }
        Node::Apply(Operator::Product, factors) => factors.clone(),
        Node::Apply(Operator::Power(exponent @ 2.0..=64.0), base) if exponent.fract() == 0.0 => {
            base.repeat(*exponent as usize)
        }
        Node::Apply(..) => return None,
    };
    factors.into_iter().try_fold(Polynomial::constant(1.0), |product, factor| {
        let factor = multiplied_out(program, factor)
            .filter(|it| it.terms().len() * product.terms().len() <= MAX_TERMS)?;
        Some(product.times(&factor, |monomial| {
            monomial.sort_unstable();
            monomial.dedup_by(|a, b| a == b && program.variables[*a].is_binary());
        }))
    })
}
