//! Writes a survey as tables.

use std::io::{self, Write};

use fracopt_io::text::as_cell;

use crate::{Position, Study, Survey, User};

/// Writes linear gains with every digit, after the users' positions, demands and services where they have any.
pub fn write_gains(survey: &Survey, out: impl Write) -> io::Result<()> {
    write_surveys(&[(None, survey)], out)
}

/// Writes all snapshots as one table of gains, whose second column, `snapshot`, holds their names.
pub fn write_snapshots(study: &Study, out: impl Write) -> io::Result<()> {
    let surveys = study.snapshots().iter().map(|it| (Some(it.name.as_str()), &it.problem.survey));
    write_surveys(&surveys.collect::<Vec<_>>(), out)
}

/// The columns that only some tables need, each with a user's value and the one that needs no column.
type Optional = (&'static str, fn(&User) -> Option<f64>, Option<f64>);
const OPTIONAL: [Optional; 4] = [
    ("demand", |user| Some(user.demand as f64), Some(1.0)),
    ("sinr", |user| user.service.sinr, None),
    ("processing_gain", |user| user.service.processing_gain, None),
    ("weight", |user| Some(user.service.weight), Some(1.0)),
];

fn write_surveys(surveys: &[(Option<&str>, &Survey)], out: impl Write) -> io::Result<()> {
    let (users, mut out) =
        (|| surveys.iter().flat_map(|it| it.1.users()), csv::Writer::from_writer(out));
    let axes = axes(users().map(|user| user.position));
    let optional =
        OPTIONAL.iter().filter(|(_, value, plain)| users().any(|user| value(user) != *plain));
    let optional: Vec<_> = optional.collect();
    let header =
        ["user"].into_iter().chain(surveys[0].0.map(|_| "snapshot")).chain(axes.iter().copied());
    let receivers = surveys[0].1.receivers().iter().map(|receiver| as_cell(&receiver.name));
    let header = header.chain(optional.iter().map(|it| it.0)).map(Into::into).chain(receivers);
    out.write_record(header.map(String::from)).map_err(unwrapped)?;
    for (snapshot, survey) in surveys {
        for (user, gains) in survey.users().iter().zip(survey.gains().outer_iter()) {
            let mut cells: Vec<String> = named_place(&user.name, user.position, axes).collect();
            cells.splice(1..1, snapshot.map(|name| as_cell(name).into()));
            cells.extend(
                optional
                    .iter()
                    .map(|it| it.1(user).map_or(String::new(), |value| value.to_string())),
            );
            out.write_record(cells.into_iter().chain(gains.iter().map(f64::to_string)))
                .map_err(unwrapped)?;
        }
    }
    out.flush()
}

/// Writes the receivers' positions.
pub fn write_sites(survey: &Survey, out: impl Write) -> io::Result<()> {
    let (sites, mut out) = (survey.receivers(), csv::Writer::from_writer(out));
    let axes = axes(sites.iter().map(|site| site.position));
    out.write_record(["site"].iter().chain(axes)).map_err(unwrapped)?;
    for site in sites {
        out.write_record(named_place(&site.name, site.position, axes)).map_err(unwrapped)?;
    }
    out.flush()
}

/// Keeps the kind of an I/O error, by which callers tell a closed pipe.
fn unwrapped(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

fn axes(positions: impl Iterator<Item = Option<Position>>) -> &'static [&'static str] {
    match positions.flatten().next() {
        None => &[],
        Some(Position::Plane { .. }) => &["x", "y"],
        Some(Position::Globe { .. }) => &["lat", "lon"],
    }
}

fn named_place(
    name: &str,
    position: Option<Position>,
    axes: &[&str],
) -> impl Iterator<Item = String> {
    let cells = match position {
        Some(Position::Plane { x: a, y: b } | Position::Globe { lat: a, lon: b }) => {
            [as_cell(name).into(), a.to_string(), b.to_string()]
        }
        None => [as_cell(name).into(), String::new(), String::new()],
    };
    cells.into_iter().take(1 + axes.len())
}
