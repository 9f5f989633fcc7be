//! A graph that the rules edit, with the vertices that they have yet to look at.

use std::collections::VecDeque;

use super::Log;
use crate::Graph;

pub struct Remainder {
    /// Rising, and with removed vertices left in until the list is next cleaned.
    neighbors: Vec<Vec<u32>>,
    degree: Vec<u32>,
    alive: Vec<bool>,
    /// Vertices of degree 2 or less, whose rules are cheap and go first.
    urgent: Vec<u32>,
    queue: VecDeque<u32>,
    queued: Vec<bool>,
    pub(super) log: Log,
}

impl Remainder {
    pub fn of(graph: &Graph) -> Self {
        let count = graph.vertex_count();
        let mut remainder = Self {
            neighbors: graph.vertices().map(|v| graph.row(v).to_vec()).collect(),
            degree: graph.vertices().map(|v| graph.degree(v) as u32).collect(),
            alive: vec![true; count],
            urgent: Vec::new(),
            queue: VecDeque::new(),
            queued: vec![false; count],
            log: Log { count, ..Log::default() },
        };
        remainder.touch_all();
        remainder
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

    /// The neighbours of the vertex that [`Remainder::next`] gave, until the graph changes.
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

    fn touch(&mut self, v: u32) {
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

    /// Puts a vertex in the set.
    pub fn take(&mut self, v: u32) {
        self.log.push([&[], &[], &[v]]);
        for u in self.remove(v) {
            self.remove(u);
        }
    }

    /// Replaces the independent set `inner`, and its neighbours `outer`, which are independent and one more,
    /// by a vertex that stands for `outer`.
    pub fn fold(&mut self, inner: &[u32], outer: &[u32]) {
        inner.iter().for_each(|&v| _ = self.remove(v));
        let mut union: Vec<u32> = outer.iter().flat_map(|&v| self.remove(v)).collect();
        union.sort();
        union.dedup();
        // The merged vertex has the highest number yet, so the lists stay rising.
        let merged = self.alive.len() as u32;
        for &u in &union {
            self.neighbors[u as usize].push(merged);
            self.degree[u as usize] += 1;
        }
        self.degree.push(union.len() as u32);
        self.neighbors.push(union);
        self.alive.push(true);
        self.queued.push(false);
        self.log.count += 1;
        self.log.push([&[merged], outer, inner]);
        self.touch(merged);
    }

    /// Removes two sets of one size, of which some maximum set holds one and avoids the other. Their
    /// common neighbours go too, and the other neighbours of one are joined to those of the other.
    pub fn alternate(&mut self, a: &[u32], b: &[u32]) {
        let [mut left, mut right] = [a, b].map(|side| {
            let mut around: Vec<u32> = side.iter().flat_map(|&v| self.remove(v)).collect();
            around.sort_unstable();
            around.dedup();
            around
        });
        left.iter().filter(|v| right.binary_search(v).is_ok()).for_each(|&v| _ = self.remove(v));
        for side in [&mut left, &mut right] {
            side.retain(|&v| self.alive[v as usize]);
        }
        for (own, others) in [(&left, &right), (&right, &left)] {
            for &v in own {
                self.clean(v);
                let list = &mut self.neighbors[v as usize];
                list.extend(others);
                list.sort();
                list.dedup();
                self.degree[v as usize] = list.len() as u32;
            }
        }
        self.log.push([&left, b, a]);
    }
}
