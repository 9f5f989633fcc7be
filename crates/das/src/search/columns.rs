//! What the members of a node add to each load and need for each, in the order of the LP's columns.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};
use fracopt_radio::Loads;

use super::lanes::{Lanes, WIDTH};

#[derive(Default)]
pub struct Columns {
    loads: usize,
    min_power: f64,
    /// For each block of eight members: what is added to each load, and what is needed for each and for the noise.
    blocks: Vec<Lanes>,
    sums: Vec<Lanes>,
}

impl Columns {
    /// Takes these members, and returns the length of a list with a number for each lane.
    pub fn set(&mut self, loads: &Loads, members: impl ExactSizeIterator<Item = usize>) -> usize {
        (self.loads, self.min_power) = (loads.count, loads.min_power);
        let (width, blocks) = (2 * loads.count + 1, members.len().div_ceil(WIDTH));
        self.blocks.resize(width * blocks, Lanes::ZERO);
        self.blocks[width * blocks.saturating_sub(1)..].fill(Lanes::ZERO);
        for (place, member) in members.enumerate() {
            let (adds, needs) = self.blocks[place / WIDTH * width..].split_at_mut(loads.count);
            for (to, from) in [(adds, loads.adds(member)), (needs, loads.needs(member))] {
                to.iter_mut().zip(from).for_each(|(to, value)| to.0[place % WIDTH] = *value);
            }
        }
        blocks * WIDTH
    }

    /// Writes what each member takes of some loads together, at the power that it needs or else at the minimum.
    /// For each load from `first` on, `factors` has the priced ratio to it of each load and of the noise.
    pub fn weigh(&self, first: usize, factors: &[f64], weights: &mut [f64]) {
        dispatch!(Level::new(), simd => self.weigh_with(simd, first, factors, weights));
    }

    #[inline(always)]
    fn weigh_with<S: Simd>(&self, simd: S, first: usize, factors: &[f64], weights: &mut [f64]) {
        let (count, zero) = (self.loads, f64x8::splat(simd, 0.0));
        let rows = factors.chunks_exact(count + 1);
        for (block, weights) in
            self.blocks.chunks_exact(2 * count + 1).zip(weights.as_chunks_mut().0)
        {
            let ((adds, needs), mut lifted, mut floor) = (block.split_at(count), zero, zero);
            for (add, factors) in adds[first..].iter().zip(rows.clone()) {
                lifted = add.get(simd).mul_add(power(simd, needs, factors), lifted);
                floor = add.get(simd).mul_add(factors[count], floor);
            }
            lifted.max(floor * self.min_power).store_array(weights);
        }
    }

    /// Writes what some connections put on each load, for a unit of each load and of the noise. Those who need
    /// less than the minimum power at `levels`, the last of which is the noise's, count with the noise.
    pub fn flows(&mut self, connections: &[f64], levels: &[f64], flows: &mut Vec<f64>) {
        self.sums.clear();
        self.sums.resize(self.loads * (self.loads + 1), Lanes::ZERO);
        dispatch!(Level::new(), simd => self.sum_flows(simd, connections, levels));
        flows.clear();
        flows.extend(self.sums.iter().map(|sum| sum.0.iter().sum::<f64>()));
    }

    #[inline(always)]
    fn sum_flows<S: Simd>(&mut self, simd: S, connections: &[f64], levels: &[f64]) {
        let (count, zero) = (self.loads, f64x8::splat(simd, 0.0));
        for (block, connections) in
            self.blocks.chunks_exact(2 * count + 1).zip(connections.as_chunks().0)
        {
            let ((adds, needs), all) =
                (block.split_at(count), f64x8::load_array_ref(simd, connections));
            let lifted = power(simd, needs, levels).simd_lt(self.min_power).select(zero, all);
            for (add, sums) in adds.iter().zip(self.sums.chunks_exact_mut(count + 1)) {
                for (sum, need) in sums.iter_mut().zip(needs) {
                    sum.add(add.get(simd) * lifted, need.get(simd));
                }
                sums[count].add(add.get(simd), (all - lifted) * self.min_power);
            }
        }
    }
}

#[inline(always)]
fn power<S: Simd>(simd: S, needs: &[Lanes], levels: &[f64]) -> f64x8<S> {
    let mut sum = f64x8::splat(simd, 0.0);
    for (need, level) in needs.iter().zip(levels) {
        sum = need.get(simd).mul_add(*level, sum);
    }
    sum
}
