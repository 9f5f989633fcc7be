//! The SINR, the least powers and the checker.

use std::f64::consts::TAU;

use fracopt_radio::{
    Cell, Connection, Femtocell, Plan, Problem, Reading, Reason, Scenario, Service, Survey, check,
    least_powers, refusals,
};
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Receivers 1 to 4 are candidates, and 5 and 6 femtocells. Every third cell has two services.
fn cell(seed: u64, users: usize) -> Problem {
    let mut scenario = Scenario::thesis(4, 1).unwrap();
    (scenario.users, scenario.femtocells) = (users, 2);
    if seed.is_multiple_of(3) {
        let mut own = Service::default();
        (own.sinr, own.processing_gain) = (Some(3.0), Some(12.0));
        scenario.services = vec![(Service::default(), 1.0), (own, 1.0)];
    }
    scenario.draw(2, seed).unwrap()
}

/// Every user in its own cell.
fn everyone(problem: &Problem, mut power: impl FnMut() -> f64) -> Plan {
    let mut plan = Plan::default();
    plan.antennas = if problem.colocated { vec![] } else { vec![1, 3] };
    for (user, gains) in problem.open_gains(&plan.antennas).outer_iter().enumerate() {
        plan.connections.push(Connection::new(user, problem.cell_of(user, gains.sum()), power()));
    }
    plan
}

#[test]
fn the_sinr_is_that_of_co_phased_complex_weights() {
    let mut in_femtocells = 0;
    for seed in 0..50 {
        let (problem, mut random) = (cell(seed, 12), ChaCha8Rng::seed_from_u64(seed));
        let plan = everyone(&problem, || random.random_range(1.0..10.0));
        let gain = |user, receiver| problem.survey.gain(user, receiver);
        for (own, sinr) in plan.connections.iter().zip(check(&problem, &plan).unwrap().sinr) {
            let antennas =
                if let Cell::Femto(receiver) = own.cell { vec![receiver] } else { vec![0, 1, 3] };
            in_femtocells += usize::from(own.cell != Cell::Macro);
            let combined: f64 = antennas.iter().map(|&antenna| gain(own.user, antenna)).sum();
            // (3.3), with the weights of (3.4).
            let (mut signal, mut disturbance) = (Complex64::ZERO, 0.0);
            for antenna in antennas {
                let phase = random.random_range(0.0..TAU);
                let weight =
                    Complex64::from_polar((gain(own.user, antenna) / combined).sqrt(), -phase);
                signal += weight
                    * Complex64::from_polar((own.power * gain(own.user, antenna)).sqrt(), phase);
                let others = plan.connections.iter().filter(|other| other.user != own.user);
                disturbance += weight.norm_sqr()
                    * (1.0
                        + others.map(|other| other.power * gain(other.user, antenna)).sum::<f64>());
            }
            let rate = problem.survey.users()[own.user].service.processing_gain.unwrap_or(128.0);
            assert!((rate * signal.norm_sqr() / disturbance / sinr - 1.0).abs() < 1e-12, "{seed}");
        }
    }
    assert!(in_femtocells > 50);
}

#[test]
fn the_printed_readings_are_the_printed_rows() {
    let survey =
        Survey::new(["base", "f"], [("a", [4.0, 1.0]), ("b", [2.0, 0.0]), ("c", [1.0, 8.0])])
            .unwrap();
    let mut problem = Problem::new(survey, 2);
    (problem.femtocells, problem.colocated) = (vec![Femtocell::new(1)], true);
    let sinr = |problem: &Problem| check(problem, &everyone(problem, || 1.0)).unwrap().sinr;
    assert_eq!((sinr(&problem)[0], sinr(&problem)[2]), (128.0 * 12.0 / 4.0, 128.0 * 8.0 / 2.0));
    problem.reading = Reading::Printed;
    assert_eq!((sinr(&problem)[0], sinr(&problem)[2]), (128.0 * 32.0 / 18.0, 128.0 * 8.0 / 17.0));
}

/// Yates's power control on the checker's SINR, from the minimum power up.
fn iterated_powers(problem: &Problem) -> Option<Plan> {
    let (link, mut plan) = (problem.link, everyone(problem, || problem.link.min_power));
    loop {
        let mut change = 0.0_f64;
        for (sinr, own) in
            check(problem, &plan).unwrap().sinr.into_iter().zip(&mut plan.connections)
        {
            let target = problem.survey.users()[own.user].service.sinr.unwrap_or(link.sinr);
            let power = (own.power * target / sinr).max(link.min_power);
            (change, own.power) = (change.max(power / own.power - 1.0), power);
            if power > link.max_power {
                return None;
            }
        }
        if change < 1e-12 {
            return Some(plan);
        }
    }
}

#[test]
fn least_powers_are_where_power_control_settles() {
    let mut servable = 0;
    for seed in 0..400 {
        let mut problem = cell(seed, 7);
        (problem.link.processing_gain, problem.link.max_power) = (25.0, 300.0);
        problem.colocated = seed % 2 == 1;
        problem.reading = if seed % 4 >= 2 { Reading::Printed } else { Reading::Corrected };
        let antennas = everyone(&problem, || 1.0).antennas;
        let (least, iterated) = (
            least_powers(&problem, &antennas, &[0, 1, 2, 3, 4, 5, 6]).unwrap(),
            iterated_powers(&problem),
        );
        assert_eq!(least.is_some(), iterated.is_some(), "{seed}");
        let Some((least, iterated)) = least.zip(iterated) else { continue };
        servable += 1;
        assert_eq!(check(&problem, &least).unwrap().faults, [""; 0]);
        for (a, b) in least.connections.iter().zip(&iterated.connections) {
            assert!(a.cell == b.cell && (a.power / b.power - 1.0).abs() < 1e-7, "{seed}");
        }
    }
    assert!((100..350).contains(&servable), "{servable}");
}

