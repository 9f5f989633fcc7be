//! The sets of CPU instructions that the search is compiled for, and its one hand-written vector test.

use crate::bits::Bits;

/// Up to 64 cliques, word by word: `words[w][j]` is word `w` of clique `j`.
#[repr(align(64))]
pub struct Columns<const W: usize>(pub [[u64; 64]; W]);

pub const PORTABLE: u8 = 0;
pub const AVX2: u8 = 1;
pub const AVX512: u8 = 2;

/// A set of instructions that this CPU is known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instructions(u8);

impl Instructions {
    /// The sets that this CPU has, best last.
    pub fn available() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let best = {
            use std::is_x86_feature_detected as has;
            let avx2 = has!("avx2") && has!("popcnt") && has!("bmi1") && has!("bmi2");
            u8::from(avx2)
                + u8::from(avx2 && has!("avx512f") && has!("avx512vl") && has!("avx512vpopcntdq"))
        };
        #[cfg(not(target_arch = "x86_64"))]
        let best = PORTABLE;
        (PORTABLE..=best).map(Self).collect()
    }

    pub fn best() -> Self {
        Self::available().pop().unwrap_or(Self(PORTABLE))
    }

    pub fn name(self) -> &'static str {
        ["portable", "avx2", "avx512"][usize::from(self.0)]
    }

    /// Runs a kernel, compiled for these instructions.
    #[inline(always)]
    #[cfg_attr(target_arch = "x86_64", expect(unsafe_code, reason = "calls the vector kernels"))]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            // SAFETY: only `available` makes this level, after finding its features.
            #[cfg(target_arch = "x86_64")]
            AVX2 => unsafe { x86::run_avx2(kernel) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            AVX512 => unsafe { x86::run_avx512(kernel) },
            _ => run_portable(kernel),
        }
    }
}

/// Work that is inlined into one function for each set of instructions.
pub trait Kernel {
    type Output;
    fn run<const LEVEL: u8>(self, lanes: Lanes<LEVEL>) -> Self::Output;
}

#[inline(never)]
fn run_portable<K: Kernel>(kernel: K) -> K::Output {
    kernel.run(Lanes::<PORTABLE>(()))
}

/// The proof that the CPU has a set of instructions.
#[derive(Clone, Copy)]
pub struct Lanes<const LEVEL: u8>(());

impl<const LEVEL: u8> Lanes<LEVEL> {
    /// The bits of `word` that are in `mask`, moved down until they touch.
    #[inline(always)]
    #[cfg_attr(target_arch = "x86_64", expect(unsafe_code, reason = "one instruction of BMI2"))]
    pub fn extract(self, word: u64, mask: u64) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if LEVEL != PORTABLE {
            // SAFETY: only a function with BMI2 makes this `Lanes`.
            return unsafe { std::arch::x86_64::_pext_u64(word, mask) };
        }
        Bits([word & mask])
            .iter()
            .fold(0, |packed, bit| packed | 1 << (mask & ((1 << bit) - 1)).count_ones())
    }

    /// A bit for each of the first `count` cliques that has at most one vertex outside `excluded`. Later
    /// bits mean nothing.
    #[inline(always)]
    #[cfg_attr(target_arch = "x86_64", expect(unsafe_code, reason = "calls the vector kernels"))]
    pub fn nearly_empty<const W: usize>(
        self,
        cliques: &Columns<W>,
        count: usize,
        excluded: &Bits<W>,
    ) -> u64 {
        match LEVEL {
            // SAFETY: only the function with these features makes this `Lanes`.
            #[cfg(target_arch = "x86_64")]
            AVX2 => unsafe { x86::nearly_empty_avx2(cliques, count, excluded) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            AVX512 => unsafe { x86::nearly_empty_avx512(cliques, count, excluded) },
            _ => (0..count.min(64)).fold(0, |found, at| {
                found | u64::from(has_few::<W, 1>(|w| cliques.0[w][at], excluded)) << at
            }),
        }
    }

    /// A bit for each of up to 64 cliques that has at most `MOST` vertices outside `excluded`, which is 0 or 1. The cliques come
    /// in groups of eight, each of `W` rows of words.
    #[inline(always)]
    #[cfg_attr(target_arch = "x86_64", expect(unsafe_code, reason = "calls the vector kernels"))]
    pub fn with_few_outside<const W: usize, const MOST: u32>(
        self,
        groups: &[[u64; 8]],
        excluded: &Bits<W>,
    ) -> u64 {
        let mut found = 0;
        for (group, at) in groups.as_chunks::<W>().0.iter().zip((0..64).step_by(8)) {
            let own = match LEVEL {
                // SAFETY: only the function with these features makes this `Lanes`.
                #[cfg(target_arch = "x86_64")]
                AVX2 => unsafe {
                    let half =
                        |at: usize| x86::few_of_four::<W, MOST>(|w| &group[w][at..], excluded);
                    half(0) | half(4) << 4
                },
                // SAFETY: as above.
                #[cfg(target_arch = "x86_64")]
                AVX512 => unsafe { x86::few_of_eight::<W, MOST>(|w| &group[w], excluded) },
                _ => (0..8).fold(0, |own, at| {
                    own | u64::from(has_few::<W, MOST>(|w| group[w][at], excluded)) << at
                }),
            };
            found |= own << at;
        }
        found
    }
}

