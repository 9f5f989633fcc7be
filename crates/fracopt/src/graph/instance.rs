//! The way from a user's graph to the one that the methods see, and back through the checker.

use std::borrow::Cow;

use fracopt_core::Outcome;
use fracopt_graph::{Graph, GraphLike, check};

use super::{Loops, Problem, Settings};
use crate::Error;

/// A user's graph and problem.
pub struct Instance<'a, V> {
    original: Cow<'a, Graph>,
    names: Vec<V>,
    problem: Problem,
    /// If any vertex may not be chosen: the others, and the subgraph on them.
    reduced: Option<(Vec<usize>, Graph)>,
}

impl<'a, V: Copy> Instance<'a, V> {
    pub fn new(graph: impl GraphLike<'a, Vertex = V>, settings: &Settings) -> Result<Self, Error> {
        Self::of_allowed(graph, settings, |_| true)
    }

    /// The instance in which only some vertices may be chosen.
    pub fn of_allowed(
        graph: impl GraphLike<'a, Vertex = V>,
        settings: &Settings,
        is_allowed: impl Fn(V) -> bool,
    ) -> Result<Self, Error> {
        let (original, names) = graph.numbered()?;
        let excluded = if settings.loops == Loops::Exclude { original.loops() } else { &[] };
        let is_kept = |&v: &usize| is_allowed(names[v]) && excluded.binary_search(&v).is_err();
        let reduced = (!original.vertices().all(|v| is_kept(&v))).then(|| {
            let kept: Vec<usize> = original.vertices().filter(is_kept).collect();
            let graph = original.induced(&kept);
            (kept, graph)
        });
        Ok(Self { original, names, problem: settings.problem, reduced })
    }

    /// The graph of the vertices that may be chosen.
    pub fn graph(&self) -> &Graph {
        self.reduced.as_ref().map_or(&self.original, |(_, graph)| graph)
    }

    /// The graph whose independent sets are the solutions.
    pub fn conflicts(&self) -> Result<Cow<'_, Graph>, Error> {
        Ok(match self.problem {
            Problem::IndependentSet => Cow::Borrowed(self.graph()),
            Problem::Clique => Cow::Owned(self.graph().complement()?),
        })
    }

    fn original_numbers(&self, set: &[usize]) -> impl Iterator<Item = usize> {
        set.iter().map(|&v| self.reduced.as_ref().map_or(v, |(kept, _)| kept[v]))
    }

    /// Vertices of [`Instance::graph`] by the user's names, unchecked.
    pub fn named(&self, set: &[usize]) -> Vec<V> {
        self.names_of(set).collect()
    }

    /// Like [`Instance::named`], as an iterator.
    pub fn names_of(&self, set: &[usize]) -> impl Iterator<Item = V> {
        self.original_numbers(set).map(|v| self.names[v])
    }

    /// Checks that vertices of [`Instance::graph`] solve the problem on the user's own graph.
    pub fn check(&self, set: &[usize]) -> Result<(), Error> {
        let set: Vec<usize> = self.original_numbers(set).collect();
        let checked = match self.problem {
            Problem::IndependentSet => check::independent_set(&self.original, &set),
            Problem::Clique => check::clique(&self.original, &set),
        };
        checked.map_err(Error::Check)
    }

    /// A method's outcome in the user's names, if it passes the check.
    pub fn checked(
        &self,
        outcome: Outcome<Vec<usize>, usize>,
    ) -> Result<Outcome<Vec<V>, usize>, Error> {
        if let Some(set) = outcome.solution() {
            self.check(set)?;
            if let Some(bound) = outcome.bound().filter(|&bound| bound < set.len()) {
                return Err(Error::Check(format!(
                    "a set of {} beats the bound {bound}",
                    set.len()
                )));
            }
        }
        Ok(outcome.map(|set| self.named(&set)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_set_or_bound_is_withheld() {
        let path = Graph::new(3, [(0, 1), (1, 2)]).unwrap();
        let instance = Instance::new(&path, &Settings::default()).unwrap();
        assert!(instance.checked(Outcome::largest_set(vec![0, 2], 2)).is_ok());
        for (set, bound) in [(vec![0, 1], 2), (vec![0, 2], 1)] {
            assert!(matches!(
                instance.checked(Outcome::largest_set(set, bound)),
                Err(Error::Check(_))
            ));
        }
    }
}
