//! Python's operators on expressions, and the constraints that comparisons make.

use std::sync::{Arc, Mutex};

use fracopt::model::{self, Var};
use pyo3::IntoPyObjectExt;
use pyo3::basic::CompareOp;
use pyo3::exceptions::{PyTypeError, PyZeroDivisionError};
use pyo3::prelude::*;
use pyo3::types::{PyComplex, PyDict, PyFloat, PyInt, PyTuple};

use crate::InputError;
use crate::job::lock;
use crate::term::{Operation, Term};

/// What an expression knows of its model.
pub struct Owner {
    pub id: u64,
    pub names: Mutex<Vec<String>>,
}

/// A formula of a model's variables. Operators make new ones, and `<=`, `>=` and `==` make a constraint.
#[pyclass(frozen, from_py_object, module = "fracopt")]
#[derive(Clone)]
pub struct Expr {
    pub term: Arc<Term>,
    /// A constant has none.
    pub owner: Option<Arc<Owner>>,
    /// The variable, if the expression is one.
    pub var: Option<Var>,
}

/// What may stand beside an expression.
enum Operand {
    Number(f64),
    Expr(Expr),
}

impl Operand {
    /// There is none for an array or anything else that is neither a real number nor an expression.
    fn of(value: &Bound<PyAny>) -> PyResult<Option<Self>> {
        if let Ok(expr) = value.cast::<Expr>() {
            return Ok(Some(Self::Expr(expr.get().clone())));
        }
        let is_number = value.is_instance_of::<PyFloat>()
            || value.is_instance_of::<PyInt>()
            || value.hasattr("__float__")?
                && !value.hasattr("__len__")?
                && !value.is_instance_of::<PyComplex>();
        is_number.then(|| value.extract().map(Self::Number)).transpose()
    }

    fn into_expr(self) -> PyResult<Expr> {
        match self {
            Self::Expr(expr) => Ok(expr),
            Self::Number(value) => {
                Ok(Expr { term: Term::leaf(finite(value)?), owner: None, var: None })
            }
        }
    }
}

fn finite(value: f64) -> PyResult<f64> {
    let refuse = || InputError::new_err(format!("an expression cannot hold the number {value}"));
    value.is_finite().then_some(value).ok_or_else(refuse)
}

/// The one model that some owners stand for.
pub fn common<'a>(
    owners: impl IntoIterator<Item = &'a Option<Arc<Owner>>>,
) -> PyResult<Option<Arc<Owner>>> {
    let mut owners = owners.into_iter().flatten();
    let first = owners.next();
    if owners.any(|other| first.is_some_and(|first| first.id != other.id)) {
        return Err(InputError::new_err(
            "variables of two different models cannot be used together",
        ));
    }
    Ok(first.cloned())
}

impl Expr {
    /// A number or an expression as an expression.
    pub fn of(value: &Bound<PyAny>) -> PyResult<Self> {
        let Some(operand) = Operand::of(value)? else {
            let kind = value.get_type().name()?;
            return Err(PyTypeError::new_err(format!(
                "expected a number or one expression, and got {kind}"
            )));
        };
        operand.into_expr()
    }

    fn apply(operation: Operation, operands: &[(f64, &Self)]) -> PyResult<Self> {
        let owner = common(operands.iter().map(|(_, it)| &it.owner))?;
        let operands =
            operands.iter().map(|(factor, it)| Ok((finite(*factor)?, Arc::clone(&it.term))));
        let term = Term::new(operation, operands.collect::<PyResult<_>>()?)
            .map_err(InputError::new_err)?;
        Ok(Self { term, owner, var: None })
    }

    fn unary(&self, operation: Operation) -> PyResult<Self> {
        Self::apply(operation, &[(1.0, self)])
    }

    fn sum(&self, own: f64, factor: f64, other: Operand) -> PyResult<Self> {
        match other {
            // Python's `sum` starts from 0.
            Operand::Number(0.0) => Self::apply(Operation::Sum, &[(own, self)]),
            other => Self::apply(Operation::Sum, &[(own, self), (factor, &other.into_expr()?)]),
        }
    }

    fn times(&self, other: Operand) -> PyResult<Self> {
        match other {
            Operand::Number(factor) => Self::apply(Operation::Sum, &[(factor, self)]),
            Operand::Expr(other) => Self::apply(Operation::Product, &[(1.0, self), (1.0, &other)]),
        }
    }

    fn show(&self) -> String {
        let names = self.owner.as_ref().map(|owner| lock(&owner.names));
        let name = |var: Var| names.as_ref().map_or("", |names| names[var.index()].as_str());
        model::Model::show_with(&self.term.to_expr(), &name)
    }
}

/// The result of a binary operator, which leaves other kinds of operand to their own methods.
fn binary<T: for<'py> IntoPyObject<'py>>(
    other: &Bound<PyAny>,
    operate: impl FnOnce(Operand) -> PyResult<T>,
) -> PyResult<Py<PyAny>> {
    match Operand::of(other)? {
        Some(operand) => operate(operand)?.into_py_any(other.py()),
        None => Ok(other.py().NotImplemented()),
    }
}

