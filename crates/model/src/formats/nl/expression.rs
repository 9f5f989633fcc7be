//! The prefix expressions of an `.nl` file.

use super::Reader;
use super::condition::{Logic, Operand};
use super::stream::Result;
use crate::formats::sized::{MAX_SIZE, Operation, Sized, too_large, unsupported};
use crate::{Constraint, Function, Node, Var};

/// The operators that are refused, by their numbers.
const REFUSED: &[(usize, &str)] = &[
    (4, "mod"),
    (6, "less"),
    (13, "floor"),
    (14, "ceil"),
    (37, "tanh"),
    (38, "tan"),
    (40, "sinh"),
    (41, "sin"),
    (45, "cosh"),
    (46, "cos"),
    (47, "atanh"),
    (48, "atan2"),
    (49, "atan"),
    (50, "asinh"),
    (51, "asin"),
    (52, "acosh"),
    (53, "acos"),
    (55, "div"),
    (56, "precision"),
    (57, "round"),
    (58, "trunc"),
    (59, "count"),
    (60, "numberof"),
    (61, "numberof"),
    (62, "atleast"),
    (63, "atmost"),
    (64, "piecewise-linear term"),
    (65, "if"),
    (66, "exactly"),
    (70, "forall"),
    (71, "exists"),
    (72, "==>"),
    (73, "<==>"),
    (74, "alldiff"),
    (75, "!alldiff"),
];

/// An operator whose operands are being read.
#[derive(Clone, Copy, PartialEq)]
enum Operator {
    Arithmetic(Operation),
    /// A power whose exponent is not in the file.
    Square,
    Logic(Logic),
}

impl Reader<'_> {
    /// Reads without recursion, since writers nest a long sum as deeply as it has terms.
    pub(super) fn expression(&mut self) -> Result<Sized> {
        let mut waiting: Vec<(Operator, usize, Vec<Operand>)> = Vec::new();
        loop {
            let leaf = match self.stream.letter()? {
                'n' => Some(Sized::leaf(self.stream.real()?)),
                'l' => Some(Sized::leaf(self.stream.long()?)),
                's' => Some(Sized::leaf(self.stream.short()?)),
                'v' => Some(self.operand()?),
                'o' => {
                    let (operator, count) = self.operator()?;
                    waiting.push((operator, count, Vec::new()));
                    None
                }
                letter => return Err(self.stream.starts_no(letter, "expression")),
            };
            let mut done = leaf.map(|leaf| (leaf, false));
            while let Some((operator, count, mut operands)) = waiting.pop() {
                let (rows, switches) = (self.model.constraints().len(), self.switches.count());
                operands.extend(done.take().map(|(value, is_truth)| Operand {
                    value,
                    is_truth,
                    rows,
                    switches,
                }));
                if operands.len() < count {
                    waiting.push((operator, count, operands));
                    break;
                }
                let values = |operands: Vec<Operand>| operands.into_iter().map(|it| it.value);
                done = Some(match operator {
                    Operator::Arithmetic(operation) => {
                        (self.apply(operation, values(operands).collect())?, false)
                    }
                    Operator::Square => (
                        self.apply(
                            Operation::Power,
                            values(operands).chain([Sized::leaf(2)]).collect(),
                        )?,
                        false,
                    ),
                    Operator::Logic(logic) => {
                        (self.apply_logic(logic, &operands)?, logic != Logic::If)
                    }
                });
            }
            if let Some((done, _)) = done {
                return self.spend(done.size).map(|()| done);
            }
        }
    }

    pub(super) fn apply(&self, operation: Operation, operands: Vec<Sized>) -> Result<Sized> {
        Sized::apply(operation, operands).map_err(|cause| self.fault(&cause))
    }

    /// The next operator, and its number of operands.
    fn operator(&mut self) -> Result<(Operator, usize)> {
        let (operation, count) = match self.stream.index(256)? {
            0 => (Operation::Add, 2),
            1 => (Operation::Subtract, 2),
            2 => (Operation::Multiply, 2),
            3 => (Operation::Divide, 2),
            5 | 76 | 78 => (Operation::Power, 2),
            77 => return Ok((Operator::Square, 1)),
            11 => (Operation::Min, self.stream.count()?),
            12 => (Operation::Max, self.stream.count()?),
            15 => (Operation::Abs, 1),
            16 => (Operation::Negate, 1),
            39 => (Operation::Call(Function::Power(0.5)), 1),
            42 => (Operation::Call(Function::Log10), 1),
            43 => (Operation::Call(Function::Log), 1),
            44 => (Operation::Call(Function::Exp), 1),
            54 => (Operation::Add, self.stream.count()?),
            code => {
                let (logic, count) = Logic::of(code).ok_or_else(|| self.refusal(code))?;
                return Ok((Operator::Logic(logic), count));
            }
        };
        Ok((Operator::Arithmetic(operation), count))
    }

    fn refusal(&self, code: usize) -> fracopt_io::text::InputError {
        let name = REFUSED
            .iter()
            .find(|entry| entry.0 == code)
            .map_or_else(|| format!("o{code}"), |entry| entry.1.into());
        self.fault(&unsupported(&name))
    }

    /// A variable, or a copy of a shared expression.
    pub(super) fn operand(&mut self) -> Result<Sized> {
        let variables = self.header.stub.variables;
        let index = self.stream.index(variables + self.shared.len())?;
        let Some(at) = index.checked_sub(variables) else { return Ok(Sized::leaf(Var::at(index))) };
        let shared = self.shared[at]
            .clone()
            .ok_or_else(|| self.fault(&format!("v{index} is used before it is defined")))?;
        self.spend(shared.size / 2).map(|()| shared)
    }

    pub(super) fn spend(&mut self, size: usize) -> Result<()> {
        self.size += size;
        if self.size > 2 * MAX_SIZE { Err(self.fault(&too_large())) } else { Ok(()) }
    }

    /// A comparison, or `b = 0 or 1 ==> comparison` with no `else`.
    pub(super) fn logical(&mut self) -> Result<Constraint> {
        let code = self.code()?;
        if code != 72 {
            return self.comparison(code);
        }
        let (code, refusal) = (
            self.code()?,
            self.fault(
                "only implications of the form `binary = 0 or 1 ==> comparison` are supported",
            ),
        );
        let [switch, value] = [self.expression()?.expr, self.expression()?.expr];
        let (24, Node::Var(switch), Some(on @ (0.0 | 1.0))) =
            (code, switch.node(), value.constant())
        else {
            return Err(refusal);
        };
        let then = self.code().and_then(|code| self.comparison(code))?;
        match self.expression().ok().and_then(|otherwise| otherwise.expr.constant()) {
            Some(truth) if truth != 0.0 => Ok(then.only_if(*switch, on == 1.0)),
            _ => Err(refusal),
        }
    }

    fn code(&mut self) -> Result<usize> {
        if self.stream.letter()? == 'o' {
            self.stream.index(256)
        } else {
            Err(self.fault("expected a comparison"))
        }
    }

    fn comparison(&mut self, code: usize) -> Result<Constraint> {
        let (lower, upper) = match code {
            23 => (f64::NEG_INFINITY, 0.0),
            24 => (0.0, 0.0),
            28 => (0.0, f64::INFINITY),
            _ if Logic::of(code).is_some() => {
                return Err(
                    self.fault("only `<=`, `>=` and `==` are supported as a logical constraint")
                );
            }
            _ => return Err(self.refusal(code)),
        };
        Ok(Constraint::between(lower, self.expression()?.expr - self.expression()?.expr, upper))
    }
}
