"""Models with ratios, products and functions."""

from __future__ import annotations

import itertools
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NoReturn, overload

from . import _jobs, _native
from ._display import FEW, Displayed, Rows, figure
from ._errors import InputError
from ._functions import array, flattened, is_array
from ._native import Constraint, Expr

if TYPE_CHECKING:
    from ._arrays import ExprArray

Shape = int | tuple[int, ...]


@dataclass(frozen=True, repr=False)
class ModelResult(Displayed):
    """What a solve has found. `result[x]` is the value of an expression or of an array of them."""

    status: str
    """`optimal`, `feasible`, `unknown`, `infeasible`, `unbounded` or `not-attained`."""
    objective: float | None
    """The solution's value."""
    bound: float | None
    """A value that no solution beats."""
    values: dict[str, float] | None
    """The solution, by the names of the variables."""
    duals: dict[str, float] | None
    """With no integers, the objective's change per unit of each named constraint's side."""
    near: dict[str, float] | None
    """For `not-attained`, a feasible point whose value is near the bound."""
    violation: float | None
    """How far the solution violates the model, which is at most 1e-8."""
    method: str | None
    reason: str
    """Why the status holds, and why that method ran."""
    solver: str
    nodes: int
    seconds: float
    _point: bytes | None
    _model: int
    _shapes: dict[str, tuple[int, ...]]

    def value(self, expression: Any) -> Any:
        """The value of an expression in the solution, or NaN where it has none.

        An array, a list or a dict of expressions gives the same of numbers, and a name gives the
        value of its variable or array.
        """
        if self._point is None or self.values is None:
            raise InputError(f"there is no solution, since the status is {self.status!r}")
        if isinstance(expression, str):
            if (shape := self._shapes.get(expression)) is None:
                return self.values[expression]
            return array([self.values[it] for it in _indexed(expression, shape)]).reshape(shape)
        if isinstance(expression, Mapping):
            return {key: self.value(item) for key, item in expression.items()}
        if isinstance(expression, Iterable) and not hasattr(expression, "shape"):
            return [self.value(item) for item in expression]
        if not is_array(expression):
            return _native.evaluate([expression], self._point, self._model)[0]
        import numpy

        values = _native.evaluate(flattened([expression]), self._point, self._model)
        return numpy.reshape(values, numpy.shape(expression))

    __getitem__ = value
    __iter__ = None

    def _tables(self) -> list[Rows]:
        head = [
            ("status", self.status),
            ("objective", figure(self.objective)),
            ("bound", figure(self.bound)),
            ("method", self.method or "-"),
            ("reason", self.reason),
            ("seconds", f"{self.seconds:.3f}"),
        ]
        values = self.values or {}
        shown = [item for item in values.items() if item[1] != 0 or len(values) <= FEW][:FEW]
        rows = [(name, figure(value)) for name, value in shown]
        if rest := len(values) - len(shown):
            are_zero = sum(value != 0 for value in values.values()) == len(shown)
            note = f"({rest} more are 0)" if are_zero else f"({rest} more are in `values`)"
            rows.append((note, "") if shown else ("all variables", "0"))
        return [head, rows]


