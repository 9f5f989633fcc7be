//! The rewrite rules, one to a file.

pub mod binary_expansion;
pub mod binary_product;
pub mod binary_times_bounded;
pub mod conditional;
pub mod function;
pub mod indicator;
pub mod long_product;
pub mod maximum;
pub mod mccormick;
pub mod ratio;
pub mod rlt;

/// The rows of a model's MILP as LP text, and whether the MILP is exact.
#[cfg(test)]
fn rows_of(model: &fracopt_model::Model, settings: &crate::Settings) -> (Vec<String>, bool) {
    let compiled = crate::linearize(model, settings).unwrap();
    let text = compiled.problem().to_lp().unwrap();
    let rows = text.lines().skip_while(|&line| line != "Subject To").skip(1);
    let rows =
        rows.take_while(|&line| line != "Bounds").map(|line| line.split_once(": ").unwrap().1);
    (rows.map(String::from).collect(), compiled.is_exact())
}
