//! The same model as another person might write it.

use fracopt::Sense;
use fracopt::model::{Constraint, Expr, Model, Var};
use fracopt_model::Node;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// A model in other units, with its variables, rows and terms shuffled, and perhaps its sense flipped or its objective behind
/// a variable. Its objective is
/// the old one times the number that comes with it.
pub fn disguised(model: &Model, random: &mut ChaCha8Rng) -> (Model, f64) {
    let (mut other, mut order) = (Model::new(), Vec::from_iter(0..model.variables().len()));
    let mut variables = vec![(Var::at(0), 1.0); order.len()];
    order.shuffle(random);
    for index in order {
        let (it, unit) = (&model.variables()[index], unit(random));
        variables[index] = match it.integer {
            true => (other.integer(&it.name, it.lower, it.upper), 1.0),
            false => (other.continuous(&it.name, it.lower / unit, it.upper / unit), unit),
        };
    }
    let mut rows = model.constraints().to_vec();
    rows.shuffle(random);
    for row in rows {
        let unit = unit(random);
        let mut scaled = Constraint::between(
            unit * row.lower,
            unit * rewritten(&row.expr, &variables, random),
            unit * row.upper,
        );
        scaled.condition = row.condition.map(|(switch, on)| (variables[switch.index()].0, on));
        other.add(row.name, scaled);
    }
    let factor = unit(random) * if random.random_bool(0.5) { 1.0 } else { -1.0 };
    let mut objective = factor * rewritten(model.objective(), &variables, random);
    if random.random_bool(0.3) {
        let carrier = other.continuous("objective", f64::NEG_INFINITY, f64::INFINITY);
        other.equal("objective", carrier, std::mem::replace(&mut objective, carrier.into()));
    }
    if (model.sense() == Sense::Maximize) == (factor > 0.0) {
        other.maximize(objective)
    } else {
        other.minimize(objective)
    }
    (other, factor)
}

fn unit(random: &mut ChaCha8Rng) -> f64 {
    10_f64.powi(random.random_range(-7..=7))
}

fn rewritten(expr: &Expr, variables: &[(Var, f64)], random: &mut ChaCha8Rng) -> Expr {
    let mut parts = Vec::from_iter(expr.parts().map(|part| rewritten(part, variables, random)));
    match expr.node() {
        Node::Var(var) => variables[var.index()].1 * variables[var.index()].0,
        Node::Sum(_) => {
            parts.shuffle(random);
            parts.into_iter().sum()
        }
        Node::Ratio(..) => {
            let unit = unit(random);
            unit * &parts[0] / (unit * &parts[1])
        }
        // The copies of a power's base have to stay alike.
        Node::Product(factors) if factors.iter().all(|it| *it == factors[0]) => {
            vec![&parts[0]; parts.len()].into_iter().product()
        }
        _ => expr.map_parts(|_| parts.remove(0)),
    }
}
