//! Users, receivers and the path gains between them.

use std::collections::{HashMap, HashSet};

use fracopt_io::text::quoted;
use ndarray::{Array1, Array2};

use crate::draws::{Draws, Stream};
use crate::{Invalid, Law, Position, Service, require};

/// The largest gain, 300 dB. Products of gains then stay far from overflow.
pub(crate) const MAX_GAIN: f64 = 1e30;
/// The most rows of a table.
pub(crate) const MAX_USERS: usize = 1_000_000;
/// The most connections that all users together may ask for.
pub(crate) const MAX_DEMAND: usize = 1_000_000;
/// The most gains that are computed from positions.
pub(crate) const MAX_COMPUTED: usize = 50_000_000;

/// A place from which connections are wanted.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct User {
    /// Its name.
    pub name: String,
    /// How many connections it wants. They are admitted one by one. Default: 1.
    pub demand: usize,
    /// Where it is. Default: unknown.
    pub position: Option<Position>,
    /// Its own target, rate and worth. Default: the link's, and a worth of 1.
    pub service: Service,
}

impl<S: Into<String>> From<S> for User {
    fn from(name: S) -> Self {
        Self { name: name.into(), demand: 1, position: None, service: Service::default() }
    }
}

/// The base, a candidate site or a femtocell. A [`Problem`](crate::Problem) says which.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Receiver {
    /// Its name.
    pub name: String,
    /// Where it is. Default: unknown.
    pub position: Option<Position>,
}

impl<S: Into<String>> From<S> for Receiver {
    fn from(name: S) -> Self {
        Self { name: name.into(), position: None }
    }
}

/// The path gain from every user to every receiver: the received signal-to-noise ratio at power 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Survey {
    users: Vec<User>,
    receivers: Vec<Receiver>,
    gains: Array2<f64>,
    /// For computed gains, each receiver's law and the seed of the shadowing.
    origin: Option<(Vec<Law>, u64)>,
}

impl Survey {
    /// A survey of measured gains, with one row of them for each user. Names will do for both
    /// receivers and users.
    pub fn new(
        receivers: impl IntoIterator<Item = impl Into<Receiver>>,
        rows: impl IntoIterator<Item = (impl Into<User>, impl AsRef<[f64]>)>,
    ) -> Result<Self, Invalid> {
        let receivers: Vec<Receiver> = receivers.into_iter().map(Into::into).collect();
        let (mut users, mut gains) = (Vec::new(), Array2::zeros((0, receivers.len())));
        for (user, row) in rows {
            let (user, row): (User, _) = (user.into(), row.as_ref());
            require!(
                gains.push_row(row.into()).is_ok(),
                "user {} has {} gains for {} receivers",
                quoted(&user.name),
                row.len(),
                receivers.len()
            );
            users.push(user);
        }
        Self { users, receivers, gains, origin: None }.validated()
    }

    /// A survey whose gains follow from positions, by each receiver's law.
    pub fn from_positions(
        users: Vec<User>,
        receivers: Vec<(Receiver, Law)>,
        seed: u64,
    ) -> Result<Self, Invalid> {
        let (receivers, laws): (Vec<Receiver>, Vec<Law>) = receivers.into_iter().unzip();
        laws.iter().try_for_each(Law::validate)?;
        require_computable(users.len(), receivers.len())?;
        let gains = Array2::zeros((users.len(), receivers.len()));
        let mut survey = Self { users, receivers, gains, origin: None };
        if let Some((name, _)) = survey.places().find(|(_, position)| position.is_none()) {
            return Err(Invalid(format!("{} has no position to compute gains from", quoted(name))));
        }
        survey = survey.validated()?;
        for (receiver, law) in laws.iter().enumerate() {
            let column = survey.draw(receiver, law, Draws::new(seed, Stream::Receiver(receiver)));
            survey.gains.column_mut(receiver).assign(&column);
        }
        Self { origin: Some((laws, seed)), ..survey }.validated()
    }

