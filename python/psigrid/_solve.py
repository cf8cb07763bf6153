from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Union

import xarray as xr

from ._command import Ending, call
from ._datasets import open_ensemble, open_result, open_sweep
from ._errors import (
    ERRORS,
    InputError,
    Interrupted,
    MachineError,
    PsigridError,
    Stopped,
    warn,
)
from ._progress import ProgressOption, display_for
from ._run_file import Encoder, names_output

PathName = Union[str, "os.PathLike[str]"]
Problem = Union[PathName, Mapping[str, Any]]


def run(
    problem: Problem,
    *,
    out: PathName | None = None,
    set: Mapping[str, Any] | None = None,
    progress: ProgressOption = None,
    **flags: Any,
) -> xr.Dataset:
    """Solves a run file, given as a path or as a dict.

    `out` names the result. If neither it nor ``output.file`` does, a
    completed run leaves no file. `set` changes dotted keys, as in
    ``{"grid.intervals": 1024}``. `progress` forces the bar on or off, or
    is a function that gets each `Progress`. Other keywords are flags of
    the command: ``threads=4``, ``force=True``, ``max_time="2h"``.
    """
    return _solve("run", problem, progress, dict(flags, out=out, set=set))


def ground_state(
    problem: Problem,
    *,
    out: PathName | None = None,
    set: Mapping[str, Any] | None = None,
    progress: ProgressOption = None,
    **flags: Any,
) -> xr.Dataset:
    """Finds the ground state of a run file. The keywords are as for `run`."""
    flags.update(out=out, set=set)
    return _solve("ground-state", problem, progress, flags)


def resume(
    path: PathName,
    *,
    end: float | None = None,
    out: PathName | None = None,
    progress: ProgressOption = None,
    **flags: Any,
) -> xr.Dataset:
    """Continues a result from its checkpoint, perhaps to a new `end`."""
    return _solve("resume", path, progress, dict(flags, end=end, out=out))


def sweep(
    problem: Problem,
    vary: Mapping[str, Iterable[Any]] | Iterable[str],
    *,
    out: PathName | None = None,
    set: Mapping[str, Any] | None = None,
    progress: ProgressOption = None,
    **flags: Any,
) -> xr.Dataset:
    """Runs every combination of values, as in ``{"parameters.g": [1, 2]}``.

    Each key becomes a dimension, under its last part. `out` names the
    folder; called again with it, a sweep skips what is finished.
    """
    if flags.get("slurm") and out is None:
        raise InputError("out: a sweep on Slurm needs a folder. Name one.")
    flags.update(vary=vary, out=out, set=set)
    return _solve("sweep", problem, progress, flags)


def open(path: PathName) -> xr.Dataset:
    """Opens a result, the folder of a sweep, or its ``ensemble.h5``."""
    place = Path(path)
    if place.is_dir() or place.name == "index.json":
        return open_sweep(place if place.is_dir() else place.parent)
    if not place.exists():
        raise InputError(f"{place}: no such file or folder.")
    return open_ensemble(place) or open_result(place)


def _is_named(
    command: str, problem: Mapping[str, Any] | Path, flags: Mapping[str, Any]
) -> bool:
    if command == "resume" or flags["out"] is not None:
        return True
    if command == "sweep":
        return False
    return "output.file" in str(flags["set"]) or names_output(problem)


def _solve(
    command: str,
    given: Problem,
    progress: ProgressOption,
    flags: dict[str, Any],
) -> xr.Dataset:
    problem: Mapping[str, Any] | Path
    problem = given if isinstance(given, Mapping) else Path(given)
    is_sweep = command == "sweep"
    is_named = _is_named(command, problem, flags)
    scratch = Path(tempfile.mkdtemp(prefix="psigrid-"))
    unnamed = scratch / ("sweep" if is_sweep else "result.h5")
    if not is_named:
        flags["out"] = unnamed
    is_loaded = False
    try:
        # A sweep's points may read their inputs later, and elsewhere.
        is_lasting = is_sweep and is_named
        home = Path(flags["out"]) if is_lasting else scratch
        encoder = Encoder(home / "inputs")
        if isinstance(problem, Mapping):
            file = scratch / "problem.json"
            encoder.run_file(problem, file)
        else:
            file = problem.absolute()
        words = [command, str(file), *encoder.flags(flags)]
        ending = call(words, display_for(progress))
        path = _result_of(ending, flags["out"])
        _raise_unless_done(ending, path, is_sweep)
        assert path
        for message in ending.printed.get("warnings", []):
            if message not in ending.warnings:
                warn(message)
        reader = open_sweep if is_sweep else open_result
        dataset = reader(path, ending.printed)
        if not is_named:
            dataset.load()
        is_loaded = True
        return dataset
    except BaseException as error:
        # Such as Ctrl-C, or too little memory, while the result is loaded.
        if unnamed.exists() and getattr(error, "path", None) is None:
            setattr(error, "path", unnamed)
        raise
    finally:
        if is_loaded or not unnamed.exists():
            shutil.rmtree(scratch, ignore_errors=True)


def _result_of(ending: Ending, out: PathName | None) -> Path | None:
    name = ending.printed.get("output") or ending.printed.get("folder")
    # A refusal has written nothing, so what lies there is another run.
    if not name and "failure" not in ending.printed:
        name = out
    return Path(name).absolute() if name and os.path.exists(name) else None


def _raise_unless_done(
    ending: Ending, path: Path | None, is_sweep: bool
) -> None:
    printed, interruption = ending.printed, ending.interruption
    if interruption and not isinstance(interruption, KeyboardInterrupt):
        raise interruption
    if ending.code == 0 and path and not interruption:
        return
    shown = repr(str(path))
    again = (
        f"To go on, call the same sweep with out={shown}."
        if is_sweep
        else f"To go on: psigrid.resume({shown})"
    )
    error: PsigridError | Interrupted
    if interruption:
        error = Interrupted(again if path else "No result was begun.")
    elif printed.get("status") == "stopped":
        error = Stopped(f"Stopped with a checkpoint. {again}")
    else:
        error = _failure_of(ending, path)
    error.path, error.summary = path, printed or None
    raise error from None


def _failure_of(ending: Ending, path: Path | None) -> PsigridError:
    points = ending.printed.get("points", [ending.printed])
    failed = [point for point in points if point.get("failure")]
    kept = f"\nWhat was finished is in {path}." if path else ""
    if not failed:
        complaint = "".join(ending.complaints[-20:]).strip()
        cause = f"psigrid ended with code {ending.code}. {complaint}"
        return MachineError(cause.strip() + kept)
    failure = failed[0]["failure"]
    message = failure["message"]
    if "parameters" in failed[0]:
        count = f"{len(failed)} of {len(points)} points failed"
        message = f"{count}. The first, {failed[0]['parameters']}: {message}"
    # The command line has said where its files are.
    is_told = path is not None and path.name in message
    return ERRORS[failure["kind"]](message if is_told else message + kept)
