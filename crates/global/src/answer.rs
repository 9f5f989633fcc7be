//! The result of a maximisation: the incumbent, the dual bound, and a supremum that is not attained.

use fracopt_expr::Program;
use fracopt_numerics::tolerance::slack;
use fracopt_tree::Incumbent;

use crate::Settings;

/// A feasible point and its value.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    /// The objective's value.
    pub value: f64,
    /// A value for each variable.
    pub point: Vec<f64>,
}

impl Solution {
    /// The solution at a point, if that is feasible and passes the model's check.
    pub fn at(program: &Program, point: Vec<f64>, settings: &Settings) -> Option<Self> {
        let at = program.evaluate(&point);
        (at.is_feasible() && (settings.passes_check)(&point))
            .then(|| Self { value: at.objective(), point })
    }

    /// The solution at or near a solver's point, which may have further columns after the variables.
    pub fn near(program: &Program, point: &[f64], settings: &Settings) -> Option<Self> {
        let sizes = program.sizes(&program.ranges());
        Self::at(program, fracopt_nlp::polish(program, &sizes, point)?, settings)
    }
}

/// A value that feasible points approach and none attains. An infinite limit makes the program unbounded.
#[derive(Clone, Debug, PartialEq)]
pub struct Limit {
    /// The value.
    pub value: f64,
    /// The uncertainty of `value`. A point whose value is within this of the limit counts as attaining it.
    pub noise: f64,
    /// Where it is approached, in the user's names, such as "as `x` grows".
    pub path: String,
    /// The end of the path in homogeneous coordinates: a value for each variable, and last their common divisor. A
    /// divisor of 0 makes the values a direction. The list is empty if the end is not known.
    pub end: Vec<f64>,
    /// The feasible point at which the path starts, unless any feasible point will do.
    pub from: Option<Vec<f64>>,
}

impl Limit {
    /// The limit of an objective that grows without end along a path.
    pub fn infinite(path: impl Into<String>) -> Self {
        Self { value: f64::INFINITY, noise: 0.0, path: path.into(), end: Vec::new(), from: None }
    }

    /// Whether it is above a value by more than its noise.
    pub fn is_above(&self, value: f64) -> bool {
        value < self.value - self.noise
    }
}

/// What a method has found and proved.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    /// The best solution.
    pub incumbent: Option<Solution>,
    /// The dual bound. It is minus infinity if the program is infeasible, and infinity if nothing is known.
    pub bound: f64,
    /// The supremum, where it is proved not to be attained.
    pub limit: Option<Limit>,
    /// What kept the search from a proof, other than its limits, and what the user can do about it.
    pub obstacle: Option<String>,
    /// The structure that the method found and made use of, as a clause.
    pub structure: Option<&'static str>,
    /// Branch-and-bound nodes visited.
    pub nodes: u64,
}

impl Answer {
    /// An answer with a dual bound and no incumbent.
    pub fn with_bound(bound: f64) -> Self {
        Self { incumbent: None, bound, limit: None, obstacle: None, structure: None, nodes: 0 }
    }

    /// An answer with this incumbent and no dual bound.
    pub fn starting_from(incumbent: Option<Solution>) -> Self {
        Self { incumbent, ..Self::with_bound(f64::INFINITY) }
    }

    /// The answer for a program with no feasible point.
    pub fn infeasible() -> Self {
        Self::with_bound(f64::NEG_INFINITY)
    }

    /// What a tree has found, if it ends with this dual bound.
    pub fn of_tree(incumbent: Incumbent<Vec<f64>>, bound: f64) -> Self {
        let (value, nodes) = (incumbent.value(), incumbent.nodes());
        let incumbent = incumbent.finish().0.map(|point| Solution { value, point });
        Self { incumbent, nodes, ..Self::with_bound(bound.max(value)) }
    }

    /// The incumbent's value, or minus infinity.
    pub fn value(&self) -> f64 {
        self.incumbent.as_ref().map_or(f64::NEG_INFINITY, |it| it.value)
    }

    /// The incumbent's point.
    pub fn point(&self) -> Option<&[f64]> {
        self.incumbent.as_ref().map(|it| &it.point[..])
    }

    /// Keeps a solution if it is better, and tells whether it was.
    pub fn offer(&mut self, solution: Option<Solution>) -> bool {
        let is_better = solution.as_ref().is_some_and(|it| it.value > self.value());
        if is_better {
            self.incumbent = solution;
        }
        is_better
    }

    /// Whether a dual bound is within the gap of the incumbent or of the limit.
    pub fn meets(&self, bound: f64, gap: f64) -> bool {
        let reached =
            self.limit.as_ref().map_or(self.value(), |limit| limit.value.max(self.value()));
        bound <= reached || reached.is_finite() && bound - reached <= slack(gap, reached)
    }

    /// Whether the answer's own gap is closed, which proves a status.
    pub fn is_settled(&self, gap: f64) -> bool {
        self.meets(self.bound, gap)
    }

    /// Whether the program is proved unbounded.
    pub fn is_unbounded(&self) -> bool {
        self.limit.as_ref().is_some_and(|limit| limit.value == f64::INFINITY)
    }

    /// Measures the incumbent and the bound in this unit.
    pub fn rescale(&mut self, unit: f64) {
        self.incumbent.iter_mut().for_each(|incumbent| incumbent.value /= unit);
        self.bound /= unit;
    }

    /// Adds what is known of another part of the feasible set.
    pub fn join(&mut self, other: Self) {
        self.bound = self.bound.max(other.bound);
        self.absorb(other);
    }

    /// Adds what another method knows of the same feasible set.
    pub fn refine(&mut self, other: Self) {
        self.bound = self.bound.min(other.bound);
        self.absorb(other);
    }

    fn absorb(&mut self, other: Self) {
        self.offer(other.incumbent);
        let limits = self.limit.take().into_iter().chain(other.limit);
        self.limit = limits.max_by(|a, b| a.value.total_cmp(&b.value));
        self.obstacle = self.obstacle.take().or(other.obstacle);
        self.structure = other.structure.or(self.structure);
        self.nodes += other.nodes;
    }
}
