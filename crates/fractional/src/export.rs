//! A model as one MILP, for another solver.

use fracopt_linearize::{Linearization, linearize};
use fracopt_milp::Backend;
use fracopt_model::Model;

use crate::methods::{self, charnes_cooper};
use crate::prepare::{self, Unwrapped};
use crate::solver::Solver;
use crate::{Error, Method, Result, Settings, global, shape};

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
    model.validate().map_err(|error| Error::Refused(error.to_string()))?;
    let (nodes, sign, unwrapped) = (0.into(), -model.sense().sign(), Unwrapped::of(model));
    let solver = Solver::new(backend, settings, sign, &nodes);
    let mut regions = prepare::regions(&unwrapped.model, &solver)?;
    if let [_, .., last] = &regions[..] {
        let row = last
            .model
            .constraints()
            .iter()
            .find_map(|row| row.name.strip_prefix("sign of "))
            .unwrap_or_default();
        return Err(Error::Refused(format!(
            "the denominator `{row}` takes both signs, which no one MILP here covers; add a constraint that fixes its sign"
        )));
    }
    let mut steps: Vec<String> = unwrapped
        .replaced()
        .map(|name| format!("`{name}` is replaced by its formula, and its column is fixed at 0."))
        .collect();
    let Some(region) = regions.pop() else {
        let mut empty = Model::new();
        let zero = empty.continuous("zero", 0.0, 0.0);
        empty.at_least("infeasible", zero, 1);
        steps.push("The model has no feasible point, and nor has the MILP.".into());
        return Ok(Export {
            linearization: linearize(&empty, &Default::default())?,
            steps,
            exact: true,
        });
    };
    let tightened = unwrapped
        .model
        .variables()
        .iter()
        .zip(region.model.variables())
        .filter(|(old, new)| old != new);
    steps.extend(tightened.map(|(_, new)| {
        format!("The rows keep `{}` in [{}, {}].", new.name, new.lower as f32, new.upper as f32)
    }));
    steps.extend(region.watched.iter().map(|row| {
        format!("Constraint `{}` is multiplied by its denominator, whose sign is proved.", row.name)
    }));

    let (method, mut exact) =
        (methods::choose(&region, settings.method)?.0, region.strict.is_empty());
    let mut prepared = global::with_implied_integers(&region.model);
    if method == Method::CharnesCooper
        && let Some(ratio) = charnes_cooper::ratio(&region)
    {
        let (any, _) = global::strict::solve(&region.maximizing(0), None, &solver)?;
        prepared = charnes_cooper::transformed(&region.model, &ratio, 1.0, f64::INFINITY);
        exact = any.best.is_some();
        if any.is_infeasible() {
            prepared.at_least("infeasible", 0, 1);
            exact = true;
        }
        steps.push("Charnes and Cooper's transformation makes it an LP. Divide each column by the column `scale` to get its variable.".into());
    } else {
        steps.extend(region.strict.iter().map(|bottom| {
            format!("The MILP lets the denominator `{}` be zero.", region.model.show(bottom))
        }));
        if !shape::is_exact_by_form(&prepared) {
            prepared = global::lifted(&prepared);
            prepare::tighten(&mut prepared, &solver);
        }
    }
    if sign < 0.0 {
        prepared.minimize(-prepared.objective().clone());
    }
    let linearization =
        global::compile(&prepared, Some(method).filter(|&method| method != Method::Spatial));
    let linearization =
        linearization.or_else(|error| global::compile(&region.model, None).and(Err(error)))?;
    Ok(Export { exact: exact && linearization.is_exact(), linearization, steps })
}
