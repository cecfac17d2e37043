"""The monitors of a growing file since it last started again."""

from __future__ import annotations

import dataclasses
import functools
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from .._config import Config
from .._messages import Argument, Message, Note, listing, refusal
from .._monitor import Monitor
from . import gather, quantity
from .choice import Choice, choose
from .groups import Key
from .metric import Metric
from .quantity import Quantity, as_quantity
from .request import Request, Tolerance, check_named, named_by, own_options, reads
from .watched import Plan, Watched
from .weighting import needs_clock

if TYPE_CHECKING:
    from .follow import Update
    from .growing_table import Catalogue, Series


class Rule(NamedTuple):
    """When a watched run can stop."""

    config: Config
    tolerances: Sequence[Tolerance] = ()
    min_samples: int = 0
    max_samples: int | None = None
    must_vary: bool | Sequence[str] = False


class Stage:
    """Chooses the metrics once the columns are known, and gives their rows to monitors."""

    def __init__(self, path: str, request: Request, rule: Rule) -> None:
        self.path = path
        self.watched: dict[Series, Watched] = {}
        self.order: dict[str, int] = {}  # of the results, by name
        self.is_settled = False  # no other series or columns can come
        self._request = request
        self._rule = rule
        self._varying: set[str] = set()  # the metrics that `must_vary` names
        self._catalogue: Catalogue | None = None
        self._subjects: dict[tuple[int, Key], list[Metric | Quantity]] = {}  # by block and group
        self._columns: dict[str, str] = {}  # in the file, by the metric's name
        self._lack: str | None = None
        self._told: set[str] = set()

    @property
    def lack(self) -> str | None:
        """What was asked for, and has yet to come."""
        if self.watched:
            return self._lack
        if not os.path.exists(self.path):
            return f"{self.path} does not exist."
        return self._lack or f"{self.path} has no rows."

    def add(self, update: Update) -> list[Note]:
        """Take the rows of an update, and return what the user should know."""
        notes = [] if update.catalogue is self._catalogue else self._choose(update)
        series = update.series
        if series not in self.watched:
            chosen = self._subjects.get(series[:2], [])
            if not (subjects := [own for own in chosen if self._is_among(own, update)]):
                return notes
            if self._request.time_weighted and update.clock is None:
                raise needs_clock(self.path)
            plan = Plan(subjects, self._columns)
            new_monitor = functools.partial(self._new_monitor, plan)
            omits_nans = self._rule.config.nan_policy == "omit"
            self.watched[series] = Watched(
                self.path, plan, update, new_monitor, omits_nans=omits_nans
            )
        self.watched[series].add(update)
        return notes

    def _is_among(self, subject: Metric | Quantity, update: Update) -> bool:
        """Tell whether its columns are those of this clock, in a table that may have several."""
        first, *others = as_quantity(subject).columns()
        is_here = self._columns[first.name] in update.columns
        for other in others:
            if is_here and self._columns[other.name] not in update.columns:
                raise _apart(subject, first, other)
        return is_here

    def _new_monitor(self, plan: Plan) -> Monitor:
        rule, shown = self._rule, [own.name for own in plan.shown]
        options = dict.fromkeys(shown, rule.config)
        options |= own_options(rule.tolerances, shown, rule.config)
        unjudged = dict.fromkeys([*plan.row, *plan.holding])
        # A NaN is omitted by `Watched`, a row at a time.
        nan_policy = "propagate" if rule.config.nan_policy == "omit" else rule.config.nan_policy
        return Monitor(
            list(unjudged),
            derived=plan.derived,
            weights=plan.weights,
            period=plan.periods,
            rtol=unjudged | {name: own.rtol for name, own in options.items()},
            atol=unjudged | {name: own.atol for name, own in options.items()},
            min_samples=rule.min_samples,
            max_samples=rule.max_samples,
            must_vary=[name for name in shown if rule.must_vary is True or name in self._varying],
            config=dataclasses.replace(rule.config, rtol=None, atol=None, nan_policy=nan_policy),
        )

    def _choose(self, update: Update) -> list[Note]:
        catalogue = self._catalogue = update.catalogue
        self.is_settled = not (update.has_stages or catalogue.may_grow)
        known, lacked, self._lack = self.order, self._lack, None
        metrics = self._plan(catalogue)
        self._varying = self._named_to_vary(catalogue)
        try:
            check_named(self._rule.tolerances, list(self.order), self.path)
        except ValueError as error:
            self._await(error)
        new = [name for name in self.order if name not in known]
        notes = [note for note in gather.notes(metrics) if note.code not in self._told]
        self._told.update(note.code for note in notes)
        notes += [Note("watching", f"Watching {listing(new)}.")] if new else []
        if self._lack is not None and lacked is None:
            later = "a later stage" if update.has_stages else "more series"
            notes.append(Note("waiting", f"Waiting for {later}, since so far ", self._lack))
        return notes

    def _plan(self, catalogue: Catalogue) -> list[Metric]:
        """Sort what the request calls for by series, and return the metrics that it reads."""
        request, places = self._request, {}

        def metrics_of(choice: Choice) -> list[Metric]:
            block, keys = catalogue.places[choice.table]
            period = catalogue.tables[choice.table].declared.periods.get(choice.column)
            blank = Metric(self.path, "", [], None, 0, period, request.time_weighted)
            own = [blank._replace(name=choice.named(label), group=label) for label in choice.groups]
            for metric in own:
                places[metric.name] = block, keys[metric.group]
                self._columns[metric.name] = choice.column
            return own

        choices = functools.partial(self._choices, catalogue)
        self._subjects, self.order = {}, {}
        if isinstance(request.weights, str) and not choices([request.weights]):
            return []
        metrics = gather.metrics(request, catalogue.tables, choices, metrics_of)
        present = {
            name: expression
            for name, expression in request.expressions.items()
            if all(choices([word]) for word in reads(expression))
        }
        for subject in quantity.subjects(metrics, request._replace(expressions=present)):
            first, *others = as_quantity(subject).columns()
            for other in others:
                if places[other.name] != places[first.name]:
                    raise _apart(subject, first, other)
            self._subjects.setdefault(places[first.name], []).append(subject)
            self.order[subject.name] = len(self.order)
        for series, watched in self.watched.items():
            names = {as_quantity(own).key: own.name for own in self._subjects.get(series[:2], [])}
            watched.names = {own.name: names.get(own.key, own.name) for own in watched.plan.shown}
            self._check_renamed(watched.names)
        return metrics

    def _check_renamed(self, names: dict[str, str]) -> None:
        """A monitor's tolerances are fixed, so a name that came later must not call for others."""
        tolerances, config = self._rule.tolerances, self._rule.config
        for old, new in names.items() if tolerances else ():
            before, now = (own_options(tolerances, [name], config).get(name) for name in (old, new))
            if before != now:
                raise refusal(
                    f"{self.path}: '{old}' became '{new}' when another group came, too late for a "
                    "tolerance of its own; start the watch again"
                )

    def _named_to_vary(self, catalogue: Catalogue) -> set[str]:
        if isinstance(self._rule.must_vary, bool):
            return set()
        varying: set[str] = set()
        for word in self._rule.must_vary:
            named = set(named_by(word, list(self.order)))
            if not named and word not in self._request.expressions:
                choices = self._choices(catalogue, [word])
                named = {choice.named(label) for choice in choices for label in choice.groups}
            if self._lack is None and named.isdisjoint(self.order):
                unwatched = f" names '{word}', which is not watched; add it with "
                raise refusal(Argument("must_vary"), unwatched, Argument("columns"))
            varying |= named
        return varying

    def _choices(self, catalogue: Catalogue, wanted: Sequence[str]) -> list[Choice]:
        found: list[Choice] = []
        # A series that is there must not lose its rows while another is awaited.
        for words in [[w] for w in wanted] if catalogue.may_grow and wanted else [wanted]:
            try:
                found += choose(catalogue.tables, words, self.path)
            except ValueError as error:
                self._await(error)
        return found

    def _await(self, absence: ValueError) -> None:
        if self.is_settled:
            raise absence
        self._lack = self._lack or Message(absence.args[0])


def _apart(subject: Metric | Quantity, first: Metric, other: Metric) -> ValueError:
    if isinstance(subject, Metric):
        return gather.unweighable(first, other)
    return quantity.apart(subject.name, first, other)
