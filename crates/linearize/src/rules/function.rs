//! Roots, real powers, exponentials and logarithms.
//!
//! Takes `w = f(e)`. Emits a column for `w`, a row that keeps `e` in the domain, and the tangents and the secant of
//! `f` over the range of `e`. This is a relaxation.

use fracopt_expr::{Operator, Ranges, Side};
use fracopt_model::Function;
use fracopt_numerics::Interval;

use crate::Error;
use crate::compiler::Compiler;
use crate::definition::Definition;
use crate::polynomial::Polynomial;

/// The tangents between those at the ends and the middle, as shares of the range.
const FURTHER_TANGENTS: [f64; 4] = [0.125, 0.25, 0.75, 0.875];
/// A plane or a bound with a number past this is left out, since solvers mishandle it.
const LARGE: f64 = 1e9;

pub fn rewrite(
    compiler: &mut Compiler,
    function: Function,
    (argument, reach): (Polynomial, Interval),
) -> Result<(Polynomial, Interval), Error> {
    let (factor, operator) = Operator::of_function(function);
    let domain = operator.domain().map_or(Interval::ALL, |domain| domain.guard.range);
    let arguments = &[reach.intersection(domain)];
    let value = operator.range(arguments);
    if value.is_empty() {
        let term =
            Definition::Function(function, argument).term(&|column| compiler.meaning(column, 1));
        return Err(
            compiler.unsupported(format!("`{term}` has no value anywhere within the bounds"))
        );
    }
    if argument.columns().next().is_none() {
        return Ok((
            Polynomial::constant(factor * operator.value(&[argument.constant_term()])),
            value * factor,
        ));
    }
    let key = (format!("{function:?}"), argument.key());
    if let Some(&column) = compiler.functions.get(&key) {
        return Ok((Polynomial::column(column), compiler.range(column)));
    }
    let name = format!("{}{}", function.name().unwrap_or("power"), compiler.functions.len() + 1);
    let range = (value * factor).weakened_past(LARGE);
    let column =
        compiler.define(name.clone(), range, Definition::Function(function, argument.clone()));
    compiler.functions.insert(key, column);
    if !domain.encloses(reach) {
        compiler.add_defining_row(format!("{name}.domain"), argument.clone(), domain);
    }
    let ranges = Ranges { value, arguments };
    let points = match arguments[0] {
        x if x.is_bounded() => FURTHER_TANGENTS.map(|share| x.lower + share * x.width()),
        x => [-1.0, 0.25, 1.0, 4.0].map(|step| x.nearest(0.0) + step),
    };
    let planes = [Side::Below, Side::Above].into_iter().flat_map(|side| {
        operator
            .envelope(ranges, side)
            .into_iter()
            .chain(points.map(|at| operator.tangent(ranges, side, &[at])))
    });
    let planes = planes.flatten().filter(|it| it.arguments[0].abs().max(it.lower.abs()) < LARGE);
    for (plane, number) in planes.zip(1..) {
        let mut row = Polynomial::term(vec![column], plane.value / factor);
        row.add_scaled(argument.clone(), plane.arguments[0]);
        compiler.add_defining_row(format!("{name}.{number}"), row, Interval::at_least(plane.lower));
    }
    Ok((Polynomial::column(column), range))
}

#[cfg(test)]
mod tests {
    use fracopt_model::{Expr, Model, exp, log, log2, log10, sqrt};

    use crate::{Settings, linearize};

    #[test]
    fn every_point_of_the_model_is_in_the_relaxation() {
        let functions: [fn(Expr) -> Expr; 7] =
            [sqrt, exp, log, log2, log10, |x| x.powf(1.7), |x| x.powf(-0.3)];
        for function in functions {
            let mut model = Model::new();
            let x = model.continuous("x", 0.0, 4.0);
            model.maximize(function(2 * x - 1));
            let compiled = linearize(&model, &Settings::default()).unwrap();
            assert!(!compiled.is_exact() && compiled.problem().rows().len() > 5);
            assert!(compiled.rewrites().any(|it| it.rule == "tangents and secants" && !it.exact));
            for step in 6..=40 {
                let point = compiled.to_milp(&[f64::from(step) / 10.0]).unwrap();
                assert_eq!(compiled.problem().check(&point), Ok(()));
            }
        }
    }

    #[test]
    fn an_error_names_the_function_and_not_its_column() {
        let mut model = Model::new();
        let x = model.continuous("x", 0.0, 4.0);
        model.maximize(1 / sqrt(x));
        let error = linearize(&model, &Settings::default()).unwrap_err().to_string();
        assert!(error.contains("the denominator `sqrt(x)`"), "{error}");
    }

    #[test]
    fn a_function_outside_its_domain_is_named() {
        let mut model = Model::new();
        let x = model.continuous("x", 0.0, 4.0);
        model.at_most("rate", log(-x), 1);
        let error = linearize(&model, &Settings::default()).unwrap_err().to_string();
        assert_eq!(error, "constraint `rate`: `log(-x)` has no value anywhere within the bounds");
    }
}
