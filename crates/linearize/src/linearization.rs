//! What the compiler returns: the MILP, and the maps between its points and the model's.

use std::collections::HashMap;

use fracopt_core::Outcome;
use fracopt_milp::Problem;
use fracopt_model::Model;
use fracopt_numerics::tolerance::LEAST_GAP;

use crate::definition::{Definition, Rewrite};

/// A model as a MILP. The model's variables are its first columns, in the same order.
#[derive(Clone, Debug)]
pub struct Linearization {
    pub(crate) problem: Problem,
    pub(crate) definitions: Vec<Definition>,
    /// The rows from this one on tie products to their factors.
    pub(crate) first_product_row: usize,
    /// The columns of products and functions that make it a relaxation.
    pub(crate) relaxed: Vec<usize>,
    /// For each product's column, the rule that tied it and its big-M.
    pub(crate) rules: HashMap<usize, (&'static str, Option<f64>)>,
    pub(crate) indicators: Vec<Rewrite>,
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

    /// The names of the products and functions that are only enclosed, not represented exactly.
    pub fn relaxed_products(&self) -> impl Iterator<Item = &str> {
        self.relaxed.iter().map(|&column| self.problem.columns()[column].name.as_str())
    }

    /// Every rewrite, in the order of the columns, and then the indicator rows.
    pub fn rewrites(&self) -> impl Iterator<Item = Rewrite> {
        let columns = self.problem.columns();
        let rewrite = move |(definition, column): (&Definition, usize)| {
            let name = |at: usize| columns[at].name.clone();
            let (rule, big_m) = match definition {
                Definition::Product(..) => self.rules[&column],
                Definition::Ratio(numerator, _) if numerator.columns().next().is_none() => {
                    ("reciprocal", None)
                }
                Definition::Ratio(..) => ("quotient", None),
                Definition::Max(_) => ("maximum", None),
                Definition::Function(..) => ("tangents and secants", None),
                Definition::Choice { big, .. } => ("choice of maximum", Some(*big)),
                Definition::Bit { .. } => ("binary expansion", None),
            };
            Rewrite {
                name: name(column),
                term: definition.term(&name),
                rule,
                big_m,
                exact: self.relaxed.binary_search(&column).is_err(),
            }
        };
        self.definitions
            .iter()
            .zip(self.variable_count()..)
            .map(rewrite)
            .chain(self.indicators.iter().cloned())
    }

    fn variable_count(&self) -> usize {
        self.problem.columns().len() - self.definitions.len()
    }

    /// What a solve of the MILP proves of `model`, the one that was compiled.
    ///
    /// The solution is checked in the model and valued there. It is optimal only if that value is
    /// within `gap` of the MILP's bound: relative, or absolute below 1. So neither a relaxation nor
    /// a solver's tolerance can pass off a wrong point.
    pub fn model_outcome(
        &self,
        model: &Model,
        solved: &Outcome<Vec<f64>>,
        gap: f64,
    ) -> Outcome<Vec<f64>> {
        let checked = solved.solution().and_then(|columns| {
            let values = self.to_model(columns);
            Some((values.to_vec(), model.check(values).ok()?))
        });
        let Some((solution, objective)) = checked else {
            return match solved {
                Outcome::Infeasible => Outcome::Infeasible,
                Outcome::Unbounded if self.is_exact() => Outcome::Unbounded,
                _ => Outcome::Unknown { bound: solved.bound() },
            };
        };
        let room =
            |bound: f64| model.sense().sign() * (objective - bound) / objective.abs().max(1.0);
        match solved.bound() {
            Some(bound) if room(bound).abs() <= gap.max(LEAST_GAP) => {
                Outcome::Optimal { solution, objective, bound }
            }
            // A bound that the solution beats is no bound.
            bound => {
                Outcome::Feasible { solution, objective, bound: bound.filter(|&b| room(b) > 0.0) }
            }
        }
    }

    /// The model's part of a point of the MILP, unchecked.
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
                Definition::Ratio(numerator, denominator) => {
                    numerator.evaluate(&columns) / denominator.evaluate(&columns)
                }
                Definition::Max(values) => values
                    .iter()
                    .map(|value| value.evaluate(&columns))
                    .fold(f64::NEG_INFINITY, f64::max),
                Definition::Function(function, argument) => {
                    function.of(argument.evaluate(&columns)).constant().unwrap_or(f64::NAN)
                }
                Definition::Choice { of, at, .. } => {
                    let Definition::Max(values) = &self.definitions[of - variables.len()] else {
                        return None;
                    };
                    f64::from(
                        values.iter().position(|value| value.evaluate(&columns) == columns[*of])
                            == Some(*at),
                    )
                }
                Definition::Bit { of, lower, place } => {
                    f64::from((columns[*of] - lower) as u32 >> place & 1)
                }
            });
        }
        Some(columns)
    }

    /// Each product's column, with those of its two factors.
    #[doc(hidden)]
    pub fn products(&self) -> impl Iterator<Item = (usize, [usize; 2])> {
        self.definitions.iter().zip(self.variable_count()..).filter_map(|(definition, column)| {
            match *definition {
                Definition::Product(left, right) => Some((column, [left, right])),
                _ => None,
            }
        })
    }
}
