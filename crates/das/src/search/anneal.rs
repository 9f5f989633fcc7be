//! Simulated annealing on the users of one set of antennas.
//!
//! It holds a set of connections that is worth more than the incumbent but may be infeasible, and swaps
//! them one for one until the set's [`Violation`] is at most 1. In a crowded cell that finds the last few
//! users, which the tree is slow to do.

use fracopt_core::Limits;
use fracopt_radio::Loads;
use itertools::Itertools;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::incumbent::Incumbent;
use super::instance::Instance;
use super::violation::Violation;

// These steer the search and cannot change its result. They were chosen on seeded scenarios.

/// The first and the last temperature of a run, in connections.
const TEMPERATURES: (f64, f64) = (0.04, 0.002);
/// How often the connection at full power is the one to leave.
const FAINTEST: f64 = 0.15;

pub struct Annealer<'a> {
    instance: &'a Instance,
    loads: &'a Loads,
    /// The worth of the current connections.
    worth: f64,
    current: Violation,
    trial: Violation,
    prices: Vec<f64>,
    /// The connections that each member and each cell can still get.
    left: Vec<usize>,
    room: Vec<usize>,
    /// The greatest ratio of worth to violation seen. It estimates what these antennas can serve.
    pub score: f64,
    /// The multiplications so far, roughly.
    pub work: u64,
}

impl<'a> Annealer<'a> {
    /// Starts from a plan.
    pub fn new(instance: &'a Instance, counts: &[(usize, usize)]) -> Option<Self> {
        let loads = &instance.loads;
        let mut annealer = Self {
            instance,
            worth: 0.0,
            loads,
            current: Violation::new(&loads.least_loads(counts).filter(|_| !counts.is_empty())?),
            trial: Violation::default(),
            prices: Vec::new(),
            left: loads.demands.clone(),
            room: loads.cells.iter().map(|cell| cell.1).collect(),
            score: 0.0,
            work: 0,
        };
        annealer.trial = annealer.current.clone();
        for member in counts.iter().flat_map(|&(member, count)| std::iter::repeat_n(member, count))
        {
            annealer.trial.add(member);
            annealer.release(member, -1);
        }
        annealer.accept(annealer.worth, f64::INFINITY).then_some(annealer)
    }

    /// Cools down in `moves` steps, and offers every plan that it meets.
    pub fn run(
        &mut self,
        moves: u32,
        best: &mut Incumbent,
        limits: &Limits,
        random: &mut ChaCha8Rng,
    ) {
        let (mut temperature, cooling) =
            (TEMPERATURES.0, (TEMPERATURES.1 / TEMPERATURES.0).powf(1.0 / f64::from(moves)));
        for _ in (0..moves).take_while(|_| !limits.expired()) {
            let size = self.current.connections.len();
            let is_better = self.worth >= best.scale.above(best.value());
            if is_better && self.current.value <= 1.0 {
                let members = self.current.connections.iter().map(|it| it.0).sorted();
                let counts = members.dedup_with_count().map(|(count, member)| (member, count));
                best.offer(self.instance, &counts.collect_vec());
            }
            // Growing is worth it only while the connections nearly fit.
            if self.worth < best.scale.above(best.value())
                && (self.current.value - 1.0) * (size as f64) < 1.0
            {
                self.step(None, f64::INFINITY, random);
            } else {
                let slack = -temperature * random.random::<f64>().max(1e-9).ln() / size as f64;
                let out = self.leaver(random);
                self.step(Some(out), self.current.value + slack, random);
            }
            temperature *= cooling;
        }
    }

    /// Takes in a connection, in place of the one at `out`, unless the violation would reach `limit`,
    /// which grows with the worth.
    fn step(&mut self, out: Option<usize>, limit: f64, random: &mut ChaCha8Rng) {
        let (leaver, before) = (out.map(|at| self.current.connections[at].0), self.worth);
        leaver.into_iter().for_each(|member| self.release(member, 1));
        let entrant = self.entrant(leaver, random).filter(|&member| {
            self.trial.copy(&self.current);
            out.into_iter().for_each(|at| self.trial.remove(self.loads, at));
            self.trial.add(member);
            let worth = self.worth + self.instance.worths[member];
            self.accept(worth, limit * worth / before)
        });
        entrant.or(leaver).into_iter().for_each(|member| self.release(member, -1));
    }

