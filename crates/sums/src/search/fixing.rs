//! Fixes the variables that the rows and dominance force in a node.

use super::instance::Instance;
use super::node::{Cut, Node};

impl Node {
    pub fn root(instance: &Instance) -> Self {
        let size = instance.size;
        Self {
            values: vec![None; size],
            free: (0..size).collect(),
            cut: Cut { constant: f64::INFINITY, slopes: vec![0.0; size] },
            centre: vec![0.0; size],
            prices: vec![0.0; instance.rows.len()],
            proximity: 0.0,
            bound: f64::INFINITY,
        }
    }

    /// Fixes a variable and those that dominance ties to it. Tells whether any point is left.
    #[must_use]
    pub fn fix(&mut self, instance: &Instance, mut variable: usize, value: bool) -> bool {
        let mut waiting = Vec::new();
        loop {
            match self.values[variable].replace(value) {
                None => waiting.extend(instance.dominance.implied(variable, value)),
                Some(known) if known != value => return false,
                Some(_) => {}
            }
            let Some(next) = waiting.pop() else { return true };
            variable = next;
        }
    }

    /// Fixes what the rows force, and drops the fixed variables from the lists. Tells whether any point
    /// is left.
    #[must_use]
    pub fn propagate(&mut self, instance: &Instance) -> bool {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for row in &instance.rows {
                let (mut least, mut most) = (0.0, 0.0);
                for &(at, weight) in &row.terms {
                    let sure = self.values[at].map(|value| if value { weight } else { 0.0 });
                    least += sure.unwrap_or(weight.min(0.0));
                    most += sure.unwrap_or(weight.max(0.0));
                }
                if least > row.upper || most < row.lower {
                    return false;
                }
                for &(at, weight) in &row.terms {
                    let is_heavy = least + weight.abs() > row.upper;
                    if self.values[at].is_none() && (is_heavy || most - weight.abs() < row.lower) {
                        changed = true;
                        if !self.fix(instance, at, is_heavy == (weight < 0.0)) {
                            return false;
                        }
                    }
                }
            }
        }
        self.compact();
        true
    }

    fn compact(&mut self) {
        let mut kept = 0;
        for place in 0..self.free.len() {
            match self.values[self.free[place]] {
                Some(true) => self.cut.constant += self.cut.slopes[place],
                Some(false) => {}
                None => {
                    self.free[kept] = self.free[place];
                    (self.cut.slopes[kept], self.centre[kept]) =
                        (self.cut.slopes[place], self.centre[place]);
                    kept += 1;
                }
            }
        }
        self.free.truncate(kept);
        self.cut.slopes.truncate(kept);
        self.centre.truncate(kept);
    }
}
