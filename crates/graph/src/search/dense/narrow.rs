//! Packs the rows of a node's candidates into fewer words, on which its subtree runs several times as fast.

use crate::bits::Bits;
use crate::lanes::{Kernel, Lanes};

/// Rows of a graph or of some of its vertices, and the graph's own number of each.
#[derive(Clone, Copy)]
pub(in crate::search) struct View<'a, const W: usize> {
    pub rows: &'a [Bits<W>],
    pub names: &'a [u16],
}

/// Fills `rows` and `names` for the candidates, in their order.
pub(in crate::search) struct Narrowing<'a, const W: usize, const V: usize> {
    pub view: View<'a, W>,
    pub candidates: &'a Bits<W>,
    pub branches: &'a Bits<W>,
    pub rows: &'a mut [Bits<V>],
    pub names: &'a mut [u16],
}

impl<const W: usize, const V: usize> Kernel for Narrowing<'_, W, V> {
    /// The candidates and the branches, in the new numbers.
    type Output = (Bits<V>, Bits<V>);

    #[inline(always)]
    fn run<const LEVEL: u8>(self, lanes: Lanes<LEVEL>) -> Self::Output {
        let (mask, mut starts) = (self.candidates, [0; W]);
        (1..W).for_each(|w| starts[w] = starts[w - 1] + mask.0[w - 1].count_ones());
        for (at, vertex) in mask.iter().enumerate() {
            (self.rows[at], self.names[at]) =
                (pack(lanes, &self.view.rows[vertex], mask, &starts), self.view.names[vertex]);
        }
        (pack(lanes, mask, mask, &starts), pack(lanes, self.branches, mask, &starts))
    }
}

/// `starts` has the new number of each word's first vertex in `mask`.
#[inline(always)]
fn pack<const W: usize, const V: usize, const LEVEL: u8>(
    lanes: Lanes<LEVEL>,
    bits: &Bits<W>,
    mask: &Bits<W>,
    starts: &[u32; W],
) -> Bits<V> {
    let mut packed = Bits::EMPTY;
    for (w, &start) in starts.iter().enumerate() {
        let (part, at) = (lanes.extract(bits.0[w], mask.0[w]), start as usize / 64);
        let [low, high] = [part << (start % 64), part >> 1 >> (63 - start % 64)];
        for v in 0..V {
            packed.0[v] |= if V == 1 || v == at {
                low
            } else if v == at + 1 {
                high
            } else {
                0
            };
        }
    }
    packed
}
