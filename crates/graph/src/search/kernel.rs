//! The inner loop of branch and bound, compiled once for each set of CPU instructions.
//!
//! An independent set has at most one vertex in each clique, so a cover by cliques (a colouring of
//! the complement) bounds it. If the set needs more than `k` further vertices, the first `k`
//! cliques of a greedy cover need no branching. A vertex outside them needs none either if unit
//! propagation shows that no set has it and a vertex of every clique (Li and Quan, 2010).

use crate::bits::{Bits, Matrix};

/// About a tenth of a millisecond of work. Between slices a worker looks at the outside world.
const SLICE: usize = 1 << 15;

/// A set of instructions that this CPU is known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instructions(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Instructions {
    pub const PORTABLE: Self = Self(Level::Portable);

    /// The sets that this CPU has, best last.
    pub fn available() -> Vec<Self> {
        #[cfg_attr(not(target_arch = "x86_64"), expect(unused_mut))]
        let mut sets = vec![Self::PORTABLE];
        #[cfg(target_arch = "x86_64")]
        {
            use std::is_x86_feature_detected as has;
            if has!("avx2") && has!("popcnt") && has!("bmi1") && has!("bmi2") {
                sets.push(Self(Level::Avx2));
                if has!("avx512f") && has!("avx512vl") && has!("avx512vpopcntdq") {
                    sets.push(Self(Level::Avx512));
                }
            }
        }
        sets
    }

    pub fn best() -> Self {
        Self::available().pop().unwrap_or(Self::PORTABLE)
    }

    pub fn name(self) -> String {
        format!("{:?}", self.0).to_lowercase()
    }
}

/// A subtree: the sets that hold `chosen` and otherwise lie in `candidates`.
pub struct Task<const W: usize> {
    pub chosen: Vec<usize>,
    pub candidates: Bits<W>,
    /// A size that none of them exceeds.
    pub bound: usize,
}

/// What one call of [`Worker::advance`] did.
#[derive(Default)]
pub struct Slice {
    pub nodes: u64,
    pub work: usize,
    /// A set that beats the size given, in the graph's own numbers.
    pub found: Option<Vec<usize>>,
}

#[derive(Clone, Copy)]
struct Branch {
    vertex: u32,
    /// Bounds this branch and every one before it in its node.
    bound: u32,
}

/// A node whose untried branches are `branches[start..end]`, to be taken from the end.
struct Frame<const W: usize> {
    candidates: Bits<W>,
    start: usize,
    end: usize,
}

/// A depth-first search of one task. Its stacks are reused, so nodes allocate nothing.
pub struct Worker<'a, const W: usize> {
    matrix: &'a Matrix<W>,
    /// The task's candidates and bound, until its root is expanded.
    root: Option<(Bits<W>, usize)>,
    /// The task's `base` vertices, then the one chosen at each frame.
    chosen: Vec<usize>,
    base: usize,
    frames: Vec<Frame<W>>,
    branches: Vec<Branch>,
    /// The cliques of the node in hand that no conflict has used yet.
    cliques: Vec<Bits<W>>,
    /// For each step of a propagation: the clique left with one vertex, and what that one excluded.
    trail: Vec<(usize, Bits<W>)>,
}

impl<'a, const W: usize> Worker<'a, W> {
    pub fn new(matrix: &'a Matrix<W>, task: Task<W>) -> Self {
        Self {
            matrix,
            root: Some((task.candidates, task.bound)),
            base: task.chosen.len(),
            chosen: task.chosen,
            frames: Vec::new(),
            branches: Vec::new(),
            cliques: Vec::new(),
            trail: Vec::new(),
        }
    }

    pub fn is_done(&self) -> bool {
        self.root.is_none() && self.frames.is_empty()
    }

    /// A size that no set in the unsearched part exceeds.
    pub fn bound(&self) -> usize {
        let untried = self.frames.iter().filter(|frame| frame.start < frame.end);
        let bounds = untried.map(|frame| self.branches[frame.end - 1].bound as usize);
        bounds.chain(self.root.map(|(_, bound)| bound)).max().unwrap_or(0)
    }

    /// Splits off the untried branch nearest the root that could beat `best`.
    pub fn give_away(&mut self, best: usize) -> Option<Task<W>> {
        (0..self.frames.len()).find_map(|depth| {
            let (vertex, candidates, bound) = self.next_branch(depth, best)?;
            let chosen = [&self.chosen[..self.base + depth], &[vertex]].concat();
            Some(Task { chosen, candidates, bound })
        })
    }

