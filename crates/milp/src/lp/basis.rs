//! Bases that outlive edits of an LP.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Lp, RowIds};
use crate::{Basis, BasisStatus};

/// A basis that any LP of the same problem can start from, whatever rows it has gained or lost.
#[derive(Debug)]
pub struct SavedBasis {
    pub(super) basis: Basis,
    pub(super) row_ids: RowIds,
}

impl SavedBasis {
    /// The status of each column, and of each row that the LP then had.
    pub fn statuses(&self) -> &Basis {
        &self.basis
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.basis.columns.len() + self.basis.rows.len()
    }

    /// The basis for these rows, in which the new ones are basic. There is none if a row that is gone
    /// was not basic.
    pub(super) fn for_rows(&self, row_ids: &RowIds) -> Option<Cow<'_, Basis>> {
        if self.row_ids == *row_ids {
            return Some(Cow::Borrowed(&self.basis));
        }
        let mut rows = vec![BasisStatus::Basic; row_ids.len()];
        for (id, &status) in self.row_ids.iter().zip(&self.basis.rows) {
            if status != BasisStatus::Basic {
                rows[row_ids.binary_search(id).ok()?] = status;
            }
        }
        Some(Cow::Owned(Basis::new(self.basis.columns.clone(), rows)))
    }
}

impl Lp<'_> {
    /// The basis that the next solve would start from, if the back end gives one.
    pub fn basis(&self) -> Option<Arc<SavedBasis>> {
        self.start.clone().or_else(|| {
            let (engine, row_ids) = self.engine.as_ref()?;
            let size = (self.scaled.columns.len(), row_ids.len());
            let basis = engine.basis().filter(|it| (it.columns.len(), it.rows.len()) == size)?;
            Some(Arc::new(SavedBasis { basis, row_ids: Arc::clone(row_ids) }))
        })
    }

    /// Makes the next solve start from a basis. One that does not fit is passed over.
    pub fn start_from(&mut self, basis: Arc<SavedBasis>) {
        if basis.basis.columns.len() == self.scaled.columns.len() {
            self.start = Some(basis);
        }
    }
}
