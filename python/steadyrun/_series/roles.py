"""Which columns are metrics, and which count steps, tell the time or describe the job.

A metric that is passed over can hide a run that never settled, whereas a clock that is analysed
only earns a ``not_steady``. So a column is a metric unless both its name and its values say not.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._messages import Argument, Note, excerpt, listing
from ..formats import Format
from . import clock
from . import clock_names as names
from .clock_names import Meaning
from .metric import Clock
from .rows import Declared, Indices, Rows

if TYPE_CHECKING:
    from numpy.typing import NDArray

_SAMPLE_ROWS = 20_000
_FEWEST_IN_A_PART = 10
_FEWEST_EVENTS = 20  # to take an unnamed column that rises unevenly for their times


class Roles(NamedTuple):
    """The columns of a table, sorted by what they are for."""

    metrics: tuple[str, ...]
    skipped: dict[str, str]  # step, time, text, empty or bookkeeping
    clock: Clock | None  # what best tells a user where in the run a row is
    counter: str | None  # what shows restarts: steps if there are any, since they are exact
    step: str | None
    is_own_counter: bool  # the program's own, not another column that the user named
    runs: tuple[str, ...]  # columns that say which replication a row is from
    doubtful: tuple[str, ...]  # metrics that may be clocks


def assign_roles(
    rows: Rows,
    kind: type[Format],
    declared: Declared,
    time: str | None = None,
    keys: Sequence[str] = (),
) -> Roles:
    """Sort columns by their names and their first rows.

    `time` is the clock that the user named, and `keys` are the columns that split the rows.
    """
    numeric = sum(values.dtype != object for values in rows.columns.values())
    may_guess = kind.has_clock and numeric > 1
    first = next(iter(rows.columns))
    meanings = {name: _meanings(name, is_first=name == first) for name in rows.columns}
    found: dict[str, str] = {}
    runs = []
    for name, values in rows.columns.items():
        role = declared.roles.get(name)
        is_run = may_guess and role is None and "run" in meanings[name]
        if role == "run" or (is_run and _is_label(values[:_SAMPLE_ROWS])):
            runs.append(name)
        if values.dtype == object:
            found[name] = "text"
        elif role is not None:
            found[name] = "bookkeeping" if role in ("run", "group") else role
        elif runs[-1:] == [name] or (kind.bookkeeping and re.fullmatch(kind.bookkeeping, name)):
            found[name] = "bookkeeping"
        elif name in rows.missing and np.isnan(values).all() and not rows.written_nans(name):
            found[name] = "empty"
    doubtful: list[str] = []
    if may_guess:
        undecided = {n: own for n, own in meanings.items() if n not in found and n not in keys}
        search = _ClockSearch(rows, undecided, found, [*keys, *runs])
        doubtful = search.run(kind.clock_first, is_time_named=time is not None)
    elif kind.has_clock and first not in found and "duration" not in meanings[first]:
        is_named = meanings[first] & {"step", "timed"}
        if is_named and clock.counts(rows.columns[first][:_SAMPLE_ROWS]):  # nothing was measured
            found[first] = "step" if "step" in is_named else "time"
    skipped = {name: found[name] for name in meanings if found.get(name, "metric") != "metric"}
    step, own = (next((n for n in skipped if skipped[n] == r), None) for r in ("step", "time"))
    is_own = time is None or skipped.get(time) in ("step", "time")
    if time is not None:
        skipped.setdefault(time, "time")
    shown = time or own or step
    return Roles(
        metrics=tuple(name for name in meanings if name not in skipped and name not in keys),
        skipped={name: role for name, role in skipped.items() if name not in keys},
        clock=None if shown is None else _clock(shown, skipped, declared if is_own else None),
        counter=time or step or own,
        step=step,
        is_own_counter=is_own,
        runs=tuple(name for name in runs if name not in keys),
        doubtful=tuple(name for name in doubtful if name not in skipped),
    )


def unused_clock_note(names: Sequence[str]) -> Note | None:
    """Point out columns that may be the clock, in a file where nothing else tells the time."""
    if not names:
        return None
    seen = f"{listing(map(excerpt, names))} may tell the time, but was not used to look for "
    advice = (Argument("time", names[0]), " makes it the clock.")
    return Note("doubtful_clock", seen, "restarts or uneven spacing; ", *advice)


def _meanings(name: str, *, is_first: bool) -> set[Meaning]:
    words = names.words(name)
    if len(words) != 1:
        return names.meanings(words)
    # N, H and T are more often results than clocks.
    is_plain = name.islower() or words == "t" if is_first else words == "t" and name[0] != "T"
    return names.meanings(words) if is_plain else set()


def _clock(name: str, skipped: dict[str, str], declared: Declared | None) -> Clock:
    if skipped[name] == "step":
        return Clock(name, names.step_unit(name))
    return Clock(name, names.time_unit(name) or (declared.time_unit if declared else None))


def _is_label(values: NDArray[Any]) -> bool:
    """Tell labels that repeat from a result, and from a count of rows."""
    if values.dtype == object:
        return True
    return _is_whole(values) and 2 * len(set(values.tolist())) <= len(values) + 1


def _is_whole(values: NDArray[Any]) -> bool:
    return bool((values == np.floor(values)).all())


class _ClockSearch:
    """Adds to `found` the file's one clock, which may be written both in steps and as a time."""

    def __init__(
        self,
        rows: Rows,
        meanings: dict[str, set[Meaning]],
        found: dict[str, str],
        keys: Sequence[str],
    ) -> None:
        self._columns = rows.columns
        self._first = next(iter(rows.columns))
        self._found = found
        self._meanings = meanings
        # Where runs or groups are interleaved, a clock shows itself only within one of them.
        self._views: list[slice | Indices] = [slice(_SAMPLE_ROWS)]
        if keys:
            alike = [rows.columns[key][:_SAMPLE_ROWS] == rows.columns[key][0] for key in keys]
            if len(part := np.flatnonzero(np.all(alike, axis=0))) >= _FEWEST_IN_A_PART:
                self._views.append(part)

    def run(self, clock_first: bool, *, is_time_named: bool) -> list[str]:
        """Find the clock, and return the other columns that look like one."""
        if clock_first and self._first in self._meanings:
            self._found[self._first] = self._role_of_known_clock(self._first)
        for name in self._named("step", "counter", "step_like", "identifier"):
            if self._is_step(name):
                self._found[name] = "step"
        self._found |= dict.fromkeys(self._named("stamp"), "time")
        if time := self._time(is_time_named):
            self._found[time] = "time"
        if self._first in self._meanings and self._first not in self._found:
            self._judge_first_by_values(is_time_named)
        has_time = is_time_named or self._has("time")
        if has_time or self._has("step"):
            alike = self._named("step", "time", "instant", "elapsed")
            alike = [name for name in alike if self._shows(clock.rises, name)]
        else:
            alike = self._named("step", "time")
        # No list holds every name for a clock.
        timed = [] if has_time else self._named("timed", "elapsed")
        timed = [n for n in timed if not self._is(n, "duration") and self._never_slips(n)]
        return list(dict.fromkeys([*alike, *timed]))

    def _named(self, *meanings: Meaning) -> list[str]:
        return [n for n in self._meanings if n not in self._found and self._is(n, *meanings)]

    def _is(self, name: str, *meanings: Meaning) -> bool:
        return not self._meanings[name].isdisjoint(meanings)

    def _has(self, role: str) -> bool:
        return role in self._found.values()

    def _shows(self, test: Callable[[clock.Times], bool], name: str) -> bool:
        return any(test(self._columns[name][view]) for view in self._views)

    def _never_slips(self, name: str) -> bool:
        step = next((self._columns[n] for n, role in self._found.items() if role == "step"), None)
        return any(
            clock.never_slips(self._columns[name][view], None if step is None else step[view])
            for view in self._views
        )

    def _role_of_known_clock(self, name: str) -> str:
        if self._is(name, "counter", "step_like"):
            return "step"
        is_timed = self._is(name, "time_like", "elapsed", "timed")
        return "step" if not is_timed and self._counts_whole(name) else "time"

    def _counts_whole(self, name: str) -> bool:
        values = self._columns[name][:_SAMPLE_ROWS]
        return len(values) >= 3 and _is_whole(values) and self._shows(clock.counts, name)

    def _is_step(self, name: str) -> bool:
        if self._is(name, "step"):
            is_alone = not self._has("step")
            return self._shows(clock.could_be_clock if is_alone else _keeps_count, name)
        is_counter, is_first = self._is(name, "counter"), name == self._first
        if self._is(name, "identifier") or (is_counter and is_first):
            return self._shows(clock.rises, name)
        return (is_counter or is_first) and self._shows(clock.counts, name)

    def _time(self, is_time_named: bool) -> str | None:
        has_time = is_time_named or self._has("time")
        is_alone = not (has_time or self._has("step"))
        for name in self._named("time"):
            # Beside another clock, a "time" may be how long each step took.
            if is_alone and self._shows(clock.could_be_clock, name):
                return name
            if len(self._columns[name]) < 2 or self._never_slips(name):
                return name
        for name in [] if has_time else self._named("instant", "time_like"):
            is_instant = self._is(name, "instant")
            if self._shows(clock.rises, name) if is_instant else self._never_slips(name):
                return name
        for name in self._named("even_time") if is_alone else []:
            if len(self._columns[name]) >= 3 and self._shows(clock.counts, name):
                return name
        is_elapsed = is_alone and self._first in self._named("elapsed")
        return self._first if is_elapsed and self._never_slips(self._first) else None

    def _judge_first_by_values(self, is_time_named: bool) -> None:
        name, has_time = self._first, is_time_named or self._has("time")
        values, is_unnamed = self._columns[name], name == "0"
        if not is_unnamed and (has_time or self._has("step") or self._is(name, "duration")):
            return
        is_even = len(values) >= 3 and self._shows(clock.counts, name)
        has_events = is_unnamed and len(values) >= _FEWEST_EVENTS and self._never_slips(name)
        if self._counts_whole(name):
            is_timed = not has_time and self._is(name, "timed")
            self._found[name] = "time" if is_timed else "step"
        elif not has_time and (is_even or has_events):
            self._found[name] = "time"


def _keeps_count(values: clock.Times) -> bool:
    """Tell a count that stands still or goes up in equal steps, however many rows each one has."""
    changes = values[np.concatenate(([True], values[1:] != values[:-1]))]
    return len(changes) == 1 or clock.counts(changes)
