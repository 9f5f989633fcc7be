//! The LP that bounds a node of the tree.
//!
//! Each operation has an auxiliary column, with linear under- and overestimators ("planes") on the sides that the
//! program needs (see `Pull`). The LP is built afresh for each node, in that node's coordinates. It starts from the
//! parent's basis, with the parent's binding tangent cuts.

mod cut;
mod frame;
mod layout;
mod norm;
mod perspective;
mod reciprocals;
mod reduced_costs;
mod rlt;
mod separation;
mod vertices;

use std::sync::Arc;

use fracopt_core::{Limits, Sense};
use fracopt_expr::{Id, Linear};
use fracopt_milp::{Backend, Basis, BasisStatus, Change, Error, Lp, Problem, Row, Solved, Verdict};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::CUT_VIOLATION;

pub use self::cut::Cut;
use self::frame::{Frame, Scaled};
pub use self::layout::Layout;
use self::separation::Slot;

/// An unbounded LP is solved in a box of this many units, for a point to cut off or branch at.
const REACH: f64 = 1e3;
/// Separation ends after this many stalled rounds in a row.
const PATIENCE: usize = 2;
/// A round stalls if it closes less than this share of the gap. With no cutoff, the gap is taken from the earlier
/// rounds' gain.
const STALL: f64 = 0.03;

/// What a node's LP passes to its children's.
pub struct WarmStart {
    /// The status and the absolute value of each of the layout's columns.
    columns: Vec<(BasisStatus, f32)>,
    /// The rows that were not basic.
    slots: Vec<(Slot, BasisStatus)>,
    cuts: Vec<(Arc<Cut>, BasisStatus)>,
}

impl WarmStart {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.columns[..]) + size_of_val(&self.slots[..]) + 64 * self.cuts.len()
    }
}

/// What an LP proves of a node.
pub enum LpResult {
    /// The node has no point.
    Empty,
    /// The node's dual bound, which is at most the cutoff.
    CutOff(f64),
    /// The LP has a point.
    Point(LpPoint),
    /// Nothing, since the LP failed or was stopped.
    Unknown,
}

/// A point of an LP.
pub struct LpPoint {
    /// The value of each node that has a column.
    pub values: Vec<f64>,
    /// For each such node, about how much the bound moves with it.
    pub weights: Vec<f64>,
    /// The checked bound, which may be infinite.
    pub bound: f64,
}

enum Source {
    Slot(Slot),
    Cut(Arc<Cut>),
}

