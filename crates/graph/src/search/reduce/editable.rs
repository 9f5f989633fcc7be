//! A graph that the rules edit, with the vertices that they have yet to look at.

use std::collections::VecDeque;

use crate::Graph;

pub struct EditableGraph {
    /// Rising, and with removed vertices left in until the list is next cleaned.
    neighbors: Vec<Vec<u32>>,
    degree: Vec<u32>,
    alive: Vec<bool>,
    /// Vertices of degree 2 or less, whose rules are cheap and go first.
    urgent: Vec<u32>,
    queue: VecDeque<u32>,
    queued: Vec<bool>,
}

impl EditableGraph {
    pub fn of(graph: &Graph) -> Self {
        let count = graph.vertex_count();
        let mut editable = Self {
            neighbors: graph.vertices().map(|v| graph.row(v).to_vec()).collect(),
            degree: graph.vertices().map(|v| graph.degree(v) as u32).collect(),
            alive: vec![true; count],
            urgent: Vec::new(),
            queue: VecDeque::new(),
            queued: vec![false; count],
        };
        editable.touch_all();
        editable
    }

    /// What is left, and the number of each of its vertices here.
    pub fn graph(&self) -> (Graph, Vec<usize>) {
        let ids: Vec<usize> = (0..self.alive.len()).filter(|&v| self.alive[v]).collect();
        let mut place = vec![u32::MAX; self.alive.len()];
        ids.iter().zip(0..).for_each(|(&v, at)| place[v] = at);
        let row = |&v: &usize| {
            self.neighbors[v].iter().map(|&u| place[u as usize]).filter(|&at| at != u32::MAX)
        };
        (Graph::from_rows(ids.iter().map(row)), ids)
    }

    pub fn degree(&self, v: u32) -> usize {
        self.degree[v as usize] as usize
    }

    pub fn neighbors(&self, v: u32) -> impl Iterator<Item = u32> + Clone {
        let is_clean = self.neighbors[v as usize].len() == self.degree(v);
        self.neighbors[v as usize]
            .iter()
            .copied()
            .filter(move |&u| is_clean || self.alive[u as usize])
    }

    /// The neighbours of the vertex that [`EditableGraph::next`] gave, until the graph changes.
    pub fn around(&self, v: u32) -> &[u32] {
        &self.neighbors[v as usize]
    }

    pub fn adjacent(&self, u: u32, v: u32) -> bool {
        self.neighbors[u as usize].binary_search(&v).is_ok()
    }

    /// A vertex whose neighbours have changed since it was last given.
    pub fn next(&mut self) -> Option<u32> {
        loop {
            let v = self.urgent.pop().or_else(|| self.queue.pop_front())?;
            self.queued[v as usize] = false;
            if self.alive[v as usize] {
                self.clean(v);
                return Some(v);
            }
        }
    }

    pub fn touch_all(&mut self) {
        for v in 0..self.alive.len() {
            if self.alive[v] {
                self.touch(v as u32);
            }
        }
    }

    pub fn touch(&mut self, v: u32) {
        if self.degree(v) <= 2 {
            self.urgent.push(v);
        } else if !std::mem::replace(&mut self.queued[v as usize], true) {
            self.queue.push_back(v);
        }
    }

    fn clean(&mut self, v: u32) {
        if self.neighbors[v as usize].len() > self.degree(v) {
            self.neighbors[v as usize].retain(|&u| self.alive[u as usize]);
        }
    }

    /// Removes a vertex and returns its neighbours.
    pub fn remove(&mut self, v: u32) -> Vec<u32> {
        self.clean(v);
        self.alive[v as usize] = false;
        let neighbors = std::mem::take(&mut self.neighbors[v as usize]);
        for &u in &neighbors {
            self.degree[u as usize] -= 1;
            self.touch(u);
        }
        neighbors
    }

    pub fn remove_with_neighbors(&mut self, v: u32) {
        for u in self.remove(v) {
            self.remove(u);
        }
    }

    pub fn is_alive(&self, v: u32) -> bool {
        self.alive[v as usize]
    }

    /// Adds a vertex with these neighbours, which must rise.
    pub fn add(&mut self, neighbors: Vec<u32>) -> u32 {
        // It has the highest number yet, so the lists stay rising.
        let new = self.alive.len() as u32;
        for &u in &neighbors {
            self.neighbors[u as usize].push(new);
            self.degree[u as usize] += 1;
        }
        self.degree.push(neighbors.len() as u32);
        self.neighbors.push(neighbors);
        self.alive.push(true);
        self.queued.push(false);
        self.touch(new);
        new
    }

    /// Joins each of some vertices to each of some others.
    pub fn join(&mut self, left: &[u32], right: &[u32]) {
        for (own, others) in [(left, right), (right, left)] {
            for &v in own {
                self.clean(v);
                let list = &mut self.neighbors[v as usize];
                list.extend(others);
                list.sort();
                list.dedup();
                self.degree[v as usize] = list.len() as u32;
            }
        }
    }
}
