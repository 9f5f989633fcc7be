//! The compact method: a MILP for each set of antennas and each snapshot. It is exact because no set is left out.

use std::collections::VecDeque;

use fracopt_core::Limits;
use fracopt_milp::Backend;
use fracopt_radio::{Loads, Study};

use super::Solver;
use crate::antenna_sets::AntennaSets;
use crate::ranking::{Entry, Ranking, Served};
use crate::worth::Scale;
use crate::{Error, Ranked, Report, Settings, formulations};

/// A set of antennas gets at least this part of the time left, however many sets are waiting.
const MAX_SHARES: f64 = 16.0;
/// A back end's tolerances would hide a weight that is this many times less than another.
const MAX_UNITS: f64 = 1e6;

/// A set of antennas, with the best plan and a bound for each snapshot.
struct Set {
    antennas: Vec<usize>,
    served: Vec<Served>,
    bounds: Vec<f64>,
}

/// Solves the compact MILPs of each set of antennas, asking each for enough to enter the ranking.
pub fn solve_compact(
    study: &Study,
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<Report<Ranked>, Error> {
    let (sets, scale) = (AntennaSets::new(study.first()), Scale::of(study));
    if study.problems().flat_map(|problem| scale.worths(problem)).any(|worth| worth > MAX_UNITS) {
        return Err(Error::TooLarge(format!(
            "one weight is over {MAX_UNITS:e} times another, which is too much for a back end; use `--method search`"
        )));
    }
    let ceilings: Vec<f64> = study.problems().map(|problem| scale.ceiling(problem)).collect();
    let ranking =
        Ranking::new(study.goal(), ceilings.len(), scale, settings.places(), &sets.first());
    let ceiling = ranking.bound_of(ceilings.iter().copied());
    let mut solver = Solver { backend, settings, scale, nodes: 0, size: None };
    let fresh = |antennas| Set {
        antennas,
        served: vec![Served::default(); ceilings.len()],
        bounds: ceilings.clone(),
    };
    let (mut unseen, mut waiting) = (sets.iter().map(fresh).peekable(), sets.count());
    // Sets whose share of the time ran out, and the best bound that the back end would not lower.
    let (mut unfinished, mut stuck) = (VecDeque::new(), 0.0_f64);
    let bound_of = |set: &Set| ranking.bound_of(set.bounds.iter().copied());
    let open = loop {
        let bounds = unfinished.iter().map(bound_of).chain(unseen.peek().map(|_| ceiling));
        let bound = bounds.fold(0.0, f64::max);
        scale.report(
            &settings.progress,
            ranking.best.value(),
            Some(bound.max(stuck)),
            solver.nodes,
        );
        let next = unseen.next().or_else(|| unfinished.pop_front());
        let Some(mut set) =
            next.filter(|_| bound >= ranking.target() && !settings.limits.reached(solver.nodes))
        else {
            break bound.max(stuck);
        };
        // A second turn takes all the time left, since every turn starts from nothing.
        let limits = settings.limits.share(waiting.clamp(1.0, MAX_SHARES) as u32);
        waiting -= 1.0;
        let was_stopped = take_turn(&mut set, study, &ranking, &mut solver, &limits)?;
        let threshold = ranking.recall(&set.antennas, &mut set.served);
        match bound_of(&set) {
            bound if bound < scale.above(threshold) => {}
            _ if was_stopped => unfinished.push_back(set),
            bound => stuck = stuck.max(bound),
        }
    };
    Ok(Report { size: solver.size, ..ranking.conclude(study, (open, ceiling), Entry::plans) })
}

/// Solves a set's snapshots until it cannot enter the ranking, and tells whether the time stopped any.
fn take_turn(
    set: &mut Set,
    study: &Study,
    ranking: &Ranking,
    solver: &mut Solver,
    limits: &Limits,
) -> Result<bool, Error> {
    let (scale, count, mut was_stopped) = (ranking.scale, set.bounds.len(), false);
    ranking.offer(&set.antennas, &set.served);
    let target = scale.above(ranking.recall(&set.antennas, &mut set.served));
    for (at, problem) in study.problems().enumerate() {
        let needed = ranking.needed(target, set.bounds.iter().copied(), at);
        let (least, limits) =
            (needed.max(scale.above(set.served[at].worth)), limits.share((count - at) as u32));
        let (loads, worths) = (Loads::new(problem, &set.antennas), scale.worths(problem));
        let most = worths.iter().copied().fold(0.0, f64::max);
        let mut bound = set.bounds[at].min(loads.capacity() as f64 * most);
        if bound >= least {
            let (form, before) =
                (formulations::compact(problem, &loads, &worths, least)?, solver.nodes);
            bound = solver.solve(
                problem,
                (&form, &form.compile()?),
                &limits,
                bound,
                &mut set.served[at],
            )?;
            was_stopped |= limits.expired();
            ranking.best.count(solver.nodes - before);
            ranking.offer(&set.antennas, &set.served);
        }
        set.bounds[at] = bound.max(set.served[at].worth);
        if set.bounds[at] < needed {
            break;
        }
    }
    Ok(was_stopped)
}
