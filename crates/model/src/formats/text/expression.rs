//! Expressions in LP and frac files.

use fracopt_io::text::quoted;

use super::token::{Kind, Token};
use super::{Parser, Result};
use crate::Function;
use crate::formats::Format;
use crate::formats::sized::{Operation, Sized, unsupported};
use crate::model::MAX_DEPTH;

impl Parser<'_> {
    /// A sum of terms. Once a row has its comparison it is `complete`, and may end with the line.
    pub(super) fn sum(&mut self, complete: bool) -> Result<Sized> {
        let (start, mut terms) = (self.peek(0), vec![self.product(complete)?]);
        while self.peek(0).is_sign() && !(complete && self.starts_next_row()) {
            terms.push(self.product(complete)?);
        }
        apply(&start, Operation::Add, terms)
    }

    /// Whether a line that starts with a sign starts a row. In an LP file it does. In a frac file it
    /// does if it holds a comparison.
    fn starts_next_row(&self) -> bool {
        self.peek(0).starts_line
            && (self.format == Format::Lp || self.rest_of_line().any(Token::is_comparison))
    }

    /// The tokens after the next, to the end of its line. A line that starts with a comparison belongs to the one above.
    pub(super) fn rest_of_line(&self) -> impl Iterator<Item = &Token<'_>> {
        self.tokens[self.at + 1..]
            .iter()
            .take_while(|token| !token.starts_line || token.is_comparison())
    }

    fn product(&mut self, complete: bool) -> Result<Sized> {
        let (mut product, mut divided) = (self.factor()?, false);
        loop {
            let (last, next) = (self.tokens[self.at - 1], self.peek(0));
            let is_operand =
                next.kind == Kind::Name && !self.at_label() && self.section().is_none()
                    || next.is("(");
            let follows = !next.starts_line || !complete && self.format == Format::Lp;
            let operation = if self.take("*") {
                Operation::Multiply
            } else if self.take("/") {
                Operation::Divide
            } else if !(is_operand && follows) {
                return Ok(product);
            } else if !matches!(last.kind, Kind::Number(_)) && !last.is(")") {
                return Err(
                    next.fault(format!("an operator is missing before {}", quoted(next.text)))
                );
            } else if divided {
                return Err(next
                    .fault("`a / 2 b` can be read in two ways; write `a / (2 b)` or `(a / 2) b`"));
            } else {
                Operation::Multiply
            };
            divided = operation == Operation::Divide;
            product = apply(&next, operation, vec![product, self.factor()?])?;
        }
    }

    /// Signs, and then a power or an operand.
    fn factor(&mut self) -> Result<Sized> {
        let (start, negative) = (self.peek(0), self.signs());
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(start.fault(format!("it is nested more than {MAX_DEPTH} deep")));
        }
        let mut factor = self.operand()?;
        let power = self.peek(0);
        if self.take("^") {
            factor = apply(&power, Operation::Power, vec![factor, self.factor()?])?;
        }
        self.depth -= 1;
        if negative { apply(&start, Operation::Negate, vec![factor]) } else { Ok(factor) }
    }

    /// Takes any signs, and tells whether they make a minus.
    pub(super) fn signs(&mut self) -> bool {
        let mut negative = false;
        while self.peek(0).is_sign() {
            negative ^= self.next().is("-");
        }
        negative
    }

    fn operand(&mut self) -> Result<Sized> {
        if self.at_label() || self.section().is_some() {
            return Err(self.expected("a number or a variable"));
        }
        let token = self.peek(0);
        let is_call = self.peek(1).is("(") && !self.peek(1).starts_line;
        match token.kind {
            Kind::Number(value) if value.is_infinite() => {
                Err(token.fault("this number is too large"))
            }
            Kind::Number(value) => Ok(self.past(Sized::leaf(value))),
            Kind::Name if is_call => self.call(),
            Kind::Name if token.is_any(&["inf", "infinity", "nan"]) => {
                Err(token.fault(format!("{} cannot stand in a formula", quoted(token.text))))
            }
            Kind::Name => {
                let var = self.variable(&token, true);
                Ok(self.past(Sized::leaf(var)))
            }
            Kind::Symbol(open @ ("(" | "[")) => {
                self.next();
                let inner = self.sum(false)?;
                self.close(&token, if open == "(" { ")" } else { "]" }).map(|()| inner)
            }
            _ => Err(self.expected("a number or a variable")),
        }
    }

    fn call(&mut self) -> Result<Sized> {
        let (name, open) = (self.next(), self.next());
        let operation = match name.text.to_lowercase().as_str() {
            "min" => Operation::Min,
            "max" => Operation::Max,
            "abs" => Operation::Abs,
            "sqrt" => Operation::Call(Function::Power(0.5)),
            "exp" => Operation::Call(Function::Exp),
            "log" | "ln" => Operation::Call(Function::Log),
            "log2" => Operation::Call(Function::Log2),
            "log10" => Operation::Call(Function::Log10),
            _ => {
                return Err(name.fault(format!(
                    "{}. If `{}` is a variable, put `*` before the bracket",
                    unsupported(name.text),
                    name.text
                )));
            }
        };
        let mut operands = vec![self.sum(false)?];
        while matches!(operation, Operation::Min | Operation::Max) && self.take(",") {
            let (before, after) = (self.tokens[self.at - 2], self.peek(0));
            let are_numbers =
                [before, after].iter().all(|token| matches!(token.kind, Kind::Number(_)));
            if are_numbers
                && (after.line, after.column)
                    == (before.line, before.column + before.text.len() + 1)
            {
                return Err(before.fault("this may be one number or two; write one with no comma, or put a space between two"));
            }
            operands.push(self.sum(false)?);
        }
        self.close(&open, ")")?;
        apply(&name, operation, operands)
    }

    fn close(&mut self, open: &Token, symbol: &str) -> Result<()> {
        let wanted = format!(
            "`{symbol}`, to close the bracket at line {}, column {}",
            open.line, open.column
        );
        if self.take(symbol) { Ok(()) } else { Err(self.expected(&wanted)) }
    }

    /// Moves past one token, with its value.
    fn past<T>(&mut self, value: T) -> T {
        self.next();
        value
    }
}

pub(super) fn apply(at: &Token, operation: Operation, operands: Vec<Sized>) -> Result<Sized> {
    Sized::apply(operation, operands).map_err(|cause| at.fault(cause))
}
