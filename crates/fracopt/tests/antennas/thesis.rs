//! What can be matched in Chapters 3 and 4, and what the corrections change.

use fracopt::backend::{self, Cbc};
use fracopt::das::{Engine, Method, Problem, Reading, Scenario, Settings, plan};
use fracopt::linearize::{Linearization, linearize};
use fracopt::milp::WarmLp;
use fracopt::{Error, Limits};
use fracopt_das::formulations::literal;
use fracopt_milp::{CutLp, Verdict};

fn scenario(chapter: usize, number: usize, seed: u64) -> Problem {
    Scenario::thesis(chapter, number).unwrap().draw(2, seed).unwrap()
}

fn most(problem: &Problem) -> usize {
    let outcome = plan(problem, &Settings::default()).unwrap().outcome;
    assert!(outcome.is_optimal());
    outcome.objective().unwrap()
}

#[test]
fn rdaslp_has_the_printed_number_of_variables() {
    let columns = |compiled: Linearization| {
        assert!(compiled.is_exact());
        let columns = compiled.problem().columns();
        (columns.len(), columns.iter().filter(|column| column.integer).count())
    };
    for (number, expected) in [(1, (29_779, 79)), (2, (52_204, 104))] {
        for tightened in [false, true] {
            assert_eq!(
                columns(literal(&scenario(3, number, 0), tightened).unwrap().compile().unwrap()),
                expected
            );
        }
    }
    let daslp = literal(&scenario(3, 1, 0), false).unwrap().model;
    assert_eq!(daslp.variables().len(), 154);
    assert_eq!(columns(linearize(&daslp, &Default::default()).unwrap()), (29_029, 79));
}

#[test]
fn the_tightening_rows_never_weaken_the_lp() {
    for (chapter, rows_per_user) in [(3, 3), (4, 2)] {
        let mut recipe = Scenario::thesis(chapter, 1).unwrap();
        recipe.users = 8;
        let mut problem = recipe.draw(2, 0).unwrap();
        problem.link.processing_gain = 5.0;
        let [plain, tight] = [false, true].map(|tightened| {
            let compiled = literal(&problem, tightened).unwrap().compile().unwrap();
            let outcome =
                WarmLp::new(&Cbc, compiled.problem()).unwrap().solve(&Limits::default()).unwrap();
            (compiled.problem().rows().len(), outcome.objective().unwrap())
        });
        assert_eq!(tight.0, plain.0 + 8 * rows_per_user);
        assert!(tight.1 <= plain.1 + 1e-6 && tight.1 >= most(&problem) as f64);
    }
}

#[test]
fn lazy_envelopes_give_the_value_of_the_full_lp() {
    let mut binding = 0;
    for (backend, chapter, tightened, seed) in
        itertools::iproduct!(backend::available(), [3, 4], [false, true], 0..3)
    {
        let mut recipe = Scenario::thesis(chapter, 1).unwrap();
        recipe.users = 8;
        let mut problem = recipe.draw(2, seed).unwrap();
        problem.link.processing_gain = 3.0;
        let (compiled, limits) =
            (literal(&problem, tightened).unwrap().compile().unwrap(), Limits::default());
        let full =
            WarmLp::new(backend.as_ref(), compiled.problem()).unwrap().solve(&limits).unwrap();
        let lazy = compiled.lazy(compiled.problem(), |_| false);
        assert!(3 * lazy.problem().columns().len() < compiled.problem().columns().len());
        let mut lp = CutLp::new(backend.as_ref(), lazy.problem()).unwrap();
        let verdict = lp.solve(None, &limits, |point| lazy.separate(point));
        let value = full.objective().unwrap();
        let agrees = |bound: f64| (value - 1e-6..value + 1e-4).contains(&bound);
        assert!(
            matches!(&verdict, Verdict::Solved(it) if agrees(it.bound)),
            "{value}: {verdict:?}"
        );
        binding += usize::from(value < 7.99);
    }
    assert!(binding >= 6, "only {binding} LPs refuse anyone");
}

#[test]
fn the_root_gives_a_plan_and_a_bound_at_the_thesiss_size() {
    for (backend, chapter) in backend::available().into_iter().zip([4, 3]) {
        let (problem, mut settings) = (scenario(chapter, 1, 0), Settings::default());
        (settings.method, settings.engine, settings.backend) =
            (Method::Rdaslp2, Engine::Thesis, backend);
        settings.limits = Limits::default().with_nodes(1);
        let (outcome, most) = (plan(&problem, &settings).unwrap().outcome, most(&problem));
        assert!(outcome.objective() > Some(most / 2), "{:?} of {most}", outcome.objective());
        // RDASFP's LP can admit everyone.
        assert!(chapter == 4 || (most..75).contains(&outcome.bound().unwrap()));
    }
}

#[test]
fn the_printed_clap_stops_at_26_and_the_corrected_one_does_not() {
    for seed in 0..5 {
        let mut problem = scenario(3, 1, seed);
        assert!(most(&problem) > 49);
        problem.colocated = true;
        assert!(most(&problem) > 45);
        problem.reading = Reading::Printed;
        assert!((20..=26).contains(&most(&problem)));
    }
}

#[test]
fn a_literal_model_past_its_size_limit_is_refused() {
    let (mut recipe, mut settings) = (Scenario::thesis(3, 1).unwrap(), Settings::default());
    (recipe.users, settings.method) = (1000, Method::Rdaslp);
    let refusal = plan(&recipe.draw(2, 0).unwrap(), &settings);
    assert!(matches!(refusal, Err(Error::Input(message)) if message.contains("--method search")));
}
