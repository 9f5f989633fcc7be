//! Scenarios, and tables of gains and positions.

use fracopt_radio::tables::{Sheet, Units, write_gains, write_sites};
use fracopt_radio::{Law, Position, Scenario, Survey};

fn draw(chapter: usize, number: usize, seed: u64) -> Survey {
    Scenario::thesis(chapter, number).unwrap().draw(2, seed).unwrap().survey
}

fn gains(survey: &Survey) -> Vec<f64> {
    let row = |user| (0..survey.receivers().len()).map(move |receiver| survey.gain(user, receiver));
    (0..survey.users().len()).flat_map(row).collect()
}

fn plane(position: Option<Position>) -> (f64, f64) {
    let Some(Position::Plane { x, y }) = position else { panic!("{position:?}") };
    (x, y)
}

/// Users rely on a seed to name one cell, in every release and on every platform.
#[test]
fn a_seed_gives_the_same_bits_everywhere() {
    let scenarios = [(3, 1), (3, 2), (3, 3), (3, 4), (3, 5), (4, 1), (4, 2)];
    let all = scenarios.into_iter().flat_map(|(chapter, number)| gains(&draw(chapter, number, 7)));
    let digest = all.fold(0_u64, |digest, gain| digest.rotate_left(7).wrapping_add(gain.to_bits()));
    assert_eq!(digest, 1_298_805_206_143_012_181);
    assert_ne!(draw(3, 1, 0), draw(3, 1, 1));
}

#[test]
fn hotspots_hold_their_shares() {
    for (number, users, centre, half, gathered) in [
        (3, 75, (100.0, 350.0), 125.0, 38..75),
        (4, 100, (100.0, 200.0), 100.0, 50..75),
        (5, 100, (-100.0, -200.0), 100.0, 88..100),
    ] {
        let points =
            Vec::from_iter(draw(3, number, 0).users().iter().map(|user| plane(user.position)));
        assert_eq!(points.len(), users);
        assert!(points.iter().all(|(x, y)| x.abs() <= 500.0 && y.abs() <= 500.0));
        assert!(
            points[gathered]
                .iter()
                .all(|(x, y)| (x - centre.0).abs() <= half && (y - centre.1).abs() <= half)
        );
    }
}

#[test]
fn the_shadowing_figures_are_variances_and_colocated_antennas_draw_their_own() {
    let mut scenario = Scenario::thesis(4, 1).unwrap();
    scenario.users = 20_000;
    let mut problem = scenario.draw(1, 0).unwrap();
    problem.colocated = true;
    let (survey, array) = (&problem.survey, problem.open_gains(&[]));
    assert!(array[(0, 0)] == survey.gain(0, 0) && array[(0, 1)] != survey.gain(0, 0));
    for (receiver, beside, variance) in
        [(0, false, 8.0), (0, true, 8.0), (1, false, 4.0), (5, false, 1.0)]
    {
        let site = plane(survey.receivers()[receiver].position);
        let squares = survey.users().iter().enumerate().map(|(user, at)| {
            let (x, y) = plane(at.position);
            let gain = if beside { array[(user, 1)] } else { survey.gain(user, receiver) };
            (10.0 * (gain / Law::default().median_gain((x - site.0).hypot(y - site.1))).log10())
                .powi(2)
        });
        assert!((squares.sum::<f64>() / 20_000.0 / variance - 1.0).abs() < 0.04);
    }
}

#[test]
fn written_tables_read_back_to_the_bit() {
    let (survey, mut table, mut sites) = (draw(4, 1, 3), Vec::new(), Vec::new());
    write_gains(&survey, &mut table).unwrap();
    write_sites(&survey, &mut sites).unwrap();
    let sites = Sheet::read(&sites, None).unwrap().sites().unwrap();
    let read = Sheet::read(&table, None)
        .unwrap()
        .survey(Units::Linear)
        .unwrap()
        .with_sites(&sites)
        .unwrap();
    assert_eq!(
        (read.users(), read.receivers(), gains(&read)),
        (survey.users(), survey.receivers(), gains(&survey))
    );
}

fn read(text: &str, units: Units) -> Result<Survey, String> {
    Sheet::read(text.as_bytes(), None)
        .and_then(|sheet| sheet.survey(units))
        .map_err(|error| error.to_string())
}

#[test]
fn units_agree_and_reserved_columns_are_no_receivers() {
    for (cells, units) in
        [("100,0", Units::Linear), ("20,-inf", Units::Db), ("100,inf", Units::LossDb(120.0))]
    {
        let survey = read(
            &format!("user,Lat,LON,Demand,a,b\nu,47.5,8.25,3,{cells}\nv,,,0,{cells}\n"),
            units,
        )
        .unwrap();
        assert_eq!(gains(&survey), [100.0, 0.0, 100.0, 0.0]);
        assert_eq!(survey.users()[0].position, Some(Position::Globe { lat: 47.5, lon: 8.25 }));
        assert_eq!((survey.users()[1].position, survey.demand()), (None, 3));
    }
}

