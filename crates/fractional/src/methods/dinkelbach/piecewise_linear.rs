//! A piecewise linear function over another, as one linear ratio.
//!
//! Each kink becomes an epigraph variable. Every point of the model is then a point of a linear ratio with the same
//! value, so Charnes and Cooper's LP bounds the model. The bound is tight if the numerator less the optimum times the
//! denominator is concave. For gains over losses, that holds once the ratio is above 1, since gains and losses share
//! their kinks.

use std::collections::HashMap;

use fracopt_expr::{Guard, Id, Linear, Node, Operator, Program, Variable};
use fracopt_global::{Answer, Solution};
use fracopt_numerics::Interval;

use crate::fractions::Ratio;
use crate::methods::LinearRatio;
use crate::signs::SignCase;
use crate::solver::Solver;

/// What the LP proves, if the case has its form.
pub fn solve(case: &SignCase, solver: &Solver) -> Option<Answer> {
    let [ratio] = &case.min_of[..] else { return None };
    let (program, arguments) = lifted(&case.without_ratios(|_| Linear::default()).program, ratio)?;
    let mut solver_of_lp = solver.quiet();
    solver_of_lp.search.passes_check = &|_| true;
    let mut lifted = SignCase::of(program, &solver_of_lp.search)?;
    // The LP is scaled by these ranges. As bounds they would double its rows.
    for (kink, argument) in (case.program.variables.len()..).zip(arguments) {
        lifted.ranges[kink] = Interval::new(0.0, argument.range(&lifted.ranges).upper.max(0.0));
    }
    let found = LinearRatio::of(&lifted)?.solve(None, &solver_of_lp);
    Some(Answer {
        incumbent: found.point().and_then(|it| Solution::near(&case.program, it, &solver.search)),
        structure: Some("it is piecewise linear, which makes it one LP"),
        ..Answer::with_bound(found.bound)
    })
}

/// The program with the objective `ratio`, and with a variable in place of each kink, if it has no other operations. With it
/// come the kinks' arguments.
fn lifted(old: &Program, ratio: &Ratio) -> Option<(Program, Vec<Linear>)> {
    (!old.has_integers()).then_some(())?;
    let parts = ratio.numerator.nodes().chain(ratio.denominator.nodes());
    let is_used = old.graph.used_by(old.roots().chain(parts));
    // The forms are combinations of the variables, and of the kinks, which are numbered after them.
    let mut forms = vec![Linear::default(); is_used.len()];
    let mut kinks = Kinks { first: old.variables.len(), ..Kinks::default() };
    for node in (0..is_used.len()).filter(|&node| is_used[node]) {
        forms[node] = match &old.graph[node] {
            Node::Variable => Linear::of(node),
            Node::Sum(sum) => sum.substituted(&forms),
            Node::Apply(Operator::Abs, value) => {
                kinks.max(forms[value[0]].clone(), -forms[value[0]].clone())
            }
            Node::Apply(Operator::Max, values) => {
                values.iter().map(|&it| forms[it].clone()).reduce(|a, b| kinks.max(a, b))?
            }
            Node::Apply(..) => return None,
        };
    }
    let kink = Variable { name: "kink".into(), range: Interval::NONNEGATIVE, integer: false };
    let variables = old.variables.iter().cloned().chain(vec![kink; kinks.arguments.len()]);
    let mut new = Program::new(variables.collect());
    for row in old.unconditional_rows() {
        // A side that a kink could meet by growing says next to nothing.
        let grows = |sign: f64| {
            forms[row.node].terms.iter().any(|it| it.0 >= kinks.first && sign * it.1 > 0.0)
        };
        let sides = Interval::new(
            if grows(1.0) { f64::NEG_INFINITY } else { row.sides.lower },
            if grows(-1.0) { f64::INFINITY } else { row.sides.upper },
        );
        new.add_row(&row.name, forms[row.node].clone(), sides, None);
    }
    for (at, argument) in (kinks.first..).zip(&kinks.arguments) {
        new.add_row("", Linear::of(at) - argument.clone(), Interval::NONNEGATIVE, None);
    }
    let [numerator, denominator] =
        [&ratio.numerator, &ratio.denominator].map(|it| it.substituted(&forms));
    new.add_guard(denominator.clone(), Guard { range: Interval::NONNEGATIVE, excludes_zero: true });
    let objective = new.graph.ratio(numerator, denominator);
    new.maximize(objective);
    Some((new, kinks.arguments))
}

/// The variables that stand for `max(argument, 0)`.
#[derive(Default)]
struct Kinks {
    first: Id,
    arguments: Vec<Linear>,
    /// The variable of each argument, by the bits of its numbers.
    known: HashMap<Vec<(Id, u64)>, Id>,
}

impl Kinks {
    /// The greater of two values. `max(a, 0)` and `max(-a, 0)` get the same variable.
    fn max(&mut self, a: Linear, b: Linear) -> Linear {
        let difference = a.clone() - b.clone();
        let Some(&(_, leading)) = difference.terms.first() else {
            return if difference.constant > 0.0 { a } else { b };
        };
        let (argument, base) = if leading > 0.0 { (difference, b) } else { (-difference, a) };
        let numbers = argument.terms.iter().copied().chain([(0, argument.constant + 0.0)]);
        let key = numbers.map(|(node, number)| (node, number.to_bits())).collect();
        let variable = *self.known.entry(key).or_insert_with(|| {
            self.arguments.push(argument);
            self.first + self.arguments.len() - 1
        });
        base + Linear::of(variable)
    }
}
