//! A quick bound on the plans whose loads lie in a box.
//!
//! It is the Lagrangian of the rows in [`relaxation`](super::relaxation). At prices `m` of the loads, a
//! connection of member `i` costs at least the minimum over the box of `sum_k m_k T_ki S_i(I) / I_k`. No
//! plan is worth more than `sum_k m_k` and the profits of the members who are worth more than they cost.
//! That takes one pass over the members and no LP.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};
use fracopt_numerics::tolerance::CANCELLATION;
use itertools::izip;

use super::OUTWARD;
use super::instance::Instance;
use super::lanes::{Lanes, WIDTH};

/// In an estimate of losses, the least price as a part of the mean, and the least profit as a part of the worth.
const LEAST: f64 = 0.1;

/// The members of one instance, in blocks of eight.
#[derive(Default)]
pub struct BoxBound {
    loads: usize,
    combined: usize,
    /// The femtocells whose caps bind. Each has a price after those of the loads.
    caps: usize,
    min_power: f64,
    power_limit: f64,
    /// For each block: worth, demand, what is added to each load, what is needed for each load and for
    /// the noise, and the share of each cap.
    blocks: Vec<Lanes>,
    /// What rounding may take off the sum of the profits.
    slack: f64,
    /// For each load, the least ratio to it of each load and of the noise.
    ratios: Vec<f64>,
    roots: Vec<f64>,
    scratch: Vec<Lanes>,
}

/// The least and the greatest value of each load.
#[derive(Clone, Copy)]
pub struct Sides<'a> {
    pub lower: &'a [f64],
    pub upper: &'a [f64],
}

/// What the members of a block cost in a box.
struct Costs<S: Simd> {
    /// The least power that they need.
    power: f64x8<S>,
    /// Their cost at the power that they need, and at the minimum power.
    lifted: f64x8<S>,
    floor: f64x8<S>,
    /// Their worth less what they pay for the caps.
    worth: f64x8<S>,
    /// The connections that they want at the greater cost.
    wanted: f64x8<S>,
}

impl BoxBound {
    pub fn set(&mut self, instance: &Instance) {
        let (loads, caps) = (&instance.loads, instance.caps());
        (self.loads, self.combined, self.caps) = (loads.count, loads.combined, caps.len());
        (self.min_power, self.power_limit) = (loads.min_power, loads.power_limit() * OUTWARD);
        let width = self.width();
        self.blocks.clear();
        self.blocks.resize(width * loads.members().div_ceil(WIDTH), Lanes::ZERO);
        self.slack = CANCELLATION * instance.wanted;
        for member in 0..loads.members() {
            let (block, lane) =
                (&mut self.blocks[member / WIDTH * width..][..width], member % WIDTH);
            block[0].0[lane] = instance.worths[member];
            block[1].0[lane] = loads.demands[member] as f64;
            let (adds, rest) = block[2..].split_at_mut(loads.count);
            let (needs, shares) = rest.split_at_mut(loads.count + 1);
            adds.iter_mut().zip(loads.adds(member)).for_each(|(to, add)| to.0[lane] = *add);
            needs.iter_mut().zip(loads.needs(member)).for_each(|(to, need)| to.0[lane] = *need);
            for (share, cap) in shares.iter_mut().zip(&caps) {
                let is_held = instance.femtocell_group(member) == Some(cap.group);
                share.0[lane] = f64::from(is_held) / f64::from(cap.most.max(1));
            }
        }
        self.roots.resize(loads.count, 0.0);
        self.ratios.resize(loads.count * (loads.count + 1), 0.0);
        self.scratch.resize(3 * self.prices(), Lanes::ZERO);
    }

    /// The number of prices.
    pub fn prices(&self) -> usize {
        self.loads + self.caps
    }

    fn width(&self) -> usize {
        3 + 2 * self.loads + self.caps
    }

    /// The bound at some positive prices. It writes the bound's slope in each.
    pub fn evaluate(&mut self, sides: Sides, prices: &[f64], slope: &mut [f64]) -> f64 {
        let mut scratch = std::mem::take(&mut self.scratch);
        // The loops over a known number of loads are unrolled.
        let profit = dispatch!(Level::new(), simd => match self.loads {
            4 => self.profits(simd, 4, sides, prices, &mut scratch, slope),
            5 => self.profits(simd, 5, sides, prices, &mut scratch, slope),
            count => self.profits(simd, count, sides, prices, &mut scratch, slope),
        });
        self.scratch = scratch;
        (prices.iter().sum::<f64>() + profit) * OUTWARD * OUTWARD + self.slack
    }

    /// For each load, about how much the bound falls under its `middle`, and how much above it.
    pub fn losses(
        &mut self,
        sides: Sides,
        prices: &[f64],
        middle: &[f64],
        losses: &mut [[f64; 2]],
    ) {
        let least_price = LEAST * prices.iter().sum::<f64>() / self.loads as f64;
        for (load, changes) in losses.iter_mut().enumerate() {
            let louder = self.min_power * (1.0 / middle[load] - 1.0 / sides.upper[load]);
            *changes = [louder * (prices[load] + least_price), middle[load] - sides.lower[load]];
        }
        let mut scratch = std::mem::take(&mut self.scratch);
        dispatch!(Level::new(), simd => match self.loads {
            5 => self.sum_losses(simd, 5, sides, prices, &mut scratch, losses),
            count => self.sum_losses(simd, count, sides, prices, &mut scratch, losses),
        });
        self.scratch = scratch;
    }

