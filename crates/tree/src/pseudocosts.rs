//! Pseudocosts (Bénichou et al., 1971): how far branching on each variable has lowered the bound.

/// A gain counts as at least this, so that a zero for one child does not cancel the product score.
const LEAST_GAIN: f64 = 1e-6;

/// For each variable, the mean fall of the bound per unit that a branch moved it, down and up.
#[derive(Clone, Debug)]
pub struct Pseudocosts {
    variables: Vec<[Mean; 2]>,
    overall: Mean,
}

#[derive(Clone, Copy, Debug, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn get(self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }
}

impl Pseudocosts {
    /// No observations, for this many variables.
    pub fn new(variables: usize) -> Self {
        Self { variables: vec![Default::default(); variables], overall: Mean::default() }
    }

    /// Takes note that moving a variable by `step`, which is negative downward, lowered the bound by `gain`.
    pub fn record(&mut self, variable: usize, step: f64, gain: f64) {
        let rate = gain.max(0.0) / step.abs();
        if gain.is_finite() && rate.is_finite() {
            for mean in [&mut self.variables[variable][usize::from(step > 0.0)], &mut self.overall]
            {
                *mean = Mean { sum: mean.sum + rate, count: mean.count + 1.0 };
            }
        }
    }

    /// The observations of a variable, in the direction that has the fewer.
    pub fn observations(&self, variable: usize) -> u32 {
        self.variables[variable][0].count.min(self.variables[variable][1].count) as u32
    }

    /// The product of the gains expected from moving a variable down and up by these distances. A
    /// direction that was never tried gets the mean gain of all observations.
    pub fn score(&self, variable: usize, distances: [f64; 2]) -> f64 {
        let gain = |(mean, distance): (&Mean, f64)| {
            (mean.get().or(self.overall.get()).unwrap_or(1.0) * distance).max(LEAST_GAIN)
        };
        self.variables[variable].iter().zip(distances).map(gain).product()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scores_follow_the_observed_gains() {
        let mut costs = Pseudocosts::new(3);
        assert_eq!(costs.score(0, [0.5, 0.5]), 0.25);
        for (variable, step, gain) in
            [(0, -0.5, 3.0), (0, 0.25, 1.0), (1, 0.5, 1.0), (1, 0.5, f64::INFINITY), (1, 0.0, 1.0)]
        {
            costs.record(variable, step, gain);
        }
        assert_eq!([0, 1, 2].map(|at| costs.score(at, [1.0, 1.0])), [24.0, 8.0, 16.0]);
    }
}
