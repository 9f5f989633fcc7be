"""Finds the HiGHS that pip or conda has installed for this Python."""

import importlib.machinery
import os
import sys

VARIABLE = "FRACOPT_HIGHS"
_FILE = {"win32": "highs.dll", "darwin": "libhighs.1.dylib"}.get(sys.platform, "libhighs.so.1")


def library() -> str | None:
    """The library's path. There is none if it is not installed, or if the user names another."""
    if os.environ.get(VARIABLE):
        return None
    # Importing highspy would import numpy too.
    spec = importlib.machinery.PathFinder.find_spec("highspy")
    folders = [*(spec and spec.submodule_search_locations or []), os.path.join(sys.prefix, "lib")]
    files = (os.path.join(folder, _FILE) for folder in folders)
    return next(filter(os.path.isfile, files), None)
