//! MPS files, free or fixed, with the usual sections for quadratic terms, indicators and special ordered sets.

mod columns;

use std::collections::{BTreeSet, HashMap};

use fracopt_io::text::{InputError, quoted};

use super::switches::{OrderedSet, Switches};
use super::{Format, MAX_WARNINGS, ModelFile, side};
use crate::{Constraint, Expr, Model, Var};

/// The columns of the fields in a fixed-format line.
const FIELDS: [(usize, usize); 6] = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)];
const SECTIONS: [&str; 19] = [
    "NAME",
    "OBJSENSE",
    "OBJSENCE",
    "OBJNAME",
    "ROWS",
    "LAZYCONS",
    "USERCUTS",
    "COLUMNS",
    "RHS",
    "RANGES",
    "BOUNDS",
    "QUADOBJ",
    "QMATRIX",
    "QSECTION",
    "QCMATRIX",
    "INDICATORS",
    "SOS",
    "SETS",
    "ENDATA",
];

#[derive(Default)]
struct Row<'a> {
    name: &'a str,
    kind: char,
    terms: Expr,
    side: f64,
    range: Option<f64>,
    condition: Option<(Var, bool)>,
}

#[derive(Default)]
struct Reader<'a> {
    model: Model,
    maximize: bool,
    /// The objective's name: the one given, or else the first free row's.
    objective: Option<&'a str>,
    rows: Vec<Row<'a>>,
    row_names: HashMap<&'a str, usize>,
    columns: HashMap<&'a str, Var>,
    /// The columns that only `BOUNDS` has named so far.
    undeclared: BTreeSet<&'a str>,
    in_integers: bool,
    in_set: bool,
    ordered_sets: Vec<OrderedSet>,
    semi_continuous: BTreeSet<usize>,
    /// For each column, whether it was given any bound, and a lower one.
    bounded: Vec<(bool, bool)>,
    /// The first set named in each section. Others are refused.
    sets: HashMap<String, &'a str>,
    warnings: Vec<String>,
}

/// Fields are split at spaces. If that fails, they are taken by position, since names may hold spaces.
pub fn read(text: &str) -> Result<ModelFile, InputError> {
    let fixed = |line| {
        let field = |&(start, end): &(usize, usize)| {
            str::get(line, start..end.min(str::len(line))).unwrap_or_default().trim()
        };
        FIELDS.iter().map(field).filter(|field| !field.is_empty()).collect()
    };
    parse(text, |line| line.split_whitespace().collect()).or_else(|error| {
        let gaps = |line: &str| {
            [12, 13, 22, 23, 36, 47, 48, 61]
                .iter()
                .all(|&at| line.as_bytes().get(at).is_none_or(|&byte| byte == b' '))
        };
        let aligned = text.lines().filter(|line| line.starts_with(' ')).all(gaps);
        aligned.then(|| parse(text, fixed).ok()).flatten().ok_or(error)
    })
}

fn parse<'a>(
    text: &'a str,
    split: impl Fn(&'a str) -> Vec<&'a str>,
) -> Result<ModelFile, InputError> {
    let (mut reader, mut section, mut subject) = (Reader::default(), String::new(), None);
    // PuLP gives the sense in a comment. A section OBJSENSE has the last word.
    let comments =
        text.lines().map(str::trim_end).take_while(|line| line.is_empty() || line.starts_with('*'));
    if comments.clone().any(|line| line.contains("origsense='MAX'")) && !text.contains("\nOBJSENSE")
    {
        let cause = "lp_solve has negated this objective, and perhaps not its constant, so the value is not the original's";
        reader.warnings.push(format!("{cause}; write the file by `-wfmps`"));
    }
    reader.maximize = comments.into_iter().any(|line| line.eq_ignore_ascii_case("*SENSE:Maximize"));
    for (number, line) in (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.starts_with('*') && !line.trim().is_empty())
    {
        let mut words = line.split_whitespace();
        let (first, second) = (words.next().unwrap_or_default().to_ascii_uppercase(), words.next());
        let takes_word =
            ["NAME", "OBJSENSE", "OBJNAME", "QSECTION", "QCMATRIX"].contains(&first.as_str());
        let flush = !line.starts_with(char::is_whitespace);
        let result = if SECTIONS.contains(&first.as_str())
            && (second.is_none() || takes_word && (flush || section.is_empty()))
        {
            (section, subject) = (first, second);
            match (section.as_str(), second) {
                ("ENDATA", _) => return reader.finish(),
                ("OBJSENSE" | "OBJNAME", Some(word)) => reader.data(&section, None, &[word]),
                _ => Ok(()),
            }
        } else if flush && second.is_none() && !section.starts_with("OBJ") || section.is_empty() {
            Err(format!("the section {} is not supported", quoted(line.trim())))
        } else {
            reader.data(&section, subject, reader.uncommented(&section, &split(line)))
        };
        result.map_err(|cause| InputError::at(number, cause))?;
    }
    Err(InputError::whole("it has no ENDATA line, so it may have been cut short"))
}

