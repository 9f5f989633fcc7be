//! Random numbers that are the same on every platform.
//!
//! ChaCha's output is fixed by its specification, and `libm` does not use the system's functions.

use std::f64::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// What is drawn. Each has its own stream, so more of one thing leaves the others as they were.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Users,
    Candidates,
    Femtocells,
    /// The shadowing at a receiver.
    Receiver(usize),
    /// The shadowing at a further antenna on the base.
    Colocated(usize),
    Services,
}

pub(crate) struct Draws(ChaCha8Rng);

impl Draws {
    pub fn new(seed: u64, stream: Stream) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        let mut generator = ChaCha8Rng::from_seed(key);
        generator.set_stream(match stream {
            Stream::Users => 0,
            Stream::Candidates => 1,
            Stream::Femtocells => 2,
            Stream::Services => 3,
            Stream::Receiver(index) => (1 << 32) + index as u64,
            Stream::Colocated(index) => (2 << 32) + index as u64,
        });
        Self(generator)
    }

    /// Uniform on `[0, 1)`.
    pub fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// A factor whose value in dB is normal with mean 0, by Box and Muller's method.
    pub fn shadowing(&mut self, variance: f64) -> f64 {
        let radius = (-2.0 * variance * libm::log(1.0 - self.uniform())).sqrt();
        libm::exp10(radius * libm::cos(TAU * self.uniform()) / 10.0)
    }
}
