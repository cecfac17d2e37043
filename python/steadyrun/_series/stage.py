"""The analysis of a growing file since it last started again."""

from __future__ import annotations

import dataclasses
import functools
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._config import Config
from .._messages import Argument, Message, Note, listing, refusal
from .._monitor import Monitor
from .._results import FileEstimate
from .choice import Choice, choose
from .groups import Key
from .watched import Watched

if TYPE_CHECKING:
    from .follow import Update
    from .growing_table import Catalogue, Series


class Stage:
    """Chooses the metrics once the columns are known, and has converged when all of them have."""

    def __init__(
        self,
        path: str,
        wanted: Sequence[str],
        config: Config,
        *,
        min_samples: int,
        max_samples: int | None,
        must_vary: bool | Sequence[str] = False,
    ) -> None:
        self._path = path
        self._wanted = wanted
        self._must_vary = must_vary
        self._varying: set[str] = set()  # the metrics that `must_vary` names
        self._omits_nans = config.nan_policy == "omit"  # done here, a row at a time
        if self._omits_nans:
            config = dataclasses.replace(config, nan_policy="propagate")
        self._config = config
        self._min_samples, self._max_samples = min_samples, max_samples
        self._catalogue: Catalogue | None = None
        #: The name of each chosen column, by its block and group.
        self._names: dict[tuple[int, Key], dict[str, str]] = {}
        self._order: dict[str, int] = {}
        self._watched: dict[Series, Watched] = {}
        self._lack: str | None = None  # what was asked for, and has yet to come

    def add(self, update: Update) -> list[Note]:
        """Take the rows of an update, and return what the user should know."""
        notes = [] if update.catalogue is self._catalogue else self._choose(update)
        series = update.series
        if series not in self._watched:
            chosen = self._names.get((series.block, series.group), {})
            names = {column: name for column, name in chosen.items() if column in update.columns}
            if not names:
                return notes
            varying = [name for name in names.values() if name in self._varying]
            new_monitor = functools.partial(self._new_monitor, must_vary=varying)
            self._watched[series] = Watched(names, update, new_monitor, omits_nans=self._omits_nans)
        self._watched[series].add(update)
        return notes

    def _new_monitor(self, names: list[str], must_vary: list[str]) -> Monitor:
        return Monitor(
            names,
            min_samples=self._min_samples,
            max_samples=self._max_samples,
            must_vary=must_vary,
            config=self._config,
        )

    def _choose(self, update: Update) -> list[Note]:
        catalogue = self._catalogue = update.catalogue
        known, lacked = self._order, self._lack
        self._names, self._order, self._lack = {}, {}, None
        for choice in self._choices(update, self._wanted):
            block, keys = catalogue.places[choice.table]
            for label in choice.groups:
                name = choice.named(label)
                self._names.setdefault((block, keys[label]), {})[choice.column] = name
                self._order.setdefault(name, len(self._order))
        self._varying = self._named_to_vary(update)
        new = [name for name in self._order if name not in known]
        notes = [Note("watching", f"Watching {listing(new)}.")] if new else []
        if self._lack is not None and lacked is None:
            later = "a later stage" if update.has_stages else "more series"
            notes.append(Note("waiting", f"Waiting for {later}, since so far ", self._lack))
        return notes

    def _named_to_vary(self, update: Update) -> set[str]:
        if isinstance(self._must_vary, bool):
            return set(self._order if self._must_vary else ())
        varying: set[str] = set()
        for word in self._must_vary:
            choices = self._choices(update, [word])
            named = {choice.named(label) for choice in choices for label in choice.groups}
            if self._lack is None and named.isdisjoint(self._order):
                unwatched = f" names '{word}', which is not watched; add it with "
                raise refusal(Argument("must_vary"), unwatched, Argument("columns"))
            varying |= named
        return varying

    def _choices(self, update: Update, wanted: Sequence[str]) -> list[Choice]:
        tables, may_grow = update.catalogue.tables, update.catalogue.may_grow
        found: list[Choice] = []
        # A series that is there must not lose its rows while another is awaited.
        for words in [[w] for w in wanted] if may_grow and wanted else [wanted]:
            try:
                found += choose(tables, words, self._path)
            except ValueError as error:
                if not (update.has_stages or may_grow):
                    raise
                self._lack = self._lack or Message(error.args[0])
        return found

    @property
    def done(self) -> bool:
        """Whether all have converged, or one never will."""
        verdicts = [watched.verdict() for watched in self._watched.values()]
        return (True, False) in verdicts or self.converged

    @property
    def converged(self) -> bool:
        is_whole = bool(self._watched) and self._lack is None
        return is_whole and all(watched.verdict()[1] for watched in self._watched.values())

    @property
    def reason(self) -> str:
        if self._watched:
            # One that has failed comes first, and one that has converged last.
            worst = min(self._watched.values(), key=lambda w: (w.verdict()[1], not w.verdict()[0]))
            return (self._lack if worst.verdict()[1] else None) or worst.report().reason
        if not os.path.exists(self._path):
            return f"{self._path} does not exist."
        return self._lack or f"{self._path} has no rows."

    def reservations(self) -> list[str]:
        """Return what the monitors of a run that has converged say of metrics that never moved."""
        reasons = (watched.report().reason for watched in self._watched.values())
        return [reason for reason in reasons if "never moved" in reason]

    @property
    def rows(self) -> int:
        return sum(watched.samples for watched in self._watched.values())

    @property
    def left_out(self) -> int:
        return sum(watched.left_out for watched in self._watched.values())

    def progress(self) -> tuple[int, int | None]:
        """Return the rows so far, and a forecast of how many it will take."""
        open_ones = [watched for watched in self._watched.values() if not watched.verdict()[1]]
        due = [watched.report().required_samples or 0 for watched in open_ones]
        if not (due and all(due)):
            return self.rows, None
        return self.rows, self.rows + sum(due) - sum(watched.samples for watched in open_ones)

    def results(self) -> list[FileEstimate]:
        results = [
            result
            for series, watched in self._watched.items()
            for result in watched.results(self._path, self._names.get(series[:2], {}))
        ]
        return sorted(results, key=lambda result: self._order.get(result.column, 0))