#[pymethods]
impl Expr {
    fn __add__(&self, other: &Bound<PyAny>) -> PyResult<Py<PyAny>> {
        binary(other, |other| self.sum(1.0, 1.0, other))
    }

    fn __radd__(&self, other: &Bound<PyAny>) -> PyResult<Py<PyAny>> {
        self.__add__(other)
    }

    fn __sub__(&self, other: &Bound<PyAny>) -> PyResult<Py<PyAny>> {
        binary(other, |other| self.sum(1.0, -1.0, other))
    }

    fn __rsub__(&self, other: &Bound<PyAny>) -> PyResult<Py<PyAny>> {
        binary(other, |other| self.sum(-1.0, 1.0, other))
    }

    fn __mul__(&self, other: &Bound<PyAny>) -> PyResult<Py<PyAny>> {
        binary(other, |other| self.times(other))
    }

    fn __rmul__(&self, other: &Bound<PyAny>) -> PyResult<Py<PyAny>> {
        self.__mul__(other)
    }

    fn __truediv__(&self, other: &Bound<PyAny>) -> PyResult<Py<PyAny>> {
        binary(other, |other| match other {
            Operand::Number(0.0) => {
                Err(PyZeroDivisionError::new_err("an expression is divided by zero"))
            }
            other => Self::apply(Operation::Ratio, &[(1.0, self), (1.0, &other.into_expr()?)]),
        })
    }

    fn __rtruediv__(&self, other: &Bound<PyAny>) -> PyResult<Py<PyAny>> {
        binary(other, |other| {
            Self::apply(Operation::Ratio, &[(1.0, &other.into_expr()?), (1.0, self)])
        })
    }

    fn __pow__(
        &self,
        other: &Bound<PyAny>,
        _modulus: Option<&Bound<PyAny>>,
    ) -> PyResult<Py<PyAny>> {
        binary(other, |other| match other {
            Operand::Number(exponent) => self.unary(Operation::Power(finite(exponent)?)),
            Operand::Expr(_) => Err(InputError::new_err(
                "a power needs a number as its base or its exponent; write x ** y as exp(y * log(x))",
            )),
        })
    }

    fn __rpow__(
        &self,
        other: &Bound<PyAny>,
        _modulus: Option<&Bound<PyAny>>,
    ) -> PyResult<Py<PyAny>> {
        binary(other, |other| match other {
            Operand::Number(base) if base > 0.0 => self.times(Operand::Number(base.ln()))?.exp(),
            _ => Err(InputError::new_err(
                "a power with a variable exponent needs a positive number as its base",
            )),
        })
    }

    fn __neg__(&self) -> PyResult<Self> {
        self.times(Operand::Number(-1.0))
    }

    fn __pos__(&self) -> Self {
        self.clone()
    }

    fn __abs__(&self) -> PyResult<Self> {
        self.unary(Operation::Abs)
    }

    fn __richcmp__(&self, other: &Bound<PyAny>, comparison: CompareOp) -> PyResult<Py<PyAny>> {
        binary(other, |other| {
            let (expr, side) = match other {
                Operand::Number(side) => (self.clone(), side),
                other => (self.sum(1.0, -1.0, other)?, 0.0),
            };
            match comparison {
                CompareOp::Le => Constraint::new(f64::NEG_INFINITY, expr, side),
                CompareOp::Ge => Constraint::new(side, expr, f64::INFINITY),
                CompareOp::Eq => Constraint::new(side, expr, side),
                _ => Err(PyTypeError::new_err(
                    "a constraint needs <=, >= or ==; for the greatest or least of expressions, use \
                     fracopt.max and fracopt.min",
                )),
            }
        })
    }

    fn __hash__(&self) -> usize {
        Arc::as_ptr(&self.term).addr() / align_of::<Term>()
    }

    fn __bool__(&self) -> PyResult<bool> {
        Err(PyTypeError::new_err(
            "an expression has no truth value; its value in a solution is result[expression]",
        ))
    }

    fn __repr__(&self) -> String {
        self.show()
    }

    /// Lets numpy's functions and arrays work on expressions.
    #[pyo3(signature = (*arguments, **keywords))]
    fn __array_ufunc__<'py>(
        &self,
        arguments: &Bound<'py, PyTuple>,
        keywords: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        arguments.py().import("fracopt._arrays")?.getattr("apply_ufunc")?.call(arguments, keywords)
    }

    /// The variable's name, or None for any other expression.
    #[getter]
    fn name(&self) -> Option<String> {
        Some(lock(&self.owner.as_ref()?.names)[self.var?.index()].clone())
    }

    /// The square root.
    fn sqrt(&self) -> PyResult<Self> {
        self.unary(Operation::Function(model::sqrt))
    }

    /// The exponential.
    fn exp(&self) -> PyResult<Self> {
        self.unary(Operation::Function(model::exp))
    }

    /// The natural logarithm.
    fn log(&self) -> PyResult<Self> {
        self.unary(Operation::Function(model::log))
    }

    /// The logarithm to base 2.
    fn log2(&self) -> PyResult<Self> {
        self.unary(Operation::Function(model::log2))
    }

    /// The logarithm to base 10.
    fn log10(&self) -> PyResult<Self> {
        self.unary(Operation::Function(model::log10))
    }
}

