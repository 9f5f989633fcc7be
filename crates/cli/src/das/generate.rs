//! `fracopt das generate`.

use fracopt::das::{self, Goal, Scenario, Service};

use crate::args::das::Generate;
use crate::failure::Failure;
use crate::files;

/// The SINR, the processing gain, the weight and the share of users of voice, data and video.
const SERVICES: [[f64; 4]; 3] =
    [[5.0, 128.0, 1.0, 0.7], [3.0, 32.0, 3.0, 0.2], [2.5, 16.0, 5.0, 0.1]];

pub fn run(args: &Generate) -> Result<(), Failure> {
    let mut scenario = Scenario::thesis(args.chapter, args.scenario)?;
    scenario.users = args.users.map_or(scenario.users, |users| users as usize);
    scenario.candidates = args.candidates.unwrap_or(scenario.candidates);
    scenario.femtocells = args.femtocells.unwrap_or(scenario.femtocells);
    args.propagation.apply(&mut scenario.laws)?;
    for [sinr, processing_gain, weight, share] in SERVICES.into_iter().filter(|_| args.services) {
        let mut service = Service::default();
        (service.sinr, service.processing_gain, service.weight) =
            (Some(sinr), Some(processing_gain), weight);
        scenario.services.push((service, share));
    }
    let study =
        scenario.draw_study(0, args.seed, args.snapshots.unwrap_or(1) as usize, Goal::Total)?;
    let survey = &study.first().survey;

    let outputs: Vec<_> = args.output.iter().chain(&args.sites).map(AsRef::as_ref).collect();
    files::require_writable(&outputs, &[])?;
    if let Some(path) = &args.sites {
        files::write(Some(path), |out| das::write_sites(survey, out))?;
    }
    files::write(args.output.as_deref(), |out| match args.snapshots {
        Some(_) => das::write_snapshots(&study, out),
        None => das::write_gains(survey, out),
    })
}
