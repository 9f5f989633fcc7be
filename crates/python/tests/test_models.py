"""Models from files, from operators and from arrays."""

import copy
import gzip
import itertools
import json
import math
import pickle
import random
from fractions import Fraction

import fracopt
import numpy as np
import pandas as pd
import pytest
import scipy.sparse


def test_a_file_gives_what_the_command_gives(instances, command, solver):
    for path in instances.glob("*.frac"):
        result = fracopt.solve(path, solver=solver)
        printed = json.loads(command("solve", path, "--json", "--solver", solver).stdout)
        assert (result.status, result.solver) == (printed["status"], solver)
        assert result.objective == pytest.approx(printed["objective"], rel=2e-6)
        assert result.values.keys() == printed["values"].keys()


def test_a_model_that_is_read_can_be_changed(tmp_path):
    path = tmp_path / "small.lp.gz"
    path.write_bytes(gzip.compress(b"Maximize\n x + 2 y\nSubject To\n c2: x + y <= 4\nEnd\n"))
    model = fracopt.read(path)
    assert model.solve().objective == 8
    assert model.add(model.variables["y"] <= 1) == "c3"
    assert model.solve().values == {"x": 3, "y": 1}
    model.minimize(model.objective + model.continuous("z", 2))
    assert model.solve().objective == 2


@pytest.mark.parametrize("seed", range(40))
def test_random_formulas_agree_with_enumeration(seed, solver):
    def formula(x, functions):
        draw = random.Random(seed)

        def linear():
            return sum(draw.randint(-3, 3) * it for it in x) - draw.randint(-2, 2)

        parts = [
            lambda: linear() / (1 + abs(linear())),
            lambda: 3 - linear() * linear() / 4,
            lambda: functions["max"](linear(), -linear() + 1) - functions["min"](linear(), 2),
            lambda: 5 / (2 + linear() ** 2),
            lambda: functions["sqrt"](1 + x[0]) - 1.5 ** x[1] + functions["log"](2 + x[2]),
        ]
        return draw.choice(parts)() - draw.choice(parts)(), linear()

    model = fracopt.Model()
    x = [model.integer(f"x{at}", 0, 3) for at in range(3)]
    objective, row = formula(x, vars(fracopt))
    model.maximize(objective)
    model.add(row <= 2)
    numeric = {"max": max, "min": min, **vars(math)}
    points = [formula(point, numeric) for point in itertools.product(range(4), repeat=3)]
    result = model.solve(solver=solver)
    assert result.status == "optimal"
    best = max(value for value, row in points if row <= 2)
    assert result.objective == pytest.approx(best, abs=1e-5)
    assert result[objective] == pytest.approx(formula(result[x], numeric)[0])


@pytest.mark.parametrize("labelled", [False, True])
def test_the_sharpe_ratio_of_200_assets_has_its_closed_form(labelled, solver):
    rng = np.random.default_rng(1)
    covariance = np.cov(rng.normal(0, 0.01, (200, 900)))
    best = rng.uniform(0.5, 1.5, 200)
    mean = 1e3 * covariance @ best / best.sum()
    expected = math.sqrt(mean @ np.linalg.solve(covariance, mean))
    if labelled:
        names = [f"fund {at}" for at in range(200)]
        mean, covariance = pd.Series(mean, names), pd.DataFrame(covariance, names, names)
    model = fracopt.Model()
    w = model.continuous("w", 0, 1, shape=200)
    model.add(w.sum() == 1)
    model.maximize(mean @ w / np.sqrt(w @ covariance @ w))
    result = model.solve(solver=solver)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(expected, rel=1e-5)
    assert result[w] == pytest.approx(best / best.sum(), abs=1e-4)


MATRIX = np.array([[1.0, 0.0, -2.0], [0.5, 3.0, 0.0]])
SERIES = pd.Series([2.0, -1.0, 4.0], index=list("abc"))


@pytest.mark.parametrize(
    "formula",
    [
        lambda x: MATRIX @ x[0],
        lambda x: np.var(x[0]) + np.std(x) + np.log1p(x),
        lambda x: x @ MATRIX.T,
        lambda x: MATRIX.T @ x,
        lambda x: x[0] @ x[1] + x @ x.T,
        lambda x: [1, 2, 3] @ x[0] + x[1] @ [1, 2, 3],
        lambda x: np.dot(MATRIX, x[1]) + np.sum(x, axis=1),
        lambda x: fracopt.dot(scipy.sparse.csr_matrix(MATRIX), x.T),
        lambda x: x @ scipy.sparse.coo_array(MATRIX.T),
        lambda x: MATRIX * x[0, 1] - x[1, 1] / (1 + MATRIX**2),
        lambda x: np.float32(0.5) * x[0, 0] + np.int64(3) - x[0, 2] ** np.float64(2),
        lambda x: np.sqrt(x) + fracopt.log(x) + np.exp(x[0, 0]) + np.log2(x) - np.log10(x),
        lambda x: np.abs(x - 3) + np.maximum(x, 2.5) - np.minimum(x[0], x[1]),
        lambda x: x.max(axis=0) + x.min() + np.max(x, axis=-1, keepdims=True),
        lambda x: np.concatenate([x[0], [1.0], x[1]]).cumsum() / x.mean() + x.prod(),
        lambda x: np.log(np.concatenate([x[0], [2.0]])) + np.diff(x).sum(),
        lambda x: x[0] * SERIES + SERIES * x[1] - x[0] / SERIES + SERIES @ x[0],
        lambda x: (pd.DataFrame(MATRIX) @ x[0]).sum() + x[0, 0] * SERIES,
    ],
)
def test_arrays_of_expressions_compute_as_arrays_of_numbers(formula):
    point = np.array([[1.0, 2.0, 3.0], [4.0, 5.0, 0.5]])
    model = fracopt.Model()
    x = model.continuous("x", point, point, shape=(2, 3))
    assert model.solve()[formula(x)] == pytest.approx(np.asarray(formula(point)))


