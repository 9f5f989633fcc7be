//! Products of any degree, with shared sub-products.
//!
//! Takes every monomial of degree 2 or more. Emits each as one factor times the column of the
//! rest, by the rule for two factors that fits. The factor split off is one whose rest has a column
//! already, or else is part of the most monomials. Unmerged, it is the last as written. Exact when at
//! most one factor is not binary.

use std::collections::HashMap;

use fracopt_numerics::Interval;

use super::{binary_expansion, binary_product, binary_times_bounded, conditional, mccormick};
use crate::Error;
use crate::compiler::Compiler;
use crate::definition::Definition;
use crate::polynomial::{Monomial, Polynomial};

/// Past this degree the last factor is split off, since trying each costs the degree squared.
const MAX_SEARCHED_DEGREE: usize = 16;
const MAX_NAME: usize = 60;

/// Gives a column to each product in the polynomials, which come with their places in the model.
pub fn build_all<'a>(
    compiler: &mut Compiler,
    polynomials: impl Iterator<Item = (&'a str, &'a Polynomial)>,
) -> Result<(), Error> {
    let monomials =
        polynomials.flat_map(|(place, p)| p.terms().map(move |(monomial, _)| (monomial, place)));
    let mut wanted: Vec<_> = monomials.filter(|(monomial, _)| monomial.len() > 1).collect();
    wanted.sort_by_key(|&(monomial, _)| (monomial.len(), monomial));
    wanted.dedup_by_key(|(monomial, _)| *monomial);
    let mut uses = HashMap::<Monomial, usize>::new();
    for (monomial, _) in wanted.iter().filter(|(monomial, _)| monomial.len() > 2) {
        splits(monomial, compiler.settings.unmerged)
            .for_each(|(rest, _)| *uses.entry(rest).or_default() += 1);
    }
    for (monomial, place) in wanted {
        place.clone_into(&mut compiler.place);
        compiler.require_bounded(monomial.iter().copied())?;
        build(compiler, monomial.clone(), &uses);
    }
    Ok(())
}

/// The ways to write a monomial as a rest and one factor.
fn splits(monomial: &Monomial, as_written: bool) -> impl Iterator<Item = (Monomial, usize)> {
    let first =
        if as_written || monomial.len() > MAX_SEARCHED_DEGREE { monomial.len() - 1 } else { 0 };
    (first..monomial.len())
        .map(|at| ([&monomial[..at], &monomial[at + 1..]].concat(), monomial[at]))
}

fn build(compiler: &mut Compiler, mut monomial: Monomial, uses: &HashMap<Monomial, usize>) {
    let mut chain = Vec::new();
    while monomial.len() > 1 && !compiler.products.contains_key(&monomial) {
        // Splitting off a binary is exact, and leaves the envelopes to fewer, shared products.
        let merit = |(rest, factor): &(Monomial, usize)| {
            let Interval { lower, upper } = compiler.range(*factor);
            let expands = binary_expansion::applies(compiler, *factor);
            (
                expands,
                compiler.products.contains_key(rest),
                uses.get(rest).copied(),
                compiler.binary[*factor],
                if expands { (lower - upper) as i64 } else { 0 },
            )
        };
        let Some((rest, factor)) = splits(&monomial, compiler.settings.unmerged).max_by_key(merit)
        else {
            break;
        };
        chain.push((std::mem::replace(&mut monomial, rest), factor));
    }
    let mut column = compiler.products.get(&monomial).copied().unwrap_or(monomial[0]);
    for (monomial, factor) in chain.into_iter().rev() {
        let (name, range) = (name(compiler, &monomial), compiler.monomial_range(&monomial));
        column = multiply(compiler, name, range, column, factor);
        compiler.products.insert(monomial, column);
    }
}

