//! Numbers stored eight users at a time, for vector instructions.
//!
//! Every function that is generic over [`Simd`] is inlined, and calls no closure, so that it is compiled
//! for the instructions that `dispatch!` chooses.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

pub const WIDTH: usize = 8;

/// A number for each of eight users.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Lanes(pub [f64; WIDTH]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; WIDTH]);

    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, value: f64x8<S>) {
        value.store_array(&mut self.0);
    }

    /// Adds the product of two vectors.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, a: f64x8<S>, b: f64x8<S>) {
        self.set(a.mul_add(b, self.get(a.simd)));
    }

    pub fn join(&self, other: &Self, join: fn(f64, f64) -> f64) -> Self {
        Self(std::array::from_fn(|lane| join(self.0[lane], other.0[lane])))
    }
}

/// Packs a number for each user. The last lanes are zero.
pub fn pack(values: impl ExactSizeIterator<Item = f64>) -> Vec<Lanes> {
    let mut packed = vec![Lanes::ZERO; values.len().div_ceil(WIDTH)];
    values.enumerate().for_each(|(at, value)| packed[at / WIDTH].0[at % WIDTH] = value);
    packed
}
