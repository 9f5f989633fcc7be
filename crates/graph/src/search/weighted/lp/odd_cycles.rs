//! Odd cycles as rows: one of `2k + 1` vertices holds at most `k` of an independent set.
//!
//! Give each edge the length `1 - x - y`, from the values at its ends. An odd cycle is violated if it is shorter than 1, and the
//! shortest through a vertex is a shortest path between its two copies in the double cover (Gerards and Schrijver, 1986).

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::WHOLE;
use super::row::Row;
use crate::Graph;

/// The length 1, in fixed point. Each edge is a unit longer, so that of equal cycles the one with the fewest vertices is found.
const ONE: f64 = 1e6;
/// Only cycles shorter than this are worth a row.
const VIOLATED: u32 = 980_000;

/// Violated cycles, found within about so much work, and the work done. `turn` decides where the search starts.
pub fn violated(graph: &Graph, values: &[f64], turn: usize, effort: usize) -> (Vec<Row>, usize) {
    let kept =
        Vec::from_iter(graph.vertices().filter(|&v| values[v] > WHOLE && values[v] < 1.0 - WHOLE));
    let part = graph.induced(&kept);
    let values = Vec::from_iter(kept.iter().map(|&v| values[v]));
    let (mut rows, mut is_used, mut work) =
        (Vec::new(), vec![false; kept.len()], kept.len() + 4 * part.edge_count());
    // For each copy of a vertex: the search that last reached it, its distance, and the copy before it.
    let mut labels = vec![(usize::MAX, 0, 0); 2 * kept.len()];
    for start in part.vertices().map(|at| (at + turn) % part.vertex_count()) {
        if is_used[start] || work > effort {
            continue;
        }
        let mut heap = BinaryHeap::from([Reverse((0, 2 * start))]);
        labels[2 * start] = (start, 0, usize::MAX);
        // The two halves of a shortest cycle meet at one vertex, in opposite copies.
        let mut shortest = (VIOLATED, None);
        while let Some(Reverse((distance, copy))) = heap.pop().filter(|it| 2 * it.0.0 < shortest.0)
        {
            let is_current = distance == labels[copy].1;
            for v in part.neighbors(copy / 2).filter(|_| is_current) {
                let next = 2 * v + 1 - copy % 2;
                let length = distance
                    + 1
                    + ((1.0 - values[copy / 2] - values[v]).clamp(0.0, 1.0) * ONE) as u32;
                work += 6;
                if labels[next].0 != start || length < labels[next].1 {
                    labels[next] = (start, length, copy);
                    heap.push(Reverse((length, next)));
                    if labels[next ^ 1].0 == start && length + labels[next ^ 1].1 < shortest.0 {
                        shortest = (length + labels[next ^ 1].1, Some(next));
                    }
                }
            }
        }
        let Some(meeting) = shortest.1 else { continue };
        let back = |copy| {
            std::iter::successors(Some(copy), |&it: &usize| {
                Some(labels[it].2).filter(|&it| it != usize::MAX)
            })
        };
        let mut walk = Vec::from_iter(back(meeting).map(|copy| copy / 2));
        walk.reverse();
        walk.extend(back(meeting ^ 1).skip(1).map(|copy| copy / 2));
        let cycle = odd_cycle_in(walk);
        cycle.iter().for_each(|&v| is_used[v] = true);
        rows.push(Row {
            most: cycle.len() as u32 / 2,
            vertices: cycle.into_iter().map(|v| kept[v] as u32).collect(),
        });
    }
    (rows, work)
}

/// An odd cycle within a closed walk that has an odd number of edges.
fn odd_cycle_in(walk: Vec<usize>) -> Vec<usize> {
    let (mut path, mut places) = (Vec::new(), HashMap::new());
    for v in walk {
        match places.get(&v) {
            Some(&place) if (path.len() - place) % 2 == 1 => return path.split_off(place),
            Some(&place) => path.drain(place + 1..).for_each(|u| _ = places.remove(&u)),
            None => {
                places.insert(v, path.len());
                path.push(v);
            }
        }
    }
    unreachable!("a closed walk of odd length has an odd cycle")
}
