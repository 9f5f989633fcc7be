//! The LP of a program's bounds and linear rows.

use fracopt_core::Sense;
use fracopt_expr::{Program, Variable};
use fracopt_milp::{Column, Problem, Row};

/// An LP to maximise, with no costs yet. It has a column for each variable, and each row and guard that is linear
/// and has no condition. The zeros that guards exclude are let in.
pub fn linear_part(program: &Program) -> Problem {
    let mut problem = Problem::new(Sense::Maximize);
    for Variable { name, range, .. } in &program.variables {
        problem.add_column(Column::continuous(name, range.lower, range.upper));
    }
    let rows = program.unconditional_rows();
    let ranges = program.ranges();
    let guards = program
        .guards
        .iter()
        .filter(|(node, guard)| !guard.range.encloses(ranges[**node]))
        .map(|(&node, guard)| ("a domain", node, guard.range));
    for (name, node, sides) in rows.map(|row| (&row.name[..], row.node, row.sides)).chain(guards) {
        let linear = program.graph.linear(node);
        if program.graph.is_affine(&linear) && (sides.lower.is_finite() || sides.upper.is_finite())
        {
            problem.add_row(Row::new(
                name,
                sides.lower - linear.constant,
                linear.terms,
                sides.upper - linear.constant,
            ));
        }
    }
    problem
}
