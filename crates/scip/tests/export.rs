//! Exported LP and MPS files, read back by SCIP's own readers, have the problem's optimum.

#![cfg(feature = "scip")]

#[path = "../../fractional/tests/examples/mod.rs"]
mod examples;

use fracopt_core::Sense;
use fracopt_milp::{Column, Problem, Row, Settings, solve};
use fracopt_scip::Scip;

const INF: f64 = f64::INFINITY;

/// Every kind of bound and row, a sum long enough to wrap, and names that no format allows.
fn awkward(sense: Sense) -> Problem {
    let mut problem = Problem::new(sense);
    problem.set_offset(-2.5);
    for (column, cost) in [
        (Column::integer("End", 0.0, INF), 3.0),
        (Column::integer("x y", -4.0, -1.0), -2.0),
        (Column::continuous("x+y", -INF, INF), 1.0),
        (Column::continuous("e1", -INF, -0.5), 0.25),
        (Column::continuous("", 2.0, 2.0), 1e-5),
        (Column::integer("1st: <=\n", -INF, INF), -1.0),
        (Column::continuous("infinity", 1.0, 7.0), 0.0),
    ] {
        problem.add_column(column.with_cost(cost));
    }
    let many: Vec<_> = (0..40)
        .map(|at| Column::integer("Zürich", 0.0, 1.0).with_cost(f64::from(at % 7) - 3.0))
        .collect();
    let many: Vec<_> = many.into_iter().map(|column| (problem.add_column(column), 1.5)).collect();
    problem.add_row(Row::new("objective", 2.5, [(0, 1.0), (1, 1.0)], 9.5));
    problem.add_row(Row::new("Bounds", 1.0, [(2, 2.0), (0, -1.0)], 1.0));
    problem.add_row(Row::new("r", -8.0, [(3, 1.0), (1, -1.0)], INF));
    problem.add_row(Row::new("r", -7.5, [(5, 2.0), (4, 1.0)], -0.5));
    problem.add_row(Row::new("empty", -INF, [], 1.0));
    problem.add_row(Row::new("free", -INF, [(6, 1.0)], INF));
    problem.add_row(Row::new("long", -INF, many, 10.0));
    problem
}

#[test]
fn scip_reads_both_formats() {
    let folder = tempfile::tempdir().unwrap();
    let linear = [Sense::Minimize, Sense::Maximize].map(awkward).map(|problem| {
        (
            solve(&Scip, &problem, &Settings::default()).unwrap().outcome.objective().unwrap(),
            problem,
        )
    });
    for (optimum, problem) in linear.into_iter().chain(examples::exported(&Scip)) {
        for (name, text) in
            [("a.lp", problem.to_lp().unwrap()), ("a.mps", problem.to_mps().unwrap())]
        {
            let path = folder.path().join(name);
            std::fs::write(&path, &text).unwrap();
            let model = russcip::Model::new().hide_output().include_default_plugins();
            let solved = model.read_prob(path.to_str().unwrap()).unwrap().solve();
            assert!((solved.obj_val() - optimum).abs() < 1e-7, "{} from\n{text}", solved.obj_val());
        }
    }
}
