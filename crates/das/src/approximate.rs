//! ADASLP (3.23): one row for all users, with no power limits and no femtocells.
//!
//! With `w_i` the shares of user `i`'s gain that the open antennas have, the row reads
//! `|sum of w_i z_i|^2 <= K' sum of z_i`. For fixed antennas it is convex. So each set of antennas is
//! solved by outer approximation: tangents are added until the MILP's optimum meets the row itself.

use fracopt_core::{Limits, Outcome};
use fracopt_linearize::linearize;
use fracopt_milp::Backend;
use fracopt_model::{Expr, Model, Var};
use fracopt_numerics::tolerance::whole_bound;
use fracopt_radio::{Problem, Reading};

use crate::antenna_sets::AntennaSets;
use crate::{Error, Settings};

/// How far the row may be violated, relative to its right side: by a whole point, and by an LP's
/// point before whole ones are sought.
const TOLERANCES: [f64; 2] = [1e-6, 1e-4];

/// What ADASLP chooses. It is no plan: its users may not be servable.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Claim {
    /// The chosen sites, rising.
    pub antennas: Vec<usize>,
    /// The connections that it gives each user.
    pub connections: Vec<usize>,
}

/// The result of solving ADASLP.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// How it ended, in ADASLP's own terms.
    pub outcome: Outcome<Claim, usize>,
    /// Branch-and-bound nodes visited.
    pub nodes: u64,
}

/// ADASLP as the thesis writes it, on distributed antennas. The variables are each candidate's `q`,
/// then each user's `z`. It has a value only where every user has some gain.
pub fn model(problem: &Problem) -> Model {
    let (mut model, survey) = (Model::new(), &problem.survey);
    let mut site = |site: usize| {
        model.integer(format!("q{site}"), f64::from(problem.required.contains(&site)), 1.0)
    };
    let sites: Vec<(usize, Var)> =
        problem.candidates().into_iter().map(|at| (at, site(at))).collect();
    let z = admissions(&mut model, problem, true);
    let share = |receiver: usize| -> Expr {
        let combined = |user| {
            sites.iter().map(|&(site, q)| survey.gain(user, site) * q).sum::<Expr>()
                + survey.gain(user, problem.base)
        };
        z.iter()
            .enumerate()
            .map(|(user, &z)| survey.gain(user, receiver) * z / combined(user))
            .sum()
    };
    let square = |receiver| share(receiver) * share(receiver);
    let printed = problem.reading == Reading::Printed;
    let squares =
        sites.iter().map(|&(site, q)| q * square(if printed { problem.base } else { site }));
    let (squares, count) =
        (squares.sum::<Expr>() + square(problem.base), z.iter().copied().sum::<Expr>());
    model.equal("antennas", sites.iter().map(|site| site.1).sum::<Expr>(), problem.antennas as f64);
    model.at_most("quality", squares, problem.link.tolerated() * count.clone());
    model.maximize(count);
    model
}

fn admissions(model: &mut Model, problem: &Problem, whole: bool) -> Vec<Var> {
    let add = if whole { Model::integer } else { Model::continuous };
    let users = problem.survey.users().iter().zip(1..);
    users.map(|(user, number)| add(model, format!("z{number}"), 0.0, user.demand as f64)).collect()
}

/// Solves ADASLP. Of sets of antennas that tie, the first is chosen.
pub fn solve(
    problem: &Problem,
    backend: &dyn Backend,
    settings: &Settings,
) -> Result<Report, Error> {
    let (sets, demand) = (AntennaSets::new(problem), problem.survey.demand());
    let mut best =
        Claim { antennas: sets.first(), connections: vec![0; problem.survey.users().len()] };
    let (mut value, mut nodes) = (0, 0);
    // The shares sum to 1, so the corrected row allows no more than `K'` connections for each antenna.
    let pole = whole_bound(problem.link.tolerated() * (problem.antennas + 1) as f64) as usize;
    let ceiling = if problem.reading == Reading::Printed { demand } else { demand.min(pole) };
    let mut bound = None;
    for antennas in sets.iter() {
        if value == ceiling {
            break;
        }
        let mut master =
            Master { problem, shares: shares(problem, &antennas), tangents: Vec::new(), nodes: 0 };
        let outcome = master.solve(value + 1, backend, settings.seed, &settings.limits)?;
        nodes += master.nodes;
        match outcome {
            Outcome::Optimal { solution, objective, .. } => {
                (best, value) = (Claim { antennas, connections: solution }, objective)
            }
            Outcome::Infeasible => {}
            _ => {
                bound = Some(ceiling);
                break;
            }
        }
    }
    Ok(Report { outcome: Outcome::largest(best, value, bound.unwrap_or(value)), nodes })
}