fn number(field: &str) -> Result<f64, String> {
    let value = field.replace(['D', 'd'], "e").parse().ok().filter(|value: &f64| !value.is_nan());
    value.ok_or_else(|| format!("{} is not a number", quoted(field)))
}

impl<'a> Reader<'a> {
    /// The fields before a comment, which starts with `$` where no name does.
    fn uncommented<'b>(&self, section: &str, fields: &'b [&'a str]) -> &'b [&'a str] {
        let is_name =
            |field: &str| self.row_names.contains_key(field) || self.columns.contains_key(field);
        let first = if matches!(section, "OBJSENSE" | "OBJSENCE") { 1 } else { 2 };
        let comment =
            (first..fields.len()).find(|&at| fields[at].starts_with('$') && !is_name(fields[at]));
        &fields[..comment.unwrap_or(fields.len())]
    }

    fn data(
        &mut self,
        section: &str,
        subject: Option<&'a str>,
        fields: &[&'a str],
    ) -> Result<(), String> {
        match (section, fields) {
            ("OBJSENSE" | "OBJSENCE", [word]) => {
                self.maximize = match word.to_ascii_uppercase().get(..3) {
                    Some("MAX") => true,
                    Some("MIN") => false,
                    _ => return Err(format!("the sense must be MAX or MIN, not {}", quoted(word))),
                }
            }
            ("OBJNAME", [name]) => self.objective = Some(name),
            ("ROWS" | "LAZYCONS" | "USERCUTS", [kind, name]) => self.add_row(kind, name)?,
            ("COLUMNS", [before @ .., marker, kind])
                if marker.trim_matches('\'').eq_ignore_ascii_case("MARKER")
                    && number(kind).is_err() =>
            {
                self.marker(before, kind)?;
            }
            ("COLUMNS", [name, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                let is_new = !self.columns.contains_key(name);
                let add = if self.in_integers { Model::integer } else { Model::continuous };
                let var = *self
                    .columns
                    .entry(name)
                    .or_insert_with(|| add(&mut self.model, name.to_string(), 0.0, f64::INFINITY));
                if self.in_set && is_new {
                    self.add_member(name, None)?;
                }
                for pair in pairs.chunks(2) {
                    self.row(pair[0])?.terms += number(pair[1])? * var;
                }
            }
            ("RHS" | "RANGES", _) if (2..=5).contains(&fields.len()) => {
                let (set, pairs) = fields.split_at(fields.len() % 2);
                self.require_one_set(section, set)?;
                for pair in pairs.chunks(2) {
                    let (row, value) = (self.row(pair[0])?, side(number(pair[1])?));
                    if section == "RHS" { row.side = value } else { row.range = Some(value) }
                }
            }
            ("BOUNDS", [kind, rest @ ..]) if (1..=3).contains(&rest.len()) => {
                self.bound(&kind.to_ascii_uppercase(), rest)?
            }
            ("QUADOBJ" | "QMATRIX" | "QSECTION" | "QCMATRIX", [left, pairs @ ..])
                if matches!(pairs.len(), 2 | 4) =>
            {
                for &[right, value] in pairs.as_chunks().0 {
                    // The objective is half of its matrix, and QUADOBJ and QSECTION list one triangle.
                    let whole = section == "QCMATRIX" || section != "QMATRIX" && *left != right;
                    let term = number(value)?
                        * if whole { 1.0 } else { 0.5 }
                        * self.factor(left)
                        * self.factor(right);
                    self.row(subject.or(self.objective).unwrap_or_default())?.terms += term;
                }
            }
            ("INDICATORS", [kind, row, switch, value]) => {
                self.indicator(kind, row, switch, value)?
            }
            ("SOS" | "SETS", _) => self.set_line(fields)?,
            _ => {
                return Err(format!(
                    "these {} fields make no line of the {section} section",
                    fields.len()
                ));
            }
        }
        Ok(())
    }

    fn indicator(
        &mut self,
        kind: &str,
        name: &str,
        switch: &str,
        value: &str,
    ) -> Result<(), String> {
        if !kind.eq_ignore_ascii_case("IF") {
            return Err(format!(
                "an indicator of the kind {} is not supported; only IF is",
                quoted(kind)
            ));
        }
        let on @ (0.0 | 1.0) = number(value)? else {
            return Err("an indicator's value must be 0 or 1".into());
        };
        let condition = (self.column(switch)?, on == 1.0);
        let second = self.row(name)?.condition.replace(condition);
        second.map_or(Ok(()), |_| {
            Err(format!("{} has a second indicator; give each a row of its own", quoted(name)))
        })
    }

    fn add_row(&mut self, kind: &str, name: &'a str) -> Result<(), String> {
        let found = ['N', 'L', 'G', 'E']
            .into_iter()
            .find(|letter| kind.eq_ignore_ascii_case(&letter.to_string()));
        let kind = found
            .ok_or_else(|| format!("a row's kind must be N, L, G or E, not {}", quoted(kind)))?;
        if self.row_names.insert(name, self.rows.len()).is_some() {
            return Err(format!("two rows are named {}", quoted(name)));
        }
        self.objective = self.objective.or((kind == 'N').then_some(name));
        self.rows.push(Row { name, kind, ..Row::default() });
        Ok(())
    }

    fn row(&mut self, name: &str) -> Result<&mut Row<'a>, String> {
        let at = self
            .row_names
            .get(name)
            .ok_or_else(|| format!("{} is not in the ROWS section", quoted(name)))?;
        Ok(&mut self.rows[*at])
    }

    fn column(&self, name: &str) -> Result<Var, String> {
        self.columns
            .get(name)
            .copied()
            .ok_or_else(|| format!("{} is not in the COLUMNS section", quoted(name)))
    }

    /// A column of a quadratic term. Pyomo leaves one with no linear term out of `COLUMNS`.
    fn factor(&mut self, name: &'a str) -> Var {
        let var = self.column_or_new(name);
        if self.undeclared.remove(name) {
            self.warnings.push(format!(
                "{} is not in the COLUMNS section, and is read as a continuous variable",
                quoted(name)
            ));
        }
        var
    }

    fn column_or_new(&mut self, name: &'a str) -> Var {
        *self.columns.entry(name).or_insert_with(|| {
            self.undeclared.insert(name);
            self.model.continuous(name, 0.0, f64::INFINITY)
        })
    }

    fn require_one_set(&mut self, section: &str, set: &[&'a str]) -> Result<(), String> {
        match set {
            [name] if self.sets.entry(section.into()).or_insert(name) != name => Err(format!(
                "{} is a second set of {section}; keep only the one that you mean",
                quoted(name)
            )),
            _ => Ok(()),
        }
    }

    fn finish(mut self) -> Result<ModelFile, InputError> {
        if let Some(name) = self.undeclared.first() {
            return Err(InputError::whole(format!(
                "{} has a bound, and is not in the COLUMNS section",
                quoted(name)
            )));
        }
        self.warnings.truncate(MAX_WARNINGS);
        self.bounded.resize(self.columns.len(), (false, false));
        let plain = self
            .model
            .variables_mut()
            .iter_mut()
            .zip(&self.bounded)
            .filter(|(variable, given)| variable.integer && !given.0);
        let count = plain.map(|(variable, _)| variable.upper = 1.0).count();
        if count > 0 {
            self.warnings.push(format!("integer columns with no bounds ({count}) are read as 0 or 1, as is the custom; a PL bound lifts that"));
        }
        if let Some(name) = self.objective {
            self.row(name).map_err(InputError::whole)?;
        }
        for Row { name, kind, terms, side, range, condition } in self.rows {
            let width = range.map_or(f64::INFINITY, f64::abs);
            let (lower, upper) = match (kind, range.unwrap_or(0.0)) {
                _ if Some(name) == self.objective => {
                    self.model.set_objective(terms - side, self.maximize);
                    continue;
                }
                ('N', _) => continue,
                ('L', _) => (if width.is_finite() { side - width } else { -width }, side),
                ('G', _) => (side, if width.is_finite() { side + width } else { width }),
                (_, range) => (side + range.min(0.0), side + range.max(0.0)),
            };
            self.model
                .add(name, Constraint { condition, ..Constraint::between(lower, terms, upper) });
        }
        let mut switches = Switches::default();
        for at in self.semi_continuous {
            switches.semi_continuous(&mut self.model, Var::at(at));
        }
        for set in self.ordered_sets {
            switches.ordered_set(&mut self.model, set).map_err(InputError::whole)?;
        }
        Ok(ModelFile::new(self.model, &switches, Format::Mps, self.warnings))
    }
}
