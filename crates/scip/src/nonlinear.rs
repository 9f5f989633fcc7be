//! A model handed to SCIP as it is written, with no linearization. This is a baseline for
//! experiments: SCIP's claims about such models are not always right.

use std::ffi::CString;
use std::ptr::null_mut;
use std::time::Duration;

use fracopt_core::Limits;
use fracopt_milp::{Column, Error, MilpAnswer, Problem, Settings};
use fracopt_model::{Expr, Function, Model, Node};
use fracopt_tree::FirstFeasible;
use scip_sys::{self as sys, SCIP, SCIP_EXPR, SCIP_VAR};

use crate::failure;
use crate::lp::ok;
use crate::milp::{self, INFINITY};

/// What SCIP claims of a model, before any check.
#[derive(Clone, Debug, PartialEq)]
pub struct NonlinearAnswer {
    /// A value for each of the model's variables, and the bound in the model's own sense.
    pub answer: MilpAnswer,
    /// The earliest of the solutions that SCIP kept whose objective is not zero.
    pub first_feasible: Option<FirstFeasible>,
}

fn has_function(expr: &Expr) -> bool {
    matches!(expr.node(), Node::Function(..)) || expr.parts().any(has_function)
}

/// Solves a model by SCIP's spatial branch and bound.
pub fn solve_nonlinear(
    model: &Model,
    limits: &Limits,
    seed: u64,
) -> Result<NonlinearAnswer, Error> {
    model.validate().map_err(|error| Error::Invalid(error.to_string()))?;
    let (mut columns, sign) = (Problem::new(fracopt_core::Sense::Minimize), model.sense().sign());
    for variable in model.variables() {
        let kind = if variable.integer { Column::integer } else { Column::continuous };
        columns.add_column(kind(variable.name.clone(), variable.lower, variable.upper));
    }
    // SCIP's objective is linear, so a last column stands for the model's.
    columns.add_column(
        Column::continuous("objective", f64::NEG_INFINITY, f64::INFINITY).with_cost(1.0),
    );
    let mut settings = Settings::default();
    (settings.limits, settings.seed) = (limits.clone(), seed);

    let (mut scip, variables) = milp::load(&columns)?;
    // SCIP 10.0.2's search for symmetries crashes on some models with roots and powers.
    if model.constraints().iter().map(|row| &row.expr).chain([model.objective()]).any(has_function)
    {
        scip = scip.set_int_param("misc/usesymmetry", 0).map_err(failure)?;
    }
    let builder =
        Builder { scip: scip.scip_ptr(), variables: variables.iter().map(|v| v.inner()).collect() };
    for (index, constraint) in model.constraints().iter().enumerate() {
        let expr = builder.build(&constraint.expr)?;
        builder.constrain(&format!("r{index}"), constraint.lower, expr, constraint.upper)?;
    }
    let parts = [builder.build(model.objective())?, builder.variable(model.variables().len())?];
    builder.constrain("objective", 0.0, builder.sum(&parts, vec![sign, -1.0])?, 0.0)?;

    let (solved, mut answer) = milp::run(scip, &variables, &columns, &settings)?;
    answer.bound *= sign;
    answer.values.iter_mut().for_each(|values| values.truncate(model.variables().len()));
    let scip = solved.scip_ptr();
    let found = |index: i32| {
        // SAFETY: `solved` is live, and has more than `index` solutions.
        let (nodes, seconds, value) = unsafe {
            let solution = *sys::SCIPgetSols(scip).add(index as usize);
            (
                sys::SCIPsolGetNodenum(solution),
                sys::SCIPsolGetTime(solution),
                sys::SCIPgetSolOrigObj(scip, solution),
            )
        };
        FirstFeasible::new(nodes as u64, Duration::from_secs_f64(seconds.max(0.0)), sign * value)
    };
    // SAFETY: `solved` is live.
    let found = (0..unsafe { sys::SCIPgetNSols(scip) })
        .map(found)
        .filter(|found| found.objective.abs() > 1e-6);
    Ok(NonlinearAnswer { answer, first_feasible: found.min_by_key(|found| found.time) })
}

/// Makes expressions in a SCIP that outlives it.
struct Builder {
    scip: *mut SCIP,
    variables: Vec<*mut SCIP_VAR>,
}

/// One reference to an expression.
struct Handle<'a>(&'a Builder, *mut SCIP_EXPR);

impl Drop for Handle<'_> {
    fn drop(&mut self) {
        // SAFETY: this is the reference that creating the expression gave, in a live SCIP.
        unsafe { sys::SCIPreleaseExpr(self.0.scip, &mut self.1) };
    }
}

