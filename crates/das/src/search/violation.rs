//! How far a set of connections is from being served. It only steers the search for plans.
//!
//! The *violation* is the least factor by which all loads would have to shrink for every connection to meet
//! its SINR. It is at most 1 exactly for a plan. Given which connections are above the minimum power and
//! which is at the maximum, the violation is the Perron root of a small matrix. A wrong guess at those
//! connections gives too low a root, and that root's vector gives a better guess.

use fracopt_core::dense::{add_scaled, dot, refill};
use fracopt_radio::Loads;

/// Keeps a shifted matrix regular, and ends the iteration for its root.
const PRECISION: f64 = 1e-8;

#[derive(Clone, Default)]
pub struct Violation {
    /// The member of each connection, and whether it is above the minimum power.
    pub connections: Vec<(usize, bool)>,
    pub value: f64,
    /// The loads, at which the faintest connection needs full power.
    pub level: Vec<f64>,
    /// The place of that connection.
    pub faintest: usize,
    /// What the connections above the minimum power add to each load for a unit of each.
    coupling: Vec<f64>,
    /// `coupling` with the noise and the minimum powers, in shares of `level`.
    matrix: Vec<f64>,
    system: Vec<f64>,
    vector: Vec<f64>,
    powers: Vec<f64>,
}

impl Violation {
    /// No connections, and a first guess at the loads.
    pub fn new(level: &[f64]) -> Self {
        let level: Vec<f64> = level.iter().map(|load| load.max(1e-100)).collect();
        Self { coupling: vec![0.0; level.len() * level.len()], level, ..Self::default() }
    }

    /// Becomes a copy of another, in its own memory.
    pub fn copy(&mut self, other: &Self) {
        self.connections.clone_from(&other.connections);
        self.level.clone_from(&other.level);
        self.coupling.clone_from(&other.coupling);
    }

    pub fn add(&mut self, member: usize) {
        self.connections.push((member, false));
    }

    pub fn remove(&mut self, loads: &Loads, at: usize) {
        if let (member, true) = self.connections.swap_remove(at) {
            couple(&mut self.coupling, loads, member, -1.0);
        }
    }

    /// Computes the violation of the connections, of which there must be at least one, and tells
    /// whether it is under `limit`.
    pub fn evaluate(&mut self, loads: &Loads, limit: f64) -> bool {
        for round in 0..12 {
            if !self.guess(loads) && round > 0 {
                break;
            }
            if !self.find_root(limit) {
                return false;
            }
        }
        self.value < limit
    }

    /// Scales the loads until one connection is at full power, and writes the matrix for them. Tells
    /// whether the guess changed.
    fn guess(&mut self, loads: &Loads) -> bool {
        let (size, before, mut most) = (loads.count, self.faintest, 0.0);
        self.powers.clear();
        for (at, &(member, _)) in self.connections.iter().enumerate() {
            let needs = loads.needs(member);
            let (power, room) = (dot(&needs[..size], &self.level), loads.max_power - needs[size]);
            if power > most * room || at == 0 {
                (most, self.faintest) = (power / room, at);
            }
            self.powers.push(power);
        }
        let (scale, mut changed) = (1.0 / most, self.faintest != before);
        self.level.iter_mut().for_each(|load| *load = (*load * scale).max(1e-100));
        refill(&mut self.vector, size);
        for ((member, lifted), power) in self.connections.iter_mut().zip(&self.powers) {
            let noise = loads.needs(*member)[size];
            if (power * scale + noise > loads.min_power) != *lifted {
                (*lifted, changed) = (!*lifted, true);
                couple(&mut self.coupling, loads, *member, if *lifted { 1.0 } else { -1.0 });
            }
            let constant = if *lifted { noise } else { loads.min_power };
            add_scaled(&mut self.vector, constant, loads.adds(*member));
        }
        let needs = loads.needs(self.connections[self.faintest].0);
        self.matrix.clear();
        for (load, row) in self.coupling.chunks_exact(size).enumerate() {
            let (constant, share) =
                (self.vector[load] / (loads.max_power - needs[size]), 1.0 / self.level[load]);
            let entry = |at: usize| (row[at].max(0.0) + constant * needs[at]) * self.level[at];
            self.matrix.extend((0..size).map(|at| entry(at) * share));
        }
        changed
    }

    /// Noda's inverse iteration. The root lies among the sums of the rows.
    fn find_root(&mut self, limit: f64) -> bool {
        let size = self.level.len();
        self.value = f64::INFINITY;
        for _ in 0..12 {
            let sums = self.matrix.chunks_exact(size).map(|row| row.iter().sum::<f64>());
            let (least, most) =
                sums.fold((f64::INFINITY, 0.0), |(a, b): (f64, f64), sum| (a.min(sum), b.max(sum)));
            let gain = std::mem::replace(&mut self.value, most) - most;
            if least >= limit || gain.min(most - least) < PRECISION {
                return most < limit;
            }
            if !self.invert(false) {
                return false;
            }
            for (load, row) in self.matrix.chunks_exact_mut(size).enumerate() {
                let share = 1.0 / self.vector[load];
                row.iter_mut().zip(&self.vector).for_each(|(entry, part)| *entry *= part * share);
                self.level[load] *= self.vector[load];
            }
        }
        self.value < limit
    }

    /// One step from the vector of ones toward the root's right or left vector, scaled to sum to 1.
    fn invert(&mut self, left: bool) -> bool {
        let (size, shift) = (self.level.len(), self.value + PRECISION);
        self.system.clear();
        for row in 0..size {
            let entry = |at| self.matrix[if left { at * size + row } else { row * size + at }];
            self.system.extend((0..size).map(|at| -entry(at)).chain([1.0]));
            self.system[row * (size + 2)] += shift;
        }
        let solved = fracopt_radio::solve_m_matrix(&mut self.system, &mut self.vector).is_some();
        let sum: f64 = self.vector.iter().sum();
        self.vector.iter_mut().for_each(|part| *part /= sum);
        solved
    }

    /// How much the violation rises with the share taken of each load. The prices sum to 1.
    pub fn prices(&mut self, prices: &mut Vec<f64>) {
        if !self.invert(true) {
            self.vector.fill(1.0 / self.level.len() as f64);
        }
        prices.clone_from(&self.vector);
    }
}

fn couple(coupling: &mut [f64], loads: &Loads, member: usize, sign: f64) {
    for (row, add) in coupling.chunks_exact_mut(loads.count).zip(loads.adds(member)) {
        add_scaled(row, sign * add, loads.needs(member));
    }
}

#[cfg(test)]
mod tests {
    use fracopt_radio::Scenario;

    use super::*;

    #[test]
    fn the_stress_is_under_1_exactly_for_plans() {
        let mut seen = [0, 0];
        for seed in 0..200 {
            let mut problem =
                Scenario::thesis(3 + seed as usize % 2, 1).unwrap().draw(2, seed).unwrap();
            problem.link.processing_gain = 40.0;
            let loads = Loads::new(&problem, &problem.candidates()[..2]);
            let mut violation = Violation::new(&vec![1.0; loads.count]);
            for member in 0..loads.members().min(20) {
                violation.add(member);
                let counts: Vec<_> = (0..=member).map(|member| (member, 1)).collect();
                let is_plan = loads.least_loads(&counts).is_some();
                assert!(violation.evaluate(&loads, f64::INFINITY));
                assert_eq!(violation.value < 1.0, is_plan, "{seed} {member}: {}", violation.value);
                seen[usize::from(is_plan)] += 1;
            }
        }
        assert!(seen.iter().all(|&count| count > 500), "{seen:?}");
    }
}
