//! Tables of gains and of positions, read and written.

mod columns;
mod layout;
mod services;
mod write;

pub use fracopt_io::table::DecimalMark;
use fracopt_io::table::{Row, Table};
use fracopt_io::text::{InputError, quoted};

pub use self::layout::Layout;
use self::services::ServiceColumns;
pub use self::write::{write_gains, write_sites, write_snapshots};
use crate::survey::{MAX_DEMAND, MAX_GAIN, MAX_USERS};
use crate::{Invalid, Position, Receiver, Survey, User};

/// The columns that are no receivers, each with its spellings.
const RESERVED: [&[&str]; 5] =
    [&["x"], &["y"], &["lat", "latitude"], &["lon", "longitude"], &["demand"]];
/// Names of rows that spreadsheets add under the data.
const SUMMARIES: [&str; 5] = ["total", "sum", "mean", "average", "grand total"];

/// First words of headings that are more likely a position or a label than a receiver.
const NO_RECEIVERS: [&str; 16] = [
    "x", "y", "z", "lat", "lon", "lng", "easting", "northing", "height", "altitude", "floor", "id",
    "index", "user", "name", "demand",
];

/// Where most figures are weaker than 0 dB by this much, a 0 is in doubt.
const FAR_DB: f64 = 30.0;

/// Words in the heading of a column that may name snapshots.
const TIMES: [&str; 7] = ["snapshot", "hour", "time", "day", "date", "period", "slot"];

/// What the numbers in a table of gains are.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Units {
    /// The signal-to-noise ratio at power 1.
    #[default]
    Linear,
    /// The signal-to-noise ratio at power 1, in dB.
    Db,
    /// Path loss in dB. The gain in dB is this budget less the loss.
    LossDb(f64),
}

/// What settles a table that can be read in more than one way. Each is told from the content by default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SheetOptions {
    /// The decimal mark.
    pub decimal: Option<DecimalMark>,
    /// The name of the sheet in a workbook.
    pub worksheet: Option<String>,
    /// Wide or long.
    pub layout: Option<Layout>,
    /// Whether a blank gain, or a pair that a long table leaves out, is no signal. Default: an error.
    pub blank_is_no_signal: bool,
    /// Whether the columns `sinr` or `sinr_db`, `processing_gain` and `weight` give each user its own
    /// [`Service`](crate::Service). Default: no, they are receivers.
    pub services: bool,
}

/// A table with a row for each user or site. A column names them, which is usually the first.
#[derive(Clone, Debug)]
pub struct Sheet {
    table: Table,
    /// The columns of [`RESERVED`].
    reserved: [Option<usize>; 5],
    services: ServiceColumns,
    /// The columns of words, which are passed over.
    remarks: Vec<usize>,
    /// The remaining columns.
    others: Vec<usize>,
    /// The heading of a long table's gains.
    gains_heading: Option<String>,
    blank_is_no_signal: bool,
}

impl Sheet {
    /// Reads CSV or the like, which may be gzipped, or an `.xlsx` workbook. `mark` is needed only if the
    /// numbers can be read in two ways.
    pub fn read(bytes: &[u8], mark: Option<DecimalMark>) -> Result<Self, InputError> {
        Self::read_with(bytes, &SheetOptions { decimal: mark, ..SheetOptions::default() })
    }

    /// Like [`Sheet::read`], with every option.
    pub fn read_with(bytes: &[u8], options: &SheetOptions) -> Result<Self, InputError> {
        Self::of(Table::read(bytes, options.decimal, options.worksheet.as_deref())?, options)
    }

