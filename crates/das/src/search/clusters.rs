//! A binary tree of the optional sites, in which sites that hear the users alike stay together longest.

use std::ops::Range;

use itertools::Itertools;

use super::instance::Snapshot;

/// The most users by whom sites are compared.
const SAMPLE: usize = 256;

/// Some sites.
pub struct Cluster {
    /// Their places in [`Clusters::sites`].
    pub sites: Range<usize>,
    /// The two clusters that they fall into, unless there is one site.
    pub halves: Option<[usize; 2]>,
    /// How unlike the sites are.
    pub spread: f64,
}

/// Each cluster comes after its halves, so the last holds all sites.
pub struct Clusters {
    pub sites: Vec<usize>,
    pub list: Vec<Cluster>,
}

/// A site, and the part that it would take of some users' signals beside a typical site.
type Point = (usize, Vec<f64>);

impl Clusters {
    pub fn new(snapshots: &[Snapshot], sites: &[usize]) -> Self {
        let users = snapshots
            .iter()
            .map(|it| it.problem)
            .flat_map(|it| (0..it.survey.users().len()).map(move |user| (it, user)));
        let stride = users.clone().count().div_ceil(SAMPLE).max(1);
        let mut points: Vec<Point> = sites.iter().map(|&site| (site, Vec::new())).collect();
        for (problem, user) in users.step_by(stride) {
            let gains = sites.iter().map(|&site| problem.survey.gain(user, site));
            let rising = gains.clone().sorted_by(f64::total_cmp).collect_vec();
            let typical = rising.get(rising.len() * 3 / 4).map_or(1.0, |gain| gain.max(1e-300));
            points
                .iter_mut()
                .zip(gains)
                .for_each(|(point, gain)| point.1.push(gain / (gain + typical)));
        }
        let mut list = Vec::new();
        if !points.is_empty() {
            divide(&mut points, 0, &mut list);
        }
        Self { sites: points.iter().map(|point| point.0).collect(), list }
    }
}

/// Adds the cluster of some points that start at `start`. They are sorted along the line between two that
/// are far apart, and cut at the widest gap in the middle third.
fn divide(points: &mut [Point], start: usize, list: &mut Vec<Cluster>) -> usize {
    let (count, mut halves, mut spread) = (points.len(), None, 0.0);
    if count > 1 {
        let farthest = |from: &[f64]| {
            let distances = points.iter().map(|point| (distance(&point.1, from), &point.1));
            distances.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(Vec::new(), |it| it.1.clone())
        };
        let first = farthest(&points[0].1);
        let second = farthest(&first);
        let place = |point: &Point| distance(&point.1, &first) - distance(&point.1, &second);
        spread = distance(&first, &second);
        // Floats that are not negative sort like their bits.
        points.sort_by_cached_key(|point| (place(point) + 2.0 * spread).max(0.0).to_bits());
        let gap = |cut: usize| place(&points[cut]) - place(&points[cut - 1]);
        let cuts = count.div_ceil(3)..=count - count.div_ceil(3);
        let cut = cuts.max_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(1);
        let (left, right) = points.split_at_mut(cut);
        halves = Some([divide(left, start, list), divide(right, start + cut, list)]);
    }
    list.push(Cluster { sites: start..start + count, halves, spread });
    list.len() - 1
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}
