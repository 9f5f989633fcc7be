//! The tolerances of models, LPs, MILPs and the searches on them, each with its reason.
//!
//! No bound depends on these for its validity. They decide which points are accepted, and how long a
//! search goes on.

/// The gap of a solve where none is asked for. LP solvers reach it with three digits to spare.
pub const DEFAULT_GAP: f64 = 1e-6;

/// The least gap that double precision supports after an LP's chain of pivots.
pub const LEAST_GAP: f64 = 1e-9;

/// How far a row of an LP or MILP may be violated in a point that is accepted. MILP solvers work to
/// this figure, so a smaller one would reject their ordinary answers.
pub const FEASIBILITY: f64 = 1e-6;

/// How far from a whole number an LP's value still counts as whole. Values that differ by less are ties.
pub const INTEGRALITY: f64 = 1e-6;

/// The violation that LP solvers are told to allow. They use all of it, and at their default of 1e-7 a
/// spatial search cannot close [`DEFAULT_GAP`].
pub const SIMPLEX: f64 = 1e-9;

/// The most that a result of some floating-point steps is taken to be off, relative to its terms. A
/// bound such as 0.3 / 0.1 means the whole number that it misses by less, and a smaller reduced cost
/// belongs to a basic column.
pub const NOISE: f64 = 1e-9;

/// What a simplex method's own rounding leaves in place of a zero, relative to the numbers beside it.
pub const NEGLIGIBLE: f64 = 1e-13;

/// How far Clp may leave a column of a scaled LP off the bound that it is at, with room. It perturbs by 1e-12.
pub const SIMPLEX_NOISE: f64 = 4e-12;

/// By how much a Farkas ray must prove an LP infeasible, relative to the terms of the proof. The LP's
/// coefficients are rounded themselves, and that alone can empty a feasible set that is one point.
pub const INFEASIBILITY_MARGIN: f64 = 1e-10;

/// How far a direction of unboundedness may tighten a row, relative to the row's terms along it. This is
/// the residual of a badly conditioned basis, and far below any slope that data are meant to have.
pub const RAY: f64 = 1e-11;

/// How far the sides and bounds of an LP are moved when a solver finds neither a point nor a proof
/// that there is none. It lies between [`SIMPLEX`] and [`FEASIBILITY`].
pub const LOOSENING: f64 = 2e-8;

/// By how much a checked solution may beat a MILP solver's bound before that bound is rejected. Each of
/// several rows may lend it [`FEASIBILITY`].
pub const BOUND_OVERSHOOT: f64 = 1e-5;

/// How far a cut must be violated to be added, relative to its terms. It is well above [`SIMPLEX`], so
/// that the LP's point moves.
pub const CUT_VIOLATION: f64 = 1e-7;

/// How far a row of a model may be violated in a solution, relative to its largest term there. Points are
/// first polished as far as they go, so this only has to be far below [`DEFAULT_GAP`].
pub const ROW: f64 = 1e-9;

/// What rounding leaves of terms that cancel, relative to them. A model's numbers are rounded when they are
/// read, so `0.8 - 0.1 - 0.7` has to count as zero, in a row and in a denominator.
pub const CANCELLATION: f64 = 1e-14;

/// How near a point's value must be to a supremum, relative to it, to attain it.
pub const ATTAINMENT: f64 = 1e-9;

/// A row or a bound with less room than this, relative to its terms, may have a multiplier.
pub const BINDING: f64 = 1e-6;

/// What multipliers may leave of the objective's slope, relative to its terms. A point within the default gap of a smooth
/// optimum can be this far from it.
pub const STATIONARITY: f64 = 1e-3;

/// The room that a tolerance gives beside a value: relative, or absolute below 1.
#[inline]
pub fn slack(tolerance: f64, value: f64) -> f64 {
    tolerance * value.abs().max(1.0)
}

/// Whether a value is within `gap` of a bound: relative, or absolute below 1.
pub fn within_gap(value: f64, bound: f64, gap: f64) -> bool {
    (value - bound).abs() <= slack(gap, value)
}

/// The distance to the nearest whole number.
#[inline]
pub fn fractionality(value: f64) -> f64 {
    (value - value.round()).abs()
}

/// The largest whole number under an upper bound that rounded coefficients may have left a little too low.
pub fn whole_bound(bound: f64) -> f64 {
    (bound + INTEGRALITY * bound.abs().max(10.0)).floor()
}
