//! From a solver's point to a plan.
//!
//! The SINR rows have coefficients many orders of magnitude apart, so a solver's tolerance can admit
//! users who do not fit. A MILP also cannot say that a tie goes to the macrocell. So only the choice
//! of antennas and users is taken from a point, and the powers are computed afresh.

use fracopt_model::Var;
use fracopt_radio::{Loads, Plan, Problem};

use super::{Admission, Formulation};

/// What a point is worth.
pub struct Rounded {
    /// The point's users, without those who had to go for the rest to be served.
    pub plan: Plan,
    /// Sets of variables that are all 1 in the point, and in no plan. None if no user had to go.
    pub conflicts: Vec<Vec<Var>>,
}

impl Formulation {
    /// The plan behind a point whose first values are those of the model's variables.
    pub fn round(&self, problem: &Problem, point: &[f64]) -> Rounded {
        let loads = Loads::new(problem, &self.antennas(point));
        let serve = |admitted: &[Admission]| {
            loads.plan(&loads.counts(&admitted.iter().map(|it| it.user).collect::<Vec<_>>())?)
        };
        let open =
            self.sites.iter().filter(|(site, _)| loads.antennas.contains(site)).map(|site| site.1);
        let conflict =
            |admitted: &[Admission]| admitted.iter().map(|it| it.var).chain(open.clone()).collect();
        let mut admitted: Vec<Admission> =
            self.admissions.iter().copied().filter(|it| point[it.var.index()] > 0.5).collect();
        if let Some(plan) = serve(&admitted) {
            return Rounded { plan, conflicts: Vec::new() };
        }

        let home = |user| Some(loads.cells[loads.homes[loads.users.binary_search(&user).ok()?]].0);
        let misplaced = admitted.extract_if(.., |it| home(it.user) != Some(it.cell));
        let mut conflicts: Vec<Vec<Var>> = misplaced.map(|it| conflict(&[it])).collect();
        loop {
            if let Some(plan) = serve(&admitted) {
                return Rounded { plan, conflicts };
            }
            // The smaller a conflict is, the more points its cut removes.
            let mut core = admitted.clone();
            for at in (0..core.len()).rev() {
                let left_out = core.remove(at);
                if serve(&core).is_some() {
                    core.insert(at, left_out);
                }
            }
            conflicts.push(conflict(&core));
            admitted.retain(|it| Some(it.var) != core.last().map(|last| last.var));
        }
    }
}
