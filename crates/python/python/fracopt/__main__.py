"""The `fracopt` command."""

import os
import signal
import sys

from . import _highs, _native


def main() -> None:
    """Runs the command on this process's arguments, and ends the process."""
    if library := _highs.library():
        os.environ[_highs.VARIABLE] = library
    # Python's handler would hold Ctrl-C back until the command returns, which it never does.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    _native.main(sys.argv[1:])


if __name__ == "__main__":
    main()