/// User `tie` is as loud at the femtocell as at the base and `east`, but for rounding.
fn hall() -> Problem {
    let rows = [
        ("near", [9.0, 1.0, 0.0, 0.0]),
        ("home", [0.1, 0.0, 0.0, 5.0]),
        ("guest", [0.2, 0.0, 0.0, 5.0]),
        ("tie", [0.1, 0.7, 0.0, 0.8]),
        ("far", [1e-3, 0.0, 0.0, 0.0]),
        ("faint", [5e-3, 0.0, 0.0, 0.0]),
    ];
    let mut problem = Problem::new(Survey::new(["base", "east", "west", "f"], rows).unwrap(), 1);
    problem.femtocells.push(Femtocell::new(3));
    problem
}

#[test]
fn the_checker_rejects_each_kind_of_bad_plan() {
    let good = least_powers(&hall(), &[1], &[0, 1, 2, 3]).unwrap().unwrap();
    assert_eq!(check(&hall(), &good).unwrap().faults, [""; 0]);
    type Change = fn(&mut Problem, &mut Plan);
    let changes: [(Change, &str); 14] = [
        (|_, plan| plan.connections[0].power = 10.1, "`near` has power 10.1, outside [1, 10]"),
        (|_, plan| plan.connections[0].power = 0.9, "`near` has power 0.9, outside [1, 10]"),
        (|_, plan| plan.connections[0].power = f64::NAN, "`near` has power NaN"),
        (|problem, _| problem.link.sinr = 40.0, "`tie` has an SINR of 33.7119"),
        (
            |_, plan| plan.connections.push(Connection::new(4, Cell::Macro, 10.0)),
            "`far` has an SINR of 0.1",
        ),
        (
            |_, plan| plan.connections.push(plan.connections[0]),
            "`near` has a demand of 1 and is given 2",
        ),
        (
            |_, plan| plan.connections[3].cell = Cell::Femto(3),
            "`tie` is put in `f` and belongs to the macrocell",
        ),
        (
            |_, plan| plan.connections[1].cell = Cell::Macro,
            "`home` is put in the macrocell and belongs to `f`",
        ),
        (|problem, _| problem.femtocells[0].users = Some([1].into()), "`guest` is put in `f`"),
        (|problem, _| problem.femtocells[0].cap = Some(1), "`f` has a cap of 1 and holds 2"),
        (|_, plan| plan.antennas.push(2), "the number of sites in use is 2, and should be 1"),
        (
            |problem, plan| (problem.antennas, plan.antennas) = (2, vec![1, 1]),
            "`east` is used twice",
        ),
        (|problem, _| problem.forbidden.push(1), "`east` is not a site that may be used"),
        (|problem, _| problem.required.push(2), "`west` is required and not used"),
    ];
    for (change, expected) in changes {
        let (mut problem, mut plan) = (hall(), good.clone());
        change(&mut problem, &mut plan);
        let faults = check(&problem, &plan).unwrap().faults;
        assert!(faults.iter().any(|fault| fault.starts_with(expected)), "{expected}: {faults:?}");
    }
    let mut foreign = good;
    foreign.connections[0].user = 6;
    assert_eq!(check(&hall(), &foreign).unwrap_err().to_string(), "the plan names user 6 of 6");
}

#[test]
fn each_refusal_has_its_reason() {
    let mut problem = hall();
    problem.femtocells[0].cap = Some(1);
    let plan = least_powers(&problem, &[1], &[0, 1]).unwrap().unwrap();
    let reasons = Vec::from_iter(refusals(&problem, &plan).iter().map(|refusal| refusal.reason));
    assert_eq!(
        reasons,
        [Reason::FemtocellFull, Reason::StoppedEarly, Reason::OutOfReach, Reason::CrowdedOut]
    );
}

#[test]
fn problems_with_no_meaning_are_refused() {
    type Change = fn(&mut Problem);
    let changes: [(Change, &str); 8] = [
        (|problem| problem.antennas = 3, "the candidate sites are only 2"),
        (|problem| problem.base = 3, "`f` cannot be both the base and a femtocell"),
        (|problem| problem.base = 9, "the base is receiver 9 of 4"),
        (|problem| problem.required = vec![1, 2], "2 sites are required"),
        (|problem| problem.forbidden = vec![1, 1], "`east` is given twice"),
        (|problem| problem.link.min_power = 11.0, "the minimum power is 11"),
        (|problem| problem.link.sinr = f64::NAN, "the SINR is NaN"),
        (
            |problem| (problem.colocated, problem.antennas) = (true, usize::MAX),
            "128 receivers at most",
        ),
    ];
    for (change, expected) in changes {
        let mut problem = hall();
        change(&mut problem);
        let error = least_powers(&problem, &[], &[]).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}