    /// Frees `change` connections of a member, or takes them if `change` is negative.
    fn release(&mut self, member: usize, change: isize) {
        self.worth -= change as f64 * self.instance.worths[member];
        for count in [&mut self.left[member], &mut self.room[self.loads.homes[member]]] {
            *count = count.saturating_add_signed(change);
        }
    }

    /// Moves to the trial, which is worth `worth`, if its violation is under `limit`.
    fn accept(&mut self, worth: f64, limit: f64) -> bool {
        let (size, count) = (self.trial.connections.len(), self.loads.count);
        self.work += (4 * (size + count * count) * (count + 4)) as u64;
        let accepted = self.trial.evaluate(self.loads, limit);
        if accepted {
            std::mem::swap(&mut self.current, &mut self.trial);
            self.current.prices(&mut self.prices);
            self.score = self
                .score
                .max((worth / self.current.value).min(worth + 0.5 * self.instance.mean_worth));
        }
        accepted
    }

    /// The power of a member's connection, and the share of each load that it takes.
    fn shares(&self, member: usize) -> (f64, impl Iterator<Item = f64>) {
        let level = &self.current.level;
        let power = self.loads.needed_power(member, level).max(self.loads.min_power);
        (
            power,
            self.loads.adds(member).iter().zip(level).map(move |(add, load)| power * add / load),
        )
    }

    /// The place of a connection that costs much.
    fn leaver(&self, random: &mut ChaCha8Rng) -> usize {
        if random.random_bool(FAINTEST) {
            return self.current.faintest;
        }
        let (connections, even) = (
            &self.current.connections,
            random.random::<f64>().powi(2) * 4.0 / self.loads.count as f64,
        );
        let cost = |at: usize| {
            let shares = self.shares(connections[at].0).1;
            let cost: f64 =
                shares.zip(&self.prices).map(|(share, price)| share * (price + even)).sum();
            cost / self.instance.worths[connections[at].0]
        };
        let tries = 1 << random.random_range(0..4);
        let drawn = (0..tries).map(|_| random.random_range(0..connections.len()));
        drawn.map(|at| (cost(at), at)).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |it| it.1)
    }

    /// The best of some members, by the first two terms of the violation in the shares that change.
    fn entrant(&mut self, leaver: Option<usize>, random: &mut ChaCha8Rng) -> Option<usize> {
        let (loads, mut freed) = (self.loads, vec![0.0; self.loads.count]);
        if let Some(member) = leaver {
            freed.iter_mut().zip(self.shares(member).1).for_each(|(freed, share)| *freed = share);
        }
        let per_worth = 1.0 / (self.worth + self.instance.mean_worth);
        let curvature = 10_f64.powf(random.random_range(-1.0..1.0));
        let reach = loads.max_power * (1.0 + 0.3 * random.random::<f64>().powi(4));
        let tries = loads.members().min(if leaver.is_some() {
            16 << random.random_range(0..5)
        } else {
            512
        });
        let (start, mut best) = (random.random_range(0..loads.members()), (f64::INFINITY, None));
        for member in (start..loads.members()).chain(0..start).take(tries) {
            let is_open = self.left[member] > 0 && self.room[loads.homes[member]] > 0;
            if !is_open || Some(member) == leaver {
                continue;
            }
            let (power, shares) = self.shares(member);
            let changes = shares.zip(&freed).map(|(share, freed)| share - freed);
            let terms = changes.zip(&self.prices).map(|(by, price)| by * (price + curvature * by));
            // A member who is out of reach comes last, since all loads would have to fall.
            let gain = (self.instance.worths[member] - self.instance.mean_worth) * per_worth;
            let cost = if power <= reach { terms.sum::<f64>() - gain } else { 1e3 * power / reach };
            if cost < best.0 {
                best = (cost, Some(member));
            }
        }
        self.work += (2 * tries * (loads.count + 4)) as u64;
        best.1
    }
}
