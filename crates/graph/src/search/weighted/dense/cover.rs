//! The bound at one node: which vertices need branching on.
//!
//! Give each of some cliques a price. If the prices of each vertex's cliques add up to its weight, no independent set weighs more
//! than all prices together. The vertices join the cliques in turn, splitting one where they need only part of its price, and
//! open new ones while the spare weight lasts. After that, unit propagation looks for cliques that cannot each give a vertex
//! beside the one in hand, and takes the least of their prices off each (Jiang, Li, Liu and Manyà, 2018).

use crate::bits::Bits;
use crate::lanes::{Kernel, Lanes};

/// After this many vertices in a row that propagation fails to cover, it is not tried again at the node.
const PATIENCE: usize = 3;

/// The memory of one thread's covers.
#[derive(Default)]
pub struct Workspace {
    /// The cliques in groups of eight, word by word: word `w` of clique `j` is `words[j / 8 * W + w][j % 8]`.
    words: Vec<[u64; 8]>,
    prices: Vec<i64>,
    /// For each group of 64 cliques, those that have a price left, and those that a propagation has yet to use.
    priced: Vec<u64>,
    open: Vec<u64>,
    /// The cliques that the vertex in hand can join.
    homes: Vec<usize>,
    /// For each step of a propagation: the clique left with one vertex, and that vertex.
    trail: Vec<(usize, usize)>,
    /// Each clique that the vertex in hand has taken a price off, and how much.
    taken: Vec<(usize, i64)>,
}

/// Finds vertices, one of which is in every set of candidates that weighs more than `spare`.
pub struct Branching<'a, const W: usize> {
    pub rows: &'a [Bits<W>],
    pub weights: &'a [i64],
    pub candidates: &'a Bits<W>,
    pub spare: i64,
    pub workspace: &'a mut Workspace,
}

impl<const W: usize> Kernel for Branching<'_, W> {
    /// Those vertices, and the work done.
    type Output = (Bits<W>, usize);

    #[inline(always)]
    fn run<const LEVEL: u8>(self, lanes: Lanes<LEVEL>) -> Self::Output {
        let Self { rows, weights, candidates, mut spare, workspace } = self;
        // Each vertex adds at most one clique.
        workspace.clear::<W>(candidates.len());
        let mut cover = Cover { rows, own: workspace, lanes, count: 0, scans: 0 };
        let (mut branches, mut failures) = (Bits::EMPTY, 0);
        for vertex in candidates.iter() {
            let lacking = weights[vertex] - cover.find_homes(vertex, weights[vertex]);
            let bought = lacking.min(spare).max(0);
            if lacking > bought {
                let is_covered =
                    failures < PATIENCE && cover.pay_by_conflicts(vertex, lacking - bought);
                failures = if is_covered { 0 } else { failures + 1 };
                if !is_covered {
                    branches.insert(vertex);
                    continue;
                }
            }
            cover.join(vertex, lacking);
            if bought > 0 {
                cover.push(Bits::of([vertex]), bought);
                spare -= bought;
            }
        }
        (branches, 8 + cover.scans * (4 + cover.count.div_ceil(16) * W))
    }
}

impl Workspace {
    #[inline(always)]
    fn clear<const W: usize>(&mut self, cliques: usize) {
        let groups = cliques.div_ceil(64).max(1);
        if self.words.len() < 8 * groups * W || self.priced.len() < groups {
            self.words.resize(self.words.len().max(8 * groups * W), [0; 8]);
            let groups = groups.max(self.priced.len());
            self.prices.resize(64 * groups, 0);
            self.priced.resize(groups, 0);
            self.open.resize(groups, 0);
        }
        self.priced[..groups].fill(0);
    }
}

struct Cover<'a, const W: usize, const LEVEL: u8> {
    rows: &'a [Bits<W>],
    own: &'a mut Workspace,
    lanes: Lanes<LEVEL>,
    count: usize,
    scans: usize,
}

