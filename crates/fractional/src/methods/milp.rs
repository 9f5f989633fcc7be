//! The compiler's exact MILP on the back end.
//!
//! The back end's dual bound is trusted only where the MILP is within the back end's tolerances, and never if a known
//! solution beats it. The back end's point is rounded, polished and valued in the program.

use fracopt_expr::{Node, Operator, Program};
use fracopt_global::{Answer, Limit, Propagator, Solution, maximize};
use fracopt_linearize::{Linearization, linearize};
use fracopt_milp::{Change, Error, Lp, Problem, propose};
use fracopt_model::Model;
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::{BOUND_OVERSHOOT, FEASIBILITY, slack};

use super::big_m;
use crate::Method;
use crate::fractions::as_ratio;
use crate::signs::SignCase;
use crate::solver::Solver;

/// Where a denominator varies by more than this factor, SCIP has proved wrong optima of the MILP.
const MAX_SPREAD: f64 = 1e4;
/// The node limit of the spatial search that looks for a first solution, or for a solution that a back end has lost to
/// rounding.
const HEURISTIC_NODES: u64 = 50;

/// Which variables are integers or implied integers. A factor is an implied integer if an equation makes it an integer
/// combination of integers.
fn whole_variables(program: &Program) -> Vec<bool> {
    let (mut is_whole, is_factor) =
        (Vec::from_iter(program.variables.iter().map(|it| it.integer)), program.nonlinear_nodes());
    for row in program.unconditional_rows().filter(|row| row.sides.width() == 0.0) {
        let linear = program.graph.linear(row.node);
        if program.graph.is_affine(&linear)
            && let [&(variable, weight)] =
                Vec::from_iter(linear.terms.iter().filter(|term| !is_whole[term.0]))[..]
            && is_factor[variable]
        {
            let mut numbers = linear.terms.iter().map(|term| term.1).chain([row.sides.lower]);
            is_whole[variable] = numbers.all(|number| (number / weight).fract() == 0.0);
        }
    }
    is_whole
}

/// Whether no product has two continuous factors, no denominator a continuous variable, and no term is a function.
pub fn is_exact_by_form(program: &Program) -> bool {
    let is_whole = whole_variables(program);
    let is_continuous = program.graph.depends_on(|node| is_whole.get(node) == Some(&false));
    program.operations().all(|(_, operator, arguments)| match operator {
        Operator::Max | Operator::Abs => true,
        Operator::Product => !arguments.iter().all(|&it| is_continuous[it]),
        Operator::Ratio => !is_continuous[arguments[1]],
        Operator::Power(exponent) => {
            exponent.fract() == 0.0 && exponent.abs() <= 64.0 && !is_continuous[arguments[0]]
        }
        _ => false,
    })
}

/// Whether a denominator has a variable that is not binary. Plain branching beats its binary expansion.
pub fn divides_by_general_integers(program: &Program) -> bool {
    let is_general = program.graph.depends_on(|node| {
        program.graph[node] == Node::Variable && !program.variables[node].is_binary()
    });
    program.operations().any(|it| {
        as_ratio(&program.graph[it.0]).is_some_and(|(_, denominator)| is_general[denominator])
    })
}

/// The program as the compiler takes it.
pub fn model_of(program: &Program, ranges: &[Interval]) -> Model {
    let mut model = program.to_model(ranges);
    model
        .variables_mut()
        .iter_mut()
        .zip(whole_variables(program))
        .for_each(|(it, is_whole)| it.integer = is_whole);
    model
}

/// The compiler's MILP, with every rule that makes it exact or tighter. Only [`Method::LiWu`] goes without
/// conditional bounds.
pub fn compile(model: &Model, method: Method) -> Result<Linearization, fracopt_linearize::Error> {
    let mut settings = fracopt_linearize::Settings::default();
    (settings.expand_integers, settings.conditional_bounds) = (true, method != Method::LiWu);
    linearize(model, &settings)
}

/// What the back end proves of a case. The dual bound is infinite if the back end cannot be trusted with the MILP.
pub fn solve(case: &SignCase, method: Method, start: Option<Solution>, solver: &Solver) -> Answer {
    let mut answer = Answer::starting_from(start);
    let Some(ranges) = case.ranges_for_a_milp(&solver.search) else { return Answer::infeasible() };
    let solved = trusted_milp(&case.program, ranges, method, &mut answer, solver).and_then(
        |(compiled, milp)| {
            solve_on_backend(&case.program, &compiled, &milp, &mut answer, solver)
                .map_err(|error| error.to_string())
        },
    );
    if let Err(cause) = solved {
        tracing::info!("the back end's MILP proves nothing, since {cause}");
    }
    answer
}

