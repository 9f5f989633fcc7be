//! A bound on one snapshot over a whole [`Family`] of sets of antennas.
//!
//! Let `w_i` be the shares of the antennas in macrocell user `i`'s gains. Whatever the powers, every plan has
//! `sum_i z_i (v . w_i)^2 / (K'_i + |w_i|^2) <= |v|^2` for every vector `v`: the loads' coupling matrix is
//! symmetric, and its spectral radius is under 1. The row says that users who crowd around a few antennas
//! cannot all be served.
//!
//! Over a family, a user's gain to an antenna lies between its least and its greatest gain to that antenna's
//! cluster. With `v . w_i` at its least and `|w_i|` at its greatest over those ranges, the row holds for
//! every set. The bound is its Lagrangian, with the prices `v_k^2`. Femtocells add all that they can hold.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};
use fracopt_numerics::tolerance::CANCELLATION;
use itertools::{Itertools, izip};

use super::OUTWARD;
use super::clusters::Clusters;
use super::family::Part;
use super::instance::Snapshot;
use super::lanes::{Lanes, pack};
use super::subgradient::{Effort, Subgradient};

/// A gain under this counts as none, so that no product of two underflows. It is under 1e-60 of any gain
/// that brings a user within reach.
const FAINT: f64 = 1e-100;

/// The users of one snapshot, in blocks of eight.
pub struct FamilyBound {
    /// The least gains to each cluster, and then the gains to the base and to each required site.
    least: Vec<Vec<Lanes>>,
    /// The greatest gains to each cluster of several sites.
    most: Vec<Option<Vec<Lanes>>>,
    clusters: usize,
    worths: Vec<Lanes>,
    demands: Vec<Lanes>,
    tolerated: Vec<Lanes>,
    /// A user whose gains sum to no more than this is out of reach or in a femtocell.
    faintest: Vec<Lanes>,
    /// A bound on the worth in the femtocells, and what rounding may take off the profits.
    constant: f64,
}

/// The antennas of one part, or one fixed antenna.
#[derive(Clone, Copy)]
struct Slot<'a> {
    least: &'a [Lanes],
    most: &'a [Lanes],
    count: f64,
}

/// One thread's workspace.
#[derive(Default)]
pub struct Workspace {
    pub descent: Subgradient,
    /// For each block, the demand that may be the macrocell's, and the least of `1 / (K' + |w|^2)`.
    users: Vec<[Lanes; 2]>,
    prices: Vec<f64>,
    /// The slots by rising price, each with its entry of `v`.
    order: Vec<(usize, f64)>,
    scratch: Vec<Lanes>,
}

impl FamilyBound {
    pub fn new(snapshot: &Snapshot, required: &[usize], clusters: &Clusters) -> Self {
        let (problem, users) = (snapshot.problem, snapshot.problem.survey.users());
        let column = |value: &dyn Fn(usize) -> f64| pack((0..users.len()).map(value));
        let gains = |site: usize| {
            column(&|user| {
                Some(problem.survey.gain(user, site)).filter(|&gain| gain > FAINT).unwrap_or(0.0)
            })
        };
        let (mut least, mut most) = (Vec::<Vec<Lanes>>::new(), Vec::<Option<Vec<Lanes>>>::new());
        for cluster in &clusters.list {
            let greatest = |half: usize| most[half].as_ref().unwrap_or(&least[half]);
            let joined = |[a, b]: [usize; 2]| {
                izip!(greatest(a), greatest(b)).map(|(a, b)| a.join(b, f64::max)).collect()
            };
            most.push(cluster.halves.map(joined));
            least.push(match cluster.halves {
                Some([a, b]) => {
                    izip!(&least[a], &least[b]).map(|(a, b)| a.join(b, f64::min)).collect()
                }
                None => gains(clusters.sites[cluster.sites.start]),
            });
        }
        least.extend([problem.base].iter().chain(required).map(|&site| gains(site)));
        let faintest = |user: usize| {
            let link = problem.link_of(user);
            let femtocell = problem.nearest_femtocell(user).map_or(0.0, |(_, gain)| gain);
            femtocell.max(1.0 / (link.tolerated() * link.max_power)) / OUTWARD
        };
        let wanted: f64 =
            users.iter().zip(&snapshot.worths).map(|(it, worth)| it.demand as f64 * worth).sum();
        Self {
            least,
            most,
            clusters: clusters.list.len(),
            worths: column(&|user| snapshot.worths[user]),
            demands: column(&|user| users[user].demand as f64),
            tolerated: column(&|user| problem.link_of(user).tolerated()),
            faintest: column(&faintest),
            constant: in_femtocells(snapshot) + CANCELLATION * wanted,
        }
    }

