//! The linear model.

use fracopt_core::Sense;
use fracopt_numerics::tolerance::NOISE;

use crate::Error;

/// Solvers read numbers of this size as infinite, so a problem may not hold them.
const HUGE: f64 = 1e20;

/// A variable of a [`Problem`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// The name in messages and exported files.
    pub name: String,
    /// The lower bound, which may be minus infinity.
    pub lower: f64,
    /// The upper bound, which may be infinity.
    pub upper: f64,
    /// The coefficient in the objective.
    pub cost: f64,
    /// Whether it takes whole values only.
    pub integer: bool,
}

impl Column {
    /// A column that takes any value between two bounds, at no cost.
    pub fn continuous(name: impl Into<String>, lower: f64, upper: f64) -> Self {
        Self { name: name.into(), lower, upper, cost: 0.0, integer: false }
    }

    /// A column that takes whole values between two bounds, at no cost.
    pub fn integer(name: impl Into<String>, lower: f64, upper: f64) -> Self {
        Self { integer: true, ..Self::continuous(name, lower, upper) }
    }

    /// The same column with a coefficient in the objective.
    #[must_use]
    pub fn with_cost(self, cost: f64) -> Self {
        Self { cost, ..self }
    }

    /// Rounds an integer column's bounds inward. A bound such as 0.3 / 0.1 means the whole number
    /// that it narrowly misses.
    #[doc(hidden)]
    pub fn round_bounds(&mut self) {
        if self.integer {
            // Adding zero turns -0 into 0.
            self.lower = (self.lower - NOISE).ceil() + 0.0;
            self.upper = (self.upper + NOISE).floor();
        }
    }
}

/// `lower <= sum of coefficient * column <= upper`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The name in messages and exported files.
    pub name: String,
    /// The least value, which may be minus infinity.
    pub lower: f64,
    /// The greatest value, which may be infinity.
    pub upper: f64,
    /// Columns and their coefficients, in rising order of column, none twice and none zero.
    pub entries: Vec<(usize, f64)>,
}

impl Row {
    /// A row from entries in any order. Entries of one column are added up.
    pub fn new(
        name: impl Into<String>,
        lower: f64,
        entries: impl IntoIterator<Item = (usize, f64)>,
        upper: f64,
    ) -> Self {
        let mut entries: Vec<_> = entries.into_iter().collect();
        entries.sort_by_key(|&(column, _)| column);
        entries.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += next.1;
            }
            same
        });
        entries.retain(|&(_, coefficient)| coefficient != 0.0);
        Self { name: name.into(), lower, upper, entries }
    }

    /// The coefficient of a column, which is 0 where the row lacks it.
    pub fn coefficient(&self, column: usize) -> f64 {
        self.position(column).map_or(0.0, |at| self.entries[at].1)
    }

    fn position(&self, column: usize) -> Result<usize, usize> {
        self.entries.binary_search_by_key(&column, |entry| entry.0)
    }
}

/// One edit of a [`Problem`], between two solves of a [`WarmLp`](crate::WarmLp).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are named as in `Column` and `Row`")]
pub enum Change {
    /// New bounds for a column.
    Bounds { column: usize, lower: f64, upper: f64 },
    /// A new objective coefficient for a column.
    Cost { column: usize, value: f64 },
    /// New limits for a row.
    Sides { row: usize, lower: f64, upper: f64 },
    /// A new matrix entry, which may be 0 or have been 0.
    Coefficient { row: usize, column: usize, value: f64 },
}

/// A mixed-integer linear program.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Problem {
    pub(crate) sense: Sense,
    pub(crate) offset: f64,
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<Row>,
}

impl Problem {
    /// A problem with no columns or rows.
    pub fn new(sense: Sense) -> Self {
        Self { sense, ..Self::default() }
    }

    /// Adds a column and returns its index.
    pub fn add_column(&mut self, column: Column) -> usize {
        self.columns.push(column);
        self.columns.len() - 1
    }

    /// Adds a row and returns its index.
    pub fn add_row(&mut self, row: Row) -> usize {
        self.rows.push(Row::new(row.name, row.lower, row.entries, row.upper));
        self.rows.len() - 1
    }

    /// Sets the constant of the objective.
    pub fn set_offset(&mut self, offset: f64) {
        self.offset = offset;
    }

    /// Whether the objective is minimised or maximised.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The constant of the objective.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// The columns.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The rows.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The objective's value at a point.
    pub fn objective_value(&self, values: &[f64]) -> f64 {
        self.columns.iter().zip(values).fold(self.offset, |sum, (c, value)| sum + c.cost * value)
    }

    /// Makes one edit, and says whether the problem is different for it.
    pub fn apply(&mut self, change: Change) -> Result<bool, Error> {
        self.validate_change(change)?;
        Ok(self.apply_valid(change))
    }

