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

/// Checks one maximal clique or maximal independent set after another.
pub struct Maximal<'a> {
    graph: &'a Graph,
    is_clique: bool,
    /// The part of the last set that passed.
    last: Vec<usize>,
    /// For each length of a start of that set, the vertices that could join the start, rising.
    fits: Vec<Vec<u32>>,
}

impl<'a> Maximal<'a> {
    /// A checker of cliques, or else of independent sets.
    pub fn new(graph: &'a Graph, is_clique: bool) -> Self {
        Self {
            graph,
            is_clique,
            last: Vec::new(),
            fits: vec![(0..graph.vertex_count() as u32).collect()],
        }
    }

    /// Checks a set. It is quickest if the set starts like the one before.
    pub fn check(&mut self, set: &[usize]) -> Result<(), String> {
        let shared = self.last.iter().zip(set).take_while(|(a, b)| a == b).count();
        self.last.truncate(shared);
        self.fits.resize(self.fits.len().max(set.len() + 1), Vec::new());
        for (at, &v) in set.iter().enumerate().skip(shared) {
            let ([.., before], [after, ..]) = self.fits.split_at_mut(at + 1) else {
                unreachable!("there is a list for each length")
            };
            if before.binary_search_by_key(&v, |&it| it as usize).is_err() {
                return Err(format!("vertex {v} (from 0) does not fit those before it"));
            }
            let row = self.graph.row(v);
            after.clear();
            if self.is_clique && row.len() < before.len() {
                after.extend(row.iter().filter(|u| at == 0 || before.binary_search(u).is_ok()));
            } else {
                after.extend(before.iter().filter(|&u| {
                    *u as usize != v && row.binary_search(u).is_ok() == self.is_clique
                }));
            }
            self.last.push(v);
        }
        self.fits[set.len()]
            .first()
            .map_or(Ok(()), |v| Err(format!("vertex {v} (from 0) could be added")))
    }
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
        let (mut cliques, mut sets) = (Maximal::new(&path, true), Maximal::new(&path, false));
        for set in
            [&[1, 2][..], &[1], &[1, 3], &[0, 3], &[0, 0], &[0], &[], &[0, 1, 2], &[4], &[1, 2]]
        {
            assert_eq!(cliques.check(set).is_ok(), set == [1, 2], "{set:?}");
            assert_eq!(sets.check(set).is_ok(), set == [1, 3] || set == [0, 3], "{set:?}");
        }
    }
}
