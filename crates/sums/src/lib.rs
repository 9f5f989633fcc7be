//! The greatest sum of linear ratios of binary variables under linear rows: the class (1.12) of Liu
//! Jianing's thesis (Nanyang Technological University, 2017).
//!
//! This crate knows no model and no LP solver.

pub mod local;
pub mod search;
#[cfg(test)]
mod trials;

/// Every numerator, every denominator and every row as one vector of *sums*, to which each variable
/// at 1 adds its column.
#[derive(Clone, Debug)]
pub struct Sum {
    /// The number of ratios.
    pub ratios: usize,
    /// The sums with every variable at 0.
    pub base: Vec<f64>,
    /// What each variable adds to them.
    pub columns: Vec<Vec<f64>>,
    /// The least and the greatest value of each row.
    pub sides: Vec<(f64, f64)>,
}

impl Sum {
    /// The sums at a point. They are added afresh, since taking out a huge term would lose the rest.
    pub fn sums(&self, chosen: &[bool]) -> Vec<f64> {
        let mut sums = self.base.clone();
        for (column, _) in self.columns.iter().zip(chosen).filter(|(_, on)| **on) {
            sums.iter_mut().zip(column).for_each(|(sum, term)| *sum += term);
        }
        sums
    }

    /// The negated violation of the rows, and the objective. Points are compared in that order.
    pub fn merit(&self, sums: &[f64]) -> (f64, f64) {
        let (numerators, denominators, rows) =
            (&sums[..self.ratios], &sums[self.ratios..], &sums[2 * self.ratios..]);
        let excess = rows.iter().zip(&self.sides).map(|(sum, &(lower, upper))| {
            (lower - slack(lower) - sum).max(sum - upper - slack(upper)).max(0.0)
        });
        let ratio = |(numerator, denominator): (&f64, &f64)| {
            if *denominator > 0.0 { numerator / denominator } else { 0.0 }
        };
        (-excess.sum::<f64>(), numerators.iter().zip(denominators).map(ratio).sum())
    }

    /// One sum's term for each variable.
    fn terms(&self, sum: usize) -> impl Iterator<Item = f64> + Clone {
        self.columns.iter().map(move |column| column[sum])
    }
}

/// How far rounding may carry a row past one of its sides.
fn slack(side: f64) -> f64 {
    1e-9 + 1e-12 * side.abs()
}
