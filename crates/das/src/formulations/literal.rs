//! The thesis's own models: DASLP (3.6), CLAP (3.8) and DASFP (4.8).
//!
//! Compiled, they are RDASLP (3.10), the linearized CLAP and RDASFP (4.19). The order of the factors
//! in each product is the one that gives the thesis's variables (3.9).

use fracopt_model::{Expr, Var};
use fracopt_radio::{Cell, Loads, Problem, Reading};
use itertools::Itertools;

use super::{Admission, Formulation, HUGE};
use crate::Error;
use crate::antenna_sets::AntennaSets;

/// The most products that a model may have. It takes about 2 kB for each.
const MAX_PRODUCTS: usize = 500_000;

/// Powers are in the unit that makes their maximum the thesis's, since it is every product's big-M.
const MAX_POWER: f64 = 10.0;

/// One connection that may be admitted.
struct Slot {
    user: usize,
    name: String,
    /// The gains to the antennas that are always open, and then to the candidates.
    gains: Vec<f64>,
    macrocell: Var,
    /// The femtocell that it may belong to, its gain there, and whether it is admitted there.
    femtocell: Option<(usize, f64, Var)>,
    power: Var,
}

impl Slot {
    fn admitted(&self) -> Expr {
        self.femtocell.iter().map(|femtocell| femtocell.2).chain([self.macrocell]).sum()
    }
}

struct Builder<'a> {
    problem: &'a Problem,
    form: Formulation,
    /// The number of antennas that are always open.
    always: usize,
    slots: Vec<Slot>,
}

/// DASLP, or CLAP for co-located antennas, or DASFP if there are femtocells.
///
/// `tightened` adds (3.14) to the first two, which makes RDASLP-2, and (4.23) and (4.24) to the last.
pub fn literal(problem: &Problem, tightened: bool) -> Result<Formulation, Error> {
    let sets = AntennaSets::new(problem);
    let candidates = sets.with(&sets.optional);
    let (count, antennas) = (copies(problem).sum::<usize>() as f64, candidates.len() as f64 + 1.0);
    let cells = if problem.femtocells.is_empty() { 1.0 } else { 2.0 };
    let products = count * (count * cells * (antennas + cells - 1.0) + antennas * antennas);
    if products > MAX_PRODUCTS as f64 {
        return Err(Error::TooLarge(format!(
            "the thesis's model would have about {products} variables, and the limit is {MAX_PRODUCTS}; \
             use `--method search`"
        )));
    }

    let mut form = Formulation { to_open: problem.sites_to_open(), ..Formulation::default() };
    for &site in &candidates {
        let least = f64::from(problem.required.contains(&site));
        form.sites.push((site, form.model.integer(format!("q{site}"), least, 1.0)));
    }
    Ok(build(problem, form, &candidates, tightened))
}

/// The same model with these antennas open and no others, so that each `q` is a constant. Its LP is that of
/// [`literal`] with `q` fixed, where the products that differ only by a factor `q` are equal or zero.
pub(crate) fn literal_on(problem: &Problem, antennas: &[usize], tightened: bool) -> Formulation {
    build(
        problem,
        Formulation { fixed: antennas.into(), ..Formulation::default() },
        antennas,
        tightened,
    )
}

/// How many connections of each user the model has.
fn copies(problem: &Problem) -> impl Iterator<Item = usize> {
    let most = Loads::ceiling(problem);
    problem.survey.users().iter().map(move |user| user.demand.min(most))
}

/// Completes a formulation whose `sites` are the last of those `heard`.
fn build(problem: &Problem, form: Formulation, heard: &[usize], tightened: bool) -> Formulation {
    let gains = problem.open_gains(heard);
    let always = gains.ncols() - form.sites.len();
    let mut builder = Builder { problem, form, always, slots: Vec::new() };
    for (user, copies) in copies(problem).enumerate() {
        (0..copies).for_each(|copy| builder.add_slot(user, copy, gains.row(user).to_vec()));
    }
    builder.add_rows(tightened);
    builder.form.finish(problem, |_| 1.0)
}

