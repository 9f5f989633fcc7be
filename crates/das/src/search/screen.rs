//! Branch and bound on boxes of loads alone, with the [`BoxBound`].
//!
//! A node here takes a tenth of the time of one with an LP. It refutes most sets of antennas, but it
//! never fixes a user and finds no plan. What it leaves goes to the [`Brancher`](super::brancher).

use std::collections::BinaryHeap;

use itertools::izip;

use super::box_bound::{BoxBound, Sides};
use super::instance::Instance;
use super::subgradient::{Effort, Subgradient};
use super::zone::Zone;

/// A load whose greatest value is less than this many times its least is not split.
const NARROW: f64 = 1.05;
/// The subgradient steps on the first box and on the others, and their stride in connections.
const ROOT_STEPS: usize = 6;
const ROOT_STRIDE: f64 = 8.0;
const STEPS: usize = 4;
const STRIDE: f64 = 5.0;
/// The price of a load in the first box, as a part of its estimate.
const FIRST_PRICE: f64 = 0.8;
/// The connections that any split is taken to cost each half.
const LEAST_LOSS: f64 = 0.5;
/// How far the logarithms of the members' levels lie from their centre.
const SPREAD: f64 = 1.5;

/// What a screen has proved.
pub struct Screened {
    /// It holds for the plans that reach the target.
    pub bound: f64,
    /// Whether more nodes could lower it.
    pub is_cut_short: bool,
}

/// One thread's workspace.
#[derive(Default)]
pub struct Screen {
    bound: BoxBound,
    descent: Subgradient,
    loads: usize,
    /// For each load, the logarithm of the level that a typical member just bears.
    centres: Vec<f64>,
    /// For each box in turn: the lower and the upper sides, their [`squashed`] values, and the prices.
    boxes: Vec<f64>,
    /// The bits of each open box's bound, which are in the bounds' order, and where the box starts.
    open: BinaryHeap<(u64, usize)>,
    middles: Vec<f64>,
    losses: Vec<[f64; 2]>,
}

impl Screen {
    /// Splits the box with the best bound, up to `splits` times, until none may hold a plan worth `target`.
    pub fn run(&mut self, instance: &Instance, target: f64, splits: usize) -> Screened {
        let worth = instance.mean_worth;
        let mut effort = Effort {
            steps: ROOT_STEPS,
            target,
            stride: ROOT_STRIDE * worth,
            worth,
            price: instance.price,
        };
        self.start(instance);
        self.add(0, f64::INFINITY, effort);
        (effort.steps, effort.stride) = (STEPS, STRIDE * worth);
        for done in 0.. {
            let Some(&(bits, at)) = self.open.peek() else { break };
            let bound = f64::from_bits(bits);
            let split = (done < splits).then(|| self.choose(at, worth));
            let Some(Some(load)) = split else {
                return Screened { bound, is_cut_short: split.is_none() };
            };
            self.open.pop();
            let (count, other) = (self.loads, self.boxes.len());
            self.boxes.extend_from_within(at..at + 4 * count + self.bound.prices());
            let half =
                f64::midpoint(self.boxes[at + 2 * count + load], self.boxes[at + 3 * count + load]);
            for side in [at + count + load, other + load] {
                (self.boxes[side], self.boxes[side + 2 * count]) = (self.middles[load], half);
            }
            self.add(at, bound, effort);
            self.add(other, bound, effort);
        }
        Screened { bound: 0.0, is_cut_short: false }
    }

    /// Cuts a zone to the boxes that the last run left, and tells whether any of it is left.
    #[must_use]
    pub fn narrow(&self, zone: &mut Zone) -> bool {
        let count = self.loads;
        itertools::iproduct!(0..=count, 0..=count).all(|(numerator, denominator)| {
            let side =
                |start: usize, load| if load < count { self.boxes[start + load] } else { 1.0 };
            let ratios = self
                .open
                .iter()
                .map(|&(_, at)| side(at, numerator) / side(at + count, denominator));
            let least = ratios.fold(f64::INFINITY, f64::min) / super::OUTWARD;
            numerator == denominator || zone.raise(numerator, denominator, least)
        })
    }

