"""numpy arrays of expressions. Only a program that uses numpy imports this."""

from __future__ import annotations

import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InputError

_COMPARISONS = {
    np.less_equal: operator.le,
    np.greater_equal: operator.ge,
    np.equal: operator.eq,
    np.less: operator.lt,
    np.greater: operator.gt,
    np.not_equal: operator.ne,
}
_FUNCTIONS = (np.sqrt, np.exp, np.log, np.log2, np.log10)


def _operator(ufunc: np.ufunc) -> Any:
    return lambda array, other: apply_ufunc(ufunc, "__call__", array, other)


def _reflected(ufunc: np.ufunc) -> Any:
    return lambda array, other: apply_ufunc(ufunc, "__call__", other, array)


class ExprArray(np.ndarray[Any, np.dtype[Any]]):
    """An array of expressions. Its comparisons give arrays of constraints."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Any:
        return apply_ufunc(ufunc, method, *inputs, **keywords)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        return wrap(super().__array_function__(function, types, arguments, keywords))

    def only_if(self, switch: Any, value: bool = True) -> Any:
        """`Constraint.only_if` for each constraint, with a binary variable or an array."""
        each = np.frompyfunc(lambda constraint, own: constraint.only_if(own, value), 2, 1)
        return apply_ufunc(each, "__call__", self, switch)

    def __matmul__(self, other: Any) -> Any:
        return matmul(self, other)

    # pandas would take these over, align by labels, and turn constraints into truth values.
    __pandas_priority__ = 5000
    __le__, __ge__, __eq__ = (_operator(it) for it in (np.less_equal, np.greater_equal, np.equal))
    __add__, __radd__ = _operator(np.add), _reflected(np.add)
    __sub__, __rsub__ = _operator(np.subtract), _reflected(np.subtract)
    __mul__, __rmul__ = _operator(np.multiply), _reflected(np.multiply)
    __truediv__, __rtruediv__ = _operator(np.true_divide), _reflected(np.true_divide)


def plain(value: Any) -> NDArray[Any]:
    """A value as an ordinary array, on which numpy calls each element's own operators."""
    if isinstance(value, _native.Expr):
        holder = np.empty((), dtype=object)
        holder[()] = value
        return holder
    if hasattr(value, "_mask") and np.ma.is_masked(value):
        raise InputError("a masked array has gaps; give them values with `.filled(0)`")
    return np.asarray(value)


def wrap(value: Any) -> Any:
    """Makes an array of objects an `ExprArray`."""
    if isinstance(value, np.ndarray) and value.dtype == object:
        return value.view(ExprArray) if value.ndim else value[()]
    return value


def shaped(items: list[Any], shape: tuple[int, ...]) -> Any:
    """An array of some expressions."""
    return wrap(np.fromiter(items, dtype=object, count=len(items)).reshape(shape))


def apply_ufunc(ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Any:
    """Applies one of numpy's functions to expressions and arrays."""
    if ufunc is np.matmul and method == "__call__" and not keywords:
        return matmul(*inputs)
    if ufunc is np.log1p:
        return np.log(apply_ufunc(np.add, method, 1, *inputs))
    # numpy's variance takes conjugates, and every expression is real.
    ufunc = np.positive if ufunc is np.conjugate else ufunc
    if "out" in keywords:
        keywords["out"] = tuple(map(plain, keywords["out"]))
    if ufunc in _COMPARISONS:
        ufunc = np.frompyfunc(_COMPARISONS[ufunc], 2, 1)
    elif ufunc in _FUNCTIONS:
        name = ufunc.__name__
        ufunc = np.frompyfunc(lambda item: getattr(_native.total([item]), name)(), 1, 1)
    elif ufunc in (np.maximum, np.minimum):
        is_greatest = ufunc is np.maximum
        if method == "reduce":
            return _extreme(plain(inputs[0]), is_greatest, **keywords)
        ufunc = np.frompyfunc(lambda *pair: _native.extreme(pair, is_greatest), 2, 1)
    return wrap(getattr(ufunc, method)(*map(plain, inputs), **keywords))


def _extreme(
    array: NDArray[Any], is_greatest: bool, axis: Any = 0, keepdims: bool = False, **others: Any
) -> Any:
    """A maximum or a minimum along some axes, as one operation and not a chain of pairs."""
    if others.get("where", True) is not True or {"initial", "out"} & others.keys():
        raise InputError("a maximum or a minimum of expressions takes `axis` and `keepdims` only")
    axes = np.arange(array.ndim)[slice(None) if axis is None else np.atleast_1d(axis)].tolist()
    moved = np.moveaxis(array, axes, range(-len(axes), 0))
    shape = moved.shape[: array.ndim - len(axes)]
    rows = [moved[place].ravel().tolist() for place in np.ndindex(shape)]
    result = shaped([_native.extreme(row, is_greatest) for row in rows], shape)
    return wrap(np.expand_dims(plain(result), axes)) if keepdims else result


def matmul(left: Any, right: Any) -> Any:
    """`left @ right`. A matrix of numbers may be sparse, and its zeros give no terms."""
    left, right = (it if hasattr(it, "tocsr") else plain(it) for it in (left, right))
    if not (left.ndim and right.ndim) or left.shape[-1] != right.shape[-min(right.ndim, 2)]:
        raise InputError(f"arrays of the shapes {left.shape} and {right.shape} have no product")
    are_numbers = [it.dtype.kind in "biuf" for it in (left, right)]
    if max(left.ndim, right.ndim) > 2 or are_numbers[0] == are_numbers[1]:
        return wrap(left @ right)
    if are_numbers[1]:
        product = matmul(right.T, left.T)
        return product.T if isinstance(product, np.ndarray) else product
    matrix = left.reshape(1, -1) if left.ndim == 1 else left
    if hasattr(matrix, "tocsr"):
        matrix = matrix.tocsr()
        starts, columns, factors = matrix.indptr, matrix.indices, matrix.data
    else:
        rows, columns = np.nonzero(matrix)
        starts, factors = np.searchsorted(rows, np.arange(len(matrix) + 1)), matrix[rows, columns]
    sparse = starts.tolist(), columns.astype(np.uint64).tobytes(), factors.astype(float).tobytes()
    vectors = [right] if right.ndim == 1 else right.T
    forms = [_native.linear_forms(*sparse, vector.tolist()) for vector in vectors]
    items = [form for row in zip(*forms, strict=True) for form in row]
    return shaped(items, left.shape[:-1] + right.shape[1:])
