"""Importing this module makes fracopt a solver of Pyomo's: `SolverFactory("fracopt")`.

Its options are `solver`, `method`, `gap`, `time_limit`, `threads`, `seed` and `outlev`.
"""

import math
import os
import re
import sys
from typing import Any

import pyomo.environ as pyo
from pyomo.opt import SolutionStatus, SolverStatus, TerminationCondition
from pyomo.solvers.plugins.solvers.ASL import ASL

from . import __version__
from ._jobs import logger

# It runs this very package, whatever the working folder and the PATH hold.
_LAUNCHER = "import sys; sys.path[0] = sys.argv.pop(1); from fracopt.__main__ import main; main()"
_TIME_LIMITS = ("time_limit", "timelimit", "time-limit")
# The result codes of a solve that has no proof, with a solution and with none.
_FEASIBLE, _UNKNOWN = 400, 470
_NOT_ATTAINED = (440, 490)


class Solver(ASL):  # type: ignore[misc]
    """fracopt, which runs in a process of its own on the `.nl` file that Pyomo writes."""

    def __init__(self, **keywords: Any) -> None:
        super().__init__(**{"type": "fracopt", **keywords})
        self._metasolver = False
        self._timelimit: float | None = None
        self._limit = math.inf
        self._is_maximized: bool | None = None

    def _default_executable(self) -> str:
        return sys.executable

    def _get_version(self) -> tuple[int, ...]:
        return (*map(int, re.findall(r"\d+", __version__)[:3]), 0)

    def warm_start_capable(self) -> bool:
        """The variables' values are always taken as a start."""
        return True

    def _presolve(self, *models: Any, **keywords: Any) -> None:
        keywords.pop("warmstart", None)
        find = getattr(models[0], "component_data_objects", None)
        objectives = find(pyo.Objective, active=True) if find else []
        self._is_maximized = next((not it.is_minimizing() for it in objectives), None)
        super()._presolve(*models, **keywords)

    def create_command_line(self, executable: str, problem_files: list[str]) -> Any:
        """The command of one solve."""
        given = {key: value for key, value in self.options.items() if value is not None}
        # Pyomo would end the process at its own limit, and the best solution would be lost.
        limits = [given.pop(key) for key in _TIME_LIMITS if key in given] + [self._timelimit]
        self._limit = min((float(it) for it in limits if it is not None), default=math.inf)
        self._timelimit = None
        if self._limit < math.inf:
            given["time_limit"] = self._limit
        if self._tee:
            given.setdefault("outlev", 1)
        # For the base class, `solver` is the program. These options last for this solve only.
        if "solver" in given:
            given["backend"] = given.pop("solver")
        self.options.clear()
        self.options.update(given | {"solver": "fracopt"})
        command = super().create_command_line(executable, problem_files)
        if executable == sys.executable:
            after, home = command.cmd.index(executable) + 1, os.path.dirname(__file__)
            command.cmd[after:after] = ["-c", _LAUNCHER, os.path.dirname(home)]
        return command

    def _postsolve(self) -> Any:
        results = super()._postsolve()
        solver = results.solver
        solver.name = "fracopt"
        solver.message = solver.message.replace("\\x3a", ":")
        # AMPL's codes cannot tell one limit from another, and Pyomo reads all as iterations.
        if solver.id in (_FEASIBLE, _UNKNOWN) and solver.time >= self._limit:
            solver.termination_condition = TerminationCondition.maxTimeLimit
        elif solver.id == _FEASIBLE:
            solver.termination_condition = TerminationCondition.feasible
            results.solution(0).status = SolutionStatus.feasible
        elif solver.id == _UNKNOWN:
            solver.termination_condition = TerminationCondition.noSolution
        elif solver.id in _NOT_ATTAINED:
            solver.termination_condition = TerminationCondition.other
        if solver.termination_condition != TerminationCondition.optimal:
            solver.status = SolverStatus.warning
        if len(results.solution) and not results.solution(0).variable and solver.id != 0:
            results.solution.clear()
        self._set_bounds(results)
        if not self._tee:
            for warning in re.findall(r"^warning: (.*)", self._log, re.MULTILINE):
                logger.warning("%s", warning)
        if unknown := sorted(set(self._suffixes) - {"dual"}):
            logger.warning("fracopt fills the suffix 'dual' only, and not %s", unknown)
        return results

    def _set_bounds(self, results: Any) -> None:
        """Copies the objective and the bound from the solver's message."""
        found = re.findall(
            r"(objective|bound|approaches) (-?[\d.]+(?:e-?\d+)?)", results.solver.message
        )
        figures = {word: float(number) for word, number in found}
        objective, bound = figures.get("objective"), figures.get("bound", figures.get("approaches"))
        if bound is None and results.solver.id == 0:
            bound = objective
        if self._is_maximized is not None:
            lower, upper = (objective, bound) if self._is_maximized else (bound, objective)
            results.problem.sense = pyo.maximize if self._is_maximized else pyo.minimize
            results.problem.lower_bound = -math.inf if lower is None else lower
            results.problem.upper_bound = math.inf if upper is None else upper


pyo.SolverFactory.register("fracopt", doc="A global solver for models with ratios")(Solver)