class Model:
    """Variables, constraints and an objective, which may hold ratios, products and functions."""

    def __init__(self) -> None:
        self._hold(_native.Model())

    def _hold(self, model: _native.Model) -> Model:
        self._native = model
        self._variables = {variable.name or "": variable for variable in model.variables()}
        self._constraints = set(model.constraint_names())
        self._shapes: dict[str, tuple[int, ...]] = {}
        return self

    def copy(self) -> Model:
        """A model that can be changed apart from this one. It has its own `variables`."""
        copied = Model()._hold(self._native.copy())
        copied._shapes = dict(self._shapes)
        return copied

    __copy__ = copy

    def __deepcopy__(self, _memo: object) -> Model:
        return self.copy()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a model cannot be pickled; build it in the process that solves it")

    def __repr__(self) -> str:
        objective, is_maximized = self._native.objective()
        return (
            f"<fracopt.Model: {'maximize' if is_maximized else 'minimize'} {objective}; "
            f"variables: {len(self._variables)}, constraints: {len(self._constraints)}>"
        )

    @property
    def variables(self) -> Mapping[str, Expr]:
        """The variables, by name."""
        return MappingProxyType(self._variables)

    @property
    def objective(self) -> Expr:
        """The objective, which is 0 until one is set."""
        return self._native.objective()[0]

    @overload
    def continuous(self, name: str, lower: Any = ..., upper: Any = ...) -> Expr: ...
    @overload
    def continuous(
        self, name: str, lower: Any = ..., upper: Any = ..., *, shape: Shape
    ) -> ExprArray: ...
    def continuous(
        self, name: str, lower: Any = 0, upper: Any = None, *, shape: Shape | None = None
    ) -> Any:
        """Adds a variable between two bounds, of which None is no bound.

        With a `shape` it adds a numpy array of variables, named `name[0]` and so on. Their bounds
        may be arrays.
        """
        return self._add_variables(name, lower, upper, shape, is_integer=False)

    @overload
    def integer(self, name: str, lower: Any = ..., upper: Any = ...) -> Expr: ...
    @overload
    def integer(
        self, name: str, lower: Any = ..., upper: Any = ..., *, shape: Shape
    ) -> ExprArray: ...
    def integer(
        self, name: str, lower: Any = 0, upper: Any = None, *, shape: Shape | None = None
    ) -> Any:
        """Adds a variable that takes whole values, or an array of them, as `continuous` does."""
        return self._add_variables(name, lower, upper, shape, is_integer=True)

    @overload
    def binary(self, name: str) -> Expr: ...
    @overload
    def binary(self, name: str, *, shape: Shape) -> ExprArray: ...
    def binary(self, name: str, *, shape: Shape | None = None) -> Any:
        """Adds a variable that is 0 or 1, or an array of them."""
        return self._add_variables(name, 0, 1, shape, is_integer=True)

    def _add_variables(
        self, name: str, lower: Any, upper: Any, shape: Shape | None, is_integer: bool
    ) -> Any:
        _require_name(name)
        if shape is None:
            names, lowers, uppers = [name], [lower], [upper]
        else:
            from . import _arrays

            sizes = shape if isinstance(shape, tuple | list) else [shape]
            shape = tuple(_jobs.whole("shape", size, 2**31) for size in sizes)
            if math.prod(shape) > _MOST_VARIABLES:
                raise InputError(f"`{name}` would have over {_MOST_VARIABLES} variables")
            names = _indexed(name, shape)
            lowers, uppers = (_spread(name, bound, shape) for bound in (lower, upper))
        variables = [
            (own, _bound(own, low, -math.inf), _bound(own, high, math.inf))
            for own, low, high in zip(names, lowers, uppers, strict=True)
        ]
        if taken := next(filter(self._variables.__contains__, names), None):
            raise InputError(f"the model already has a variable named `{taken}`")
        added = self._native.add_variables(variables, is_integer)
        self._variables.update(zip(names, added, strict=True))
        if shape is None:
            return added[0]
        self._shapes[name] = shape
        return _arrays.shaped(added, shape)

    @overload
    def add(self, constraint: Constraint | bool, name: str | None = None) -> str: ...
    @overload
    def add(self, constraint: Iterable[Any], name: str | None = None) -> list[str]: ...
    def add(self, constraint: Any, name: str | None = None) -> str | list[str]:
        """Adds a constraint, or an array, an iterable or a dict of them.

        It returns the name or the names under which `ModelResult.duals` has their duals.
        """
        if isinstance(constraint, Mapping):
            keyed = ((f"{name}[{key}]" if name else str(key), it) for key, it in constraint.items())
            return flattened(self.add(item, key) for key, item in keyed)
        # A sum over no variables is a number, and its comparison a truth value.
        given = flattened([constraint])
        constraints = [_native.between(0, 0, 0) if item is True else item for item in given]
        for item in constraints:
            if not isinstance(item, Constraint):
                raise TypeError(
                    f"expected a constraint, and got {item!r}; compare an expression of the "
                    "model's variables with <=, >= or =="
                )
        is_one = isinstance(constraint, Constraint | bool)
        if name is None:
            numbered = (f"c{number}" for number in itertools.count(len(self._constraints) + 1))
            free = itertools.filterfalse(self._constraints.__contains__, numbered)
            names = list(itertools.islice(free, len(constraints)))
        else:
            _require_name(name)
            shape = getattr(constraint, "shape", (len(constraints),))
            names = [name] if is_one else _indexed(name, shape)
        if taken := next(filter(self._constraints.__contains__, names), None):
            raise InputError(f"the model already has a constraint named `{taken}`")
        self._native.add_constraints(list(zip(names, constraints, strict=True)))
        self._constraints.update(names)
        return names[0] if is_one else names

    def maximize(self, objective: Expr | float) -> None:
        """Sets the objective, to be made as large as possible."""
        self._native.set_objective(objective, True)

    def minimize(self, objective: Expr | float) -> None:
        """Sets the objective, to be made as small as possible."""
        self._native.set_objective(objective, False)

    def solve(
        self,
        *,
        solver: str = "cbc",
        method: str | None = None,
        gap: float = 1e-6,
        time_limit: float | None = None,
        threads: int = 0,
        seed: int = 0,
        start: Mapping[Any, Any] | ModelResult | None = None,
    ) -> ModelResult:
        """Solves the model to global optimality, as `fracopt.solve` does."""
        return self._solve(_jobs.Options(solver, method, time_limit, threads, seed), gap, start)

    def _by_name(self, start: Any) -> dict[str, float]:
        """The value of each variable in a start."""
        named: dict[str, float] = {}
        for key, value in dict(
            start.values or {} if isinstance(start, ModelResult) else start
        ).items():
            name = str(getattr(key, "name", key))
            if (shape := self._shapes.get(name)) is None:
                named[name] = value
            else:
                named |= zip(_indexed(name, shape), _spread(name, value, shape), strict=True)
        return named

    def _solve(
        self, options: _jobs.Options, gap: float, start: Mapping[Any, Any] | ModelResult | None
    ) -> ModelResult:
        named = None if start is None else self._by_name(start)
        shapes = dict(self._shapes)

        def finish(answer: dict[str, Any]) -> ModelResult:
            for key in ("values", "near", "duals"):
                answer[key] = None if answer[key] is None else dict(answer[key])
            point = answer.pop("point")
            return ModelResult(
                **answer,
                seconds=options.seconds,
                _point=point,
                _model=self._native.id,
                _shapes=shapes,
            )

        job = self._native.solve(_jobs.not_negative("gap", gap), named, options)
        return _jobs.wait(job, finish)