/// Each user's `w`, if it has any gain. As printed, the base's share stands in every square.
fn shares(problem: &Problem, antennas: &[usize]) -> Vec<Option<Vec<f64>>> {
    let of_user = |gains: Vec<f64>| {
        let sum: f64 = gains.iter().sum();
        let source = |antenna| if problem.reading == Reading::Printed { 0 } else { antenna };
        (sum > 0.0).then(|| (0..gains.len()).map(|antenna| gains[source(antenna)] / sum).collect())
    };
    problem.open_gains(antennas).outer_iter().map(|gains| of_user(gains.to_vec())).collect()
}

/// The outer approximation for one set of antennas.
struct Master<'a> {
    problem: &'a Problem,
    shares: Vec<Option<Vec<f64>>>,
    /// The sums of shares at which the row has a tangent.
    tangents: Vec<Vec<f64>>,
    nodes: u64,
}

impl Master<'_> {
    /// The most connections that meet the row, if they are `least` or more.
    fn solve(
        &mut self,
        least: usize,
        backend: &dyn Backend,
        seed: u64,
        limits: &Limits,
    ) -> Result<Outcome<Vec<usize>, usize>, Error> {
        let mut settings = fracopt_milp::Settings::default();
        (settings.limits, settings.seed) = (limits.clone(), seed);
        settings.gap = 0.9 / self.problem.survey.demand().max(1) as f64;
        // LPs find most of the tangents, at far less cost.
        let mut whole = false;
        while !limits.reached(self.nodes) {
            let compiled = linearize(&self.model(least, whole), &Default::default())?;
            let solved = match fracopt_milp::solve(backend, compiled.problem(), &settings) {
                Err(error) if !whole => {
                    tracing::info!("the remaining tangents come from MILPs, since {error}");
                    whole = true;
                    continue;
                }
                solved => solved?,
            };
            self.nodes += solved.nodes;
            let (point, count) = match solved.outcome {
                Outcome::Optimal { solution, objective, .. } => (solution, objective),
                Outcome::Infeasible => return Ok(Outcome::Infeasible),
                _ => break,
            };
            let sums = self.sums(&point);
            let ratio = sums.iter().map(|sum| sum * sum).sum::<f64>()
                / (self.problem.link.tolerated() * count);
            if ratio > 1.0 + TOLERANCES[usize::from(!whole)] && !self.tangents.contains(&sums) {
                self.tangents.push(sums);
            } else if whole {
                let connections = point.iter().map(|&value| value as usize).collect();
                return Ok(Outcome::largest(connections, count as usize, count as usize));
            } else {
                whole = true;
            }
        }
        Ok(Outcome::Unknown { bound: None })
    }

    fn sums(&self, point: &[f64]) -> Vec<f64> {
        let heard =
            || self.shares.iter().zip(point).filter_map(|(shares, z)| Some((shares.as_ref()?, z)));
        let antennas = heard().next().map_or(0, |(shares, _)| shares.len());
        (0..antennas).map(|antenna| heard().map(|(shares, z)| shares[antenna] * z).sum()).collect()
    }

    /// At a sum `v`, the tangent is `2 v . sum of w_i z_i - |v|^2 <= K' sum of z_i`.
    fn model(&self, least: usize, whole: bool) -> Model {
        let (mut model, tolerated) = (Model::new(), self.problem.link.tolerated());
        let z = admissions(&mut model, self.problem, whole);
        let unheard = z.iter().zip(&self.shares).filter(|(_, shares)| shares.is_none());
        model.at_most("unheard", unheard.map(|(&z, _)| z).sum::<Expr>(), 0.0);
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        for (number, at) in self.tangents.iter().enumerate() {
            let slopes = self
                .shares
                .iter()
                .map(|shares| 2.0 * dot(shares.as_deref().unwrap_or(&[]), at) - tolerated);
            model.at_most(
                format!("tangent{number}"),
                slopes.zip(&z).map(|(slope, &z)| slope * z).sum::<Expr>(),
                dot(at, at),
            );
        }
        let count: Expr = z.into_iter().sum();
        model.at_least("better", &count, least as f64);
        model.maximize(count);
        model
    }
}
