//! LP files, and the frac format that extends them. They differ in which characters a name may hold.

mod expression;
mod lexer;

use std::collections::HashMap;

use fracopt_io::text::{InputError, quoted};

use self::lexer::{Kind, Token};
use super::sized::{MAX_SIZE, too_large};
use super::{Format, ModelFile, side};
use crate::{Constraint, Expr, Model, Var};

type Result<T> = std::result::Result<T, InputError>;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Rows,
    Bounds,
    Integers,
    Binaries,
    Unsupported,
    End,
}

/// What the file has said of a variable besides its bounds.
struct Mention {
    line: usize,
    in_formula: bool,
    has_lower: bool,
    has_upper: bool,
    is_bound_twice: bool,
    binary: bool,
}

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    at: usize,
    format: Format,
    /// How deeply the expression in hand is nested.
    depth: usize,
    /// The size of all expressions so far.
    size: usize,
    model: Model,
    names: HashMap<&'a str, Var>,
    mentions: Vec<Mention>,
}

pub fn read(text: &str, format: Format) -> Result<ModelFile> {
    let (tokens, model) = (lexer::tokens(text, format)?, Model::new());
    let mut parser = Parser {
        tokens,
        at: 0,
        format,
        depth: 0,
        size: 0,
        model,
        names: HashMap::new(),
        mentions: Vec::new(),
    };
    parser.objective()?;
    let has_end = parser.sections()?;
    let mut warnings = parser.finish();
    if format == Format::Lp && !has_end {
        warnings.push("it has no `End` line, so it may have been cut short".into());
    }
    Ok(ModelFile::new(parser.model, format, warnings))
}

