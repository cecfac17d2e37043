"""Results on standard output; notes, errors and progress on standard error."""

from __future__ import annotations

import contextlib
import enum
import os
import re
import stat
import sys
import time
from collections.abc import Iterator
from typing import Any

from .._messages import Argument, spelled
from .._show.tables import printable

SUBCOMMANDS = ("watch", "compare", "scan", "simulate")
_PROGRESS_DELAY = 0.5  # seconds; quicker work gets no bar, and does not pay for importing tqdm


class Exit(enum.IntEnum):
    OK = 0
    NOT_CONVERGED = 1
    ERROR = 2
    # As a shell reports a program that a signal ended: 128 + SIGINT, 128 + SIGPIPE.
    INTERRUPTED = 130
    PIPE_CLOSED = 141


class CommandError(Exception):
    """Something that the user can put right. The `lines` go below it, as they are."""

    def __init__(self, message: str, *lines: str) -> None:
        super().__init__(message)
        self.lines = lines


def encoding() -> str:
    return getattr(sys.stdout, "encoding", None) or "utf-8"


def width() -> int:
    """Return the length at which to wrap sentences."""
    try:
        return min(100, max(40, os.get_terminal_size(sys.stdout.fileno()).columns or 100))
    except (AttributeError, OSError, ValueError):
        return 100


def write(text: str) -> None:
    """Print results, whose names the caller has made printable."""
    if not text.isascii():
        text = text.encode(encoding(), "backslashreplace").decode(encoding())
    try:
        print(text, flush=True)
    except BrokenPipeError:
        raise
    except OSError as failure:
        raise OSError(failure.errno, failure.strerror, "standard output") from None


def tell(message: str) -> None:
    # A log that cannot be written is no reason to withhold the results.
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(printable(message, sys.stderr.encoding), file=sys.stderr, flush=True)


def error(problem: object) -> None:
    if isinstance(problem, OSError) and problem.filename is not None:
        problem = f"{problem.filename}: {problem.strerror}"
    remarks = [f"note: {remark}" for remark in getattr(problem, "__notes__", ())]
    lines = problem.lines if isinstance(problem, CommandError) else ()
    if hasattr(problem, "_message"):  # a ReadError
        problem = problem._message()
    elif type(problem) is ValueError and len(problem.args) == 1:
        problem = problem.args[0]
    tell(f"steadyrun: error: {with_flags(problem) if isinstance(problem, str) else problem}")
    for line in (*lines, *remarks):
        tell(line)


def with_flags(message: str) -> str:
    """Write the arguments that a message from the library recommends as this command's flags."""
    return spelled(message, _flag)


def _flag(argument: Argument) -> str:
    flag = "-c" if argument.name == "columns" else f"--{argument.name.replace('_', '-')}"
    if argument.value is False:
        return f"--no-{flag[2:]}"
    if argument.value is None or argument.value is True:
        return flag
    value = str(argument.value)
    if not re.fullmatch(r"[\w.,+-]+", value):
        import shlex

        value = shlex.quote(value)
    return f"{flag} {value}"


def discard_unwritable() -> None:
    """Drop what a closed pipe or full disk left buffered, or Python would complain at exit."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())


class Notes:
    """Says what was done to the data, unless told to be quiet."""

    def __init__(self, quiet: bool, *, name_files: bool = False) -> None:
        self._quiet = quiet
        self._name_files = name_files
        self._told: set[str] = set()

    def once(self, sentence: str) -> None:
        """Say what is likely to hold for every file, unless it has been said."""
        if sentence not in self._told:
            self._told.add(sentence)
            self(sentence)

    def __call__(self, sentence: str, file: str | None = None) -> None:
        if not self._quiet:
            sentence = with_flags(sentence)
            tell(f"note: {file}: {sentence}" if file and self._name_files else f"note: {sentence}")


def on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def to_file() -> bool:
    """Return whether standard output is an ordinary file."""
    try:
        return stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
    except (AttributeError, OSError, ValueError):
        return False


class Progress:
    """A bar that appears on a terminal once the work has taken a while."""

    def __init__(self, title: str, unit: str, *, shown: bool) -> None:
        self._title = title
        self._unit = unit
        self.shown = shown
        self._due = time.monotonic() + _PROGRESS_DELAY
        self._bar: Any = None

    def __call__(self, done: int, total: int | None) -> None:
        if self._bar is not None:
            self._bar.total = total
            self._bar.update(done - self._bar.n)
        elif self.shown and time.monotonic() >= self._due:
            from tqdm import tqdm

            title = printable(self._title, sys.stderr.encoding)
            self._bar = tqdm(
                desc=title,
                initial=done,
                total=total,
                unit=self._unit,
                unit_scale=True,
                leave=False,
                miniters=0,
            )

    def close(self) -> None:
        """Wipe the bar, to make way for a note. The next call starts a new one."""
        if self._bar is not None:
            self._bar.close()
            self._bar = None


@contextlib.contextmanager
def progress(title: str, unit: str, *, quiet: bool) -> Iterator[Progress]:
    with contextlib.closing(Progress(title, unit, shown=not quiet and on_terminal())) as bar:
        yield bar
