//! Checkers of answers. They do no search and share no code with any method.

use crate::Graph;

/// Checks that `set` holds distinct vertices, no two of them adjacent.
pub fn independent_set(graph: &Graph, set: &[usize]) -> Result<(), String> {
    let member = members(graph, set)?;
    for &u in set {
        if let Some(v) = graph.neighbors(u).find(|&v| member[v]) {
            return Err(format!("vertices {u} and {v} (from 0) are adjacent"));
        }
    }
    Ok(())
}

/// Checks that `set` holds distinct vertices, every two of them adjacent.
pub fn clique(graph: &Graph, set: &[usize]) -> Result<(), String> {
    let member = members(graph, set)?;
    match set.iter().find(|&&u| graph.neighbors(u).filter(|&v| member[v]).count() + 1 < set.len()) {
        Some(u) => Err(format!("vertex {u} (from 0) is not adjacent to all the others")),
        None => Ok(()),
    }
}

/// Checks that `set` induces a disjoint union of exactly `cliques` cliques, as an optimum of the
/// fractional program does.
pub fn union_of_cliques(graph: &Graph, set: &[usize], cliques: usize) -> Result<(), String> {
    let member = members(graph, set)?;
    let around = |u: usize| graph.neighbors(u).filter(|&v| member[v]);
    let mut found = 0;
    for &u in set {
        if let Some(w) = around(u).flat_map(around).find(|&w| w != u && !graph.has_edge(u, w)) {
            return Err(format!("vertices {u} and {w} (from 0) are connected but not adjacent"));
        }
        found += usize::from(around(u).all(|v| v > u));
    }
    if found == cliques { Ok(()) } else { Err(format!("it has {found} cliques, not {cliques}")) }
}

fn members(graph: &Graph, set: &[usize]) -> Result<Vec<bool>, String> {
    let mut member = vec![false; graph.vertex_count()];
    for &v in set {
        match member.get_mut(v) {
            None => return Err(format!("there is no vertex {v} (from 0)")),
            Some(true) => return Err(format!("vertex {v} (from 0) is given twice")),
            Some(seen) => *seen = true,
        }
    }
    Ok(member)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bad_answers_are_rejected() {
        let path = Graph::new(4, [(0, 1), (1, 2), (2, 3)]).unwrap();
        assert_eq!(independent_set(&path, &[3, 0]), Ok(()));
        assert_eq!(clique(&path, &[2, 1]), Ok(()));
        assert_eq!(union_of_cliques(&path, &[0, 1, 3], 2), Ok(()));
        for bad in [&[0, 1][..], &[0, 0], &[4]] {
            assert!(independent_set(&path, bad).is_err(), "{bad:?}");
        }
        for bad in [&[0, 2][..], &[0, 1, 2], &[1, 1], &[4]] {
            assert!(clique(&path, bad).is_err(), "{bad:?}");
        }
        assert!(union_of_cliques(&path, &[0, 1, 2], 1).is_err());
        assert!(union_of_cliques(&path, &[0, 1], 2).is_err());
    }
}
