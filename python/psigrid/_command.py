"""Starts the command line, and follows it to its end."""

from __future__ import annotations

import json
import os
import shlex
import shutil
import subprocess
import tempfile
from dataclasses import dataclass, field
from typing import IO, Any

from ._errors import MachineError, warn
from ._progress import Display, Progress


@dataclass
class Ending:
    code: int = 0
    #: What ``--json`` printed. A process that was killed prints nothing.
    printed: dict[str, Any] = field(default_factory=dict)
    #: The lines of standard error that were no events.
    complaints: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: What was raised here while the command ran, as by Ctrl-C.
    interruption: BaseException | None = None


def find_command() -> list[str]:
    given = os.environ.get("PSIGRID_COMMAND", "").strip() or "psigrid"
    if os.path.isfile(given) and given != "psigrid":
        words = [os.path.abspath(given)]
    else:
        words = shlex.split(given, posix=os.name != "nt")
    if words[0].endswith(".js"):
        words.insert(0, "node")
    program = shutil.which(words[0])
    if not program:
        raise MachineError(
            f'The command "{words[0]}" was not found. Put psigrid on the '
            "PATH, or set PSIGRID_COMMAND to the path of its dist/cli.js."
        )
    return [program, *words[1:]]


def _parse(text: str) -> dict[str, Any]:
    try:
        parsed = json.loads(text)
    except ValueError:
        return {}
    return parsed if isinstance(parsed, dict) else {}


def _follow(events: IO[str], display: Display, ending: Ending) -> None:
    for line in events:
        event = _parse(line)
        if "fraction" in event:
            display.update(Progress(event["fraction"], event["text"]))
        elif "warning" in event:
            display.clear()
            ending.warnings.append(event["warning"])
            warn(event["warning"])
        else:
            ending.complaints.append(line)


def _stop(process: subprocess.Popen[str], events: IO[str]) -> None:
    """Waits for the checkpoint, unless Ctrl-C comes again."""
    try:
        # A terminal's Ctrl-C has reached the process too, which would take
        # SIGINT for a second one. On Windows, terminate() would kill it.
        if os.name != "nt":
            process.terminate()
        events.read()
        process.wait()
    except BaseException:
        process.kill()
        process.wait()


def call(words: list[str], display: Display) -> Ending:
    ending = Ending()
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        try:
            process = subprocess.Popen(
                [*find_command(), *words, "--json"],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                env={**os.environ, "PSIGRID_EVENTS": "1"},
            )
        except OSError as error:
            raise MachineError(f"psigrid could not start: {error}") from None
        assert process.stderr
        with process.stderr as events:
            try:
                _follow(events, display, ending)
                process.wait()
            except BaseException as error:
                ending.interruption = error
                _stop(process, events)
        display.clear()
        ending.code = process.returncode
        output.seek(0)
        ending.printed = _parse(output.read())
    return ending
