//! The LP of one node: its rows, its fixed vertices, and what its duals prove.

use std::collections::HashSet;

use fracopt_core::Limits;

use super::super::Instance;
use super::super::incumbent::Incumbent;
use super::cliques::Cliques;
use super::row::Row;
use super::{LpSolver, PackingLp, PackingPoint, WHOLE, odd_cycles};

/// The duals are rounded to this many binary places of the weights' unit.
const PLACES: u32 = 12;
/// The largest cost that the solver sees is about 2 to this power. Its absolute tolerances then hide few digits of the weights.
const COST_BITS: i32 = 20;
/// A row is dropped after it has had no price in this many solves.
const MAX_IDLE: u32 = 12;

pub struct Relaxed {
    pub values: Vec<f64>,
    pub bound: i128,
    /// The reduced-cost fixings, which hold for every set that beats the incumbent.
    pub implied: Vec<(usize, bool)>,
}

pub struct Relaxation<'a> {
    instance: &'a Instance,
    lp: Box<dyn PackingLp + 'a>,
    cliques: Cliques<'a>,
    /// Each row, and the solves since it last had a price.
    rows: Vec<(Row, u32)>,
    known: HashSet<Row>,
    /// What is decided of each vertex, here and in the solver.
    decided: Vec<Option<bool>>,
    told: Vec<Option<bool>>,
    /// The weight that a cost of 1 stands for.
    unit: f64,
    new_rows: usize,
    work: usize,
}

