//! ADASLP.

use fracopt::backend;
use fracopt::das::{Method, Problem, Reading, Settings, plan};
use fracopt_das::approximate::model;
use itertools::Itertools;

use crate::problems::{Gains, antenna_sets, most_on, random};

/// The optimum of the model as written, over every 0-1 point.
fn enumerated(problem: &Problem) -> usize {
    let (model, users, candidates) =
        (model(problem), problem.survey.users().len(), problem.candidates());
    let points =
        antenna_sets(problem).cartesian_product(0..1 << users).map(|(antennas, admitted)| {
            let q = candidates.iter().map(|site| f64::from(antennas.contains(site)));
            q.chain((0..users).map(|user| f64::from(admitted >> user & 1))).collect_vec()
        });
    points.filter_map(|point| model.check(&point).ok()).fold(0.0, f64::max) as usize
}

#[test]
fn the_claim_is_the_optimum_of_the_model_and_the_value_is_what_its_antennas_serve() {
    let (mut overstated, mut printed) = (0, 0);
    for seed in 0..40 {
        let mut problem = random(seed, 8, Gains::Thesis);
        problem.colocated = false;
        let claimed = enumerated(&problem);
        for backend in backend::available() {
            let mut settings = Settings::default();
            (settings.method, settings.backend) = (Method::Approximate, backend);
            let report = plan(&problem, &settings).unwrap();
            let (claim, outcome) = (report.claim.unwrap(), report.outcome);
            assert_eq!((claim.connections, claim.optimal), (claimed, true), "{seed}");
            assert_eq!((outcome.status(), outcome.bound()), ("feasible", None));
            assert_eq!(
                outcome.objective(),
                Some(most_on(&problem, &outcome.solution().unwrap().antennas))
            );
            overstated += usize::from(!claim.servable);
        }
        printed += usize::from(problem.reading == Reading::Printed);
    }
    assert!(overstated > 0 && printed > 0);
}

#[test]
fn users_with_no_gain_and_demands_are_counted() {
    for seed in 0..30 {
        let problem = random(seed, 7, Gains::Whole);
        let mut settings = Settings::default();
        settings.method = Method::Approximate;
        let claim = plan(&problem, &settings).unwrap().claim.unwrap();
        let heard = |antennas: Vec<usize>| {
            let gains = problem.open_gains(&antennas);
            let users = problem.survey.users().iter().zip(gains.outer_iter());
            users.filter(|(_, gains)| gains.sum() > 0.0).map(|(user, _)| user.demand).sum::<usize>()
        };
        assert!(
            claim.optimal && Some(claim.connections) <= antenna_sets(&problem).map(heard).max(),
            "{seed}"
        );
    }
}
