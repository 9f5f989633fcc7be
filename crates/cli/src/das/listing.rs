//! A plan's users and antennas as JSON, as CSV and as tables for people.

use std::io::{self, Write};

use fracopt::das::{Cell, Connection, Plan, Problem, Reading, Reason, Refusal, Report};
use fracopt_io::text::as_cell;
use fracopt_report::{Table, wrapped};
use serde_json::{Value, json};

use crate::record::plain;

use crate::failure::Failure;

/// The reasons, as people read them.
const REASONS: [(Reason, &str); 4] = [
    (Reason::CrowdedOut, "Crowded out"),
    (Reason::FemtocellFull, "Their femtocell is full"),
    (Reason::OutOfReach, "Out of reach even alone"),
    (Reason::StoppedEarly, "Would fit, but the solve stopped early"),
];

/// A checked plan.
pub struct Listing<'a> {
    pub problem: &'a Problem,
    pub plan: &'a Plan,
    pub sinr: &'a [f64],
    pub refusals: &'a [Refusal],
}

impl<'a> Listing<'a> {
    pub fn of(problem: &'a Problem, report: &'a Report) -> Result<Self, Failure> {
        let plan = report
            .outcome
            .solution()
            .ok_or_else(|| Failure::Run("the method gave no plan".into()))?;
        Ok(Self { problem, plan, sinr: &report.sinr, refusals: &report.refusals })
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

    /// How far an SINR is above the least, in dB, to a millionth.
    fn margin(&self, sinr: f64) -> f64 {
        (1e7 * (sinr / self.problem.link.sinr).log10()).round() / 1e6 + 0.0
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
            let (name, cell, margin) = (self.user(user), self.cell(cell), self.margin(sinr));
            json!({ "name": name, "cell": cell, "power": power, "sinr": sinr, "margin_db": margin })
        };
        self.plan.connections.iter().zip(self.sinr).map(entry).collect()
    }

    pub fn left_out_json(&self) -> Value {
        let entry = |&Refusal { user, cell, count, reason, .. }: &Refusal| json!({ "name": self.user(user), "cell": self.cell(cell), "count": count, "reason": reason.name() });
        self.refusals.iter().map(entry).collect()
    }

    pub fn to_csv(&self) -> io::Result<Vec<u8>> {
        let mut out = csv::Writer::from_writer(Vec::new());
        out.write_record([
            "name",
            "role",
            "cell",
            "count",
            "power",
            "sinr",
            "margin_db",
            "reason",
        ])?;
        for name in self.antennas() {
            out.write_record([&*as_cell(name), "antenna", "macro", "", "", "", "", ""])?;
        }
        for (Connection { user, cell, power, .. }, sinr, count) in self.runs() {
            let (name, cell) = (as_cell(self.user(user)), as_cell(self.cell(cell)));
            out.serialize((name, "admitted", cell, count, power, sinr, self.margin(sinr), ""))?;
        }
        for &Refusal { user, cell, count, reason, .. } in self.refusals {
            let (name, cell) = (as_cell(self.user(user)), as_cell(self.cell(cell)));
            out.serialize((name, "left-out", cell, count, "", "", "", reason.name()))?;
        }
        out.into_inner().map_err(|error| error.into_error())
    }

    pub fn admitted_table(&self) -> Table {
        let counted = self.runs().any(|(.., count)| count > 1);
        let headers = ["User", "Cell", "Power", "SINR", "Margin (dB)", "Connections"];
        let columns = headers.len() - usize::from(!counted);
        let mut table = Table::new("admitted", "Admitted", &headers[..columns]);
        // Three decimals suit a maximum of 10. A smaller one needs more.
        let decimals = (4.0 - self.problem.link.max_power.log10().floor()).max(3.0) as usize;
        for (Connection { user, cell, power, .. }, sinr, count) in self.runs() {
            let (power, margin) =
                (format!("{power:.decimals$}"), format!("{:.2}", self.margin(sinr)));
            let cells = [
                visible(self.user(user)),
                visible(self.cell(cell)),
                power,
                format!("{sinr:.3}"),
                margin,
                count.to_string(),
            ];
            table.push(cells.into_iter().take(columns).map(Into::into));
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

    /// Prints who is admitted and who is not.
    pub fn print(&self, out: &mut impl Write) -> io::Result<()> {
        if !self.plan.connections.is_empty() {
            writeln!(out, "{}", self.admitted_table())?;
        }
        self.left_out_lines().iter().try_for_each(|line| writeln!(out, "{}\n", wrapped(line, "  ")))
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
fn visible(name: &str) -> String {
    name.replace(char::is_control, " ")
}