    /// Searches on for a slice of work, for sets larger than `best`.
    #[cfg_attr(target_arch = "x86_64", expect(unsafe_code, reason = "calls the vector kernels"))]
    pub fn advance(&mut self, instructions: Instructions, best: usize) -> Slice {
        match instructions.0 {
            Level::Portable => self.search(best),
            // SAFETY: only `Instructions::available` makes this level, after finding its features.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { self.search_avx2(best) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { self.search_avx512(best) },
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,popcnt,bmi1,bmi2")]
    fn search_avx2(&mut self, best: usize) -> Slice {
        self.search(best)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,popcnt,bmi1,bmi2,avx512f,avx512vl,avx512vpopcntdq")]
    fn search_avx512(&mut self, best: usize) -> Slice {
        self.search(best)
    }

    #[inline(always)]
    fn search(&mut self, mut best: usize) -> Slice {
        let mut slice = Slice::default();
        while slice.work < SLICE {
            let (candidates, bound) = if let Some(depth) = self.frames.len().checked_sub(1) {
                let Some((vertex, candidates, bound)) = self.next_branch(depth, best) else {
                    self.branches.truncate(self.frames[depth].start);
                    self.frames.pop();
                    continue;
                };
                self.chosen.truncate(self.base + depth);
                self.chosen.push(vertex);
                (candidates, bound)
            } else {
                let Some(root) = self.root.take() else { break };
                root
            };
            slice.nodes += 1;
            slice.work += (1 + candidates.len()) * W.div_ceil(8);
            if self.chosen.len() > best {
                best = self.chosen.len();
                slice.found = Some(self.chosen.iter().map(|&v| self.matrix.original[v]).collect());
            }
            self.expand(&candidates, best, bound);
        }
        slice
    }

    /// Takes a frame's next branch if it could beat `best`: its vertex, candidates and bound.
    #[inline(always)]
    fn next_branch(&mut self, depth: usize, best: usize) -> Option<(usize, Bits<W>, usize)> {
        let frame = &mut self.frames[depth];
        let branch = self.branches[frame.start..frame.end].last()?;
        let (vertex, bound) = (branch.vertex as usize, branch.bound as usize);
        if bound <= best {
            return None;
        }
        frame.end -= 1;
        frame.candidates.remove(vertex);
        Some((vertex, frame.candidates - self.matrix.rows[vertex], bound))
    }

    /// Pushes a frame for the node of `chosen`, unless its bound shows that it cannot beat `best`.
    #[inline(always)]
    fn expand(&mut self, candidates: &Bits<W>, best: usize, parent_bound: usize) {
        let mut rest = *candidates;
        self.cliques.clear();
        for _ in self.chosen.len()..best {
            if rest.is_empty() {
                return;
            }
            self.cliques.push(self.matrix.take_clique(&mut rest));
        }
        // On wider rows, propagation makes one node take longer than a slice should.
        if W <= 16 {
            for vertex in rest.iter() {
                if self.absorb(vertex) {
                    rest.remove(vertex);
                }
            }
        }
        let (start, mut bound) = (self.branches.len(), best);
        while !rest.is_empty() {
            bound += 1;
            for vertex in self.matrix.take_clique(&mut rest).iter() {
                self.branches
                    .push(Branch { vertex: vertex as u32, bound: bound.min(parent_bound) as u32 });
            }
        }
        if self.branches.len() > start {
            self.frames.push(Frame { candidates: *candidates, start, end: self.branches.len() });
        }
    }

    /// Whether choosing `vertex` empties a clique by unit propagation. The vertex and the cliques
    /// behind that conflict then yield no more than those cliques alone, which are used up.
    #[inline(always)]
    fn absorb(&mut self, vertex: usize) -> bool {
        let mut excluded = self.matrix.rows[vertex];
        let mut forced = Bits::EMPTY;
        self.trail.clear();
        loop {
            let steps = self.trail.len();
            for index in 0..self.cliques.len() {
                let left = self.cliques[index] - excluded;
                if left.len() > 1 || !(left & forced).is_empty() {
                    continue;
                }
                let Some(unit) = left.first() else {
                    self.use_up(index);
                    return true;
                };
                self.trail.push((index, self.matrix.rows[unit] - excluded));
                excluded = excluded | self.matrix.rows[unit];
                forced = forced | left;
            }
            if self.trail.len() == steps {
                return false;
            }
        }
    }

    /// Drops the emptied clique, and each clique of the trail that helped to empty it.
    #[inline(always)]
    fn use_up(&mut self, emptied: usize) {
        let mut involved = self.cliques[emptied];
        for &(index, excluded) in self.trail.iter().rev() {
            if !(involved & excluded).is_empty() {
                involved = involved | self.cliques[index];
            }
        }
        let mut kept = 0;
        for index in 0..self.cliques.len() {
            let clique = self.cliques[index];
            self.cliques[kept] = clique;
            kept += usize::from((clique & involved).is_empty());
        }
        self.cliques.truncate(kept);
    }
}
