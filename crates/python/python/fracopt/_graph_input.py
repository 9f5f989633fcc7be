"""Numbers the vertices of a user's graph, and finds their weights."""

import array
import decimal
import itertools
import math
import numbers
import os
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from typing import Any

from ._errors import InputError
from ._jobs import logger

_KINDS = "a networkx graph, an adjacency matrix or a list of edges"


class NumberedGraph:
    """A graph as the compiled part takes it."""

    def __init__(self, graph: Any, weight: Any, vertices: Iterable[Hashable] | None) -> None:
        self.vertices: list[Any] = [] if vertices is None else list(vertices)
        if len(set(self.vertices)) < len(self.vertices):
            raise InputError("`vertices` holds a vertex twice")
        self.ends = b""
        self.first_loop: int | None = None
        if hasattr(weight, "to_dict"):
            if not weight.index.is_unique:
                raise InputError("`weight` has a vertex twice in its index")
            weight = weight.to_dict()
        elif type(weight).__name__ == "NodeDataView":
            weight = dict(weight)
        if hasattr(graph, "columns"):
            graph, vertices = self._of_table(graph, vertices)
        # A networkx graph can exist only if its user has imported networkx.
        networkx = sys.modules.get("networkx")
        if networkx and isinstance(graph, networkx.Graph):
            self._read_networkx(graph, vertices is not None)
            if isinstance(weight, str):
                key, weight = weight, dict(graph.nodes(data=weight))
                if lacking := [node for node, value in weight.items() if value is None]:
                    raise InputError(f"the node {lacking[0]!r} has no attribute {key!r}")
        elif isinstance(weight, str):
            raise InputError("only a networkx graph has attributes; give `weight` as a dict")
        elif _is_matrix(graph):
            self._read_matrix(graph, vertices is not None)
        elif vertices is not None:
            self._read_edges(graph, "is not among `vertices`")
        else:
            # A vertex with a weight and no edge belongs to the graph too.
            if isinstance(weight, Mapping):
                self.vertices = list(weight)
            elif hasattr(weight, "__len__"):
                self.vertices = list(range(len(weight)))
            self._read_edges(graph, "has no weight" if self.vertices else None)
        self.weights = None if weight is None else self._weights(weight)

    def _of_table(self, table: Any, vertices: Any) -> tuple[Any, Any]:
        """A pandas table as a matrix with its labels, or as a list of edges."""
        if (
            len(table.columns) == 2
            and all(isinstance(it, str) for it in table.columns)
            and set(table.index) != set(table.columns)
        ):
            return list(table.itertuples(index=False, name=None)), vertices
        if (
            len(table.columns) <= 2
            or list(table.index) != list(table.columns)
            or not table.index.is_unique
        ):
            raise InputError(
                "a table must hold edges in two named columns, or be an adjacency matrix with the "
                "same labels on its rows and columns"
            )
        self.vertices = table.index.tolist()
        return table.to_numpy(), self.vertices

    def _read_networkx(self, graph: Any, has_vertices: bool) -> None:
        if has_vertices:
            raise InputError("a networkx graph has its own nodes, and takes no `vertices`")
        if graph.is_directed():
            logger.warning("the graph is directed, and its edges are taken as undirected")
        self.vertices = list(graph)
        self._read_edges(graph.edges(), None)

    def _read_matrix(self, matrix: Any, has_vertices: bool) -> None:
        import numpy

        if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
            raise InputError(f"an adjacency matrix must be square, and this one is {matrix.shape}")
        size = matrix.shape[0]
        if has_vertices and len(self.vertices) != size:
            raise InputError(f"the matrix has {size} rows, and `vertices` {len(self.vertices)}")
        self.vertices = self.vertices if has_vertices else list(range(size))
        if hasattr(matrix, "tocsr"):
            matrix = matrix.tocsr(copy=True)
            matrix.sum_duplicates()
        entries = matrix.data if hasattr(matrix, "tocsr") else numpy.asarray(matrix)
        if entries.dtype.kind not in "biuf" or numpy.isnan(entries).any():
            raise InputError("an adjacency matrix must hold numbers, and no NaN")
        rows, columns = matrix.nonzero()
        self.ends = numpy.column_stack([rows, columns]).astype(numpy.uint64).tobytes()
        self.first_loop = next(iter(rows[rows == columns].tolist()), None)

    def _read_edges(self, edges: Any, fault_of_new_vertex: str | None) -> None:
        # networkx's views of edges are both mappings and sets.
        is_table = isinstance(edges, Mapping)
        is_text = isinstance(edges, str | bytes | os.PathLike)
        if (
            is_text
            or is_table
            and not isinstance(edges, AbstractSet)
            or not isinstance(edges, Iterable)
        ):
            raise TypeError(f"expected {_KINDS}, and got {type(edges).__name__}")
        places = {vertex: place for place, vertex in enumerate(self.vertices)}
        ends = array.array("Q")
        for at, edge in enumerate(edges.tolist() if hasattr(edges, "tolist") else edges):
            try:
                first, second = [] if isinstance(edge, str | bytes) else edge
                u = places.setdefault(first, len(places))
                v = places.setdefault(second, len(places))
            except (TypeError, ValueError):
                raise InputError(f"edge {at} is {edge!r}, and must be a pair of vertices") from None
            ends.extend((u, v))
            if u == v and self.first_loop is None:
                self.first_loop = u
        added = list(itertools.islice(places, len(self.vertices), None))
        if any(it is None or isinstance(it, float) and math.isnan(it) for it in added):
            raise InputError("an edge has None or NaN in place of a vertex")
        if added and fault_of_new_vertex:
            raise InputError(f"the vertex {added[0]!r} {fault_of_new_vertex}")
        self.vertices += added
        self.ends = ends.tobytes()

    def _weights(self, weight: Any) -> list[str]:
        values: Sequence[Any]
        if isinstance(weight, Mapping):
            values = [weight.get(vertex) for vertex in self.vertices]
        elif callable(weight):
            values = [weight(vertex) for vertex in self.vertices]
        elif hasattr(weight, "__len__") and not isinstance(weight, AbstractSet):
            values = list(weight)
        else:
            raise TypeError(f"`weight` is {weight!r}; give a name, a dict, a list or a function")
        if len(values) != len(self.vertices):
            raise InputError(f"there are {len(values)} weights for {len(self.vertices)} vertices")
        return list(map(_decimal, self.vertices, values))


def _is_matrix(graph: Any) -> bool:
    """Whether a graph is given by its adjacency matrix. An array of two columns holds edges."""
    if hasattr(graph, "tocsr"):
        return True
    if not hasattr(graph, "nonzero") or not hasattr(graph, "shape") or len(graph.shape) != 2:
        return False
    if graph.shape == (2, 2):
        raise InputError("a 2 by 2 array may hold edges or be a matrix; give a list of edges")
    return bool(graph.shape[1] != 2)


def _decimal(vertex: Any, weight: Any) -> str:
    """A weight as the decimal number that Python prints for it."""
    if weight is None:
        raise InputError(f"the vertex {vertex!r} has no weight")
    if isinstance(weight, numbers.Integral) or type(weight).__name__ == "bool":
        return str(int(weight))
    if not isinstance(weight, numbers.Real | decimal.Decimal) or not math.isfinite(weight):
        raise InputError(f"the weight of the vertex {vertex!r} is {weight!r}, and no finite number")
    return str(float(weight) if isinstance(weight, numbers.Rational) else weight)
