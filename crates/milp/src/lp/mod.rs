//! LPs that are edited and solved again from the last basis, with every claim checked.
//!
//! This file holds an LP's state and its edits. `engine` asks the back end, `solve` judges the answer,
//! `proof` turns multipliers into bounds, and `no_optimum` tells infeasible from unbounded.

mod basis;
mod cuts;
mod engine;
mod implied;
mod no_optimum;
mod proof;
mod reduction;
mod solve;
mod verdict;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use fracopt_core::Sense;
use fracopt_numerics::tolerance::SIMPLEX_NOISE;

pub use self::basis::SavedBasis;
pub use self::cuts::CutLp;
pub(crate) use self::no_optimum::has_improving_ray;
pub use self::verdict::{Solved, Verdict};
use crate::scaling::Scaling;
use crate::{Backend, Basis, Change, Error, LpEngine, Problem, Row};

/// The identity of the next row that is added to any LP. The rows that an LP starts with are numbered
/// from 0, so LPs of one problem share those.
static NEXT_ROW: AtomicU64 = AtomicU64::new(1 << 32);

/// The identity of each row of an LP, rising.
type RowIds = Arc<Vec<u64>>;

/// The LP relaxation of a problem, held in a back end between solves.
pub struct Lp<'a> {
    backend: &'a dyn Backend,
    /// What the back end sees: scaled, minimised, and with no constant.
    scaled: Problem,
    scaling: Scaling,
    sense: Sense,
    offset: f64,
    row_ids: RowIds,
    /// The engine, and the identities of the rows that it holds.
    engine: Option<(Box<dyn LpEngine>, RowIds)>,
    /// The changes that the engine has not seen.
    pending: Vec<Change>,
    /// A second engine, for the LP's reductions.
    reduction_engine: Option<Box<dyn LpEngine>>,
    /// The multipliers that came with the last answer.
    certificate: Option<Vec<f64>>,
    /// The basis that the next solve starts from, if it is not the engine's.
    start: Option<Arc<SavedBasis>>,
    /// Whether the LP is known to have an optimum, as the auxiliary LPs of `no_optimum` are.
    has_optimum: bool,
}

impl<'a> Lp<'a> {
    /// Takes a copy of the problem, with integrality dropped.
    pub fn new(backend: &'a dyn Backend, problem: &Problem) -> Result<Self, Error> {
        problem.validate()?;
        let mut scaled = problem.minimized();
        scaled.columns.iter_mut().for_each(|column| column.integer = false);
        let mut lp = Self {
            backend,
            scaling: Scaling::identity(&scaled),
            scaled,
            sense: problem.sense,
            offset: problem.offset,
            row_ids: Arc::new((0..problem.rows.len() as u64).collect()),
            engine: None,
            pending: Vec::new(),
            reduction_engine: None,
            certificate: None,
            start: None,
            has_optimum: false,
        };
        lp.rescale(Scaling::of);
        Ok(lp)
    }

    /// Takes another problem in place of its own, to be solved from `basis`. The caller has scaled it.
    pub fn reload(&mut self, mut problem: Problem, basis: Option<Basis>) -> Result<(), Error> {
        problem.validate()?;
        (self.sense, self.offset) = (problem.sense, std::mem::take(&mut problem.offset));
        problem.columns.iter_mut().for_each(|column| column.cost *= self.sense.sign());
        problem.sense = Sense::Minimize;
        (self.scaling, self.scaled) = (Scaling::identity(&problem), problem);
        self.row_ids = Arc::new((0..self.row_count() as u64).collect());
        let row_ids = || Arc::clone(&self.row_ids);
        self.start = basis.map(|basis| Arc::new(SavedBasis { basis, row_ids: row_ids() }));
        self.pending.clear();
        if let Some((mut engine, _)) = self.engine.take()
            && !self.scaled.columns.is_empty()
            && engine.replace(&self.scaled)?
        {
            self.engine = Some((engine, row_ids()));
        }
        Ok(())
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.scaled.rows.len()
    }

    /// Puts each value of a point that a simplex method left just off a bound or zero there. That distance is measured
    /// in the scaled LP, so it does not depend on the problem's units.
    pub fn remove_noise(&self, values: &mut [f64]) {
        for ((value, column), factor) in
            values.iter_mut().zip(&self.scaled.columns).zip(&self.scaling.columns)
        {
            let near = [column.lower, column.upper, 0.0]
                .into_iter()
                .find(|it| (*value / factor - it).abs() <= SIMPLEX_NOISE);
            *value = near.map_or(*value, |near| near * factor);
        }
    }

    /// Makes one edit, which the next solve sees.
    pub fn apply(&mut self, mut change: Change) -> Result<(), Error> {
        self.scaled.validate_change(change)?;
        if let Change::Cost { value, .. } = &mut change {
            *value *= self.sense.sign();
        }
        let mut scaled = self.scaling.change(change);
        if scaled != change && self.scaled.validate_change(scaled).is_err() {
            self.rescale(Scaling::identity);
            scaled = change;
        }
        self.edit(scaled);
        Ok(())
    }

    /// Makes a valid edit of the scaled problem.
    fn edit(&mut self, change: Change) {
        if self.scaled.apply_valid(change) {
            self.pending.push(change);
        }
    }

    /// Adds a row after the others.
    pub fn add_row(&mut self, row: Row) -> Result<(), Error> {
        let row = Row::new(row.name, row.lower, row.entries, row.upper);
        self.scaled.validate_row(&row)?;
        let mut scaled = row.clone();
        let mut factor = self.scaling.new_row(&mut scaled);
        if self.scaled.validate_row(&scaled).is_err() {
            self.rescale(Scaling::identity);
            (scaled, factor) = (row, 1.0);
        }
        self.scaled.rows.push(scaled);
        self.scaling.rows.push(factor);
        Arc::make_mut(&mut self.row_ids).push(NEXT_ROW.fetch_add(1, Ordering::Relaxed));
        Ok(())
    }

    /// Removes each row whose index `is_kept` refuses. The later rows move up.
    pub fn retain_rows(&mut self, is_kept: impl Fn(usize) -> bool) {
        let mut count = 0..;
        let places: Vec<Option<usize>> =
            (0..self.row_count()).map(|row| is_kept(row).then(|| count.next()).flatten()).collect();
        if !places.contains(&None) {
            return;
        }
        retain_placed(&mut self.scaled.rows, &places);
        retain_placed(&mut self.scaling.rows, &places);
        retain_placed(Arc::make_mut(&mut self.row_ids), &places);
        self.pending.retain_mut(|change| match change {
            Change::Sides { row, .. } | Change::Coefficient { row, .. } => {
                places[*row].inspect(|&place| *row = place).is_some()
            }
            Change::Bounds { .. } | Change::Cost { .. } => true,
        });
    }

    /// Drops the engine and the basis, and scales the user's problem afresh by the rule `choose`. It tells whether that
    /// gave other factors.
    fn rescale(&mut self, choose: fn(&Problem) -> Scaling) -> bool {
        let problem = self.scaling.undo(&self.scaled);
        let (scaling, scaled) = choose(&problem).apply(&problem);
        let is_new = scaling != self.scaling;
        (self.scaling, self.scaled, self.engine, self.start) = (scaling, scaled, None, None);
        is_new
    }
}

fn retain_placed<T>(items: &mut Vec<T>, places: &[Option<usize>]) {
    let mut places = places.iter();
    items.retain(|_| places.next().is_some_and(Option::is_some));
}
