//! The bound at one node: which vertices need branching on.
//!
//! An independent set has at most one vertex in each clique, so a cover by cliques (a colouring of
//! the complement) bounds it. If the set needs more than `k` further vertices, the first `k` cliques
//! of a greedy cover need no branching. Nor do the vertices of a further clique for which unit
//! propagation shows that no set has one of them and a vertex of every clique (Li and Quan, 2010).
//! The cliques behind that proof are then used up.

use crate::bits::{Bits, take_clique};
use crate::lanes::{Columns, Kernel, Lanes};

/// Finds vertices, one of which is in every set of more than `spare` candidates.
pub struct Branching<'a, const W: usize> {
    pub rows: &'a [Bits<W>],
    pub candidates: &'a Bits<W>,
    pub spare: usize,
}

impl<const W: usize> Kernel for Branching<'_, W> {
    /// Those vertices, and the number of candidates.
    type Output = (Bits<W>, usize);

    #[inline(always)]
    fn run<const LEVEL: u8>(self, lanes: Lanes<LEVEL>) -> Self::Output {
        let (rows, mut rest, size) = (self.rows, *self.candidates, self.candidates.len());
        // Propagation takes the last 64 cliques, which are the smallest. On wide rows it takes too long.
        let count = if W <= 16 { self.spare.min(64) } else { 0 };
        for _ in count..self.spare {
            if rest.is_empty() {
                return (rest, size);
            }
            take_clique(rows, &mut rest);
        }
        if count == 0 {
            return (rest, size);
        }
        let mut cover = Cover {
            rows,
            cliques: Columns([[0; 64]; W]),
            count,
            unused: u64::MAX >> (64 - count),
            trail: [(0, 0); 64],
        };
        for at in 0..count {
            cover.set(at, take_clique(rows, &mut rest));
            if rest.is_empty() {
                return (rest, size);
            }
        }
        let mut branches = Bits::EMPTY;
        while !rest.is_empty() && cover.unused != 0 {
            let mut used = 0;
            for vertex in take_clique(rows, &mut rest).iter() {
                match cover.conflict(vertex, used, lanes) {
                    Some(involved) => used |= involved,
                    None => branches.insert(vertex),
                }
            }
            cover.unused &= !used;
        }
        (branches | rest, size)
    }
}

struct Cover<'a, const W: usize> {
    rows: &'a [Bits<W>],
    cliques: Columns<W>,
    count: usize,
    /// A bit for each clique that no conflict has used.
    unused: u64,
    /// For each step of a propagation: the clique left with one vertex, and that vertex.
    trail: [(u8, u16); 64],
}

impl<const W: usize> Cover<'_, W> {
    #[inline(always)]
    fn get(&self, at: usize) -> Bits<W> {
        Bits(std::array::from_fn(|w| self.cliques.0[w][at % 64]))
    }

    #[inline(always)]
    fn set(&mut self, at: usize, clique: Bits<W>) {
        for w in 0..W {
            self.cliques.0[w][at % 64] = clique.0[w];
        }
    }

    /// An inconsistent set of cliques, if unit propagation finds one: they cannot each give a vertex once
    /// `vertex` is chosen. The cliques in `used` are tried first, since they cost nothing more. The set is
    /// empty if `vertex` can join the cover instead.
    #[inline(always)]
    fn conflict<const LEVEL: u8>(
        &mut self,
        vertex: usize,
        used: u64,
        lanes: Lanes<LEVEL>,
    ) -> Option<u64> {
        let (mut excluded, mut open, mut steps) = (self.rows[vertex], self.unused, 0);
        loop {
            let mut found = lanes.nearly_empty(&self.cliques, self.count, &excluded) & open;
            if found == 0 {
                return None;
            }
            open &= !found;
            while found != 0 {
                let at =
                    if found & used != 0 { found & used } else { found }.trailing_zeros() as usize;
                found &= !(1 << at);
                let Some(unit) = (self.get(at) - excluded).first() else {
                    return Some(if self.recolour(vertex, at, steps, used) {
                        0
                    } else {
                        self.reasons(vertex, at, steps)
                    });
                };
                self.trail[steps % 64] = (at as u8, unit as u16);
                (excluded, steps) = (excluded | self.rows[unit], steps + 1);
            }
        }
    }

    /// Puts `vertex` in the emptied clique, or in the place of a vertex that can move there (Tomita and
    /// others, 2010).
    #[inline(always)]
    fn recolour(&mut self, vertex: usize, emptied: usize, steps: usize, used: u64) -> bool {
        let (clique, mut entering) = (self.get(emptied), vertex);
        let can_move = |&(at, unit): &(usize, usize)| {
            used >> at & 1 == 0
                && (clique - self.rows[unit]).is_empty()
                && (self.get(at) - self.rows[vertex]).len() == 1
        };
        if used >> emptied & 1 == 1 {
            return false;
        }
        if !(clique - self.rows[vertex]).is_empty() {
            let Some((at, unit)) = (0..steps).map(|step| self.step(step)).find(can_move) else {
                return false;
            };
            self.set(at, self.get(at) & self.rows[vertex] | Bits::of([vertex]));
            entering = unit;
        }
        self.set(emptied, clique | Bits::of([entering]));
        true
    }

    #[inline(always)]
    fn step(&self, step: usize) -> (usize, usize) {
        let (at, unit) = self.trail[step % 64];
        (at.into(), unit.into())
    }

    /// The emptied clique, and the cliques of the trail that it takes to empty it.
    #[inline(always)]
    fn reasons(&self, vertex: usize, emptied: usize, mut steps: usize) -> u64 {
        let own = self.rows[vertex];
        let (mut involved, mut unexplained) = (1 << emptied, self.get(emptied) - own);
        while !unexplained.is_empty() {
            // The last step that the earlier ones cannot stand in for.
            let (mut left, known) = (unexplained, steps);
            steps = 0;
            while steps + 1 < known {
                left = left - self.rows[self.step(steps).1];
                if left.is_empty() {
                    break;
                }
                steps += 1;
            }
            let (at, unit) = self.step(steps);
            let mut others = self.get(at) - own;
            others.remove(unit);
            (involved, unexplained) =
                (involved | 1 << at, (unexplained - self.rows[unit]) | others);
        }
        involved
    }
}
