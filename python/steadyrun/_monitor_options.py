"""Check the options that say what a Monitor's metrics are."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from . import _arguments
from ._config import Config, Period, Tolerance, resolve_tolerances
from ._quantity import columns_of

Derived: TypeAlias = "Mapping[str, str] | None"
Weights: TypeAlias = "str | Mapping[Any, Any] | None"


class MetricOptions(NamedTuple):
    """One metric, as the core takes it."""

    name: str
    rtol: float | None
    atol: float | None
    expression: str | None
    weights: str | None
    period: float | None


def checked_metrics(
    names: Iterable[str] | str,
    derived: Derived,
    weights: Weights,
    period: Period,
    config: Config,
    rtol: Tolerance,
    atol: Tolerance,
) -> list[MetricOptions]:
    """Return the columns of a row, and then the derived metrics."""
    columns = _checked_names(names)
    expressions = checked_expressions(derived)
    every = columns + list(expressions)
    if isinstance(weights, Mapping):
        weighted = _by_metric("weights", weights, every)
    else:
        weighted = {name: weights for name in every if name != weights and weights is not None}
    for column in [weights] if isinstance(weights, str) else weighted.values():
        if _arguments.text("weights", column) not in columns:
            raise ValueError(f"weights names {column!r:.60}, which is not one of the names")
    holders = set(weighted.values()) | ({weights} if isinstance(weights, str) else set())
    if isinstance(period, Mapping):
        periods = _by_metric("period", period, every)
    else:
        periods = {name: period for name in columns if name not in holders and period is not None}
    periods = {name: _arguments.real("period", value) for name, value in periods.items()}
    read = columns_read(expressions)
    tolerances = resolve_tolerances(config, every, rtol, atol, read, holders)
    texts = [None] * len(columns) + list(expressions.values())
    return [
        MetricOptions(name, own_rtol, own_atol, text, weighted.get(name), periods.get(name))
        for (name, own_rtol, own_atol), text in zip(tolerances, texts, strict=True)
    ]


def checked_expressions(derived: Derived) -> dict[str, str]:
    if derived is None:
        return {}
    if not isinstance(derived, Mapping):
        raise TypeError(f"derived must map names to expressions, got {derived!r:.60}")
    for name, expression in derived.items():
        if not isinstance(expression, str):
            raise TypeError(
                f"derived[{name!r}] must be an expression, which a checkpoint can hold, got "
                f"{expression!r:.60}"
            )
    return dict(zip(_checked_names(list(derived)), derived.values(), strict=True))


def columns_read(expressions: Mapping[str, str]) -> list[str]:
    columns = []
    for name, expression in expressions.items():
        try:
            columns += columns_of(expression)
        except ValueError as error:
            raise ValueError(f"derived[{name!r}]: {error}") from None
    return list(dict.fromkeys(columns))


def _by_metric(option: str, given: Mapping[Any, Any], names: list[str]) -> dict[str, Any]:
    _arguments.among_metrics(option, given, names)
    return {name: value for name, value in given.items() if value is not None}


def named_to_vary(must_vary: object) -> bool | list[Any]:
    """Return True or False for all the metrics, or else those that it names."""
    if isinstance(must_vary, (bool, np.bool_)):
        return bool(must_vary)
    if not isinstance(must_vary, Iterable) or isinstance(must_vary, Mapping):
        raise TypeError(f"must_vary must be True, False or metrics' names, got {must_vary!r:.60}")
    return [must_vary] if isinstance(must_vary, str) else list(must_vary)


def positions_of(must_vary: object, metrics: list[MetricOptions]) -> Iterable[int]:
    """True leaves out weights, which may well be constant."""
    if isinstance(wanted := named_to_vary(must_vary), bool):
        weights = {metric.weights for metric in metrics}
        return [i for i, metric in enumerate(metrics) if wanted and metric.name not in weights]
    positions = {metric.name: i for i, metric in enumerate(metrics)}
    for name in wanted:
        if not isinstance(name, str) or name not in positions:
            raise ValueError(f"must_vary names {name!r:.60}, which is not a metric")
    return [positions[name] for name in wanted]


def _checked_names(names: Iterable[str] | str) -> list[str]:
    if isinstance(names, str):
        names = [names]
    # A set has no order for a row to follow, but a dict's keys have.
    if not isinstance(names, Iterable) or (
        isinstance(names, Set) and not hasattr(names, "mapping")
    ):
        raise TypeError(f"names must be a sequence of strings, got {names!r:.60}")
    checked = [_arguments.text("a metric's name", name) for name in names]
    for name in checked:
        name.encode()  # raises for a lone surrogate
    return checked
