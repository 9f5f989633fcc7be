//! Comparisons, logical operators and `if`, as in Pyomo's `Expr_if`.
//!
//! A truth value is a formula that is 0 or 1. Each comparison gets a binary.

use super::Reader;
use super::stream::Result;
use crate::Expr;
use crate::formats::sized::{Operation, Sized};
use crate::formats::switches::defined_unless;

/// An operator that takes or gives truth values.
#[derive(Clone, Copy, PartialEq)]
pub enum Logic {
    Or,
    And,
    Not,
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
    Unequal,
    If,
}

impl Logic {
    /// The operator with a number, and how many operands it takes.
    pub fn of(code: usize) -> Option<(Self, usize)> {
        Some(match code {
            20 => (Self::Or, 2),
            21 => (Self::And, 2),
            22 => (Self::Less, 2),
            23 => (Self::AtMost, 2),
            24 => (Self::Equal, 2),
            28 => (Self::AtLeast, 2),
            29 => (Self::Greater, 2),
            30 => (Self::Unequal, 2),
            34 => (Self::Not, 1),
            35 => (Self::If, 3),
            _ => return None,
        })
    }
}

/// An operand that has been read.
pub struct Operand {
    pub value: Sized,
    pub is_truth: bool,
    /// How many rows and binaries had been added once it was read.
    pub rows: usize,
    pub switches: usize,
}

impl Reader<'_> {
    /// Applies an operator to as many operands as it takes.
    pub(super) fn apply_logic(&mut self, logic: Logic, operands: &[Operand]) -> Result<Sized> {
        let size = operands.iter().map(|it| it.value.size).sum::<usize>();
        self.spend(if logic == Logic::If { size } else { 4 * size })?;
        let difference =
            |a: usize, b: usize| operands[a].value.expr.clone() - operands[b].value.expr.clone();
        let truth = match logic {
            Logic::If => return self.choice(operands),
            Logic::AtMost => self.at_most_zero(difference(0, 1)),
            Logic::AtLeast => self.at_most_zero(difference(1, 0)),
            Logic::Less => 1.0 - self.at_most_zero(difference(1, 0)),
            Logic::Greater => 1.0 - self.at_most_zero(difference(0, 1)),
            Logic::Equal => self.is_zero(difference(0, 1)),
            Logic::Unequal => 1.0 - self.is_zero(difference(0, 1)),
            Logic::Not => 1.0 - self.truth(&operands[0]),
            Logic::And | Logic::Or => {
                let first = self.truth(&operands[0]);
                // The second operand counts only where the first does not decide.
                let counts = if logic == Logic::And { first.clone() } else { 1.0 - first.clone() };
                let (second, least) =
                    (self.truth(&operands[1]), if logic == Logic::And { 2.0 } else { 1.0 });
                self.define_conditions_unless(operands, &counts)?;
                self.at_most_zero(least - first - second)
            }
        };
        Ok(Sized::measured(truth).folded())
    }

    fn at_most_zero(&mut self, value: Expr) -> Expr {
        self.switches.at_most_zero(&mut self.model, value)
    }

    /// One of the two inequalities always holds, and both do at zero.
    fn is_zero(&mut self, value: Expr) -> Expr {
        let sides = self.at_most_zero(value.clone()) + self.at_most_zero(-value);
        self.at_most_zero(2.0 - sides)
    }

    /// A number is true unless it is zero.
    fn truth(&mut self, operand: &Operand) -> Expr {
        let value = operand.value.expr.clone();
        if operand.is_truth { value } else { 1.0 - self.is_zero(value) }
    }

    /// The branch that is not taken need not have a value, nor need the conditions inside it.
    fn choice(&mut self, operands: &[Operand]) -> Result<Sized> {
        let (truth, mut terms) = (self.truth(&operands[0]), Vec::new());
        for (pair, on) in operands.windows(2).zip([truth.clone(), 1.0 - truth]) {
            self.define_conditions_unless(pair, &on)?;
            let factors = [defined_unless(&pair[1].value.expr, &on), on].map(Sized::measured);
            terms.push(self.apply(Operation::Multiply, factors.into())?);
        }
        self.apply(Operation::Add, terms)
    }

    /// Applies [`defined_unless`] to the conditions inside the second of two operands.
    fn define_conditions_unless(&mut self, pair: &[Operand], on: &Expr) -> Result<()> {
        for test in &mut self.switches.tests_mut()[pair[0].switches..pair[1].switches] {
            *test = defined_unless(test, on);
        }
        for at in pair[0].rows..pair[1].rows {
            let row = Sized::measured(defined_unless(&self.model.constraints()[at].expr, on));
            self.spend(row.size)?;
            // This refuses a row that has grown too deep.
            self.model.constraints_mut()[at].expr = self.apply(Operation::Add, vec![row])?.expr;
        }
        Ok(())
    }
}
