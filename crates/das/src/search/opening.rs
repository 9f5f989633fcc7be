//! The first plan, and the antennas that it suggests.

use std::collections::HashMap;

use itertools::Itertools;

use super::greedy;
use super::incumbent::Incumbent;
use super::instance::Instance;
use crate::Settings;
use crate::antenna_sets::AntennaSets;

/// The gains that the opening may look at, over all the sets that it tries. That takes about a second.
const BUDGET: usize = 4_000_000;

/// Finds a first plan, however short the time: it adds the antenna that helps most until there are
/// enough, and then swaps one at a time. Returns the optional sites that it ends with.
pub fn find_plan(
    instance: &impl Fn(&[usize]) -> Instance,
    sets: &AntennaSets,
    best: &Incumbent,
    settings: &Settings,
) -> Vec<usize> {
    let limits = settings.limits.share(2);
    let tries = BUDGET / instance(&sets.first()).loads.members().max(1) / (sets.chosen + 1);
    let mut known = HashMap::new();
    let mut value = |optional: &Vec<usize>| {
        *known.entry(sets.with(optional)).or_insert_with_key(|antennas| {
            let loads = instance(antennas).loads;
            let counts = greedy::construct(&loads);
            if optional.len() == sets.chosen {
                best.offer(&loads, &counts);
            }
            greedy::total(&counts)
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
        settings.progress.report(Some(reached as f64), None, 0);
    }
    chosen
}
