//! The linear model.

use fracopt_core::Sense;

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
            self.lower = (self.lower - 1e-9).ceil() + 0.0;
            self.upper = (self.upper + 1e-9).floor();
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

/// The matrix by columns, as C libraries take it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ColumnMajor {
    /// Where each column's entries start, and last the number of entries.
    pub starts: Vec<i32>,
    /// The row of each entry.
    pub rows: Vec<i32>,
    /// The coefficient of each entry.
    pub values: Vec<f64>,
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
        use std::mem::replace;
        let refuse = |cause: String| Error::Invalid(format!("{change:?}: {cause}"));
        let (columns, rows) = (self.columns.len(), self.rows.len());
        Ok(match change {
            Change::Bounds { column, lower, upper } => {
                index("column", column, columns).and(range(lower, upper)).map_err(refuse)?;
                let old = &mut self.columns[column];
                (replace(&mut old.lower, lower), replace(&mut old.upper, upper)) != (lower, upper)
            }
            Change::Cost { column, value } => {
                index("column", column, columns).and(number(value)).map_err(refuse)?;
                replace(&mut self.columns[column].cost, value) != value
            }
            Change::Sides { row, lower, upper } => {
                index("row", row, rows).and(range(lower, upper)).map_err(refuse)?;
                let old = &mut self.rows[row];
                (replace(&mut old.lower, lower), replace(&mut old.upper, upper)) != (lower, upper)
            }
            Change::Coefficient { row, column, value } => {
                let place = index("row", row, rows).and(index("column", column, columns));
                place.and(number(value)).map_err(refuse)?;
                let row = &mut self.rows[row];
                let old = row.coefficient(column);
                match row.position(column) {
                    Ok(at) if value == 0.0 => _ = row.entries.remove(at),
                    Ok(at) => row.entries[at].1 = value,
                    Err(_) if value == 0.0 => {}
                    Err(at) => row.entries.insert(at, (column, value)),
                }
                old != value
            }
        })
    }

    /// Finds the first number that a solver would misread, or reference to a missing column.
    /// Crossed bounds pass: they make the problem infeasible.
    pub fn validate(&self) -> Result<(), Error> {
        let refuse = |place: String, cause| Error::Invalid(format!("{place}: {cause}"));
        number(self.offset).map_err(|cause| refuse("the objective's constant".into(), cause))?;
        for Column { name, lower, upper, cost, .. } in &self.columns {
            range(*lower, *upper).map_err(|e| refuse(format!("the bounds of `{name}`"), e))?;
            number(*cost).map_err(|e| refuse(format!("the cost of `{name}`"), e))?;
        }
        for Row { name, lower, upper, entries } in &self.rows {
            range(*lower, *upper).map_err(|e| refuse(format!("the sides of row `{name}`"), e))?;
            for &(column, value) in entries {
                index("column", column, self.columns.len())
                    .map_err(|e| refuse(format!("row `{name}`"), e))?;
                let column = &self.columns[column].name;
                number(value).map_err(|e| refuse(format!("`{column}` in row `{name}`"), e))?;
            }
        }
        let entries = self.rows.iter().map(|row| row.entries.len()).sum::<usize>();
        i32::try_from(entries.max(self.rows.len()).max(self.columns.len()))
            .map(|_| ())
            .map_err(|_| refuse("the problem".into(), "it has over 2^31 entries".into()))
    }

    /// The matrix by columns.
    ///
    /// # Panics
    /// If the problem does not pass [`Problem::validate`].
    pub fn column_major(&self) -> ColumnMajor {
        let mut starts = vec![0; self.columns.len() + 1];
        for &(column, _) in self.rows.iter().flat_map(|row| &row.entries) {
            starts[column + 1] += 1;
        }
        for column in 0..self.columns.len() {
            starts[column + 1] += starts[column];
        }
        let mut next = starts.clone();
        let size = starts[self.columns.len()] as usize;
        let (mut rows, mut values) = (vec![0; size], vec![0.0; size]);
        for (index, row) in self.rows.iter().enumerate() {
            for &(column, value) in &row.entries {
                let at = next[column] as usize;
                (rows[at], values[at]) = (index as i32, value);
                next[column] += 1;
            }
        }
        ColumnMajor { starts, rows, values }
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

    /// Whether one column or row is infeasible by itself. Solvers abort on some such problems.
    pub(crate) fn is_plainly_infeasible(&self) -> bool {
        let empty_and_violated =
            |row: &Row| row.entries.is_empty() && (row.lower > 1e-9 || row.upper < -1e-9);
        self.columns.iter().any(|column| column.lower > column.upper)
            || self.rows.iter().any(|row| row.lower > row.upper || empty_and_violated(row))
    }
}

fn index(kind: &str, index: usize, count: usize) -> Result<(), String> {
    if index < count { Ok(()) } else { Err(format!("there is no {kind} {index}")) }
}

fn number(value: f64) -> Result<(), String> {
    if value.abs() < HUGE {
        Ok(())
    } else if value.is_finite() {
        Err(format!("solvers take {value:e} for infinity; scale it below {HUGE:e}"))
    } else {
        Err(format!("{value} is not allowed here"))
    }
}

fn range(lower: f64, upper: f64) -> Result<(), String> {
    let side = |value, absent| if value == absent { Ok(()) } else { number(value) };
    side(lower, f64::NEG_INFINITY).and(side(upper, f64::INFINITY))
}