    /// Reads a table in which one column names each row's snapshot. The snapshots come with their names, in
    /// the order in which they first appear.
    pub fn read_snapshots(
        bytes: &[u8],
        options: &SheetOptions,
        column: &str,
    ) -> Result<Vec<(String, Self)>, InputError> {
        let table = Table::read(bytes, options.decimal, options.worksheet.as_deref())?;
        let header = &table.header;
        let column =
            crate::survey::find("column", (0..header.width()).map(|at| header.cell(at)), column);
        let column = column.map_err(|error| InputError::at(header.line, error.to_string()))?;
        let groups = table.grouped(column)?;
        if groups.is_empty() {
            return Err(InputError::at(header.line, "there is no row under this header"));
        }
        groups.into_iter().map(|(name, table)| Ok((name, Self::of(table, options)?))).collect()
    }

    fn of(table: Table, options: &SheetOptions) -> Result<Self, InputError> {
        let (mut table, gains_heading) = layout::widened(table, options)?;
        if gains_heading.is_none() {
            columns::put_names_first(&mut table);
        }
        let header = &table.header;
        let fault = |cause: String| Err(InputError::at(header.line, cause));
        if table.rows.is_empty() {
            return fault("there is no row under this header".into());
        }
        if table.rows.len() > MAX_USERS {
            return fault(format!("{} rows follow; the limit is {MAX_USERS}", table.rows.len()));
        }
        layout::require_distinct_users(&table)?;
        let (mut reserved, mut others) = ([None; 5], Vec::new());
        let mut seen = std::collections::HashSet::new();
        for column in 1..header.width() {
            let name = header.cell(column);
            let repeated = match reserved_kind(name) {
                Some(kind) => reserved[kind].replace(column).is_some(),
                None if !name.is_empty() => {
                    others.push(column);
                    !seen.insert(name)
                }
                None if table.rows.iter().all(|row| row.cell(column).is_empty()) => false,
                None => return fault(format!("column {} has values and no name", column + 1)),
            };
            if repeated {
                return fault(format!("two columns are named {}", quoted(name)));
            }
        }
        for (has, lacks) in [(0, 1), (1, 0), (2, 3), (3, 2)] {
            if reserved[has].is_some() && reserved[lacks].is_none() {
                let (has, lacks) = (RESERVED[has][0], RESERVED[lacks][0]);
                return fault(format!(
                    "column `{has}` is read as a position, and needs a column `{lacks}` \
                     other than the first, which holds the names"
                ));
            }
        }
        table.warnings.extend(doubts(&table));
        let services = options.services.then(|| ServiceColumns::take(&mut table, &mut others));
        let is_remark =
            |&column: &usize| gains_heading.is_none() && columns::holds_remarks(&table, column);
        let (remarks, others): (Vec<_>, _) = others.into_iter().partition(is_remark);
        let warnings = Vec::from_iter(remarks.iter().map(|&column| passed_over(&table, column)));
        table.warnings.extend(warnings);
        Ok(Self {
            table,
            remarks,
            reserved,
            services: services.transpose()?.unwrap_or_default(),
            others,
            gains_heading,
            blank_is_no_signal: options.blank_is_no_signal,
        })
    }

    /// What the user should hear of.
    pub fn warnings(&self) -> &[String] {
        &self.table.warnings
    }

    /// The names of the columns that hold no position, demand or service.
    pub fn receivers(&self) -> impl ExactSizeIterator<Item = &str> {
        self.others.iter().map(|&column| self.table.header.cell(column))
    }

    /// Leaves out a column that would be read as a receiver.
    pub fn ignore(&mut self, name: &str) -> Result<(), Invalid> {
        let columns = [&self.others[..], &self.remarks].concat();
        let headings: Vec<Receiver> =
            columns.iter().map(|&at| self.table.header.cell(at).into()).collect();
        let column = columns[Receiver::find(&headings, name)?];
        let warning = passed_over(&self.table, column);
        self.others.retain(|&other| other != column);
        self.table.warnings.retain(|other| *other != warning);
        Ok(())
    }

    /// The first receiver whose name suggests that its column holds something else.
    #[doc(hidden)]
    pub fn doubtful_receiver(&self) -> Option<&str> {
        self.receivers().find(|name| {
            let word = name.split([' ', '(', '[', '_']).next().unwrap_or_default();
            NO_RECEIVERS.iter().chain(&TIMES).any(|known| word.eq_ignore_ascii_case(known))
        })
    }

