//! When to stop adding cuts. The last digits of an LP's value take hundreds of rounds, and neither the floor
//! of a bound nor the order of the users needs them.

/// The cuts end after this many rounds in a row that each lower the value by less than so many users.
const PATIENCE: u32 = 2;
const LEAST_GAIN: f64 = 0.1;

/// The progress of one LP's rounds of cuts.
pub(crate) struct TailingOff {
    value: f64,
    stalls: u32,
}

impl TailingOff {
    pub fn new() -> Self {
        Self { value: f64::INFINITY, stalls: 0 }
    }

    /// Takes note of a round's value, and tells whether another round is worth its time.
    pub fn goes_on(&mut self, value: f64) -> bool {
        self.stalls = if value < self.value - LEAST_GAIN { 0 } else { self.stalls + 1 };
        self.value = value;
        self.stalls < PATIENCE
    }
}
