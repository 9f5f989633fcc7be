//! Writes a survey as tables.

use std::io::{self, Write};

use fracopt_io::text::as_cell;

use crate::{Position, Survey};

/// Writes linear gains with every digit, after the users' positions and demands where they have any.
pub fn write_gains(survey: &Survey, out: impl Write) -> io::Result<()> {
    let (users, mut out) = (survey.users(), csv::Writer::from_writer(out));
    let axes = axes(users.iter().map(|user| user.position));
    let demand = users.iter().any(|user| user.demand != 1).then_some("demand");
    let receivers = survey.receivers().iter().map(|receiver| as_cell(&receiver.name));
    let header =
        ["user"].iter().chain(axes).copied().chain(demand).map(Into::into).chain(receivers);
    out.write_record(header.map(String::from)).map_err(unwrapped)?;
    for (user, gains) in users.iter().zip(survey.gains().outer_iter()) {
        let cells = named_place(&user.name, user.position, axes)
            .chain(demand.map(|_| user.demand.to_string()))
            .chain(gains.iter().map(f64::to_string));
        out.write_record(cells).map_err(unwrapped)?;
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
