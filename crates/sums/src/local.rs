//! Greedy choices and swaps.

use fracopt_core::Limits;

use crate::Sum;

/// A feasible point that no flip and no swap improves, or the best on the way if the time is short.
pub fn improve(sum: &Sum, mut chosen: Vec<bool>, limits: &Limits) -> Option<Vec<bool>> {
    let (size, mut best, mut with) = (chosen.len(), sum.merit(&sum.sums(&chosen)), Vec::new());
    let (mut turn, mut idle) = (size, 0);
    while idle <= size && !limits.expired() {
        // Take out one variable or none, and then put in the best one or none.
        let out = Some(turn).filter(|&at| at < size);
        (turn, idle) = ((turn + 1) % (size + 1), idle + 1);
        if out.is_some_and(|at| !std::mem::replace(&mut chosen[at], false)) {
            continue;
        }
        let sums = sum.sums(&chosen);
        let entering = (0..size).filter(|&at| !chosen[at] && Some(at) != out).map(|at| {
            with.clear();
            with.extend(sums.iter().zip(&sum.columns[at]).map(|(sum, term)| sum + term));
            (sum.merit(&with), Some(at))
        });
        let (merit, into) = entering
            .fold((sum.merit(&sums), None), |best, next| if next.0 > best.0 { next } else { best });
        let is_better = merit > (best.0, best.1 + 1e-12 * best.1.abs());
        if is_better {
            (best, idle, turn) = (merit, 0, if out.is_none() { size } else { turn });
        }
        if is_better { into } else { out }.into_iter().for_each(|at| chosen[at] = true);
    }
    (best.0 == 0.0).then_some(chosen)
}