#[test]
fn faults_name_the_row_and_the_column() {
    for (text, message) in [
        (
            "user,a,b\nu,1,2\nv,,2\n",
            "line 3: row `v`, column `a`: the cell is blank; write 0 for no signal",
        ),
        (
            "user,a,b\nu,1,5 dB\n",
            "line 2: row `u`, column `b`: `5 dB` is not a number; if the column holds no gains",
        ),
        (
            "user,a\nu,-3\n",
            "row `u`, column `a`: `-3` is negative, which a linear gain cannot be; for decibels, pass `--units db`",
        ),
        ("user,a\nu,inf\n", "row `u`, column `a`: `inf` makes a gain above 300 dB"),
        ("user,a,demand\nu,1,1.5\n", "row `u`, column `demand`: 1.5 is not a whole number"),
        ("user,a,demand\nu,1,900000\nv,1,900000\n", "the demand is 1800000 in all"),
        ("user,a,lat,lon\nu,1,91,0\n", "row `u`, column `lat`: lat must be within 90"),
        ("user,a,x,y\nu,1,,2\n", "row `u`, column `x`: the cell is blank"),
        ("user,a,x\nu,1,2\n", "line 1: column `x` is read as a position, and needs a column `y`"),
        ("user,a,a\nu,1,2\n", "line 1: two columns are named `a`"),
        ("user,,a\nu,1,2\n", "line 1: column 2 has values and no name"),
        ("user,x,y\nu,1,2\n", "line 1: no column holds gains"),
        ("user,a\n", "line 1: there is no row under this header"),
    ] {
        let error = read(text, Units::Linear).unwrap_err();
        assert!(error.contains(message), "{text:?}: {error}");
    }
}

#[test]
fn a_missing_name_column_and_a_total_row_get_warnings() {
    for (text, word) in
        [("base,a\n1.5,2\n2.5,3\n", "first column"), ("user,a\nu,2\nTotal,2\n", "summary")]
    {
        assert!(Sheet::read(text.as_bytes(), None).unwrap().warnings()[0].contains(word));
    }
}

#[test]
fn names_and_remarks_may_be_in_any_column() {
    for (text, warning) in [
        ("base,east,user\n5,0.5,7\n3,2,b\n", None),
        (",user,base,east\n0,7,5,0.5\n1,b,3,2\n", None),
        ("base,Name,east\n5,7,0.5\n3,b,2\n", None),
        ("remarks,user,base,east\nindoors,7,5,0.5\n,b,3,2\n", Some("`remarks` holds no numbers")),
        ("user,base,floor,east\n7,5,by the lift,0.5\nb,3,,2\n", Some("`floor` holds no numbers")),
        ("user,base,east,Notes\n7,5,0.5,12\nb,3,2,2nd floor\n", Some("`Notes` holds no numbers")),
    ] {
        let sheet = Sheet::read(text.as_bytes(), None).unwrap();
        let survey = sheet.survey(Units::Linear).unwrap();
        assert_eq!(
            Vec::from_iter(survey.users().iter().map(|user| &user.name)),
            ["7", "b"],
            "{text}"
        );
        assert_eq!(
            (sheet.receivers().collect(), gains(&survey)),
            (vec!["base", "east"], vec![5.0, 0.5, 3.0, 2.0])
        );
        assert_eq!(sheet.warnings().len(), warning.iter().len(), "{text}");
        assert!(warning.is_none_or(|words| sheet.warnings()[0].contains(words)), "{text}");
    }
    let mut sheet = Sheet::read(b"base,who,east,notes\n5,ann,1,x\n3,bo,2,y\n", None).unwrap();
    sheet.ignore("notes").unwrap();
    assert_eq!(sheet.warnings(), ["column `who` is read as the names"]);
}

#[test]
fn a_lone_zero_among_decibels_is_in_doubt() {
    let doubt = |row: &str, units| {
        Sheet::read(format!("user,a,b,c\nu,{row}\n").as_bytes(), None).unwrap().doubtful_zero(units)
    };
    assert!(
        doubt("95,0,110", Units::LossDb(100.0))
            .unwrap()
            .starts_with("line 2: row `u`, column `b`: 0 dB")
    );
    assert!(doubt("-95,0,-110", Units::Db).unwrap().ends_with("write -inf"));
    for (row, units) in
        [("95,0,110", Units::Linear), ("5,0,-12", Units::Db), ("3,0,8", Units::LossDb(20.0))]
    {
        assert_eq!(doubt(row, units), None);
    }
}
