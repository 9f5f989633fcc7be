//! The random cells of Sections 3.4 and 4.4.

use crate::draws::{Draws, Stream};
use crate::survey::require_computable;
use crate::{Femtocell, Invalid, Laws, Position, Problem, Receiver, Survey, User, require};

/// A square in which a share of the users gather.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hotspot {
    /// Its centre, in metres east and north of the base.
    pub centre: (f64, f64),
    /// Its side in metres.
    pub side: f64,
    /// Its share of the users, rounded down.
    pub share: f64,
}

/// A recipe for a square cell with the base at its centre and everything else placed at random.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scenario {
    /// The side of the cell in metres.
    pub side: f64,
    /// The number of users, named `u1`, `u2`, ...
    pub users: usize,
    /// Where some of them gather. The rest are spread over the cell.
    pub hotspots: Vec<Hotspot>,
    /// The number of candidate sites, named `c1`, `c2`, ...
    pub candidates: usize,
    /// The number of femtocells, named `f1`, `f2`, ...
    pub femtocells: usize,
    /// The path-gain laws.
    pub laws: Laws,
}

impl Scenario {
    /// One of the five scenarios of Chapter 3, or of the two of Chapter 4.
    pub fn thesis(chapter: usize, number: usize) -> Result<Self, Invalid> {
        let pair = |share| {
            [(100.0, 200.0), (-100.0, -200.0)].map(|centre| Hotspot { centre, side: 200.0, share })
        };
        let (users, hotspots) = match (chapter, number) {
            (3 | 4, 1) => (75, Vec::new()),
            (3 | 4, 2) => (100, Vec::new()),
            (3, 3) => (75, vec![Hotspot { centre: (100.0, 350.0), side: 250.0, share: 0.5 }]),
            (3, 4) => (100, pair(0.25).into()),
            (3, 5) => (100, pair(0.125).into()),
            _ => {
                return Err(Invalid(format!(
                    "Chapter {chapter} has no scenario {number}; Chapter 3 has 1 to 5, \
                     and Chapter 4 has 1 and 2"
                )));
            }
        };
        let femtocells = usize::from(chapter == 4);
        Ok(Self { side: 1000.0, users, hotspots, candidates: 4, femtocells, laws: Laws::default() })
    }

    /// Draws a cell, in which `antennas` are to be placed. A seed gives the same gains, to the
    /// bit, on every platform.
    pub fn draw(&self, antennas: usize, seed: u64) -> Result<Problem, Invalid> {
        let receivers = self.candidates.saturating_add(self.femtocells).saturating_add(1);
        require_computable(self.users, receivers)?;
        let shares = || self.hotspots.iter().map(|hotspot| hotspot.share);
        require!(
            shares().all(|share| share >= 0.0) && shares().sum::<f64>() <= 1.0 + 1e-9,
            "the hotspots' shares must be 0 or more, and 1 or less in all"
        );
        let cell = Hotspot { centre: (0.0, 0.0), side: self.side, share: 1.0 };
        let size = |hotspot: &Hotspot| (hotspot.share * self.users as f64) as usize;
        let spread = self.users.saturating_sub(self.hotspots.iter().map(size).sum());
        let gathered = self.hotspots.iter().flat_map(|spot| std::iter::repeat_n(spot, size(spot)));
        let mut draws = Draws::new(seed, Stream::Users);
        let users = std::iter::repeat_n(&cell, spread).chain(gathered).zip(1..).map(|(area, n)| {
            User { position: Some(area.point(&mut draws)), ..User::from(format!("u{n}")) }
        });

        let site = |name: String, position| Receiver { name, position: Some(position) };
        let centre = Position::Plane { x: 0.0, y: 0.0 };
        let mut sites = vec![(site("base".into(), centre), self.laws.base)];
        for (letter, count, stream, law) in [
            ('c', self.candidates, Stream::Candidates, self.laws.candidate),
            ('f', self.femtocells, Stream::Femtocells, self.laws.femtocell),
        ] {
            let mut draws = Draws::new(seed, stream);
            let placed = |n| (site(format!("{letter}{n}"), cell.point(&mut draws)), law);
            sites.extend((1..=count).map(placed));
        }
        let survey = Survey::from_positions(users.collect(), sites, seed)?;
        let femtocells = (1 + self.candidates..receivers).map(Femtocell::new).collect();
        Ok(Problem { femtocells, ..Problem::new(survey, antennas) })
    }
}

impl Hotspot {
    /// A point of the square, to the centimetre.
    fn point(&self, draws: &mut Draws) -> Position {
        let [x, y] = [self.centre.0, self.centre.1]
            .map(|centre| ((centre + (draws.uniform() - 0.5) * self.side) * 100.0).round() / 100.0);
        Position::Plane { x, y }
    }
}
