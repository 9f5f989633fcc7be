//! The problem as models, and the way back from a model's point to a plan.

mod compact;
mod conditioning;
mod literal;
mod rounding;

use fracopt_linearize::{Linearization, linearize};
use fracopt_model::{ConstraintId, Expr, Model, Var};
use fracopt_radio::{Cell, Problem};
use itertools::Itertools;

pub(crate) use self::compact::compact;
pub(crate) use self::conditioning::conditioned;
pub use self::literal::literal;
pub(crate) use self::literal::literal_on;
pub use self::rounding::Rounded;
use crate::Error;

/// Interference is written no larger than this, which only loosens a row. The compiler refuses
/// numbers near a solver's infinity.
const HUGE: f64 = 1e15;

/// A model that maximises the worth of the admitted connections, and what its variables mean.
#[derive(Clone, Debug, Default)]
pub struct Formulation {
    /// The model.
    pub model: Model,
    /// The rows to multiply by variables when it is compiled.
    rlt: Vec<(ConstraintId, Var)>,
    /// The sites that are open whatever the variables say.
    fixed: Vec<usize>,
    /// Each other site, and whether it is open: the thesis's `q`.
    pub(crate) sites: Vec<(usize, Var)>,
    /// How many of those are open.
    to_open: usize,
    pub(crate) admissions: Vec<Admission>,
}

/// Whether one connection of a user is admitted to a cell: the thesis's `z` and `y`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Admission {
    user: usize,
    cell: Cell,
    pub var: Var,
}

impl Formulation {
    /// The MILP. Products stay unmerged, so that it has the thesis's variables.
    pub fn compile(&self) -> Result<Linearization, Error> {
        let mut settings = fracopt_linearize::Settings::default();
        (settings.rlt, settings.unmerged) = (self.rlt.clone(), true);
        Ok(linearize(&self.model, &settings)?)
    }

    /// Sets the objective, and adds the femtocells' caps.
    fn finish(mut self, problem: &Problem, worth: impl Fn(usize) -> f64) -> Self {
        for femtocell in &problem.femtocells {
            let held =
                self.admissions.iter().filter(|it| it.cell == Cell::Femto(femtocell.receiver));
            if let Some(cap) = femtocell.cap.filter(|&cap| cap < held.clone().count()) {
                let held: Expr = held.map(|admission| admission.var).sum();
                self.model.at_most(format!("cap{}", femtocell.receiver), held, cap as f64);
            }
        }
        self.model.maximize(self.worth(worth));
        self
    }

    /// The worth of the admitted connections, from that of each user's.
    fn worth(&self, worth: impl Fn(usize) -> f64) -> Expr {
        self.admissions.iter().map(|admission| worth(admission.user) * admission.var).sum()
    }

    /// The antennas of a point: the sites with the largest values, the first of equals.
    pub(crate) fn antennas(&self, point: &[f64]) -> Vec<usize> {
        let falling =
            self.sites.iter().sorted_by(|a, b| point[b.1.index()].total_cmp(&point[a.1.index()]));
        falling
            .take(self.to_open)
            .map(|site| site.0)
            .chain(self.fixed.iter().copied())
            .sorted()
            .collect()
    }
}
