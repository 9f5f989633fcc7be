//! Writes problems for other solvers, in the LP and MPS formats.

mod lp;
mod mps;

use std::collections::HashSet;

use crate::{Column, Error, Problem};

impl Problem {
    /// The problem in the LP format of CPLEX.
    ///
    /// Names that the format cannot hold are altered and stay distinct. A row with two different
    /// sides becomes two rows, a row with none is left out, and the objective's constant becomes a
    /// column fixed at 1.
    pub fn to_lp(&self) -> Result<String, Error> {
        self.validate()?;
        let mut problem = self.clone();
        if self.offset != 0.0 {
            // Some readers drop a bare constant without a word.
            problem.add_column(Column::continuous("constant", 1.0, 1.0).with_cost(self.offset));
        }
        Ok(lp::Lp(&problem).to_string())
    }

    /// The problem in the free MPS format, with an `OBJSENSE` section if it is maximised.
    ///
    /// Names are altered as for [`Problem::to_lp`], and a row with no side is left out.
    pub fn to_mps(&self) -> Result<String, Error> {
        self.validate()?;
        if let Some(row) = self.rows.iter().find(|row| row.lower > row.upper) {
            return Err(Error::Invalid(format!(
                "row `{}`: MPS cannot hold crossed sides",
                row.name
            )));
        }
        Ok(mps::Mps(self).to_string())
    }
}

/// The name of the objective in both formats.
const OBJECTIVE: &str = "objective";

/// Words that LP readers take for a section or a number.
const RESERVED: &str = "objective min minimize minimise minimum max maximize maximise maximum \
    subject such st s.t. st. to that bound bounds free bin binary binaries gen general generals \
    int integer integers semi semis sos end marker s.t lazy user constraints cuts pwl pwlobj continuous \
    s1 s2 sos1 sos2 sec sin name rows columns rhs ranges endata objsense";

/// Hands out names that every reader takes as plain, distinct names.
#[derive(Default)]
struct Names {
    taken: HashSet<String>,
    renamed: usize,
}

impl Names {
    fn of_columns(problem: &Problem) -> Vec<String> {
        let mut names = Self::default();
        problem.columns.iter().map(|column| names.claim(&column.name)).collect()
    }

    fn claim(&mut self, wanted: &str) -> String {
        let plain = |c: char| if c.is_ascii_alphanumeric() || c == '.' { c } else { '_' };
        let mut base: String = wanted.chars().take(80).map(plain).collect();
        let lower = base.to_ascii_lowercase();
        let numeric = match lower.as_bytes() {
            [] | [b'0'..=b'9' | b'.', ..] | [b'e'] | [b'e', b'0'..=b'9', ..] => true,
            _ => lower.starts_with("inf") || lower.starts_with("nan"),
        };
        if numeric || RESERVED.split(' ').any(|word| word == lower) {
            base.insert(0, '_');
        }
        let mut name = base.clone();
        while !self.taken.insert(name.clone()) {
            self.renamed += 1;
            name = format!("{base}_{}", self.renamed);
        }
        name
    }
}

/// The shortest text that reads back as the same number.
fn number(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        1e-4..1e15 => format!("{value}"),
        _ => format!("{value:e}"),
    }
}

#[cfg(test)]
mod tests {
    use fracopt_core::Sense;

    use super::*;
    use crate::Row;

    const INF: f64 = f64::INFINITY;

    fn sample() -> Problem {
        let mut problem = Problem::new(Sense::Maximize);
        problem.set_offset(2.5);
        problem.add_column(Column::integer("x[1]", 0.0, 1.0).with_cost(3.0));
        problem.add_column(Column::continuous("free", -INF, INF).with_cost(-1.0));
        problem.add_column(Column::integer("x(1)", 0.0, INF));
        problem.add_row(Row::new("a b", 1.0, [(0, 1.0), (1, -2e-7)], 4.0));
        problem.add_row(Row::new("2nd", 0.0, [(1, 1.0), (2, -1.0)], 0.0));
        problem.add_row(Row::new("idle", -INF, [(0, 1.0)], INF));
        problem
    }

    #[test]
    fn no_name_is_a_keyword() {
        for word in
            ["user", "Lazy", "pwl", "pwlobj", "s.t", "S1", "END", "RHS", "e5", "2nd", "info"]
        {
            assert_eq!(Names::default().claim(word), format!("_{word}"));
        }
    }

    #[test]
    fn lp_text() {
        let expected = "\
Maximize
 objective: 3 x_1_ - _free + 2.5 constant
Subject To
 a_b: x_1_ - 2e-7 _free >= 1
 a_b_1: x_1_ - 2e-7 _free <= 4
 _2nd: _free - x_1__1 = 0
Bounds
 0 <= x_1_ <= 1
 _free free
 0 <= x_1__1 <= +inf
 1 <= constant <= 1
Generals
 x_1_
 x_1__1
End
";
        assert_eq!(sample().to_lp().unwrap(), expected);
    }

    #[test]
    fn mps_text() {
        let expected = "\
NAME fracopt FREE
OBJSENSE
    MAX
ROWS
 N objective
 G a_b
 E _2nd
COLUMNS
    MARKER 'MARKER' 'INTORG'
    x_1_ objective 3
    x_1_ a_b 1
    MARKER 'MARKER' 'INTEND'
    _free objective -1
    _free a_b -2e-7
    _free _2nd 1
    MARKER 'MARKER' 'INTORG'
    x_1__1 objective 0
    x_1__1 _2nd -1
    MARKER 'MARKER' 'INTEND'
RHS
    RHS objective -2.5
    RHS a_b 1
RANGES
    RANGE a_b 3
BOUNDS
 LO BOUND x_1_ 0
 UP BOUND x_1_ 1
 FR BOUND _free
 LO BOUND x_1__1 0
 PL BOUND x_1__1
ENDATA
";
        assert_eq!(sample().to_mps().unwrap(), expected);
    }
}
