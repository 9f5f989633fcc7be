//! The plot of time against users and sites, for comparisons on generated cells.

use anyhow::{Result, anyhow};
use fracopt_report::{Figure, Plot, Scale, Series};
use itertools::Itertools;

/// A line for each number of sites, from each cell's flags and the seconds in which it was solved. There is
/// no plot unless some line has three points.
pub fn figure<'a>(
    id: &str,
    times: impl Iterator<Item = (&'a String, Option<f64>)>,
) -> Result<Option<Figure>> {
    let point = |(flags, seconds): (&String, Option<f64>)| {
        let value = |flag: &str| {
            flags.split([' ', '=']).skip_while(|word| *word != flag).nth(1)?.parse::<u32>().ok()
        };
        let line = (value("--candidates")?, value("--antennas")?);
        Some((line, (f64::from(value("--users")?), seconds?)))
    };
    let lines = times.filter_map(point).into_group_map().into_iter().sorted_by_key(|line| line.0);
    let line = |((sites, antennas), mut points): (_, Vec<(f64, f64)>)| {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Series { name: format!("{antennas} of {sites} sites"), points }
    };
    let series = lines.map(line).collect_vec();
    if series.iter().all(|line| line.points.len() < 3) {
        return Ok(None);
    }
    let (x_label, y_label) = ("Users".into(), "Seconds to a proof".into());
    let svg = Plot { x_label, y_label, series, scale: Scale::Logarithmic }
        .to_svg()
        .map_err(|error| anyhow!(error))?;
    Ok(Some(Figure {
        id: format!("{id}-scaling"),
        title: "The first solver's time by size".into(),
        svg,
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solved_cells_of_one_kind_make_a_line() {
        let names =
            [10, 100, 1000].map(|users| format!("--users {users} --candidates=5 --antennas 2"));
        let drawn = |last| figure("id", names.iter().zip([Some(0.1), Some(2.0), last])).unwrap();
        assert!(drawn(Some(30.0)).unwrap().svg.contains("2 of 5 sites"));
        assert!(drawn(None).is_none());
    }
}
