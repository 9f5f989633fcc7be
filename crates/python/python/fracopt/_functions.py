"""Functions of expressions. Each also takes numbers, and numpy arrays of either."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._native import Expr


def is_array(value: object) -> bool:
    """Whether a value holds many, as a list, an array and a table do."""
    return hasattr(value, "__len__") and not isinstance(value, str)


def _apply(name: str, value: Any) -> Any:
    if is_array(value):
        import numpy

        return getattr(numpy, name)(array(value))
    return getattr(value, name)() if isinstance(value, Expr) else getattr(math, name)(value)


def sqrt(value: Any) -> Any:
    """The square root. A point where the value is negative is not feasible."""
    return _apply("sqrt", value)


def exp(value: Any) -> Any:
    """The exponential."""
    return _apply("exp", value)


def log(value: Any) -> Any:
    """The natural logarithm. A point where the value is not positive is not feasible."""
    return _apply("log", value)


def log2(value: Any) -> Any:
    """The logarithm to base 2."""
    return _apply("log2", value)


def log10(value: Any) -> Any:
    """The logarithm to base 10."""
    return _apply("log10", value)


def flattened(values: Iterable[Any]) -> list[Any]:
    """The items of some values, of which any may be an array, a dict or another iterable."""
    items: list[Any] = []
    for value in values:
        if isinstance(value, Expr | str) or not isinstance(value, Iterable):
            items.append(value)
        elif isinstance(value, Mapping):
            items += flattened(value.values())
        elif hasattr(value, "__array__"):
            items += flattened(array(value).ravel().tolist())
        else:
            items += flattened(value)
    return items


def sum(*values: Any) -> Expr:
    """The sum of all the expressions in some values, arrays or iterables."""
    return _native.total(flattened(values))


def max(*values: Any) -> Expr:
    """The greatest of all the expressions in some values, arrays or iterables."""
    return _native.extreme(flattened(values), True)


def min(*values: Any) -> Expr:
    """The least of all the expressions in some values, arrays or iterables."""
    return _native.extreme(flattened(values), False)


def array(values: Any) -> Any:
    """A list, a pandas series or a plain array of expressions as an array that can be compared."""
    from . import _arrays

    return _arrays.wrap(_arrays.plain(values))


def dot(left: Any, right: Any) -> Any:
    """`left @ right`, also where `left` is a scipy sparse matrix or a pandas table."""
    from . import _arrays

    return _arrays.matmul(left, right)


def between(lower: Any, expression: Any, upper: Any) -> Any:
    """The constraint `lower <= expression <= upper`, whose sides are numbers or None."""
    lower, upper = -math.inf if lower is None else lower, math.inf if upper is None else upper
    if any(map(is_array, (lower, expression, upper))):
        import numpy

        from . import _arrays

        each = numpy.frompyfunc(_native.between, 3, 1)
        return _arrays.apply_ufunc(each, "__call__", lower, expression, upper)
    return _native.between(lower, expression, upper)
