//! LP files, and the frac format that extends them. They differ in which characters a name may hold.

mod dialect;
mod expression;
mod headings;
mod lexer;
mod rows;
mod token;
mod variables;

use std::collections::HashMap;

use fracopt_io::text::{InputError, quoted};

use self::headings::Section;
use self::token::{Kind, Token};
use self::variables::Mention;
use super::sized::{MAX_SIZE, too_large};
use super::switches::OrderedSet;
use super::{Format, ModelFile, side};
use crate::{Expr, Model, Var};

type Result<T> = std::result::Result<T, InputError>;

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
    /// Each with its line.
    sets: Vec<(usize, OrderedSet)>,
    warnings: Vec<String>,
}

pub fn read(text: &str, format: Format) -> Result<ModelFile> {
    dialect::refuse_lp_solve(text, format)?;
    if !dialect::is_pulp(text) {
        return parse(text, format, false);
    }
    // A file that PuLP began may have been edited by hand. A frac file keeps the meaning that it has as one.
    let is_first = format == Format::Lp;
    parse(text, format, is_first).or_else(|error| parse(text, format, !is_first).map_err(|_| error))
}

fn parse(text: &str, format: Format, is_pulp: bool) -> Result<ModelFile> {
    let mut tokens = lexer::tokens(text, format, is_pulp)?;
    let warnings = [
        dialect::check_digit_names(text, &tokens, format)?,
        headings::mark_variables(&mut tokens, format, is_pulp),
        is_pulp.then(|| dialect::numeric_name(&tokens)).flatten(),
    ];
    let mut parser = Parser {
        tokens,
        at: 0,
        format,
        depth: 0,
        size: 0,
        model: Model::new(),
        names: HashMap::new(),
        mentions: Vec::new(),
        sets: Vec::new(),
        warnings: warnings.into_iter().flatten().collect(),
    };
    parser.objective()?;
    let has_end = parser.sections()?;
    let mut file = parser.finish()?;
    if format == Format::Lp && !has_end {
        file.warnings.push("it has no `End` line, so it may have been cut short".into());
    }
    Ok(file)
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
        (self.at_label() && !self.at_ordered_set()).then(|| (self.next().text, self.next()).0)
    }

    /// The section whose heading is next, and the heading's number of tokens.
    fn section(&self) -> Option<(Section, usize)> {
        headings::heading(&self.tokens[self.at.min(self.tokens.len() - 1)..], self.format)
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
        self.model.set_objective(objective, maximize);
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
                Section::Unsupported if self.section().is_none() => {
                    let words = Vec::from_iter(
                        self.tokens[self.at - length..self.at].iter().map(|it| it.text),
                    );
                    return Err(start.fault(format!(
                        "the section {} is not supported",
                        quoted(&words.join(" "))
                    )));
                }
                _ => {}
            }
            while self.section().is_none() {
                match section {
                    Section::Rows => self.row()?,
                    Section::Bounds => self.bound()?,
                    Section::OrderedSets => {
                        let name = self.label();
                        self.ordered_set(
                            name.map_or_else(
                                || format!("sos{}", self.sets.len() + 1),
                                String::from,
                            ),
                        )?;
                    }
                    _ => self.declaration(section)?,
                }
            }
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
}