    /// The receivers whose names are those of the columns of a service.
    #[doc(hidden)]
    pub fn service_headings(&self) -> impl Iterator<Item = &str> {
        self.receivers().filter(|name| services::kind(name).is_some())
    }

    /// The first heading of gains that speaks of decibels or of a loss.
    #[doc(hidden)]
    pub fn heading_in_decibels(&self) -> Option<&str> {
        let mut headings = self.gains_heading.as_deref().into_iter().chain(self.receivers());
        headings.find(|heading| layout::mentions(heading, &["db", "dbm", "loss", "pathloss"]))
    }

    /// A warning of a 0 dB that is far from all other figures, and so likely stands for no signal.
    #[doc(hidden)]
    pub fn doubtful_zero(&self, units: Units) -> Option<String> {
        let (sign, none) = match units {
            Units::Linear => return None,
            Units::Db => (-1.0, "-inf"),
            Units::LossDb(_) => (1.0, "inf"),
        };
        let cells = self
            .table
            .rows
            .iter()
            .flat_map(|row| self.others.iter().map(move |&column| (row, column)));
        let losses = || {
            cells.clone().filter_map(|(row, column)| {
                Some((row, column, sign * self.table.number(row, column).ok()?))
            })
        };
        let (row, column, _) = losses().find(|it| it.2 == 0.0)?;
        let count = |range: std::ops::Range<f64>| {
            losses().filter(|it| it.2 != 0.0 && range.contains(&it.2)).count()
        };
        let cause = format!(
            "0 dB is read as by far the strongest signal; if it means that none is heard, write {none}"
        );
        (count(FAR_DB..f64::INFINITY) > count(f64::NEG_INFINITY..FAR_DB))
            .then(|| self.table.fault(row, column, &cause).to_string())
    }

    /// The rows as users, with their demands, positions and services.
    pub fn users(&self) -> Result<Vec<User>, InputError> {
        let user = |row: &Row| {
            let (demand, position) = (self.demand(row)?, self.position(row)?);
            let service = self.services.read(&self.table, row)?;
            Ok(User { name: row.cell(0).into(), demand, position, service })
        };
        self.table.rows.iter().map(user).collect()
    }

    /// The rows as receivers, with their positions.
    pub fn sites(&self) -> Result<Vec<Receiver>, InputError> {
        if self.reserved[..4].iter().all(Option::is_none) {
            let cause = "a table of sites needs the columns x and y, or lat and lon";
            return Err(InputError::at(self.table.header.line, cause));
        }
        let site =
            |row: &Row| Ok(Receiver { name: row.cell(0).into(), position: self.position(row)? });
        self.table.rows.iter().map(site).collect()
    }

    /// The table as gains from its rows to the receivers that its columns name.
    pub fn survey(&self, units: Units) -> Result<Survey, InputError> {
        if self.others.is_empty() {
            let cause = "no column holds gains; to compute them from positions, pass `--sites`";
            return Err(InputError::at(self.table.header.line, cause));
        }
        let gains = |row| self.others.iter().map(|&column| self.gain(row, column, units)).collect();
        let gains: Vec<Vec<f64>> = self.table.rows.iter().map(gains).collect::<Result<_, _>>()?;
        Survey::new(self.receivers(), self.users()?.into_iter().zip(gains))
            .map_err(|error| InputError::whole(error.to_string()))
    }

