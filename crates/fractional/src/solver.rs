//! What every step of a solve is handed.

use std::cell::Cell;

use fracopt_core::{Limits, Progress};
use fracopt_milp::Backend;
use fracopt_numerics::tolerance::{LEAST_GAP, slack};

use crate::Settings;

#[derive(Clone)]
pub struct Solver<'a> {
    pub backend: &'a dyn Backend,
    pub limits: Limits,
    pub gap: f64,
    pub seed: u64,
    pub threads: usize,
    pub dominance: bool,
    pub is_method_asked: bool,
    /// It takes values of the objective as maximised.
    pub progress: Progress,
    pub nodes: &'a Cell<u64>,
}

impl<'a> Solver<'a> {
    /// `sign` turns the maximised objective back into the user's.
    pub fn new(
        backend: &'a dyn Backend,
        settings: &Settings,
        sign: f64,
        nodes: &'a Cell<u64>,
    ) -> Self {
        let outer = settings.progress.clone();
        let progress = Progress::new(move |event| {
            outer.report(
                event.objective.map(|value| sign * value),
                event.bound.map(|value| sign * value),
                event.nodes,
            );
        });
        Self {
            backend,
            limits: settings.limits.clone(),
            gap: settings.gap.max(LEAST_GAP),
            seed: settings.seed,
            threads: settings.threads,
            dominance: settings.dominance,
            is_method_asked: settings.method.is_some(),
            progress,
            nodes,
        }
    }

    /// For a solve whose values are not those of the user's objective.
    pub fn quiet(&self) -> Self {
        Self { progress: Progress::default(), ..self.clone() }
    }

    /// For a solve that only helps another, and gets few nodes and a part of the time.
    pub fn brief(&self, nodes: u64) -> Self {
        Self { limits: self.limits.share(4).with_nodes(nodes), threads: 1, ..self.quiet() }
    }

    pub fn with_share(self, parts: usize) -> Self {
        Self { limits: self.limits.share(parts as u32), ..self }
    }

    /// Counts nodes, and returns how many there have been.
    pub fn count(&self, nodes: u64) -> u64 {
        self.nodes.set(self.nodes.get() + nodes);
        self.nodes.get()
    }

    /// How far a bound may be above a value that is called optimal.
    pub fn slack(&self, value: f64) -> f64 {
        slack(self.gap, value)
    }
}
