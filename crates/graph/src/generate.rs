//! Graphs built from a definition or a seed.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::graph::{MAX_DERIVED_EDGES, sorted_distinct};
use crate::{Error, Graph};

/// The longest words of a code graph.
const MAX_BITS: u32 = 14;
const NAMES: &str = "1dc.N, 2dc.N, 1tc.N, 1et.N and 1zc.N (N a power of two from 4 to 16384), \
    cycle.N, petersen, and random.N.M (N vertices, M edges)";

/// The graph with a name such as `1dc.64`, `cycle.5`, `petersen` or `random.100.400`.
///
/// `1dc`, `2dc`, `1tc`, `1et` and `1zc` are Sloane's graphs of error-correcting codes. Vertex `i`
/// is the binary word of `i`, and two words are adjacent when one error can make them equal.
/// `random.N.M` has `M` edges drawn uniformly by `seed`.
pub fn by_name(name: &str, seed: u64) -> Result<Graph, Error> {
    let unknown = || Error::Invalid(format!("no graph is named `{name}`; the names are {NAMES}"));
    let lower = name.to_ascii_lowercase();
    let mut parts = lower.split('.');
    let family = parts.next().unwrap_or_default();
    let sizes: Vec<usize> =
        parts.map(str::parse).collect::<Result<_, _>>().map_err(|_| unknown())?;
    let ball = match (family, sizes.as_slice()) {
        ("petersen", []) => {
            let spokes = |i| [(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)];
            return Graph::new(10, (0..5).flat_map(spokes));
        }
        ("cycle", &[n]) if n >= 3 => return Graph::new(n, (0..n).map(|i| (i, (i + 1) % n))),
        ("random", &[vertices, edges]) => return random(vertices, edges, seed),
        ("1dc", _) => one_deletion,
        ("2dc", _) => two_deletions,
        ("1tc", _) => one_transposition,
        ("1et", _) => one_transposition_around,
        ("1zc", _) => one_asymmetric_error,
        _ => return Err(unknown()),
    };
    match sizes[..] {
        [n] if n.is_power_of_two() && (2..=MAX_BITS).contains(&n.ilog2()) => {
            Ok(code(n.ilog2(), ball))
        }
        _ => Err(unknown()),
    }
}

/// A graph drawn uniformly among those of this size, the same on every platform.
pub fn random(vertices: usize, edges: usize, seed: u64) -> Result<Graph, Error> {
    let pairs = Graph::new(vertices, [])?.pair_count();
    if edges > pairs {
        return Err(Error::Invalid(format!(
            "{vertices} vertices have room for {pairs} edges, not {edges}"
        )));
    }
    if edges > MAX_DERIVED_EDGES {
        return Err(Error::TooLarge(format!(
            "{edges} edges are past the limit of {MAX_DERIVED_EDGES}"
        )));
    }
    let (mut rng, count) = (ChaCha8Rng::seed_from_u64(seed), vertices as u32);
    let mut chosen = Vec::new();
    if edges > pairs / 4 {
        chosen.extend((0..count).flat_map(|u| (0..u).map(move |v| (v, u))));
        chosen.shuffle(&mut rng);
        chosen.truncate(edges);
    }
    while chosen.len() < edges {
        let missing = edges - chosen.len();
        let draws = (0..missing).map(|_| (rng.random_range(0..count), rng.random_range(0..count)));
        chosen.extend(draws.filter(|(u, v)| u != v).map(|(u, v)| (u.min(v), u.max(v))));
        chosen.sort();
        chosen.dedup();
    }
    Ok(Graph::from_edges(vertices, &chosen))
}

/// Joins the words whose balls meet.
fn code(bits: u32, ball: fn(u32, u32) -> Vec<u32>) -> Graph {
    let mut sources = vec![Vec::new(); 1 << bits];
    for word in 0..1 << bits {
        let received = sorted_distinct(ball(word, bits));
        received.into_iter().for_each(|result| sources[result as usize].push(word));
    }
    let mut edges = Vec::new();
    for words in &sources {
        for (at, &word) in words.iter().enumerate() {
            edges.extend(words[..at].iter().map(|&other| (other, word)));
        }
    }
    Graph::from_edges(1 << bits, &edges)
}

fn one_deletion(word: u32, bits: u32) -> Vec<u32> {
    (0..bits).map(|at| ((word >> (at + 1)) << at) | (word & ((1 << at) - 1))).collect()
}

fn two_deletions(word: u32, bits: u32) -> Vec<u32> {
    one_deletion(word, bits).into_iter().flat_map(|short| one_deletion(short, bits - 1)).collect()
}

fn swapped(word: u32, i: u32, j: u32) -> u32 {
    if (word >> i) & 1 == (word >> j) & 1 { word } else { word ^ (1 << i) ^ (1 << j) }
}

fn one_transposition(word: u32, bits: u32) -> Vec<u32> {
    (1..bits).map(|at| swapped(word, at - 1, at)).chain([word]).collect()
}

fn one_transposition_around(word: u32, bits: u32) -> Vec<u32> {
    (0..bits).map(|at| swapped(word, at, (at + 1) % bits)).chain([word]).collect()
}

fn one_asymmetric_error(word: u32, bits: u32) -> Vec<u32> {
    (0..bits).map(|at| word & !(1 << at)).chain([word]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_match_the_published_graphs() {
        for (name, edges) in [
            ("1dc.64", 543),
            ("1et.64", 264),
            ("1tc.64", 192),
            ("1zc.128", 1120),
            ("2dc.128", 5173),
            ("Petersen", 15),
            ("cycle.7", 7),
            ("random.30.20", 20),
            ("random.30.400", 400),
        ] {
            assert_eq!(by_name(name, 1).unwrap().edge_count(), edges, "{name}");
        }
    }

    #[test]
    fn a_seed_fixes_a_random_graph() {
        assert_eq!(random(20, 30, 1), random(20, 30, 1));
        assert_ne!(random(20, 30, 1), random(20, 30, 2));
    }

    #[test]
    fn bad_names_are_errors() {
        for name in
            ["", "1dc", "1dc.60", "1dc.0", "2dc.2", "1dc.32768", "cycle.2", "random.3.4", "x.4"]
        {
            assert!(by_name(name, 0).is_err(), "{name}");
        }
    }
}
