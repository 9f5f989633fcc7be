"""Placement of distributed antennas in a CDMA cell."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _jobs, _native
from ._display import Displayed, Rows, figure, listed
from ._errors import InputError
from ._tables import Tables

if TYPE_CHECKING:
    import pandas

Records = list[dict[str, Any]]

# The command's flags for files, shards and the terminal.
_COMMAND_ONLY = {"csv", "json", "list_users", "quiet", "report", "shard", "verbose"}
_NAME_LISTS = {"femto", "forbid", "ignore", "require"}


@dataclass(frozen=True, repr=False)
class AntennaPlan(Displayed):
    """The chosen sites, and who is served at what power."""

    status: str
    """`optimal`, or `feasible` if that is not proved."""
    objective: float
    """The users served, or with services their total weight."""
    bound: float | None
    """A value that no plan beats."""
    antennas: list[Any]
    """The chosen sites, by the table's own labels."""
    users: Records
    """An entry for each connection that is admitted."""
    left_out: Records
    """An entry for each user who lacks a connection, with the reason."""
    snapshots: Records
    """An entry for each snapshot, if there are several."""
    alternatives: Records
    """The next best sets of sites, if they were asked for."""
    seconds: float
    _json: str

    def users_table(self) -> pandas.DataFrame:
        """`users` as a pandas table."""
        return _table(self.users, "name cell power sinr margin_db")

    def left_out_table(self) -> pandas.DataFrame:
        """`left_out` as a pandas table."""
        return _table(self.left_out, "name cell count reason")

    def snapshots_table(self) -> pandas.DataFrame:
        """`snapshots` as a pandas table."""
        return _table(self.snapshots, "snapshot objective served left_out")

    def alternatives_table(self) -> pandas.DataFrame:
        """`alternatives` as a pandas table."""
        return _table(self.alternatives, "antennas status objective bound loss")

    def to_json(self) -> str:
        """The plan as `fracopt das plan --json` prints it, and `fracopt das check` reads it."""
        return self._json

    def _tables(self) -> list[Rows]:
        demand = len(self.users) + sum(entry["count"] for entry in self.left_out)
        spread = f" in {len(self.snapshots)} snapshots" if len(self.snapshots) > 1 else ""
        head = [
            ("antennas", listed(self.antennas)),
            ("users", f"{len(self.users)} of {demand}{spread}"),
            ("status", self.status),
            ("objective", figure(self.objective)),
            ("bound", figure(self.bound)),
            ("seconds", f"{self.seconds:.3f}"),
        ]
        others = [
            (f"place {place}", f"{listed(entry['antennas'])}, which loses {figure(entry['loss'])}")
            for place, entry in enumerate(self.alternatives, 2)
        ]
        return [head, others]


def _table(records: Records, columns: str) -> pandas.DataFrame:
    import pandas

    return pandas.DataFrame(records, columns=None if records else columns.split())


def plan_antennas(
    gains: Any,
    antennas: int,
    *,
    sites: Any = None,
    femto: Any = (),
    femto_users: Mapping[Hashable, Iterable[Hashable]] | None = None,
    femto_cap: int | Mapping[Hashable, int] | None = None,
    solver: str = "cbc",
    method: str = "search",
    time_limit: float | None = None,
    threads: int = 0,
    seed: int = 0,
    **flags: Any,
) -> AntennaPlan:
    """Chooses the sites that serve the most users, each at its least power.

    Args:
        gains: A pandas table or a file, with a row for each user and a column for each receiver,
            or with a row for each pair. The first receiver is the base station. A list or a dict
            of tables holds snapshots, for which one choice of sites is made.
        antennas: How many antennas to place besides the base.
        sites: A table or a file of the receivers' positions, for gains from positions.
        femto: The receivers that are femtocells.
        femto_users: For each femtocell with closed access, the only users who may use it.
        femto_cap: The most users of a femtocell: one number for all, or one for each by name.
        solver: The back end of the methods that need one, "cbc" or "highs".
        method: A method of `fracopt das plan`.
        time_limit: Seconds on the wall clock, after which the best plan so far is returned.
        threads: Threads of the search. The default is one for each core.
        seed: The seed of all random choices.
        flags: The other flags of `fracopt das plan`, such as `base="b"`, `forbid=["s3"]`,
            `units="loss-db"`, `budget_db=140`, `sinr_db=7`, `services=True`, `goal="worst"` and
            `alternatives=3`.
    """
    options = _jobs.Options(solver, method, time_limit, threads, seed)
    tables = Tables(flags.get("snapshot_column"))
    if refused := _COMMAND_ONLY & flags.keys():
        raise InputError(f"`{min(refused)}` is a flag of the command only")
    paths = tables.snapshots(gains)
    flags |= {
        "antennas": _jobs.whole("antennas", antennas, 10**6),
        "femto": femto,
        "method": method,
    }
    flags |= {"threads": options.threads, "seed": options.seed}
    flags["sites"] = None if sites is None else tables.add(sites, "sites", "the table of sites")
    if not tables.has_files:
        flags.setdefault("decimal", "point")
    arguments = [it for name, value in flags.items() if (it := _flag(name, value))]
    for cell, users in (femto_users or {}).items():
        arguments.append(f"--femto-users={cell}={_names(users)}")
    if isinstance(femto_cap, Mapping):
        arguments.append(f"--femto-cap={_names([f'{it}={cap}' for it, cap in femto_cap.items()])}")
    elif femto_cap is not None:
        arguments.append(f"--femto-cap={femto_cap}")
    job = _native.plan_antennas([*arguments, "--", *paths], tables.contents, options)
    return _jobs.wait(job, lambda text: _plan(text, tables, options.seconds))


def _flag(name: str, value: Any) -> str | None:
    flag = "--" + name.replace("_", "-")
    if value is None or value is False:
        return None
    if value is True:
        return flag
    if name in _NAME_LISTS:
        return f"{flag}={_names(value)}"
    return f"{flag}={','.join(map(str, value)) if isinstance(value, list | tuple) else value}"


def _names(names: Any) -> str:
    """One name or several as a line of CSV."""
    is_one = isinstance(names, str) or not isinstance(names, Iterable)
    quoted = (str(name).replace('"', '""') for name in ([names] if is_one else names))
    return ",".join(f'"{name}"' for name in quoted)


def _plan(text: str, tables: Tables, seconds: float) -> AntennaPlan:
    plan = json.loads(text)

    def entries(key: str) -> Records:
        found = []
        for snapshot in plan.get("snapshots", [plan]):
            own = {} if snapshot is plan else {"snapshot": tables.label(snapshot["name"])}
            for entry in snapshot[key]:
                found.append(own | entry | {it: tables.label(entry[it]) for it in ("name", "cell")})
        return found

    def sites(entry: dict[str, Any]) -> list[Any]:
        return [tables.label(name) for name in entry["antennas"]]

    snapshots = [
        {
            "snapshot": tables.label(snapshot["name"]),
            "objective": snapshot["objective"],
            "served": len(snapshot["users"]),
            "left_out": sum(entry["count"] for entry in snapshot["left_out"]),
        }
        for snapshot in plan.get("snapshots", [])
    ]
    return AntennaPlan(
        status=plan["status"],
        objective=plan["objective"],
        bound=plan["bound"],
        antennas=sites(plan),
        users=entries("users"),
        left_out=entries("left_out"),
        snapshots=snapshots,
        alternatives=[it | {"antennas": sites(it)} for it in plan.get("alternatives", [])],
        seconds=seconds,
        _json=text,
    )
