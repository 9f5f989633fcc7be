//! Any equations, by sparse Gaussian elimination in fractions.

use std::collections::{BTreeMap, HashMap};

use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::Equation;
use crate::Interval;

/// An equation in the steps from the guess.
struct Row {
    entries: BTreeMap<usize, BigRational>,
    side: BigRational,
}

/// Each unknown that moves, with an interval that holds its step.
pub fn steps(
    equations: &[Equation],
    guess: &[f64],
    movable: &[bool],
    mut effort: usize,
) -> Option<Vec<(usize, Interval)>> {
    // Reducing a fraction takes time quadratic in its length.
    let mut spend = |value: &BigRational| {
        let bits = (value.numer().bits() + value.denom().bits()) as usize;
        effort = effort.checked_sub(1000 + 100 * bits + bits * bits / 4)?;
        Some(())
    };
    let mut shortest_first: Vec<&Equation> = equations.iter().collect();
    shortest_first.sort_by_key(|equation| equation.entries.len());
    // Each row gives its pivot in terms of the pivots of later rows, and of unknowns that stay.
    let (mut solved, mut order) = (Vec::<(usize, Row)>::new(), HashMap::<usize, usize>::new());
    for equation in shortest_first {
        let mut row = Row { entries: BTreeMap::new(), side: fraction(equation.side)? };
        for &(unknown, value) in &equation.entries {
            let value = fraction(value)?;
            row.side -= &value * fraction(guess[unknown])?;
            spend(&row.side)?;
            row.entries.extend((movable[unknown] && !value.is_zero()).then_some((unknown, value)));
        }
        while let Some(&at) = row.entries.keys().filter_map(|unknown| order.get(unknown)).min() {
            let (pivot, earlier) = &solved[at];
            let factor = row.entries.remove(pivot)?;
            row.side -= &factor * &earlier.side;
            for (&unknown, value) in &earlier.entries {
                let entry = row.entries.entry(unknown).or_default();
                *entry -= &factor * value;
                spend(entry)?;
            }
            row.entries.retain(|_, value| !value.is_zero());
        }
        let size = |unknown: &usize| row.entries[unknown].to_f64().map_or(0.0, f64::abs);
        match row.entries.keys().copied().max_by(|a, b| size(a).total_cmp(&size(b))) {
            None if row.side.is_zero() => {}
            None => return None,
            Some(pivot) => {
                let divisor = row.entries.remove(&pivot)?;
                for value in row.entries.values_mut().chain([&mut row.side]) {
                    *value /= &divisor;
                    spend(value)?;
                }
                order.insert(pivot, solved.len());
                solved.push((pivot, row));
            }
        }
    }
    let mut steps = BTreeMap::<usize, BigRational>::new();
    for (pivot, Row { entries, mut side }) in solved.into_iter().rev() {
        for (value, step) in entries.iter().filter_map(|(at, value)| Some((value, steps.get(at)?)))
        {
            side -= value * step;
            spend(&side)?;
        }
        steps.insert(pivot, side);
    }
    steps.into_iter().map(|(unknown, step)| Some((unknown, enclosure(&step)?))).collect()
}

fn fraction(value: f64) -> Option<BigRational> {
    BigRational::from_float(value)
}

fn enclosure(value: &BigRational) -> Option<Interval> {
    let nearest = value.to_f64()?;
    Some(if fraction(nearest)? == *value {
        Interval::point(nearest)
    } else {
        Interval::new(nearest.next_down(), nearest.next_up())
    })
}
