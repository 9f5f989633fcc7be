//! The map of an antenna plan.

use fracopt_radio::{Cell, Plan, Position, Problem, Reason, Refusal};

use crate::PALETTE;
use crate::map::{Layer, Map, Point, Shape};

const BLACK: (u8, u8, u8) = (28, 33, 39);
const GREY: (u8, u8, u8) = (110, 118, 128);

/// An SVG map of who is served where, if any user has a position. Those without one are not drawn.
pub fn coverage_map(problem: &Problem, plan: &Plan, refusals: &[Refusal]) -> Option<String> {
    let (users, receivers) = (problem.survey.users(), problem.survey.receivers());
    let first = users.iter().find_map(|user| user.position)?;
    let origin = receivers[problem.base].position.unwrap_or(first);
    let point = |name: &str, position: Option<Position>, note: String, count: usize| {
        Some(Point { at: position?.on_map(origin), name: name.into(), note, weight: count as f64 })
    };
    let crowd = |name: &str, shape, colour, members: Vec<(usize, usize, String)>| {
        let total: usize = members.iter().map(|member| member.1).sum();
        let points = members.into_iter().filter_map(|(user, count, note)| {
            let times = if count > 1 { format!("{count} connections, ") } else { String::new() };
            point(&users[user].name, users[user].position, times + &note, count)
        });
        Layer {
            name: format!("{name} ({total})"),
            shape,
            colour,
            landmarks: false,
            points: points.collect(),
        }
    };
    let served = |cell| {
        let runs =
            plan.connections.chunk_by(|a, b| a.user == b.user).filter(|run| run[0].cell == cell);
        runs.map(|run| (run[0].user, run.len(), format!("power {:.3}", run[0].power))).collect()
    };
    let sites = |name: &str, shape, colour, sites: &[usize]| {
        let points = sites.iter().map(|&site| &receivers[site]);
        let points =
            points.filter_map(|site| point(&site.name, site.position, name.to_lowercase(), 1));
        Layer { name: name.into(), shape, colour, landmarks: true, points: points.collect() }
    };
    // The first two colours are the macrocell's and that of users who are left out.
    let femtocells = || {
        problem
            .femtocells
            .iter()
            .map(|cell| cell.receiver)
            .zip(PALETTE[2..].iter().copied().cycle())
    };

    let mut layers = vec![crowd("In the macrocell", Shape::Disc, PALETTE[0], served(Cell::Macro))];
    for (receiver, colour) in femtocells() {
        let name = format!("In {}", receivers[receiver].name);
        layers.push(crowd(&name, Shape::Diamond, colour, served(Cell::Femto(receiver))));
    }
    for (name, reason, shape, colour) in [
        ("Crowded out", Reason::CrowdedOut, Shape::Cross, PALETTE[1]),
        ("Femtocell full", Reason::FemtocellFull, Shape::Ring, PALETTE[1]),
        ("Out of reach", Reason::OutOfReach, Shape::Ring, GREY),
        ("Would fit", Reason::StoppedEarly, Shape::Cross, GREY),
    ] {
        let refused = refusals.iter().filter(|refusal| refusal.reason == reason);
        layers.push(crowd(
            name,
            shape,
            colour,
            refused.map(|it| (it.user, it.count, name.to_lowercase())).collect(),
        ));
    }
    let unused: Vec<usize> =
        problem.candidates().into_iter().filter(|site| !plan.antennas.contains(site)).collect();
    layers.push(sites("Forbidden site", Shape::OpenTriangle, PALETTE[1], &problem.forbidden));
    layers.push(sites("Unused site", Shape::OpenTriangle, GREY, &unused));
    for (receiver, colour) in femtocells() {
        layers.push(sites(
            &format!("Femtocell {}", receivers[receiver].name),
            Shape::Diamond,
            colour,
            &[receiver],
        ));
    }
    layers.push(sites("Antenna", Shape::Triangle, BLACK, &plan.antennas));
    layers.push(sites("Base", Shape::Square, BLACK, &[problem.base]));
    Some(Map(layers).to_string())
}
