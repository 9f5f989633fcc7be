//! The compact MILP: one set of antennas, with a variable for each load.

use fracopt_model::Expr;
use fracopt_numerics::tolerance::INTEGRALITY;
use fracopt_radio::{Loads, Problem};
use itertools::Itertools;

use super::{Admission, Formulation, HUGE};
use crate::Error;

/// Past this, building and loading the MILP alone outlasts a short time limit.
const MAX_CONNECTIONS: usize = 20_000;

/// For each connection, a power `y` that is 0 or within the limits, and the row
/// `y + M (1 - z) >= a . I + b`. For each load, `I = sum of T y`, as a part of its greatest value.
/// The objective is the sum of the users' `worths`, and only plans worth `least` or more are feasible.
pub(crate) fn compact(
    problem: &Problem,
    loads: &Loads,
    worths: &[f64],
    least: f64,
) -> Result<Formulation, Error> {
    let connections: usize = loads.demands.iter().sum();
    if connections > MAX_CONNECTIONS {
        return Err(Error::TooLarge(format!(
            "the compact MILP would have {connections} connections, and the limit is {MAX_CONNECTIONS}; use `--method search`"
        )));
    }
    let mut form = Formulation { fixed: loads.antennas.clone(), ..Formulation::default() };
    let (model, limit) = (&mut form.model, loads.max_power);
    let fewest =
        (least / worths.iter().copied().fold(0.0, f64::max) - INTEGRALITY).ceil().max(1.0) as usize;
    let greatest: Vec<f64> =
        (0..loads.count).map(|load| greatest_load(loads, load, fewest)).collect();
    let levels: Vec<_> =
        (0..loads.count).map(|load| model.continuous(format!("I{load}"), 0.0, 1.0)).collect();
    let mut heard = vec![Expr::default(); loads.count];
    for member in 0..loads.members() {
        let (user, cell) = (loads.users[member], loads.cells[loads.homes[member]].0);
        let (needs, mut previous) = (loads.needs(member), None);
        let slopes = greatest.iter().zip(needs).map(|(most, need)| (need * most / limit).min(HUGE));
        let noise = needs[loads.count] / limit;
        let needed =
            slopes.clone().zip(&levels).map(|(slope, &level)| slope * level).sum::<Expr>() + noise;
        let big = slopes.sum::<f64>() + noise;
        for copy in 0..loads.demands[member] {
            let name = |letter: &str| format!("{letter}{user}.{copy}");
            let (z, y) = (model.binary(name("z")), model.continuous(name("y"), 0.0, 1.0));
            model.at_most(name("max"), y, z);
            model.at_least(name("min"), y, loads.min_power / limit * z);
            model.at_least(name("sinr"), y + big * (1.0 - z), &needed);
            if let Some(previous) = previous.replace(z) {
                model.at_most(name("order"), z, previous);
            }
            for ((sum, add), most) in heard.iter_mut().zip(loads.adds(member)).zip(&greatest) {
                if *add > 0.0 && *most > 0.0 {
                    *sum += (add * limit / most).min(HUGE) * y;
                }
            }
            form.admissions.push(Admission { user, cell, var: z });
        }
    }
    for (load, (level, sum)) in levels.into_iter().zip(heard).enumerate() {
        model.at_least(format!("load{load}"), level, sum);
    }
    form.model.at_least("better", form.worth(|user| worths[user]), least);
    Ok(form.finish(problem, |user| worths[user]))
}

/// No load is above that of everyone at full power, or above what `least` connections can bear.
fn greatest_load(loads: &Loads, load: usize, least: usize) -> f64 {
    let connections =
        (0..loads.members()).flat_map(|member| std::iter::repeat_n(member, loads.demands[member]));
    let everyone: f64 = connections.clone().map(|member| loads.adds(member)[load]).sum();
    let needs =
        connections.map(|member| loads.needs(member)[load]).k_smallest_by(least, f64::total_cmp);
    loads.power_limit() * everyone.min(1.0 / needs.last().unwrap_or(0.0))
}