    fn draw(&self, receiver: usize, law: &Law, mut draws: Draws) -> Array1<f64> {
        let site = self.receivers[receiver].position;
        let gain = |user: &User| {
            let distance = user.position.zip(site).and_then(|(user, site)| user.distance(site));
            law.median_gain(distance.unwrap_or(f64::INFINITY))
                * draws.shadowing(law.shadowing_variance)
        };
        self.users.iter().map(gain).collect()
    }

    fn places(&self) -> impl Iterator<Item = (&str, Option<Position>)> {
        let users = self.users.iter().map(|user| (user.name.as_str(), user.position));
        users.chain(self.receivers.iter().map(|site| (site.name.as_str(), site.position)))
    }

    fn validated(self) -> Result<Self, Invalid> {
        require!(!self.receivers.is_empty(), "there is no receiver");
        let (mut seen, mut first) = (HashSet::new(), None);
        for (index, (name, position)) in self.places().enumerate() {
            let kind = if index < self.users.len() { "user" } else { "receiver" };
            require!(seen.insert((kind, name)), "two {kind}s are named {}", quoted(name));
            let Some(position) = position else { continue };
            if let Some(fault) = position.fault() {
                return Err(Invalid(format!("{kind} {}: {fault}", quoted(name))));
            }
            let (other, start) = *first.get_or_insert((name, position));
            require!(
                start.distance(position).is_some(),
                "of {} and {}, one is placed by x and y and the other by lat and lon",
                quoted(other),
                quoted(name)
            );
        }
        for user in &self.users {
            if let Some(fault) = user.service.fault() {
                return Err(Invalid(format!("user {}: {fault}", quoted(&user.name))));
            }
        }
        let demand = self.users.iter().fold(0, |sum, user| user.demand.saturating_add(sum));
        require!(demand <= MAX_DEMAND, "the demand is {demand} in all; the limit is {MAX_DEMAND}");
        for ((user, receiver), gain) in self.gains.indexed_iter() {
            require!(
                (0.0..=MAX_GAIN).contains(gain),
                "the gain from {} to {} is {gain:e}; it must be from 0 to {MAX_GAIN:e}",
                quoted(&self.users[user].name),
                quoted(&self.receivers[receiver].name)
            );
        }
        Ok(self)
    }

    /// The same survey with positions for the receivers that `sites` name. The gains stay.
    pub fn with_sites(mut self, sites: &[Receiver]) -> Result<Self, Invalid> {
        require!(self.origin.is_none(), "the gains of this survey follow from its own positions");
        for site in sites {
            let receiver = self.receiver(&site.name)?;
            self.receivers[receiver].position = site.position;
        }
        self.validated()
    }

    /// The users. Everything else refers to them by their index here.
    pub fn users(&self) -> &[User] {
        &self.users
    }

    /// The receivers. Everything else refers to them by their index here.
    pub fn receivers(&self) -> &[Receiver] {
        &self.receivers
    }

    /// The gain from a user to a receiver.
    ///
    /// # Panics
    /// If either index is out of range.
    pub fn gain(&self, user: usize, receiver: usize) -> f64 {
        self.gains[(user, receiver)]
    }

    /// The connections that all users together want.
    pub fn demand(&self) -> usize {
        self.users.iter().map(|user| user.demand).sum()
    }

    /// The index of the user with a name. Letter case counts only where it must.
    pub fn user(&self, name: &str) -> Result<usize, Invalid> {
        find("user", self.users.iter().map(|user| user.name.as_str()), name)
    }