# Past this, an array of variables is a slip that would only use up the memory.
_MOST_VARIABLES = 50_000_000


def _require_name(name: object) -> None:
    if not isinstance(name, str) or not name:
        raise InputError(f"a name must be a string that is not empty, and this one is {name!r}")


def _indexed(name: str, shape: tuple[int, ...]) -> list[str]:
    places = itertools.product(*map(range, shape))
    return [f"{name}[{','.join(map(str, place))}]" for place in places]


def _spread(name: str, bound: Any, shape: tuple[int, ...]) -> list[Any]:
    """A bound for each variable of an array."""
    import numpy

    try:
        return list(numpy.broadcast_to(numpy.asarray(bound), shape).ravel().tolist())
    except ValueError:
        own = numpy.shape(bound)
        raise InputError(f"`{name}` has the shape {shape}, and its values have {own}") from None


def _bound(name: str, bound: Any, none: float) -> float:
    if bound is None:
        return none
    if not isinstance(bound, numbers.Real) or math.isnan(bound) or bound == -none:
        side = "lower" if none < 0 else "upper"
        hint = "; an array of variables needs a `shape`" if is_array(bound) else ""
        raise InputError(f"`{name}` cannot have the {side} bound {bound!r}{hint}")
    return float(bound)


def read(path: str | os.PathLike[str], *, format: str | None = None) -> Model:
    """Reads a model from a frac, LP, MPS or `.nl` file, which may be gzipped.

    Without a `format`, the file's name and content tell it.
    """
    _jobs.watch_logs()
    return _jobs.wait(_native.read_model(_jobs.file_name(path), format), Model()._hold)


def solve(
    model: Model | str | os.PathLike[str],
    *,
    format: str | None = None,
    solver: str = "cbc",
    method: str | None = None,
    gap: float = 1e-6,
    time_limit: float | None = None,
    threads: int = 0,
    seed: int = 0,
    start: Mapping[Any, Any] | ModelResult | None = None,
) -> ModelResult:
    """Solves a model, or the model in a file, to global optimality.

    Args:
        format: The file's format, as for `read`.
        solver: The back end for LPs and MILPs, "cbc" or "highs".
        method: A method of `fracopt solve`. The default is the one that suits the model.
        gap: How far from the bound an optimal value may be: relative, or absolute below 1.
        time_limit: Seconds on the wall clock, after which the best result so far is returned.
        threads: Threads of the search. The default is one for each core.
        seed: The seed of all random choices.
        start: An earlier result, or a dict from variables, their names or the names of arrays to
            values. If that point is feasible, the solution is no worse.
    """
    options = _jobs.Options(solver, method, time_limit, threads, seed)
    if not isinstance(model, Model | str | os.PathLike):
        raise TypeError(f"expected a fracopt.Model or a path, and got {type(model).__name__}")
    model = model if isinstance(model, Model) else read(model, format=format)
    return model._solve(options, gap, start)
