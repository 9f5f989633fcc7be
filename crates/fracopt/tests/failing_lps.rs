//! Every search on LPs, on a back end whose LPs fail or lie.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use fracopt::backend::{Backend, Cbc, LpAnswer, MilpAnswer};
use fracopt::milp::{Error, Problem, Settings};
use fracopt::{Limits, das, graph, model};

/// CBC, but of each ten LPs only the first `honest` are solved.
struct Failing {
    honest: u64,
    calls: AtomicU64,
}

fn failing(honest: u64) -> Arc<dyn Backend> {
    Arc::new(Failing { honest, calls: 0.into() })
}

impl Backend for Failing {
    fn name(&self) -> &str {
        "failing"
    }

    fn version(&self) -> String {
        "0".into()
    }

    fn solve_milp(&self, problem: &Problem, settings: &Settings) -> Result<MilpAnswer, Error> {
        Cbc.solve_milp(problem, settings)
    }

    fn solve_lp(&self, problem: &Problem, limits: &Limits) -> Result<LpAnswer, Error> {
        match self.calls.fetch_add(1, Ordering::Relaxed) % 10 {
            turn if turn < self.honest => Cbc.solve_lp(problem, limits),
            turn if turn % 2 == 0 => Ok(LpAnswer::NoOptimum),
            9 => Ok(LpAnswer::Stopped),
            _ => Err(Error::Backend("as planned".into())),
        }
    }
}

#[test]
fn the_trees_of_chapter_2_still_prove_alpha() {
    for (honest, seed) in itertools::iproduct!([0, 3], 0..6) {
        let (graph, mut settings) =
            (graph::generate("random.7.9", seed).unwrap(), graph::Settings::default());
        let alpha = graph::solve(&graph, &settings).unwrap().outcome.objective();
        settings.backend = failing(honest);
        for (method, branch_on) in [
            (graph::Method::EdgeTree, graph::BranchOn::X),
            (graph::Method::Rfp, graph::BranchOn::X),
            (graph::Method::Rfp, graph::BranchOn::Y),
        ] {
            (settings.method, settings.branch_on) = (method, branch_on);
            let outcome = graph::solve(&graph, &settings).unwrap().outcome;
            assert!(
                outcome.is_optimal() && outcome.objective() == alpha,
                "{method:?}: {outcome:?}"
            );
        }
        assert!(graph::bounds(&graph, &settings).unwrap().outcome.bound() >= alpha);
    }
}

#[test]
fn the_tree_of_chapter_3_still_proves_the_best_plan() {
    for (honest, chapter) in itertools::iproduct!([0, 3], [3, 4]) {
        let mut scenario = das::Scenario::thesis(chapter, 1).unwrap();
        scenario.users = 3;
        let (mut problem, mut settings) =
            (scenario.draw(2, honest).unwrap(), das::Settings::default());
        problem.link.processing_gain = 2.0;
        let most = das::plan(&problem, &settings).unwrap().outcome.objective();
        (settings.method, settings.engine) = (das::Method::Rdaslp2, das::Engine::Thesis);
        settings.backend = failing(honest);
        let outcome = das::plan(&problem, &settings).unwrap().outcome;
        assert!(outcome.is_optimal() && outcome.objective() == most, "{outcome:?}");
    }
}

#[test]
fn a_model_gets_its_optimum_or_an_honest_bound() {
    let bounds = "bounds\n0 <= x <= 3\n0 <= y <= 3\n";
    for (objective, optimum) in [("x * y", 4.0), ("x + 2 y", 7.0), ("(x + 1) / (y + 1)", 4.0)] {
        let text = format!("maximize {objective}\nsubject to\nx + y <= 4\n{bounds}");
        let model = model::read(text.as_bytes(), Some(model::Format::Frac)).unwrap().model;
        for honest in [0, 5] {
            let mut settings = model::Settings::default();
            settings.backend = failing(honest);
            let outcome = model::solve(&model, &settings).unwrap().outcome;
            let is_honest = matches!(outcome.status(), "optimal" | "feasible" | "unknown")
                && outcome.bound().is_none_or(|bound| bound >= optimum - 1e-9)
                && outcome.objective().is_none_or(|value| value <= optimum + 1e-5);
            assert!(is_honest, "{objective}, {honest}: {outcome:?}");
            assert!(honest == 0 || outcome.objective().is_some(), "{objective}: {outcome:?}");
        }
    }
}