    /// [`Survey::user`] for many names, in time that grows with their number and not its square.
    #[doc(hidden)]
    pub fn find_users<'a>(
        &self,
        names: impl Iterator<Item = &'a str>,
    ) -> impl Iterator<Item = Result<usize, Invalid>> {
        let known: HashMap<&str, usize> =
            self.users.iter().map(|user| user.name.as_str()).zip(0..).collect();
        names.map(move |name| known.get(name).map_or_else(|| self.user(name), |&user| Ok(user)))
    }

    /// The index of the receiver with a name. Letter case counts only where it must.
    pub fn receiver(&self, name: &str) -> Result<usize, Invalid> {
        Receiver::find(&self.receivers, name)
    }

    /// The gains to an antenna beside `base`, which is itself number 0. Measured gains are the
    /// base's again. Computed ones draw their own shadowing.
    pub(crate) fn colocated_gains(&self, base: usize, antenna: usize) -> Array1<f64> {
        match &self.origin {
            Some((laws, seed)) if antenna > 0 => self
                .draw(base, &laws[base], Draws::new(*seed, Stream::Colocated(antenna)))
                .mapv(|gain| gain.min(MAX_GAIN)),
            _ => self.gains.column(base).to_owned(),
        }
    }

    pub(crate) fn gains(&self) -> &Array2<f64> {
        &self.gains
    }

    /// Moves each receiver to its place, and gives it the name that it has in `model`.
    pub(crate) fn reorder(&mut self, places: &[usize], model: &[Receiver]) {
        let mut order: Vec<usize> = (0..places.len()).collect();
        order.sort_unstable_by_key(|&receiver| places[receiver]);
        let moved = |(&from, like): (&usize, &Receiver)| Receiver {
            name: like.name.clone(),
            position: self.receivers[from].position,
        };
        self.receivers = order.iter().zip(model).map(moved).collect();
        self.gains =
            Array2::from_shape_fn(self.gains.dim(), |(user, at)| self.gain(user, order[at]));
        if let Some((laws, _)) = &mut self.origin {
            *laws = order.iter().map(|&from| laws[from]).collect();
        }
    }
}

impl Receiver {
    /// The index of the receiver with a name.
    #[doc(hidden)]
    pub fn find(receivers: &[Self], name: &str) -> Result<usize, Invalid> {
        find("receiver", receivers.iter().map(|receiver| receiver.name.as_str()), name)
    }

    /// The index in `model` of each of `receivers`, unless one list has a name that the other lacks.
    /// `other` names the model in the error.
    #[doc(hidden)]
    pub fn places(receivers: &[Self], model: &[Self], other: &str) -> Result<Vec<usize>, Invalid> {
        let known: HashMap<&str, usize> =
            model.iter().map(|it| it.name.as_str()).zip(0..).collect();
        let place =
            |it: &Self| known.get(&*it.name).copied().or_else(|| Self::find(model, &it.name).ok());
        let places: Vec<Option<usize>> = receivers.iter().map(place).collect();
        let mut matches = vec![0; model.len()];
        places.iter().flatten().for_each(|&place| matches[place] += 1);
        let extra = places.iter().position(Option::is_none).map(|at| quoted(&receivers[at].name));
        for (receiver, matches) in model.iter().zip(matches) {
            let name = quoted(&receiver.name);
            let instead =
                extra.as_ref().map(|extra| format!(", and has {extra}, which {other} lacks"));
            let instead = instead.unwrap_or_default();
            require!(matches > 0, "it lacks the receiver {name}, which {other} has{instead}");
            require!(matches == 1, "two of its receivers are {name} but for letter case");
        }
        require!(
            extra.is_none(),
            "it has the receiver {}, which {other} lacks",
            extra.unwrap_or_default()
        );
        Ok(places.into_iter().flatten().collect())
    }
}

pub(crate) fn require_computable(users: usize, receivers: usize) -> Result<(), Invalid> {
    require!(
        users.max(receivers) <= MAX_DEMAND && users.saturating_mul(receivers) <= MAX_COMPUTED,
        "{users} users and {receivers} receivers are too many: \
         the limits are {MAX_DEMAND} of either and {MAX_COMPUTED} gains"
    );
    Ok(())
}

pub(crate) fn find<'a>(
    kind: &str,
    names: impl ExactSizeIterator<Item = &'a str> + Clone,
    name: &str,
) -> Result<usize, Invalid> {
    const SHOWN: usize = 8;
    if let Some(index) = names.clone().position(|known| known == name) {
        return Ok(index);
    }
    let folded = name.trim().to_lowercase();
    let alike = names.clone().enumerate().filter(|(_, known)| known.to_lowercase() == folded);
    if let [(index, _)] = alike.collect::<Vec<_>>()[..] {
        return Ok(index);
    }
    let more = if names.len() > SHOWN { ", ..." } else { "" };
    let known = names.take(SHOWN).map(quoted).collect::<Vec<_>>().join(", ");
    Err(Invalid(format!("no {kind} is named {}; the names are {known}{more}", quoted(name))))
}
