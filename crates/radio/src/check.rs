//! The plan checker. It evaluates (3.5) and (4.7) as written, and shares no formula with
//! [`Loads`](crate::Loads) or any solver.

use std::collections::BTreeSet;

use fracopt_io::text::quoted;
use ndarray::Array2;

use crate::problem::TIE;
use crate::{Cell, Connection, Invalid, Plan, Problem, Reading, Study, require};

/// How far an SINR or a power may miss its limit, relative to that limit.
const TOLERANCE: f64 = 1e-6;

/// What the checker found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The SINR of each of the plan's connections.
    pub sinr: Vec<f64>,
    /// Every rule that the plan breaks. It is valid if there is none.
    pub faults: Vec<String>,
}

/// Checks a plan's antennas, cells, powers and SINRs. It does not ask whether a better one exists.
pub fn check(problem: &Problem, plan: &Plan) -> Result<Verdict, Invalid> {
    problem.validate()?;
    plan.validate(&problem.survey)?;
    let gains = problem.open_gains(&plan.antennas);
    let sinr = sinr(problem, &gains, &plan.connections);
    let mut faults = antenna_faults(problem, plan);
    faults.extend(count_faults(problem, plan));
    let (link, survey) = (problem.link, &problem.survey);
    let describe = |cell| match cell {
        Cell::Macro => "the macrocell".into(),
        Cell::Femto(receiver) => quoted(&survey.receivers()[receiver].name),
    };
    for (&Connection { user, cell, power }, &sinr) in plan.connections.iter().zip(&sinr) {
        let mut fault =
            |cause| faults.push(format!("{} {cause}", quoted(&survey.users()[user].name)));
        let home = home(problem, user, gains.row(user).sum());
        if cell != home {
            fault(format!("is put in {} and belongs to {}", describe(cell), describe(home)));
        }
        let (least, most) = (link.min_power, link.max_power);
        if !(least * (1.0 - TOLERANCE)..=most * (1.0 + TOLERANCE)).contains(&power) {
            fault(format!("has power {power}, outside [{least}, {most}]"));
        }
        let target = survey.users()[user].service.sinr.unwrap_or(link.sinr);
        if sinr.is_nan() || sinr < target * (1.0 - TOLERANCE) {
            fault(format!("has an SINR of {sinr:.6}, below {target}"));
        }
    }
    faults.dedup();
    Ok(Verdict { sinr, faults })
}

/// Checks a plan for each snapshot of a study, and that all have the same antennas.
pub fn check_study(study: &Study, plans: &[Plan]) -> Result<Vec<Verdict>, Invalid> {
    let (given, wanted) = (plans.len(), study.snapshots().len());
    require!(given == wanted, "there are {given} plans for {wanted} snapshots");
    let sites = |plan: &Plan| plan.antennas.iter().copied().collect::<BTreeSet<_>>();
    let verdict = |(problem, plan): (&Problem, &Plan)| {
        let mut verdict = check(problem, plan)?;
        if sites(plan) != sites(&plans[0]) {
            verdict.faults.push("its sites are not those of the first snapshot".into());
        }
        Ok(verdict)
    };
    study.problems().zip(plans).map(verdict).collect()
}

/// The cell that hears a user best among those that it may use. Ties go to the earlier one, and
/// the macrocell is first.
fn home(problem: &Problem, user: usize, combined: f64) -> Cell {
    let mut best = (Cell::Macro, combined * (1.0 + TIE));
    for femtocell in problem.femtocells.iter().filter(|femtocell| femtocell.admits(user)) {
        let gain = problem.survey.gain(user, femtocell.receiver);
        if gain > best.1 {
            best = (Cell::Femto(femtocell.receiver), gain);
        }
    }
    best.0
}

