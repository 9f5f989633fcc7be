//! The compiler's passes, in their order.

use fracopt_milp::{Problem, Row};
use fracopt_model::Model;
use fracopt_numerics::Interval;

use crate::compiler::{Compiler, PolynomialRow};
use crate::polynomial::{Monomial, Polynomial};
use crate::rules::{indicator, long_product, maximum, rlt};
use crate::{Error, Linearization};

const OBJECTIVE: &str = "the objective";

impl Compiler {
    pub fn compile(mut self, model: &Model) -> Result<Linearization, Error> {
        self.place = OBJECTIVE.into();
        let objective = self.expand(model.objective())?.0;
        let mut rows = Vec::new();
        for constraint in model.constraints() {
            self.place = format!("constraint `{}`", constraint.name);
            let (polynomial, range) = self.expand(&constraint.expr)?;
            let sides = Interval::new(constraint.lower, constraint.upper);
            let row = self.row(constraint.name.clone(), polynomial, sides);
            rows.push(match constraint.condition {
                None => vec![row],
                Some((switch, on)) => indicator::rows(&mut self, row, range, (switch.index(), on))?,
            });
        }
        let mut implied = Vec::new();
        for (constraint, variable) in self.settings.rlt.clone() {
            let row =
                rows.get(constraint.index()).filter(|_| variable.index() < model.variables().len());
            self.place = "the RLT settings".into();
            let row = row.ok_or_else(|| self.unsupported("they name a part of another model"))?;
            for row in row {
                implied.extend(rlt::multiply(&mut self, row, variable.index())?);
            }
        }
        let mut rows: Vec<_> =
            rows.into_iter().flatten().chain(self.defining_rows.drain(..)).collect();
        let mut goal = Polynomial::default();
        goal.add_scaled(objective.clone(), model.sense().sign());
        maximum::tie_all(&mut self, &goal, &mut rows)?;

        let places = rows.iter().map(|row| (row.place.as_str(), &row.polynomial));
        long_product::build_all(&mut self, places.chain([(OBJECTIVE, &objective)]))?;
        // The implied rows cut off no solution, so an envelope that only they use loses nothing.
        let mut relaxed = self.enveloped.clone();
        relaxed.extend(self.functions.values());
        relaxed.sort_unstable();
        long_product::build_all(
            &mut self,
            implied.iter().map(|r| (r.place.as_str(), &r.polynomial)),
        )?;

        let mut problem = Problem::new(model.sense());
        problem.set_offset(objective.constant_term());
        for (column, cost) in self.linear(&objective) {
            self.columns[column].cost = cost;
        }
        for PolynomialRow { name, polynomial, sides, .. } in rows.into_iter().chain(implied) {
            let constant = polynomial.constant_term();
            let entries = self.linear(&polynomial);
            problem.add_row(Row::new(
                name,
                sides.lower - constant,
                entries,
                sides.upper - constant,
            ));
        }
        let first_product_row = problem.rows().len();
        self.product_rows.into_iter().for_each(|row| _ = problem.add_row(row));
        self.columns.into_iter().for_each(|column| _ = problem.add_column(column));
        problem.validate().map_err(|error| Error::Unsupported {
            place: "the MILP".into(),
            cause: error.to_string(),
        })?;
        Ok(Linearization {
            problem,
            definitions: self.definitions,
            first_product_row,
            rules: self.rules,
            indicators: self.indicators,
            relaxed,
        })
    }

    /// The polynomial without its constant, once every product in it has a column.
    fn linear(&self, polynomial: &Polynomial) -> Vec<(usize, f64)> {
        let column = |monomial: &Monomial| match monomial[..] {
            [] => None,
            [column] => Some(column),
            _ => Some(self.products[monomial]),
        };
        polynomial
            .terms()
            .filter_map(|(monomial, value)| Some((column(monomial)?, value)))
            .collect()
    }
}
