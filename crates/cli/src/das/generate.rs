//! `fracopt das generate`.

use fracopt::das::{self, Scenario};

use crate::args::das::Generate;
use crate::failure::Failure;
use crate::files;

pub fn run(args: &Generate) -> Result<(), Failure> {
    let mut scenario = Scenario::thesis(args.chapter, args.scenario)?;
    scenario.users = args.users.map_or(scenario.users, |users| users as usize);
    scenario.candidates = args.candidates.unwrap_or(scenario.candidates);
    scenario.femtocells = args.femtocells.unwrap_or(scenario.femtocells);
    args.propagation.apply(&mut scenario.laws)?;
    let survey = scenario.draw(0, args.seed)?.survey;

    let outputs: Vec<_> = args.output.iter().chain(&args.sites).map(AsRef::as_ref).collect();
    files::require_writable(&outputs, &[])?;
    if let Some(path) = &args.sites {
        files::write(Some(path), |out| das::write_sites(&survey, out))?;
    }
    files::write(args.output.as_deref(), |out| das::write_gains(&survey, out))
}
