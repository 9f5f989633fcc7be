//! The compiler's state, which the rules read and add to.

use std::collections::HashMap;

use fracopt_milp::{Column, Row};
use fracopt_model::Model;
use fracopt_numerics::Interval;

use crate::definition::Definition;
use crate::polynomial::{Monomial, Polynomial};
use crate::{Error, Rewrite, Settings};

/// How many of the compiler's columns a message looks through.
const SHOWN_DEPTH: usize = 3;

/// `lower <= polynomial <= upper`.
#[derive(Clone)]
pub struct PolynomialRow {
    pub name: String,
    /// The part of the model that it came from, for messages.
    pub place: String,
    pub polynomial: Polynomial,
    pub sides: Interval,
}

/// A maximum whose rows are still to be written.
#[derive(Clone)]
pub struct Maximum {
    pub column: usize,
    pub place: String,
    pub values: Vec<(Polynomial, Interval)>,
}

#[derive(Default)]
pub struct Compiler {
    pub settings: Settings,
    /// The part of the model in hand, for messages.
    pub place: String,
    /// The model's variables, then one column for each of `definitions`.
    pub columns: Vec<Column>,
    /// Whether each column is 0 or 1 in every solution. A product of binaries is, though it is not marked integer.
    pub binary: Vec<bool>,
    pub definitions: Vec<Definition>,
    /// The rows that define ratios and enclose functions.
    pub defining_rows: Vec<PolynomialRow>,
    /// The columns of functions, by function and argument.
    pub functions: HashMap<(String, Vec<(Monomial, u64)>), usize>,
    /// The columns of ratios, by numerator and denominator.
    pub ratios: HashMap<[Vec<(Monomial, u64)>; 2], usize>,
    /// The rows that tie products to their factors, and the products' columns.
    pub product_rows: Vec<Row>,
    pub products: HashMap<Monomial, usize>,
    /// The products that only McCormick's envelope ties to their factors.
    pub enveloped: Vec<usize>,
    /// For each product's column, the rule that tied it and its big-M.
    pub rules: HashMap<usize, (&'static str, Option<f64>)>,
    /// For each reciprocal's column, its denominator's range by its terms, and as proved.
    pub denominators: HashMap<usize, (Interval, Interval)>,
    pub bits: HashMap<usize, Vec<(usize, f64)>>,
    pub maxima: Vec<Maximum>,
    pub indicators: Vec<Rewrite>,
}

impl Compiler {
    pub fn new(model: &Model, settings: &Settings) -> Self {
        let mut compiler = Self { settings: settings.clone(), ..Self::default() };
        for variable in model.variables() {
            let mut column = Column::continuous(&variable.name, variable.lower, variable.upper);
            column.integer = variable.integer;
            column.round_bounds();
            compiler.binary.push(column.integer && (column.lower, column.upper) == (0.0, 1.0));
            compiler.columns.push(column);
        }
        compiler
    }

    pub fn row(&self, name: String, polynomial: Polynomial, sides: Interval) -> PolynomialRow {
        PolynomialRow { name, place: self.place.clone(), polynomial, sides }
    }

    pub fn add_defining_row(&mut self, name: String, polynomial: Polynomial, sides: Interval) {
        self.defining_rows.push(self.row(name, polynomial, sides));
    }

    /// Adds a continuous column.
    pub fn define(&mut self, name: String, range: Interval, definition: Definition) -> usize {
        let binary =
            matches!(definition, Definition::Product(a, b) if self.binary[a] && self.binary[b]);
        self.binary.push(binary);
        self.definitions.push(definition);
        self.columns.push(Column::continuous(name, range.lower, range.upper));
        self.columns.len() - 1
    }

    /// Adds a column that is 0 or 1.
    pub fn define_binary(&mut self, name: String, definition: Definition) -> usize {
        let column = self.define(name, Interval::new(0.0, 1.0), definition);
        (self.binary[column], self.columns[column].integer) = (true, true);
        column
    }

    /// What a column stands for, unless it is one of the model's variables.
    pub fn definition(&self, column: usize) -> Option<&Definition> {
        self.definitions.get((column + self.definitions.len()).checked_sub(self.columns.len())?)
    }

    /// A column in the user's names, down to some depth.
    pub fn meaning(&self, column: usize, depth: usize) -> String {
        match self.definition(column) {
            None => self.columns[column].name.clone(),
            Some(_) if depth == 0 => "...".into(),
            Some(definition) => definition.term(&|column| self.meaning(column, depth - 1)),
        }
    }

    /// The first terms of a polynomial, for a message.
    pub fn describe(&self, polynomial: &Polynomial) -> String {
        polynomial.describe(&|column| self.meaning(column, SHOWN_DEPTH))
    }

    pub fn range(&self, column: usize) -> Interval {
        Interval::new(self.columns[column].lower, self.columns[column].upper)
    }

    /// Refuses the first of the columns that lacks a finite bound.
    pub fn require_bounded(&self, columns: impl IntoIterator<Item = usize>) -> Result<(), Error> {
        for column in columns {
            let Interval { lower, upper } = self.range(column);
            if lower.is_infinite() || upper.is_infinite() {
                let side = if lower.is_infinite() { "lower" } else { "upper" };
                return Err(Error::Unbounded {
                    place: self.place.clone(),
                    variable: self.meaning(column, SHOWN_DEPTH),
                    side,
                });
            }
        }
        Ok(())
    }

    pub fn unsupported(&self, cause: impl Into<String>) -> Error {
        Error::Unsupported { place: self.place.clone(), cause: cause.into() }
    }
}
