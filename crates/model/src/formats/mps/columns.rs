//! What an MPS file says of its columns: markers, bounds and special ordered sets.

use fracopt_io::text::quoted;

use super::{Reader, number};
use crate::formats::side;
use crate::formats::switches::OrderedSet;

impl<'a> Reader<'a> {
    /// A line of `COLUMNS` that starts or ends the integers or a special ordered set.
    pub(super) fn marker(&mut self, before: &[&str], kind: &str) -> Result<(), String> {
        match kind.trim_matches('\'').to_ascii_uppercase().as_str() {
            "INTORG" => self.in_integers = true,
            "INTEND" => self.in_integers = false,
            "SOSORG" => {
                let order = before.first().and_then(|word| OrderedSet::order_of(word));
                self.open_set(
                    order.ok_or("a marker SOSORG must start with S1 or S2")?,
                    before.get(1).copied(),
                );
                self.in_set = true;
            }
            "SOSEND" => self.in_set = false,
            _ => return Err(format!("the marker {} is not supported", quoted(kind))),
        }
        Ok(())
    }

    fn open_set(&mut self, order: usize, name: Option<&str>) {
        let name = name.map_or_else(|| format!("sos{}", self.ordered_sets.len() + 1), String::from);
        self.ordered_sets.push(OrderedSet { name, order, members: Vec::new() });
    }

    /// A line of `SOS`: `S1` or `S2` with a name and a priority, or else `[SET] COLUMN [WEIGHT]`.
    pub(super) fn set_line(&mut self, fields: &[&'a str]) -> Result<(), String> {
        let is_member = |name, weight| self.columns.contains_key(name) && number(weight).is_ok();
        let (name, weight) = match *fields {
            [name, weight] if is_member(name, weight) => (name, Some(weight)),
            [set, name, weight]
                if is_member(name, weight)
                    && self.ordered_sets.last().is_some_and(|it| it.name == set) =>
            {
                (name, Some(weight))
            }
            [kind, ref rest @ ..] if let Some(order) = OrderedSet::order_of(kind) => {
                self.open_set(
                    order,
                    rest.iter()
                        .copied()
                        .find(|word| !word.eq_ignore_ascii_case("SOS"))
                        .or(rest.first().copied()),
                );
                return Ok(());
            }
            [name] if self.columns.contains_key(name) => (name, None),
            [pair] => {
                pair.rsplit_once(':').map_or((pair, None), |(name, weight)| (name, Some(weight)))
            }
            [name, weight] => (name, Some(weight)),
            _ => {
                return Err(
                    "a line of SOS holds S1 or S2 and a name, or a column and its weight".into()
                );
            }
        };
        self.add_member(name, weight.map(number).transpose()?)
    }

    /// Adds a column to the last set. With no weight, its place is its weight.
    pub(super) fn add_member(&mut self, name: &str, weight: Option<f64>) -> Result<(), String> {
        let var = self.column(name)?;
        let members = &mut self
            .ordered_sets
            .last_mut()
            .ok_or("a special ordered set starts with S1 or S2")?
            .members;
        members.push((var, weight.unwrap_or(members.len() as f64)));
        Ok(())
    }

    pub(super) fn bound(&mut self, kind: &str, fields: &[&'a str]) -> Result<(), String> {
        let has_value = !matches!(kind, "FR" | "MI" | "PL" | "BV" | "SC" | "SI")
            || fields.len() == 3
            || !self.columns.contains_key(fields[fields.len() - 1])
                && fields.len() == 2
                && number(fields[1]).is_ok();
        let (fields, value) = fields.split_at(fields.len() - usize::from(has_value));
        let (name, set) = fields.split_last().ok_or("a bound needs a column and a value")?;
        self.require_one_set("BOUNDS", set)?;
        let (at, value) = (
            self.column_or_new(name).index(),
            side(value.first().map_or(Ok(0.0), |value| number(value))?),
        );
        self.bounded.resize(self.columns.len(), (false, false));
        let (lower, upper) = match kind {
            "UP" | "UI" if value < 0.0 && !self.bounded[at].1 => {
                self.warnings.push(format!(
                    "{} has a negative upper bound and no lower one, so it is read as having none",
                    quoted(name)
                ));
                (Some(f64::NEG_INFINITY), Some(value))
            }
            "UP" | "UI" => (None, Some(value)),
            "LO" | "LI" => (Some(value), None),
            "FX" => (Some(value), Some(value)),
            "FR" => (Some(f64::NEG_INFINITY), Some(f64::INFINITY)),
            "MI" => (Some(f64::NEG_INFINITY), None),
            "PL" => (None, Some(f64::INFINITY)),
            "BV" => (Some(0.0), Some(1.0)),
            "SC" | "SI" => {
                self.semi_continuous.insert(at);
                (None, Some(if value == 0.0 { f64::INFINITY } else { value }))
            }
            _ => return Err(format!("{} is no kind of bound", quoted(kind))),
        };
        self.bounded[at] = (true, self.bounded[at].1 || lower.is_some());
        let variable = &mut self.model.variables_mut()[at];
        (variable.lower, variable.upper) =
            (lower.unwrap_or(variable.lower), upper.unwrap_or(variable.upper));
        variable.integer |= matches!(kind, "UI" | "LI" | "BV" | "SI");
        Ok(())
    }
}
