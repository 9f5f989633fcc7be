//! One snapshot's users and antennas as JSON, as CSV and as tables for people.

use std::io::{self, Write};

use fracopt::das::{Cell, Connection, Plan, Problem, Reading, Reason, Refusal, rounded_worth};
use fracopt_io::text::as_cell;
use fracopt_report::{Table, wrapped};
use serde_json::{Value, json};

use crate::record::{number, plain};

/// The reasons, as people read them.
pub const REASONS: [(Reason, &str); 4] = [
    (Reason::CrowdedOut, "Crowded out"),
    (Reason::FemtocellFull, "Their femtocell is full"),
    (Reason::OutOfReach, "Out of reach even alone"),
    (Reason::StoppedEarly, "Would fit, but the solve stopped early"),
];

/// The columns of [`Listing::csv_rows`]. The last two are for services.
pub const COLUMNS: [&str; 10] = [
    "name",
    "role",
    "cell",
    "count",
    "power",
    "sinr",
    "margin_db",
    "reason",
    "weight",
    "target_sinr",
];

/// A checked plan.
pub struct Listing<'a> {
    /// The snapshot's name.
    pub name: &'a str,
    pub problem: &'a Problem,
    pub plan: &'a Plan,
    pub sinr: &'a [f64],
    pub refusals: &'a [Refusal],
    /// Whether users have their own services.
    pub services: bool,
}

