from __future__ import annotations

import inspect
import warnings
from pathlib import Path
from typing import Any


class _Outcome:
    #: The result, or a sweep's folder, if there is one on the disk.
    path: Path | None = None
    #: What the command printed with ``--json``, if it got so far.
    summary: dict[str, Any] | None = None


class PsigridError(_Outcome, Exception):
    """A run that did not complete."""


class InputError(PsigridError, ValueError):
    """The problem or a flag was refused."""


class NumericalError(PsigridError):
    """The field blew up, or an iteration did not converge."""


class MachineError(PsigridError):
    """The machine failed the run, as a full disk does."""


class Stopped(PsigridError):
    """The run stopped with a checkpoint, at `max_time` or on a signal."""


class Interrupted(_Outcome, KeyboardInterrupt):
    """Ctrl-C stopped the run. ``except Exception`` does not catch it."""


class PsigridWarning(UserWarning):
    """A warning of the solver, such as that the grid is too coarse."""


ERRORS: dict[str, type[PsigridError]] = {
    "input": InputError,
    "numerical": NumericalError,
    "system": MachineError,
}


def warn(message: str) -> None:
    """Warns in the name of the line that called this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, PsigridWarning, stacklevel=level)
