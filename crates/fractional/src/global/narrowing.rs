//! Narrows a node's bounds through the linear rows and the products, so that its envelopes are tighter.

use fracopt_linearize::Linearization;
use fracopt_milp::Domain;
use fracopt_milp::Row;
use fracopt_numerics::Interval;

use crate::prepare::{divide, no_sliver, root};

const PASSES: usize = 3;
/// What a step's rounding may be, relative to its terms. It is well above the arithmetic's, so that
/// an LP is not left infeasible by a hair.
const ROUNDING: f64 = 1e-9;

pub struct Narrowing<'a> {
    compiled: &'a Linearization,
    /// The rows that are the same at every node.
    rows: Vec<&'a Row>,
    objective: Vec<(usize, f64)>,
}

impl<'a> Narrowing<'a> {
    pub fn new(compiled: &'a Linearization) -> Self {
        let (problem, mut rows) =
            (compiled.problem(), Vec::from_iter(compiled.problem().rows().iter().map(Some)));
        compiled.envelopes().for_each(|(.., own)| rows[own].fill(None));
        let objective = problem
            .columns()
            .iter()
            .map(|column| column.cost)
            .enumerate()
            .filter(|term| term.1 != 0.0)
            .collect();
        Self { compiled, rows: rows.into_iter().flatten().collect(), objective }
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().copied()
    }

    /// Keeps every point whose objective lies in `wanted`. Bounds never cross: an empty node is left
    /// for the LP to find.
    pub fn narrow(&self, domain: &mut Domain, wanted: Interval) {
        for _ in 0..PASSES {
            for (product, [a, b], _) in self.compiled.envelopes() {
                let [x, y, w] = [a, b, product].map(|column| bounds(domain, column));
                self.keep(domain, product, if a == b { x.power(2) } else { x * y }, 0.0);
                self.keep(domain, a, if a == b { root(w, 2, x) } else { divide(w, y) }, 0.0);
                self.keep(domain, b, divide(w, bounds(domain, a)), 0.0);
            }
            for row in &self.rows {
                self.narrow_sum(domain, &row.entries, Interval::new(row.lower, row.upper));
            }
            self.narrow_sum(
                domain,
                &self.objective,
                wanted + Interval::point(-self.compiled.problem().offset()),
            );
        }
    }

    fn narrow_sum(&self, domain: &mut Domain, terms: &[(usize, f64)], sides: Interval) {
        let term = |domain: &Domain, &(column, value): &(usize, f64)| {
            Interval::point(value) * bounds(domain, column)
        };
        let total = terms.iter().fold(Interval::point(0.0), |sum, entry| sum + term(domain, entry));
        let ends =
            terms.iter().flat_map(|entry| [term(domain, entry).lower, term(domain, entry).upper]);
        let size = ends.filter(|end| end.is_finite()).fold(0.0, |size, end| end.abs().max(size));
        for entry in terms {
            let own = term(domain, entry);
            // Infinite ends make NaN here, which narrows nothing.
            let allowed = Interval::new(
                sides.lower - (total.upper - own.upper),
                sides.upper - (total.lower - own.lower),
            );
            let [a, b] = [allowed.lower, allowed.upper].map(|end| end / entry.1);
            self.keep(
                domain,
                entry.0,
                if entry.1 > 0.0 { Interval::new(a, b) } else { Interval::new(b, a) },
                size / entry.1.abs(),
            );
        }
    }

    fn keep(&self, domain: &mut Domain, column: usize, range: Interval, size: f64) {
        let slack = |end: f64| ROUNDING * end.abs().max(size);
        let (mut lower, mut upper) =
            (range.lower - slack(range.lower), range.upper + slack(range.upper));
        if self.compiled.problem().columns()[column].integer {
            (lower, upper) = ((lower - 1e-6).ceil(), (upper + 1e-6).floor());
        }
        let old = (domain.lower[column], domain.upper[column]);
        if lower > domain.lower[column] && lower < 1e15 {
            domain.lower[column] = lower.min(domain.upper[column]);
        }
        if upper < domain.upper[column] && upper > -1e15 {
            domain.upper[column] = upper.max(domain.lower[column]);
        }
        (domain.lower[column], domain.upper[column]) =
            no_sliver((domain.lower[column], domain.upper[column]), old);
    }
}

fn bounds(domain: &Domain, column: usize) -> Interval {
    Interval::new(domain.lower[column], domain.upper[column])
}
