"""Turns pandas tables into the text that the command's reader takes."""

import os
import re
from collections.abc import Mapping
from typing import Any

from ._errors import InputError
from ._jobs import file_name

# The headings of a first column of numbers that are names, and not gains.
_NAMES = re.compile(r"(^|[\s_])(id|name|site|ue|user|unnamed)\b|_id$", re.IGNORECASE)


class Tables:
    """The tables of one problem, each under a path that stands for it."""

    def __init__(self) -> None:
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
        self._remember(gains)
        return [self.add(table, str(key), f"the table {key!r}") for key, table in gains.items()]

    def add(self, table: Any, key: str, name: str) -> str:
        """The path of a table, which is its own if it is a file."""
        if isinstance(table, str | os.PathLike):
            self.has_files = True
            return file_name(table)
        if not hasattr(table, "to_csv"):
            raise TypeError(f"{name} is {type(table).__name__}; give a pandas DataFrame or a path")
        table = _with_names_first(table if hasattr(table, "columns") else table.to_frame("gain"))
        if table.columns.nlevels > 1:
            raise InputError(f"{name} has several levels of columns; give each column one name")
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


def _with_names_first(table: Any) -> Any:
    """A table with its index as the first columns, unless the index only counts the rows."""
    is_count = table.index.names == [None] and table.index.dtype.kind in "iu"
    if is_count and len(table.columns):
        headings = [str(heading).strip().lower() for heading in table.columns]
        is_text = table.dtypes.iloc[0].kind not in "biuf"
        if is_text or _NAMES.search(headings[0]) or {"user", "name"} & set(headings):
            return table
    defaults = ["user", "receiver"] + [f"level {at}" for at in range(2, table.index.nlevels)]
    pairs = zip(table.index.names, defaults, strict=False)
    names = [default if own is None else own for own, default in pairs]
    # `set_index(..., drop=False)` leaves the names in both places.
    if all(name in table.columns for name in names):
        return table
    return table.rename_axis(names).reset_index(allow_duplicates=True)