    /// The bound on a family. `prices`, one for each antenna, are where it starts and ends.
    pub fn bound(
        &self,
        parts: &[Part],
        prices: &mut [f64],
        effort: Effort,
        space: &mut Workspace,
    ) -> f64 {
        let slot = |at: usize, count: usize| {
            let least = &self.least[at];
            Slot {
                least,
                most: self.most.get(at).and_then(Option::as_ref).unwrap_or(least),
                count: count as f64,
            }
        };
        let fixed = (self.clusters..self.least.len()).map(|at| slot(at, 1));
        let slots =
            fixed.chain(parts.iter().map(|part| slot(part.cluster, part.count))).collect_vec();
        let Workspace { descent, users, prices: own, order, scratch } = space;
        users.resize(self.worths.len(), [Lanes::ZERO; 2]);
        scratch.resize(3 * slots.len(), Lanes::ZERO);
        dispatch!(Level::new(), simd => weigh_users(simd, self, &slots, users));
        let starts = || {
            slots
                .iter()
                .scan(0, |end, slot| Some(std::mem::replace(end, *end + slot.count as usize)))
        };
        own.clear();
        own.extend(starts().map(|start| prices[start]));
        let bound = descent.minimize(own, effort, |prices, slope| {
            order.clear();
            order.extend(prices.iter().map(|price| price.sqrt()).enumerate());
            order.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
            let profit = dispatch!(Level::new(), simd => profits(simd, &self.worths, users, &slots, order, scratch, slope));
            let paid: f64 = slots.iter().zip(prices).map(|(slot, price)| slot.count * price).sum();
            (paid + profit + self.constant) * OUTWARD * OUTWARD
        });
        for (start, slot, price) in izip!(starts(), &slots, &*own) {
            prices[start..][..slot.count as usize].fill(*price);
        }
        bound
    }
}

/// The best connections that each femtocell can hold, among the users who hear it better than the base.
fn in_femtocells(snapshot: &Snapshot) -> f64 {
    let (problem, users) = (snapshot.problem, snapshot.problem.survey.users());
    let rooms = fracopt_radio::Loads::new(problem, &[]).cells;
    let held = |&(cell, room): &(fracopt_radio::Cell, usize)| {
        let is_near =
            |&user: &usize| problem.cell_of(user, problem.survey.gain(user, problem.base)) == cell;
        let near = (0..users.len()).filter(is_near);
        let worths =
            near.flat_map(|user| std::iter::repeat_n(snapshot.worths[user], users[user].demand));
        worths.sorted_by(|a, b| b.total_cmp(a)).take(room).sum::<f64>()
    };
    rooms[1..].iter().map(held).sum()
}

#[inline(always)]
fn weigh_users<S: Simd>(simd: S, it: &FamilyBound, slots: &[Slot], users: &mut [[Lanes; 2]]) {
    let zero = f64x8::splat(simd, 0.0);
    for (block, [demand, size]) in users.iter_mut().enumerate() {
        let (mut least, mut most, mut squares) = (zero, zero, zero);
        for slot in slots {
            least = slot.least[block].get(simd).mul_add(slot.count, least);
            most = slot.most[block].get(simd).mul_add(slot.count, most);
        }
        for slot in slots {
            let gain = slot.most[block].get(simd);
            let share = gain / (gain - slot.least[block].get(simd) + least).max(FAINT);
            squares = (share * share).mul_add(slot.count, squares);
        }
        let is_heard = most.simd_gt(it.faintest[block].get(simd));
        demand.set(is_heard.select(it.demands[block].get(simd), zero));
        size.set(is_heard.select((it.tolerated[block].get(simd) + squares.min(1.0)).recip(), zero));
    }
}

/// The sum of the profits. The least of `v . w` has the cheapest few slots at their greatest gains, and the
/// others at their least.
#[inline(always)]
fn profits<S: Simd>(
    simd: S,
    worths: &[Lanes],
    users: &[[Lanes; 2]],
    slots: &[Slot],
    order: &[(usize, f64)],
    scratch: &mut [Lanes],
    slope: &mut [f64],
) -> f64 {
    let (used, later) = scratch.split_at_mut(slots.len());
    let ((later, _), zero) = (later.as_chunks_mut::<2>(), f64x8::splat(simd, 0.0));
    used.fill(Lanes::ZERO);
    let mut profit = zero;
    for (block, (worth, [demand, size])) in worths.iter().zip(users).enumerate() {
        let (mut priced, mut total) = (zero, zero);
        for (later, &(at, root)) in later.iter_mut().zip(order).rev() {
            later[0].set(priced);
            later[1].set(total);
            let gain = slots[at].least[block].get(simd) * slots[at].count;
            (priced, total) = (gain.mul_add(root, priced), total + gain);
        }
        // A fraction whose gains are all zero is 0 / 0, and never the least.
        let (mut priced, mut total) = (zero, zero);
        let (mut numerator, mut denominator) = (zero + 2.0 * order[order.len() - 1].1, zero + 1.0);
        for (later, &(at, root)) in later.iter().zip(order) {
            let gain = slots[at].most[block].get(simd) * slots[at].count;
            (priced, total) = (gain.mul_add(root, priced), total + gain);
            let own = (priced + later[0].get(simd), total + later[1].get(simd));
            let is_less = (own.0 * denominator).simd_lt(numerator * own.1);
            (numerator, denominator) =
                (is_less.select(own.0, numerator), is_less.select(own.1, denominator));
        }
        let (inverse, worth, size) = (denominator.recip(), worth.get(simd), size.get(simd));
        let mean = numerator * inverse;
        let cost = mean * mean * size;
        let wanted = cost.simd_gt(worth).select(zero, demand.get(simd));
        profit = wanted.mul_add(worth - cost, profit);
        let rate = wanted * mean * size * inverse;
        for &(at, root) in order {
            let (least, most) = (slots[at].least[block].get(simd), slots[at].most[block].get(simd));
            used[at].add(rate, mean.simd_lt(root / OUTWARD).select(least, most));
        }
    }
    for &(at, root) in order {
        slope[at] = slots[at].count * (1.0 - used[at].get(simd).reduce_sum() / root);
    }
    profit.reduce_sum()
}