    /// The multiplications so far, roughly, if every run was on an instance like this one.
    pub fn take_work(&mut self, instance: &Instance) -> u64 {
        let size = (instance.loads.members() + 60) * (self.loads + 2).pow(2) / 8;
        (std::mem::take(&mut self.descent.evaluations) + 20) * size as u64
    }

    fn start(&mut self, instance: &Instance) {
        let loads = &instance.loads;
        self.bound.set(instance);
        self.loads = loads.count;
        self.open.clear();
        self.middles.resize(loads.count, 0.0);
        self.losses.clear();
        self.losses.resize(loads.count, [0.0; 2]);
        for member in 0..loads.members() {
            let needs = &loads.needs(member)[..loads.count];
            let level = rough_log(loads.max_power / needs.iter().sum::<f64>());
            for ([sum, weight], add, need) in izip!(&mut self.losses, loads.adds(member), needs) {
                (*sum, *weight) = (*sum + add * need * level, *weight + add * need);
            }
        }
        let (floor, upper) = instance.load_limits();
        let centre = |([sum, weight], upper): (&[f64; 2], &f64)| {
            if *weight > 0.0 { sum / weight - 1.0 } else { upper.ln() - SPREAD }
        };
        self.centres.clear();
        self.centres.extend(self.losses.iter().zip(&upper).map(centre));
        self.boxes.clear();
        self.boxes.extend(std::iter::repeat_n(floor, loads.count).chain(upper));
        for side in 0..2 * loads.count {
            self.boxes.push(squashed(self.boxes[side].ln() - self.centres[side % loads.count]));
        }
        self.boxes.extend(std::iter::repeat_n(FIRST_PRICE * instance.price, loads.count));
        self.boxes.resize(4 * loads.count + self.bound.prices(), 0.1 * instance.price);
    }

    /// Bounds the box that starts at `at`, and keeps it if it may reach the target.
    fn add(&mut self, at: usize, known: f64, effort: Effort) {
        let (sides, prices) = self.boxes[at..].split_at_mut(4 * self.loads);
        let (sides, prices) = (sides_of(sides, self.loads), &mut prices[..self.bound.prices()]);
        let evaluate =
            |prices: &[f64], slope: &mut [f64]| self.bound.evaluate(sides, prices, slope);
        let bound = self.descent.minimize(prices, effort, evaluate).min(known);
        if bound >= effort.target {
            self.open.push((bound.to_bits(), at));
        }
    }

    /// The load whose split should lower the bound most in both halves.
    fn choose(&mut self, at: usize, worth: f64) -> Option<usize> {
        let (count, own) = (self.loads, &self.boxes[at..]);
        let (sides, prices) = (sides_of(own, count), &own[4 * count..][..self.bound.prices()]);
        let places = sides_of(&own[2 * count..], count);
        for (load, middle) in self.middles.iter_mut().enumerate() {
            let level = self.centres[load]
                + stretched(f64::midpoint(places.lower[load], places.upper[load]));
            *middle = level.exp().max(sides.lower[load]).min(sides.upper[load]);
        }
        self.bound.losses(sides, prices, &self.middles, &mut self.losses);
        let score = |load: usize| {
            let [below, above] = self.losses[load].map(|loss| loss + LEAST_LOSS * worth);
            below * above * (places.upper[load] - places.lower[load])
        };
        let wide = (0..count).filter(|&load| sides.upper[load] > NARROW * sides.lower[load]);
        wide.max_by(|&a, &b| score(a).total_cmp(&score(b)))
    }
}

fn sides_of(sides: &[f64], count: usize) -> Sides<'_> {
    Sides { lower: &sides[..count], upper: &sides[count..2 * count] }
}

/// Maps a load's logarithm, less its centre, into (-1, 1). Halving there makes narrow boxes where the
/// members' levels lie, and ever wider ones further out.
fn squashed(distance: f64) -> f64 {
    distance / (SPREAD + distance.abs())
}

fn stretched(place: f64) -> f64 {
    SPREAD * place / (1.0 - place.abs())
}

/// The natural logarithm to within 0.06, from a number's bits.
fn rough_log(value: f64) -> f64 {
    (value.to_bits().cast_signed() as f64 / (1_u64 << 52) as f64 - 1023.0) * std::f64::consts::LN_2
}
