//! A plan for every snapshot, as JSON, as CSV and as lines and tables for people.

use std::io::{self, Write};

use fracopt::Outcome;
use fracopt::das::{Goal, Plan, Reason, Study, StudyReport};
use fracopt_io::text::as_cell;
use fracopt_report::{Table, wrapped};
use serde_json::{Value, json};

use super::listing::{self, Listing, REASONS, visible};
use super::setup::Setup;
use crate::failure::Failure;
use crate::record::{Record, number};

/// With no more users than this, a terminal gets the list of them unasked.
const SHORT: usize = 20;

/// The checked plans of a study.
pub struct Answer<'a> {
    pub study: &'a Study,
    pub setup: &'a Setup,
    pub listings: Vec<Listing<'a>>,
}

impl<'a> Answer<'a> {
    pub fn of(
        study: &'a Study,
        setup: &'a Setup,
        report: &'a StudyReport,
    ) -> Result<Self, Failure> {
        let plans = report
            .outcome
            .solution()
            .ok_or_else(|| Failure::Run("the method gave no plan".into()))?;
        let results = report.snapshots.iter().map(|it| (&it.sinr[..], &it.refusals[..]));
        Ok(Self::new(study, setup, plans, results))
    }

    /// The answer for some plans, given each plan's SINRs and refusals.
    pub fn new(
        study: &'a Study,
        setup: &'a Setup,
        plans: &'a [Plan],
        results: impl Iterator<Item = (&'a [f64], &'a [fracopt::das::Refusal])>,
    ) -> Self {
        let listings = study.snapshots().iter().zip(plans).zip(results).map(
            |((it, plan), (sinr, refusals))| Listing {
                name: &it.name,
                problem: &it.problem,
                plan,
                sinr,
                refusals,
                services: setup.services,
            },
        );
        Self { study, setup, listings: listings.collect() }
    }

