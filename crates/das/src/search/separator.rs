//! Finds the joint row that a solution of the LP violates most.
//!
//! Over an unbounded zone, the roots of its prices are the Perron vector of the solution's coupling matrix. This
//! takes Gauss-Seidel steps toward that vector. Any prices give a valid row, so nothing here can change a result.

use fracopt_core::dense::larger;
use fracopt_radio::Loads;

use super::zone::Zone;

const STEPS: usize = 8;
/// No price starts below this, and no root moves by more than this factor in a step.
const LEAST: f64 = 1e-4;
const STRIDE: f64 = 4.0;

#[derive(Default)]
pub struct Separator {
    /// By load and then by load or noise: the solution's flow between them.
    pub flows: Vec<f64>,
    /// The row's prices, which sum to 1.
    pub prices: Vec<f64>,
    roots: Vec<f64>,
}

impl Separator {
    /// Searches from the prices `start`, and returns the part of the row that the solution takes.
    pub fn run(&mut self, loads: &Loads, zone: &Zone, start: &[f64]) -> f64 {
        self.roots.clear();
        self.roots.extend(start.iter().map(|price| larger(*price, LEAST).sqrt()));
        let mut best = 0.0;
        for _ in 0..STEPS {
            let total: f64 = self.roots.iter().map(|root| root * root).sum();
            let prices = self.roots.iter().map(|root| root * root / total);
            let taken = |(load, price): (usize, f64)| {
                price * self.usage(loads, zone, load).iter().sum::<f64>()
            };
            let used: f64 = prices.clone().enumerate().map(taken).sum();
            let gain = used - best;
            if gain > 0.0 {
                best = used;
                self.prices.clear();
                self.prices.extend(prices);
            }
            if gain.abs() < 1e-6 {
                break;
            }
            for load in 0..loads.count {
                let [fixed, moving] = self.usage(loads, zone, load);
                self.roots[load] *=
                    (moving / larger(best - fixed, 1e-12)).clamp(1.0 / STRIDE, STRIDE);
            }
        }
        best
    }

    /// The part of a load that is used whatever the prices, and the part that depends on them.
    fn usage(&self, loads: &Loads, zone: &Zone, load: usize) -> [f64; 2] {
        let (flows, inverse) =
            (&self.flows[load * (loads.count + 1)..][..=loads.count], 1.0 / self.roots[load]);
        let (mut fixed, mut moving) = (0.0, 0.0);
        for (other, flow) in flows.iter().enumerate() {
            let least = zone.least(other, load);
            if other == load || other.max(load) >= loads.combined {
                fixed += flow * least;
            } else {
                moving +=
                    flow * (self.roots[other] * inverse).min(zone.most(other, load)).max(least);
            }
        }
        [fixed, moving]
    }
}
