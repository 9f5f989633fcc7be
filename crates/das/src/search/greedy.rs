//! Quick plans, with no proof.

use fracopt_radio::Loads;
use itertools::Itertools;

/// Connections, as `(member, count)`.
pub type Counts = Vec<(usize, usize)>;

/// Members are tried until this many in a row do not fit.
const PATIENCE: usize = 12;
/// The levels of the loads that a plan is built at.
pub const LEVELS: usize = 8;

pub fn total(counts: &[(usize, usize)]) -> usize {
    counts.iter().map(|(_, count)| count).sum()
}

/// A plan from nothing.
///
/// Loud members cannot turn down below the minimum power, and faint ones cannot rise above the
/// crowd. So this tries a few levels of the loads, and at each takes the members who cost least.
pub fn construct(loads: &Loads) -> Counts {
    construct_from(loads, 0..LEVELS)
}

/// The same from some of the levels alone.
pub fn construct_from(loads: &Loads, parts: impl IntoIterator<Item = usize>) -> Counts {
    let bearable = |member: usize| {
        let (noise, needs) = loads.needs(member).split_last().unwrap_or((&0.0, &[]));
        (loads.max_power - noise) / needs.iter().sum::<f64>()
    };
    let levels = (0..loads.members()).map(bearable).sorted_by(f64::total_cmp).collect_vec();
    let at_level = |part: usize| {
        let level = vec![*levels.get(levels.len() * part / LEVELS)?; loads.count];
        let mut counts = cheapest_run(loads, &level);
        for _ in 0..3 {
            let again = cheapest_run(loads, &highest_level(loads, &counts)?);
            if total(&again) <= total(&counts) {
                break;
            }
            counts = again;
        }
        Some(counts)
    };
    let best = parts.into_iter().filter_map(at_level).max_by_key(|counts| total(counts));
    complete(loads, best.unwrap_or_default())
}

/// The plan's loads, scaled up until a member reaches full power.
fn highest_level(loads: &Loads, counts: &Counts) -> Option<Vec<f64>> {
    let least = loads.least_loads(counts)?;
    let power =
        counts.iter().map(|&(member, _)| loads.needed_power(member, &least)).reduce(f64::max);
    let scale = power.map_or(1.0, |power| loads.max_power / power);
    Some(least.iter().map(|load| load * scale).collect())
}

/// The members within reach at some loads, by the rising share of them that a connection takes.
fn by_cost(loads: &Loads, level: &[f64]) -> Vec<usize> {
    let cost = |member: usize| {
        let power = loads.needed_power(member, level).max(loads.min_power);
        let shares = loads.adds(member).iter().zip(level).map(|(add, load)| add / load.max(1e-100));
        (power <= loads.power_limit()).then(|| (power * shares.sum::<f64>(), member))
    };
    let costs = (0..loads.members()).filter_map(cost);
    costs.sorted_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, member)| member).collect()
}

/// The longest run of the cheapest members that can be served, each with all that its cell can hold.
fn cheapest_run(loads: &Loads, level: &[f64]) -> Counts {
    let mut room = loads.cells.iter().map(|cell| cell.1).collect_vec();
    let take = |member: usize| {
        let count = loads.demands[member].min(room[loads.homes[member]]);
        room[loads.homes[member]] -= count;
        (count > 0).then_some((member, count))
    };
    let mut counts: Counts = by_cost(loads, level).into_iter().filter_map(take).collect();
    counts
        .truncate(most_that(counts.len(), |length| loads.least_loads(&counts[..length]).is_some()));
    counts
}

/// Adds connections to a plan, cheapest first, while they fit.
pub fn complete(loads: &Loads, mut counts: Counts) -> Counts {
    let Some(level) = loads.least_loads(&counts) else { return Vec::new() };
    let mut left = loads.demands.clone();
    counts.iter().for_each(|&(member, count)| left[member] -= count);
    let mut failures = 0;
    for member in by_cost(loads, &level).into_iter().filter(|&member| left[member] > 0) {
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

/// The largest number up to `most` for which a test holds that fails from some number on.
fn most_that(mut most: usize, holds: impl Fn(usize) -> bool) -> usize {
    let mut least = 0;
    while least < most {
        let middle = (least + most).div_ceil(2);
        if holds(middle) { least = middle } else { most = middle - 1 }
    }
    least
}