impl<const W: usize, const LEVEL: u8> Cover<'_, W, LEVEL> {
    #[inline(always)]
    fn get(&self, at: usize) -> Bits<W> {
        let words = &self.own.words[at / 8 * W..][..W];
        Bits(std::array::from_fn(|w| words[w][at % 8]))
    }

    #[inline(always)]
    fn push(&mut self, clique: Bits<W>, price: i64) {
        let (at, words) = (self.count, &mut self.own.words[self.count / 8 * W..][..W]);
        (0..W).for_each(|w| words[w][at % 8] = clique.0[w]);
        self.own.prices[at] = price;
        self.own.priced[at / 64] |= 1 << (at % 64);
        self.count += 1;
    }

    /// The cliques of a group of 64 that have at most `MOST` vertices outside `excluded`.
    #[inline(always)]
    fn scan<const MOST: u32>(&self, group: usize, excluded: &Bits<W>) -> u64 {
        let end = self.count.div_ceil(8).min(8 * group + 8);
        self.lanes.with_few_outside::<W, MOST>(&self.own.words[8 * group * W..end * W], excluded)
    }

    /// Lists cliques that a vertex can join, until their prices reach `weight`, and returns the sum of those.
    #[inline(always)]
    fn find_homes(&mut self, vertex: usize, weight: i64) -> i64 {
        let mut sum = 0;
        self.own.homes.clear();
        self.scans += 1;
        for group in 0..self.count.div_ceil(64) {
            let mut found = self.scan::<0>(group, &self.rows[vertex]) & self.own.priced[group];
            while found != 0 {
                let at = 64 * group + found.trailing_zeros() as usize;
                found &= found - 1;
                self.own.homes.push(at);
                sum += self.own.prices[at];
                if sum >= weight {
                    return sum;
                }
            }
        }
        sum
    }

    /// Adds a vertex to the cliques in `homes`. If they give more than it needs, `lacking` is negative, and so
    /// much of the last is split off.
    #[inline(always)]
    fn join(&mut self, vertex: usize, lacking: i64) {
        if let Some(&last) = self.own.homes.last().filter(|_| lacking < 0) {
            self.own.prices[last] += lacking;
            self.push(self.get(last), -lacking);
        }
        for &at in &self.own.homes {
            self.own.words[at / 8 * W + vertex / 64 % W][at % 8] |= 1 << (vertex % 64);
        }
    }

    /// Covers so much of a vertex's weight by conflicts, or else changes nothing. It tells which.
    #[inline(always)]
    fn pay_by_conflicts(&mut self, vertex: usize, mut lacking: i64) -> bool {
        self.own.taken.clear();
        while lacking > 0 {
            let first = self.own.taken.len();
            let Some(emptied) = self.propagate(vertex) else {
                for &(at, price) in &self.own.taken {
                    self.own.prices[at] += price;
                    self.own.priced[at / 64] |= 1 << (at % 64);
                }
                return false;
            };
            self.list_reasons(vertex, emptied);
            let Workspace { prices, priced, taken, .. } = &mut *self.own;
            let least = taken[first..].iter().fold(lacking, |least, it| least.min(prices[it.0]));
            for (at, price) in &mut taken[first..] {
                (*price, prices[*at]) = (least, prices[*at] - least);
                priced[*at / 64] &= !(u64::from(prices[*at] == 0) << (*at % 64));
            }
            lacking -= least;
        }
        true
    }

    /// Chooses a vertex, and then the last vertex of each clique that has one left, until it finds a clique with none.
    #[inline(always)]
    fn propagate(&mut self, vertex: usize) -> Option<usize> {
        let (groups, mut excluded) = (self.count.div_ceil(64), self.rows[vertex]);
        let Workspace { open, priced, homes, trail, .. } = &mut *self.own;
        (0..groups).for_each(|group| open[group] = priced[group]);
        homes.iter().for_each(|at| open[at / 64] &= !(1 << (at % 64)));
        trail.clear();
        loop {
            let steps = self.own.trail.len();
            self.scans += 2;
            for group in 0..groups {
                let mut found = self.scan::<1>(group, &excluded) & self.own.open[group];
                self.own.open[group] &= !found;
                while found != 0 {
                    let at = 64 * group + found.trailing_zeros() as usize;
                    found &= found - 1;
                    let Some(unit) = (self.get(at) - excluded).first() else { return Some(at) };
                    self.own.trail.push((at, unit));
                    excluded = excluded | self.rows[unit];
                }
            }
            if self.own.trail.len() == steps {
                return None;
            }
        }
    }

    /// Adds to `taken` the emptied clique, and the cliques of the trail that it takes to empty it.
    #[inline(always)]
    fn list_reasons(&mut self, vertex: usize, emptied: usize) {
        let (own, mut known) = (self.rows[vertex], self.own.trail.len());
        let mut unexplained = self.get(emptied) - own;
        self.own.taken.push((emptied, 0));
        while !unexplained.is_empty() {
            // The last step that the earlier ones cannot stand in for.
            let mut left = unexplained;
            let is_last = |step: &(usize, usize)| {
                left = left - self.rows[step.1];
                left.is_empty()
            };
            known = self.own.trail[..known]
                .iter()
                .position(is_last)
                .expect("the trail emptied the clique");
            let (at, unit) = self.own.trail[known];
            let mut others = self.get(at) - own;
            others.remove(unit);
            unexplained = (unexplained - self.rows[unit]) | others;
            self.own.taken.push((at, 0));
        }
    }
}
