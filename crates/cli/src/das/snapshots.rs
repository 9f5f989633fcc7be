//! The part of a report's page that compares the snapshots.

use std::collections::HashMap;

use fracopt_report::{Block, Figure, Plot, Scale, Series, Table};

use super::answer::Answer;
use super::listing::{Listing, REASONS, visible};
use crate::failure::Failure;

/// The most users in the table of those who are left out.
const MOST_LISTED: usize = 25;

/// The users served in each snapshot, as a plot and a table.
pub fn served(answer: &Answer) -> Result<Vec<Block>, Failure> {
    let line = |name: &str, of: fn(&Listing) -> usize| {
        let points =
            answer.listings.iter().zip(1..).map(|(it, place)| (f64::from(place), of(it) as f64));
        Series { name: name.into(), points: points.collect() }
    };
    let plot = Plot {
        x_label: "Snapshot, by its place in the table below".into(),
        y_label: "Users".into(),
        series: vec![
            line("Served", |it| it.plan.connections.len()),
            line("Demand", |it| it.problem.survey.demand()),
        ],
        scale: Scale::Counts,
    };
    let svg =
        plot.to_svg().map_err(|error| Failure::Run(format!("cannot draw the plot: {error}")))?;
    let figure = Figure { id: "served".into(), title: "Users served and demand".into(), svg };
    Ok(vec![Block::Figure(figure), Block::Table(answer.snapshots_table())])
}

/// One user's record over the snapshots.
#[derive(Default)]
struct Tally {
    /// The snapshots in which it wants a connection, and those in which it lacks one.
    present: usize,
    left_out: usize,
    /// The connections that it lacks, for each of [`REASONS`].
    refused: [usize; REASONS.len()],
}

/// The users who are left out of the most snapshots. A name stands for one user in all of them.
pub fn left_out(answer: &Answer) -> Vec<Block> {
    let (mut places, mut tallies) = (HashMap::new(), Vec::<(&str, Tally)>::new());
    for listing in &answer.listings {
        let users = listing.problem.survey.users();
        for user in users.iter().filter(|user| user.demand > 0) {
            let place = *places.entry(&user.name).or_insert(tallies.len());
            tallies
                .extend((place == tallies.len()).then(|| (user.name.as_str(), Tally::default())));
            tallies[place].1.present += 1;
        }
        for refusal in listing.refusals {
            let tally = &mut tallies[places[&users[refusal.user].name]].1;
            tally.left_out += 1;
            let counts =
                tally.refused.iter_mut().zip(REASONS).filter(|(_, it)| it.0 == refusal.reason);
            counts.for_each(|(count, _)| *count += refusal.count);
        }
    }
    let everyone = tallies.len();
    tallies.retain(|(_, tally)| tally.left_out > 0);
    if tallies.is_empty() {
        return vec![Block::Text("No one is left out in any snapshot.".into())];
    }
    tallies
        .sort_by_key(|(_, it)| std::cmp::Reverse((it.left_out, it.refused.iter().sum::<usize>())));
    let headers =
        ["User", "Snapshots left out", "Snapshots present", "Connections refused", "Main reason"];
    let mut table = Table::new("left-out", "Left out most often", &headers);
    for (name, Tally { present, left_out, refused }) in tallies.iter().take(MOST_LISTED) {
        let reason = REASONS
            .iter()
            .zip(refused)
            .rev()
            .max_by_key(|(_, count)| **count)
            .map_or("", |(it, _)| it.1);
        table.push([
            visible(name).into(),
            left_out.into(),
            present.into(),
            refused.iter().sum::<usize>().into(),
            reason.into(),
        ]);
    }
    let shown = if tallies.len() > MOST_LISTED {
        format!(" The table has the first {MOST_LISTED}.")
    } else {
        String::new()
    };
    let note = format!(
        "Of {everyone} users, {} lack a connection in some snapshot.{shown} Users are matched by name. Another plan \
         that is as good may leave out others. For every user of every snapshot, pass --csv.",
        tallies.len()
    );
    vec![Block::Text(note), Block::Table(table)]
}
