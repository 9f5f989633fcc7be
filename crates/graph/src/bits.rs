//! Vertex sets of a fixed number of words, and adjacency matrices of them.
//!
//! Every operation is inlined into its caller, so it compiles to the vector and popcount
//! instructions that the caller has enabled.

use std::ops::{BitAnd, BitOr, Sub};

use crate::Graph;

/// The most vertices that [`with_words`] has a width for.
pub(crate) const MAX_VERTICES: usize = 256 * 64;

/// Evaluates `$body` with the constant `$words` set to a width that holds `$vertices` bits.
macro_rules! with_words {
    ($vertices:expr, $words:ident => $body:expr) => {
        $crate::bits::with_words!(@among $vertices, $words => $body; 1 2 4 8 16 32 64 128 256)
    };
    (@among $vertices:expr, $words:ident => $body:expr; $($width:literal)*) => {
        match $vertices.div_ceil(64).next_power_of_two() {
            $($width => {
                const $words: usize = $width;
                $body
            })*
            _ => unreachable!("callers keep to MAX_VERTICES"),
        }
    };
}
pub(crate) use with_words;

/// A set of vertices below `64 * W`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bits<const W: usize>(pub [u64; W]);

impl<const W: usize> Bits<W> {
    pub const EMPTY: Self = Self([0; W]);

    pub fn of(vertices: impl IntoIterator<Item = usize>) -> Self {
        let mut bits = Self::EMPTY;
        vertices.into_iter().for_each(|v| bits.insert(v));
        bits
    }

    #[inline(always)]
    pub fn insert(&mut self, v: usize) {
        self.0[v / 64 % W] |= 1 << (v % 64);
    }

    #[inline(always)]
    pub fn remove(&mut self, v: usize) {
        self.0[v / 64 % W] &= !(1 << (v % 64));
    }

    #[inline(always)]
    pub fn contains(&self, v: usize) -> bool {
        self.0[v / 64 % W] >> (v % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline(always)]
    pub fn first(&self) -> Option<usize> {
        let at = self.0.iter().position(|&word| word != 0)?;
        Some(at * 64 + self.0[at].trailing_zeros() as usize)
    }

    #[inline(always)]
    pub fn last(&self) -> Option<usize> {
        let at = self.0.iter().rposition(|&word| word != 0)?;
        Some(at * 64 + 63 - self.0[at].leading_zeros() as usize)
    }

    /// The vertices, rising.
    #[inline(always)]
    pub fn iter(self) -> Members<W> {
        Members { word: self.0[0], at: 0, bits: self }
    }

    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        for at in 0..W {
            self.0[at] = combine(self.0[at], other.0[at]);
        }
        self
    }
}

/// The vertices of a set, rising.
pub struct Members<const W: usize> {
    bits: Bits<W>,
    at: usize,
    word: u64,
}

impl<const W: usize> Iterator for Members<W> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.word == 0 {
            self.at += 1;
            self.word = *self.bits.0.get(self.at)?;
        }
        let bit = self.word.trailing_zeros() as usize;
        self.word &= self.word - 1;
        Some(self.at * 64 + bit)
    }
}

macro_rules! set_operator {
    ($name:ident, $method:ident, $combine:expr) => {
        impl<const W: usize> $name for Bits<W> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, $combine)
            }
        }
    };
}

set_operator!(BitAnd, bitand, |a, b| a & b);
set_operator!(BitOr, bitor, |a, b| a | b);
set_operator!(Sub, sub, |a, b| a & !b);

/// A graph as rows of bits, renumbered so that greedy covers by cliques come out small.
pub(crate) struct Matrix<const W: usize> {
    /// The neighbours of each vertex.
    pub rows: Vec<Bits<W>>,
    /// The graph's own number of each vertex.
    pub original: Vec<usize>,
}

impl<const W: usize> Matrix<W> {
    /// Numbers the vertices from the last place down, giving each place to a vertex of greatest
    /// degree among those left. This is the complement's degeneracy order.
    pub fn new(graph: &Graph) -> Self {
        const PLACED: i32 = i32::MIN / 2;
        let mut degree: Vec<i32> = graph.vertices().map(|v| graph.degree(v) as i32).collect();
        let mut original = vec![0; degree.len()];
        for at in graph.vertices().rev() {
            let most = degree.iter().copied().max().unwrap_or(0);
            let chosen = degree.iter().rposition(|&d| d == most).unwrap_or(0);
            (original[at], degree[chosen]) = (chosen, PLACED);
            graph.neighbors(chosen).for_each(|v| degree[v] -= 1);
        }
        Self::in_order(graph, &original)
    }

