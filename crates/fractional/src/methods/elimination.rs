//! Dynamic programming on a polynomial in binaries with no rows (Hammer and Rudeanu, 1968).
//!
//! One variable at a time is maximised out, which leaves a table over the variables that it shares a term with. The
//! work is two to the size of the largest table, however many variables there are. Chains, grids and bands have small
//! tables, and their LP bounds are often poor.

use std::collections::BTreeSet;

use fracopt_expr::Program;
use fracopt_global::{Answer, Solution};
use fracopt_linearize::Polynomial;
use fracopt_numerics::Interval;

use crate::polynomial::multiplied_out;
use crate::signs::SignCase;
use crate::solver::Solver;

/// The most variables in one table, and the most entries in all of them.
const MAX_WIDTH: usize = 22;
const MAX_ENTRIES: usize = 1 << 27;
/// Choosing the order takes the square of this.
const MAX_VARIABLES: usize = 5000;

pub struct Elimination {
    polynomial: Polynomial,
    /// Each variable in its turn, with the later ones that its table is over.
    steps: Vec<(usize, Vec<usize>)>,
}

impl Elimination {
    /// It fails unless the model has that form and an order with small tables.
    pub fn of(SignCase { program, .. }: &SignCase) -> Option<Self> {
        let variables = &program.variables;
        (program.rows.is_empty() && program.guards.is_empty() && variables.len() <= MAX_VARIABLES)
            .then_some(())?;
        let polynomial = multiplied_out(program, program.objective)?;
        let mut neighbours = vec![BTreeSet::new(); variables.len()];
        for (monomial, _) in polynomial.terms() {
            // A variable that is nowhere squared is best at one of its bounds, integer or not.
            let is_switch = |&index: &usize| variables[index].range == Interval::new(0.0, 1.0);
            (monomial.len() <= MAX_WIDTH
                && monomial.iter().all(is_switch)
                && monomial.is_sorted_by(|a, b| a < b))
            .then_some(())?;
            monomial.iter().for_each(|&index| {
                neighbours[index].extend(monomial.iter().filter(|&&other| other != index))
            });
        }
        let (mut left, mut steps, mut entries) =
            (BTreeSet::from_iter(polynomial.columns()), Vec::new(), 0);
        let missing = |neighbours: &[BTreeSet<usize>], index: usize| match &neighbours[index] {
            own if own.len() > MAX_WIDTH => usize::MAX,
            own => own
                .iter()
                .map(|&other| {
                    own.iter().filter(|third| !neighbours[other].contains(third)).count() - 1
                })
                .sum(),
        };
        let mut fill: Vec<usize> =
            (0..variables.len()).map(|index| missing(&neighbours, index)).collect();
        // The order is by minimum fill-in: next is the variable whose table joins the fewest pairs that were apart.
        while let Some(index) =
            left.iter().copied().min_by_key(|&index| (fill[index], neighbours[index].len()))
        {
            let scope = Some(std::mem::take(&mut neighbours[index]))
                .filter(|scope| scope.len() <= MAX_WIDTH)?;
            entries =
                Some(entries + (1 << scope.len())).filter(|&entries| entries <= MAX_ENTRIES)?;
            for &other in &scope {
                neighbours[other].extend(&scope);
                neighbours[other].retain(|&third| third != index && third != other);
            }
            let near: BTreeSet<usize> = scope
                .iter()
                .flat_map(|&other| neighbours[other].iter().copied().chain([other]))
                .collect();
            near.into_iter().for_each(|other| fill[other] = missing(&neighbours, other));
            left.remove(&index);
            steps.push((index, scope.into_iter().collect()));
        }
        Some(Self { polynomial, steps })
    }

    pub fn solve(&self, program: &Program, solver: &Solver) -> Answer {
        let mut turns = vec![0; program.variables.len()];
        self.steps.iter().enumerate().for_each(|(turn, step)| turns[step.0] = turn);
        let first_turn = |scope: &[usize]| scope.iter().map(|&index| turns[index]).min();
        // Each term and each table waits for the first of its variables to have its turn.
        let (mut terms, mut tables) = (
            vec![Vec::new(); self.steps.len()],
            vec![Vec::<(&[usize], Vec<f64>)>::new(); self.steps.len()],
        );
        self.polynomial.terms().for_each(|term| {
            first_turn(term.0).into_iter().for_each(|turn| terms[turn].push(term))
        });
        let (mut most, mut choices) = (self.polynomial.constant_term(), Vec::new());
        for (turn, (_, scope)) in self.steps.iter().enumerate() {
            if solver.limits().expired() {
                return Answer::with_bound(f64::INFINITY);
            }
            // The variable in turn is the highest bit.
            let bit = |index: &usize| 1_usize << scope.binary_search(index).unwrap_or(scope.len());
            let mut values = vec![0.0; 2 << scope.len()];
            terms[turn].iter().for_each(|(monomial, value)| {
                values[monomial.iter().map(bit).sum::<usize>()] += value
            });
            sum_over_subsets(&mut values);
            for (over, table) in std::mem::take(&mut tables[turn]) {
                add_table(&mut values, &over.iter().map(bit).collect::<Vec<_>>(), &table);
            }
            let (off, on) = values.split_at(values.len() / 2);
            choices.push(off.iter().zip(on).map(|(off, on)| on > off).collect::<Vec<bool>>());
            let table: Vec<f64> = off.iter().zip(on).map(|(off, on)| off.max(*on)).collect();
            match first_turn(scope) {
                Some(next) => tables[next].push((scope, table)),
                None => most += table[0],
            }
        }
        let mut point =
            Vec::from_iter(program.variables.iter().map(|variable| variable.range.nearest(0.0)));
        for ((index, scope), choice) in self.steps.iter().zip(choices).rev() {
            point[*index] = choice[scope
                .iter()
                .enumerate()
                .map(|(place, &other)| (point[other] as usize) << place)
                .sum::<usize>()]
            .into();
        }
        Answer {
            incumbent: Solution::at(program, point, &solver.search),
            ..Answer::with_bound(most)
        }
    }
}

/// Turns each monomial's coefficient into the polynomial's value at each point.
fn sum_over_subsets(values: &mut [f64]) {
    for half in (0..values.len().ilog2()).map(|place| 1 << place) {
        for block in values.chunks_exact_mut(2 * half) {
            let (off, on) = block.split_at_mut(half);
            on.iter_mut().zip(off).for_each(|(on, off)| *on += *off);
        }
    }
}

/// Adds a table whose variables are the given bits of an index into `values`.
fn add_table(values: &mut [f64], bits: &[usize], table: &[f64]) {
    let entry = |index: usize| {
        bits.iter()
            .enumerate()
            .map(|(place, bit)| usize::from(index & bit != 0) << place)
            .sum::<usize>()
    };
    let low: Vec<usize> = (0..values.len().min(1 << 10)).map(entry).collect();
    for (number, block) in values.chunks_exact_mut(low.len()).enumerate() {
        let high = entry(number * low.len());
        block.iter_mut().zip(&low).for_each(|(value, low)| *value += table[high + low]);
    }
}