fn antenna_faults(problem: &Problem, plan: &Plan) -> Vec<String> {
    let name = |site: usize| quoted(&problem.survey.receivers()[site].name);
    let (mut faults, mut seen, candidates) = (Vec::new(), BTreeSet::new(), problem.candidates());
    let (opened, wanted) = (plan.antennas.len(), problem.sites_to_open());
    if opened != wanted {
        faults.push(format!("the number of sites in use is {opened}, and should be {wanted}"));
    }
    for &site in &plan.antennas {
        if !seen.insert(site) {
            faults.push(format!("{} is used twice", name(site)));
        } else if !candidates.contains(&site) {
            faults.push(format!("{} is not a site that may be used", name(site)));
        }
    }
    let missing = problem.required.iter().filter(|site| !seen.contains(site));
    faults.extend(missing.map(|&site| format!("{} is required and not used", name(site))));
    faults
}

fn count_faults(problem: &Problem, plan: &Plan) -> Vec<String> {
    let (survey, mut faults) = (&problem.survey, Vec::new());
    let mut given = vec![0; survey.users().len()];
    plan.connections.iter().for_each(|connection| given[connection.user] += 1);
    for (user, given) in survey.users().iter().zip(given).filter(|(user, n)| *n > user.demand) {
        let (name, demand) = (quoted(&user.name), user.demand);
        faults.push(format!("{name} has a demand of {demand} and is given {given}"));
    }
    for femtocell in &problem.femtocells {
        let cell = Cell::Femto(femtocell.receiver);
        let held = plan.connections.iter().filter(|connection| connection.cell == cell).count();
        if let Some(cap) = femtocell.cap.filter(|&cap| held > cap) {
            let name = quoted(&survey.receivers()[femtocell.receiver].name);
            faults.push(format!("{name} has a cap of {cap} and holds {held}"));
        }
    }
    faults
}

fn sinr(problem: &Problem, gains: &Array2<f64>, connections: &[Connection]) -> Vec<f64> {
    let heard = |gain: &dyn Fn(&Connection) -> f64| {
        sums_of_others(&connections.iter().map(|c| gain(c) * c.power).collect::<Vec<_>>())
    };
    let spread = |user: usize| {
        let own = problem.survey.users()[user].service.processing_gain;
        own.unwrap_or(problem.link.processing_gain)
    };
    let mut sinr = vec![0.0; connections.len()];
    let in_cell = |cell| connections.iter().enumerate().filter(move |(_, c)| c.cell == cell);

    let squares = |user: usize| gains.row(user).iter().map(|gain| gain * gain).sum::<f64>();
    let by_squares = heard(&|other| squares(other.user));
    let at_antennas: Vec<_> =
        gains.columns().into_iter().map(|to| heard(&|other| to[other.user])).collect();
    for (at, &Connection { user, power, .. }) in in_cell(Cell::Macro) {
        let (own, combined) = (gains.row(user), gains.row(user).sum());
        if combined > 0.0 && problem.uses_printed_array() {
            sinr[at] = spread(user) * power * squares(user) / (by_squares[at] + combined);
        } else if combined > 0.0 {
            let weighted = own.iter().zip(&at_antennas).map(|(gain, heard)| gain * heard[at]);
            sinr[at] = spread(user) * power * combined / (weighted.sum::<f64>() / combined + 1.0);
        }
    }

    // As printed, a macrocell user disturbs a femtocell's user through the latter's gain.
    let misprinted =
        |other: &Connection| problem.reading == Reading::Printed && other.cell == Cell::Macro;
    let by_power = heard(&|other| f64::from(misprinted(other)));
    for receiver in problem.femtocells.iter().map(|femtocell| femtocell.receiver) {
        let gain = |user| problem.survey.gain(user, receiver);
        let by_gain = heard(&|other| if misprinted(other) { 0.0 } else { gain(other.user) });
        for (at, &Connection { user, power, .. }) in in_cell(Cell::Femto(receiver)) {
            sinr[at] =
                spread(user) * power * gain(user) / (by_gain[at] + gain(user) * by_power[at] + 1.0);
        }
    }
    sinr
}

/// For each term, the sum of all the others. Subtracting a loud term from the total would lose them.
fn sums_of_others(terms: &[f64]) -> Vec<f64> {
    let running = |sum: &mut f64, term: &f64| Some(std::mem::replace(sum, *sum + term));
    let after: Vec<f64> = terms.iter().rev().scan(0.0, running).collect();
    terms.iter().scan(0.0, running).zip(after.iter().rev()).map(|(a, b)| a + b).collect()
}
