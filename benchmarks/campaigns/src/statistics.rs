//! The figures of a comparison. A run that did not settle its problem counts as the time limit.

use itertools::Itertools;

/// The times of one solver on some problems, with `None` where it did not settle one.
pub type Times = Vec<Option<f64>>;

pub fn shifted_mean(values: impl IntoIterator<Item = f64>, shift: f64) -> f64 {
    let (count, sum) = values
        .into_iter()
        .fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + (value + shift).ln()));
    (sum / count).exp() - shift
}

/// The value that a share of some values lies below, by linear interpolation.
pub fn quantile(values: &[f64], share: f64) -> f64 {
    let sorted = values.iter().copied().sorted_by(f64::total_cmp).collect_vec();
    let place = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    below + place.fract() * (above - below)
}

/// The median time over seeds, unless a run that it rests on did not settle its problem.
pub fn median(times: &[Option<f64>]) -> Option<f64> {
    let sorted = times
        .iter()
        .map(|time| time.unwrap_or(f64::INFINITY))
        .sorted_by(f64::total_cmp)
        .collect_vec();
    Some((sorted[(sorted.len() - 1) / 2] + sorted[sorted.len() / 2]) / 2.0)
        .filter(|time| time.is_finite())
}

/// Each value in rising order, with how many are no greater, times `unit`.
pub fn cumulative(values: impl IntoIterator<Item = f64>, unit: f64) -> Vec<(f64, f64)> {
    values
        .into_iter()
        .sorted_by(f64::total_cmp)
        .zip(1..)
        .map(|(value, count)| (value, unit * f64::from(count)))
        .collect()
}

/// Dolan and Moré's profile: the percentage of problems that a solver settles within each factor of the
/// fastest solver's time.
pub fn profile(own: &Times, all: &[Times]) -> Vec<(f64, f64)> {
    let fastest = |problem: usize| {
        all.iter().filter_map(|times| times[problem]).fold(f64::INFINITY, f64::min)
    };
    cumulative(
        own.iter().enumerate().filter_map(|(problem, time)| Some((*time)? / fastest(problem))),
        100.0 / own.len() as f64,
    )
}

/// One solver's times over another's, on the problems that either settled.
pub fn ratios(own: &Times, other: &Times, limit: f64) -> Vec<f64> {
    let pairs = own.iter().zip(other).filter(|(own, other)| own.or(**other).is_some());
    pairs.map(|(own, other)| own.unwrap_or(limit) / other.unwrap_or(limit)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_figures_are_those_worked_by_hand() {
        assert!((shifted_mean([1.0, 7.0], 1.0) - 3.0).abs() < 1e-12);
        assert_eq!(
            [0.0, 0.25, 1.0].map(|share| quantile(&[9.0, 1.0, 3.0], share)),
            [1.0, 2.0, 9.0]
        );
        assert_eq!(median(&[Some(3.0), None, Some(1.0)]), Some(3.0));
        assert_eq!(median(&[Some(3.0), None]), None);

        let all =
            [vec![Some(1.0), Some(8.0), None, None], vec![Some(2.0), Some(2.0), Some(5.0), None]];
        assert_eq!(profile(&all[0], &all), [(1.0, 25.0), (4.0, 50.0)]);
        assert_eq!(profile(&all[1], &all), [(1.0, 25.0), (1.0, 50.0), (2.0, 75.0)]);
        assert_eq!(ratios(&all[0], &all[1], 10.0), [0.5, 4.0, 2.0]);
    }
}
