//! The search for good sets of antennas, which never lists them.
//!
//! It swaps a site in one of the best sets so far, and anneals that set's users briefly. The best third
//! of the sets at each length of run go on to a run three times as long.

use fracopt_core::Limits;
use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::anneal::Annealer;
use super::greedy;
use super::incumbent::Incumbent;
use super::instance::Instance;
use crate::antenna_sets::AntennaSets;

/// The moves of the shortest run, and the number of lengths.
const MOVES: u32 = 150;
const RUNGS: usize = 6;
/// The latest scores at a length, against which a new one is ranked.
const MEMORY: usize = 30;
/// The best sets that are kept.
const ELITE: usize = 8;

pub struct Scout {
    random: ChaCha8Rng,
    scores: [Vec<f64>; RUNGS],
    /// Sets of optional sites, by falling score.
    elite: Vec<(f64, Vec<usize>)>,
    /// The multiplications so far, roughly.
    pub work: u64,
}

impl Scout {
    /// Starts from a set of optional sites.
    pub fn new(start: &[usize], seed: u64) -> Self {
        let (random, elite) = (ChaCha8Rng::seed_from_u64(seed), vec![(0.0, start.to_vec())]);
        Self { random, scores: Default::default(), elite, work: 0 }
    }

    /// Tries one set.
    pub fn step(
        &mut self,
        instance: &impl Fn(&[usize]) -> Instance,
        sets: &AntennaSets,
        best: &Incumbent,
        limits: &Limits,
    ) {
        let chosen = self.choose(sets);
        let loads = instance(&sets.with(&chosen)).loads;
        let counts = greedy::construct_from(&loads, [self.random.random_range(0..greedy::LEVELS)]);
        best.offer(&loads, &counts);
        self.work += (200 * (loads.members() + 10) * loads.count) as u64;
        let Some(mut annealer) = Annealer::new(&loads, &counts) else { return };
        for (rung, scores) in (0..).zip(&mut self.scores) {
            annealer.run(MOVES * 3_u32.pow(rung), best, limits, &mut self.random);
            scores.push(annealer.score);
            scores.drain(..scores.len().saturating_sub(MEMORY));
            if 3 * scores.iter().filter(|&&score| score >= annealer.score).count() > scores.len() {
                break;
            }
        }
        self.work += annealer.work;
        self.elite.push((annealer.score, chosen));
        self.elite.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.elite = self.elite.drain(..).unique_by(|it| it.1.clone()).take(ELITE).collect();
    }

    /// One of the best sets, with up to two sites swapped.
    fn choose(&mut self, sets: &AntennaSets) -> Vec<usize> {
        let rank = self.random.random::<f64>().powi(2) * self.elite.len() as f64;
        let mut chosen = self.elite[rank as usize].1.clone();
        for _ in 0..[0, 1, 1, 1, 1, 1, 2, 2][self.random.random_range(0..8)] {
            if let Some(site) =
                sets.optional.choose(&mut self.random).filter(|it| !chosen.contains(it))
            {
                chosen[self.random.random_range(0..sets.chosen)] = *site;
            }
        }
        chosen.sort_unstable();
        chosen
    }
}
