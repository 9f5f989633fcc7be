//! One ratio, with its variables in the orders that its cuts need.

use itertools::Itertools;

pub struct Ratio {
    pub base: (f64, f64),
    /// Each variable's terms in the numerator and the denominator.
    pub terms: Vec<(f64, f64)>,
    /// The variables by falling `a / b`, by rising `b`, and by falling `b` for their weight.
    pub by_price: Vec<usize>,
    pub by_size: Vec<usize>,
    pub by_density: Vec<usize>,
}

impl Ratio {
    pub fn new(base: (f64, f64), terms: Vec<(f64, f64)>, weights: &[f64]) -> Self {
        let by = |key: &dyn Fn(usize) -> f64| {
            let keyed = (0..terms.len()).map(|at| (key(at), at));
            keyed.sorted_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1).collect_vec()
        };
        let mut by_price = by(&|at| -terms[at].0 / terms[at].1.abs());
        by_price.retain(|&at| terms[at] != (0.0, 0.0));
        let by_density = by(&|at| {
            if weights[at] > 0.0 { -terms[at].1 / weights[at] } else { f64::NEG_INFINITY }
        });
        Self { base, by_price, by_size: by(&|at| terms[at].1), by_density, terms }
    }
}
