"""What the package raises and warns of."""

import sys
import warnings


class Error(Exception):
    """Any failure of muster."""


class InputError(Error, ValueError):
    """The data or a keyword is wrong, or could be read in two ways."""


class ClusterError(Error):
    """A cluster has refused a request, or a job has failed."""


class UnreachableError(ClusterError, ConnectionError):
    """No coordinator answers. Asking again is always safe."""


class ReadingWarning(UserWarning):
    """The data was read under an assumption, or some of it was left out, added or rounded."""


def warn(message: str, kind: type[Warning] = ReadingWarning) -> None:
    """Warn at the line that called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, kind, stacklevel=level)
