//! An answer: antennas, and who is admitted at what power.

use crate::{Invalid, Survey, require};

/// Who serves a user.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    /// The base and the antennas, combined.
    Macro,
    /// The femtocell with this index among the receivers.
    Femto(usize),
}

/// One admitted connection.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Connection {
    /// The user's index.
    pub user: usize,
    /// Who serves it.
    pub cell: Cell,
    /// Its transmit power.
    pub power: f64,
}

impl Connection {
    /// A connection of a user in a cell.
    pub fn new(user: usize, cell: Cell, power: f64) -> Self {
        Self { user, cell, power }
    }
}

/// The antennas and the admitted connections.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The chosen candidates' indices among the receivers. Co-located antennas have none.
    pub antennas: Vec<usize>,
    /// The connections. A user appears once for each that it is given.
    pub connections: Vec<Connection>,
}

impl Plan {
    /// Refuses indices that the survey does not have.
    pub(crate) fn validate(&self, survey: &Survey) -> Result<(), Invalid> {
        let (users, receivers) = (survey.users().len(), survey.receivers().len());
        for &antenna in &self.antennas {
            require!(antenna < receivers, "the plan names receiver {antenna} of {receivers}");
        }
        for &Connection { user, cell, .. } in &self.connections {
            require!(user < users, "the plan names user {user} of {users}");
            if let Cell::Femto(receiver) = cell {
                require!(receiver < receivers, "the plan names receiver {receiver} of {receivers}");
            }
        }
        Ok(())
    }
}