    /// The part of a graph on some of its vertices, with vertex `order[i]` as vertex `i`.
    pub fn in_order(graph: &Graph, order: &[usize]) -> Self {
        let mut place = vec![None; graph.vertex_count()];
        order.iter().zip(0_u32..).for_each(|(&v, at)| place[v] = Some(at));
        let row =
            |&u: &usize| Bits::of(graph.neighbors(u).filter_map(|v| Some(place[v]? as usize)));
        Self { rows: order.iter().map(row).collect(), original: order.to_vec() }
    }

    /// Every vertex.
    pub fn all(&self) -> Bits<W> {
        Bits::of(0..self.rows.len())
    }

    /// The component of the first vertex of `pool`.
    pub fn component(&self, pool: &Bits<W>) -> Bits<W> {
        let mut reached = Bits::of(pool.first());
        let mut frontier = reached;
        while !frontier.is_empty() && reached != *pool {
            let around = frontier.iter().fold(Bits::EMPTY, |all, v| all | self.rows[v]);
            frontier = (around & *pool) - reached;
            reached = reached | frontier;
        }
        reached
    }

    /// The cliques of a greedy cover of `pool`.
    pub fn cover(&self, mut pool: Bits<W>) -> impl Iterator<Item = Bits<W>> {
        std::iter::from_fn(move || (!pool.is_empty()).then(|| take_clique(&self.rows, &mut pool)))
    }

    /// The same graph, with vertex `order[i]` as vertex `i`.
    pub fn renumbered(&self, order: &[usize]) -> Self {
        let mut place = vec![0; order.len()];
        order.iter().enumerate().for_each(|(at, &v)| place[v] = at);
        let row = |&u: &usize| Bits::of(self.rows[u].iter().map(|v| place[v]));
        Self {
            rows: order.iter().map(row).collect(),
            original: order.iter().map(|&v| self.original[v]).collect(),
        }
    }
}

/// The adjacency rows of the subgraph on `vertices`, numbered as they are listed, and then the rows of
/// the `others` that have a neighbour in it. `later` has each edge at one of its ends, which for an edge of
/// one of the `others` must be its own. `places` has an entry for every vertex, all `u32::MAX` before and after.
pub(crate) fn induced_rows<const W: usize>(
    vertices: &[usize],
    others: impl Iterator<Item = usize>,
    later: &[Vec<usize>],
    places: &mut [u32],
) -> Vec<Bits<W>> {
    vertices.iter().zip(0..).for_each(|(&v, at)| places[v] = at);
    let row = |u: usize| {
        let mut row = Bits::<W>::EMPTY;
        // A vertex outside the part adds a 0, which is quicker than a test that is hard to predict.
        for place in later[u].iter().map(|&v| places[v] as usize) {
            row.0[place / 64 % W] |= u64::from(place != u32::MAX as usize) << (place % 64);
        }
        row
    };
    let mut rows = Vec::from_iter(vertices.iter().map(|&u| row(u)));
    for (at, own) in rows.clone().into_iter().enumerate() {
        own.iter().for_each(|other| rows[other].insert(at));
    }
    rows.extend(others.filter(|&u| places[u] == u32::MAX).map(row).filter(|row| !row.is_empty()));
    vertices.iter().for_each(|&v| places[v] = u32::MAX);
    rows
}

/// Removes a maximal clique from `pool` and returns it, taking the lowest vertex that fits each
/// time. In the complement this is one class of a greedy colouring.
#[inline(always)]
pub(crate) fn take_clique<const W: usize>(rows: &[Bits<W>], pool: &mut Bits<W>) -> Bits<W> {
    let (mut fits, mut clique) = (*pool, Bits::EMPTY);
    for at in 0..W {
        // The word in hand stays in a register, so the next vertex waits on one load alone.
        let (mut word, mut taken) = (fits.0[at], 0);
        while word != 0 {
            let row = &rows[at * 64 + word.trailing_zeros() as usize];
            taken |= word & word.wrapping_neg();
            word &= row.0[at];
            fits = fits & *row;
        }
        clique.0[at] = taken;
    }
    *pool = *pool - clique;
    clique
}
