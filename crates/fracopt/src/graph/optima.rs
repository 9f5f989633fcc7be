//! Counting and listing all the optima.

use std::ops::ControlFlow;

use fracopt_core::Outcome;
use fracopt_graph::vertex_sets::{self, Counts};
use fracopt_graph::{Graph, check, count};
pub use num_bigint::BigUint;

use super::GraphLike;
use super::instance::Instance;
use super::{OptimaKind, Settings, solve};
use crate::Error;

/// All the optima of a graph, to count or to list.
///
/// ```
/// use fracopt::graph::{Optima, OptimaKind, Settings, generate};
///
/// let graph = generate("1et.64", 0)?;
/// let optima = Optima::find(&graph, &Settings::default())?;
/// assert_eq!(optima.count(OptimaKind::Sets)?, Some(3600_u32.into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Optima<'a, V> {
    instance: Instance<'a, V>,
    settings: Settings,
    outcome: Outcome<Vec<V>, usize>,
    conflicts: Graph,
    /// An independent set of `conflicts` that is proved maximum, if there was time for the proof.
    maximum: Option<Vec<usize>>,
}

impl<'a, V: Copy> Optima<'a, V> {
    /// Finds one optimum, which the other methods start from. The limits cover them too.
    pub fn find(graph: impl GraphLike<'a, Vertex = V>, settings: &Settings) -> Result<Self, Error> {
        let instance = Instance::new(graph, settings)?;
        let conflicts = instance.conflicts()?.into_owned();
        count::check_size(&conflicts)?;
        let found = solve::run(&instance, settings)?.outcome;
        let maximum = found.solution().filter(|_| found.is_optimal()).cloned();
        let outcome = instance.checked(found)?;
        Ok(Self { instance, settings: settings.clone(), outcome, conflicts, maximum })
    }

    /// How the search for that optimum ended.
    pub fn outcome(&self) -> &Outcome<Vec<V>, usize> {
        &self.outcome
    }

    /// The exact number of optima, or `None` if a limit stopped the count or the search before it.
    pub fn count(&self, kind: OptimaKind) -> Result<Option<BigUint>, Error> {
        let Some(set) = &self.maximum else { return Ok(None) };
        let Settings { threads, limits, .. } = &self.settings;
        let counted = count::count(&self.conflicts, set, kind, *threads, limits)?;
        let least = self.vertex_deletion_bound(kind).max(self.edge_deletion_bound(kind));
        match (counted, least) {
            (Some(counted), Some(least)) if counted < least => {
                Err(Error::Check(format!("the count {counted} is below the lower bound {least}")))
            }
            (counted, _) => Ok(counted),
        }
    }

    /// Theorem 5's lower bound on that number, or `None` if no optimum was proved.
    pub fn vertex_deletion_bound(&self, kind: OptimaKind) -> Option<BigUint> {
        self.lower_bound(kind, vertex_sets::vertex_deletion_bound)
    }

    /// The lower bound (2.12) on that number, or `None` if no optimum was proved.
    pub fn edge_deletion_bound(&self, kind: OptimaKind) -> Option<BigUint> {
        self.lower_bound(kind, vertex_sets::edge_deletion_bound)
    }

    fn lower_bound(
        &self,
        kind: OptimaKind,
        bound: fn(&Graph, &[usize]) -> Counts,
    ) -> Option<BigUint> {
        let counts = bound(&self.conflicts, self.maximum.as_ref()?);
        Some(if kind == OptimaKind::Sets { counts.sets } else { counts.fractional })
    }

    /// Checks each optimum in turn and passes it to `visit`, holding one at a time. Says whether it
    /// reached the last one before `visit` or a limit stopped it.
    pub fn list(
        &self,
        kind: OptimaKind,
        mut visit: impl FnMut(&[V]) -> ControlFlow<()> + Send,
    ) -> Result<bool, Error>
    where
        V: Sync,
    {
        let Some(maximum) = &self.maximum else { return Ok(false) };
        let mut verdict = Ok(());
        let finished = count::list(&self.conflicts, maximum, kind, &self.settings.limits, |set| {
            verdict =
                check::union_of_cliques(&self.conflicts, set, maximum.len()).map_err(Error::Check);
            if verdict.is_ok() && kind == OptimaKind::Sets {
                verdict = self.instance.check(set);
            }
            if verdict.is_ok() { visit(&self.instance.named(set)) } else { ControlFlow::Break(()) }
        })?;
        verdict.map(|()| finished)
    }
}
