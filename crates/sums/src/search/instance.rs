//! A sum with its ratios sorted by kind, and all that the nodes share.

use itertools::Itertools;

use super::concave::Concave;
use super::dominance::Dominance;
use super::envelope::Ratio;
use super::{ROUNDING, Settings};
use crate::{Sum, slack};

/// A row, with room for rounding in its sides.
#[derive(Clone, Default)]
pub struct Row {
    pub terms: Vec<(usize, f64)>,
    pub lower: f64,
    pub upper: f64,
}

pub struct Instance {
    pub size: usize,
    /// The ratios whose denominators are constant, added up.
    pub constant: f64,
    pub linear: Vec<f64>,
    pub concave: Concave,
    pub ratios: Vec<Ratio>,
    pub rows: Vec<Row>,
    /// The weights and the room of the tightest row that only limits. With none, they are zeros.
    pub capacity: (Vec<f64>, f64),
    pub dominance: Dominance,
}

impl Instance {
    pub fn new(sum: &Sum, settings: &Settings) -> Self {
        let (size, rows) =
            (sum.columns.len(), (0..sum.sides.len()).map(|at| row(sum, at)).collect_vec());
        let (capacity, mut concave) = (capacity(&rows, size), Concave::new(size));
        let (mut constant, mut linear, mut ratios) = (0.0, vec![0.0; size], Vec::new());
        for top in 0..sum.ratios {
            let (bottom, scale) = (sum.ratios + top, 1.0 / sum.base[sum.ratios + top]);
            let terms = sum.terms(top).zip(sum.terms(bottom)).collect_vec();
            if terms.iter().all(|term| term.1 == 0.0) {
                let sizes = terms.iter().fold(sum.base[top].abs(), |sum, term| sum + term.0.abs());
                constant += (sum.base[top] + ROUNDING * sizes) * scale;
                linear.iter_mut().zip(&terms).for_each(|(sum, term)| *sum += term.0 * scale);
            } else if !concave.add((sum.base[top], sum.base[bottom]), &terms) {
                ratios.push(Ratio::new((sum.base[top], sum.base[bottom]), terms, &capacity.0));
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
    let rounding = 1e-15 * terms.iter().fold(sum.base[at].abs(), |sum, term| sum + term.1.abs());
    let lower = lower - slack(lower) - rounding - sum.base[at];
    let upper = upper + slack(upper) + rounding - sum.base[at];
    if terms.iter().all(|term| term.1.fract() == 0.0) {
        Row { terms, lower: lower.ceil(), upper: upper.floor() }
    } else {
        Row { terms, lower, upper }
    }
}

fn capacity(rows: &[Row], size: usize) -> (Vec<f64>, f64) {
    let limits = rows.iter().flat_map(|row| [(row, 1.0, row.upper), (row, -1.0, -row.lower)]);
    // About how many variables it keeps at 0.
    let excess = |&(row, sign, room): &(&Row, f64, f64)| {
        row.terms.len() as f64
            * (1.0 - room / row.terms.iter().map(|term| sign * term.1).sum::<f64>())
    };
    let tightest = limits
        .filter(|it| it.0.terms.iter().all(|term| it.1 * term.1 > 0.0) && excess(it) > 0.0)
        .max_by(|a, b| excess(a).total_cmp(&excess(b)));
    let mut weights = vec![0.0; size];
    let Some((row, sign, room)) = tightest else { return (weights, 0.0) };
    row.terms.iter().for_each(|&(at, weight)| weights[at] = sign * weight);
    (weights, room)
}
