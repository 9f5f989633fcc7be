"""The exceptions. An infeasible problem or a time limit is a status, and no exception."""


class Error(Exception):
    """Any error of fracopt's."""


class InputError(Error, ValueError):
    """The problem or an option is wrong, or past a size limit."""


class SolverError(Error, RuntimeError):
    """A solver failed, or its answer failed the check and was withheld."""
