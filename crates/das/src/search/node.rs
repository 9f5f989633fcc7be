//! A part of the search for one set of antennas.

use fracopt_radio::Loads;
use fracopt_tree::Open;
use itertools::Itertools;

use super::OUTWARD;
use super::instance::{Instance, Quota};
use super::zone::Zone;

/// The connections that one member may still get.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub member: u32,
    pub least: u32,
    pub most: u32,
}

/// What was basic in the parent's LP.
#[derive(Clone, Copy, Debug)]
pub enum Basic {
    Member(u32),
    /// The margin or a slack, counted from the last member.
    Other(u32),
}

/// The plans whose connections meet `ranges` and `quotas`, and whose least loads lie in `zone`.
#[derive(Clone, Debug)]
pub struct Node {
    pub zone: Zone,
    /// By rising member. A member who is not here gets nothing.
    pub ranges: Vec<Range>,
    pub quotas: Vec<Quota>,
    /// None of the plans is worth more.
    pub bound: f64,
    /// The parent's prices of the loads, which sum to 1.
    pub prices: Box<[f64]>,
    /// The prices behind each of the parent's cuts, one after another.
    pub cuts: Vec<f64>,
    pub basis: Vec<Basic>,
}

impl Open for Node {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        let lists = size_of::<Range>() * self.ranges.capacity()
            + size_of_val(&*self.quotas)
            + size_of_val(&*self.cuts)
            + size_of_val(&*self.basis);
        size_of::<Self>() + self.zone.bytes() + size_of_val(&*self.prices) + lists
    }
}

impl Node {
    /// The node of every plan.
    pub fn root(instance: &Instance) -> Self {
        let loads = &instance.loads;
        let (count, members) =
            (loads.count, || (0..loads.members()).filter(|&at| loads.demands[at] > 0));
        let (floor, upper) = instance.load_limits();
        let mut zone = Zone::new(&vec![floor; count], &upper);
        // The ratio of two sums lies among the ratios of their terms.
        for (numerator, denominator) in itertools::iproduct!(0..count, 0..count) {
            let ratios =
                members().map(|at| loads.adds(at)[numerator] / loads.adds(at)[denominator]);
            let holds = zone.raise(numerator, denominator, ratios.fold(1.0, f64::min) / OUTWARD);
            debug_assert!(holds, "all loads at the floor are in the zone");
        }
        let range =
            |at: usize| Range { member: at as u32, least: 0, most: loads.demands[at] as u32 };
        Self {
            zone,
            ranges: members().map(range).collect(),
            quotas: instance.caps(),
            bound: instance.capacity(),
            prices: vec![1.0 / count as f64; count].into(),
            cuts: Vec::new(),
            basis: Vec::new(),
        }
    }

    /// Drops the members who need too much power anywhere in the zone, and cuts the zone to where
    /// those with a sure connection do not. Tells whether any plan is left.
    #[must_use]
    pub fn keep_within_reach(&mut self, loads: &Loads, lower: &mut Vec<f64>) -> bool {
        let (noise, limit) = (self.zone.noise(), loads.power_limit() * OUTWARD);
        lower.clear();
        lower.extend((0..noise).map(|load| self.zone.least(load, noise)));
        let mut left = true;
        self.ranges.retain(|range| {
            let spare = limit - loads.needed_power(range.member as usize, lower);
            if range.least > 0 && spare >= 0.0 {
                for (load, need) in loads.needs(range.member as usize)[..noise].iter().enumerate() {
                    let inverse = need / (spare + need * lower[load]);
                    if inverse > self.zone.least(noise, load) {
                        left &= self.zone.raise(noise, load, inverse / OUTWARD);
                    }
                }
            }
            left &= spare >= 0.0 || range.least == 0;
            spare >= 0.0 && range.most > 0
        });
        left
    }

    /// Cuts the zone to the loads that a plan worth `target` can cause and bear. Tells whether any plan
    /// is left.
    #[must_use]
    pub fn keep_target_possible(&mut self, instance: &Instance, target: f64) -> bool {
        let (loads, target) = (&instance.loads, self.fewest(instance, target));
        let (noise, limit) = (self.zone.noise(), loads.power_limit() * OUTWARD);
        let (mut lower, mut terms) = (Vec::new(), Vec::new());
        for _ in 0..8 {
            if !self.keep_within_reach(loads, &mut lower) {
                return false;
            }
            let mut narrowed = false;
            for load in 0..noise {
                let width = self.zone.width(load, noise);
                let power = |at| loads.needed_power(at, &lower);
                let heard = |at| loads.adds(at)[load] * power(at).max(loads.min_power);
                let Some((least, _)) = self.smallest(target, heard, &mut terms) else {
                    return false;
                };
                let need = |at| loads.needs(at)[load];
                let inverse = |at| need(at) / (limit - power(at) + need(at) * lower[load]);
                let Some((_, inverse)) = self.smallest(target, inverse, &mut terms) else {
                    return false;
                };
                if !self.zone.raise(load, noise, least / OUTWARD)
                    || !self.zone.raise(noise, load, inverse / OUTWARD)
                {
                    return false;
                }
                narrowed |= self.zone.width(load, noise) < 0.9 * width;
            }
            if !narrowed {
                break;
            }
        }
        true
    }

    /// The fewest connections that are worth `target`, and at least one.
    fn fewest(&self, instance: &Instance, target: f64) -> usize {
        let terms =
            self.ranges.iter().map(|range| (instance.worths[range.member as usize], range.most));
        let (mut left, mut count) = (target / OUTWARD, 0);
        for (worth, most) in terms.sorted_by(|a, b| b.0.total_cmp(&a.0)) {
            let taken = (left / worth).ceil().clamp(0.0, f64::from(most));
            (left, count) = (left - taken * worth, count + taken as usize);
        }
        count.max(1)
    }

    /// The sum and the largest of the `count` smallest terms, with one term a possible connection.
    fn smallest(
        &self,
        count: usize,
        term: impl Fn(usize) -> f64,
        terms: &mut Vec<(f64, u32)>,
    ) -> Option<(f64, f64)> {
        terms.clear();
        terms.extend(self.ranges.iter().map(|range| (term(range.member as usize), range.most)));
        terms.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut left, mut sum) = (count, 0.0);
        for &(term, most) in terms.iter() {
            let taken = left.min(most as usize);
            (left, sum) = (left - taken, sum + term * taken as f64);
            if left == 0 {
                return Some((sum, term));
            }
        }
        None
    }
}
