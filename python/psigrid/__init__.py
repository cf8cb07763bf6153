"""Runs the psigrid solver, and gives its results as xarray datasets."""

from ._errors import (
    InputError,
    Interrupted,
    MachineError,
    NumericalError,
    PsigridError,
    PsigridWarning,
    Stopped,
)
from ._progress import Progress
from ._solve import ground_state, open, resume, run, sweep

__all__ = [
    "InputError",
    "Interrupted",
    "MachineError",
    "NumericalError",
    "Progress",
    "PsigridError",
    "PsigridWarning",
    "Stopped",
    "ground_state",
    "open",
    "resume",
    "run",
    "sweep",
]
