//! The formula of a transversal: each clique has a chosen vertex, and no edge between two cliques has two.
//!
//! A variable is then eliminated by resolution wherever that makes the formula no longer (Eén and Biere, 2005). Of a graph that
//! was made from a formula, this leaves that formula.

use crate::Graph;

/// Variable `v` is `2 v`, and its negation is `2 v + 1`.
pub type Literal = u32;

/// A variable in more clauses than this is not eliminated.
const MAX_OCCURRENCES: usize = 1000;

#[derive(Clone)]
pub struct Formula {
    pub clauses: Vec<Vec<Literal>>,
    /// The first number of each variable that is left. Those of the vertices are their own.
    names: Vec<u32>,
    /// Each eliminated vertex in turn, with the clauses that held it without negation. Those are in the vertices' numbers.
    eliminated: Vec<(u32, Vec<Vec<Literal>>)>,
    /// The number of vertices, and of all variables before any was eliminated.
    counts: [usize; 2],
}

impl Formula {
    /// The formula in which up to `misses` of the cliques may have no chosen vertex.
    pub fn of(graph: &Graph, clique_of: &[u32], count: usize, misses: usize) -> Self {
        // After the vertices, each clique has a variable for whether it is missed, and one for each `k` that is true if over `k`
        // of the cliques up to it are (Sinz, 2005).
        let extra = |clique: usize, at: usize| {
            2 * (clique_of.len() + clique * (misses + 1) + at) as Literal
        };
        let total = if misses == 0 { clique_of.len() } else { extra(count, 0) as usize / 2 };
        let mut store = Clauses { clauses: Vec::new(), occurs: vec![Vec::new(); 2 * total] };
        for (at, clique) in super::cliques(clique_of, count).into_iter().enumerate() {
            let (missed, over) = (extra(at, 0), |clique: usize, k: usize| extra(clique, 1 + k));
            store.add(clique.iter().map(|v| 2 * v).chain((misses > 0).then_some(missed)).collect());
            for k in 0..misses {
                if k == 0 {
                    store.add(vec![missed + 1, over(at, 0)]);
                }
                if let Some(before) = at.checked_sub(1) {
                    store.add(vec![over(before, k) + 1, over(at, k)]);
                    store.add(
                        [over(before, k) + 1, missed + 1]
                            .into_iter()
                            .chain((k + 1 < misses).then(|| over(at, k + 1)))
                            .collect(),
                    );
                }
            }
        }
        for (u, v) in graph.edges().filter(|&(u, v)| clique_of[u] != clique_of[v]) {
            store.add(vec![2 * u as u32 + 1, 2 * v as u32 + 1]);
        }
        let mut order = Vec::from_iter(0..clique_of.len() as u32);
        order.sort_by_key(|&v| store.occurs[2 * v as usize + 1].len());
        let mut eliminated = Vec::new();
        order
            .retain(|&v| store.eliminate(v).map(|clauses| eliminated.push((v, clauses))).is_none());

        order.extend(clique_of.len() as u32..total as u32);
        let mut places = vec![0; total];
        order.iter().zip(0..).for_each(|(&v, at)| places[v as usize] = at);
        let mut clauses = Vec::from_iter(store.clauses.into_iter().flatten());
        clauses.iter_mut().flatten().for_each(|it| *it = 2 * places[*it as usize / 2] + *it % 2);
        Self { clauses, names: order, eliminated, counts: [clique_of.len(), total] }
    }

    pub fn variable_count(&self) -> usize {
        self.names.len()
    }

    /// The vertices that are chosen at some values of the variables. An eliminated one is chosen only where a clause needs it.
    pub fn vertices(&self, values: Vec<bool>) -> Vec<usize> {
        let mut is_chosen = vec![false; self.counts[1]];
        self.names.iter().zip(values).for_each(|(&v, value)| is_chosen[v as usize] = value);
        for (v, clauses) in self.eliminated.iter().rev() {
            let holds = |it: &Literal| is_chosen[*it as usize / 2] == it.is_multiple_of(2);
            is_chosen[*v as usize] = clauses.iter().any(|clause| !clause.iter().any(holds));
        }
        (0..self.counts[0]).filter(|&v| is_chosen[v]).collect()
    }
}

struct Clauses {
    /// Each has rising literals. A removed one is `None`.
    clauses: Vec<Option<Vec<Literal>>>,
    /// The clauses that hold or once held each literal.
    occurs: Vec<Vec<u32>>,
}

impl Clauses {
    fn add(&mut self, clause: Vec<Literal>) {
        clause.iter().for_each(|&it| self.occurs[it as usize].push(self.clauses.len() as u32));
        self.clauses.push(Some(clause));
    }

    /// Replaces a variable's clauses by their resolvents, if those are no longer, and gives the clauses that held it unnegated.
    fn eliminate(&mut self, variable: u32) -> Option<Vec<Vec<Literal>>> {
        let sides = [2 * variable as usize, 2 * variable as usize + 1];
        sides
            .iter()
            .for_each(|&side| self.occurs[side].retain(|&at| self.clauses[at as usize].is_some()));
        let [positive, negative] =
            sides.map(|side| self.occurs[side].iter().flat_map(|&at| &self.clauses[at as usize]));
        (self.occurs[sides[0]].len() * self.occurs[sides[1]].len() <= MAX_OCCURRENCES)
            .then_some(())?;
        let mut room: usize = positive.clone().chain(negative.clone()).map(Vec::len).sum();
        let mut resolvents = Vec::new();
        for (a, b) in positive.flat_map(|a| negative.clone().map(move |b| (a, b))) {
            let mut clause =
                Vec::from_iter(a.iter().chain(b).copied().filter(|it| it / 2 != variable));
            clause.sort_unstable();
            clause.dedup();
            if clause.windows(2).all(|pair| pair[0] / 2 != pair[1] / 2) {
                room = room.checked_sub(clause.len())?;
                resolvents.push(clause);
            }
        }
        let [kept, _] = sides.map(|side| {
            Vec::from_iter(
                std::mem::take(&mut self.occurs[side])
                    .into_iter()
                    .filter_map(|at| self.clauses[at as usize].take()),
            )
        });
        resolvents.into_iter().for_each(|clause| self.add(clause));
        Some(kept)
    }
}
