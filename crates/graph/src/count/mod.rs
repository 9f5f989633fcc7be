//! The exact numbers of optima, and the optima themselves, component by component.

mod counter;
mod lister;
pub mod maximal;
mod weighted;

use std::ops::ControlFlow;

use fracopt_core::Limits;
use num_bigint::BigUint;
use rayon::prelude::*;

use self::counter::Counter;
use self::lister::{Cursor, Lister};
pub use self::weighted::count_weighted;
use crate::bits::{Matrix, with_words};
use crate::lanes::Instructions;
use crate::search::dense::order;
use crate::{Error, Graph, threads};

/// The largest connected component whose optima can be counted or listed.
pub const MAX_COMPONENT: usize = 8192;

/// Which optima are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Optima {
    /// Those of the integer program (2.1): the maximum independent sets.
    Sets,
    /// The 0-1 optima of the fractional program (2.9): selections of alpha cliques with no
    /// edge between any two.
    Fractional,
}

/// A connected component, and its share of a maximum set.
struct Component {
    vertices: Vec<usize>,
    graph: Graph,
    alpha: usize,
}

/// Refuses a graph that is too large to count or list.
pub fn check_size(graph: &Graph) -> Result<(), Error> {
    match graph.components().map(|vertices| vertices.len()).find(|&size| size > MAX_COMPONENT) {
        None => Ok(()),
        Some(size) => Err(Error::TooLarge(format!(
            "a component has {size} vertices, past the {MAX_COMPONENT} that counting takes"
        ))),
    }
}

/// The isolated vertices, which are in every optimum, and the other components.
fn split(graph: &Graph, maximum_set: &[usize]) -> Result<(Vec<usize>, Vec<Component>), Error> {
    check_size(graph)?;
    let mut in_set = vec![false; graph.vertex_count()];
    maximum_set.iter().for_each(|&v| in_set[v] = true);
    let (mut isolated, mut components) = (Vec::new(), Vec::new());
    for vertices in graph.components() {
        if let [vertex] = vertices[..] {
            isolated.push(vertex);
        } else {
            let alpha = vertices.iter().filter(|&&v| in_set[v]).count();
            components.push(Component { graph: graph.induced(&vertices), vertices, alpha });
        }
    }
    Ok((isolated, components))
}

/// The stack that the counter's recursion can need: some frames of some sets for each vertex.
fn stack_for(components: &[Component]) -> usize {
    let largest = components.iter().map(|part| part.vertices.len()).max().unwrap_or(0);
    largest * (4096 + 8 * largest.next_power_of_two())
}

/// The number of optima, or `None` if the time ran out. `threads` is 0 for one on each core.
///
/// `maximum_set` must be a maximum independent set.
pub fn count(
    graph: &Graph,
    maximum_set: &[usize],
    optima: Optima,
    threads: usize,
    limits: &Limits,
) -> Result<Option<BigUint>, Error> {
    let (_, components) = split(graph, maximum_set)?;
    let of = |part: &Component| {
        with_words!(part.vertices.len(), W => {
            let mut matrix = Matrix::<W>::new(&part.graph);
            if (2..=16).contains(&W) {
                matrix = order::choose(matrix, part.alpha - 1, Instructions::best()).0;
            }
            let all = matrix.all();
            let mut counter = Counter::new(matrix, optima, limits);
            counter.tally(&all, part.alpha).filter(|_| !counter.was_stopped()).map(|tally| tally.count)
        })
    };
    let pool = threads::pool(threads.min(components.len()), stack_for(&components))?;
    Ok(pool
        .install(|| components.par_iter().map(of).try_reduce(|| 1_u8.into(), |a, b| Some(a * b))))
}

/// Calls `visit` on each optimum, its vertices rising, and says whether it reached the last one.
/// It holds one optimum at a time.
///
/// `maximum_set` must be a maximum independent set.
pub fn list(
    graph: &Graph,
    maximum_set: &[usize],
    optima: Optima,
    limits: &Limits,
    mut visit: impl FnMut(&[usize]) -> ControlFlow<()> + Send,
) -> Result<bool, Error> {
    let (isolated, components) = split(graph, maximum_set)?;
    let cursor = |part: &Component| -> Box<dyn Cursor> {
        with_words!(part.vertices.len(), W => {
            Box::new(Lister::new(Matrix::<W>::new(&part.graph), part.alpha, optima, limits))
        })
    };
    Ok(threads::pool(1, stack_for(&components))?.install(|| {
        // An odometer: each component is a wheel, and the last one turns fastest.
        let mut wheels: Vec<_> = components.iter().map(cursor).collect();
        let (mut set, mut turned) = (Vec::new(), 0);
        loop {
            if !wheels[turned..].iter_mut().all(|wheel| wheel.rewind()) || limits.expired() {
                return false;
            }
            set.clone_from(&isolated);
            for (wheel, part) in wheels.iter().zip(&components) {
                set.extend(wheel.current().iter().map(|&v| part.vertices[v]));
            }
            set.sort_unstable();
            if visit(&set).is_break() {
                return false;
            }
            match wheels.iter_mut().rposition(|wheel| wheel.advance()) {
                Some(wheel) => turned = wheel + 1,
                None => return !wheels.iter().any(|wheel| wheel.was_stopped()),
            }
        }
    }))
}