impl Builder<'_> {
    fn add_slot(&mut self, user: usize, copy: usize, gains: Vec<f64>) {
        let name = if copy == 0 { format!("{}", user + 1) } else { format!("{}.{copy}", user + 1) };
        let (model, admissions) = (&mut self.form.model, &mut self.form.admissions);
        let mut admit = |letter: &str, cell| {
            let var = model.binary(format!("{letter}{name}"));
            admissions.push(Admission { user, cell, var });
            var
        };
        let macrocell = admit("z", Cell::Macro);
        let heard = self.problem.nearest_femtocell(user).filter(|&(_, gain)| gain > 0.0);
        let femtocell =
            heard.map(|(receiver, gain)| (receiver, gain, admit("y", Cell::Femto(receiver))));
        let power = model.continuous(format!("S{name}"), 0.0, MAX_POWER);
        let slot = Slot { user, name, gains, macrocell, femtocell, power };
        if let Some(previous) = self.slots.last().filter(|_| copy > 0) {
            model.at_most(format!("order{}", slot.name), slot.admitted(), previous.admitted());
        }
        self.slots.push(slot);
    }

    fn add_rows(&mut self, tightened: bool) {
        let open: Expr = self.form.sites.iter().map(|site| site.1).sum();
        let antennas = self.form.model.equal("antennas", open, self.form.to_open as f64);
        for at in 0..self.slots.len() {
            let slot = &self.slots[at];
            let (name, z, mut multiplied) = (slot.name.clone(), slot.macrocell, Vec::new());
            let least = self.problem.link.min_power / self.power_unit() * slot.admitted();
            let power = self.form.model.at_least(format!("power{name}"), slot.power, least);
            if self.problem.femtocells.is_empty() {
                multiplied.extend([antennas, power]);
            }
            if slot.gains[..self.always].iter().all(|&gain| gain == 0.0) {
                // With no gain at all, the SINR row would read 0 >= 0.
                let hears = self.over_open(|antenna| f64::from(slot.gains[antenna] > 0.0));
                self.form.model.at_most(format!("heard{name}"), z, hears);
            }
            let row = self.macrocell_row(at);
            self.form.model.at_least(format!("sinr{name}"), row, 0.0);
            if let Some((receiver, gain, y)) = slot.femtocell {
                let row = self.femtocell_row(at, receiver, y);
                // (4.8f) and (4.8g), with M the greatest gain that any antennas give.
                let big = self.gain_range(slot).1.max(gain);
                let unit = (big * gain.max(big / HUGE)).sqrt();
                let combined = |scale: f64| self.over_open(|antenna| slot.gains[antenna] / scale);
                let (weaker, stronger) = (combined(big), combined(unit));
                let model = &mut self.form.model;
                model.at_least(format!("femto_sinr{name}"), row, 0.0);
                model.at_most(format!("one_cell{name}"), z + y, 1.0);
                model.at_most(format!("femto{name}"), weaker, gain / big * y + (1.0 - y));
                multiplied.push(model.at_least(format!("macro{name}"), stronger, gain / unit * z));
            }
            self.form.rlt.extend(multiplied.into_iter().filter(|_| tightened).map(|row| (row, z)));
        }
    }

    fn power_unit(&self) -> f64 {
        self.problem.link.max_power / MAX_POWER
    }

    /// The sum of a term over the open antennas.
    fn over_open(&self, term: impl Fn(usize) -> f64) -> Expr {
        let chosen =
            self.form.sites.iter().zip(self.always..).map(|(site, antenna)| term(antenna) * site.1);
        chosen.sum::<Expr>() + (0..self.always).map(&term).sum::<f64>()
    }

    /// The least and the greatest sum of a slot's gains over the open antennas.
    fn gain_range(&self, slot: &Slot) -> (f64, f64) {
        let (always, optional) = slot.gains.split_at(self.always);
        let (fixed, rising) =
            (always.iter().sum::<f64>(), optional.iter().sorted_by(|a, b| a.total_cmp(b)));
        let count = self.form.to_open;
        (
            fixed + rising.clone().take(count).sum::<f64>(),
            fixed + rising.rev().take(count).sum::<f64>(),
        )
    }

    fn others(&self, at: usize) -> impl Iterator<Item = &Slot> {
        self.slots[..at].iter().chain(&self.slots[at + 1..])
    }

    /// Signal less interference and noise in (3.6c), (3.8b) or (4.8d).
    ///
    /// As printed its coefficients pass 1e10. It is scaled so that the signal's is near 1, midway
    /// between the user's worst antennas and its best.
    fn macrocell_row(&self, at: usize) -> Expr {
        let (slot, link) = (&self.slots[at], self.problem.link);
        let (z, own) = (slot.macrocell, &slot.gains);
        let (least, most) = self.gain_range(slot);
        let in_reach = 1.0 / (link.tolerated() * link.max_power);
        let unit = (least.max(in_reach).max(most / HUGE) * most.max(in_reach)).sqrt();
        let scale = 1.0 / (link.tolerated() * unit * unit);
        let printed = self.problem.uses_printed_array();
        let combined = self.over_open(|antenna| own[antenna] / unit);
        let signal = if printed {
            z * slot.power * self.over_open(|antenna| (own[antenna] / unit).powi(2))
        } else if self.problem.femtocells.is_empty() {
            z * slot.power * &combined * &combined
        } else {
            combined.clone() * &combined * slot.power
        };
        let interference = self.others(at).map(|other| {
            let weights = if printed { &other.gains } else { own };
            let coupling = self
                .over_open(|antenna| (scale * weights[antenna] * other.gains[antenna]).min(HUGE));
            other.admitted() * other.power * coupling * z
        });
        signal
            - interference.sum::<Expr>()
            - z * self.over_open(|antenna| scale * own[antenna] / self.power_unit())
    }

    /// Signal less interference and noise in (4.8e), scaled so that the signal's coefficient is 1.
    fn femtocell_row(&self, at: usize, receiver: usize, y: Var) -> Expr {
        let (slot, link) = (&self.slots[at], self.problem.link);
        let gain = |slot: &Slot| self.problem.survey.gain(slot.user, receiver);
        let heard = |other: f64| (other / (link.tolerated() * gain(slot))).min(HUGE);
        let interference = self.others(at).map(|other| {
            let through = if self.problem.reading == Reading::Printed { slot } else { other };
            let in_femtocell =
                other.femtocell.iter().map(|femtocell| heard(gain(other)) * femtocell.2);
            (heard(gain(through)) * other.macrocell + in_femtocell.sum::<Expr>()) * other.power * y
        });
        slot.power - interference.sum::<Expr>() - heard(1.0 / self.power_unit()) * y
    }
}