    /// What the objective counts, as in "no plan serves more".
    fn gain(&self) -> &'static str {
        match (self.study.goal(), self.setup.services) {
            (Goal::Worst, false) => "serves more in its worst snapshot",
            (Goal::Worst, true) => "is worth more in its worst snapshot",
            (_, false) => "serves more",
            (_, true) => "is worth more",
        }
    }

    /// Whether an outcome is proved, as a clause.
    pub fn proof(&self, outcome: &Outcome<Vec<Plan>>) -> String {
        match outcome.bound() {
            _ if outcome.is_optimal() => format!("it is proved that no plan {}", self.gain()),
            Some(bound) => format!(
                "not proved, but no plan {}",
                self.gain().replace("more", &format!("more than {bound}"))
            ),
            None => "not proved, since the antennas come from an approximate model".into(),
        }
    }

    /// `67 of 75 (52 in macro, 15 in f1)`, or `1914 of 2400 in 24 snapshots, from 76 to 83 in each`
    pub fn users_line(&self) -> String {
        if let [only] = &self.listings[..] {
            return only.users_line();
        }
        self.spread(|it| it.plan.connections.len() as f64, |it| it.problem.survey.demand() as f64)
    }

    /// Like [`Answer::users_line`], for the worth, if users have their own weights.
    pub fn worth_line(&self) -> Option<String> {
        self.setup.services.then(|| self.spread(Listing::worth, Listing::wanted_worth))
    }

    fn spread(&self, served: fn(&Listing<'a>) -> f64, wanted: fn(&Listing<'a>) -> f64) -> String {
        let sum = |of| fracopt::das::rounded_worth(self.listings.iter().map(of).sum());
        let line = format!("{} of {}", sum(served), sum(wanted));
        let (each, count) = (|| self.listings.iter().map(served), self.listings.len());
        match (each().fold(f64::INFINITY, f64::min), each().fold(0.0, f64::max)) {
            _ if count == 1 => line,
            (least, most) if least == most => {
                format!("{line} in {count} snapshots, {least} in each")
            }
            (least, most) => format!("{line} in {count} snapshots, from {least} to {most} in each"),
        }
    }

    pub fn link_line(&self) -> String {
        let line = listing::link_line(self.study.first());
        if self.setup.services {
            line + ", where the table gives a user no value of its own"
        } else {
            line
        }
    }

    /// The first lines of a summary.
    pub fn headline(&self, record: &mut Record) {
        record.set("antennas", self.listings[0].antennas_line());
        record.set("users", self.users_line());
        self.worth_line().into_iter().for_each(|line| record.set("worth", line));
    }

    /// Sets `antennas`, and the users: under `snapshots` if the problem has them, and at the top if there is
    /// only one.
    pub fn set_json(&self, record: &mut Record, with_left_out: bool) {
        record.set("antennas", self.listings[0].antennas());
        let users = |listing: &Listing| {
            let left_out = with_left_out.then(|| ("left_out", listing.left_out_json()));
            [("users", listing.users_json())].into_iter().chain(left_out)
        };
        if let [only] = &self.listings[..] {
            users(only).for_each(|(key, value)| record.set(key, value));
        }
        if let Some(goal) = self.setup.goal {
            let snapshot = |listing: &Listing| -> Value {
                let own = [("name", json!(listing.name)), ("objective", number(listing.worth()))];
                own.into_iter().chain(users(listing)).collect()
            };
            record.set("goal", json!(goal));
            record.set("snapshots", self.listings.iter().map(snapshot).collect::<Value>());
        }
    }

    /// A row for each antenna, admitted user and refusal. Services and snapshots add columns at the end.
    pub fn to_csv(&self) -> io::Result<Vec<u8>> {
        let mut out = csv::Writer::from_writer(Vec::new());
        let mut write = |cells: [String; 10], snapshot: &str| {
            let cells =
                cells.iter().map(String::as_str).take(if self.setup.services { 10 } else { 8 });
            out.write_record(cells.chain(self.setup.goal.map(|_| snapshot)))
        };
        write(listing::COLUMNS.map(String::from), "snapshot")?;
        for name in self.listings[0].antennas() {
            write(
                [&as_cell(name), "antenna", "macro", "", "", "", "", "", "", ""].map(String::from),
                "",
            )?;
        }
        for listing in &self.listings {
            listing.csv_rows().try_for_each(|cells| write(cells, &as_cell(listing.name)))?;
        }
        out.into_inner().map_err(|error| error.into_error())
    }

    /// A row for each snapshot.
    pub fn snapshots_table(&self) -> Table {
        let headers = ["", "Snapshot", "Users", "Served", "Left out", "Worth"];
        let columns = headers.len() - usize::from(!self.setup.services);
        let mut table = Table::new("snapshots", "Users served by snapshot", &headers[..columns]);
        for (listing, place) in self.listings.iter().zip(1..) {
            let (demand, served) =
                (listing.problem.survey.demand(), listing.plan.connections.len());
            let left_out = demand.saturating_sub(served);
            let cells = [
                place.into(),
                visible(listing.name).into(),
                demand.into(),
                served.into(),
                left_out.into(),
                listing.worth().into(),
            ];
            table.push(cells.into_iter().take(columns));
        }
        table
    }

    /// Prints the table of snapshots, and the users if they are few or `all` is set.
    pub fn print_users(&self, all: bool, out: &mut impl Write) -> io::Result<()> {
        if self.listings.len() > 1 {
            write!(out, "\n{}", self.snapshots_table())?;
        }
        if all || self.study.problems().map(|it| it.survey.users().len()).sum::<usize>() <= SHORT {
            return self.listings.iter().try_for_each(|it| it.print(self.listings.len() > 1, out));
        }
        let count = |&(reason, words): &(Reason, &str)| {
            let refusals =
                self.listings.iter().flat_map(|it| it.refusals).filter(|it| it.reason == reason);
            let count: usize = refusals.map(|refusal| refusal.count).sum();
            (count > 0).then(|| format!("{words}: {count}. "))
        };
        let counts: String = REASONS.iter().filter_map(count).collect();
        writeln!(
            out,
            "\n{}",
            wrapped(&format!("{counts}To list the users, pass `--list-users`."), "")
        )
    }
}
