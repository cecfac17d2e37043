"""Which rows were written twice. A whole file is seen at once, and a growing one in pieces."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._messages import Argument, Note, counted, excerpt
from ..formats import Format
from . import clock
from .roles import Roles
from .rows import Indices, Rows, indices_of
from .splits import are_alike

_NO_ROWS: Indices = np.empty(0, np.intp)
_FEWEST_IN_A_RUN = 5  # to tell a clock that starts over from events that are out of order


class Finding(NamedTuple):
    """What the setbacks of a clock come to."""

    superseded: Indices = _NO_ROWS
    restarts: int = 0
    disorder: Indices = _NO_ROWS  # the rows at which it goes back for no known reason


def step_column(roles: Roles, kind: type[Format]) -> str | None:
    """Return the column in which a format writes steps twice by design, if it does."""
    own = roles.step or (roles.counter if roles.is_own_counter else None)
    return own if kind.repeats_rows else None


def repeated_steps(steps: clock.Times, previous: float = np.nan) -> Indices:
    """Return the rows in which a run of an input script repeats the last step of the one before."""
    repeats = np.flatnonzero(steps[1:] == steps[:-1]) + 1
    return np.insert(repeats, 0, 0) if len(steps) and steps[0] == previous else repeats


class Restarts:
    """Gathers what rows show besides their times, and then judges the times."""

    def __init__(self, counter: str, roles: Roles, kind: type[Format]) -> None:
        self._counter = counter
        self._roles = roles
        self.is_one_run = kind.one_run and roles.is_own_counter
        self._last: dict[str, Any] = {}
        self._headers: set[int] = set()
        self._has_events = False  # rows that share a time, and differ
        self._is_clock_sound = roles.clock is not None and roles.clock.name != counter
        self._is_labelled = False  # a column says that there are several runs
        self.rows = 0
        self.backs = _NO_ROWS

    def see(self, rows: Rows) -> None:
        """Take in the next rows, of which there is at least one."""
        self._headers.update((rows.headers + self.rows).tolist())
        backs = self._setbacks(rows, self._counter)
        if len(backs):
            self.backs = np.concatenate((self.backs, backs + self.rows))
            self._has_events = self._has_events or (
                not self.is_one_run and self._ties_differ(rows, backs)
            )
        if self._is_clock_sound and self._roles.clock is not None:
            self._is_clock_sound = not len(self._setbacks(rows, self._roles.clock.name))
        for name in self._roles.runs:
            labels = rows.columns[name]
            before = np.array([self._last.get(name, labels[0]), labels[0]], labels.dtype)
            self._is_labelled |= not (are_alike(labels) and are_alike(before))
        self._last = {name: values[-1] for name, values in rows.columns.items()}
        self.rows += len(rows)

    def _setbacks(self, rows: Rows, name: str) -> Indices:
        backs = clock.setbacks(rows.columns[name])
        is_first_back = self._last and rows.columns[name][0] <= self._last[name]
        return np.insert(backs, 0, 0) if is_first_back else backs

    def _ties_differ(self, rows: Rows, backs: Indices) -> bool:
        """Tell two events at the same time from a row that was written twice."""

        def is_repeat(name: str, at: Indices) -> Any:
            before = rows.columns[name][at - 1]
            if len(at) and at[0] == 0:
                before[0] = self._last[name]
            return rows.columns[name][at] == before

        is_marked = np.zeros(len(rows) + 1, dtype=bool)
        is_marked[rows.headers] = True
        ties = backs[is_repeat(self._counter, backs) & ~is_marked[backs]]
        return not all(is_repeat(name, ties).all() for name in rows.columns)

    def judge(self, times: clock.Times, start: int = 0) -> Finding:
        """Judge the rows from `start` on, whose `times` these are."""
        backs = self.backs[self.backs > start] - start
        # Beside a sound time, a counter that goes back is an identifier that is out of order.
        if not len(backs) or self._is_clock_sound or self._is_labelled:
            return Finding()
        if not self._has_events:
            headers = [row - start for row in self._headers]
            again = clock.superseded(times, backs, headers, self.is_one_run)
            if again is not None:
                return Finding(indices_of(again) + start, len(backs))
        return Finding(disorder=backs[times[backs] < times[backs - 1]] + start)

    def last_start(self, times: clock.Times, start: int) -> int:
        """Return the last row at which the clock starts over. `times` begin at the row `start`."""
        backs = self.backs[self.backs > start] - start
        first = 0
        for row in [] if self._is_clock_sound else backs[times[backs] < times[backs - 1]].tolist():
            if times[row] <= times[first] and (self.is_one_run or _is_run(times[first:row])):
                first = row
        return start + first


def _is_run(times: clock.Times) -> bool:
    if len(times) < _FEWEST_IN_A_RUN:
        return False
    backs = clock.setbacks(times)
    first_leg = times[: backs[0]] if len(backs) else times
    return len(first_leg) >= _FEWEST_IN_A_RUN and clock.is_even(first_leg)


def repeats_note(rows: int) -> Note:
    sentence = f"Dropped {counted(rows, 'row')} where a run repeats the last step."
    return Note("repeated_steps", sentence)


def restart_note(rows: int, restarts: int) -> Note:
    dropped = f"Dropped {counted(rows, 'row')} repeated by {counted(restarts, 'restart')}"
    return Note("restart", f"{dropped}, and kept the later ones.")


def disorder_note(name: str, backs: Indices, rows: int, *, can_split: bool = True) -> Note:
    seen = f"Column {excerpt(name)} goes back {counted(len(backs), 'time')}"
    seen += f", first at row {backs[0] + 1}"
    if 10 * len(backs) > rows:
        return Note("unsorted", f"{seen}: the rows are not in order, and were kept as they stand.")
    seen += ", and not as a restart would. All rows were kept as one series"
    advice = ("; if they are several runs, ", Argument("by"), " treats them so")
    return Note("clock_goes_back", seen, *(advice if can_split else ()), ".")