/// The exact MILP of the points that are no worse than the incumbent, or why a back end cannot be given one.
fn trusted_milp(
    program: &Program,
    ranges: Vec<Interval>,
    method: Method,
    answer: &mut Answer,
    solver: &Solver,
) -> Result<(Linearization, Problem), String> {
    let is_steep = |node| {
        as_ratio(&program.graph[node])
            .is_some_and(|(_, it)| ranges[it].magnitude() > MAX_SPREAD * ranges[it].abs().lower)
    };
    if program.operations().any(|operation| is_steep(operation.0)) {
        return Err("a denominator varies too much for its tolerances".into());
    }
    let compiled_on = |ranges: &[Interval]| {
        let compiled =
            compile(&model_of(program, ranges), method).map_err(|error| error.to_string())?;
        let milp = Some(compiled.problem().clone())
            .filter(|_| compiled.is_exact())
            .ok_or("it would only be a relaxation")?;
        let milp = if big_m::is_safe(&milp) { milp } else { big_m::shrunk(&milp) };
        big_m::is_safe(&milp)
            .then_some((compiled, milp))
            .ok_or(String::from("a big-M is too large for its tolerances"))
    };
    compiled_on(&ranges).or_else(|cause| {
        // Any solution bounds the variables that have a cost.
        answer.offer(brief_search(program, answer.point(), solver));
        let least = Interval::at_least(answer.value() - slack(FEASIBILITY, answer.value()));
        let propagator = Propagator::new(program);
        let mut narrowed = propagator.root().map_err(|_| cause.clone())?;
        let known = ranges.into_iter().enumerate().chain([(program.objective, least)]);
        propagator.narrow(&mut narrowed, known).map_err(|_| cause)?;
        compiled_on(&narrowed)
    })
}

fn brief_search(program: &Program, start: Option<&[f64]>, solver: &Solver) -> Option<Solution> {
    maximize(program, start, &solver.brief(HEURISTIC_NODES).search).ok()?.incumbent
}

fn solve_on_backend(
    program: &Program,
    compiled: &Linearization,
    milp: &Problem,
    answer: &mut Answer,
    solver: &Solver,
) -> Result<(), Error> {
    let (search, mut settings) = (&solver.search, fracopt_milp::Settings::default());
    (settings.limits, settings.seed) = (search.limits.clone(), solver.seed);
    // The back end measures a relative gap without the objective's constant.
    settings.gap = search.gap / milp.offset().abs().max(1.0);
    settings.start = answer
        .point()
        .and_then(|point| compiled.to_milp(point))
        .filter(|start| milp.check(start).is_ok());
    let Some(claim) = propose(search.backend, milp, &settings)? else {
        return confirm_ray(program, milp, &settings, answer, solver);
    };
    answer.nodes += claim.nodes;
    if let Some(point) = claim.values {
        // Rounding the integers may move the best values of the other variables, so those are then found afresh.
        let is_rounded =
            milp.columns().iter().zip(&point).any(|(it, value)| it.integer && value.fract() != 0.0);
        let completed = is_rounded.then(|| completed(milp, &point, solver)).flatten();
        answer.offer(
            completed
                .and_then(|it| Solution::near(program, &it, search))
                .or_else(|| Solution::near(program, &point, search)),
        );
    } else if claim.bound == f64::NEG_INFINITY && milp.columns().iter().any(|column| column.integer)
    {
        answer.offer(brief_search(program, None, solver));
    }
    if answer.incumbent.is_some()
        && answer.value() > claim.bound + slack(BOUND_OVERSHOOT, answer.value())
    {
        return Err(Error::Rejected("a solution beats its bound".into()));
    }
    answer.bound = claim.bound.max(answer.value());
    Ok(())
}

/// The MILP has a checked ray. The program is unbounded if it also has a solution and no guard is in the ray's way.
fn confirm_ray(
    program: &Program,
    milp: &Problem,
    settings: &fracopt_milp::Settings,
    answer: &mut Answer,
    solver: &Solver,
) -> Result<(), Error> {
    let mut level = milp.clone();
    (0..milp.columns().len())
        .try_for_each(|column| level.apply(Change::Cost { column, value: 0.0 }).map(drop))?;
    let point = propose(solver.search.backend, &level, settings)?.and_then(|claim| claim.values);
    answer.offer(point.and_then(|point| Solution::near(program, &point, &solver.search)));
    if answer.incumbent.is_some() && program.guards.is_empty() {
        answer.limit = Some(Limit::infinite("along a direction in which no constraint tightens"));
    }
    Ok(())
}

/// The best point with the same integers, rounded.
fn completed(milp: &Problem, point: &[f64], solver: &Solver) -> Option<Vec<f64>> {
    let mut fixed = milp.clone();
    for (column, value) in point
        .iter()
        .map(|value| value.round())
        .enumerate()
        .filter(|it| milp.columns()[it.0].integer)
    {
        fixed.apply(Change::Bounds { column, lower: value, upper: value }).ok()?;
    }
    // It has no limit, since a stopped solve still needs its last point.
    Some(Lp::solve_once(solver.search.backend, &fixed, &Default::default())?.values)
}
