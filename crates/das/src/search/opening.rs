//! The first plan, and the antennas that it suggests.

use std::collections::HashMap;

use itertools::Itertools;

use super::greedy;
use super::incumbent::Incumbent;
use super::instance::Instance;
use crate::Settings;
use crate::antenna_sets::AntennaSets;

/// Finds a first plan, however short the time: it adds the antenna that helps most until there are
/// enough, and then swaps one at a time.
pub fn find_plan(
    instance: &impl Fn(&[usize]) -> Instance,
    sets: &AntennaSets,
    best: &Incumbent,
    settings: &Settings,
) {
    let limits = settings.limits.share(2);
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
    let mut chosen = Vec::new();
    for step in 0..sets.chosen {
        let (limits, sites) = (limits.share((sets.chosen - step) as u32), unused(&chosen));
        let tried = sites.iter().take_while(|_| !limits.expired());
        let site = tried.max_by_key(|&&site| value(&[&chosen[..], &[site]].concat()));
        chosen.push(*site.unwrap_or(&sites[0]));
    }
    let mut reached = value(&chosen);
    loop {
        let swaps =
            (0..chosen.len()).cartesian_product(unused(&chosen)).take_while(|_| !limits.expired());
        let swap =
            |(at, site): (usize, usize)| [&chosen[..at], &[site], &chosen[at + 1..]].concat();
        let Some(better) = swaps.map(swap).find(|swapped| value(swapped) > reached) else { break };
        (reached, chosen) = (value(&better), better);
        settings.progress.report(Some(reached as f64), None, 0);
    }
}
