//! From the user's model to the program that the methods solve, and from its points back.

mod auxiliary;
mod epigraph;
mod substitution;

use fracopt_expr::Program;
use fracopt_global::Answer;
use fracopt_model::Model;
use fracopt_numerics::scaling::power_of_two_below;
use fracopt_numerics::tolerance::ROW;

pub use self::auxiliary::least_square;
use self::substitution::Substitutions;
use crate::{Error, Result};

/// The model is solved again in a finer unit if its gap, relative to the objective's terms, is this many times the gap
/// asked for.
const COARSE: f64 = 4.0;
/// The most that a solution may violate the model. The program's rows are written in other terms, so this has room.
const MAX_VIOLATION: f64 = 10.0 * ROW;

pub struct Presolved<'a> {
    pub model: &'a Model,
    pub program: Program,
    pub substitutions: Substitutions,
    /// The model's objective is the program's times this.
    pub factor: f64,
}

/// A point that has passed the model's check.
pub struct Checked {
    pub point: Vec<f64>,
    pub objective: f64,
    pub violation: f64,
}

impl<'a> Presolved<'a> {
    /// The program in the model's own units.
    pub fn unscaled(model: &'a Model) -> Result<Self> {
        model.validate().map_err(|error| Error::Refused(error.to_string()))?;
        let mut program = Program::of(model);
        if let Some(place) = program.overflow() {
            return Err(Error::Refused(format!(
                "{place}: its numbers overflow when they are multiplied out; scale the model"
            )));
        }
        let mut substitutions = Substitutions::default();
        substitutions.remove(&mut program);
        Ok(Self { model, program, substitutions, factor: -model.sense().sign() })
    }

    /// The program without its auxiliary variables. A small objective is scaled up, since the gap is absolute below 1
    /// and would let any point pass.
    pub fn of(model: &'a Model) -> Result<Self> {
        let mut presolved = Self::unscaled(model)?;
        if let Some(mut divided) = epigraph::divided(&presolved.program)
            && presolved.substitutions.remove(&mut divided)
        {
            presolved.program = divided;
        }
        auxiliary::remove(&mut presolved.program, &mut presolved.substitutions);
        let size =
            presolved.program.sizes(&presolved.program.ranges())[presolved.program.objective];
        presolved.rescale(power_of_two_below(size.min(1.0)));
        Ok(presolved)
    }

    /// Measures the objective in this unit.
    pub fn rescale(&mut self, unit: f64) {
        self.program.maximize(self.program.graph.linear(self.program.objective) * unit.recip());
        self.factor *= unit;
    }

    /// The size of the objective's terms at a proved optimum, if the gap is wide beside them and the optimum is not zero.
    pub fn finer_unit(&self, answer: &Answer, gap: f64) -> Option<f64> {
        let point = answer.point().filter(|_| answer.limit.is_none() && answer.is_settled(gap))?;
        let Program { graph, objective, .. } = &self.program;
        let size = graph.linear(*objective).size(&graph.values(point));
        let distance = answer.bound - answer.value();
        (distance > COARSE * gap * size && answer.value() * answer.bound > 0.0)
            .then(|| power_of_two_below(size))
    }

    /// The program's point for a point of the model, moved inside the variables' bounds.
    pub fn reduce(&self, point: &[f64]) -> Result<Vec<f64>> {
        let (given, variables) = (point.len(), &self.program.variables);
        if given != variables.len() {
            return Err(Error::Refused(format!(
                "the start has {given} values for {} variables",
                variables.len()
            )));
        }
        if let Some((value, variable)) = point.iter().zip(variables).find(|it| !it.0.is_finite()) {
            return Err(Error::Refused(format!("the start of `{}` is {value}", variable.name)));
        }
        Ok(point
            .iter()
            .zip(variables)
            .map(|(value, it)| value.min(it.range.upper).max(it.range.lower))
            .collect())
    }

    /// The model's point for a point of the program, if it passes the model's check.
    pub fn restore(&self, point: &[f64]) -> Result<Checked> {
        let point = self.substitutions.restore(point);
        let failed = |violation: fracopt_model::Violation| Error::Check(violation.to_string());
        let violation = self.model.violation(&point).map_err(failed)?;
        let objective = self.model.check(&point).map_err(failed)?;
        if violation > MAX_VIOLATION {
            return Err(Error::Check(format!(
                "a constraint is violated by {violation:e} of its largest term"
            )));
        }
        Ok(Checked { point, objective, violation })
    }
}
