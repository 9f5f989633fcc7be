//! What is known of a maximum.

use fracopt_core::Outcome;

/// How near a point's value must be to a limit, relative to it, to attain it.
pub const ATTAINED: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct Standing {
    /// The best feasible point, after its value.
    pub best: Option<(f64, Vec<f64>)>,
    /// No point is better. It is minus infinity if there is none, and infinity if nothing is known.
    pub bound: f64,
    /// A value that feasible points approach, where none was found to reach it.
    pub approached: Option<f64>,
    /// Whether feasible points are proved to pass every value.
    pub unbounded: bool,
}

impl Standing {
    pub fn under(bound: f64) -> Self {
        Self { best: None, bound, approached: None, unbounded: false }
    }

    pub fn infeasible() -> Self {
        Self::under(f64::NEG_INFINITY)
    }

    pub fn unbounded() -> Self {
        Self { unbounded: true, ..Self::under(f64::INFINITY) }
    }

    pub fn is_infeasible(&self) -> bool {
        self.bound == f64::NEG_INFINITY && self.best.is_none()
    }

    /// The best point's value, or minus infinity.
    pub fn value(&self) -> f64 {
        self.best.as_ref().map_or(f64::NEG_INFINITY, |best| best.0)
    }

    /// The best point's value, or the bound where that differs by rounding only. An LP's bound comes
    /// from its duals, and is often the cleaner number.
    pub fn supremum(&self) -> Option<f64> {
        let value = self.best.as_ref()?.0;
        Some(if (self.bound - value).abs() <= ATTAINED / 10.0 * value.abs().max(1.0) {
            self.bound
        } else {
            value
        })
    }

    pub fn point(&self) -> Option<&[f64]> {
        self.best.as_ref().map(|best| &best.1[..])
    }

    /// Keeps a feasible point if it is better, and tells whether it was.
    pub fn offer(&mut self, found: Option<(f64, Vec<f64>)>) -> bool {
        let better = found.as_ref().is_some_and(|found| found.0 > self.value());
        if better {
            self.best = found;
        }
        better
    }

    /// Whether a bound leaves no room above the best point but the gap.
    pub fn meets(&self, bound: f64, gap: f64) -> bool {
        bound == f64::NEG_INFINITY
            || self.best.is_some() && bound - self.value() <= gap * self.value().abs().max(1.0)
    }

    /// Adds what is known of another part of the feasible set.
    pub fn join(&mut self, other: Self) {
        self.offer(other.best);
        self.bound = self.bound.max(other.bound);
        self.approached = self.approached.into_iter().chain(other.approached).reduce(f64::max);
        self.unbounded |= other.unbounded;
    }

    /// The status, with values times `sign`.
    pub fn outcome(self, sign: f64, gap: f64) -> Outcome<Vec<f64>> {
        // Adding zero turns -0 into 0.
        let shown = |value: f64| sign * value + 0.0;
        let is_supremum = |&limit: &f64| {
            let scale = limit.abs().max(1.0);
            self.value() < limit - ATTAINED * scale && self.bound <= limit + gap * scale
        };
        let (is_met, bound) = (self.meets(self.bound, gap), self.bound.max(self.value()));
        let known = bound.is_finite().then(|| shown(bound));
        match (self.approached.filter(is_supremum), self.best) {
            _ if self.unbounded => Outcome::Unbounded,
            (Some(limit), _) => Outcome::NotAttained { bound: shown(tidied(limit)) },
            (_, Some((value, solution))) if is_met => {
                Outcome::Optimal { solution, objective: shown(value), bound: shown(bound) }
            }
            (_, Some((value, solution))) => {
                Outcome::Feasible { solution, objective: shown(value), bound: known }
            }
            (_, None) if is_met => Outcome::Infeasible,
            (_, None) => Outcome::Unknown { bound: known },
        }
    }
}

/// A limit without the noise that an LP leaves in its last digits, if it is then a short decimal.
fn tidied(limit: f64) -> f64 {
    let short = (limit * 1e6).round() / 1e6;
    if (short - limit).abs() <= ATTAINED / 100.0 * limit.abs().max(1.0) { short } else { limit }
}
