"""Turns pandas tables into the text that the command's reader takes."""

import os
import re
from collections.abc import Mapping
from typing import Any

from ._errors import InputError
from ._jobs import file_name

# Headings under which a first column of whole numbers holds names, and under which it does not.
_NAMES = re.compile(r"^(users?|ue|imsi|index|site|level_0|unnamed: 0)$|(^u?|[\s_]|user|ue)id$")
_NUMBERS = {"base", "x", "y", "demand"}


class Tables:
    """The tables of one problem, each under a path that stands for it."""

    def __init__(self, snapshot_column: Any) -> None:
        self._snapshot_column = snapshot_column
        self.contents: dict[str, tuple[str, bytes]] = {}
        self.has_files = False
        self._labels: dict[str, Any] = {}

    def snapshots(self, gains: Any) -> list[str]:
        """The path of each snapshot in one table, or in a list or a dict of them."""
        if isinstance(gains, list | tuple):
            gains = dict(enumerate(gains))
        if not isinstance(gains, Mapping):
            return [self.add(gains, "gains", "the table")]
        if not gains:
            raise InputError("there is no table of gains")
        self._labels |= {str(key).replace("/", "_"): key for key in gains}
        return [self.add(table, str(key), f"the table {key!r}") for key, table in gains.items()]

    def add(self, table: Any, key: str, name: str) -> str:
        """The path of a table, which is its own if it is a file."""
        if isinstance(table, str | os.PathLike):
            self.has_files = True
            return file_name(table)
        if not hasattr(table, "to_csv"):
            raise TypeError(f"{name} is {type(table).__name__}; give a pandas DataFrame or a path")
        table = table if hasattr(table, "columns") else table.to_frame("gain")
        if table.columns.nlevels > 1:
            raise InputError(f"{name} has several levels of columns; give each column one name")
        table = _with_names_first(table, name, self._snapshot_column)
        self._remember(table.columns)
        for at, kind in enumerate(table.dtypes):
            if kind.kind != "f":
                self._remember(table.iloc[:, at].tolist())
        # The folder keeps equal keys apart, and the command names a snapshot after its file.
        path = f"{len(self.contents)}/{key.replace('/', '_')}.csv"
        self.contents[path] = name, table.to_csv(index=False).encode()
        return path

    def _remember(self, labels: Any) -> None:
        for label in labels:
            self._labels.setdefault(str(label).strip(), label)

    def label(self, name: str) -> Any:
        """The table's own label for a name in the result, such as 7 for "7"."""
        return self._labels.get(name, name)


def _with_names_first(table: Any, name: str, snapshot_column: Any) -> Any:
    """A table whose names are in its columns, and whose index is never read as gains."""
    table, index = table.infer_objects(), table.index
    headings = [str(heading).strip().lower() for heading in table.columns]
    if {"user", "name"} & set(headings):
        needed = [
            level
            for level in index.names
            if level is not None and level not in table.columns
            if level == snapshot_column or index.get_level_values(level).dtype.kind not in "biuf"
        ]
        return table.reset_index(needed) if needed else table
    if all(level is not None and level in table.columns for level in index.names):
        return table[[*index.names, *table.columns.drop(index.names)]]
    only_counts = index.names == [None] and index.dtype.kind in "iu" and index.is_unique
    if only_counts and headings and isinstance(table.columns[0], str):
        kind = table.dtypes.iloc[0].kind
        if kind not in "biuf" or kind != "f" and _NAMES.search(headings[0]):
            return table
        if kind != "f" and headings[0] not in _NUMBERS:
            raise InputError(
                f"{name}: its first column, {table.columns[0]!r}, holds whole numbers that may be "
                "names or gains; for names, make it the index, and for gains, call "
                '`.rename_axis("user")`'
            )
    defaults = ["user", "receiver"] + [f"level {at}" for at in range(2, index.nlevels)]
    pairs = zip(index.names, defaults, strict=False)
    names = [default if own is None else own for own, default in pairs]
    return table.rename_axis(names).reset_index(allow_duplicates=True)