/// A condition on a model's variables, for `Model.add`.
#[pyclass(frozen, from_py_object, module = "fracopt")]
#[derive(Clone)]
pub struct Constraint {
    lower: f64,
    pub expr: Expr,
    upper: f64,
    condition: Option<(Var, bool)>,
}

impl Constraint {
    fn new(lower: f64, expr: Expr, upper: f64) -> PyResult<Self> {
        if lower < f64::INFINITY && upper > f64::NEG_INFINITY {
            return Ok(Self { lower, expr, upper, condition: None });
        }
        let side = if lower < f64::INFINITY { upper } else { lower };
        Err(InputError::new_err(format!(
            "a constraint on {} cannot have the side {side}",
            expr.show()
        )))
    }

    pub fn to_constraint(&self) -> model::Constraint {
        let mut constraint =
            model::Constraint::between(self.lower, self.expr.term.to_expr(), self.upper);
        constraint.condition = self.condition;
        constraint
    }
}

#[pymethods]
impl Constraint {
    /// The same constraint, which applies only where a binary variable is 1, or with `value=False` where it is 0.
    #[pyo3(signature = (switch, value = true))]
    fn only_if(
        &self,
        switch: Expr,
        #[pyo3(from_py_with = PyAnyMethods::is_truthy)] value: bool,
    ) -> PyResult<Self> {
        let (Some(var), None) = (switch.var, self.condition) else {
            return Err(InputError::new_err(
                "a constraint can depend on one binary variable only; for one that holds where b is 0, write only_if(b, False)",
            ));
        };
        let expr = Expr { owner: common([&self.expr.owner, &switch.owner])?, ..self.expr.clone() };
        Ok(Self { expr, condition: Some((var, value)), ..*self })
    }

    fn __bool__(&self) -> PyResult<bool> {
        Err(PyTypeError::new_err(
            "a constraint has no truth value. Write a <= x <= b as fracopt.between(a, x, b). To compare a pandas series \
             or a plain numpy array of expressions, wrap it first, as in fracopt.array(table @ x) <= 1",
        ))
    }

    fn __repr__(&self) -> String {
        let Self { lower, upper, .. } = *self;
        let mut text = match (self.expr.show(), lower.is_finite(), upper.is_finite()) {
            (expr, ..) if lower == upper => format!("{expr} == {upper}"),
            (expr, true, true) => format!("{lower} <= {expr} <= {upper}"),
            (expr, true, false) => format!("{expr} >= {lower}"),
            (expr, false, _) => format!("{expr} <= {upper}"),
        };
        if let Some(((var, value), owner)) = self.condition.zip(self.expr.owner.as_ref()) {
            text += &format!(" if {} == {}", lock(&owner.names)[var.index()], u8::from(value));
        }
        text
    }
}

#[pyfunction]
pub fn between(lower: f64, expr: &Bound<PyAny>, upper: f64) -> PyResult<Constraint> {
    Constraint::new(lower, Expr::of(expr)?, upper)
}

fn of_all(operation: Operation, values: &[Bound<PyAny>]) -> PyResult<Expr> {
    let operands: Vec<Expr> = values.iter().map(Expr::of).collect::<PyResult<_>>()?;
    Expr::apply(operation, &Vec::from_iter(operands.iter().map(|it| (1.0, it))))
}

/// The sum of numbers and expressions.
#[pyfunction]
pub fn total(values: Vec<Bound<PyAny>>) -> PyResult<Expr> {
    of_all(Operation::Sum, &values)
}

/// The greatest or the least of numbers and expressions.
#[pyfunction]
pub fn extreme(values: Vec<Bound<PyAny>>, is_greatest: bool) -> PyResult<Expr> {
    if values.is_empty() {
        return Err(InputError::new_err("a maximum or a minimum needs at least one value"));
    }
    of_all(if is_greatest { Operation::Max } else { Operation::Min }, &values)
}

/// A matrix times a vector of expressions. The matrix comes in compressed sparse rows, as 64-bit numbers in the machine's
/// byte order.
#[pyfunction]
pub fn linear_forms(
    starts: Vec<usize>,
    columns: &[u8],
    factors: &[u8],
    vector: Vec<Bound<PyAny>>,
) -> PyResult<Vec<Expr>> {
    let vector: Vec<Expr> = vector.iter().map(Expr::of).collect::<PyResult<_>>()?;
    let entry = |(&column, &factor): (&[u8; 8], &[u8; 8])| {
        Some((f64::from_ne_bytes(factor), vector.get(u64::from_ne_bytes(column) as usize)?))
    };
    let entries: Option<Vec<_>> =
        columns.as_chunks().0.iter().zip(factors.as_chunks().0).map(entry).collect();
    let row = |ends: &[usize]| {
        let row = entries.as_ref().and_then(|entries| entries.get(ends[0]..ends[1]));
        Expr::apply(
            Operation::Sum,
            row.ok_or_else(|| InputError::new_err("the sparse matrix is damaged"))?,
        )
    };
    starts.windows(2).map(row).collect()
}
