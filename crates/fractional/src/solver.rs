//! The settings that every method is given.

use fracopt_core::{Limits, Progress};
use fracopt_global::Solution;
use fracopt_milp::Backend;
use fracopt_numerics::tolerance::LEAST_GAP;
use fracopt_tree::{Gap, Incumbent};

use crate::{Method, Settings};

#[derive(Clone)]
pub struct Solver<'a> {
    /// The settings of spatial branch and bound. Their progress callback takes values of the program's objective.
    pub search: fracopt_global::Settings<'a>,
    pub seed: u64,
    pub dominance: bool,
    /// The method that the user asked for.
    pub asked: Option<Method>,
}

impl<'a> Solver<'a> {
    /// `factor` turns the program's objective into the user's.
    pub fn new(
        backend: &'a dyn Backend,
        settings: &Settings,
        factor: f64,
        passes_check: &'a (dyn Fn(&[f64]) -> bool + Sync),
    ) -> Self {
        let Settings { method, limits, gap, seed, threads, dominance, progress, .. } =
            settings.clone();
        let search = fracopt_global::Settings {
            backend,
            limits,
            gap: gap.max(LEAST_GAP),
            floor: f64::NEG_INFINITY,
            threads,
            progress: progress.scaled(factor),
            passes_check,
        };
        Self { search, seed, dominance, asked: method }
    }

    pub fn limits(&self) -> &Limits {
        &self.search.limits
    }

    /// The incumbent of a method's own tree, from a solution if one is known.
    pub fn incumbent(&self, start: Option<Solution>) -> Incumbent<Vec<f64>> {
        Incumbent::new(Gap::Relative(self.search.gap / 2.0), start.map(|it| (it.value, it.point)))
    }

    /// The settings of a method's own tree.
    pub fn on_one_thread(&self) -> fracopt_tree::Settings {
        let fracopt_global::Settings { limits, progress, .. } = self.search.clone();
        fracopt_tree::Settings { limits, threads: 1, progress }
    }

    /// A copy that reports no progress, for a solve whose values are not those of the user's objective.
    pub fn quiet(&self) -> Self {
        let mut quiet = self.clone();
        quiet.search.progress = Progress::default();
        quiet
    }

    pub fn with_limits(&self, limits: Limits) -> Self {
        let mut limited = self.clone();
        limited.search.limits = limits;
        limited
    }

    /// A quiet copy with few nodes and a part of the time, for a solve that is only a heuristic.
    pub fn brief(&self, nodes: u64) -> Self {
        let mut brief = self.quiet().with_limits(self.limits().share(4).with_nodes(nodes));
        brief.search.threads = 1;
        brief
    }
}
