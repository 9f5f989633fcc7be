"""How the package behaves in its process: threads, signals, logs, imports and the command."""

import ast
import json
import logging
import os
import pathlib
import signal
import subprocess
import sys
import threading

import fracopt
import pytest

ENDLESS = """
import random
import fracopt

draw = random.Random(0)
edges = [draw.sample(range(600), 2) for _ in range(9000)]
model = fracopt.Model()
x = [model.binary(f"x{at}") for at in range(60)]
rows = [sum(draw.randint(0, 99) * it for it in x) - 1485 for _ in range(7)]
model.minimize(sum(map(abs, rows)))
"""


def python(code, **environment):
    line = [sys.executable, "-c", code]
    env = {**os.environ, **environment}
    return subprocess.run(line, capture_output=True, text=True, timeout=120, env=env)


@pytest.mark.parametrize(
    "solve",
    [
        "model.solve(solver='cbc')",
        "model.solve(solver='highs')",
        "fracopt.independent_set(edges)",
    ],
)
def test_ctrl_c_stops_a_solve_and_keeps_its_result(solve):
    ended = python(f"""{ENDLESS}
import os, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
# Only a solve that releases the GIL lets this thread run.
threading.Timer(1.5, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {solve}
except KeyboardInterrupt as interruption:
    print(interruption.result.status, fracopt.clique([(0, 1)]).status)
""")
    assert (ended.stdout, ended.stderr, ended.returncode) == ("feasible optimal\n", "", 0)


def test_no_back_end_touches_the_handler_of_ctrl_c(solver):
    ended = python(f"""{ENDLESS}
import ctypes
def action():
    whole = ctypes.create_string_buffer(256)
    ctypes.CDLL(None).sigaction({int(signal.SIGINT)}, None, whole)
    return whole.raw[:8], whole.raw[136:140]
before = action()
model.solve(solver="{solver}", time_limit=0.5)
assert action() == before
""")
    assert (ended.stderr, ended.returncode) == ("", 0)


def test_threads_get_their_own_answers(solver):
    def best(cap):
        model = fracopt.Model()
        n = model.integer("n", 0, 99)
        model.add(2 * n <= cap)
        model.maximize(n / (1 + n))
        found[cap] = model.solve(solver=solver)[n]

    found = {}
    threads = [threading.Thread(target=best, args=[cap]) for cap in range(1, 17)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert found == {cap: cap // 2 for cap in range(1, 17)}


def test_a_forked_process_can_solve(instances):
    ended = python(f"""
import multiprocessing, fracopt
def work(solver):
    size = fracopt.independent_set([(v, (v + 1) % 99) for v in range(99)]).objective
    return size, fracopt.solve({str(instances / "investment.frac")!r}, solver=solver).status
first = [work("cbc"), work("highs")]
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map(work, ["cbc", "highs"]) == first
""")
    assert (ended.stderr, ended.returncode) == ("", 0)


def test_logs_go_to_logging_and_nothing_is_printed(instances, caplog, capfd):
    fracopt.solve(instances / "investment.frac")
    assert caplog.records == []
    with caplog.at_level(logging.INFO, "fracopt"):
        fracopt.solve(instances / "investment.frac")
    assert "with 3 variables" in caplog.text and caplog.records[0].name == "fracopt"
    assert capfd.readouterr() == ("", "")


def test_no_other_package_is_needed(instances):
    ended = python(f"""
import sys
sys.modules.update(dict.fromkeys(["numpy", "pandas", "networkx", "scipy", "pyomo"]))
import fracopt
model = fracopt.Model()
x = model.continuous("x", 0, 4)
model.maximize(fracopt.sqrt(x) / fracopt.max(1, x))
print(model.solve(solver="highs")[[x]], fracopt.clique([(1, 2)], [1, 1, 1]))
print(fracopt.plan_antennas({str(instances / "cell.csv")!r}, 1))
""")
    assert (ended.stderr, ended.returncode) == ("", 0)


def test_a_missing_highs_says_how_to_get_it(instances, command, monkeypatch, tmp_path):
    monkeypatch.setenv("FRACOPT_HIGHS", str(tmp_path))
    with pytest.raises(fracopt.InputError, match="pip install 'highspy"):
        fracopt.solve(instances / "investment.frac", solver="highs")
    ended = command("solve", instances / "investment.frac", "--solver=highs")
    assert ended.returncode == 2 and "pip install 'highspy" in ended.stderr


def test_highspy_works_beside_it(instances):
    ended = python(f"""
import fracopt, highspy
for _ in range(2):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 2)
    highs.maximize(highs.addIntegral(0, 3))
    assert highs.getObjectiveValue() == 3
    assert fracopt.solve({str(instances / "investment.frac")!r}, solver="highs").status == "optimal"
""")
    assert (ended.stderr, ended.returncode) == ("", 0)


def test_the_command_stops_at_ctrl_c_with_its_best_set(command, tmp_path):
    path = tmp_path / "hard.col"
    path.write_text(command("graph", "generate", "random.600.9000").stdout)
    line = [sys.executable, "-m", "fracopt", "graph", "solve", path, "--json", "-v"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        while "reductions" not in (logged := run.stderr.readline()):
            assert logged
        run.send_signal(signal.SIGINT)
        assert json.loads(run.communicate(timeout=60)[0])["status"] == "feasible"
    assert run.returncode == 130


def test_the_stubs_describe_the_compiled_part():
    package = pathlib.Path(fracopt.__file__).parent
    assert (package / "py.typed").exists()
    stubs = ast.parse((package / "_native.pyi").read_text()).body
    named = {it.name: it for it in stubs if isinstance(it, ast.ClassDef | ast.FunctionDef)}
    assert {*named, "VERSION"} == set(fracopt._native.__all__)
    for name, stub in named.items():
        if isinstance(stub, ast.ClassDef):
            methods = {it.name for it in stub.body if isinstance(it, ast.FunctionDef)}
            own = vars(getattr(fracopt._native, name))
            assert {it for it in own if not it.startswith("_")} <= methods <= own.keys()
