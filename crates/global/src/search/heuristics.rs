//! Looks for solutions near an LP's point: by rounding it, by polishing it, and by a local solve from it.

use fracopt_expr::Id;
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::{INTEGRALITY, fractionality};

use super::Search;
use super::schedule::Schedule;
use super::splitting::centre;
use crate::paths::best_limit;
use crate::relaxation::LpPoint;

pub struct Heuristics<'a> {
    search: &'a Search<'a>,
    polishing: Schedule,
    /// Local solves from points whose integers are whole, and from others.
    local_solves: [Schedule; 2],
    paths: Schedule,
}

impl<'a> Heuristics<'a> {
    pub(super) fn new(search: &'a Search<'a>) -> Self {
        let local_solves = [[16, 2048], [16, 4096]].map(Schedule::new);
        Self {
            search,
            polishing: Schedule::new([1, 4]),
            local_solves,
            paths: Schedule::new([1, 512]),
        }
    }

    /// Offers the variables' part of some values, with the integers rounded.
    pub fn round(&self, values: &[f64]) -> bool {
        let variables = self.search.original.variables.iter().zip(values);
        self.search.offer(&Vec::from_iter(
            variables.map(|(it, value)| if it.integer { value.round() } else { *value } + 0.0),
        ))
    }

    /// Runs what is due at a node with this bound.
    pub fn run(&mut self, ranges: &[Interval], relaxed: Option<&LpPoint>, bound: f64) {
        let (search, count) = (self.search, self.search.original.variables.len());
        let point = relaxed
            .map_or_else(|| centre(ranges, &search.layout.sizes), |it| it.values.clone())[..count]
            .to_vec();
        let is_whole = search
            .original
            .variables
            .iter()
            .zip(&point)
            .all(|(it, &value)| !it.integer || fractionality(value) <= INTEGRALITY);
        let offer = |point: Option<Vec<f64>>| point.is_some_and(|point| search.offer(&point));
        if !self.round(&point) && is_whole && self.polishing.is_due() {
            self.polishing.record(offer(fracopt_nlp::polish(
                search.layout.program,
                &search.layout.sizes,
                &point,
            )));
        }
        let (schedule, target) = (usize::from(!is_whole), search.incumbent.target());
        if bound >= target && self.local_solves[schedule].is_due() {
            offer(self.local_solve(point));
            self.local_solves[schedule].record(search.incumbent.value() > target);
        }
        if bound == f64::INFINITY && search.incumbent.value().is_finite() && self.paths.is_due() {
            self.paths.record(false);
            self.follow_paths();
        }
    }

    /// Fixes the integers one by one, the nearest to whole first, and solves for the rest.
    fn local_solve(&self, mut point: Vec<f64>) -> Option<Vec<f64>> {
        let Search { layout, propagator, settings, .. } = self.search;
        let mut ranges = self.search.ranges.to_vec();
        let mut integers: Vec<Id> =
            (0..point.len()).filter(|&at| layout.program.variables[at].integer).collect();
        integers.sort_by(|&a, &b| fractionality(point[a]).total_cmp(&fractionality(point[b])));
        let whole = integers.partition_point(|&at| fractionality(point[at]) <= INTEGRALITY);
        propagator
            .narrow(
                &mut ranges,
                integers[..whole].iter().map(|&at| (at, Interval::point(point[at].round()))),
            )
            .ok()?;
        for &variable in &integers[whole..] {
            let nearest = ranges[variable].nearest(point[variable].round());
            let other = ranges[variable].nearest(nearest + (point[variable] - nearest).signum());
            ranges = [nearest, other].into_iter().filter(|_| !settings.limits.expired()).find_map(
                |value| {
                    let mut trial = ranges.clone();
                    propagator
                        .narrow(&mut trial, [(variable, Interval::point(value))])
                        .ok()
                        .map(|()| trial)
                },
            )?;
        }
        point.iter_mut().zip(&ranges).for_each(|(value, range)| *value = range.nearest(*value));
        self.search.local_solve(&ranges, &point).solution
    }

    /// Looks for a path from the incumbent along which the objective is unbounded.
    fn follow_paths(&self) {
        let Search { layout, ranges, settings, original, .. } = self.search;
        let reference = self.search.shared().reference.clone();
        let limit = reference.and_then(|values| {
            best_limit(layout.program, ranges, &values[..original.variables.len()], settings)
        });
        if let Some(limit) = limit.filter(|limit| limit.value == f64::INFINITY) {
            self.search.shared().unbounded = Some(limit);
        }
    }
}
