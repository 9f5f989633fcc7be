//! Runs the chosen method on each sign case.
//!
//! A special method proves what its form lets it. It stops short where a denominator can be zero, where a step is
//! unbounded, or where a MILP is outside a back end's tolerances. A general search then goes on from its incumbent.

mod big_m;
mod binary_sum;
pub mod choice;
mod dinkelbach;
mod elimination;
mod implicit_enumeration;
mod linear;
pub mod milp;

use fracopt_expr::Program;
use fracopt_global::{Answer, Solution, local_optimum, maximize, unattained_limit};

pub use self::binary_sum::BinarySum;
use self::choice::choose;
pub use self::elimination::Elimination;
pub use self::linear::LinearRatio;
use crate::signs::SignCase;
use crate::solver::Solver;
use crate::{Method, Result};

/// What a bound rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// Propagation and LPs, before any method ran.
    Presolve,
    /// The checked duals and rays of one LP, or of one for each node of a tree on the integers.
    Lp,
    /// The back end's word on a scaled MILP.
    Milp,
    /// The last step of Dinkelbach's method.
    LastStep,
    /// A search with no LPs.
    Combinatorial,
    /// Spatial branch and bound.
    Spatial,
}

/// What the methods found.
pub struct Solved {
    pub answer: Answer,
    /// The first case's method, and the reason for it.
    pub choice: Option<(Method, String)>,
    /// The evidence for the highest bound.
    pub evidence: Evidence,
    /// A solution near the answer's limit, once one is looked for.
    pub near: Option<Vec<f64>>,
}

/// Solves every sign case of a program. A start that is feasible, or becomes so once polished, is never lost. Any other
/// start guides a local solve.
pub fn solve(program: &Program, start: Option<&[f64]>, solver: &Solver) -> Result<Solved> {
    let answer = Answer {
        incumbent: start.and_then(|start| solution_near(program, start, solver)),
        ..Answer::infeasible()
    };
    let known = answer.point().map(<[f64]>::to_vec);
    let start = known.as_deref().or(start);
    let mut overall = Solved { answer, choice: None, evidence: Evidence::Presolve, near: None };
    let Some(root) = SignCase::of(program.clone(), &solver.search) else { return Ok(overall) };
    let is_special =
        |case: &SignCase| !matches!(choose(case, solver.asked), Ok((Method::Spatial, _)));
    let cases = root
        .unsigned()
        .and_then(|_| root.split(&solver.search, is_special))
        .unwrap_or_else(|| vec![root]);
    if cases.len() > 1 {
        tracing::info!("denominators change sign, and {} sign cases are solved apart", cases.len());
    }
    let mut parts = Vec::new();
    for (done, case) in cases.iter().enumerate() {
        let (method, reason) = choose(case, solver.asked)?;
        tracing::info!("method {}: {reason}", method.name());
        overall.choice.get_or_insert((method, reason));
        // One case's bound is not the model's.
        let share = solver.limits().share((cases.len() - done) as u32);
        let part = if cases.len() > 1 { solver.quiet().with_limits(share) } else { solver.clone() };
        let (answer, evidence) = solve_case(case, method, start, &part)?;
        if answer.is_unbounded() {
            return Ok(Solved { answer, evidence, ..overall });
        }
        overall.answer.offer(answer.incumbent.clone());
        parts.push((case, method, answer, evidence, part.limits().expired()));
    }
    for (case, method, mut answer, evidence, ran_out) in parts {
        // This case ran out of its share of the time, and the other cases left some.
        if ran_out
            && !solver.limits().expired()
            && !overall.answer.meets(answer.bound, solver.search.gap)
        {
            answer.refine(solve_case(case, method, start, &solver.quiet())?.0);
        }
        if answer.bound >= overall.answer.bound {
            overall.evidence = evidence;
        }
        overall.answer.join(answer);
    }
    Ok(overall)
}

fn solution_near(program: &Program, point: &[f64], solver: &Solver) -> Option<Solution> {
    let is_whole =
        program.variables.iter().zip(point).all(|(it, value)| !it.integer || value.fract() == 0.0);
    let exact = is_whole.then(|| Solution::at(program, point.to_vec(), &solver.search)).flatten();
    exact.or_else(|| Solution::near(program, point, &solver.search))
}

fn solve_case(
    case: &SignCase,
    method: Method,
    start: Option<&[f64]>,
    solver: &Solver,
) -> Result<(Answer, Evidence)> {
    let (program, linear, gap) = (&case.program, LinearRatio::of(case), solver.search.gap);
    let is_lp = linear.as_ref().is_some_and(LinearRatio::is_continuous);
    let sum = || BinarySum::of(case);
    let mut first =
        Answer::starting_from(start.and_then(|start| solution_near(program, start, solver)));
    if method == Method::Spatial && start.is_some() && !solver.limits().expired() {
        first.offer(
            local_optimum(program, &case.ranges, start, &solver.search).map(|local| local.0),
        );
    }
    let or_first = |found: Option<Solution>| {
        found.into_iter().chain(first.incumbent.clone()).max_by(|a, b| a.value.total_cmp(&b.value))
    };
    let (mut answer, mut evidence) = match method {
        Method::CharnesCooper | Method::Milp if is_lp && let Some(linear) = &linear => {
            (linear.solve(None, solver), Evidence::Lp)
        }
        Method::Dinkelbach | Method::GeneralizedDinkelbach => {
            (dinkelbach::solve(case, linear.as_ref(), or_first(None), solver)?, Evidence::LastStep)
        }
        Method::Milp => (milp::solve(case, method, or_first(None), solver), Evidence::Milp),
        Method::LiWu | Method::LiWuConditional if let Some(sum) = sum() => {
            (milp::solve(case, method, or_first(sum.local_search(solver)), solver), Evidence::Milp)
        }
        Method::Enumeration if let Some(sum) = sum() => {
            (sum.enumerate(or_first(sum.local_search(solver)), solver), Evidence::Combinatorial)
        }
        Method::Search if let Some(sum) = sum() => sum.search(solver)?,
        Method::Elimination if let Some(order) = Elimination::of(case) => {
            (order.solve(program, solver), Evidence::Combinatorial)
        }
        _ => (Answer::with_bound(case.ranges[program.objective].upper), Evidence::Presolve),
    };
    answer.offer(first.incumbent);
    let is_open =
        |answer: &Answer| !answer.is_settled(gap) && !solver.limits().reached(answer.nodes);
    if let Some(linear) = linear
        .filter(|it| it.may_be_unattained && evidence != Evidence::Lp && method != Method::Spatial)
        && is_open(&answer)
    {
        tracing::info!(
            "the supremum may lie at a pole or at infinity, which Charnes and Cooper's LP settles"
        );
        answer.refine(linear.solve(answer.incumbent.clone(), solver));
        evidence = Evidence::Lp;
    }
    if is_open(&answer) {
        if method != Method::Spatial {
            tracing::info!(
                "spatial branch and bound goes on from where the method {} stopped",
                method.name()
            );
        }
        answer.refine(maximize(program, answer.point(), &solver.search)?);
        evidence = Evidence::Spatial;
    }
    if answer.limit.is_none()
        && matches!(evidence, Evidence::Spatial | Evidence::LastStep)
        && case.is_near_pole_or_infinity(answer.point())
        && let Some(limit) = unattained_limit(program, &answer, &solver.search)
    {
        // A far point's value may have been rounded up to the limit.
        (answer.incumbent, answer.bound, answer.limit) = (None, limit.value, Some(limit));
    }
    answer.structure.inspect(|structure| tracing::info!("structure: {structure}"));
    Ok((answer, evidence))
}
