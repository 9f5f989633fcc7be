//! Seeded models for suites, as frac text.

mod applied;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const NAMES: &str = "assortment.N.M.K, capture.N.M.K, return.N.M, linear.N.M, minimax.N.M, sum.N.M, polynomial.N.M, cover.N.M, sharpe.N, sharpe.N.K, omega.N.M, bits.N, delay.N, rayleigh.N, rates.N, densest.N.M, dispersion.N and cameras.M";

/// The model of a name such as `assortment.50.5.10`: N variables, M ratios, rows or terms, and at most
/// K variables at 1.
pub fn generate(name: &str, seed: u64) -> Result<String> {
    let mut parts = name.split('.');
    let family = parts.next().unwrap_or_default();
    let sizes: Vec<usize> = parts
        .map(str::parse)
        .collect::<Result<_, _>>()
        .ok()
        .with_context(|| format!("the models are {NAMES}"))?;
    ensure!(
        sizes.iter().all(|size| (1..=50_000).contains(size)),
        "its sizes must be from 1 to 50,000"
    );
    let mut draw = Draw {
        random: ChaCha8Rng::seed_from_u64(seed),
        count: sizes.first().copied().unwrap_or(0),
    };
    let names: String = (0..draw.count).map(|at| format!(" x{at}")).collect();
    let (binary, all) = (format!("binary\n{names}\n"), sum(&vec![1.0; draw.count]));
    Ok(match (family, &sizes[..]) {
        ("assortment", &[_, classes, most]) => {
            format!("maximize\n{}subject to\n {all} <= {most}\n{binary}", draw.assortment(classes))
        }
        ("capture", &[_, towns, most]) => {
            format!("maximize\n{}subject to\n {all} <= {most}\n{binary}", draw.capture(towns))
        }
        ("return" | "linear", &[_, rows]) => format!(
            "maximize ({}) / (500 + {})\nsubject to\n{}{}",
            draw.sum(),
            draw.sum(),
            draw.knapsacks(rows),
            if family == "return" { &binary } else { "" }
        ),
        ("minimax", &[_, ratios]) => {
            format!("minimize max({})\nsubject to\n {all} = 1\n", draw.ratios(ratios, ","))
        }
        ("sum", &[_, ratios]) => {
            format!("minimize {}\nsubject to\n {all} = 1\n", draw.ratios(ratios, " +"))
        }
        ("polynomial", &[count, terms]) => {
            format!("maximize\n{}subject to\n {all} <= {}\n{binary}", draw.cubic(terms), count / 2)
        }
        ("cover", &[count, ratios]) => {
            format!(
                "minimize {}\nsubject to\n {} >= {}\n{binary}",
                draw.ratios(ratios, " +"),
                draw.sum(),
                15 * count
            )
        }
        _ => draw.applied(family, &sizes).with_context(|| format!("the models are {NAMES}"))?,
    })
}

/// The variables times weights, each to six digits.
fn sum(weights: &[f64]) -> String {
    weights.iter().enumerate().map(|(at, weight)| format!("{weight:.5e} x{at}")).join(" + ")
}

struct Draw {
    random: ChaCha8Rng,
    count: usize,
}

impl Draw {
    fn weights(&mut self, least: f64, most: f64) -> Vec<f64> {
        (0..self.count).map(|_| self.random.random_range(least..most)).collect()
    }

    fn sum(&mut self) -> String {
        sum(&self.weights(1.0, 100.0))
    }

    fn knapsacks(&mut self, rows: usize) -> String {
        (0..rows).map(|_| format!(" {} <= {}\n", self.sum(), 5 * self.count)).collect()
    }

    fn ratios(&mut self, count: usize, between: &str) -> String {
        (0..count).map(|_| format!("\n ({}) / ({})", self.sum(), self.sum())).join(between)
    }

    /// The expected revenue under a mixture of logit models.
    fn assortment(&mut self, classes: usize) -> String {
        let prices = self.weights(1.0, 3.0);
        let class = |_| {
            let appeal = self.weights(0.0, 1.0);
            let revenue: Vec<f64> = appeal
                .iter()
                .zip(&prices)
                .map(|(appeal, price)| appeal * price / classes as f64)
                .collect();
            format!(" + ({}) / (5 + {})\n", sum(&revenue), sum(&appeal))
        };
        (0..classes).map(class).collect()
    }

    /// The demand that new sites win from a rival, where a site's pull falls steeply with its distance.
    fn capture(&mut self, towns: usize) -> String {
        let (xs, ys) = (self.weights(0.0, 30.0), self.weights(0.0, 30.0));
        let town = |_| {
            let [x, y, rival] = [30.0, 30.0, 8.0].map(|most| self.random.random_range(0.0..most));
            let pulls: Vec<f64> = xs
                .iter()
                .zip(&ys)
                .map(|(a, b)| (rival - (a - x).abs() - (b - y).abs()).exp())
                .collect();
            format!(" + ({0}) / (1 + {0})\n", sum(&pulls))
        };
        (0..towns).map(town).collect()
    }

    fn cubic(&mut self, terms: usize) -> String {
        let term = |_| {
            let [a, b, c] = [(); 3].map(|()| self.random.random_range(0..self.count));
            format!(" {:+} x{a} * x{b} * x{c}\n", self.random.random_range(-9..=9))
        };
        (0..terms).map(term).collect()
    }
}

#[cfg(test)]
mod tests {
    use fracopt::model::{Method, read, solve};

    use super::*;

    #[test]
    fn each_family_calls_for_its_method() {
        for (name, method) in [
            ("return.6.2", Method::Dinkelbach),
            ("linear.6.2", Method::CharnesCooper),
            ("minimax.6.3", Method::GeneralizedDinkelbach),
            ("sum.3.2", Method::Spatial),
            ("polynomial.6.9", Method::Milp),
            ("cover.20.2", Method::Spatial),
            ("sharpe.6", Method::Dinkelbach),
            ("sharpe.6.2", Method::Dinkelbach),
            ("omega.3.20", Method::Dinkelbach),
            ("bits.5", Method::Dinkelbach),
            ("delay.5", Method::Spatial),
            ("rayleigh.4", Method::Dinkelbach),
            ("rates.3", Method::Spatial),
            ("densest.9.20", Method::Dinkelbach),
            ("dispersion.8", Method::Dinkelbach),
            ("cameras.4", Method::Spatial),
        ] {
            let model = read(generate(name, 0).unwrap().as_bytes(), None).unwrap().model;
            let report = solve(&model, &Default::default()).unwrap();
            assert!(
                report.outcome.is_optimal() && report.method == Some(method),
                "{name}: {report:?}"
            );
        }
        assert!(
            ["sum.3", "sum.0.1", "sum.a.b", "other.1.1"]
                .iter()
                .all(|name| generate(name, 0).is_err())
        );
    }
}