/// Whether the set with these words has at most `MOST` vertices outside `excluded`, which is 0 or 1.
#[inline(always)]
fn has_few<const W: usize, const MOST: u32>(
    word: impl Fn(usize) -> u64,
    excluded: &Bits<W>,
) -> bool {
    let (mut twice, mut words) = (0, 0);
    for w in 0..W {
        let left = word(w) & !excluded.0[w];
        (twice, words) = (twice | left & left.wrapping_sub(1), words + u32::from(left != 0));
    }
    twice == 0 && words <= MOST
}

#[cfg(target_arch = "x86_64")]
#[expect(unsafe_code, reason = "vector loads")]
mod x86 {
    use std::arch::x86_64::*;

    use super::*;

    #[target_feature(enable = "avx2,popcnt,bmi1,bmi2")]
    pub fn run_avx2<K: Kernel>(kernel: K) -> K::Output {
        kernel.run(Lanes::<AVX2>(()))
    }

    #[target_feature(enable = "avx2,popcnt,bmi1,bmi2,avx512f,avx512vl,avx512vpopcntdq")]
    pub fn run_avx512<K: Kernel>(kernel: K) -> K::Output {
        kernel.run(Lanes::<AVX512>(()))
    }

    /// [`has_few`] for four sets. `words(w)` starts with word `w` of each.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn few_of_four<'a, const W: usize, const MOST: u32>(
        words: impl Fn(usize) -> &'a [u64],
        excluded: &Bits<W>,
    ) -> u64 {
        // `blank` counts the empty words, downward.
        let zero = _mm256_setzero_si256();
        let (mut twice, mut blank) = (zero, zero);
        for w in 0..W {
            // SAFETY: the slice has four words.
            let words = unsafe { _mm256_loadu_si256(words(w)[..4].as_ptr().cast()) };
            let left = _mm256_andnot_si256(_mm256_set1_epi64x(excluded.0[w] as i64), words);
            let others = if MOST == 0 {
                left
            } else {
                _mm256_and_si256(left, _mm256_add_epi64(left, _mm256_set1_epi64x(-1)))
            };
            twice = _mm256_or_si256(twice, others);
            blank = _mm256_add_epi64(blank, _mm256_cmpeq_epi64(left, zero));
        }
        let mut few = _mm256_cmpeq_epi64(twice, zero);
        if MOST > 0 {
            few =
                _mm256_and_si256(few, _mm256_cmpgt_epi64(_mm256_set1_epi64x(2 - W as i64), blank));
        }
        _mm256_movemask_pd(_mm256_castsi256_pd(few)) as u64
    }

    /// [`has_few`] for eight sets.
    #[inline]
    #[target_feature(enable = "avx512f,avx512vpopcntdq")]
    pub fn few_of_eight<'a, const W: usize, const MOST: u32>(
        words: impl Fn(usize) -> &'a [u64],
        excluded: &Bits<W>,
    ) -> u64 {
        let mut sum = _mm512_setzero_si512();
        for w in 0..W {
            // SAFETY: the slice has eight words.
            let words = unsafe { _mm512_loadu_si512(words(w)[..8].as_ptr().cast()) };
            let left = _mm512_andnot_si512(_mm512_set1_epi64(excluded.0[w] as i64), words);
            sum = if MOST == 0 {
                _mm512_or_si512(sum, left)
            } else {
                _mm512_add_epi64(sum, _mm512_popcnt_epi64(left))
            };
        }
        _mm512_cmple_epu64_mask(sum, _mm512_set1_epi64(MOST.into())).into()
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn nearly_empty_avx2<const W: usize>(
        cliques: &Columns<W>,
        count: usize,
        excluded: &Bits<W>,
    ) -> u64 {
        let mut found = 0;
        for at in (0..count.min(64).div_ceil(4)).map(|group| 4 * group) {
            found |= few_of_four::<W, 1>(|w| &cliques.0[w][at..], excluded) << at;
        }
        found
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512vpopcntdq")]
    pub fn nearly_empty_avx512<const W: usize>(
        cliques: &Columns<W>,
        count: usize,
        excluded: &Bits<W>,
    ) -> u64 {
        let mut found = 0;
        for at in (0..count.min(64).div_ceil(8)).map(|group| 8 * group) {
            found |= few_of_eight::<W, 1>(|w| &cliques.0[w][at..], excluded) << at;
        }
        found
    }
}