impl Builder {
    fn create(
        &self,
        call: impl FnOnce(*mut *mut SCIP_EXPR) -> sys::SCIP_Retcode,
    ) -> Result<Handle<'_>, Error> {
        let mut expr = null_mut();
        ok(call(&mut expr)).map(|()| Handle(self, expr))
    }

    fn build(&self, expr: &Expr) -> Result<Handle<'_>, Error> {
        let all = |parts: &[Expr]| {
            parts.iter().map(|part| self.build(part)).collect::<Result<Vec<_>, _>>()
        };
        match expr.node() {
            // SAFETY: SCIP is live.
            Node::Constant(value) => self.create(|out| unsafe {
                sys::SCIPcreateExprValue(self.scip, out, *value, None, null_mut())
            }),
            Node::Var(var) => self.variable(var.index()),
            Node::Within(inner, ..) => self.build(inner),
            Node::Sum(terms) => self.sum(&all(terms)?, vec![1.0; terms.len()]),
            Node::Product(factors) => self.product(&all(factors)?),
            Node::Ratio(numerator, denominator) => self.product(&[
                self.build(numerator)?,
                self.function(Function::Power(-1.0), self.build(denominator)?)?,
            ]),
            Node::Function(function, argument) => self.function(*function, self.build(argument)?),
            Node::Max(values) => all(values)?
                .into_iter()
                .map(Ok)
                .reduce(|a, b| self.larger(a?, b?))
                .unwrap_or_else(|| self.sum(&[], Vec::new())),
        }
    }

    fn function(&self, function: Function, argument: Handle) -> Result<Handle<'_>, Error> {
        // SAFETY: SCIP and the child are live.
        let value = self.create(|out| unsafe {
            match function {
                Function::Power(exponent) => {
                    sys::SCIPcreateExprPow(self.scip, out, argument.1, exponent, None, null_mut())
                }
                Function::Exp => {
                    sys::SCIPcreateExprExp(self.scip, out, argument.1, None, null_mut())
                }
                Function::Log | Function::Log2 | Function::Log10 => {
                    sys::SCIPcreateExprLog(self.scip, out, argument.1, None, null_mut())
                }
            }
        })?;
        match function {
            Function::Log2 => self.sum(&[value], vec![std::f64::consts::LOG2_E]),
            Function::Log10 => self.sum(&[value], vec![std::f64::consts::LOG10_E]),
            _ => Ok(value),
        }
    }

    /// SCIP has no maximum, so this is `(a + b + |a - b|) / 2`.
    fn larger(&self, a: Handle, b: Handle) -> Result<Handle<'_>, Error> {
        let both = [a, b];
        let difference = self.sum(&both, vec![1.0, -1.0])?;
        // SAFETY: SCIP and the child are live.
        let distance = self.create(|out| unsafe {
            sys::SCIPcreateExprAbs(self.scip, out, difference.1, None, null_mut())
        })?;
        self.sum(&[self.sum(&both, vec![1.0; 2])?, distance], vec![0.5; 2])
    }

    fn variable(&self, index: usize) -> Result<Handle<'_>, Error> {
        // SAFETY: SCIP is live, and holds the variable.
        self.create(|out| unsafe {
            sys::SCIPcreateExprVar(self.scip, out, self.variables[index], None, null_mut())
        })
    }

    fn sum(&self, terms: &[Handle], mut factors: Vec<f64>) -> Result<Handle<'_>, Error> {
        let mut terms: Vec<_> = terms.iter().map(|term| term.1).collect();
        let count = terms.len().min(factors.len()) as i32;
        // SAFETY: both arrays have `count` entries, which SCIP copies.
        self.create(|out| unsafe {
            sys::SCIPcreateExprSum(
                self.scip,
                out,
                count,
                terms.as_mut_ptr(),
                factors.as_mut_ptr(),
                0.0,
                None,
                null_mut(),
            )
        })
    }

    fn product(&self, factors: &[Handle]) -> Result<Handle<'_>, Error> {
        let mut factors: Vec<_> = factors.iter().map(|factor| factor.1).collect();
        // SAFETY: the array has the length given, and SCIP copies it.
        self.create(|out| unsafe {
            sys::SCIPcreateExprProduct(
                self.scip,
                out,
                factors.len() as i32,
                factors.as_mut_ptr(),
                1.0,
                None,
                null_mut(),
            )
        })
    }

    fn constrain(&self, name: &str, lower: f64, expr: Handle, upper: f64) -> Result<(), Error> {
        let (name, mut constraint) = (CString::new(name).unwrap_or_default(), null_mut());
        let (lower, upper) = (lower.max(-INFINITY), upper.min(INFINITY));
        // SAFETY: SCIP and the expression are live. russcip releases every constraint of its
        // model when it is dropped, which takes the reference that is made here.
        unsafe {
            ok(sys::SCIPcreateConsBasicNonlinear(
                self.scip,
                &mut constraint,
                name.as_ptr(),
                expr.1,
                lower,
                upper,
            ))?;
            ok(sys::SCIPaddCons(self.scip, constraint))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_and_maxima_reach_scip() {
        use fracopt_model::{exp, log2, max, sqrt};
        let mut model = Model::new();
        let [x, y] = ["x", "y"].map(|name| model.continuous(name, 1.0, 4.0));
        model.at_most("row", max([exp(x - 2), y / 4]), 1);
        model.maximize(log2(x) + sqrt(y));
        let bound = solve_nonlinear(&model, &Limits::default(), 0).unwrap().answer.bound;
        assert!((bound - 3.0).abs() < 1e-5, "{bound}");
    }

    #[test]
    fn products_and_ratios_reach_scip() {
        let mut model = Model::new();
        let (n, y) = (model.integer("n", 0.0, 5.0), model.continuous("y", 0.0, 3.0));
        model.at_most("area", n * y, 5.0);
        model.maximize(n * y * y / (1.0 + n));
        let MilpAnswer { values, bound, .. } =
            solve_nonlinear(&model, &Limits::default(), 0).unwrap().answer;
        let values = values.unwrap();
        assert!(
            (bound - 4.5).abs() < 1e-4 && (values[0] - 1.0).abs() < 1e-6,
            "{bound} at {values:?}"
        );
    }
}
