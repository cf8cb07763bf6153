from __future__ import annotations

import html
import shutil
import sys
import time
from typing import Any, Callable, NamedTuple, Union


class Progress(NamedTuple):
    """How far a run or a sweep has got."""

    #: From 0 to 1.
    fraction: float
    #: Such as "t = 1.5, step 300, 950 steps/s, 12 s left".
    text: str


ProgressOption = Union[bool, Callable[[Progress], object], None]

SECONDS_BETWEEN_UPDATES = 0.1
BAR_LENGTH = 20


class Display:
    """Hands progress to a function of the user's, if there is one."""

    def __init__(self, show: Callable[[Progress], object] | None = None):
        self._show = show

    def update(self, progress: Progress) -> None:
        if self._show:
            self._show(progress)

    def clear(self) -> None:
        """Makes way for other text. The next update shows again."""


class _Bar(Display):
    _due = 0.0

    def update(self, progress: Progress) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + SECONDS_BETWEEN_UPDATES
            self._draw(progress)

    def _draw(self, progress: Progress) -> None:
        raise NotImplementedError


class _TerminalBar(_Bar):
    _width = 0

    def _write(self, line: str) -> None:
        sys.stderr.write(f"\r{line.ljust(self._width)}\r")
        sys.stderr.flush()
        self._width = len(line)

    def _draw(self, progress: Progress) -> None:
        bar = ("#" * int(BAR_LENGTH * progress.fraction)).ljust(BAR_LENGTH)
        line = f"[{bar}] {progress.fraction:4.0%}  {progress.text}"
        self._write(line[:shutil.get_terminal_size().columns - 1])

    def clear(self) -> None:
        if self._width:
            self._write("")


class _NotebookBar(_Bar):
    """Plain HTML, which needs no widgets."""

    _handle: Any = None

    def _draw(self, progress: Progress) -> None:
        from IPython.display import display

        text = f"{progress.fraction:.0%}  {progress.text}"
        bar = f'<progress value="{progress.fraction}" max="1"></progress>'
        shown = {"text/plain": text, "text/html": f"{bar} {html.escape(text)}"}
        if self._handle:
            self._handle.update(shown, raw=True)
        else:
            self._handle = display(shown, raw=True, display_id=True)

    def clear(self) -> None:
        if self._handle:
            self._handle.update({"text/plain": "", "text/html": ""}, raw=True)


def _is_in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def display_for(option: ProgressOption) -> Display:
    if callable(option):
        return Display(option)
    if option is False:
        return Display()
    if _is_in_notebook():
        return _NotebookBar()
    is_terminal = sys.stderr is not None and sys.stderr.isatty()
    return _TerminalBar() if option or is_terminal else Display()
