//! `fracopt::model`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};
use std::str::FromStr;
use std::sync::Arc;

use fracopt::backend::Backend;
use fracopt::linearize::Linearization;
use fracopt::model::{
    self, Constraint, ConstraintId, Export, Expr, Format, InvalidModel, Method, Model, ModelFile,
    Report, Settings, Var, Variable, Violation, abs, constraint, max, min,
};
use fracopt::{Error, InputError, Limits, Outcome, Progress, Sense};

use crate::is_near;
use crate::macros::{Data, Threadsafe};

/// A user's own type that converts to an expression.
struct Price(f64);

impl From<Price> for Expr {
    fn from(price: Price) -> Self {
        price.0.into()
    }
}

/// The four operators, with `R` on the right.
trait Arithmetic<R>:
    Add<R, Output = Expr> + Sub<R, Output = Expr> + Mul<R, Output = Expr> + Div<R, Output = Expr>
{
}

impl<L, R> Arithmetic<R> for L where
    L: Add<R, Output = Expr>
        + Sub<R, Output = Expr>
        + Mul<R, Output = Expr>
        + Div<R, Output = Expr>
{
}

/// Each of these types goes wherever an expression is wanted.
macro_rules! operands {
    ($($operand:ty),+) => {$(
        implements! {
            [Arithmetic<$operand>] Expr, &Expr, Var, &Var;
            [From<$operand> + AddAssign<$operand> + SubAssign<$operand>] Expr;
            [Sum<$operand> + Product<$operand>] Expr;
        }
    )+};
}

operands!(Expr, &'static Expr, Var, &'static Var, f64, i32, Price);