pub struct Relaxation<'a> {
    layout: &'a Layout<'a>,
    backend: &'a dyn Backend,
    lp: Lp<'a>,
    frame: Frame,
    ranges: Vec<Interval>,
    /// The LP's rows, and where each came from.
    rows: Vec<(Row, Source)>,
    objective: Scaled,
    /// The duals of the last LP that had a point.
    duals: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    pub fn new(layout: &'a Layout<'a>, backend: &'a dyn Backend) -> Result<Self, Error> {
        let lp = Lp::new(backend, &Problem::default())?;
        Ok(Self {
            layout,
            backend,
            lp,
            frame: Frame::default(),
            ranges: Vec::new(),
            rows: Vec::new(),
            objective: Scaled::default(),
            duals: Vec::new(),
        })
    }

    /// Builds the LP of some ranges, with no objective yet. See [`Layout::first_rows`] for `reference`.
    pub fn load(
        &mut self,
        ranges: &[Interval],
        warm: Option<&WarmStart>,
        reference: Option<&[f64]>,
    ) -> Result<(), Error> {
        let (layout, ranges) = (self.layout, &self.layout.column_ranges(ranges));
        let expected = |at: usize| match warm {
            Some(warm) => f64::from(warm.columns[at].1),
            None => reference.and_then(|it| it.get(layout.columns[at])).map_or(0.0, |it| it.abs()),
        };
        let frame = Frame::new(layout, ranges, |at| Some(expected(at)));
        let (problem, basis) = self.build(frame, ranges, warm, reference);
        self.lp.reload(problem, basis)
    }

    /// Like [`Relaxation::load`], but the LP is scaled by its coefficients and not by its ranges. That is slower, and
    /// better where a few values are far larger than the others in their rows, as they are under a big-M.
    pub fn load_equilibrated(
        &mut self,
        ranges: &[Interval],
        reference: Option<&[f64]>,
    ) -> Result<(), Error> {
        let ranges = &self.layout.column_ranges(ranges);
        let (problem, _) =
            self.build(Frame::new(self.layout, ranges, |_| None), ranges, None, reference);
        Lp::new(self.backend, &problem).map(|lp| self.lp = lp)
    }

    fn build(
        &mut self,
        frame: Frame,
        ranges: &[Interval],
        warm: Option<&WarmStart>,
        reference: Option<&[f64]>,
    ) -> (Problem, Option<Basis>) {
        let layout = self.layout;
        (self.frame, self.ranges) = (frame, ranges.to_vec());
        let (frame, mut statuses) = (&self.frame, Vec::new());
        self.rows.clear();
        self.duals.clear();
        layout.first_rows(ranges, reference, |slot, cut| {
            if let Some(row) = frame.row(cut) {
                let known = warm.and_then(|it| {
                    Some(it.slots[it.slots.binary_search_by_key(&slot, |it| it.0).ok()?].1)
                });
                statuses.push(known.unwrap_or(BasisStatus::Basic));
                self.rows.push((row, Source::Slot(slot)));
            }
        });
        for (cut, status) in warm.iter().flat_map(|warm| &warm.cuts) {
            if let Some(row) = frame.row(cut) {
                statuses.push(*status);
                self.rows.push((row, Source::Cut(Arc::clone(cut))));
            }
        }
        let basis = warm.map(|warm| {
            let kept = layout
                .columns
                .iter()
                .zip(&warm.columns)
                .filter(|it| frame.axes[*it.0].column.is_some());
            Basis::new(kept.map(|(_, column)| column.0).collect(), statuses)
        });
        let mut problem = Problem::new(Sense::Maximize);
        frame.lp_columns().for_each(|column| _ = problem.add_column(column));
        self.rows.iter().for_each(|(row, _)| _ = problem.add_row(row.clone()));
        self.objective = Scaled::default();
        (problem, basis)
    }

    /// Adds a local cut, which must hold for every improving point of this node and its descendants.
    pub fn add(&mut self, cut: Cut) {
        if let Some(row) = self.frame.row(&cut) {
            self.add_scaled(row, cut);
        }
    }

    fn add_scaled(&mut self, row: Row, cut: Cut) {
        if self.lp.add_row(row.clone()).is_ok() {
            self.rows.push((row, Source::Cut(Arc::new(cut))));
        }
    }

    /// The basis and the binding cuts, for the children's LPs.
    pub fn warm(&self, values: &[f64]) -> Option<WarmStart> {
        let saved = self.lp.basis()?;
        let basis = Some(saved.statuses()).filter(|basis| basis.rows.len() <= self.rows.len())?;
        let status = |node: usize| {
            self.frame.axes[node].column.map_or(BasisStatus::Lower, |at| basis.columns[at])
        };
        let columns =
            self.layout.columns.iter().map(|&node| (status(node), values[node].abs() as f32));
        let mut warm =
            WarmStart { columns: columns.collect(), slots: Vec::new(), cuts: Vec::new() };
        for ((_, source), &status) in
            self.rows.iter().zip(&basis.rows).filter(|it| *it.1 != BasisStatus::Basic)
        {
            match source {
                Source::Slot(slot) => warm.slots.push((*slot, status)),
                Source::Cut(cut) => warm.cuts.push((Arc::clone(cut), status)),
            }
        }
        Some(warm)
    }

    /// Maximises a combination of nodes, with up to `rounds` rounds of tangents. It may end once the bound is at most
    /// `cutoff`, which is minus infinity if there is none.
    pub fn maximize(
        &mut self,
        objective: &Linear,
        cutoff: f64,
        rounds: usize,
        limits: &Limits,
    ) -> LpResult {
        if self.set_objective(objective).is_none() {
            return LpResult::Unknown;
        }
        let mut last = match self.solve(cutoff, limits) {
            LpResult::Point(relaxed) => relaxed,
            other => return other,
        };
        let (mut first, mut idle) = (last.bound, 0);
        for _ in 0..rounds {
            if last.bound <= cutoff || idle >= PATIENCE || !self.separate(&last.values) {
                break;
            }
            let next = match self.solve(cutoff, limits) {
                LpResult::Point(next) => next,
                LpResult::Unknown => break,
                other => return other,
            };
            let bound = next.bound.min(last.bound);
            first = if first.is_finite() { first } else { bound };
            let gap =
                if cutoff.is_finite() { last.bound - cutoff } else { (first - bound) / 1024.0 };
            idle =
                if last.bound - bound > STALL * gap || bound.is_infinite() { 0 } else { idle + 1 };
            last = LpPoint { bound, ..next };
        }
        LpResult::Point(last)
    }

    /// Strong branching: the dual bound with one column in a narrower range, and no new cuts. The LP's bounds are
    /// restored afterwards, and its next solve starts from the basis that it had.
    pub fn strong_branch(
        &mut self,
        node: Id,
        range: Interval,
        cutoff: f64,
        limits: &Limits,
    ) -> f64 {
        let axis = self.frame.axes[node];
        let Some(column) = axis.column else { return f64::INFINITY };
        let own = self.frame.columns[column].1;
        let narrower = ((range - Interval::point(axis.origin)) * axis.unit.recip()).within(own);
        let set = |lp: &mut Lp, Interval { lower, upper }| {
            lp.apply(Change::Bounds { column, lower, upper })
        };
        let start = self.lp.basis();
        let bounded =
            set(&mut self.lp, narrower).map_or(LpResult::Unknown, |()| self.solve(cutoff, limits));
        start.into_iter().for_each(|basis| self.lp.start_from(basis));
        match (bounded, set(&mut self.lp, own)) {
            (LpResult::Empty, Ok(())) => f64::NEG_INFINITY,
            (LpResult::CutOff(bound) | LpResult::Point(LpPoint { bound, .. }), Ok(())) => bound,
            _ => f64::INFINITY,
        }
    }

    fn set_objective(&mut self, objective: &Linear) -> Option<()> {
        let mut scaled = self.frame.scaled(&objective.terms);
        scaled.constant = Some(scaled.constant? + Interval::point(objective.constant));
        let old = std::mem::replace(&mut self.objective, scaled).entries;
        let cleared = old.iter().map(|entry| (entry.0, 0.0));
        let mut costs = cleared.chain(self.objective.entries.iter().copied());
        costs.try_for_each(|(column, value)| self.lp.apply(Change::Cost { column, value }).ok())
    }

    /// Adds the deepest tangent of each operation that cuts a point off, and tells whether there was any.
    fn separate(&mut self, values: &[f64]) -> bool {
        let columns =
            self.frame.columns.iter().map(|&(node, _)| (values[node], self.frame.axes[node]));
        let point = Vec::from_iter(columns.map(|(value, axis)| (value - axis.origin) / axis.unit));
        let before = self.rows.len();
        for group in self.layout.tangents(&self.ranges, values) {
            let scored = group.into_iter().filter_map(|cut| {
                let row = self.frame.row(&cut)?;
                let depth = row.lower
                    - row.entries.iter().map(|&(at, value)| value * point[at]).sum::<f64>();
                (depth > CUT_VIOLATION / 16.0).then_some((depth, row, cut))
            });
            if let Some((_, row, cut)) = scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
                self.add_scaled(row, cut);
            }
        }
        self.rows.len() > before
    }

    fn solve(&mut self, cutoff: f64, limits: &Limits) -> LpResult {
        let (unit, constant) =
            (self.objective.unit, self.objective.constant.unwrap_or(Interval::ALL));
        let restored = |bound: f64| {
            if bound.is_finite() { (Interval::point(bound) * unit + constant).upper } else { bound }
        };
        let lp_cutoff =
            ((Interval::point(cutoff) - Interval::point(constant.upper)).lower / unit).next_down();
        let lp_cutoff = Some(lp_cutoff).filter(|it| it.is_finite() && cutoff.is_finite());
        match self.lp.solve(lp_cutoff, limits) {
            Verdict::Infeasible(_) => LpResult::Empty,
            Verdict::CutOff(bound) => LpResult::CutOff(restored(bound)),
            Verdict::Solved(solved) => {
                let relaxed = self.relaxed(&solved, restored(solved.bound));
                self.duals = solved.duals;
                LpResult::Point(relaxed)
            }
            Verdict::Unbounded => self.solve_in_a_box(limits),
            Verdict::Stopped => LpResult::Unknown,
            Verdict::Failed(error) => {
                tracing::debug!("an LP proves nothing, since {error}");
                LpResult::Unknown
            }
        }
    }

    fn solve_in_a_box(&mut self, limits: &Limits) -> LpResult {
        let set = |this: &mut Self, reach: f64| {
            for (column, (_, range)) in
                this.frame.columns.iter().enumerate().filter(|it| !it.1.1.is_bounded())
            {
                let Interval { lower, upper } = range.intersection(Interval::new(-reach, reach));
                this.lp.apply(Change::Bounds { column, lower, upper })?;
            }
            Ok::<(), Error>(())
        };
        let verdict =
            set(self, REACH).map_or_else(Verdict::Failed, |()| self.lp.solve(None, limits));
        match (set(self, f64::INFINITY), verdict) {
            (Ok(()), Verdict::Solved(solved)) => {
                LpResult::Point(self.relaxed(&solved, f64::INFINITY))
            }
            _ => LpResult::Unknown,
        }
    }

    fn relaxed(&self, solved: &Solved, bound: f64) -> LpPoint {
        let mut weights = vec![0.0; self.frame.axes.len()];
        let rows = self.rows.iter().map(|row| &row.0.entries).zip(solved.duals.iter().copied());
        for (entries, dual) in rows.chain([(&self.objective.entries, 1.0)]).filter(|it| it.1 != 0.0)
        {
            for &(column, value) in entries {
                let node = self.frame.columns[column].0;
                weights[node] +=
                    (dual * value).abs() * self.objective.unit / self.frame.axes[node].unit / 2.0;
            }
        }
        LpPoint { values: self.frame.values(&solved.values), weights, bound }
    }
}
