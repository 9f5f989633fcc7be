//! A sum with its ratios sorted by kind, and all that the nodes share.

use itertools::Itertools;

use super::capacity::{Capacity, Row};
use super::concave::Concave;
use super::dominance::Dominance;
use super::ratio::Ratio;
use super::{ROUNDING, Settings};
use crate::{Sum, slack};

pub struct Instance {
    pub size: usize,
    /// The ratios whose denominators are constant, added up.
    pub constant: f64,
    pub linear: Vec<f64>,
    pub concave: Concave,
    pub ratios: Vec<Ratio>,
    pub rows: Vec<Row>,
    pub capacity: Capacity,
    pub dominance: Dominance,
}

impl Instance {
    pub fn new(sum: &Sum, settings: &Settings) -> Self {
        let (size, rows) =
            (sum.columns.len(), (0..sum.sides.len()).map(|at| row(sum, at)).collect_vec());
        let (capacity, mut concave) = (Capacity::new(&rows, size), Concave::new(size));
        let (mut constant, mut linear, mut ratios) = (0.0, vec![0.0; size], Vec::new());
        for numerator in 0..sum.ratios {
            let denominator = sum.ratios + numerator;
            let base = (sum.base[numerator], sum.base[denominator]);
            let terms = sum.terms(numerator).zip(sum.terms(denominator)).collect_vec();
            if terms.iter().all(|term| term.1 == 0.0) {
                let scale = 1.0 / base.1;
                let sizes = terms.iter().fold(base.0.abs(), |sum, term| sum + term.0.abs());
                constant += (base.0 + ROUNDING * sizes) * scale;
                linear.iter_mut().zip(&terms).for_each(|(sum, term)| *sum += term.0 * scale);
            } else if !concave.add(base, &terms) {
                ratios.push(Ratio::new(base, terms, &capacity.weights));
            }
        }
        let dominance = if settings.dominance {
            Dominance::find(sum, &settings.limits.share(4))
        } else {
            Dominance::none(size)
        };
        tracing::info!(
            "{} ratios are concave and {} are not; {} variables are dominated",
            concave.len(),
            ratios.len(),
            dominance.dominated()
        );
        Self { size, constant, linear, concave, ratios, rows, capacity, dominance }
    }
}

fn row(sum: &Sum, row: usize) -> Row {
    let (at, (lower, upper)) = (2 * sum.ratios + row, sum.sides[row]);
    let terms = sum.terms(at).enumerate().filter(|term| term.1 != 0.0).collect_vec();
    let rounding =
        5.0 * f64::EPSILON * terms.iter().fold(sum.base[at].abs(), |sum, term| sum + term.1.abs());
    let lower = lower - slack(lower) - rounding - sum.base[at];
    let upper = upper + slack(upper) + rounding - sum.base[at];
    if terms.iter().all(|term| term.1.fract() == 0.0) {
        Row { terms, lower: lower.ceil(), upper: upper.floor() }
    } else {
        Row { terms, lower, upper }
    }
}
