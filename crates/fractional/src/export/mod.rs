//! A model as one MILP, for another solver.

mod lift;

use fracopt_expr::Linear;
use fracopt_linearize::Linearization;
use fracopt_milp::{Backend, Problem};
use fracopt_model::{Expr, Model};
use fracopt_numerics::Interval;

use crate::methods::choice::choose;
use crate::methods::{self, LinearRatio, milp};
use crate::presolve::Presolved;
use crate::signs::SignCase;
use crate::solver::Solver;
use crate::{Error, Method, Result, Settings};

/// A model's MILP, and how it came about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The MILP, in the model's own sense, and the compiler's rewrites.
    pub linearization: Linearization,
    /// The steps before the compiler's, each as a sentence.
    pub steps: Vec<String>,
    /// Whether the MILP's optimum is the model's best value. If not, it bounds that value.
    pub exact: bool,
}

/// Finds the bounds and signs that [`solve`](crate::solve) would, and compiles the result.
pub fn export(model: &Model, backend: &dyn Backend, settings: &Settings) -> Result<Export> {
    let presolved = Presolved::unscaled(model)?;
    let passes_check = |point: &[f64]| presolved.restore(point).is_ok();
    let solver = Solver::new(backend, settings, presolved.factor, &passes_check).quiet();
    let replaced = presolved.substitutions.variables().map(|index| &model.variables()[index].name);
    let mut steps =
        Vec::from_iter(replaced.map(|name| {
            format!("`{name}` is replaced by its formula, and its column is fixed at 0.")
        }));
    let case = only_case(&presolved, &solver)?;
    let Some((ranges, case)) =
        case.and_then(|case| Some((case.ranges_for_a_milp(&solver.search)?, case)))
    else {
        return infeasible(steps);
    };
    let (method, program) = (choose(&case, settings.method)?.0, &case.program);
    let (mut prepared, exact) = match LinearRatio::of(&case)
        .filter(|_| method == Method::CharnesCooper)
    {
        Some(linear) => {
            let any = methods::solve(
                &case.without_ratios(|_| Linear::default()).program,
                None,
                &Solver { asked: None, ..solver.clone() },
            )?
            .answer;
            if any.bound == f64::NEG_INFINITY {
                return infeasible(steps);
            }
            steps.extend(cleared_rows(&presolved, &case));
            steps.push("Charnes and Cooper's transformation makes it an LP. Divide each column by the column `scale` to get its variable.".into());
            (model_of_lp(&linear.transformed()), any.incumbent.is_some())
        }
        None => {
            for (variable, Interval { lower, upper }) in
                program.variables.iter().zip(&ranges).filter(|it| it.0.range != *it.1)
            {
                steps.push(format!(
                    "The rows keep `{}` in [{}, {}].",
                    variable.name, *lower as f32, *upper as f32
                ));
            }
            steps.extend(cleared_rows(&presolved, &case));
            steps.extend(case.poles().map(|node| {
                format!(
                    "The MILP lets `{}` be zero, where the model has no value.",
                    program.show(node)
                )
            }));
            let prepared = if milp::is_exact_by_form(program) {
                milp::model_of(program, &ranges)
            } else {
                lift::lifted(program, &ranges)
            };
            (prepared, case.poles().next().is_none())
        }
    };
    if presolved.factor < 0.0 {
        prepared.minimize(-prepared.objective().clone());
    }
    // The model with no lifted variables gives an error in the user's terms.
    let linearization = milp::compile(&prepared, method)
        .or_else(|error| milp::compile(&program.to_model(&ranges), method).and(Err(error)))?;
    Ok(Export { exact: exact && linearization.is_exact(), linearization, steps })
}

/// The one sign case that has points, if any has.
fn only_case(presolved: &Presolved, solver: &Solver) -> Result<Option<SignCase>> {
    let Some(root) = SignCase::of(presolved.program.clone(), &solver.search) else {
        return Ok(None);
    };
    let Some(node) = root.unsigned() else { return Ok(Some(root)) };
    let mut cases = root.split(&solver.search, |_| true).filter(|cases| cases.len() < 2).ok_or_else(|| {
        let denominator = root.program.show(node);
        Error::Refused(format!("the denominator `{denominator}` takes both signs, which no one MILP here covers; add a constraint that fixes its sign"))
    })?;
    Ok(cases.pop())
}

fn cleared_rows<'a>(
    presolved: &'a Presolved,
    case: &SignCase,
) -> impl Iterator<Item = String> + 'a {
    let is_kept = case.program.graph.used_by(case.program.rows.iter().map(|row| row.node));
    let cleared = presolved.program.rows.iter().filter(move |row| !is_kept[row.node]);
    cleared.map(|row| {
        format!("Constraint `{}` is multiplied by its denominator, whose sign is proved.", row.name)
    })
}

fn infeasible(mut steps: Vec<String>) -> Result<Export> {
    let mut empty = Model::new();
    let zero = empty.continuous("zero", 0.0, 0.0);
    empty.at_least("infeasible", zero, 1);
    steps.push("The model has no feasible point, and nor has the MILP.".into());
    Ok(Export { linearization: milp::compile(&empty, Method::Milp)?, steps, exact: true })
}

fn model_of_lp(lp: &Problem) -> Model {
    let mut model = Model::new();
    let variables = Vec::from_iter(
        lp.columns().iter().map(|it| model.continuous(&it.name, it.lower, it.upper)),
    );
    for row in lp.rows() {
        model.between(
            &row.name,
            row.lower,
            row.entries.iter().map(|&(at, value)| value * variables[at]).sum::<Expr>(),
            row.upper,
        );
    }
    model.maximize(
        lp.columns()
            .iter()
            .zip(variables)
            .map(|(column, variable)| column.cost * variable)
            .sum::<Expr>(),
    );
    model
}
