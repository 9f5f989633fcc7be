//! What a planner asks: the survey, the receivers' roles and the radio link.

use std::collections::BTreeSet;

use fracopt_io::text::quoted;
use ndarray::Array2;

use crate::{Cell, Invalid, Link, Plan, Service, Survey, require, rounded_worth};

/// The most receivers in use at once: the base, the antennas and the femtocells.
const MAX_OPEN: usize = 128;
/// A femtocell's gain that is this close to the macrocell's sum, relative to it, ties with it.
/// Rounding would otherwise put 0.8 above 0.1 + 0.7.
pub(crate) const TIE: f64 = 1e-13;

/// Which formulas hold where the thesis misprints them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// The ones that follow from (3.5).
    #[default]
    Corrected,
    /// The printed (3.8b), (3.23c) and (4.8e), for comparison with the thesis.
    Printed,
}

/// A receiver that serves users on its own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Femtocell {
    /// Its index among the receivers.
    pub receiver: usize,
    /// The users who may use it. Default: everyone.
    pub users: Option<BTreeSet<usize>>,
    /// The most connections that it takes. Default: no cap.
    pub cap: Option<usize>,
}

impl Femtocell {
    /// An open femtocell with no cap.
    pub fn new(receiver: usize) -> Self {
        Self { receiver, users: None, cap: None }
    }

    pub(crate) fn admits(&self, user: usize) -> bool {
        self.users.as_ref().is_none_or(|users| users.contains(&user))
    }
}

/// Choose antennas so that the most connections meet their SINR.
///
/// Every receiver that is neither the base nor a femtocell is a candidate site.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The gains.
    pub survey: Survey,
    /// How many antennas to place besides the base.
    pub antennas: usize,
    /// The base's index among the receivers. Default: 0.
    pub base: usize,
    /// Default: none.
    pub femtocells: Vec<Femtocell>,
    /// Candidates that must be used. They count among the antennas. Default: none.
    pub required: Vec<usize>,
    /// Candidates that must not be used. Default: none.
    pub forbidden: Vec<usize>,
    /// Whether the antennas stand at the base instead of at candidates. Default: no.
    pub colocated: bool,
    /// Default: the thesis's.
    pub link: Link,
    /// Default: corrected.
    pub reading: Reading,
}

impl Problem {
    /// A problem with every default.
    pub fn new(survey: Survey, antennas: usize) -> Self {
        Self {
            survey,
            antennas,
            base: 0,
            femtocells: Vec::new(),
            required: Vec::new(),
            forbidden: Vec::new(),
            colocated: false,
            link: Link::default(),
            reading: Reading::default(),
        }
    }

    /// The receivers at which an antenna may be placed, rising.
    pub fn candidates(&self) -> Vec<usize> {
        let femtocells = self.femtocells.iter().map(|femtocell| &femtocell.receiver);
        let taken: BTreeSet<_> = femtocells.chain(&self.forbidden).chain([&self.base]).collect();
        (0..self.survey.receivers().len()).filter(|receiver| !taken.contains(receiver)).collect()
    }

    /// The sum of the weights of a plan's connections.
    ///
    /// # Panics
    /// If the plan names a user that the survey does not have.
    pub fn worth(&self, plan: &Plan) -> f64 {
        let users = self.survey.users();
        rounded_worth(plan.connections.iter().map(|it| users[it.user].service.weight).sum())
    }

    /// The link as one user sees it.
    #[doc(hidden)]
    #[inline]
    pub fn link_of(&self, user: usize) -> Link {
        self.survey.users()[user].service.on(self.link)
    }

    /// Whether any user has a weight other than 1.
    #[doc(hidden)]
    pub fn has_weights(&self) -> bool {
        self.survey.users().iter().any(|user| user.service.weight != 1.0)
    }

    /// Whether any user has a weight other than 1, or a target or rate other than the link's.
    #[doc(hidden)]
    pub fn has_services(&self) -> bool {
        let users = self.survey.users();
        self.has_weights() || users.iter().any(|user| user.service.on(self.link) != self.link)
    }

