"""How a result looks in a terminal and in a notebook."""

import html
from collections.abc import Sequence

# The most entries of a list that are shown.
FEW = 20

Rows = list[tuple[str, str]]


def figure(value: float | None) -> str:
    """A number to ten significant digits, which is past what any solve proves."""
    if value is None:
        return "-"
    return str(value) if isinstance(value, int) else f"{value + 0.0:.10g}"


def listed(items: Sequence[object]) -> str:
    """The first few of some items, on one line."""
    more = f", and {len(items) - FEW} more" if len(items) > FEW else ""
    return ", ".join(map(str, items[:FEW])) + more if items else "none"


class Displayed:
    """A result that is shown as tables of two columns, the answer first."""

    def _tables(self) -> list[Rows]:
        raise NotImplementedError

    def __repr__(self) -> str:
        def text(rows: Rows) -> str:
            width = max(len(key) for key, value in rows if value)
            return "\n".join(f"{key:{width}}  {value}".rstrip() for key, value in rows)

        return "\n\n".join(text(rows) for rows in self._tables() if rows)

    def _repr_html_(self) -> str:
        def row(key: str, value: str) -> str:
            key, value, left = html.escape(key), html.escape(value), 'style="text-align: left"'
            if not value:
                return f'<tr><td colspan="2" {left}>{key}</td></tr>'
            return f"<tr><th {left}>{key}</th><td {left}>{value}</td></tr>"

        tables = ("".join(row(*cells) for cells in rows) for rows in self._tables() if rows)
        return "".join(f"<table>{rows}</table>" for rows in tables)