fn name(compiler: &Compiler, monomial: &Monomial) -> String {
    let names =
        monomial.iter().take(MAX_NAME).map(|&column| compiler.columns[column].name.as_str());
    let name = Some(names.collect::<Vec<_>>().join("*")).filter(|name| name.len() < MAX_NAME);
    name.unwrap_or_else(|| format!("product{}", compiler.products.len() + 1))
}

/// Adds the column of `left * right`, tied by the rule that fits.
pub fn multiply(
    compiler: &mut Compiler,
    name: String,
    range: Interval,
    left: usize,
    right: usize,
) -> usize {
    let product = compiler.define(name.clone(), range, Definition::Product(left, right));
    let [mut x, mut y] =
        [left.min(right), left.max(right)].map(|column| (column, compiler.range(column)));
    if compiler.binary[y.0] && !compiler.binary[x.0] {
        std::mem::swap(&mut x, &mut y);
    }
    let (rule, big, rows) = if compiler.binary[y.0] {
        ("binary times binary", None, binary_product::rows(&name, product, x.0, y.0))
    } else if compiler.binary[x.0]
        && let Some(ranges) = conditional::ranges(compiler, x.0, y.0)
    {
        let rows = conditional::rows(&name, product, x.0, y.0, ranges);
        ("conditional bounds", Some(ranges[1].magnitude()), rows)
    } else if compiler.binary[x.0] {
        let rows = binary_times_bounded::rows(&name, product, x.0, y);
        ("binary times bounded", Some(y.1.magnitude()), rows)
    } else if binary_expansion::applies(compiler, right) {
        let row = binary_expansion::row(compiler, &name, [product, right, left], multiply);
        ("binary expansion", None, vec![row])
    } else {
        compiler.enveloped.push(product);
        ("McCormick envelope", Some(range.magnitude()), mccormick::rows(&name, product, x, y))
    };
    compiler.rules.insert(product, (rule, big));
    compiler.product_rows.extend(rows);
    product
}

#[cfg(test)]
mod tests {
    use fracopt_model::{Expr, Model};

    use crate::{Settings, linearize};

    #[test]
    fn a_common_sub_product_is_built_once() {
        let mut model = Model::new();
        let [a, b, c, d] = ["a", "b", "c", "d"].map(|name| model.binary(name));
        let y = model.continuous("y", -1.0, 1.0);
        model.maximize(a * c * d + b * c * d + y * a * c * d);
        let compiled = linearize(&model, &Settings::default()).unwrap();
        let names: Vec<_> =
            compiled.problem().columns()[5..].iter().map(|c| c.name.as_str()).collect();
        assert_eq!(names, ["c*d", "a*c*d", "b*c*d", "a*c*d*y"]);
        assert!(compiled.is_exact());
    }

    #[test]
    fn unmerged_products_are_built_as_written() {
        let mut model = Model::new();
        let ([a, b], y) =
            (["a", "b"].map(|name| model.binary(name)), model.continuous("y", 0.0, 1.0));
        model.maximize(y * (a + b) * (a + b) + a * a);
        let compiled =
            linearize(&model, &Settings { unmerged: true, ..Settings::default() }).unwrap();
        let names =
            Vec::from_iter(compiled.problem().columns()[3..].iter().map(|c| c.name.as_str()));
        assert_eq!(names, ["y*a", "y*a*a", "y*a*b", "y*b", "y*b*a", "y*b*b"]);
        let point = compiled.to_milp(&[1.0, 1.0, 0.5]).unwrap();
        assert_eq!(
            (compiled.problem().check(&point), compiled.problem().objective_value(&point)),
            (Ok(()), 3.0)
        );
    }

    #[test]
    fn a_long_product_takes_one_column_a_factor() {
        let mut model = Model::new();
        let factors: Vec<_> = (0..500).map(|index| model.binary(format!("x{index}"))).collect();
        model.maximize(factors.into_iter().product::<Expr>());
        assert_eq!(linearize(&model, &Settings::default()).unwrap().problem().columns().len(), 999);
    }
}