implements! {
    [Arithmetic<Expr> + for<'a> Arithmetic<&'a Expr>] f64, i32;
    [Arithmetic<Var> + for<'a> Arithmetic<&'a Var>] f64, i32;
    [Neg<Output = Expr>] Expr, Var;
    [Data + Clone + Debug + PartialEq] Constraint, Report, Variable;
    [Data + Clone + Debug + PartialEq + Default] Expr, Model;
    [Data + Clone + Debug] Export, ModelFile;
    [Data + Copy + Debug + Eq] Method;
    [Data + Copy + Debug + Eq + Hash] ConstraintId;
    [Data + Copy + Debug + Ord + Hash] Var;
    [Data + Copy + Debug + Eq + Display + FromStr<Err = String>] Format;
    [Data + Clone + Eq + std::error::Error + 'static] InvalidModel, Violation;
    [Threadsafe + Clone + Default] Settings;
}

functions! {
    model::solve(model: &Model, settings: &Settings) -> Result<Report, Error>;
    model::export(model: &Model, settings: &Settings) -> Result<Export, Error>;
    model::read(bytes: &[u8], format: Option<Format>) -> Result<ModelFile, InputError>;
    abs(value: impl Into<Expr>) -> Expr;
    max(values: impl IntoIterator<Item = impl Into<Expr>>) -> Expr;
    min(values: impl IntoIterator<Item = impl Into<Expr>>) -> Expr;
    Constraint::between(lower: f64, expr: impl Into<Expr>, upper: f64) -> Constraint;
    Constraint::only_if(it: Constraint, switch: Var, on: bool) -> Constraint;
    ConstraintId::index(it: ConstraintId) -> usize;
    Expr::pow(it: Expr, exponent: i8) -> Expr;
    Expr::evaluate(it: &Expr, values: &[f64]) -> Option<f64>;
    Method::name(it: Method) -> &'static str;
    Model::new() -> Model;
    Model::binary(it: &mut Model, name: impl Into<String>) -> Var;
    Model::integer(it: &mut Model, name: impl Into<String>, lower: f64, upper: f64) -> Var;
    Model::continuous(it: &mut Model, name: impl Into<String>, lower: f64, upper: f64) -> Var;
    Model::add(it: &mut Model, name: impl Into<String>, constraint: Constraint) -> ConstraintId;
    Model::between(
        it: &mut Model, name: impl Into<String>, lower: f64, expr: impl Into<Expr>, upper: f64
    ) -> ConstraintId;
    Model::at_most(
        it: &mut Model, name: impl Into<String>, left: impl Into<Expr>, right: impl Into<Expr>
    ) -> ConstraintId;
    Model::at_least(
        it: &mut Model, name: impl Into<String>, left: impl Into<Expr>, right: impl Into<Expr>
    ) -> ConstraintId;
    Model::equal(
        it: &mut Model, name: impl Into<String>, left: impl Into<Expr>, right: impl Into<Expr>
    ) -> ConstraintId;
    Model::maximize(it: &mut Model, objective: impl Into<Expr>);
    Model::minimize(it: &mut Model, objective: impl Into<Expr>);
    Model::variables(it: &Model) -> &[Variable];
    Model::constraints(it: &Model) -> &[Constraint];
    Model::objective(it: &Model) -> &Expr;
    Model::sense(it: &Model) -> Sense;
    Model::validate(it: &Model) -> Result<(), InvalidModel>;
    Model::check(it: &Model, values: &[f64]) -> Result<f64, Violation>;
    ModelFile::name_variables(it: &mut ModelFile, bytes: &[u8]) -> Result<(), InputError>;
    ModelFile::name_constraints(it: &mut ModelFile, bytes: &[u8]) -> Result<(), InputError>;
    Report::value(it: &Report, expr: impl Into<Expr>) -> Option<f64>;
    Var::index(it: Var) -> usize;
    Var::pow(it: Var, exponent: i8) -> Expr;
}

fields! {
    Constraint { name: String, expr: Expr, lower: f64, upper: f64, condition: Option<(Var, bool)> }
    Export { linearization: Linearization, steps: Vec<String>, exact: bool }
    InvalidModel { place: String, cause: String }
    ModelFile { model: Model, format: Format, warnings: Vec<String> }
    Report { outcome: Outcome<Vec<f64>>, method: Option<Method>, reason: String, nodes: u64 }
    Settings {
        method: Option<Method>,
        backend: Arc<dyn Backend>,
        gap: f64,
        limits: Limits,
        seed: u64,
        threads: usize,
        dominance: bool,
        progress: Progress,
    }
    Variable { name: String, lower: f64, upper: f64, integer: bool }
}

choices! {
    Format { Frac, Lp, Mps, Nl }
    Method {
        CharnesCooper, Dinkelbach, GeneralizedDinkelbach, LiWu, LiWuConditional, Enumeration,
        Elimination, Milp, Spatial, Search,
    }
}

/// One ratio of binaries. The optimum is 3.5.
pub const RATIO: &str =
    "max (5 a + 9 b + 2 c) / (1 + a + 2 b + c)\nst\na + b + c <= 2\nbinary a b c";

#[test]
fn the_defaults_stay() {
    let Settings { method, backend, gap, limits, seed, threads, dominance, .. } =
        Settings::default();
    assert_eq!((method, backend.name(), gap), (None, "cbc", 1e-6));
    assert_eq!((limits.remaining(), seed, threads, dominance), (None, 0, 0, true));
    assert_eq!((Model::new().sense(), Expr::default().evaluate(&[])), (Sense::Minimize, Some(0.0)));
}

#[test]
fn every_method_solves_a_model_that_fits_it() {
    let linear = "max (x + 1) / (y + 2)\nbounds\nx <= 6";
    let worst = "max min((x + 1) / (x + 2), (4 - x) / (x + 2))\nbounds\nx <= 3";
    let sum = "max 4 a / (1 + a + b) + 3 b / (1 + 2 b)\nbinary a b";
    for (method, name, text, optimum) in [
        (Method::CharnesCooper, "charnes-cooper", linear, 3.5),
        (Method::Dinkelbach, "dinkelbach", RATIO, 3.5),
        (Method::GeneralizedDinkelbach, "generalized-dinkelbach", worst, 5.0 / 7.0),
        (Method::Search, "search", sum, 7.0 / 3.0),
        (Method::LiWu, "li-wu", sum, 7.0 / 3.0),
        (Method::LiWuConditional, "li-wu-conditional", sum, 7.0 / 3.0),
        (Method::Enumeration, "enumeration", sum, 7.0 / 3.0),
        (Method::Elimination, "elimination", "max 3 a * b - 2 b * c + c\nbinary a b c", 3.0),
        (Method::Milp, "milp", RATIO, 3.5),
        (Method::Spatial, "spatial", "max x * y\nst\nx + 2 y <= 4", 2.0),
    ] {
        let mut settings = Settings::default();
        settings.method = Some(method);
        let file = model::read(text.as_bytes(), Some(Format::Frac)).unwrap();
        let report = model::solve(&file.model, &settings).unwrap();
        assert_eq!((report.method, method.name()), (Some(method), name));
        assert!(report.outcome.is_optimal(), "{name}");
        assert!(is_near(report.value(file.model.objective()), optimum), "{name}");
    }
}

#[test]
fn a_model_is_built_checked_solved_and_exported() {
    let mut model = Model::new();
    let (b, n, x) =
        (model.binary("b"), model.integer("n", 0.0, 5.0), model.continuous("x", 0.0, 9.0));
    let rows = [
        model.add("less", constraint!(n + b <= 4)),
        model.add("more", constraint!(2 * n >= b + 1)),
        model.add("same", constraint!(x == 2.0 * n)),
        model.add("if", Constraint::between(0.0, x, 4.0).only_if(b, false)),
        model.between("range", 1.0, x - n, 8.0),
        model.at_most("most", x, 7),
        model.at_least("least", x, n),
        model.equal("equal", x - n, n),
    ];
    assert!(rows.map(ConstraintId::index).into_iter().eq(0..model.constraints().len()));
    assert_eq!((x.index(), model.variables()[2].name.as_str()), (2, "x"));
    model.maximize(x - b);
    assert_eq!((model.validate(), model.check(&[0.0, 2.0, 4.0])), (Ok(()), Ok(4.0)));
    assert!(model.check(&[0.0, 3.0, 6.0]).is_err());

    let report = model::solve(&model, &Settings::default()).unwrap();
    assert!(is_near(report.outcome.objective(), 5.0) && is_near(report.value(n), 3.0));
    assert!(model::export(&model, &Settings::default()).unwrap().exact);
    model.minimize(x * f64::NAN);
    assert!(model.validate().is_err());
    assert!(matches!(model::solve(&model, &Settings::default()), Err(Error::Input(_))));
}

#[test]
fn expressions_keep_their_values() {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.continuous(name, 0.0, 9.0));
    let mut running = Expr::from(x);
    running += Price(5.0);
    running -= y;
    for (expr, value) in [
        (running, 3.0),
        ((2 * x + 0.5 * y - 1) / (1 + x / y), 10.0 / 3.0),
        (-x.pow(2) + (x + y).pow(2) * -y.pow(-1), -13.0),
        (max([x, y]) - min([x, y]) + abs(-x), 4.0),
        ([x, y].iter().sum::<Expr>() + [x, y].into_iter().product::<Expr>(), 14.0),
    ] {
        assert!(is_near(expr.evaluate(&[2.0, 4.0]), value), "{expr:?}");
    }
    assert_eq!((x / y).evaluate(&[1.0, 0.0]), None);
}

#[test]
fn files_keep_their_formats_and_faults_their_places() {
    for (format, name) in
        [(Format::Frac, "frac"), (Format::Lp, "lp"), (Format::Mps, "mps"), (Format::Nl, "nl")]
    {
        assert_eq!((name.parse(), format.to_string()), (Ok(format), name.into()));
    }
    let mut file = model::read(RATIO.as_bytes(), None).unwrap();
    assert!(file.format == Format::Frac && file.warnings.is_empty());
    file.name_variables(b"tea\ncoffee\njuice\n").unwrap();
    file.name_constraints(b"shelf\ntakings\n").unwrap();
    let names = [&file.model.variables()[1].name, &file.model.constraints()[0].name];
    assert_eq!(names, ["coffee", "shelf"]);

    let fault = model::read(b"max x\nst\n x + * y <= 1", Some(Format::Frac)).unwrap_err();
    assert_eq!((fault.line, fault.column), (Some(3), Some(6)));
}
