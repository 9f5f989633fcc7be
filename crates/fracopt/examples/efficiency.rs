//! Efficiency scores by data envelopment analysis: one linear ratio for each library branch.

use fracopt::model::{Expr, Model, Settings, Var, constraint, solve};

/// Each branch's staff and rooms, and then its loans and visits.
const BRANCHES: [(&str, [f64; 2], [f64; 2]); 4] = [
    ("harbour", [12.0, 4.0], [90.0, 40.0]),
    ("market", [20.0, 5.0], [120.0, 95.0]),
    ("park", [9.0, 6.0], [85.0, 30.0]),
    ("station", [15.0, 3.0], [70.0, 60.0]),
];

fn main() -> Result<(), fracopt::Error> {
    let mut model = Model::new();
    let [staff, rooms, loans, visits] = ["staff", "rooms", "loans", "visits"]
        .map(|name| model.continuous(name, 0.0, f64::INFINITY));
    let worth = |amounts: [f64; 2], weights: [Var; 2]| -> Expr {
        amounts[0] * weights[0] + amounts[1] * weights[1]
    };
    let scores = BRANCHES.map(|(name, inputs, outputs)| {
        (name, worth(outputs, [loans, visits]) / worth(inputs, [staff, rooms]))
    });
    for (name, score) in &scores {
        model.add(*name, constraint!(score <= 1));
    }
    model.add("policy", constraint!(visits >= loans));

    for (name, score) in &scores {
        model.maximize(score);
        let report = solve(&model, &Settings::default())?;
        println!(
            "{name:8} {:.4} ({})",
            report.value(score).unwrap_or(f64::NAN),
            report.outcome.status()
        );
    }
    Ok(())
}
