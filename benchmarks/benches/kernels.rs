//! The hot kernels, timed by `cargo xtask kernels`.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use fracopt::backend;
use fracopt::das::{self, Problem, Scenario};
use fracopt::linearize::linearize;
use fracopt::milp::{Change, WarmLp};
use fracopt_graph::generate;
use fracopt_stable::formulations::integer_program;

fn cell(users: usize) -> Problem {
    let mut scenario = Scenario::thesis(3, 1).unwrap();
    scenario.users = users;
    scenario.draw(2, 0).unwrap()
}

/// One greedy cover by cliques, which is a colouring of the complement.
fn colouring(criterion: &mut Criterion) {
    for vertices in [128, 512, 2048] {
        let graph = generate::by_name(&format!("random.{vertices}.{}", vertices * vertices / 8), 0)
            .unwrap();
        let cover = fracopt_graph::search::colouring_probe(&graph);
        criterion
            .bench_function(&format!("colouring/{vertices} vertices"), |timer| timer.iter(&cover));
    }
}

/// The knapsack bound over one box of loads.
fn box_bound(criterion: &mut Criterion) {
    for users in [100, 1000] {
        let mut bound = fracopt_das::search::bound_probe(&cell(users));
        criterion
            .bench_function(&format!("box bound/{users} users"), |timer| timer.iter(&mut bound));
    }
}

/// The checker, which computes every admitted user's SINR.
fn sinr(criterion: &mut Criterion) {
    let problem = cell(50);
    let report = das::plan(&problem, &Default::default()).unwrap();
    let plan = report.outcome.solution().unwrap();
    criterion.bench_function("SINR/50 users", |timer| {
        timer.iter(|| das::check(&problem, black_box(plan)))
    });
}

fn compiling(criterion: &mut Criterion) {
    let form = fracopt_das::formulations::literal(&cell(100), false).unwrap();
    criterion.bench_function("compiling RDASLP/100 users", |timer| timer.iter(|| form.compile()));
}

/// A branch and its undoing, on the edge LP of a graph.
fn warm_lp(criterion: &mut Criterion) {
    let compiled =
        linearize(&integer_program(&generate::by_name("1dc.128", 0).unwrap()), &Default::default())
            .unwrap();
    for backend in backend::available() {
        let (mut lp, mut columns) =
            (WarmLp::new(backend.as_ref(), compiled.problem()).unwrap(), (0..128).cycle());
        criterion.bench_function(&format!("two warm LP solves/{}", backend.name()), |timer| {
            timer.iter(|| {
                let column = columns.next().unwrap();
                [1.0, 0.0].map(|lower| {
                    lp.apply(Change::Bounds { column, lower, upper: 1.0 }).unwrap();
                    lp.solve(&Default::default()).unwrap()
                })
            })
        });
    }
}

criterion_group!(kernels, colouring, box_bound, sinr, compiling, warm_lp);
criterion_main!(kernels);
