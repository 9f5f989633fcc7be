//! Counting and listing the sets to which no vertex can be added.

use std::borrow::Cow;
use std::ops::ControlFlow;

use fracopt_graph::check;
use fracopt_graph::count::maximal;

use super::instance::Instance;
use super::{BigUint, GraphLike, Problem, Settings};
use crate::Error;

/// The number of maximal independent sets or cliques, of any size, or `None` if a limit stopped the count.
///
/// ```
/// use fracopt::graph::{Settings, count_maximal, generate};
///
/// assert_eq!(count_maximal(&generate("petersen", 0)?, &Settings::default())?, Some(15_u8.into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn count_maximal<'a>(
    graph: impl GraphLike<'a>,
    settings: &Settings,
) -> Result<Option<BigUint>, Error> {
    let (instance, Settings { threads, limits, .. }) = (Instance::new(graph, settings)?, settings);
    Ok(match settings.problem {
        Problem::IndependentSet => {
            maximal::count_independent_sets(instance.graph(), *threads, limits)?
        }
        Problem::Clique => {
            maximal::count_cliques(instance.graph(), *threads, limits)?.map(BigUint::from)
        }
    })
}

/// Checks each maximal independent set or clique in turn and passes it to `visit`, holding one at a time. Says whether it reached
/// the last one before `visit` or a limit stopped it.
pub fn list_maximal<'a, G: GraphLike<'a, Vertex: Send + Sync>>(
    graph: G,
    settings: &Settings,
    mut visit: impl FnMut(&[G::Vertex]) -> ControlFlow<()> + Send,
) -> Result<bool, Error> {
    let instance = Instance::new(graph, settings)?;
    let is_clique = settings.problem == Problem::Clique;
    let compatible = if is_clique {
        Cow::Borrowed(instance.graph())
    } else {
        Cow::Owned(instance.graph().complement()?)
    };
    let (mut checker, mut verdict) = (check::Maximal::new(instance.graph(), is_clique), Ok(()));
    let (mut rising, mut names) = (Vec::new(), Vec::new());
    let is_finished = maximal::list_cliques(&compatible, &settings.limits, |set| {
        verdict = checker.check(set).map_err(Error::Check);
        set.clone_into(&mut rising);
        rising.sort_unstable();
        names.clear();
        names.extend(instance.names_of(&rising));
        if verdict.is_ok() { visit(&names) } else { ControlFlow::Break(()) }
    })?;
    verdict.map(|()| is_finished)
}