    /// Two combined loads take the ratio that is cheapest for both together, as in a joint row.
    #[inline(always)]
    fn set_ratios(&mut self, count: usize, Sides { lower, upper }: Sides, prices: &[f64]) {
        let (lower, upper, roots) = (&lower[..count], &upper[..count], &mut self.roots[..count]);
        for (root, price) in roots.iter_mut().zip(&prices[..count]) {
            *root = price.sqrt();
        }
        for load in 0..count {
            let ratios = &mut self.ratios[load * (count + 1)..][..=count];
            let (least, most, inverse) = (1.0 / upper[load], 1.0 / lower[load], 1.0 / roots[load]);
            for other in 0..count {
                let cheapest =
                    if load.max(other) < self.combined { roots[other] * inverse } else { 0.0 };
                let cheapest =
                    if cheapest < upper[other] * most { cheapest } else { upper[other] * most };
                ratios[other] = fracopt_core::dense::larger(cheapest, lower[other] * least);
            }
            (ratios[load], ratios[count]) = (1.0, least);
        }
    }

    /// It also writes the share of each load that the members take at the power that they need.
    #[inline(always)]
    fn costs<S: Simd>(
        &self,
        simd: S,
        block: &[Lanes],
        lower: &[f64],
        prices: &[f64],
        shares: &mut [Lanes],
    ) -> Costs<S> {
        let (count, zero) = (shares.len(), f64x8::splat(simd, 0.0));
        let (own, caps) = block.split_at(3 + 2 * count);
        let ((adds, needs), ratios) =
            (own[2..].split_at(count), &self.ratios[..count * (count + 1)]);
        let (mut power, mut lifted, mut floor) = (needs[count].get(simd), zero, zero);
        for load in 0..count {
            let (ratios, add) = (&ratios[load * (count + 1)..][..=count], adds[load].get(simd));
            let mut needed = needs[count].get(simd) * ratios[count];
            for other in 0..count {
                needed = needs[other].get(simd).mul_add(ratios[other], needed);
            }
            shares[load].set(needed * add);
            power = needs[load].get(simd).mul_add(lower[load], power);
            lifted = (needed * add).mul_add(prices[load], lifted);
            floor = (add * ratios[count]).mul_add(prices[load], floor);
        }
        let (floor, mut worth) = (floor * self.min_power, own[0].get(simd));
        for (share, price) in caps.iter().zip(&prices[count..]) {
            worth -= share.get(simd) * *price;
        }
        let is_deterred = power.simd_gt(self.power_limit) | floor.max(lifted).simd_gt(worth);
        Costs { power, lifted, floor, worth, wanted: is_deterred.select(zero, own[1].get(simd)) }
    }

    #[inline(always)]
    fn profits<S: Simd>(
        &mut self,
        simd: S,
        count: usize,
        sides: Sides,
        prices: &[f64],
        scratch: &mut [Lanes],
        slope: &mut [f64],
    ) -> f64 {
        self.set_ratios(count, sides, prices);
        let (shares, sums) = scratch.split_at_mut(count);
        let (used, held) = sums[..count + self.caps].split_at_mut(count);
        used.fill(Lanes::ZERO);
        held.fill(Lanes::ZERO);
        let mut profit = f64x8::splat(simd, 0.0);
        for block in self.blocks.chunks_exact(self.width()) {
            let Costs { lifted, floor, worth, wanted, .. } =
                self.costs(simd, block, &sides.lower[..count], prices, shares);
            profit = wanted.mul_add(worth - floor.max(lifted), profit);
            for load in 0..count {
                let least = block[2 + load].get(simd)
                    * (self.min_power * self.ratios[load * (count + 1) + count]);
                used[load].add(wanted, floor.simd_gt(lifted).select(least, shares[load].get(simd)));
            }
            for (held, share) in held.iter_mut().zip(&block[3 + 2 * count..]) {
                held.add(wanted, share.get(simd));
            }
        }
        for (slope, used) in slope.iter_mut().zip(&*sums) {
            *slope = 1.0 - used.get(simd).reduce_sum();
        }
        profit.reduce_sum()
    }

    /// Replaces each load's rise in the cost of the minimum power, and its own rise, by the losses to them.
    #[inline(always)]
    fn sum_losses<S: Simd>(
        &mut self,
        simd: S,
        count: usize,
        sides: Sides,
        prices: &[f64],
        scratch: &mut [Lanes],
        losses: &mut [[f64; 2]],
    ) {
        self.set_ratios(count, sides, prices);
        let (shares, sums) = scratch.split_at_mut(count);
        let (below, above) = sums[..2 * count].split_at_mut(count);
        below.fill(Lanes::ZERO);
        above.fill(Lanes::ZERO);
        let zero = f64x8::splat(simd, 0.0);
        for block in self.blocks.chunks_exact(self.width()) {
            let Costs { power, lifted, floor, worth, wanted } =
                self.costs(simd, block, &sides.lower[..count], prices, shares);
            let cost = floor.max(lifted);
            let profit = worth.mul_add(1.0 + LEAST, -cost);
            for (load, &[dearer, higher]) in losses[..count].iter().enumerate() {
                let floor = block[2 + load].get(simd).mul_add(dearer, floor).min(worth);
                below[load].add(wanted, floor.max(cost) - cost);
                let power = block[2 + count + load].get(simd).mul_add(higher, power);
                above[load].add(wanted, power.simd_gt(self.power_limit).select(profit, zero));
            }
        }
        for (losses, below, above) in izip!(losses, &*below, &*above) {
            *losses = [below.get(simd).reduce_sum(), above.get(simd).reduce_sum()];
        }
    }
}
