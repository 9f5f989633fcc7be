//! A problem's matrix in the layouts of C libraries.

use crate::Problem;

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

/// Some rows, as C libraries take them.
#[derive(Clone, Debug, Default)]
pub struct RowMajor {
    /// The least value of each row.
    pub lower: Vec<f64>,
    /// The greatest value of each row.
    pub upper: Vec<f64>,
    /// Where each row's entries start, and last the number of entries.
    pub starts: Vec<i32>,
    /// The column of each entry.
    pub columns: Vec<i32>,
    /// The coefficient of each entry.
    pub values: Vec<f64>,
}

impl Problem {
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

    /// For [`LpEngine::update_rows`](crate::LpEngine::update_rows): the rows that an engine lacks once it has
    /// lost `removed` of those that it held. There are none unless every index fits the engine's `size`, in
    /// columns and rows.
    #[doc(hidden)]
    pub fn rows_to_append(&self, size: (usize, usize), removed: &[usize]) -> Option<RowMajor> {
        let are_held =
            removed.is_sorted_by(|a, b| a < b) && removed.iter().all(|&row| row < size.1);
        let first = (are_held && size.0 == self.columns.len()).then(|| size.1 - removed.len())?;
        let mut rows = RowMajor { starts: vec![0], ..RowMajor::default() };
        for row in self.rows.get(first..)? {
            self.validate_row(row).ok()?;
            rows.lower.push(row.lower);
            rows.upper.push(row.upper);
            rows.columns.extend(row.entries.iter().map(|entry| entry.0 as i32));
            rows.values.extend(row.entries.iter().map(|entry| entry.1));
            rows.starts.push(i32::try_from(rows.values.len()).ok()?);
        }
        Some(rows)
    }

    /// The costs, the columns' lower and upper bounds, and the rows' lower and upper sides, for a solver with this infinity.
    #[doc(hidden)]
    pub fn vectors(&self, infinity: f64) -> [Vec<f64>; 5] {
        let finite = |lower: f64, upper: f64| (lower.max(-infinity), upper.min(infinity));
        let (lower, upper) = self.columns.iter().map(|it| finite(it.lower, it.upper)).unzip();
        let (row_lower, row_upper) = self.rows.iter().map(|it| finite(it.lower, it.upper)).unzip();
        [
            self.columns.iter().map(|column| column.cost).collect(),
            lower,
            upper,
            row_lower,
            row_upper,
        ]
    }
}