    fn gain(&self, row: &Row, column: usize, units: Units) -> Result<f64, InputError> {
        let is_blank = row.cell(column).is_empty();
        if is_blank && self.blank_is_no_signal {
            return Ok(0.0);
        }
        let none = match units {
            Units::Linear => "0",
            Units::Db => "-inf",
            Units::LossDb(_) => "inf",
        };
        let value = self.table.number(row, column).map_err(|error| {
            if row.is_unsaved(column) {
                return error;
            }
            let is_text = self.table.rows.iter().all(|row| self.table.number(row, column).is_err());
            let remedy = if is_text {
                "if the column holds no gains, pass `--ignore` with its name".into()
            } else if is_blank {
                format!("write {none} for no signal, or pass `--blank no-signal`")
            } else {
                format!("write {none} for no signal")
            };
            InputError::at(error.line.unwrap_or(row.line), format!("{}; {remedy}", error.cause))
        })?;
        let gain = match units {
            Units::Linear => value,
            Units::Db => libm::exp10(value / 10.0),
            Units::LossDb(budget) => libm::exp10((budget - value) / 10.0),
        };
        let cause = match gain {
            _ if value < 0.0 && matches!(units, Units::LossDb(_)) => {
                "is negative, which a path loss cannot be; losses are positive, such as 95"
            }
            0.0..=MAX_GAIN => return Ok(gain),
            ..0.0 => {
                "is negative, which a linear gain cannot be; for decibels, pass `--units db` \
                      or `--units loss-db`"
            }
            _ => "makes a gain above 300 dB; check `--units`",
        };
        Err(self.table.fault(row, column, &format!("{} {cause}", quoted(row.cell(column)))))
    }

    fn demand(&self, row: &Row) -> Result<usize, InputError> {
        let Some(column) = self.reserved[4] else { return Ok(1) };
        let demand = self.table.number(row, column)?;
        if demand.fract() != 0.0 || !(0.0..=MAX_DEMAND as f64).contains(&demand) {
            let cause = format!("{demand} is not a whole number from 0 to {MAX_DEMAND}");
            return Err(self.table.fault(row, column, &cause));
        }
        Ok(demand as usize)
    }

    /// Two blank cells are an unknown position. A table with both kinds is read by `x` and `y`.
    fn position(&self, row: &Row) -> Result<Option<Position>, InputError> {
        let [x, y, lat, lon, _] = self.reserved;
        let Some((first, second)) = x.zip(y).or(lat.zip(lon)) else { return Ok(None) };
        if row.cell(first).is_empty() && row.cell(second).is_empty() {
            return Ok(None);
        }
        let (a, b) = (self.table.number(row, first)?, self.table.number(row, second)?);
        let position = if x.is_some() {
            Position::Plane { x: a, y: b }
        } else {
            Position::Globe { lat: a, lon: b }
        };
        position
            .fault()
            .map_or(Ok(Some(position)), |cause| Err(self.table.fault(row, first, cause)))
    }
}

fn passed_over(table: &Table, column: usize) -> String {
    format!(
        "column {} holds no numbers, and is passed over as remarks; `--ignore` with its name settles that",
        quoted(table.header.cell(column))
    )
}

/// The place in [`RESERVED`] of a heading.
fn reserved_kind(heading: &str) -> Option<usize> {
    RESERVED.iter().position(|names| names.iter().any(|name| heading.eq_ignore_ascii_case(name)))
}

/// Signs that a column or a row is not what it is read as.
fn doubts(table: &Table) -> Vec<String> {
    let is_fraction = |row: &&Row| table.number(row, 0).is_ok_and(|value| value.fract() != 0.0);
    let mut doubts = Vec::new();
    let is_base = table.header.cell(0).eq_ignore_ascii_case("base");
    if is_base || 2 * table.rows.iter().filter(is_fraction).count() > table.rows.len() {
        doubts.push(format!(
            "the first column, {}, is read as names; \
             if it holds data, put a column of names before it",
            quoted(table.header.cell(0))
        ));
    }
    for row in &table.rows {
        if SUMMARIES.iter().any(|name| row.cell(0).eq_ignore_ascii_case(name)) {
            let (line, name) = (row.line, quoted(row.cell(0)));
            doubts.push(format!(
                "line {line}: {name} is read like any row; delete it if it is a summary"
            ));
        }
    }
    doubts
}
