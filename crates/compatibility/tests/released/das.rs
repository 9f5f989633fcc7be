//! `fracopt::das`.

use std::collections::BTreeSet;
use std::fmt::Debug;
use std::io;
use std::sync::Arc;

use fracopt::backend::Backend;
use fracopt::das::{
    self, Cell, Claim, Connection, DecimalMark, Engine, Femtocell, FirstFeasible, Hotspot, Invalid,
    Law, Laws, Layout, Link, Method, Part, Plan, Position, Problem, Reading, Reason, Receiver,
    Refusal, Report, Scenario, Settings, Sheet, SheetOptions, Size, Survey, Units, User, Verdict,
};
use fracopt::{Error, InputError, Limits, Outcome, Progress, Shard};

use crate::is_near;
use crate::macros::{Data, Threadsafe};

implements! {
    [Data + Clone + Debug + PartialEq]
        Part, Plan, Problem, Receiver, Report, Scenario, Survey, User, Verdict;
    [Data + Clone + Debug + Eq] Femtocell;
    [Data + Clone + Debug] Sheet;
    [Data + Clone + Debug + Default] Plan, SheetOptions;
    [Data + Copy + Debug + PartialEq] Connection, Hotspot, Position;
    [Data + Copy + Debug + PartialEq + Default] Law, Laws, Link, Units;
    [Data + Copy + Debug + Eq] Cell, Claim, DecimalMark, Layout, Reason, Refusal, Size;
    [Data + Copy + Debug + Eq + Default] Engine, Method, Reading;
    [Data + Clone + Eq + std::error::Error + 'static] Invalid;
    [Threadsafe + Clone + Default] Settings;
}

functions! {
    das::plan(problem: &Problem, settings: &Settings) -> Result<Report, Error>;
    das::merge(problem: &Problem, parts: &[Part]) -> Result<Report, Error>;
    das::check(problem: &Problem, plan: &Plan) -> Result<Verdict, Invalid>;
    das::least_powers(problem: &Problem, antennas: &[usize], users: &[usize])
        -> Result<Option<Plan>, Invalid>;
    das::write_gains(survey: &Survey, out: impl io::Write) -> io::Result<()>;
    das::write_sites(survey: &Survey, out: impl io::Write) -> io::Result<()>;
    Connection::new(user: usize, cell: Cell, power: f64) -> Connection;
    Femtocell::new(receiver: usize) -> Femtocell;
    Law::median_gain(it: &Law, distance: f64) -> f64;
    Part::new(shard: Shard, plan: Plan, bound: usize) -> Part;
    Problem::new(survey: Survey, antennas: usize) -> Problem;
    Problem::candidates(it: &Problem) -> Vec<usize>;
    Reason::name(it: Reason) -> &'static str;
    Receiver::from(name: impl Into<String>) -> Receiver;
    Scenario::thesis(chapter: usize, number: usize) -> Result<Scenario, Invalid>;
    Scenario::draw(it: &Scenario, antennas: usize, seed: u64) -> Result<Problem, Invalid>;
    Sheet::read(bytes: &[u8], mark: Option<DecimalMark>) -> Result<Sheet, InputError>;
    Sheet::read_with(bytes: &[u8], options: &SheetOptions) -> Result<Sheet, InputError>;
    Sheet::warnings(it: &Sheet) -> &[String];
    Sheet::receivers(it: &Sheet) -> impl ExactSizeIterator<Item = &str> + Send + Sync;
    Sheet::ignore(it: &mut Sheet, name: &str) -> Result<(), Invalid>;
    Sheet::users(it: &Sheet) -> Result<Vec<User>, InputError>;
    Sheet::sites(it: &Sheet) -> Result<Vec<Receiver>, InputError>;
    Sheet::survey(it: &Sheet, units: Units) -> Result<Survey, InputError>;
    Survey::new(
        receivers: impl IntoIterator<Item = impl Into<Receiver>>,
        rows: impl IntoIterator<Item = (impl Into<User>, impl AsRef<[f64]>)>
    ) -> Result<Survey, Invalid>;
    Survey::from_positions(users: Vec<User>, receivers: Vec<(Receiver, Law)>, seed: u64)
        -> Result<Survey, Invalid>;
    Survey::with_sites(it: Survey, sites: &[Receiver]) -> Result<Survey, Invalid>;
    Survey::users(it: &Survey) -> &[User];
    Survey::receivers(it: &Survey) -> &[Receiver];
    Survey::gain(it: &Survey, user: usize, receiver: usize) -> f64;
    Survey::demand(it: &Survey) -> usize;
    Survey::user(it: &Survey, name: &str) -> Result<usize, Invalid>;
    Survey::receiver(it: &Survey, name: &str) -> Result<usize, Invalid>;
    User::from(name: impl Into<String>) -> User;
}

fields! {
    Claim { connections: usize, optimal: bool, servable: bool }
    Connection { user: usize, cell: Cell, power: f64 }
    Femtocell { receiver: usize, users: Option<BTreeSet<usize>>, cap: Option<usize> }
    Hotspot { centre: (f64, f64), side: f64, share: f64 }
    Law {
        reference_gain: f64,
        reference_distance: f64,
        breakpoint: f64,
        near_exponent: f64,
        far_exponent: f64,
        min_distance: f64,
        shadowing_variance: f64,
        continuous: bool,
    }
    Laws { base: Law, candidate: Law, femtocell: Law }
    Link { processing_gain: f64, sinr: f64, min_power: f64, max_power: f64 }
    Part { shard: Shard, plan: Plan, bound: usize }
    Plan { antennas: Vec<usize>, connections: Vec<Connection> }
    Problem {
        survey: Survey,
        antennas: usize,
        base: usize,
        femtocells: Vec<Femtocell>,
        required: Vec<usize>,
        forbidden: Vec<usize>,
        colocated: bool,
        link: Link,
        reading: Reading,
    }
    Receiver { name: String, position: Option<Position> }
    Refusal { user: usize, cell: Cell, count: usize, reason: Reason }
    Report {
        outcome: Outcome<Plan, usize>,
        sinr: Vec<f64>,
        refusals: Vec<Refusal>,
        nodes: u64,
        first_feasible: Option<FirstFeasible>,
        size: Option<Size>,
        claim: Option<Claim>,
        shard_bound: Option<usize>,
    }
    Scenario {
        side: f64,
        users: usize,
        hotspots: Vec<Hotspot>,
        candidates: usize,
        femtocells: usize,
        laws: Laws,
    }
    Settings {
        method: Method,
        engine: Engine,
        backend: Arc<dyn Backend>,
        limits: Limits,
        threads: usize,
        seed: u64,
        shard: Option<Shard>,
        progress: Progress,
    }
    SheetOptions {
        decimal: Option<DecimalMark>,
        worksheet: Option<String>,
        layout: Option<Layout>,
        blank_is_no_signal: bool,
    }
    Size { variables: usize, integers: usize, constraints: usize }
    User { name: String, demand: usize, position: Option<Position> }
    Verdict { sinr: Vec<f64>, faults: Vec<String> }
}

choices! {
    DecimalMark { Point, Comma }
    Engine { Solver, Thesis }
    Layout { Wide, Long }
    Method { Search, Compact, Rdaslp, Rdaslp2, Approximate }
    Reading { Corrected, Printed }
    Reason { OutOfReach, CrowdedOut, FemtocellFull, StoppedEarly }
}

variants! {
    Position::Plane { x: f64, y: f64 }
    Position::Globe { lat: f64, lon: f64 }
}

const _: fn(usize) -> Cell = Cell::Femto;
const _: fn(FirstFeasible) -> fracopt::graph::FirstFeasible = |first| first;

/// The only best plan opens `west`, and serves `lobby`, `desk` and, in the femtocell, `flat`.
pub fn hall() -> Problem {
    let rows = [
        ("lobby", [50.0, 0.0, 0.0, 0.0]),
        ("desk", [0.001, 0.0, 70.0, 0.0]),
        ("flat", [0.001, 0.0, 0.0, 80.0]),
        ("cellar", [0.0; 4]),
    ];
    let mut problem = Problem::new(Survey::new(["base", "east", "west", "home"], rows).unwrap(), 1);
    problem.femtocells.push(Femtocell::new(3));
    problem
}

#[test]
fn the_defaults_stay() {
    let it = Settings::default();
    assert_eq!((it.method, it.engine, it.backend.name()), (Method::Search, Engine::Solver, "cbc"));
    assert_eq!((it.limits.remaining(), it.threads, it.seed, it.shard), (None, 0, 0, None));
    let Problem { base, colocated, link, reading, .. } = hall();
    assert_eq!((base, colocated, link, reading), (0, false, Link::default(), Reading::Corrected));
    assert_eq!(
        [link.processing_gain, link.sinr, link.min_power, link.max_power],
        [128., 5., 1., 10.]
    );
    let law = Law::default();
    assert_eq!([law.reference_gain, law.reference_distance, law.breakpoint], [10., 1000., 100.]);
    assert_eq!([law.near_exponent, law.far_exponent, law.min_distance], [2., 4., 1.]);
    assert_eq!((law.shadowing_variance, law.continuous), (0.0, false));
    assert_eq!(Units::default(), Units::Linear);
}

#[test]
fn every_method_finds_a_plan_that_checks() {
    let problem = hall();
    assert_eq!(problem.candidates(), [1, 2]);
    for (method, engine) in [
        (Method::Search, Engine::Solver),
        (Method::Compact, Engine::Solver),
        (Method::Rdaslp, Engine::Solver),
        (Method::Rdaslp2, Engine::Thesis),
        (Method::Approximate, Engine::Solver),
    ] {
        let mut settings = Settings::default();
        (settings.method, settings.engine) = (method, engine);
        let report = das::plan(&problem, &settings).unwrap();
        let plan = report.outcome.solution().unwrap();
        assert!(das::check(&problem, plan).unwrap().faults.is_empty(), "{method:?}");
        if method == Method::Approximate {
            assert!(report.claim.is_some() && report.outcome.bound().is_none());
            continue;
        }
        assert!(report.outcome.is_optimal() && plan.antennas == [2], "{method:?}");
        let femtocell = |connection: &Connection| match connection.cell {
            Cell::Macro => None,
            Cell::Femto(receiver) => Some((connection.user, receiver)),
        };
        assert!(plan.connections.iter().filter_map(femtocell).eq([(2, 3)]));
        assert_eq!((report.refusals[0].user, report.refusals[0].reason), (3, Reason::OutOfReach));
    }
    let reasons =
        [Reason::OutOfReach, Reason::CrowdedOut, Reason::FemtocellFull, Reason::StoppedEarly];
    let names = ["out-of-reach", "crowded-out", "femtocell-full", "stopped-early"];
    assert_eq!(reasons.map(Reason::name), names);
}

#[test]
fn shards_merge_and_plans_of_ones_own_are_checked() {
    let problem = hall();
    let parts = [1, 2].map(|index| {
        let (shard, mut settings) = (Shard::new(index, 2).unwrap(), Settings::default());
        settings.shard = Some(shard);
        let report = das::plan(&problem, &settings).unwrap();
        Part::new(shard, report.outcome.solution().unwrap().clone(), report.shard_bound.unwrap())
    });
    let outcome = das::merge(&problem, &parts).unwrap().outcome;
    assert_eq!((outcome.status(), outcome.objective()), ("optimal", Some(3)));

    let mut plan = das::least_powers(&problem, &[2], &[0]).unwrap().unwrap();
    assert_eq!(plan.connections, [Connection::new(0, Cell::Macro, 1.0)]);
    assert!(is_near(Some(das::check(&problem, &plan).unwrap().sinr[0]), 128.0 * 50.0));
    plan.connections[0].power = 11.0;
    assert!(!das::check(&problem, &plan).unwrap().faults.is_empty());
    assert_eq!(das::least_powers(&problem, &[2], &[3]), Ok(None));
}

#[test]
fn tables_are_read_in_every_unit_and_layout() {
    for mark in [DecimalMark::Point, DecimalMark::Comma] {
        let table = match mark {
            DecimalMark::Point => "user;note;base\nu;busy;20.000\n",
            DecimalMark::Comma => "user;note;base\nu;busy;20,000\n",
        };
        let mut sheet = Sheet::read(table.as_bytes(), Some(mark)).unwrap();
        sheet.ignore("note").unwrap();
        assert!(sheet.receivers().eq(["base"]) && sheet.warnings().is_empty());
        for (units, gain) in [(Units::Linear, 20.), (Units::Db, 100.), (Units::LossDb(30_f64), 10.)]
        {
            assert!(is_near(Some(sheet.survey(units).unwrap().gain(0, 0)), gain), "{units:?}");
        }
    }
    let mut options = SheetOptions::default();
    (options.layout, options.blank_is_no_signal) = (Some(Layout::Long), true);
    let sheet = Sheet::read_with(b"user,receiver,gain\nu,base,2\nv,east,3\n", &options).unwrap();
    let survey = sheet.survey(Units::Linear).unwrap();
    assert_eq!((survey.user("v"), survey.receiver("east"), survey.demand()), (Ok(1), Ok(1), 2));
    assert_eq!([survey.gain(1, 0), survey.gain(1, 1)], [0.0, 3.0]);
}

#[test]
fn surveys_come_from_positions_and_scenarios() {
    let (mut user, mut base, law) = (User::from("u"), Receiver::from("base"), Law::default());
    user.position = Some(Position::Plane { x: 300.0, y: 400.0 });
    base.position = Some(Position::Plane { x: 0.0, y: 0.0 });
    let survey = Survey::from_positions(vec![user], vec![(base, law)], 0).unwrap();
    assert!(is_near(Some(survey.gain(0, 0)), law.median_gain(500.0)));

    let mut scenario = Scenario::thesis(4, 1).unwrap();
    scenario.users = 6;
    scenario.hotspots = vec![Hotspot { centre: (0.0, 0.0), side: 100.0, share: 0.5 }];
    let Problem { survey, femtocells, .. } = scenario.draw(2, 7).unwrap();
    assert_eq!((survey.users().len(), femtocells.len()), (6, 1));
    let (mut gains, mut sites) = (Vec::new(), Vec::new());
    das::write_gains(&survey, &mut gains).unwrap();
    das::write_sites(&survey, &mut sites).unwrap();
    let [gains, sites] = [gains, sites].map(|bytes| Sheet::read(&bytes, None).unwrap());
    let read = gains.survey(Units::Linear).unwrap().with_sites(&sites.sites().unwrap()).unwrap();
    assert_eq!(
        (gains.users().unwrap().as_slice(), read.receivers()),
        (survey.users(), survey.receivers())
    );
    assert_eq!(read.gain(5, 1), survey.gain(5, 1));
}