def test_comparisons_of_arrays_give_named_constraints_with_duals(solver):
    model = fracopt.Model()
    x = model.continuous("x", shape=3)
    caps = model.add(x <= np.array([1, 2, 3]), "cap")
    assert caps == ["cap[0]", "cap[1]", "cap[2]"]
    model.add(np.array([9, 9, 9]) >= x)
    model.add(SERIES - 9 <= x)
    model.add(x <= SERIES + 9)
    model.add(x[0] <= np.array([7, 8]))
    model.add(fracopt.between(-1, x, [5, 6, 7]))
    budget = model.add(5 >= fracopt.sum(x), "budget")
    model.maximize([3, 2, 1] @ x)
    result = model.solve(solver=solver)
    assert result[x].tolist() == [1, 2, 2]
    assert [result.duals[name] for name in [*caps, budget]] == pytest.approx([2, 1, 0, 1])


def test_a_series_counts_by_position_on_either_side():
    model = fracopt.Model()
    x = model.continuous("x", [1, 2, 3], [1, 2, 3], shape=3)
    values = model.solve()[SERIES * x - SERIES[::-1] * x + SERIES / x]
    assert values == pytest.approx([-2 + 2, -0.5, 6 + 4 / 3])


def test_tables_dicts_and_empty_sums_give_constraints():
    model = fracopt.Model()
    x, on = model.continuous("x", 0, 9, shape=3), model.binary("on", shape=3)
    model.add(fracopt.dot(pd.DataFrame(np.eye(3)), x) <= [8, 7, 6])
    model.add([fracopt.array(pd.DataFrame(np.eye(3)) @ x) >= 0, SERIES * x <= 99])
    model.add((x <= 1).only_if(on, 0))
    named = model.add({"none": x[:0].sum() <= 1, "few": fracopt.between(None, on.sum(), 1)})
    model.maximize(x.sum())
    assert named == ["none", "few"] and model.solve()["x"].tolist() == [8, 1, 1]
    assert model.solve(time_limit=0, start={"x": [1, 1, 0.5]}).objective >= 2.5
    assert model.solve(time_limit=0, start=model.solve()).objective == 10
    for copied in [copy.copy(model), copy.deepcopy(model)]:
        copied.add(copied.variables["x[0]"] <= 0)
        assert (copied.solve().objective, model.solve().objective) == (8, 10)


def test_conditions_and_starts():
    model = fracopt.Model()
    x, opened = model.continuous("x", 0, 10), model.binary("opened")
    model.add((x <= 2).only_if(opened, False))
    model.maximize(x - 9 * opened)
    assert model.solve().values == {"x": 2, "opened": 0}
    assert model.solve(time_limit=0, start={x: 10, "opened": 1}).objective >= 1


def test_statuses_with_no_solution():
    def solved(objective, row=None):
        model = fracopt.Model()
        x = model.continuous("x")
        model.maximize(objective(x))
        model.add([row(x)] if row else [])
        return model.solve(), x

    result, x = solved(lambda x: x, lambda x: x <= -1)
    assert (result.status, result.objective, result.values) == ("infeasible", None, None)
    with pytest.raises(fracopt.InputError, match="the status is 'infeasible'"):
        result[x]
    assert solved(lambda x: x)[0].status == "unbounded"
    result, _ = solved(lambda x: x / (1 + x))
    assert (result.status, result.bound) == ("not-attained", pytest.approx(1))
    assert result.near["x"] > 100


def test_long_chains_need_no_stack():
    model = fracopt.Model()
    x = model.continuous("x", 1, 1)
    wealth = x
    for _ in range(200_000):
        wealth = 1.0 * wealth + x
    model.maximize(wealth)
    result = model.solve()
    assert (result.objective, result[math.prod([x] * 50_000)]) == (200_001, 1)
    del wealth


