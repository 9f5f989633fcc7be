//! `fracopt::milp`.

use std::fmt::Debug;

use fracopt::backend::{Backend, Cbc};
use fracopt::milp::{
    self, Change, Column, ColumnMajor, Error, LpSolution, Problem, Report, Row, Settings, WarmLp,
};
use fracopt::{Limits, Outcome, Sense, model};

use crate::is_near;
use crate::macros::Data;

implements! {
    [Data + Clone + Debug + PartialEq] Column, ColumnMajor, LpSolution, Problem, Report, Row;
    [Data + Clone + Debug + Default] Problem, Settings;
    [Data + Copy + Debug + PartialEq] Change;
    [Data + Clone + Eq + std::error::Error + 'static] Error;
    [Unpin] WarmLp<'static>;
}

functions! {
    milp::solve(backend: &dyn Backend, problem: &Problem, settings: &Settings)
        -> Result<Report, Error>;
    Column::continuous(name: impl Into<String>, lower: f64, upper: f64) -> Column;
    Column::integer(name: impl Into<String>, lower: f64, upper: f64) -> Column;
    Column::with_cost(it: Column, cost: f64) -> Column;
    Row::new(
        name: impl Into<String>,
        lower: f64,
        entries: impl IntoIterator<Item = (usize, f64)>,
        upper: f64
    ) -> Row;
    Row::coefficient(it: &Row, column: usize) -> f64;
    Problem::new(sense: Sense) -> Problem;
    Problem::add_column(it: &mut Problem, column: Column) -> usize;
    Problem::add_row(it: &mut Problem, row: Row) -> usize;
    Problem::set_offset(it: &mut Problem, offset: f64);
    Problem::sense(it: &Problem) -> Sense;
    Problem::offset(it: &Problem) -> f64;
    Problem::columns(it: &Problem) -> &[Column];
    Problem::rows(it: &Problem) -> &[Row];
    Problem::objective_value(it: &Problem, values: &[f64]) -> f64;
    Problem::apply(it: &mut Problem, change: Change) -> Result<bool, Error>;
    Problem::validate(it: &Problem) -> Result<(), Error>;
    Problem::column_major(it: &Problem) -> ColumnMajor;
    Problem::check(it: &Problem, values: &[f64]) -> Result<(), String>;
    Problem::to_lp(it: &Problem) -> Result<String, Error>;
    Problem::to_mps(it: &Problem) -> Result<String, Error>;
    WarmLp::new['a](backend: &'a dyn Backend, problem: &Problem) -> Result<WarmLp<'a>, Error>;
    WarmLp::apply(it: &mut WarmLp, change: Change) -> Result<(), Error>;
    WarmLp::solve(it: &mut WarmLp, limits: &Limits) -> Result<Outcome<LpSolution>, Error>;
}

fields! {
    Column { name: String, lower: f64, upper: f64, cost: f64, integer: bool }
    Row { name: String, lower: f64, upper: f64, entries: Vec<(usize, f64)> }
    ColumnMajor { starts: Vec<i32>, rows: Vec<i32>, values: Vec<f64> }
    LpSolution { values: Vec<f64>, duals: Vec<f64> }
    Report { outcome: Outcome<Vec<f64>>, nodes: u64 }
    Settings { limits: Limits, gap: f64, start: Option<Vec<f64>>, seed: u64 }
}

variants! {
    Change::Bounds { column: usize, lower: f64, upper: f64 }
    Change::Cost { column: usize, value: f64 }
    Change::Sides { row: usize, lower: f64, upper: f64 }
    Change::Coefficient { row: usize, column: usize, value: f64 }
}

const _: [fn(String) -> Error; 3] = [Error::Invalid, Error::Backend, Error::Rejected];

/// Maximise 3 n + y + 1 with 2 n + y <= 5. The optimum is 8, at (2, 1), and the LP's is 8.5.
pub fn knapsack() -> Problem {
    let mut problem = Problem::new(Sense::Maximize);
    let n = problem.add_column(Column::integer("n", 0.0, 4.0).with_cost(3.0));
    let y = problem.add_column(Column::continuous("y", 0.0, 4.0).with_cost(1.0));
    problem.add_row(Row::new("room", f64::NEG_INFINITY, [(n, 2.0), (y, 1.0)], 5.0));
    problem.set_offset(1.0);
    problem
}

#[test]
fn a_milp_and_its_relaxation_are_solved() {
    let (problem, mut settings) = (knapsack(), Settings::default());
    assert_eq!((settings.gap, &settings.start, settings.seed), (1e-6, &None, 0));
    settings.start = Some(vec![0.0, 0.0]);
    let outcome = milp::solve(&Cbc, &problem, &settings).unwrap().outcome;
    let values = outcome.solution().unwrap();
    assert!(outcome.is_optimal() && is_near(Some(problem.objective_value(values)), 8.0));
    assert!(problem.check(values).is_ok() && problem.check(&[3.0, 0.0]).is_err());

    let relaxed = WarmLp::new(&Cbc, &problem).unwrap().solve(&Limits::default()).unwrap();
    let LpSolution { values, duals, .. } = relaxed.solution().unwrap();
    assert!(is_near(Some(values[0]), 2.5) && is_near(Some(duals[0]), 1.5));
}

#[test]
fn a_problem_is_read_changed_and_written() {
    let mut problem = knapsack();
    assert_eq!((problem.sense(), problem.offset()), (Sense::Maximize, 1.0));
    assert_eq!((problem.columns()[0].integer, problem.rows()[0].coefficient(0)), (true, 2.0));
    let ColumnMajor { starts, rows, values, .. } = problem.column_major();
    assert_eq!((starts, rows, values), (vec![0, 1, 2], vec![0, 0], vec![2.0, 1.0]));
    for text in [problem.to_lp(), problem.to_mps()] {
        let file = model::read(text.unwrap().as_bytes(), None).unwrap();
        let report = model::solve(&file.model, &model::Settings::default()).unwrap();
        assert!(is_near(report.outcome.objective(), 8.0));
    }

    let change = Change::Cost { column: 0, value: 5.0 };
    assert_eq!([problem.apply(change), problem.apply(change)], [Ok(true), Ok(false)]);
    problem.set_offset(f64::NAN);
    assert!(matches!(problem.validate(), Err(Error::Invalid(_))));
}
