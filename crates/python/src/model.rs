//! A model that Python builds or reads, and its solve.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use fracopt::Sense;
use fracopt::model::{self, Settings, Var};
use fracopt_cli::embedded;
use pyo3::prelude::*;

use crate::expr::{Constraint, Expr, Owner, common};
use crate::job::{Job, Options, lock};
use crate::term::Term;
use crate::{InputError, raise};

#[pyclass(module = "fracopt._native")]
pub struct Model {
    /// A running solve shares it, and a change then makes a copy.
    model: Arc<model::Model>,
    owner: Arc<Owner>,
    /// The user's own variables. A reader adds others, for special ordered sets and conditions.
    own: Vec<Var>,
    /// The start that the model's file holds.
    start: Option<Vec<f64>>,
}

#[derive(IntoPyObject)]
struct Answer {
    status: &'static str,
    objective: Option<f64>,
    bound: Option<f64>,
    values: Option<Vec<(String, f64)>>,
    /// The value of every variable, in the machine's byte order.
    point: Option<Vec<u8>>,
    near: Option<Vec<(String, f64)>>,
    duals: Option<Vec<(String, f64)>>,
    violation: Option<f64>,
    method: Option<&'static str>,
    reason: String,
    solver: String,
    nodes: u64,
}

impl Model {
    fn holding(model: model::Model, own_count: usize, start: Option<Vec<f64>>) -> Self {
        let names = Mutex::new(model.variables().iter().map(|it| it.name.clone()).collect());
        // A result keeps this number, also in another process.
        let owner = Arc::new(Owner { id: RandomState::new().hash_one(0), names });
        Self { model: Arc::new(model), owner, own: (0..own_count).map(Var::at).collect(), start }
    }

    fn expr(&self, expr: impl Into<model::Expr>, var: Option<Var>) -> Expr {
        Expr { term: Term::leaf(expr), owner: Some(Arc::clone(&self.owner)), var }
    }

    fn require_own(&self, expr: &Expr) -> PyResult<()> {
        common([&Some(Arc::clone(&self.owner)), &expr.owner]).map(drop)
    }

