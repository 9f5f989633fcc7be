"""Maximum independent sets and cliques, and their numbers."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from types import SimpleNamespace
from typing import Any, TypeVar

from . import _jobs, _native
from ._display import Displayed, Rows, figure, listed
from ._errors import InputError
from ._graph_input import NumberedGraph

T = TypeVar("T")


@dataclass(frozen=True, repr=False)
class GraphResult(Displayed):
    """The best set that was found."""

    status: str
    """`optimal`, or `feasible` if a limit stopped the search."""
    objective: float | None
    """The set's size or total weight. It is an int if it is whole."""
    bound: float | None
    """A size or weight that no set beats."""
    vertices: list[Any] | None
    """The set, in the graph's own nodes."""
    seconds: float

    def _tables(self) -> list[Rows]:
        rows = [
            ("status", self.status),
            ("objective", figure(self.objective)),
            ("bound", figure(self.bound)),
            ("vertices", "-" if self.vertices is None else listed(self.vertices)),
            ("seconds", f"{self.seconds:.3f}"),
        ]
        return [rows]


@dataclass(frozen=True, repr=False)
class CountResult(GraphResult):
    """The number of best sets, and one of them. A count of maximal sets has the number alone."""

    count: int | None
    """The exact number, or None if a limit stopped the count. The status is then not `optimal`."""

    def _tables(self) -> list[Rows]:
        # Python refuses to print an int of thousands of digits.
        count = "-" if self.count is None else f"{Decimal(self.count):.60g}"
        count += " (rounded here)" if "e" in count else ""
        status, *rest = (row for row in super()._tables()[0] if row[1] != "-")
        return [[status, ("count", count), *rest]]


def independent_set(
    graph: Any,
    weight: Any = None,
    *,
    vertices: Iterable[Hashable] | None = None,
    loops: str | None = None,
    solver: str = "cbc",
    method: str | None = None,
    time_limit: float | None = None,
    threads: int = 0,
    seed: int = 0,
) -> GraphResult:
    """Finds the most vertices, or the heaviest, of which no two are adjacent.

    Args:
        graph: A networkx graph, an adjacency matrix of scipy's or numpy's, or pairs of vertices.
        weight: The vertices' weights: the name of a networkx attribute, a dict, a function, or a
            list in the order of the vertices. Sums of weights are exact. A vertex whose weight is
            not positive is never chosen.
        vertices: All the vertices of a list of edges, for those that have no edge, or the names
            of a matrix's rows.
        loops: "exclude" keeps a vertex with a self-loop out of the set. The default is "ignore",
            with a warning.
        solver: The back end of the methods that need one, "cbc" or "highs".
        method: A method of `fracopt graph solve`. The default is "search".
        time_limit: Seconds on the wall clock, after which the best result so far is returned.
        threads: Threads of the search. The default is one for each core.
        seed: The seed of all random choices.
    """
    options = _jobs.Options(solver, method, time_limit, threads, seed)
    return _run(NumberedGraph(graph, weight, vertices), False, "solve", loops, options, _best)


def clique(
    graph: Any,
    weight: Any = None,
    *,
    vertices: Iterable[Hashable] | None = None,
    loops: str | None = None,
    solver: str = "cbc",
    method: str | None = None,
    time_limit: float | None = None,
    threads: int = 0,
    seed: int = 0,
) -> GraphResult:
    """Finds the most vertices, or the heaviest, of which every two are adjacent.

    The arguments are those of `independent_set`.
    """
    options = _jobs.Options(solver, method, time_limit, threads, seed)
    return _run(NumberedGraph(graph, weight, vertices), True, "solve", loops, options, _best)


def count_independent_sets(
    graph: Any,
    weight: Any = None,
    *,
    maximal: bool = False,
    vertices: Iterable[Hashable] | None = None,
    loops: str | None = None,
    solver: str = "cbc",
    method: str | None = None,
    time_limit: float | None = None,
    threads: int = 0,
    seed: int = 0,
) -> CountResult:
    """Counts the independent sets of the greatest size or weight, exactly.

    With `maximal`, it counts all those to which no vertex can be added, whatever their size. The
    other arguments are those of `independent_set`.
    """
    options = _jobs.Options(solver, method, time_limit, threads, seed)
    task = _counting(maximal, weight)
    return _run(NumberedGraph(graph, weight, vertices), False, task, loops, options, _counted)


def count_cliques(
    graph: Any,
    weight: Any = None,
    *,
    maximal: bool = False,
    vertices: Iterable[Hashable] | None = None,
    loops: str | None = None,
    solver: str = "cbc",
    method: str | None = None,
    time_limit: float | None = None,
    threads: int = 0,
    seed: int = 0,
) -> CountResult:
    """Counts the cliques of the greatest size or weight, as `count_independent_sets` does."""
    options = _jobs.Options(solver, method, time_limit, threads, seed)
    task = _counting(maximal, weight)
    return _run(NumberedGraph(graph, weight, vertices), True, task, loops, options, _counted)


def _counting(maximal: bool, weight: Any) -> str:
    if maximal and weight is not None:
        raise InputError("weights do not change which sets are maximal; leave out `weight`")
    return "count-maximal" if maximal else "count"


def _best(count: None, **fields: Any) -> GraphResult:
    return GraphResult(**fields)


def _counted(status: str, **fields: Any) -> CountResult:
    # "Optimal" would promise the count too.
    stopped = "unknown" if fields["vertices"] is None else "feasible"
    return CountResult(status=stopped if fields["count"] is None else "optimal", **fields)


def _run(
    graph: NumberedGraph,
    is_clique: bool,
    task: str,
    loops: str | None,
    options: _jobs.Options,
    make_result: Callable[..., T],
) -> T:
    if loops not in (None, "ignore", "exclude"):
        raise InputError(f"`loops` is {loops!r}, and must be 'ignore' or 'exclude'")
    if loops is None and graph.first_loop is not None:
        _jobs.logger.warning(
            'ignoring self-loops, such as the one at %r; pass `loops="exclude"` to keep such '
            'vertices out, or `loops="ignore"`',
            graph.vertices[graph.first_loop],
        )
    question = SimpleNamespace(
        vertex_count=len(graph.vertices),
        ends=graph.ends,
        weights=graph.weights,
        is_clique=is_clique,
        excludes_loops=loops == "exclude",
        task=task,
    )

    def finish(answer: dict[str, Any]) -> T:
        for key in ("objective", "bound"):
            if (text := answer[key]) is not None:
                answer[key] = float(text) if "." in text else int(text)
        if answer["vertices"] is not None:
            answer["vertices"] = [graph.vertices[place] for place in answer["vertices"]]
        return make_result(**answer, seconds=options.seconds)

    return _jobs.wait(_native.solve_graph(question, options), finish)
