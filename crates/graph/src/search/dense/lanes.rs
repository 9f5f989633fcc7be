//! The sets of CPU instructions that the search is compiled for, and its one hand-written vector loop.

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
                let (mut twice, mut words) = (0, 0);
                for w in 0..W {
                    let left = cliques.0[w][at] & !excluded.0[w];
                    (twice, words) =
                        (twice | left & left.wrapping_sub(1), words + u32::from(left != 0));
                }
                found | u64::from(twice == 0 && words <= 1) << at
            }),
        }
    }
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

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn nearly_empty_avx2<const W: usize>(
        cliques: &Columns<W>,
        count: usize,
        excluded: &Bits<W>,
    ) -> u64 {
        let (zero, mut found) = (_mm256_setzero_si256(), 0);
        for at in (0..count.min(64)).step_by(4) {
            // `blank` counts the empty words, downward.
            let (mut twice, mut blank) = (zero, zero);
            for w in 0..W {
                // SAFETY: `at` is a multiple of 4 below 64, so four words follow it.
                let words = unsafe { _mm256_loadu_si256(cliques.0[w].as_ptr().add(at).cast()) };
                let left = _mm256_andnot_si256(_mm256_set1_epi64x(excluded.0[w] as i64), words);
                twice = _mm256_or_si256(
                    twice,
                    _mm256_and_si256(left, _mm256_add_epi64(left, _mm256_set1_epi64x(-1))),
                );
                blank = _mm256_add_epi64(blank, _mm256_cmpeq_epi64(left, zero));
            }
            let few = _mm256_and_si256(
                _mm256_cmpeq_epi64(twice, zero),
                _mm256_cmpgt_epi64(_mm256_set1_epi64x(2 - W as i64), blank),
            );
            found |= (_mm256_movemask_pd(_mm256_castsi256_pd(few)) as u64) << at;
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
        for at in (0..count.min(64)).step_by(8) {
            let mut left = _mm512_setzero_si512();
            for w in 0..W {
                // SAFETY: `at` is a multiple of 8 below 64, so eight words follow it.
                let words = unsafe { _mm512_loadu_si512(cliques.0[w].as_ptr().add(at).cast()) };
                left = _mm512_add_epi64(
                    left,
                    _mm512_popcnt_epi64(_mm512_andnot_si512(
                        _mm512_set1_epi64(excluded.0[w] as i64),
                        words,
                    )),
                );
            }
            found |= u64::from(_mm512_cmplt_epu64_mask(left, _mm512_set1_epi64(2))) << at;
        }
        found
    }
}
