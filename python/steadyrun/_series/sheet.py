"""One table of a whole file, sorted into runs and groups, with a note for each liberty taken."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._messages import Argument, Note, counted, excerpt, refusal
from ..formats import Block, Format, _errors
from ..formats._block import Role
from ..formats._errors import ReadError
from ..formats._text.cells import is_summary
from . import clock, columns, groups, splits
from .choice import Contents
from .metric import Clock, Metric, Run
from .request import Request
from .roles import assign_roles
from .rows import Part, count_nans, declared_by, missing_among, take

_ALL = slice(None)
_MOST_SUMMARY_ROWS = 10


class Sheet:
    """Takes the rows of the blocks of one run."""

    def __init__(self, reader: Format, blocks: Sequence[Block], request: Request) -> None:
        self._source, self._kind, self._request = reader.source, type(reader), request
        self.notes: list[Note] = []
        self.declared = declared_by(reader, blocks[0])
        self.rows, adapting = take(reader, blocks, self.declared.labels)
        if not len(self.rows):
            raise ReadError(
                self._source, None, "the file holds only warm-up draws or batches so far"
            )
        if adapting:
            self.notes.append(adaptation_note(adapting))
        self._drop_totals()
        time = columns.time_column(request.time, self.rows.columns, self._source)
        self._by = next(iter(self._keys(request.by, "run")), None)
        self._group = self._keys(request.group, "group")
        if request.group is None and len(self._group) > 1:  # one parameter may serve otherwise
            self._group = [name for name in self._group if name not in (self._by, time)]
        keys = self._group if self._by is None else [self._by, *self._group]
        if len({*keys, time}) <= len(keys):
            both = self._by if self._by in (time, *self._group) else time
            raise refusal(f"{self._source}: column '{both}' is named for two purposes")
        self.roles = assign_roles(self.rows, self._kind, self.declared, time, keys)
        if self._kind.repeats_rows and not keys:
            self._drop_repeated_steps()
        #: The rows of each run of each group. Without groups, the only label is None.
        parted = self._parted()
        self.groups = {label: list(runs.values()) for label, runs in parted.items()}
        self._run_keys = {label: list(runs) for label, runs in parted.items()}
        self._follow_clock()
        lengths = [list(map(self._length, parts)) for parts in self.groups.values()]
        self.kept = sum(map(sum, lengths))
        self._note_shape(lengths)
        self._times: dict[tuple[str | None, str | None], list[Any]] = {}

    def _keys(self, wanted: str | None, role: Role) -> list[str]:
        if wanted is None:
            return self.declared.keys(role)
        return [columns.one(wanted, self.rows.columns, self._source)]

    def contents(self) -> Contents:
        return Contents(self.rows.columns, self.roles.metrics, self.declared, tuple(self.groups))

    def _drop_totals(self) -> None:
        """Leave out the rows of totals that a spreadsheet has below its data."""
        name, labels = next(iter(self.rows.columns.items()))
        if labels.dtype != object:
            return
        end = len(labels)
        while end > max(len(labels) - _MOST_SUMMARY_ROWS, 1) and is_summary(labels[end - 1]):
            end -= 1
        if end < len(labels) and labels[-1] not in labels[:end]:
            self.rows.keep(slice(end))
            left_out = f"Left out {counted(len(labels) - end, 'summary row')} at the end: "
            self.notes.append(
                Note("totals", left_out, f"{excerpt(labels[end])} in {excerpt(name)}.")
            )

    def _drop_repeated_steps(self) -> None:
        from . import restarts  # here and below, since most files have no need of it

        if steps := restarts.step_column(self.roles, self._kind):
            repeats = self.rows.drop(restarts.repeated_steps(self.rows.columns[steps]))
            self.notes += [restarts.repeats_note(repeats)] * bool(repeats)

    def _parted(self) -> dict[str | None, dict[groups.Key, Part]]:
        by = [] if self._by is None else [self._by]
        for name in self._group:
            self._check_keys(name, "group")
        for name in by:
            self._check_keys(name, "run")
        parts = groups.parted(self.rows, self._group)
        if self._group and len(parts) * len(self.roles.metrics) > _errors.MAX_COLUMNS:
            raise refusal(
                f"{self._source}: {self._splitting()} the rows into {len(parts):,} groups, "
                f"which make more than the limit of {_errors.MAX_COLUMNS:,} metrics"
            )
        return {
            label: groups.parted(self.rows, by, part)
            for label, part in zip(groups.labels(self._group, parts), parts.values(), strict=True)
        }

    def _splitting(self) -> str:
        return f"'{self._group[0]}' splits" if len(self._group) == 1 else "The parameters split"

    def _check_keys(self, name: str, noun: str) -> None:
        groups.check_filled(self.rows, name, noun, self._source)
        keys = self.rows.columns[name]
        if keys.dtype == object and (note := splits.lookalike_note(name, dict.fromkeys(keys))):
            self.notes.append(note)

    def _follow_clock(self) -> None:
        """Drop the rows that were written twice, and point out what else is odd about the clock."""
        first = next(iter(self.groups.values()))[0]
        hints = splits.split_notes(self.rows, first, self.roles)
        counter, oddity = self.roles.counter, None
        if counter is None:
            inner = [row for row in self.rows.headers if 0 < row < len(self.rows)]
            if inner and not hints and self._by is None:
                sentence = f"The header is repeated after row {inner[0]}; all rows were kept."
                oddity = Note("repeated_header", sentence)
        elif len(set(self.declared.times.values())) <= 1:
            oddity = self._drop_superseded(counter)
        if oddity is None and not hints:  # else the spacing is only a symptom
            oddity = self._spacing_note()
        self.notes += [*hints, oddity] if oddity else hints

    def _drop_superseded(self, counter: str) -> Note | None:
        column = self.rows.columns[counter]
        setback = [
            (parts, i)
            for parts in self.groups.values()
            for i, part in enumerate(parts)
            if len(clock.setbacks(column[part]))
        ]
        if not setback:
            return None
        from . import restarts

        dropped = count = 0
        disorder = None
        for parts, i in setback:
            part, times = parts[i], column[parts[i]]
            history = restarts.Restarts(counter, self.roles, self._kind)
            history.see(self.rows if part is _ALL else self.rows.at(part))
            found = history.judge(times)
            dropped, count = dropped + len(found.superseded), count + found.restarts
            if len(found.disorder) and disorder is None:
                places = splits.rows_of(part, len(self.rows))[found.disorder]
                can_split = self._by is None
                disorder = restarts.disorder_note(counter, places, len(times), can_split=can_split)
            if part is _ALL:
                self.rows.drop(found.superseded)
            elif found.restarts:
                parts[i] = np.delete(splits.rows_of(part, len(self.rows)), found.superseded)
        self.notes += [restarts.restart_note(dropped, count)] * bool(count)
        return disorder

    def _spacing_note(self) -> Note | None:
        if self.roles.clock is None or self._request.time_weighted:
            return None
        times = self.rows.columns[self.roles.clock.name]
        if all(clock.is_regular(times[part]) for parts in self.groups.values() for part in parts):
            return None
        seen = (
            f"Column {excerpt(self.roles.clock.name)} is unevenly spaced, and each row counts the "
            "same. If a value holds until the next row, as a queue length does, use "
        )
        return Note("uneven_times", seen, Argument("time_weighted", True), ".")

    def _note_shape(self, lengths: list[list[int]]) -> None:
        if len(self.rows.columns) >= 50 and len(self.rows) <= 3:
            sentence = "The table is wide and short, but time must run down the rows."
            self.notes.append(Note("sideways", sentence))
        if None not in self.groups:
            parts = splits.runs_text([sum(own) for own in lengths], "group")
            self.notes.append(Note("groups", f"{self._splitting()} the rows into {parts}."))
        if self._request.by is not None or len(lengths[0]) > 1:
            what = "the rows" if None in self.groups else "the first group"
            runs = splits.runs_text(lengths[0])
            self.notes.append(Note("runs", f"'{self._by}' splits {what} into {runs}."))

    def _length(self, part: Part) -> int:
        return len(range(*part.indices(len(self.rows))) if isinstance(part, slice) else part)

    def metrics(self, column: str, names: dict[str | None, str]) -> list[Metric]:
        """Return a column's metric in each of some groups, under the name given for that group."""
        own = self.declared.times.get(column)
        shown = self.roles.clock
        if own is not None and shown is not None and self._request.time is None:
            shown = Clock(own, self.declared.time_unit or shown.unit)
        values = self.rows.columns[column]
        written = self.rows.written_nans(column) if column in self.rows.missing else None
        found = []
        for label, name in names.items():
            parts = self.groups[label]
            times = self._times_of(shown.name if shown else None, label)
            runs = [
                Run(values[part], own_times) for part, own_times in zip(parts, times, strict=True)
            ]
            if own in self.rows.missing:  # a shorter series ends in rows that are not its own
                has_time = [~np.isnan(self.rows.columns[own][part]) for part in parts]
                runs = [
                    Run(x[kept], None if t is None else t[kept])
                    for (x, t), kept in zip(runs, has_time, strict=True)
                ]
            missing = 0 if written is None else missing_among((x for x, _ in runs), written)
            period, weighted = self.declared.periods.get(column), self._request.time_weighted
            ends: tuple[float, ...] = ()
            if weighted and label is not None and shown and shown == self.roles.clock:
                ends = tuple(self._last_times[key] for key in self._run_keys[label])
            own_nans = count_nans(x for x, _ in runs) if written and label is not None else 0
            is_shared = 0 < own_nans <= self.rows.missing.get(column, 0)
            metric = Metric(self._source, name, runs, shown, missing, period, weighted)
            found.append(metric._replace(shares_nans=is_shared, ends=ends, group=label))
        return found

    def _groups_by_run(self) -> dict[groups.Key, dict[str | None, Part]]:
        runs: dict[groups.Key, dict[str | None, Part]] = {}
        for label, parts in self.groups.items():
            for key, part in zip(self._run_keys[label], parts, strict=True):
                runs.setdefault(key, {})[label] = part
        return runs

    @functools.cached_property
    def _last_times(self) -> dict[groups.Key, float]:
        """When each run ends, whichever group has its last row."""
        assert self.roles.clock is not None
        times = self.rows.columns[self.roles.clock.name]
        return {
            key: max(
                float(times[part].max(initial=-np.inf, where=np.isfinite(times[part])))
                for part in parts.values()
            )
            for key, parts in self._groups_by_run().items()
        }

    @functools.cached_property
    def _places(self) -> dict[groups.Key, dict[str | None, Any]]:
        found = {}
        for key, parts in self._groups_by_run().items():
            rows = [splits.rows_of(part, len(self.rows)) for part in parts.values()]
            found[key] = dict(zip(parts, groups.places(rows), strict=True))
        return found

    def _times_of(self, column: str | None, label: str | None) -> list[Any]:
        """Return each run's times, in arrays that the metrics of a group share."""
        if (column, label) not in self._times:
            parts = self.groups[label]
            if column is not None:
                times: list[Any] = [self.rows.columns[column][part] for part in parts]
            elif label is not None:
                times = [self._places[key][label] for key in self._run_keys[label]]
            else:
                times = [None] * len(parts)
            self._times[column, label] = times
        return self._times[column, label]


def adaptation_note(rows: int) -> Note:
    marked = "that the program marks as adaptation or as inactive"
    return Note("adaptation", f"Left out {counted(rows, 'row')} {marked}.")
