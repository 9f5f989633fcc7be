//! What LP and frac files say of variables: bounds, kinds and special ordered sets.

use fracopt_io::text::{InputError, quoted};

use super::headings::Section;
use super::token::{Kind, Token};
use super::{Parser, Result};
use crate::Var;
use crate::formats::switches::{OrderedSet, Switches};
use crate::formats::{Format, MAX_WARNINGS, ModelFile};

/// What the file has said of a variable besides its bounds.
#[derive(Default)]
pub struct Mention {
    line: usize,
    in_formula: bool,
    has_lower: bool,
    has_upper: bool,
    is_bound_twice: bool,
    binary: bool,
    semi_continuous: bool,
}

impl<'a> Parser<'a> {
    pub(super) fn variable(&mut self, token: &Token<'a>, in_formula: bool) -> Var {
        let var = *self.names.entry(token.text).or_insert_with(|| {
            self.mentions.push(Mention { line: token.line, ..Mention::default() });
            self.model.continuous(token.text, 0.0, f64::INFINITY)
        });
        self.mentions[var.index()].in_formula |= in_formula;
        var
    }

    /// `x free`, or `x` with a comparison to a number on either side or both.
    pub(super) fn bound(&mut self) -> Result<()> {
        let starts_with_name =
            self.peek(0).kind == Kind::Name && !self.peek(0).is_any(&["inf", "infinity"]);
        let before =
            if starts_with_name { None } else { Some((self.number()?, self.comparison()?)) };
        let var = self.name()?;
        let (mut lower, mut upper) = (None, None);
        if let Some((value, comparison)) = before {
            (lower, upper) =
                ((!comparison.is(">=")).then_some(value), (!comparison.is("<=")).then_some(value));
        }
        if before.is_none() && self.peek(0).is_any(&["free"]) {
            self.next();
            (lower, upper) = (Some(f64::NEG_INFINITY), Some(f64::INFINITY));
        } else if before.is_none() || self.peek(0).is_comparison() {
            let comparison = self.comparison().map_err(|_| {
                self.expected("a comparison or `free`; formulas go under `subject to`")
            })?;
            let value = self.number()?;
            lower = (!comparison.is("<=")).then_some(value).or(lower);
            upper = (!comparison.is(">=")).then_some(value).or(upper);
        }
        if !self.peek(0).starts_line && self.section().is_none() {
            return Err(
                self.expected("a new line, since a bound is one variable and plain numbers")
            );
        }
        let (mention, old) =
            (&mut self.mentions[var.index()], &self.model.variables()[var.index()]);
        mention.is_bound_twice |= mention.has_lower && lower.is_some_and(|new| new < old.lower)
            || mention.has_upper && upper.is_some_and(|new| new > old.upper);
        mention.has_lower |= lower.is_some();
        mention.has_upper |= upper.is_some();
        let variable = &mut self.model.variables_mut()[var.index()];
        (variable.lower, variable.upper) =
            (lower.unwrap_or(variable.lower), upper.unwrap_or(variable.upper));
        Ok(())
    }

    fn name(&mut self) -> Result<Var> {
        if self.peek(0).kind != Kind::Name {
            return Err(self.expected("a variable"));
        }
        let token = self.next();
        Ok(self.variable(&token, false))
    }

    /// One name in a list of variables of a kind.
    pub(super) fn declaration(&mut self, section: Section) -> Result<()> {
        let at = self.name()?.index();
        self.take(",");
        self.model.variables_mut()[at].integer |= section != Section::SemiContinuous;
        self.mentions[at].binary |= section == Section::Binaries;
        self.mentions[at].semi_continuous |= section == Section::SemiContinuous;
        Ok(())
    }

    pub(super) fn at_ordered_set(&self) -> bool {
        self.peek(0).kind == Kind::Name && self.peek(1).is(":") && self.peek(2).is(":")
    }

    /// `S1::` or `S2::`, and then each `variable:weight`.
    pub(super) fn ordered_set(&mut self, name: String) -> Result<()> {
        let (line, order) = (
            self.peek(0).line,
            OrderedSet::order_of(self.peek(0).text).filter(|_| self.at_ordered_set()),
        );
        let (order, mut members) =
            (order.ok_or_else(|| self.expected("`S1::` or `S2::`"))?, Vec::new());
        self.at += 3;
        // A row's name is followed by more than a number.
        let is_member = |parser: &Self| {
            let number = 2 + usize::from(parser.peek(2).is_sign());
            let after = parser.peek(number + 1);
            matches!(parser.peek(number).kind, Kind::Number(_))
                && (after.starts_line || after.is(",") || parser.peek(number + 2).is(":"))
        };
        while self.peek(0).kind == Kind::Name && self.at_label() && is_member(self) {
            let [token, _] = [self.next(), self.next()];
            members.push((self.variable(&token, true), self.number()?));
            self.take(",");
        }
        self.sets.push((line, OrderedSet { name, order, members }));
        Ok(())
    }

    /// The model, once all is read.
    pub(super) fn finish(mut self) -> Result<ModelFile> {
        let (doubts, mut switches) = (self.settle_variables(), Switches::default());
        self.warnings.truncate(MAX_WARNINGS);
        self.warnings.extend(doubts);
        for at in (0..self.mentions.len()).filter(|&at| self.mentions[at].semi_continuous) {
            switches.semi_continuous(&mut self.model, Var::at(at));
        }
        for (line, set) in self.sets {
            switches
                .ordered_set(&mut self.model, set)
                .map_err(|cause| InputError::at(line, cause))?;
        }
        Ok(ModelFile::new(self.model, &switches, self.format, self.warnings))
    }

    /// Gives binaries their bounds, and returns a warning for the first case of each kind of likely mistake.
    fn settle_variables(&mut self) -> Vec<String> {
        let mut doubts = [const { None }; 4];
        for (variable, mention) in self.model.variables_mut().iter_mut().zip(&self.mentions) {
            if mention.binary {
                (variable.lower, variable.upper) =
                    (variable.lower.max(0.0), variable.upper.min(1.0));
            }
            let signs = [
                (mention.is_bound_twice, "has a bound that a later, looser one replaces"),
                (
                    !mention.in_formula && self.format == Format::Frac,
                    "is in no formula; is it misspelt?",
                ),
                (
                    variable.upper < 0.0 && !mention.has_lower,
                    "has a negative upper bound, and its lower bound is 0 unless you give one",
                ),
                (
                    variable.name.contains(['/', '*', '^']) && self.format == Format::Lp,
                    "is read as one name; for ratios and products, pass `--format frac`",
                ),
            ];
            for (doubt, (_, words)) in doubts.iter_mut().zip(signs).filter(|(_, sign)| sign.0) {
                doubt.get_or_insert_with(|| {
                    format!("line {}: {} {words}", mention.line, quoted(&variable.name))
                });
            }
        }
        doubts.into_iter().flatten().collect()
    }
}