    /// Finds a number in a change that a solver would misread, or a reference to a missing row or column.
    #[inline]
    pub(crate) fn validate_change(&self, change: Change) -> Result<(), Error> {
        let in_columns = |column| index("column", column, self.columns.len());
        let in_rows = |row| index("row", row, self.rows.len());
        match change {
            Change::Bounds { column, lower, upper } => in_columns(column).and(range(lower, upper)),
            Change::Cost { column, value } => in_columns(column).and(number(value)),
            Change::Sides { row, lower, upper } => in_rows(row).and(range(lower, upper)),
            Change::Coefficient { row, column, value } => {
                in_rows(row).and(in_columns(column)).and(number(value))
            }
        }
        .map_err(|cause| Error::Invalid(format!("{change:?}: {cause}")))
    }

    /// [`Problem::apply`] for a change that is known to be valid.
    #[inline]
    pub(crate) fn apply_valid(&mut self, change: Change) -> bool {
        use std::mem::replace;
        match change {
            Change::Bounds { column, lower, upper } => {
                let old = &mut self.columns[column];
                (replace(&mut old.lower, lower), replace(&mut old.upper, upper)) != (lower, upper)
            }
            Change::Cost { column, value } => {
                replace(&mut self.columns[column].cost, value) != value
            }
            Change::Sides { row, lower, upper } => {
                let old = &mut self.rows[row];
                (replace(&mut old.lower, lower), replace(&mut old.upper, upper)) != (lower, upper)
            }
            Change::Coefficient { row, column, value } => {
                let row = &mut self.rows[row];
                let old = match row.position(column) {
                    Ok(at) if value == 0.0 => row.entries.remove(at).1,
                    Ok(at) => replace(&mut row.entries[at].1, value),
                    Err(_) if value == 0.0 => 0.0,
                    Err(at) => {
                        row.entries.insert(at, (column, value));
                        0.0
                    }
                };
                old != value
            }
        }
    }

    /// Finds the first number that a solver would misread, or reference to a missing column.
    /// Crossed bounds pass: they make the problem infeasible.
    pub fn validate(&self) -> Result<(), Error> {
        number(self.offset).map_err(|cause| refuse("the objective's constant".into(), cause))?;
        for Column { name, lower, upper, cost, .. } in &self.columns {
            range(*lower, *upper).map_err(|e| refuse(format!("the bounds of `{name}`"), e))?;
            number(*cost).map_err(|e| refuse(format!("the cost of `{name}`"), e))?;
        }
        self.rows.iter().try_for_each(|row| self.validate_row(row))?;
        let entries = self.rows.iter().map(|row| row.entries.len()).sum::<usize>();
        i32::try_from(entries.max(self.rows.len()).max(self.columns.len()))
            .map(|_| ())
            .map_err(|_| refuse("the problem".into(), "it has over 2^31 entries".into()))
    }

    pub(crate) fn validate_row(&self, row: &Row) -> Result<(), Error> {
        let Row { name, lower, upper, entries } = row;
        range(*lower, *upper).map_err(|e| refuse(format!("the sides of row `{name}`"), e))?;
        for &(column, value) in entries {
            index("column", column, self.columns.len())
                .map_err(|e| refuse(format!("row `{name}`"), e))?;
            let column = &self.columns[column].name;
            number(value).map_err(|e| refuse(format!("`{column}` in row `{name}`"), e))?;
        }
        Ok(())
    }

    /// The form that back ends see: minimised, with no constant.
    pub(crate) fn minimized(&self) -> Self {
        let mut problem = Self { sense: Sense::Minimize, offset: 0.0, ..self.clone() };
        problem.columns.iter_mut().for_each(|column| column.cost *= self.sense.sign());
        problem
    }

    /// The same constraints with nothing to optimise.
    pub(crate) fn without_objective(&self) -> Self {
        let mut problem = self.clone();
        problem.columns.iter_mut().for_each(|column| column.cost = 0.0);
        problem
    }

    /// Whether every column has two finite bounds.
    #[doc(hidden)]
    pub fn is_boxed(&self) -> bool {
        self.columns.iter().all(|column| (column.upper - column.lower).is_finite())
    }

    /// Whether one column or row is infeasible by itself. Solvers abort on some such problems.
    pub(crate) fn is_plainly_infeasible(&self) -> bool {
        let empty_and_violated =
            |row: &Row| row.entries.is_empty() && (row.lower > NOISE || row.upper < -NOISE);
        self.columns.iter().any(|column| column.lower > column.upper)
            || self.rows.iter().any(|row| row.lower > row.upper || empty_and_violated(row))
    }
}

fn refuse(place: String, cause: String) -> Error {
    Error::Invalid(format!("{place}: {cause}"))
}

#[inline]
fn index(kind: &str, index: usize, count: usize) -> Result<(), String> {
    if index < count { Ok(()) } else { Err(format!("there is no {kind} {index}")) }
}

#[inline]
fn number(value: f64) -> Result<(), String> {
    if value.abs() < HUGE {
        Ok(())
    } else if value.is_finite() {
        Err(format!("solvers take {value:e} for infinity; scale it below {HUGE:e}"))
    } else {
        Err(format!("{value} is not allowed here"))
    }
}

#[inline]
fn range(lower: f64, upper: f64) -> Result<(), String> {
    let side = |value, absent| if value == absent { Ok(()) } else { number(value) };
    side(lower, f64::NEG_INFINITY).and(side(upper, f64::INFINITY))
}
