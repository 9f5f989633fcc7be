//! Greedy primal heuristics.

use fracopt_radio::Loads;
use itertools::Itertools;

use super::instance::Instance;
use crate::bisection::most_that;

/// Connections, as `(member, count)`.
pub type Counts = Vec<(usize, usize)>;

/// Members are tried until this many in a row do not fit.
const PATIENCE: usize = 12;
/// The levels of the loads that a plan is built at.
pub const LEVELS: usize = 8;

/// The multiplications of a plan at one level, roughly.
pub fn work(instance: &Instance) -> u64 {
    (200 * (instance.loads.members() + 10) * instance.loads.count) as u64
}

/// A plan from nothing.
///
/// Loud members cannot turn down below the minimum power, and faint ones cannot rise above the
/// crowd. So this tries a few levels of the loads, and at each takes the members who cost least.
pub fn construct(instance: &Instance) -> Counts {
    construct_from(instance, 0..LEVELS)
}

/// Like [`construct`], but tries only the given levels.
pub fn construct_from(instance: &Instance, parts: impl IntoIterator<Item = usize>) -> Counts {
    let loads = &instance.loads;
    let bearable = |member: usize| {
        let (noise, needs) = loads.needs(member).split_last().unwrap_or((&0.0, &[]));
        (loads.max_power - noise) / needs.iter().sum::<f64>()
    };
    let levels = (0..loads.members()).map(bearable).sorted_by(f64::total_cmp).collect_vec();
    let at_level = |part: usize| {
        let level = vec![*levels.get(levels.len() * part / LEVELS)?; loads.count];
        let mut counts = cheapest_run(instance, &level);
        for _ in 0..3 {
            let again = cheapest_run(instance, &highest_level(loads, &counts)?);
            if instance.worth_of(&again) <= instance.worth_of(&counts) {
                break;
            }
            counts = again;
        }
        Some(counts)
    };
    let best = parts
        .into_iter()
        .filter_map(at_level)
        .max_by(|a, b| instance.worth_of(a).total_cmp(&instance.worth_of(b)));
    complete(instance, best.unwrap_or_default())
}

/// The plan's loads, scaled up until a member reaches full power.
fn highest_level(loads: &Loads, counts: &Counts) -> Option<Vec<f64>> {
    let least = loads.least_loads(counts)?;
    let power =
        counts.iter().map(|&(member, _)| loads.needed_power(member, &least)).reduce(f64::max);
    let scale = power.map_or(1.0, |power| loads.max_power / power);
    Some(least.iter().map(|load| load * scale).collect())
}

/// The members within reach at some loads, by the rising share of them that a unit of worth takes.
fn by_cost(instance: &Instance, level: &[f64]) -> Vec<usize> {
    let loads = &instance.loads;
    let cost = |member: usize| {
        let power = loads.needed_power(member, level).max(loads.min_power);
        let shares = loads.adds(member).iter().zip(level).map(|(add, load)| add / load.max(1e-100));
        (power <= loads.power_limit())
            .then(|| (power * shares.sum::<f64>() / instance.worths[member], member))
    };
    let costs = (0..loads.members()).filter(|&member| loads.demands[member] > 0).filter_map(cost);
    costs.sorted_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, member)| member).collect()
}

/// The longest run of the cheapest members that can be served, each with all that its cell can hold.
fn cheapest_run(instance: &Instance, level: &[f64]) -> Counts {
    let loads = &instance.loads;
    let mut room = loads.cells.iter().map(|cell| cell.1).collect_vec();
    let take = |member: usize| {
        let count = loads.demands[member].min(room[loads.homes[member]]);
        room[loads.homes[member]] -= count;
        (count > 0).then_some((member, count))
    };
    let mut counts: Counts = by_cost(instance, level).into_iter().filter_map(take).collect();
    counts
        .truncate(most_that(counts.len(), |length| loads.least_loads(&counts[..length]).is_some()));
    counts
}

/// Adds connections to a plan, cheapest first, while they fit.
pub fn complete(instance: &Instance, mut counts: Counts) -> Counts {
    let loads = &instance.loads;
    let Some(level) = loads.least_loads(&counts) else { return Vec::new() };
    let mut left = loads.demands.clone();
    counts.iter().for_each(|&(member, count)| left[member] -= count);
    let mut failures = 0;
    for member in by_cost(instance, &level).into_iter().filter(|&member| left[member] > 0) {
        let with = |count| [&counts[..], &[(member, count)]].concat();
        let count = most_that(left[member], |count| loads.least_loads(&with(count)).is_some());
        if count > 0 {
            (counts, failures) = (with(count), 0);
        } else if failures == PATIENCE {
            break;
        } else {
            failures += 1;
        }
    }
    counts
}