impl<'a> Parser<'a> {
    fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    fn next(&mut self) -> Token<'a> {
        let token = self.peek(0);
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        token
    }

    /// Moves past a symbol if it is next.
    fn take(&mut self, symbol: &str) -> bool {
        let found = self.peek(0).is(symbol);
        self.at += usize::from(found);
        found
    }

    fn expected(&self, wanted: &str) -> InputError {
        let found = self.peek(0);
        let hint = if found.is(",") { "; decimals take a point" } else { "" };
        let text =
            if found.kind == Kind::End { "the end of the file".into() } else { quoted(found.text) };
        found.fault(format!("expected {wanted}, and found {text}{hint}"))
    }

    fn at_label(&self) -> bool {
        let is_number = matches!(self.peek(0).kind, Kind::Number(_));
        (self.peek(0).kind == Kind::Name || is_number) && self.peek(1).is(":")
    }

    fn label(&mut self) -> Option<&'a str> {
        self.at_label().then(|| (self.next().text, self.next()).0)
    }

    /// The section whose heading is next, and the heading's number of tokens.
    fn section(&self) -> Option<(Section, usize)> {
        let [first, second] = [self.peek(0), self.peek(1)];
        let heading = |section, length: usize| {
            Some((section, length + usize::from(self.peek(length).is(":"))))
        };
        if first.kind == Kind::End {
            return Some((Section::End, 0));
        }
        if first.is_any(&["subject"]) && second.is_any(&["to"])
            || first.is_any(&["such"]) && second.is_any(&["that"])
        {
            return heading(Section::Rows, 2);
        }
        if first.is_any(&["st", "s.t.", "st.", "s.t"])
            && first.starts_line
            && !second.is_comparison()
        {
            return heading(Section::Rows, 1);
        }
        // Any other heading may also be the name of a variable or a row, which an operator then follows.
        let alone = second.starts_line
            || second.is(":") && self.peek(2).starts_line && self.format == Format::Frac;
        let is_semi = first.is_any(&["semi"]) && self.peek(2).is_any(&["continuous"]);
        if !first.starts_line
            || !(alone
                || is_semi
                || matches!(second.kind, Kind::Name | Kind::Number(_)) && !second.is_any(&["free"]))
        {
            return None;
        }
        let headings: [(&[&str], Section); 5] = [
            (&["bounds", "bound"], Section::Bounds),
            (&["general", "generals", "gen", "integer", "integers", "int"], Section::Integers),
            (&["binary", "binaries", "bin"], Section::Binaries),
            (&["semi", "semis", "sos", "pwl", "pwlobj", "lazy", "user"], Section::Unsupported),
            (&["end"], Section::End),
        ];
        let (_, section) = headings.into_iter().find(|(words, _)| first.is_any(words))?;
        if first.is_any(&["general"]) && second.is_any(&["constraints"]) {
            return heading(Section::Unsupported, 2);
        }
        heading(section, 1)
    }

    fn variable(&mut self, token: &Token<'a>, in_formula: bool) -> Var {
        let var = *self.names.entry(token.text).or_insert_with(|| {
            self.mentions.push(Mention {
                line: token.line,
                in_formula,
                has_lower: false,
                has_upper: false,
                is_bound_twice: false,
                binary: false,
            });
            self.model.continuous(token.text, 0.0, f64::INFINITY)
        });
        self.mentions[var.index()].in_formula |= in_formula;
        var
    }

    /// One side of a row, or the objective.
    fn formula(&mut self, complete: bool) -> Result<Expr> {
        let (start, formula) = (self.peek(0), self.sum(complete)?);
        self.size += formula.size;
        if self.size > MAX_SIZE { Err(start.fault(too_large())) } else { Ok(formula.expr) }
    }

    fn objective(&mut self) -> Result<()> {
        let maximize = self.peek(0).is_any(&["maximize", "maximise", "maximum", "max"]);
        if !maximize && !self.peek(0).is_any(&["minimize", "minimise", "minimum", "min"]) {
            return Err(self.expected("`maximize` or `minimize`"));
        }
        self.next();
        self.take(":");
        if self.section().is_none() {
            self.label();
        }
        let objective =
            if self.section().is_some() { Expr::default() } else { self.formula(false)? };
        if maximize {
            self.model.maximize(objective)
        } else {
            self.model.minimize(objective)
        }
        Ok(())
    }

    /// Reads everything after the objective, and tells whether an `end` closes it.
    fn sections(&mut self) -> Result<bool> {
        loop {
            let start = self.peek(0);
            let (section, length) = self
                .section()
                .ok_or_else(|| self.expected("an operator, or a heading such as `subject to`"))?;
            self.at += length;
            match section {
                Section::End if self.peek(0).kind == Kind::End => return Ok(length > 0),
                Section::End => return Err(self.expected("nothing after `end`")),
                // Some solvers write these headings with nothing under them.
                Section::Unsupported => {
                    self.at += 2 * usize::from(self.peek(0).is("-"));
                    if self.section().is_none() {
                        return Err(start.fault(format!(
                            "the section {} is not supported",
                            quoted(start.text)
                        )));
                    }
                }
                _ => {}
            }
            while self.section().is_none() {
                match section {
                    Section::Rows => self.row()?,
                    Section::Bounds => self.bound()?,
                    _ => self.declaration(section == Section::Binaries)?,
                }
            }
        }
    }

    fn row(&mut self) -> Result<()> {
        let name = self
            .label()
            .map_or_else(|| format!("c{}", self.model.constraints().len() + 1), String::from);
        let mut condition = None;
        if self.peek(0).kind == Kind::Name && self.peek(1).is("=") && self.peek(3).is("->") {
            let [switch, _, value, _] = [(); 4].map(|()| self.next());
            let Kind::Number(on @ (0.0 | 1.0)) = value.kind else {
                return Err(value.fault("a condition's value must be 0 or 1"));
            };
            condition = Some((self.variable(&switch, true), on == 1.0));
        }
        let left =
            if self.peek(0).is_comparison() { Expr::default() } else { self.row_side(false)? };
        let first = self.comparison()?;
        let is_range = self.format == Format::Lp
            && left.constant().is_some()
            && self.peek(self.length_of_number()).kind == Kind::Name;
        let middle = self.row_side(!is_range)?;
        let (lower, expr, upper) = if self.peek(0).is_comparison() && !self.peek(0).starts_line {
            let (second, right) = (self.comparison()?, self.row_side(true)?);
            match (left.constant(), right.constant(), first.kind == second.kind) {
                (Some(lower), Some(upper), true) if first.is("<=") => (lower, middle, upper),
                (Some(upper), Some(lower), true) if first.is(">=") => (lower, middle, upper),
                _ => {
                    return Err(second.fault(
                        "a row with two comparisons must read `number <= formula <= number`",
                    ));
                }
            }
        } else {
            let (expr, value) = middle
                .constant()
                .map_or_else(|| (left.clone() - middle, 0.0), |value| (left.clone(), value));
            (
                if first.is("<=") { f64::NEG_INFINITY } else { value },
                expr,
                if first.is(">=") { f64::INFINITY } else { value },
            )
        };
        if !self.peek(0).starts_line && !self.at_label() && self.section().is_none() {
            return Err(self.expected("an operator or a new line"));
        }
        self.model.add(
            name,
            Constraint { condition, ..Constraint::between(side(lower), expr, side(upper)) },
        );
        Ok(())
    }

    /// How many of the next tokens are a sign and a number on one line.
    fn length_of_number(&self) -> usize {
        let signs = usize::from(self.peek(0).is("+") || self.peek(0).is("-"));
        signs
            + usize::from(
                matches!(self.peek(signs).kind, Kind::Number(_))
                    && !self.peek(signs + 1).starts_line,
            )
    }

    fn row_side(&mut self, complete: bool) -> Result<Expr> {
        let sign = usize::from(self.peek(0).is("+") || self.peek(0).is("-"));
        if self.peek(sign).is_any(&["inf", "infinity"]) {
            self.number().map(Expr::from)
        } else {
            self.formula(complete)
        }
    }

    fn comparison(&mut self) -> Result<Token<'a>> {
        if self.peek(0).is_comparison() {
            Ok(self.next())
        } else {
            Err(self.expected("`<=`, `>=` or `=`"))
        }
    }

    fn number(&mut self) -> Result<f64> {
        let sign = if self.signs() { -1.0 } else { 1.0 };
        let value = match self.peek(0).kind {
            Kind::Number(value) => value,
            _ if self.peek(0).is_any(&["inf", "infinity"]) => f64::INFINITY,
            _ => return Err(self.expected("a number")),
        };
        self.next();
        Ok(side(sign * value) + 0.0)
    }

    /// `x free`, or `x` with a comparison to a number on either side or both.
    fn bound(&mut self) -> Result<()> {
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

    fn declaration(&mut self, binary: bool) -> Result<()> {
        let var = self.name()?;
        self.take(",");
        self.model.variables_mut()[var.index()].integer = true;
        self.mentions[var.index()].binary |= binary;
        Ok(())
    }

    /// Gives binaries their bounds, and lists the first sign of each kind of slip.
    fn finish(&mut self) -> Vec<String> {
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
                    variable.name.contains('/') && self.format == Format::Lp,
                    "is read as one name; for ratios, pass `--format frac`",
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
