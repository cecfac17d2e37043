"""More than a plain mean of a file's metrics: what it reads, and the arrays that give it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from .._config import Config
from .._derived import analyze_derived, compare
from .._inputs.tables import unused
from .._messages import Argument, listing, refusal
from .._quantity import is_column_mean, quoted
from .._results import Estimate
from .columns import absent
from .metric import Metric, are_aligned, common_period
from .request import Request, reads

if TYPE_CHECKING:
    from numpy.typing import NDArray

Formula: TypeAlias = "str | Callable[[Any], float]"  # an expression, or a function of means
Table: TypeAlias = "dict[str, NDArray[np.float64]]"


class Operand(NamedTuple):
    """Columns that share their rows, under the names by which a formula reads them."""

    inputs: dict[str, Metric]
    weights: Metric | None

    @property
    def first(self) -> Metric:
        return next(iter(self.inputs.values()))

    @property
    def is_weighted(self) -> bool:
        return self.weights is not None or self.first.is_time_weighted

    def columns(self) -> list[Metric]:
        read = [*self.inputs.values(), *filter(None, [self.weights])]
        return list({metric.name: metric for metric in read}.values())

    def tables(self, weights: str | None, *, holds_over_nans: bool) -> list[Table]:
        """Return each run's columns, with its weights under the name `weights`."""
        tables = []
        for i, (_, times) in enumerate(self.first.runs):
            table = {name: metric.runs[i].values for name, metric in self.inputs.items()}
            if weights is not None:
                rows = len(self.first.runs[i].values)
                table[weights] = self.weights.runs[i].values if self.weights else np.ones(rows)
            if weights is not None and self.first.is_time_weighted and times is not None:
                if holds_over_nans:
                    table = {name: _held(values) for name, values in table.items()}
                table[weights] = table[weights] * np.diff(times, append=self.first.last_times()[i])
            tables.append(table)
        return tables


