//! The initial incumbent, from a greedy choice of sites and swaps of them.

use std::collections::HashMap;

use itertools::Itertools;

use super::greedy;
use super::incumbent::Incumbent;
use super::instance::Snapshot;
use super::job::Job;

/// The gains that the initial plan may look at, over all the sets that it tries. That takes about a second.
const BUDGET: usize = 4_000_000;

/// Finds a first plan, however short the time: it adds the antenna that helps most until there are
/// enough, and then swaps one at a time. Returns the optional sites that it ends with.
pub fn find_plan(job: &Job) -> Vec<usize> {
    let Job { snapshots, sets, ranking, settings, .. } = *job;
    let limits = settings.limits.share(2);
    let users: usize = snapshots.iter().map(|it| it.on(&sets.first()).loads.members()).sum();
    let tries = BUDGET / users.max(1) / (sets.chosen + 1);
    let mut known = HashMap::new();
    // Floats that are not negative sort like their bits.
    let mut value = |optional: &Vec<usize>| -> u64 {
        *known.entry(sets.with(optional)).or_insert_with_key(|antennas| {
            let serve = |snapshot: &Snapshot| {
                let (instance, mut best) =
                    (snapshot.on(antennas), Incumbent::new(ranking.scale, 0.0, 0.0));
                best.offer(&instance, &greedy::construct(&instance));
                best.found
            };
            let served = snapshots.iter().map(serve).collect_vec();
            if optional.len() == sets.chosen {
                ranking.offer(antennas, &served);
            }
            ranking.value_of(&served).to_bits()
        })
    };
    let unused = |chosen: &Vec<usize>| {
        sets.optional.iter().copied().filter(|site| !chosen.contains(site)).collect_vec()
    };
    // Where the steps below take long, there is a plan before them.
    value(&sets.optional[..sets.chosen].to_vec());
    let mut chosen = Vec::new();
    for step in 0..sets.chosen {
        let (limits, sites) = (limits.share((sets.chosen - step) as u32), unused(&chosen));
        let stride = (sites.len() * sets.chosen).div_ceil(tries.max(1));
        let tried = sites.iter().step_by(stride).take_while(|_| !limits.expired());
        let site = tried.max_by_key(|&&site| value(&[&chosen[..], &[site]].concat()));
        chosen.push(*site.unwrap_or(&sites[0]));
    }
    let mut reached = value(&chosen);
    for _ in 0..tries / (sets.chosen * sets.optional.len()).max(1) / 4 {
        let swaps =
            (0..chosen.len()).cartesian_product(unused(&chosen)).take_while(|_| !limits.expired());
        let swap =
            |(at, site): (usize, usize)| [&chosen[..at], &[site], &chosen[at + 1..]].concat();
        let Some(better) = swaps.map(swap).find(|swapped| value(swapped) > reached) else { break };
        (reached, chosen) = (value(&better), better);
        ranking.scale.report(&settings.progress, f64::from_bits(reached), None, 0);
    }
    chosen
}
