//! Envelope rows on demand.
//!
//! Take a product that is no factor of another product, has no cost, and stands in one inequality of the model. That
//! inequality is easiest to meet with the product at one edge of its envelope, which is the tightest of a few planes in
//! the factors. So the product needs no column. The inequality holds for some values of its lazy products exactly when
//! it holds with each replaced by any one of its planes, and at a given point the tightest planes give the row that is
//! most violated. An LP that takes those rows as cuts has the optimum of the full relaxation, and stays small where the
//! full relaxation has tens of thousands of products.

use fracopt_milp::{Problem, Row};
use fracopt_numerics::tolerance::CUT_VIOLATION;

use crate::Linearization;

/// The LP relaxation of a MILP, as a small problem and the cuts that complete it.
pub struct LazyEnvelopes {
    problem: Problem,
    /// For each column of the MILP, its place in `problem`.
    places: Vec<Option<usize>>,
    rows: Vec<LazyRow>,
}

/// `sum of terms >= side`, where each term is the least of its planes.
struct LazyRow {
    terms: Vec<Term>,
    side: f64,
}

struct Term {
    columns: [usize; 2],
    /// The coefficient of each of the two columns, and a constant.
    planes: Vec<[f64; 3]>,
}

impl Linearization {
    /// The relaxation of `milp` with lazy envelopes. `milp` is [`Linearization::problem`], or the same with
    /// loosened rows. The model's variables keep their columns, and the products that are `wanted` keep one.
    #[doc(hidden)]
    pub fn lazy(&self, milp: &Problem, wanted: impl Fn(usize) -> bool) -> LazyEnvelopes {
        let (columns, (own, ties)) = (milp.columns(), milp.rows().split_at(self.first_product_row));
        // A row that ties a product to its factors has the product last.
        let product_of = |row: &Row| row.entries.last().map_or(0, |entry| entry.0);
        let (mut uses, mut ties_of) = (vec![0; columns.len()], vec![Vec::new(); columns.len()]);
        for row in own {
            let weight = if row.lower.is_finite() == row.upper.is_finite() { 2 } else { 1 };
            row.entries.iter().for_each(|&(column, _)| uses[column] += weight);
        }
        for row in ties {
            ties_of[product_of(row)].push(row);
            row.entries.iter().rev().skip(1).for_each(|&(factor, _)| uses[factor] += 2);
        }
        let mut factors = vec![None; columns.len()];
        for (product, pair) in self.products() {
            let is_plain =
                |row: &&Row| row.entries.iter().all(|it| it.0 == product || pair.contains(&it.0));
            let is_lazy = uses[product] <= 1 && columns[product].cost == 0.0 && !wanted(product);
            factors[product] =
                Some(pair).filter(|_| is_lazy && ties_of[product].iter().all(is_plain));
        }
        // A factor whose product's rows do not show it still needs its column.
        self.products().flat_map(|(_, pair)| pair).for_each(|factor| factors[factor] = None);

        let mut problem = Problem::new(milp.sense());
        problem.set_offset(milp.offset());
        let kept = columns.iter().zip(&factors);
        let places = Vec::from_iter(
            kept.map(|(it, lazy)| lazy.is_none().then(|| problem.add_column(it.clone()))),
        );
        let mut rows = Vec::new();
        for row in own.iter().chain(ties.iter().filter(|row| places[product_of(row)].is_some())) {
            let entries = row.entries.iter().map(|&(column, value)| Some((places[column]?, value)));
            if let Some(entries) = entries.collect::<Option<Vec<_>>>() {
                problem.add_row(Row::new(row.name.clone(), row.lower, entries, row.upper));
                continue;
            }
            let (sign, side) =
                if row.lower.is_finite() { (1.0, row.lower) } else { (-1.0, -row.upper) };
            let term = |&(column, value): &(usize, f64)| {
                let (pair, planes) = match factors[column] {
                    None => ([column; 2], vec![[sign * value, 0.0, 0.0]]),
                    Some(pair) => {
                        let own = &columns[column];
                        let bounds = Row::new("", own.lower, [(column, 1.0)], own.upper);
                        let rows = [&bounds].into_iter().chain(ties_of[column].iter().copied());
                        (
                            pair,
                            rows.filter_map(|it| plane(it, column, pair, sign * value)).collect(),
                        )
                    }
                };
                Term { columns: pair.map(|at| places[at].unwrap_or_default()), planes }
            };
            rows.push(LazyRow { terms: row.entries.iter().map(term).collect(), side });
        }
        LazyEnvelopes { problem, places, rows }
    }
}

/// The plane that a row of an envelope puts above `weight * product`, if it puts one there.
fn plane(row: &Row, product: usize, factors: [usize; 2], weight: f64) -> Option<[f64; 3]> {
    let scale = weight / row.coefficient(product);
    let side = if scale > 0.0 { row.upper } else { row.lower };
    let [a, b] = factors.map(|factor| -scale * row.coefficient(factor));
    side.is_finite().then_some([a, if factors[0] == factors[1] { 0.0 } else { b }, scale * side])
}

impl LazyEnvelopes {
    /// The columns and rows that are always in the LP.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Where a column of the MILP is in [`LazyEnvelopes::problem`], if it is kept.
    pub fn place(&self, column: usize) -> Option<usize> {
        self.places[column]
    }

    /// For each inequality that no values of its products can meet at this point, the most violated cut.
    pub fn separate(&self, point: &[f64]) -> Vec<Row> {
        self.rows.iter().filter_map(|row| self.cut(row, point)).collect()
    }

    fn cut(&self, row: &LazyRow, point: &[f64]) -> Option<Row> {
        let tightest = row.terms.iter().map(|Term { columns, planes }| {
            let value = |[a, b, constant]: [f64; 3]| {
                a * point[columns[0]] + b * point[columns[1]] + constant
            };
            let planes = planes.iter().map(|&plane| (value(plane), *columns, plane));
            planes.reduce(|least, next| if next.0 < least.0 { next } else { least })
        });
        let tightest: Vec<_> = tightest.collect::<Option<_>>()?;
        let (sum, size) =
            tightest.iter().fold((0.0, 1.0), |(sum, size), it| (sum + it.0, size + it.0.abs()));
        let violation = row.side - sum - CUT_VIOLATION * size;
        if violation <= 0.0 {
            return None;
        }
        let (mut entries, mut side, mut reach) = (Vec::new(), row.side, row.side.abs());
        for &(_, columns, [a, b, constant]) in &tightest {
            (side, reach) = (side - constant, reach + constant.abs());
            for (column, value) in columns.into_iter().zip([a, b]).filter(|entry| entry.1 != 0.0) {
                let own = &self.problem.columns()[column];
                reach += value.abs() * own.lower.abs().max(own.upper.abs());
                entries.push((column, value));
            }
        }
        // The cut gives way by as much as the rounding of its sums can amount to.
        let rounding = f64::EPSILON * (2 + tightest.len()) as f64 * reach;
        (violation > rounding).then(|| Row::new("", side - rounding, entries, f64::INFINITY))
    }
}
