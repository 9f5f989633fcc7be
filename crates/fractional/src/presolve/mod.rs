//! From the user's model to the program that the methods solve, and from its points back.

mod carriers;
mod helpers;
mod levels;

use fracopt_expr::Program;
use fracopt_global::Answer;
use fracopt_model::Model;
use fracopt_numerics::scaling::power_of_two_below;
use fracopt_numerics::tolerance::ROW;

use self::carriers::Carriers;
pub use self::helpers::least_square;
use crate::{Error, Result};

/// A gap that is this many times what was asked for, relative to the objective's terms, is narrowed.
const COARSE: f64 = 4.0;
/// The most that a solution may violate the model. The program's rows are written in other terms, so this has room.
const MAX_VIOLATION: f64 = 10.0 * ROW;

pub struct Presolved<'a> {
    pub model: &'a Model,
    pub program: Program,
    pub carriers: Carriers,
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
        let mut carriers = Carriers::default();
        carriers.remove(&mut program);
        Ok(Self { model, program, carriers, factor: -model.sense().sign() })
    }

    /// The program without its helper variables, and with a small objective scaled up. The gap is absolute below 1, and would let any point pass.
    pub fn of(model: &'a Model) -> Result<Self> {
        let mut presolved = Self::unscaled(model)?;
        if let Some(mut divided) = levels::divided(&presolved.program)
            && presolved.carriers.remove(&mut divided)
        {
            presolved.program = divided;
        }
        helpers::remove(&mut presolved.program, &mut presolved.carriers);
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

    /// The program's point for one of the model, inside the variables' bounds.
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

    /// The model's point behind one of the program, if it passes the model's check.
    pub fn restore(&self, point: &[f64]) -> Result<Checked> {
        let point = self.carriers.restore(point);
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
