"""A solver for optimisation problems with ratios in them.

Build a `Model` or `solve` a model's file, find an `independent_set` or a `clique` of a graph, or
`plan_antennas` from a table of gains. Every answer is checked against the original problem, and
"optimal" means proved. For Pyomo, import `fracopt.pyomo`.
"""

from typing import TYPE_CHECKING

from ._antennas import AntennaPlan, plan_antennas
from ._errors import Error, InputError, SolverError
from ._functions import array, between, dot, exp, log, log2, log10, max, min, sqrt, sum
from ._graphs import (
    CountResult,
    GraphResult,
    clique,
    count_cliques,
    count_independent_sets,
    independent_set,
)
from ._model import Model, ModelResult, read, solve
from ._native import VERSION as _VERSION
from ._native import Constraint, Expr

if TYPE_CHECKING:
    from ._arrays import ExprArray as ExprArray
else:

    def __getattr__(name: str) -> type:
        # It needs numpy, and so is imported only when it is asked for.
        if name != "ExprArray":
            raise AttributeError(f"module 'fracopt' has no attribute {name!r}")
        from ._arrays import ExprArray

        return ExprArray


__version__: str = _VERSION

__all__ = [
    "AntennaPlan",
    "Constraint",
    "CountResult",
    "Error",
    "Expr",
    "GraphResult",
    "InputError",
    "Model",
    "ModelResult",
    "SolverError",
    "array",
    "between",
    "clique",
    "count_cliques",
    "count_independent_sets",
    "dot",
    "exp",
    "independent_set",
    "log",
    "log2",
    "log10",
    "max",
    "min",
    "plan_antennas",
    "read",
    "solve",
    "sqrt",
    "sum",
]