def nested(x, step, times):
    for _ in range(times):
        x = step(x)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (lambda m, x: x * math.nan, "cannot hold the number NaN"),
        (
            lambda m, x: (
                np.array([1, np.inf]) @ np.array([x, x]).view(type(m.binary("b", shape=1)))
            ),
            "inf",
        ),
        (lambda m, x: x <= math.nan, "on x cannot have the side NaN"),
        (lambda m, x: x / 0, "divided by zero"),
        (lambda m, x: x**x, r"exp\(y \* log\(x\)\)"),
        (lambda m, x: (-2) ** x, "positive number"),
        (lambda m, x: x < 1, "needs <=, >= or =="),
        (lambda m, x: max(x, 1), "fracopt.max"),
        (lambda m, x: 0 <= x <= 1, "fracopt.between"),
        (lambda m, x: x + "1", "unsupported operand"),
        (lambda m, x: m.add(5 <= 4), "expected a constraint, and got False"),
        (lambda m, x: m.binary("b", shape=range(1, 4)), "`shape` is range"),
        (lambda m, x: m.binary("b", shape=2) @ np.ma.array([1, 2], mask=[0, 1]), "masked"),
        (lambda m, x: m.solve()[m.binary("late")], "added after the solve"),
        (lambda m, x: pickle.dumps(m), "cannot be pickled"),
        (lambda m, x: m.copy().add(x <= 1), "two different models"),
        (lambda m, x: pd.DataFrame(MATRIX) @ m.binary("b", shape=3) <= 1, "fracopt.array"),
        (lambda m, x: m.add(x), "expected a constraint, and got x"),
        (lambda m, x: [m.add(x <= 1, "a"), m.add(x <= 2, "a")], "a constraint named `a`"),
        (lambda m, x: m.maximize(m.binary("b", shape=2)), "one expression, and got ExprArray"),
        (lambda m, x: m.binary("x"), "a variable named `x`"),
        (lambda m, x: m.binary(3), "a name must be a string"),
        (lambda m, x: m.binary("b", shape=-1), "`shape` is -1"),
        (lambda m, x: m.binary("b", shape=(10**6, 10**6)), "would have over"),
        (lambda m, x: m.integer("n", [0, math.nan], shape=2), r"`n\[1\]` cannot have the lower"),
        (lambda m, x: m.integer("n", [0, 1], shape=3), r"shape \(3,\), and its values have \(2,\)"),
        (lambda m, x: m.integer("n", [0, 1]), "needs a `shape`"),
        (lambda m, x: np.ones(3) @ m.binary("b", shape=2), r"\(3,\) and \(2,\)"),
        (lambda m, x: x + fracopt.Model().binary("y"), "two different models"),
        (lambda m, x: fracopt.Model().add(x <= 1), "two different models"),
        (lambda m, x: fracopt.Model().solve()[x], "another model"),
        (lambda m, x: nested(x, lambda it: 1 / it, 300), "nested more than 256 deep"),
        (lambda m, x: nested(x, lambda it: it + it, 99), "written out"),
        (lambda m, x: fracopt.max([]), "at least one value"),
        (lambda m, x: [m.add((x <= 1).only_if(x)), m.solve()], "`x` must be a binary"),
        (lambda m, x: m.solve(solver="gurobi"), "'cbc' and 'highs'"),
        (lambda m, x: m.solve(method="best"), "the names are charnes-cooper"),
        (lambda m, x: m.solve(time_limit=-1), "`time_limit` is -1"),
        (lambda m, x: m.solve(gap=math.nan), "`gap` is nan"),
        (lambda m, x: m.solve(threads=1.5), "`threads` is 1.5"),
        (lambda m, x: m.solve(start={"y": 1}), "`y`, which is no variable"),
        (lambda m, x: fracopt.solve(Fraction(1)), "a fracopt.Model or a path"),
    ],
)
def test_bad_input_names_its_cause(fault, words):
    model = fracopt.Model()
    x = model.continuous("x", 0, 5)
    with pytest.raises((fracopt.InputError, TypeError, ZeroDivisionError), match=words):
        fault(model, x)


def test_a_bad_file_names_the_place(tmp_path):
    path = tmp_path / "bad.frac"
    with pytest.raises(FileNotFoundError):
        fracopt.solve(path)
    path.write_text("maximize\n  x + * y\n")
    with pytest.raises(ValueError, match=r"bad\.frac: line 2"):
        fracopt.solve(path)
    with pytest.raises(fracopt.InputError, match="csv"):
        fracopt.solve(path, format="csv")


def test_a_result_shows_the_answer_first_and_can_be_pickled():
    model = fracopt.Model()
    x = model.continuous("<x>", 0, 1, shape=500)
    model.maximize(x[:30].sum() - x[30:].sum())
    result = model.solve()
    lines = repr(result).splitlines()
    assert [line.split() for line in lines[:2]] == [["status", "optimal"], ["objective", "30"]]
    assert len(lines) < 30 and lines[-1] == "(480 more are in `values`)"
    assert "&lt;x&gt;[0]" in result._repr_html_()
    assert pickle.loads(pickle.dumps(result))[x[0] + x[1]] == 2
    assert repr(2 * x[0] - x[1] / (1 + x[2]) <= 3) == "2*<x>[0] - (<x>[1] / (<x>[2] + 1)) <= 3"
