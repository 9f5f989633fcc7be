//! A primal heuristic: local search on the sets of antennas, which never enumerates them.
//!
//! It swaps a site in one of the elite sets. If a short [`Screen`] does not refute the new set, it anneals that
//! set's users briefly. The best third of the sets at each length of run go on to a run three times as long.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::anneal::Annealer;
use super::greedy;
use super::incumbent::Incumbent;
use super::job::Job;
use super::screen::Screen;
use crate::antenna_sets::AntennaSets;
use crate::ranking::Served;

/// The moves of the shortest run, and the number of lengths.
const MOVES: u32 = 150;
const RUNGS: usize = 6;
/// The latest scores at a length, against which a new one is ranked.
const MEMORY: usize = 30;
/// The best sets that are kept.
const ELITE: usize = 8;
/// The splits of a screen, and the connections by which a set that passes it may lag the incumbent.
const SPLITS: usize = 128;
const LAG: f64 = 3.0;

pub struct SiteSwaps {
    random: ChaCha8Rng,
    screen: Screen,
    scores: [Vec<f64>; RUNGS],
    /// Sets of optional sites, by falling score.
    elite: Vec<(f64, Vec<usize>)>,
    /// The multiplications so far, roughly.
    pub work: u64,
}

impl SiteSwaps {
    /// Starts from a set of optional sites.
    pub fn new(start: &[usize], seed: u64) -> Self {
        let (random, elite) = (ChaCha8Rng::seed_from_u64(seed), vec![(0.0, start.to_vec())]);
        Self { random, screen: Screen::default(), scores: Default::default(), elite, work: 0 }
    }

    /// Tries one set.
    pub fn step(&mut self, job: &Job) {
        let chosen = self.choose(job.sets);
        let (antennas, ranking) = (job.sets.with(&chosen), job.ranking);
        let instances = job.snapshots.iter().map(|it| it.on(&antennas)).collect_vec();
        if let ([instance], Some((cutoff, _))) = (&instances[..], self.elite.get(ELITE - 1)) {
            let target =
                cutoff.max(ranking.threshold() - LAG * instance.mean_worth) + instance.mean_worth;
            let screened = self.screen.run(instance, target, SPLITS);
            self.work += self.screen.take_work(instance);
            if screened.bound < target {
                return;
            }
        }
        let mut served = vec![Served::default(); instances.len()];
        let threshold = ranking.recall(&antennas, &mut served);
        let (mut annealers, mut bests) = (Vec::new(), Vec::new());
        for (instance, served) in instances.iter().zip(&served) {
            let known = if instances.len() == 1 { threshold } else { served.worth };
            let mut best = Incumbent::new(ranking.scale, known.max(0.0), 0.0);
            let counts =
                greedy::construct_from(instance, [self.random.random_range(0..greedy::LEVELS)]);
            best.offer(instance, &counts);
            self.work += greedy::work(instance);
            annealers.push(Annealer::new(instance, &counts));
            bests.push(best);
        }
        let mut score = 0.0;
        for (rung, scores) in (0..).zip(&mut self.scores) {
            for (annealer, best) in annealers.iter_mut().zip(&mut bests) {
                let Some(annealer) = annealer else { continue };
                annealer.run(MOVES * 3_u32.pow(rung), best, &job.settings.limits, &mut self.random);
            }
            served.iter_mut().zip(&bests).for_each(|(served, best)| served.improve(&best.found));
            ranking.offer(&antennas, &served);
            score = ranking
                .goal
                .combine(annealers.iter().map(|it| it.as_ref().map_or(0.0, |it| it.score)));
            scores.push(score);
            scores.drain(..scores.len().saturating_sub(MEMORY));
            if 3 * scores.iter().filter(|&&other| other >= score).count() > scores.len() {
                break;
            }
        }
        self.work += annealers.iter().flatten().map(|annealer| annealer.work).sum::<u64>();
        self.elite.push((score, chosen));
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
