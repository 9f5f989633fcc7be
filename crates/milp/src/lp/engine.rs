//! Bringing the back end's copy of an LP up to date, and asking it for an answer.

use std::sync::Arc;

use fracopt_core::Limits;

use super::reduction::Reduction;
use super::{Lp, SavedBasis};
use crate::{Error, LpAnswer};

impl Lp<'_> {
    /// What the back end says of the scaled LP as it now stands. It may stop once the optimum is known to
    /// be above `cutoff`. The evidence for an answer that is no optimum is left in `certificate`.
    pub(super) fn ask_backend(&mut self, cutoff: f64, limits: &Limits) -> Result<LpAnswer, Error> {
        if self.scaled.columns.is_empty() {
            let duals = vec![0.0; self.row_count()];
            return Ok(LpAnswer::Optimal { values: Vec::new(), duals });
        }
        self.certificate = None;
        // An engine that fails is not used again.
        let answer = match self.ask_about_reduction(cutoff, limits)? {
            Some(answer) => answer,
            None => self.ask_about_whole(cutoff, limits)?,
        };
        self.certificate.take_if(|it| it.len() != self.scaled.rows.len());
        Ok(answer)
    }

    /// The answer from the LP's [`Reduction`], if it has one and there is a basis to start from.
    fn ask_about_reduction(
        &mut self,
        cutoff: f64,
        limits: &Limits,
    ) -> Result<Option<LpAnswer>, Error> {
        let whole = &self.scaled;
        let Some(part) = Reduction::of(whole) else { return Ok(None) };
        let Some(start) = self.basis() else { return Ok(None) };
        let Some(basis) = start.for_rows(&self.row_ids) else { return Ok(None) };
        let mut engine = self.reduction_engine.take();
        if !engine.as_mut().map_or(Ok(false), |engine| engine.replace(&part.problem))? {
            engine = self.backend.load_lp(&part.problem)?;
        }
        let Some(mut engine) = engine else { return Ok(None) };
        engine.set_basis(&part.restrict(&basis));
        engine.set_cutoff(cutoff - Reduction::offset(whole));
        let answer = part.restore_answer(whole, engine.resolve(&part.problem, &[], limits)?);
        self.certificate = engine.certificate().map(|it| part.restore_multipliers(whole, it));
        let (basis, row_ids) =
            (engine.basis().map(|it| part.restore_basis(whole, it)), Arc::clone(&self.row_ids));
        self.start = Some(basis.map_or(start, |basis| Arc::new(SavedBasis { basis, row_ids })));
        self.reduction_engine = Some(engine);
        // The other engine is loaded afresh once that is less work than the changes that it has missed.
        if self.pending.len() > 8 * (whole.rows.len() + whole.columns.len()) {
            self.engine = None;
            self.pending.clear();
        }
        Ok(Some(answer))
    }

    fn ask_about_whole(&mut self, cutoff: f64, limits: &Limits) -> Result<LpAnswer, Error> {
        let mut engine = self.engine.take();
        if let Some((held, ids)) = &mut engine
            && !Arc::ptr_eq(ids, &self.row_ids)
        {
            let is_gone = |&row: &usize| self.row_ids.binary_search(&ids[row]).is_err();
            let removed: Vec<usize> = (0..ids.len()).filter(is_gone).collect();
            if !held.update_rows(&self.scaled, &removed)? {
                engine = None;
            }
        }
        let mut engine = match engine {
            Some((engine, _)) => engine,
            None => {
                self.pending.clear();
                match self.backend.load_lp(&self.scaled)? {
                    Some(engine) => engine,
                    None => return self.backend.solve_lp(&self.scaled, limits),
                }
            }
        };
        if let Some(basis) = self.start.take().as_ref().and_then(|it| it.for_rows(&self.row_ids)) {
            engine.set_basis(&basis);
        }
        engine.set_cutoff(cutoff);
        let answer = engine.resolve(&self.scaled, &self.pending, limits)?;
        self.pending.clear();
        self.certificate = engine.certificate();
        self.engine = Some((engine, Arc::clone(&self.row_ids)));
        Ok(answer)
    }
}