    /// A value for every variable: the given one, the file's, or the nearest to 0 that its bounds allow.
    fn start(&self, given: Option<HashMap<String, f64>>) -> PyResult<Option<Vec<f64>>> {
        let Some(mut given) = given.or(self.start.as_ref().map(|_| HashMap::new())) else {
            return Ok(None);
        };
        let value = |(at, it): (usize, &model::Variable)| {
            let known = given
                .remove(&it.name)
                .or(self.start.as_ref().and_then(|start| start.get(at).copied()));
            known.unwrap_or(it.lower.max(0.0).min(it.upper))
        };
        let start = self.model.variables().iter().enumerate().map(value).collect();
        match given.keys().min() {
            Some(name) => {
                Err(InputError::new_err(format!("the start names `{name}`, which is no variable")))
            }
            None => Ok(Some(start)),
        }
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new() -> Self {
        Self::holding(model::Model::new(), 0, None)
    }

    #[getter]
    fn id(&self) -> u64 {
        self.owner.id
    }

    fn copy(&self) -> Self {
        Self {
            own: self.own.clone(),
            ..Self::holding((*self.model).clone(), 0, self.start.clone())
        }
    }

    fn variables(&self) -> Vec<Expr> {
        self.own.iter().map(|&var| self.expr(var, Some(var))).collect()
    }

    fn constraint_names(&self) -> Vec<&str> {
        self.model.constraints().iter().map(|it| it.name.as_str()).collect()
    }

    /// The objective, and whether it is maximised.
    fn objective(&self) -> (Expr, bool) {
        (self.expr(self.model.objective(), None), self.model.sense() == Sense::Maximize)
    }

    /// Adds a variable for each name and pair of bounds.
    fn add_variables(&mut self, variables: Vec<(String, f64, f64)>, is_integer: bool) -> Vec<Expr> {
        let add = if is_integer { model::Model::integer } else { model::Model::continuous };
        let add = |(name, lower, upper): (String, f64, f64)| {
            lock(&self.owner.names).push(name.clone());
            let var = add(Arc::make_mut(&mut self.model), name, lower, upper);
            self.own.push(var);
            self.expr(var, Some(var))
        };
        variables.into_iter().map(add).collect()
    }

    /// Adds all of some named constraints, or none.
    fn add_constraints(&mut self, constraints: Vec<(String, Constraint)>) -> PyResult<()> {
        constraints.iter().try_for_each(|(_, it)| self.require_own(&it.expr))?;
        for (name, constraint) in constraints {
            Arc::make_mut(&mut self.model).add(name, constraint.to_constraint());
        }
        Ok(())
    }

    fn set_objective(&mut self, objective: &Bound<PyAny>, is_maximized: bool) -> PyResult<()> {
        let objective = Expr::of(objective)?;
        self.require_own(&objective)?;
        let set = if is_maximized { model::Model::maximize } else { model::Model::minimize };
        set(Arc::make_mut(&mut self.model), objective.term.to_expr());
        Ok(())
    }

    fn solve(
        &self,
        gap: f64,
        start: Option<HashMap<String, f64>>,
        options: Options,
    ) -> PyResult<Job> {
        let mut settings = Settings::default();
        (settings.backend, settings.gap, settings.start) =
            (options.backend()?, gap, self.start(start)?);
        (settings.threads, settings.seed) = (options.threads, options.seed);
        settings.method =
            options.method.as_deref().map(embedded::model_method).transpose().map_err(raise)?;
        let (model, own) = (Arc::clone(&self.model), self.own.clone());
        Job::start(options.time_limit, move |limits, progress| {
            (settings.limits, settings.progress) = (limits, progress);
            let report = model::solve(&model, &settings)?;
            let named = |point: &Vec<f64>| {
                let named =
                    |var: &Var| (model.variables()[var.index()].name.clone(), point[var.index()]);
                own.iter().map(named).collect()
            };
            let solution = report.outcome.solution();
            Ok(Answer {
                status: report.outcome.status(),
                objective: report.outcome.objective(),
                bound: report.outcome.bound(),
                values: solution.map(named),
                point: solution
                    .map(|point| point.iter().flat_map(|value| value.to_ne_bytes()).collect()),
                near: report.near.as_ref().map(named),
                duals: report.duals.map(|duals| embedded::named_duals(&model, duals)),
                violation: report.violation,
                method: report.method.map(model::Method::name),
                reason: report.reason,
                solver: settings.backend.name().into(),
                nodes: report.nodes,
            })
        })
    }
}

/// Starts to read a model's file.
#[pyfunction]
pub fn read_model(path: PathBuf, format: Option<String>) -> PyResult<Job> {
    Job::start(None, move |_, _| {
        let file = embedded::read_model(&path, format.as_deref())?;
        Ok(Model::holding(file.model, file.own_variables, file.start))
    })
}

/// The value of each number or expression at a point of the model with this id. It is NaN where there is none.
#[pyfunction]
pub fn evaluate(values: Vec<Bound<PyAny>>, point: &[u8], model_id: u64) -> PyResult<Vec<f64>> {
    let (point, _) = point.as_chunks();
    let whole =
        std::cell::LazyCell::new(|| Vec::from_iter(point.iter().copied().map(f64::from_ne_bytes)));
    let evaluate = |value| {
        let expr = Expr::of(value)?;
        if expr.owner.as_ref().is_some_and(|owner| owner.id != model_id) {
            return Err(InputError::new_err(
                "the expression belongs to another model than the result",
            ));
        }
        let value = match expr.var {
            Some(var) if var.index() >= point.len() => {
                return Err(InputError::new_err("the variable was added after the solve"));
            }
            Some(var) => Some(f64::from_ne_bytes(point[var.index()])),
            None => expr.term.to_expr().evaluate(&whole),
        };
        Ok(value.unwrap_or(f64::NAN))
    };
    values.iter().map(evaluate).collect()
}
