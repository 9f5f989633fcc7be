//! The random cells of Sections 3.4 and 4.4.

use crate::draws::{Draws, Stream};
use crate::survey::require_computable;
use crate::{
    Femtocell, Goal, Invalid, Laws, Position, Problem, Receiver, Service, Study, Survey, User,
    require,
};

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
    /// The services from which each user's is drawn, each with its odds. Default: none, so all are alike.
    pub services: Vec<(Service, f64)>,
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
        Ok(Self {
            side: 1000.0,
            users,
            hotspots,
            candidates: 4,
            femtocells,
            laws: Laws::default(),
            services: Vec::new(),
        })
    }

    /// Draws a cell, in which `antennas` are to be placed. A seed gives the same gains, to the
    /// bit, on every platform.
    pub fn draw(&self, antennas: usize, seed: u64) -> Result<Problem, Invalid> {
        self.draw_users(antennas, seed, seed)
    }

    /// Draws snapshots of one cell, named `1`, `2`, ... They have the same receivers, and their own users and
    /// shadowing. The first is what [`Scenario::draw`] gives.
    pub fn draw_study(
        &self,
        antennas: usize,
        seed: u64,
        snapshots: usize,
        goal: Goal,
    ) -> Result<Study, Invalid> {
        require_computable(
            self.users.saturating_mul(snapshots),
            self.candidates.saturating_add(self.femtocells),
        )?;
        // The step is odd and large, so that near seeds share no snapshot.
        let own_seed =
            |at: usize| seed.wrapping_add((at as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let draw =
            |at: usize| Ok(((at + 1).to_string(), self.draw_users(antennas, seed, own_seed(at))?));
        Study::new((0..snapshots).map(draw).collect::<Result<Vec<_>, _>>()?, goal)
    }

    /// Draws the receivers from one seed, and the users and the shadowing from another.
    fn draw_users(&self, antennas: usize, sites_seed: u64, seed: u64) -> Result<Problem, Invalid> {
        let receivers = self.candidates.saturating_add(self.femtocells).saturating_add(1);
        require_computable(self.users, receivers)?;
        let shares = || self.hotspots.iter().map(|hotspot| hotspot.share);
        require!(
            shares().all(|share| share >= 0.0) && shares().sum::<f64>() <= 1.0 + 1e-9,
            "the hotspots' shares must be 0 or more, and 1 or less in all"
        );
        let odds = || self.services.iter().map(|service| service.1);
        require!(
            odds().all(|odds| odds > 0.0 && odds.is_finite()),
            "a service's odds must be above 0"
        );
        let mut draws = Draws::new(seed, Stream::Services);
        let mut service = move || {
            let mut left = draws.uniform() * odds().sum::<f64>();
            let drawn = self.services.iter().find(|(_, odds)| {
                left -= odds;
                left < 0.0
            });
            drawn.or(self.services.last()).map_or_else(Service::default, |drawn| drawn.0)
        };
        let cell = Hotspot { centre: (0.0, 0.0), side: self.side, share: 1.0 };
        let size = |hotspot: &Hotspot| (hotspot.share * self.users as f64) as usize;
        let spread = self.users.saturating_sub(self.hotspots.iter().map(size).sum());
        let gathered = self.hotspots.iter().flat_map(|spot| std::iter::repeat_n(spot, size(spot)));
        let mut draws = Draws::new(seed, Stream::Users);
        let users =
            std::iter::repeat_n(&cell, spread).chain(gathered).zip(1..).map(|(area, n)| User {
                position: Some(area.point(&mut draws)),
                service: service(),
                ..User::from(format!("u{n}"))
            });

        let site = |name: String, position| Receiver { name, position: Some(position) };
        let centre = Position::Plane { x: 0.0, y: 0.0 };
        let mut sites = vec![(site("base".into(), centre), self.laws.base)];
        for (letter, count, stream, law) in [
            ('c', self.candidates, Stream::Candidates, self.laws.candidate),
            ('f', self.femtocells, Stream::Femtocells, self.laws.femtocell),
        ] {
            let mut draws = Draws::new(sites_seed, stream);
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