impl<'a> Relaxation<'a> {
    pub fn new(instance: &'a Instance, solver: &'a dyn LpSolver) -> Option<Self> {
        let unit = 2_f64.powi((instance.weights.iter().max()?.ilog2() as i32 - COST_BITS).max(0));
        let costs = Vec::from_iter(instance.weights.iter().map(|&it| it as f64 / unit));
        let mut relaxation = Self {
            instance,
            lp: solver.packing(&costs)?,
            cliques: Cliques::new(instance),
            rows: Vec::new(),
            known: HashSet::new(),
            decided: vec![None; instance.len()],
            told: vec![None; instance.len()],
            unit,
            new_rows: 0,
            work: 0,
        };
        let cover = relaxation.cliques.cover();
        relaxation.add(cover);
        Some(relaxation)
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.cliques.work)
    }

    /// Makes these the only decisions, and tells whether they agree with each other.
    pub fn decide(&mut self, decisions: impl Iterator<Item = (usize, bool)>) -> bool {
        self.decided.fill(None);
        self.decide_also(decisions)
    }

    pub fn decide_also(&mut self, decisions: impl IntoIterator<Item = (usize, bool)>) -> bool {
        decisions.into_iter().all(|(v, value)| {
            let mut set = |v: usize, value: bool| self.decided[v].replace(value) != Some(!value);
            set(v, value) && (!value || self.instance.graph.neighbors(v).all(|u| set(u, false)))
        })
    }

    fn with(&self, value: Option<bool>) -> Vec<usize> {
        (0..self.decided.len()).filter(|&v| self.decided[v] == value).collect()
    }

    pub fn free(&self) -> Vec<usize> {
        self.with(None)
    }

    pub fn chosen(&self) -> Vec<usize> {
        self.with(Some(true))
    }

    /// Solves the LP, and offers the set that its point rounds to. If the solve fails, all duals count as 0.
    pub fn solve(&mut self, best: &Incumbent, limits: &Limits) -> Relaxed {
        for (v, told) in self.told.iter_mut().enumerate().filter(|it| *it.1 != self.decided[it.0]) {
            *told = self.decided[v];
            self.lp.fix(v, *told);
        }
        let (count, rows) = (self.instance.len(), self.rows.len());
        let is_complete = |it: &PackingPoint| it.values.len() == count && it.duals.len() == rows;
        let PackingPoint { values, duals } =
            self.lp.solve(limits).filter(is_complete).unwrap_or_else(|| {
                let halves = self.decided.iter().map(|it| it.map_or(0.5, f64::from));
                PackingPoint { values: halves.collect(), duals: vec![0.0; rows] }
            });
        self.count_work(&values);
        let (reduced, total) = self.priced(&duals);

        let mut order = Vec::from_iter(0..count);
        order.sort_by_cached_key(|&v| {
            (((1.0 - values[v]) * 1e4) as i64, -reduced[v], -self.instance.weights[v])
        });
        best.offer(self.instance.greedy(order));
        let room = total - ((best.weight() + 1) << PLACES);
        let is_implied = |&v: &usize| self.decided[v].is_none() && reduced[v].abs() > room;
        let implied = (0..count).filter(is_implied).map(|v| (v, reduced[v] > 0)).collect();
        self.rows
            .iter_mut()
            .zip(&duals)
            .for_each(|(row, &dual)| row.1 = if dual > 0.0 { 0 } else { row.1 + 1 });
        Relaxed { values, bound: total >> PLACES, implied }
    }

    /// Estimates the work of the solve that gave a point. The formula was fitted to the times of CBC's LPs: a pivot costs more the
    /// more variables are fractional, unless the graph is so sparse that the basis's factors are too.
    fn count_work(&mut self, values: &[f64]) {
        let entries: usize = self.rows.iter().map(|row| row.0.vertices.len()).sum();
        let fractional = values.iter().filter(|&x| (x - x.round()).abs() > WHOLE).count();
        let pivots = 8 + std::mem::take(&mut self.new_rows) + fractional / 8;
        let fill = 4 + fractional.min(400) * (self.instance.sweep() / values.len()).min(32) / 256;
        self.work += 40 * values.len() + entries * 20 + entries.min(20_000) * pivots * fill;
    }

    /// Each vertex's weight less the prices of its rows, and the bound that this gives, both in fixed point. Any prices that are
    /// not negative give a bound.
    fn priced(&self, duals: &[f64]) -> (Vec<i128>, i128) {
        let mut reduced = Vec::from_iter(self.instance.weights.iter().map(|it| it << PLACES));
        let (most, mut total) = (reduced.iter().copied().max().unwrap_or(0), 0_i128);
        for ((row, _), dual) in self.rows.iter().zip(duals).filter(|it| *it.1 > 0.0) {
            let price = ((dual * self.unit * f64::from(1 << PLACES)).round() as i128).min(most);
            row.vertices
                .iter()
                .for_each(|&v| reduced[v as usize] = reduced[v as usize].saturating_sub(price));
            total = total.saturating_add(price.saturating_mul(row.most.into()));
        }
        // The gains come first, since a sum that has overflowed must stay so.
        let gains = reduced.iter().zip(&self.decided).filter(|it| *it.1 != Some(false));
        let total = gains.clone().fold(total, |sum, it| sum.saturating_add(*it.0.max(&0)));
        let losses = gains.filter(|it| it.1.is_some() && total < i128::MAX).map(|it| *it.0.min(&0));
        let total = losses.fold(total, i128::saturating_add).max(-1);
        (reduced, total)
    }

    /// Adds rows that a point violates, and tells whether it found any.
    pub fn separate(&mut self, values: &[f64], is_root: bool) -> bool {
        let mut found = self.cliques.violated(values);
        if found.len() <= self.rows.len() / 50
            && values.iter().any(|x| (x - x.round()).abs() > WHOLE)
        {
            let effort = if is_root { 256 } else { 16 } * self.instance.sweep().min(100_000);
            let (cycles, work) =
                odd_cycles::violated(&self.instance.graph, values, self.rows.len(), effort);
            found.extend(cycles);
            self.work += work;
        }
        let is_kept = Vec::from_iter(self.rows.iter().map(|row| row.1 <= MAX_IDLE));
        if self.rows.len() > self.instance.len()
            && 8 * is_kept.iter().filter(|&&it| !it).count() > self.rows.len()
        {
            self.lp.retain_rows(&is_kept);
            self.rows
                .extract_if(.., |row| row.1 > MAX_IDLE)
                .for_each(|row| _ = self.known.remove(&row.0));
        }
        self.add(found)
    }

    fn add(&mut self, rows: Vec<Row>) -> bool {
        let before = self.rows.len();
        for mut row in rows {
            row.vertices.sort_unstable();
            if self.known.insert(row.clone()) {
                self.lp.add_row(&row.vertices, row.most);
                self.rows.push((row, 0));
            }
        }
        self.new_rows += self.rows.len() - before;
        self.rows.len() > before
    }
}