def _held(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Through a row that has no value, the value before it holds."""
    if not (gaps := np.isnan(values)).any():
        return values
    return values[np.maximum.accumulate(np.where(gaps, 0, np.arange(len(values))))]


class Quantity(NamedTuple):
    """A formula of one operand; or its value for the first of two, less that for the second."""

    name: str
    formula: Formula
    operands: tuple[Operand, ...]
    period: float | None = None
    is_paired: bool = False
    statistic: str | None = None  # "mean" or "quantile", if it is only that of one column
    key: tuple[object, ...] = ()  # what it is, whatever its group comes to be called

    def columns(self) -> list[Metric]:
        return [column for operand in self.operands for column in operand.columns()]

    def frame(self) -> Metric:
        """Return a metric with its name, rows and clock. The values are not its own."""
        firsts = [operand.first for operand in self.operands]
        return Metric(
            source=" vs ".join(dict.fromkeys(first.source for first in firsts)),
            name=self.name,
            runs=[run for first in firsts for run in first.runs],
            clock=firsts[0].clock if firsts[0].clock == firsts[-1].clock else None,
            missing=sum(column.missing for column in self.columns()),
        )

    @property
    def weights_name(self) -> str | None:
        """What its tables call their weights. The core's reasons may quote it."""
        if not any(operand.is_weighted for operand in self.operands):
            return None
        first = self.operands[0]
        is_column = first.weights is not None and not first.first.is_time_weighted
        return unused(first.weights.name if is_column and first.weights else "weight", first.inputs)

    def tables(self, config: Config) -> list[list[Table]]:
        """Return the runs of each operand."""
        omits = config.nan_policy == "omit"
        return [own.tables(self.weights_name, holds_over_nans=omits) for own in self.operands]

    def estimate(self, config: Config) -> Estimate:
        return self.estimate_from(self.tables(config), config)

    def estimate_from(self, tables: Sequence[list[Table]], config: Config) -> Estimate:
        a, *b = (runs[0] if len(runs) == 1 else runs for runs in tables)
        options: dict[str, Any] = {"weights": self.weights_name, "period": self.period}
        if not b:
            return analyze_derived(self.formula, a, config=config, **options)
        options |= {"quantity": self.formula, "paired": self.is_paired}
        return compare(a, b[0], config=config, **options)


def mean_of(metric: Metric) -> Quantity:
    formula = f"mean({quoted(metric.name)})"
    key = ("mean", metric.column)
    return Quantity(metric.name, formula, (_alone(metric),), metric.period, False, "mean", key)


def as_quantity(subject: Metric | Quantity) -> Quantity:
    return mean_of(subject) if isinstance(subject, Metric) else subject


def quantile_of(metric: Metric, p: float) -> Quantity:
    name, formula = (f"quantile({x}, {p!r})" for x in (metric.name, quoted(metric.name)))
    key = ("quantile", metric.column, p)
    return Quantity(name, formula, (_alone(metric),), statistic="quantile", key=key)


def _alone(metric: Metric) -> Operand:
    return Operand({metric.name: metric}, metric.weights.column if metric.weights else None)


def formula_of(
    name: str, formula: Formula, inputs: dict[str, Metric], weights: Metric | None = None
) -> Quantity:
    """Return a formula of some columns. Unless `weights` are given, it takes theirs."""
    first = next(iter(inputs.values()))
    weights = weights or _weights_of(name, inputs)
    for other in [*inputs.values(), *filter(None, [weights])]:
        if not are_aligned([first, other]):
            raise apart(name, first, other)
    is_mean = isinstance(formula, str) and is_column_mean(formula)
    period, statistic = (first.period, "mean") if is_mean else (None, None)
    return Quantity(name, formula, (Operand(inputs, weights),), period, statistic=statistic)


def apart(name: str, first: Metric, other: Metric) -> ValueError:
    return refusal(
        f"{first.source}: {name} reads '{first.name}' and '{other.name}', which have different "
        "rows or clocks, so they cannot be taken row by row"
    )


def _weights_of(name: str, inputs: dict[str, Metric]) -> Metric | None:
    metrics = list(inputs.values())
    found = {m.weights.column.name: m.weights.column for m in metrics if m.weights}
    where = f"{metrics[0].source}: {name} reads"
    if len(found) > 1:
        several = f"{where} columns with different weights, {listing(found)}; choose one with "
        raise refusal(several, Argument("weights"))
    if twice := [metric.name for metric in metrics if metric.name in found]:
        raise refusal(
            f"{where} '{twice[0]}', which already weights the rows and would count twice; leave it "
            "out of the expression, or give ",
            Argument("weights", False),
        )
    return next(iter(found.values()), None)


def in_each_group(name: str, expression: str, metrics: Sequence[Metric]) -> list[Quantity]:
    """Return an expression's quantity, or one for each group that has the columns that it reads."""
    by_name = {metric.name: metric for metric in metrics}
    words = reads(expression)
    groups: dict[str, dict[str | None, Metric]] = {}
    for word in (word for word in words if word not in by_name):
        groups[word] = {metric.group: metric for metric in metrics if metric.column == word}
        if not groups[word]:
            raise absent(word, list(by_name), metrics[0].source)
    first = next(iter(groups.values()), [None])
    labels = [label for label in first if all(label in own for own in groups.values())]
    if not labels:
        lacking = f"no group has all the columns that {name} reads: {listing(groups)}"
        raise refusal(f"{metrics[0].source}: {lacking}")
    return [
        formula_of(
            name if label is None else f"{name}[{label}]",
            expression,
            {word: groups[word][label] if word in groups else by_name[word] for word in words},
        )._replace(key=("expression", name))
        for label in labels
    ]


def subjects(metrics: Sequence[Metric], request: Request) -> list[Metric | Quantity]:
    """Return what to report on: each metric that is shown with its quantiles, then the rest."""
    found: list[Metric | Quantity] = []
    for metric in (metric for metric in metrics if metric.is_shown):
        found += [metric, *(quantile_of(metric, p) for p in request.quantiles)]
    for name, expression in request.expressions.items():
        for quantity in in_each_group(name, expression, metrics):
            if any(quantity.name == other.name for other in (*metrics, *found)):
                taken = f"'{quantity.name}' is a column's name, so the expression needs another"
                raise refusal(f"{metrics[0].source}: {taken}")
            found.append(quantity)
    return found


def difference(a: Metric | Quantity, b: Metric | Quantity, *, paired: bool) -> Quantity:
    """Return `a` less `b`, which are the same formula, of columns that may differ in name."""
    first, second = as_quantity(a), as_quantity(b)
    (ours,), (theirs,) = first.operands, second.operands
    if first.statistic is not None:
        theirs = theirs._replace(inputs=dict.fromkeys(ours.inputs, theirs.first))
    sides = [ours.first._replace(period=first.period), theirs.first._replace(period=second.period)]
    return first._replace(
        name=" - ".join(dict.fromkeys([first.name, second.name])),
        operands=(ours, theirs),
        period=common_period(sides),
        is_paired=paired,
    )
