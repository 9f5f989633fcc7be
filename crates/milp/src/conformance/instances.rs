//! Seeded problems for the checks, and their optima by enumeration.

use fracopt_core::{Outcome, Sense};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Column, Problem, Row};

pub const INF: f64 = f64::INFINITY;

/// Whole numbers as floats, from a seed.
pub struct Dice(ChaCha8Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn whole(&mut self, low: i32, high: i32) -> f64 {
        f64::from(self.0.random_range(low..=high))
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    /// The sides of a row of any kind, near `middle`.
    pub fn sides(&mut self, middle: f64) -> (f64, f64) {
        let side = middle + self.whole(-2, 2);
        match self.below(8) {
            0 => (middle, middle),
            1 => (side - self.whole(0, 5), side + 1.0),
            2..5 => (side - 1.0, INF),
            _ => (-INF, side + 1.0),
        }
    }
}

/// 2 to 5 bounded integer columns and 1 to 4 rows of every kind; some are infeasible.
pub fn small_integer_problem(seed: u64) -> Problem {
    let mut dice = Dice::new(seed);
    let mut problem = Problem::new([Sense::Minimize, Sense::Maximize][dice.below(2)]);
    problem.set_offset(dice.whole(-1, 1) * 7.0);
    let mut point = Vec::new();
    for index in 0..2 + dice.below(4) {
        let (lower, width) = (dice.whole(-2, 1), dice.whole(1, 4));
        let column = Column::integer(format!("x{index}"), lower, lower + width);
        problem.add_column(column.with_cost(dice.whole(-9, 9)));
        point.push(lower + dice.whole(0, 2 * width as i32) / 2.0);
    }
    for index in 0..1 + dice.below(4) {
        let entries: Vec<_> = (0..point.len()).map(|at| (at, dice.whole(-6, 6))).collect();
        let (lower, upper) = dice.sides(entries.iter().map(|&(at, a)| a * point[at]).sum());
        problem.add_row(Row::new(format!("r{index}"), lower, entries, upper));
    }
    problem
}

/// The same problem with its continuous columns, rows and objective in random units, and the factor on
/// its objective.
pub fn in_other_units(problem: &Problem, seed: u64) -> (Problem, f64) {
    let (mut other, mut dice) = (problem.clone(), Dice::new(seed ^ 0xff));
    let mut unit = || 10_f64.powf(dice.whole(-7, 7));
    let objective = unit();
    other.offset *= objective;
    let units =
        Vec::from_iter(other.columns.iter().map(|it| if it.integer { 1.0 } else { unit() }));
    for (column, unit) in other.columns.iter_mut().zip(&units) {
        (column.lower, column.upper) = (column.lower / unit, column.upper / unit);
        column.cost *= unit * objective;
    }
    for row in &mut other.rows {
        let unit = unit();
        (row.lower, row.upper) = (row.lower * unit, row.upper * unit);
        row.entries.iter_mut().for_each(|(column, value)| *value *= unit * units[*column]);
    }
    (other, objective)
}

/// A knapsack problem with 300 items and 3 rows. It takes a tree, and few items fit, so that reduced costs
/// soon fix most of them.
pub fn knapsacks(seed: u64) -> Problem {
    let (mut problem, mut dice) = (Problem::new(Sense::Maximize), Dice::new(seed));
    for item in 0..300 {
        problem.add_column(
            Column::integer(format!("x{item}"), 0.0, 1.0).with_cost(dice.whole(1, 100)),
        );
    }
    for _ in 0..3 {
        let weights = [(); 300].map(|()| dice.whole(1, 100));
        let capacity = (weights.iter().sum::<f64>() / 14.0).floor();
        problem.add_row(Row::new("weight", -INF, weights.into_iter().enumerate(), capacity));
    }
    problem
}

/// The optimum over bounded columns, of which only the last may be continuous.
pub fn enumerated_optimum(problem: &Problem) -> Option<f64> {
    fn best(problem: &Problem, point: &mut Vec<f64>) -> Option<f64> {
        let sign = problem.sense().sign();
        let Some(column) = problem.columns().get(point.len()) else {
            return problem.check(point).ok().map(|()| sign * problem.objective_value(point));
        };
        let mut values = vec![column.lower, column.upper];
        if column.integer {
            values = (column.lower as i32..=column.upper as i32).map(f64::from).collect();
        } else {
            // The best value of a last continuous column makes a bound or a row tight.
            for row in problem.rows() {
                let rest: f64 =
                    point.iter().enumerate().map(|(at, x)| row.coefficient(at) * x).sum();
                let slope = row.coefficient(point.len());
                values.extend([row.lower, row.upper].map(|side| (side - rest) / slope));
            }
        }
        let attempt = |value| {
            point.push(value);
            let found = best(problem, point);
            point.pop();
            found
        };
        values.into_iter().filter_map(attempt).min_by(f64::total_cmp)
    }
    best(problem, &mut Vec::new()).map(|value| problem.sense().sign() * value)
}

/// Asserts that an outcome is the given optimum, or infeasible where there is none.
pub fn assert_optimum<S>(outcome: &Outcome<S>, optimum: Option<f64>, context: &str) {
    let (status, objective, bound) = (outcome.status(), outcome.objective(), outcome.bound());
    let near = |value: Option<f64>| {
        value.zip(optimum).is_some_and(|(a, b)| (a - b).abs() <= 2e-6 * b.abs().max(1.0))
    };
    let right = match optimum {
        Some(_) => status == "optimal" && near(objective) && near(bound),
        None => status == "infeasible",
    };
    assert!(right, "{context}: {status}, {objective:?}, bound {bound:?}; expected {optimum:?}");
}

/// A market split problem (Cornuejols and Dawande, 1999) with a planted split, and that split.
///
/// It minimises the total miss. The optimum is 0, and no solver finds it in hours.
pub fn market_split() -> (Problem, Vec<f64>) {
    const ITEMS: usize = 70;
    let mut dice = Dice::new(1);
    let mut problem = Problem::new(Sense::Minimize);
    let mut planted: Vec<f64> = (0..ITEMS).map(|_| dice.whole(0, 1)).collect();
    for item in 0..ITEMS {
        problem.add_column(Column::integer(format!("x{item}"), 0.0, 1.0));
    }
    for market in 0..8 {
        let mut entries: Vec<_> = (0..ITEMS).map(|item| (item, dice.whole(0, 99))).collect();
        let target = entries.iter().map(|&(item, weight)| weight * planted[item]).sum();
        for sign in [1.0, -1.0] {
            let miss = Column::continuous(format!("miss{}", planted.len()), 0.0, INF);
            entries.push((problem.add_column(miss.with_cost(1.0)), sign));
            planted.push(0.0);
        }
        problem.add_row(Row::new(format!("market{market}"), target, entries, target));
    }
    (problem, planted)
}

/// A random packing problem whose LP alone takes a simplex method many minutes.
pub fn long_root_lp() -> Problem {
    const SIZE: usize = 20_000;
    let mut dice = Dice::new(2);
    let mut problem = Problem::new(Sense::Maximize);
    for index in 0..SIZE {
        let column = Column::integer(format!("x{index}"), 0.0, 1.0);
        problem.add_column(column.with_cost(dice.whole(90, 110)));
    }
    for index in 0..SIZE {
        let entries: Vec<_> = (0..12).map(|_| (dice.below(SIZE), dice.whole(50, 99))).collect();
        problem.add_row(Row::new(format!("r{index}"), -INF, entries, 200.0));
    }
    problem
}
