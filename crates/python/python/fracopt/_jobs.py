"""The options of every solve, and the wait for one that is running."""

import logging
import numbers
import os
import re
import time
from collections.abc import Callable
from typing import Any, TypeVar

from . import _highs, _native
from ._errors import Error, InputError

T = TypeVar("T")

logger = logging.getLogger("fracopt")

# Seconds between two looks at signals and logs, between two lines of progress, and that a solve
# has to hand in its result after Ctrl-C.
_STEP = 0.05
_PROGRESS = 5.0
_GRACE = 3.0


def whole(name: str, value: object, most: int) -> int:
    """An argument that must be a whole number from 0 to `most`."""
    if not isinstance(value, numbers.Integral) or not 0 <= int(value) <= most:
        raise InputError(f"`{name}` is {value!r}, and must be a whole number from 0 to {most}")
    return int(value)


def not_negative(name: str, value: object) -> float:
    """An argument that must be a number of at least 0."""
    if not isinstance(value, numbers.Real) or not float(value) >= 0:
        raise InputError(f"`{name}` is {value!r}, and must be a number of at least 0")
    return float(value)


def file_name(path: str | os.PathLike[str]) -> str:
    """The name of a file that exists, in a form that cannot be taken for a flag or a stream."""
    os.stat(name := os.fsdecode(path))
    return os.path.join(".", name) if name.startswith("-") else name


def watch_logs() -> None:
    """Has the solvers keep the events that the logger wants."""
    _native.set_log_level(min(logger.getEffectiveLevel(), 255))


class Options:
    """What every solve takes, checked. It is made as the solve starts."""

    def __init__(
        self, solver: str, method: str | None, time_limit: float | None, threads: int, seed: int
    ) -> None:
        for name, value in [("solver", solver), ("method", "" if method is None else method)]:
            if not isinstance(value, str):
                raise InputError(f"`{name}` is {value!r}, and must be a name")
        if solver.lower() not in ("cbc", "highs"):
            raise InputError(f"`solver` is {solver!r}, and this package has 'cbc' and 'highs'")
        self.solver = solver
        self.highs_library = _highs.library() if solver.lower() == "highs" else None
        self.method = method
        self.threads = whole("threads", threads, 1024)
        self.seed = whole("seed", seed, 2**64 - 1)
        self._limit = None if time_limit is None else not_negative("time_limit", time_limit)
        self._started = time.monotonic()
        watch_logs()

    @property
    def seconds(self) -> float:
        """The time so far."""
        return time.monotonic() - self._started

    @property
    def time_limit(self) -> float | None:
        """The time that is left."""
        return None if self._limit is None else max(self._limit - self.seconds, 0.0)


def in_python(message: str) -> str:
    """Turns the command's flags in a message into keyword arguments."""

    def keyword(flag: re.Match[str]) -> str:
        name, value = flag[1].replace("-", "_"), flag[2]
        if not value or value[0] == "<":
            return f"`{name}`"
        return f'`{name}="{value}"`' if value.islower() else f"`{name}={value}`"

    return re.sub(r"[`']--([a-z-]+)(?: ([^`']+))?[`']", keyword, message)


def wait(job: _native.Job, finish: Callable[[Any], T]) -> T:
    """Waits for a job, and returns what `finish` makes of its answer.

    Ctrl-C, or any exception of a signal handler, stops the job and is raised again. Its attribute
    `result` then holds the best result so far, or None.
    """
    due = time.monotonic() + _PROGRESS
    try:
        while not job.wait(_STEP):
            _pass_logs_on()
            if time.monotonic() > due and (progress := job.progress()):
                due = time.monotonic() + _PROGRESS
                logger.info("best %s, bound %s, %d nodes", *progress)
    except BaseException as interruption:
        job.cancel()
        vars(interruption)["result"] = _last_result(job, finish)
        raise
    _pass_logs_on()
    try:
        return finish(job.result())
    except Error as error:
        raise type(error)(in_python(str(error))) from None


def _last_result(job: _native.Job, finish: Callable[[Any], T]) -> T | None:
    # Short waits let a second Ctrl-C through.
    has_ended = any(job.wait(_STEP) for _ in range(round(_GRACE / _STEP)))
    _pass_logs_on()
    try:
        return finish(job.result()) if has_ended else None
    except Error as error:
        logger.warning("the stopped solve has no result: %s", in_python(str(error)))
        return None


def _pass_logs_on() -> None:
    for level, message in _native.take_logs():
        logger.log(level, "%s", in_python(message))