    /// Finds the first thing that gives the problem no meaning. The hidden methods assume that
    /// there is none.
    #[doc(hidden)]
    pub fn validate(&self) -> Result<(), Invalid> {
        self.link.validate()?;
        for user in self.survey.users().iter().filter(|user| user.service != Service::default()) {
            let own = user.service.on(self.link).validate();
            own.map_err(|cause| Invalid(format!("user {}: {cause}", quoted(&user.name))))?;
        }
        self.validate_roles()?;
        let Self { antennas, colocated, .. } = *self;
        let (required, candidates) = (self.required.len(), self.candidates().len());
        require!(
            !colocated || required == 0,
            "co-located antennas use no site, so none can be required"
        );
        require!(
            required <= antennas,
            "{required} sites are required, and the antennas are only {antennas}"
        );
        require!(
            colocated || antennas <= candidates,
            "{antennas} antennas are asked for, and the candidate sites are only {candidates}"
        );
        require!(
            antennas.saturating_add(self.femtocells.len()) < MAX_OPEN,
            "the base, the antennas and the femtocells may be {MAX_OPEN} receivers at most"
        );
        Ok(())
    }

    fn validate_roles(&self) -> Result<(), Invalid> {
        let receivers = self.survey.receivers();
        let mut roles = vec![None; receivers.len()];
        let given = std::iter::once((self.base, "the base"))
            .chain(self.femtocells.iter().map(|femtocell| (femtocell.receiver, "a femtocell")))
            .chain(self.required.iter().map(|&site| (site, "a required site")))
            .chain(self.forbidden.iter().map(|&site| (site, "a forbidden site")));
        for (receiver, role) in given {
            require!(receiver < roles.len(), "{role} is receiver {receiver} of {}", roles.len());
            let name = quoted(&receivers[receiver].name);
            if let Some(other) = roles[receiver].replace(role) {
                require!(other != role, "{name} is given twice as {role}");
                return Err(Invalid(format!("{name} cannot be both {other} and {role}")));
            }
        }
        for femtocell in &self.femtocells {
            let (name, users) = (&receivers[femtocell.receiver].name, self.survey.users().len());
            require!(
                !name.eq_ignore_ascii_case("macro"),
                "a femtocell cannot be named `macro`, which is the macrocell's name in plans"
            );
            let last = femtocell.users.as_ref().and_then(BTreeSet::last);
            require!(
                last.is_none_or(|&user| user < users),
                "femtocell {} admits a user past the survey's {users}",
                quoted(name)
            );
        }
        Ok(())
    }

    /// How many sites a plan names: none for co-located antennas.
    #[doc(hidden)]
    pub fn sites_to_open(&self) -> usize {
        if self.colocated { 0 } else { self.antennas }
    }

    /// Whether macrocell users are bound by the printed (3.8b).
    #[doc(hidden)]
    pub fn uses_printed_array(&self) -> bool {
        self.colocated && self.reading == Reading::Printed
    }

    /// The gains from each user to each antenna of the macrocell, the base first.
    ///
    /// A co-located array has as many antennas as the distributed system, base included. As
    /// printed it has one fewer.
    #[doc(hidden)]
    pub fn open_gains(&self, sites: &[usize]) -> Array2<f64> {
        if !self.colocated {
            let (open, gains) = ([&[self.base], sites].concat(), self.survey.gains());
            let gain = |(user, antenna): (usize, usize)| gains[(user, open[antenna])];
            return Array2::from_shape_fn((gains.nrows(), open.len()), gain);
        }
        let count = (self.antennas + usize::from(!self.uses_printed_array())).max(1);
        let mut gains = Array2::zeros((self.survey.users().len(), count));
        for (antenna, mut column) in gains.columns_mut().into_iter().enumerate() {
            column.assign(&self.survey.colocated_gains(self.base, antenna));
        }
        gains
    }

    /// The strongest femtocell that a user may use, the first of equals, with the gain to it.
    #[doc(hidden)]
    pub fn nearest_femtocell(&self, user: usize) -> Option<(usize, f64)> {
        let open = self.femtocells.iter().filter(|femtocell| femtocell.admits(user));
        let gains = open.map(|cell| (cell.receiver, self.survey.gain(user, cell.receiver)));
        gains.rev().max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The cell of a user whose gains to the macrocell's antennas sum to `combined`. A tie goes to
    /// the macrocell.
    #[doc(hidden)]
    pub fn cell_of(&self, user: usize, combined: f64) -> Cell {
        match self.nearest_femtocell(user) {
            Some((receiver, gain)) if gain > combined * (1.0 + TIE) => Cell::Femto(receiver),
            _ => Cell::Macro,
        }
    }
}
