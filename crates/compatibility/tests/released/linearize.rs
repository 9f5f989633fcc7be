//! `fracopt::linearize`.

use std::fmt::Debug;

use fracopt::backend::Cbc;
use fracopt::linearize::{Error, Linearization, RatioForm, Rewrite, Settings, linearize};
use fracopt::model::{self, ConstraintId, InvalidModel, Model, Var};
use fracopt::{Outcome, milp};

use crate::is_near;
use crate::macros::Data;

implements! {
    [Data + Clone + Debug] Linearization;
    [Data + Clone + Debug + Default] Settings;
    [Data + Clone + Debug + PartialEq] Rewrite;
    [Data + Copy + Debug + Default + Eq] RatioForm;
    [Data + Clone + PartialEq + std::error::Error + From<InvalidModel> + 'static] Error;
}

functions! {
    linearize(model: &Model, settings: &Settings) -> Result<Linearization, Error>;
    Linearization::problem(it: &Linearization) -> &milp::Problem;
    Linearization::is_exact(it: &Linearization) -> bool;
    Linearization::relaxed_products(it: &Linearization) -> impl Iterator<Item = &str> + Send + Sync;
    Linearization::rewrites(it: &Linearization) -> impl Iterator<Item = Rewrite> + Send + Sync;
    Linearization::model_outcome(
        it: &Linearization,
        model: &Model,
        solved: &Outcome<Vec<f64>>,
        gap: f64
    ) -> Outcome<Vec<f64>>;
    Linearization::to_model['a](it: &Linearization, columns: &'a [f64]) -> &'a [f64];
    Linearization::to_milp(it: &Linearization, variables: &[f64]) -> Option<Vec<f64>>;
}

fields! {
    Rewrite { name: String, term: String, rule: &'static str, big_m: Option<f64>, exact: bool }
    Settings {
        ratios: RatioForm,
        rlt: Vec<(ConstraintId, Var)>,
        unmerged: bool,
        expand_integers: bool,
        conditional_bounds: bool,
    }
}

choices! { RatioForm { Automatic, Reciprocal, Quotient } }

variants! {
    Error::Unbounded { place: String, variable: String, side: &'static str }
    Error::Denominator { place: String, denominator: String, lower: f64, upper: f64 }
    Error::Unsupported { place: String, cause: String }
}

const _: fn(InvalidModel) -> Error = Error::Invalid;

fn read(text: &str) -> Model {
    model::read(text.as_bytes(), Some(model::Format::Frac)).unwrap().model
}

#[test]
fn each_form_of_a_ratio_gives_an_exact_milp() {
    let (model, mut settings) = (read(crate::model::RATIO), Settings::default());
    assert!(settings.ratios == RatioForm::Automatic && settings.rlt.is_empty());
    assert!(!(settings.unmerged || settings.expand_integers || settings.conditional_bounds));
    for form in [RatioForm::Automatic, RatioForm::Reciprocal, RatioForm::Quotient] {
        settings.ratios = form;
        let compiled = linearize(&model, &settings).unwrap();
        assert!(compiled.is_exact() && compiled.rewrites().all(|rewrite| rewrite.exact));
        let solved = milp::solve(&Cbc, compiled.problem(), &milp::Settings::default()).unwrap();
        let outcome = compiled.model_outcome(&model, &solved.outcome, 1e-6);
        assert!(outcome.is_optimal() && is_near(outcome.objective(), 3.5), "{form:?}");

        let columns = compiled.to_milp(&[1.0, 0.0, 1.0]).unwrap();
        assert_eq!(compiled.problem().check(&columns), Ok(()));
        assert_eq!(compiled.to_model(&columns), [1.0, 0.0, 1.0]);
    }
}

#[test]
fn a_relaxation_and_a_refusal_say_so() {
    let compile = |text| linearize(&read(text), &Settings::default());
    let relaxed = compile("max x * y\nbounds\nx <= 1\ny <= 1").unwrap();
    assert!(!relaxed.is_exact() && relaxed.relaxed_products().count() == 1);
    let unbounded = compile("max b * x\nbinary b");
    assert!(matches!(unbounded, Err(Error::Unbounded { variable, .. }) if variable == "x"));
    assert!(matches!(compile("max 1 / x\nbounds\n-1 <= x <= 1"), Err(Error::Denominator { .. })));
}
