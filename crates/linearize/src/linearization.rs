//! What the compiler returns: the MILP, and the maps between its points and the model's.

use fracopt_milp::branch_and_bound::Domain;
use fracopt_milp::{Change, Problem};

use crate::compiler::Definition;
use crate::rules::mccormick::Envelope;

/// A model as a MILP. The model's variables are its first columns, in the same order.
#[derive(Clone, Debug)]
pub struct Linearization {
    pub(crate) problem: Problem,
    pub(crate) definitions: Vec<Definition>,
    pub(crate) envelopes: Vec<Envelope>,
    /// The product columns that make it a relaxation.
    pub(crate) relaxed: Vec<usize>,
}

impl Linearization {
    /// The MILP.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Whether the MILP has the model's solutions and no others. If not, it is a relaxation: its
    /// optimum bounds the model's, and its points need not solve the model.
    pub fn is_exact(&self) -> bool {
        self.relaxed.is_empty()
    }

    /// The names of the products that are only enclosed, not represented exactly.
    pub fn relaxed_products(&self) -> impl Iterator<Item = &str> {
        self.relaxed.iter().map(|&column| self.problem.columns()[column].name.as_str())
    }

    fn variable_count(&self) -> usize {
        self.problem.columns().len() - self.definitions.len()
    }

    /// The model's part of a point of the MILP.
    pub fn to_model<'a>(&self, columns: &'a [f64]) -> &'a [f64] {
        &columns[..self.variable_count().min(columns.len())]
    }

    /// The point of the MILP behind a point of the model, to start a solver from. It is `None`
    /// unless there is one value for each variable.
    pub fn to_milp(&self, variables: &[f64]) -> Option<Vec<f64>> {
        let mut columns = (variables.len() == self.variable_count()).then(|| variables.to_vec())?;
        for definition in &self.definitions {
            columns.push(match definition {
                Definition::Product(left, right) => columns[*left] * columns[*right],
                Definition::Ratio(top, bottom) => {
                    top.evaluate(&columns) / bottom.evaluate(&columns)
                }
            });
        }
        Some(columns)
    }

    /// Lists the changes that rebuild every McCormick envelope on a node's bounds. An envelope is
    /// exact once one of its factors is fixed.
    #[doc(hidden)]
    pub fn rebuild_envelopes(&self, domain: &Domain, changes: &mut Vec<Change>) {
        self.envelopes.iter().for_each(|envelope| envelope.rebuild(domain, changes));
    }
}