impl Listing<'_> {
    /// The worth that the plan serves.
    pub fn worth(&self) -> f64 {
        self.problem.worth(self.plan)
    }

    /// The worth of all connections that users ask for.
    pub fn wanted_worth(&self) -> f64 {
        let users = self.problem.survey.users().iter();
        rounded_worth(users.map(|user| user.demand as f64 * user.service.weight).sum())
    }

    fn weight(&self, user: usize) -> f64 {
        self.problem.survey.users()[user].service.weight
    }

    fn with_service(&self, user: usize, mut entry: Value) -> Value {
        if self.services {
            entry["weight"] = number(self.weight(user));
            entry["target_sinr"] = json!(self.problem.link_of(user).sinr);
        }
        entry
    }

    fn user(&self, user: usize) -> &str {
        &self.problem.survey.users()[user].name
    }

    fn cell(&self, cell: Cell) -> &str {
        match cell {
            Cell::Macro => "macro",
            Cell::Femto(receiver) => &self.problem.survey.receivers()[receiver].name,
        }
    }

    /// How far an SINR is above the user's least, in dB, to a millionth.
    fn margin(&self, user: usize, sinr: f64) -> f64 {
        (1e7 * (sinr / self.problem.link_of(user).sinr).log10()).round() / 1e6 + 0.0
    }

    /// Runs of equal connections, each with its SINR and its length.
    fn runs(&self) -> impl Iterator<Item = (Connection, f64, usize)> {
        self.plan.connections.chunk_by(|a, b| a == b).scan(0, |at, run| {
            *at += run.len();
            Some((run[0], self.sinr[*at - 1], run.len()))
        })
    }

    pub fn antennas(&self) -> Vec<&str> {
        self.plan
            .antennas
            .iter()
            .map(|&site| self.problem.survey.receivers()[site].name.as_str())
            .collect()
    }

    /// An entry for each connection.
    pub fn users_json(&self) -> Value {
        let entry = |(&Connection { user, cell, power, .. }, &sinr): (&Connection, &f64)| {
            let (name, cell, margin) = (self.user(user), self.cell(cell), self.margin(user, sinr));
            let entry = json!({ "name": name, "cell": cell, "power": power, "sinr": sinr, "margin_db": margin });
            self.with_service(user, entry)
        };
        self.plan.connections.iter().zip(self.sinr).map(entry).collect()
    }

    pub fn left_out_json(&self) -> Value {
        let entry = |&Refusal { user, cell, count, reason, .. }: &Refusal| {
            let (name, cell) = (self.user(user), self.cell(cell));
            self.with_service(
                user,
                json!({ "name": name, "cell": cell, "count": count, "reason": reason.name() }),
            )
        };
        self.refusals.iter().map(entry).collect()
    }

    /// A row of [`COLUMNS`] for each admitted user and each refusal.
    pub fn csv_rows(&self) -> impl Iterator<Item = [String; 10]> {
        let row = |user: usize,
                   role: &str,
                   cell: Cell,
                   count: usize,
                   numbers: [Option<f64>; 3],
                   reason: &str| {
            let [name, cell] = [self.user(user), self.cell(cell)].map(|name| as_cell(name).into());
            let [power, sinr, margin] =
                numbers.map(|it| it.map_or(String::new(), |it| format!("{it:?}")));
            let [weight, target] =
                [self.weight(user), self.problem.link_of(user).sinr].map(|it| it.to_string());
            [
                name,
                role.into(),
                cell,
                count.to_string(),
                power,
                sinr,
                margin,
                reason.into(),
                weight,
                target,
            ]
        };
        let admitted =
            self.runs().map(move |(Connection { user, cell, power, .. }, sinr, count)| {
                row(
                    user,
                    "admitted",
                    cell,
                    count,
                    [power, sinr, self.margin(user, sinr)].map(Some),
                    "",
                )
            });
        let refusals = self.refusals.iter();
        admitted.chain(refusals.map(move |it| {
            row(it.user, "left-out", it.cell, it.count, [None; 3], it.reason.name())
        }))
    }

    pub fn admitted_table(&self, title: &str) -> Table {
        let counted = self.runs().any(|(.., count)| count > 1);
        let is_shown = [true, true, true, true, true, self.services, counted];
        let headers = ["User", "Cell", "Power", "SINR", "Margin (dB)", "Weight", "Connections"];
        let headers: Vec<&str> = headers
            .into_iter()
            .zip(is_shown)
            .filter_map(|(it, shown)| shown.then_some(it))
            .collect();
        let mut table = Table::new("admitted", title, &headers);
        // Three decimals suit a maximum of 10. A smaller one needs more.
        let decimals = (4.0 - self.problem.link.max_power.log10().floor()).max(3.0) as usize;
        for (Connection { user, cell, power, .. }, sinr, count) in self.runs() {
            let cells = [
                visible(self.user(user)),
                visible(self.cell(cell)),
                format!("{power:.decimals$}"),
                format!("{sinr:.3}"),
                format!("{:.2}", self.margin(user, sinr)),
                self.weight(user).to_string(),
                count.to_string(),
            ];
            table.push(
                cells.into_iter().zip(is_shown).filter_map(|(it, shown)| shown.then(|| it.into())),
            );
        }
        table
    }

    /// A sentence for each reason that applies, with everyone whom it applies to.
    pub fn left_out_lines(&self) -> Vec<String> {
        let line = |&(reason, words): &(Reason, &str)| {
            let refused = || self.refusals.iter().filter(|refusal| refusal.reason == reason);
            let name = |refusal: &Refusal| match (
                visible(self.user(refusal.user)),
                self.problem.survey.users()[refusal.user].demand,
            ) {
                (name, 1) => name,
                (name, demand) => format!("{name} ({} of {demand})", refusal.count),
            };
            let total: usize = refused().map(|refusal| refusal.count).sum();
            (total > 0).then(|| {
                format!("{words} ({total}): {}", refused().map(name).collect::<Vec<_>>().join(", "))
            })
        };
        REASONS.iter().filter_map(line).collect()
    }

    /// Prints who is admitted and who is not, under the snapshot's name if it is `one_of_many`.
    pub fn print(&self, one_of_many: bool, out: &mut impl Write) -> io::Result<()> {
        let title = if one_of_many {
            format!("Admitted in {}", visible(self.name))
        } else {
            "Admitted".into()
        };
        if self.plan.connections.is_empty() {
            writeln!(out, "\n{title}: no one")?;
        } else {
            write!(out, "\n{}", self.admitted_table(&title))?;
        }
        self.left_out_lines().iter().try_for_each(|line| writeln!(out, "\n{}", wrapped(line, "  ")))
    }

    /// `67 of 75 (52 in macro, 15 in f1)`
    pub fn users_line(&self) -> String {
        let line = format!("{} of {}", self.plan.connections.len(), self.problem.survey.demand());
        if self.problem.femtocells.is_empty() {
            return line;
        }
        let femtocells =
            self.problem.femtocells.iter().map(|femtocell| Cell::Femto(femtocell.receiver));
        let held = std::iter::once(Cell::Macro).chain(femtocells).map(|cell| {
            let count = self.plan.connections.iter().filter(|it| it.cell == cell).count();
            format!("{count} in {}", visible(self.cell(cell)))
        });
        format!("{line} ({})", held.collect::<Vec<_>>().join(", "))
    }

    pub fn antennas_line(&self) -> String {
        let base = visible(&self.problem.survey.receivers()[self.problem.base].name);
        match (self.problem.colocated, &self.antennas()[..]) {
            (true, _) => {
                format!("{} in all, co-located at {base}", self.problem.open_gains(&[]).ncols())
            }
            (false, []) => format!("none besides {base}"),
            (false, names) => format!("{}, besides {base}", visible(&names.join(", "))),
        }
    }
}

pub fn link_line(problem: &Problem) -> String {
    let link = problem.link;
    let short = |value: f64| {
        if value < 1e-3 && value > 0.0 { format!("{value:e}") } else { plain(&value.into()) }
    };
    let [gain, sinr, least, most] =
        [link.processing_gain, link.sinr, link.min_power, link.max_power].map(short);
    let reading = if problem.reading == Reading::Printed { ", printed reading" } else { "" };
    format!("processing gain {gain}, SINR {sinr}, power {least} to {most}{reading}")
}

/// A name with nothing in it that a terminal would act on.
pub fn visible(name: &str) -> String {
    name.replace(char::is_control, " ")
}
