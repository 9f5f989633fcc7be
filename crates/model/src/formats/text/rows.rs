//! The rows of LP and frac files.

use super::token::{Kind, Token};
use super::{Parser, Result};
use crate::formats::sized::{Operation, Sized};
use crate::formats::{Format, side};
use crate::{Constraint, Expr};

impl Parser<'_> {
    pub(super) fn row(&mut self) -> Result<()> {
        let start = self.peek(0);
        let name = self
            .label()
            .map_or_else(|| format!("c{}", self.model.constraints().len() + 1), String::from);
        if self.at_ordered_set() {
            return self.ordered_set(name);
        }
        let (formula, mut condition) = (self.peek(0), None);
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
        let mut middle = self.row_side(!is_range)?;
        if left.constant().is_some()
            && middle.constant().is_none()
            && self.continues_range([start, formula, first])
        {
            let terms = vec![Sized::measured(middle), Sized::measured(self.formula(false)?)];
            middle = super::expression::apply(&first, Operation::Add, terms)?.expr;
        }
        let (lower, expr, upper) = if self.peek(0).is_comparison() {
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
        let signs = usize::from(self.peek(0).is_sign());
        signs
            + usize::from(
                matches!(self.peek(signs).kind, Kind::Number(_))
                    && !self.peek(signs + 1).starts_line,
            )
    }

    fn row_side(&mut self, complete: bool) -> Result<Expr> {
        let sign = usize::from(self.peek(0).is_sign());
        if self.peek(sign).is_any(&["inf", "infinity"]) {
            self.number().map(Expr::from)
        } else {
            self.formula(complete)
        }
    }

    /// Whether the next line, which starts with a sign and holds a comparison, is the end of the row `number <= formula`
    /// and makes it two-sided. It could be a row of its own, so there is a warning unless it is indented.
    fn continues_range(&mut self, [row, formula, comparison]: [Token; 3]) -> bool {
        let sign = self.peek(0);
        let line = Vec::from_iter(self.rest_of_line());
        let side = line.split(|token| token.kind == comparison.kind).collect::<Vec<_>>();
        let is_constant = |tokens: &[&Token]| {
            tokens.iter().all(|it| it.kind != Kind::Name || it.is_any(&["inf", "infinity"]))
        };
        let fits = matches!(side[..], [left, right] if is_constant(right) && !left.iter().any(|it| it.is_comparison()));
        if !sign.is_sign() || comparison.is("=") || !fits {
            return false;
        }
        let is_sure = sign.column > row.column && (sign.is("+") || sign.column != formula.column);
        if !is_sure {
            let reading =
                if sign.is("+") { "the end of the row above" } else { "a row of its own" };
            let cause = format!(
                "this line is read as {reading}; give it a name if it is a row, and otherwise end the line above with its sign"
            );
            self.warnings.push(sign.fault(cause).to_string());
        }
        is_sure || sign.is("+")
    }
}
