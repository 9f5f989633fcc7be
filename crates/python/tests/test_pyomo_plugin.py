"""`SolverFactory("fracopt")`. The tests of the AMPL protocol are in crates/cli/tests/ampl."""

import random

import fracopt.pyomo
import pyomo.environ as pyo
import pytest
from pyomo.common.errors import ApplicationError

Status = pyo.TerminationCondition


@pytest.fixture(autouse=True)
def nothing_on_the_path(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", "")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "signal.py").write_text("raise SystemExit('the working folder was searched')")


def one_variable(objective, sense=pyo.maximize):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(0, None))
    model.goal = pyo.Objective(expr=objective(model.x), sense=sense)
    return model


def market_split():
    """No solver proves this soon, and every point with its slacks is feasible."""
    draw, model = random.Random(0), pyo.ConcreteModel()
    model.x = pyo.Var(range(60), domain=pyo.Binary)
    model.miss = pyo.Var(range(7), range(2), bounds=(0, None))
    model.rows = pyo.ConstraintList()
    for row in range(7):
        shares = [draw.randint(0, 99) for _ in model.x]
        total = sum(share * model.x[at] for at, share in enumerate(shares))
        model.rows.add(total + model.miss[row, 0] - model.miss[row, 1] == sum(shares) // 2)
    model.goal = pyo.Objective(expr=sum(model.miss.values()))
    return model


def test_it_is_registered_with_its_version():
    factory = pyo.SolverFactory("fracopt")
    assert factory.available() and isinstance(factory, fracopt.pyomo.Solver)
    assert ".".join(map(str, factory.version()[:3])) == fracopt.__version__


def test_values_duals_bounds_and_tee(solver, capsys):
    model = one_variable(lambda x: x / (1 + x))
    model.cap = pyo.Constraint(expr=model.x <= 3)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    factory = pyo.SolverFactory("fracopt")
    factory.options["solver"] = solver
    results = factory.solve(model, warmstart=True)
    pyo.assert_optimal_termination(results)
    assert (model.x.value, model.dual[model.cap]) == pytest.approx((3, 1 / 16))
    bounds = results.problem.lower_bound, results.problem.upper_bound
    assert bounds == pytest.approx((0.75, 0.75))
    assert dict(factory.options) == {"solver": solver} and capsys.readouterr().out == ""
    factory.solve(model, tee=True)
    log = capsys.readouterr().out
    assert "optimal solution; objective 0.75" in log and "debug" not in log


def test_what_is_passed_over_gets_a_warning(caplog):
    model = one_variable(lambda x: -x)
    model.other = pyo.Objective(expr=model.x)
    model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    pyo.SolverFactory("fracopt").solve(model)
    assert "objectives" in caplog.text and "not ['rc']" in caplog.text


@pytest.mark.parametrize("limit", [{"timelimit": 1}, {"options": {"time_limit": 1}}])
def test_a_time_limit_keeps_the_best_solution(limit):
    model = market_split()
    results = pyo.SolverFactory("fracopt").solve(model, **limit)
    assert results.solver.termination_condition == Status.maxTimeLimit
    assert results.problem.lower_bound < results.problem.upper_bound
    assert results.problem.upper_bound == pytest.approx(pyo.value(model.goal))


def test_conditions_with_no_optimum():
    infeasible = one_variable(lambda x: x)
    infeasible.row = pyo.Constraint(expr=infeasible.x <= -1)
    for model, limit, condition, solutions in [
        (infeasible, None, Status.infeasible, 0),
        (one_variable(lambda x: x), None, Status.unbounded, 0),
        (one_variable(lambda x: x / (1 + x)), None, Status.other, 1),
        (market_split(), 0, Status.maxTimeLimit, 0),
    ]:
        factory = pyo.SolverFactory("fracopt")
        results = factory.solve(model, load_solutions=False, timelimit=limit)
        assert (results.solver.termination_condition, len(results.solution)) == (
            condition,
            solutions,
        )
        assert not pyo.check_optimal_termination(factory.solve(model, timelimit=limit))


def test_a_refusal_reaches_the_user(caplog):
    with pytest.raises(ApplicationError):
        pyo.SolverFactory("fracopt").solve(one_variable(lambda x: x), options={"solver": "nine"})
    assert "no back end is named `nine`" in caplog.text
