"""What `analyze_derived`, `analyze_quantile` and `compare` do with a `Dataset`."""

from __future__ import annotations

from .. import _arguments
from .._config import Config
from .._messages import Argument, listing, refusal
from .._quantity import quantity_of, quoted
from .._results import Estimate
from .columns import absent
from .dataset import Dataset
from .estimate import estimate_metrics
from .metric import Metric, are_aligned
from .quantity import Formula, Quantity, difference, formula_of, quantile_of


def estimate_derived(
    dataset: Dataset,
    quantity: Formula,
    config: Config,
    *,
    weights: str | None = None,
    period: float | None = None,
) -> Estimate:
    """`weights` and `period` take the place of the dataset's own."""
    return estimate_metrics([_derived(dataset, quantity, weights, period)], config)[0]


def estimate_quantile(dataset: Dataset, p: float, config: Config) -> Estimate:
    if not 0 < (p := _arguments.real("p", p)) < 1:
        raise ValueError(f"p must be between 0 and 1, got {p!r}")
    only = _only(dataset, None, f"use analyze_derived with 'quantile(NAME, {p!r})'")
    return estimate_metrics([quantile_of(only, p)], config)[0]


def compare_datasets(
    a: Dataset,
    b: Dataset,
    config: Config,
    *,
    paired: bool,
    quantity: Formula | None = None,
    weights: str | None = None,
    period: float | None = None,
) -> Estimate:
    """With no `quantity`, each must have one metric, whose means are compared."""
    if not (isinstance(a, Dataset) and isinstance(b, Dataset)):
        kinds = f"{type(a).__name__} and {type(b).__name__}"
        raise TypeError(f"a and b must both be Datasets if one is, got {kinds}")

    def side(dataset: Dataset) -> Quantity:
        if quantity is not None:
            return _derived(dataset, quantity, weights, period)
        name = _only(dataset, weights, "give quantity='mean(NAME)'").name
        return _derived(dataset, f"mean({quoted(name)})", weights, period)._replace(name=name)

    return estimate_metrics([difference(side(a), side(b), paired=paired)], config)[0]


def _derived(
    dataset: Dataset, formula: Formula, weights: str | None, period: float | None
) -> Quantity:
    column = None if weights is None else _column(dataset, _arguments.text("weights", weights))
    read = quantity_of(formula, list(dataset), None, None).columns()
    name = formula if isinstance(formula, str) else getattr(formula, "__name__", "the function")
    inputs = {word: _column(dataset, word) for word in read}
    quantity = formula_of(name, formula, inputs, column)
    if not isinstance(formula, str):  # it may read other columns at other means
        (operand,) = quantity.operands
        others = {n: m for n, m in dataset._metrics.items() if _is_whole_beside(m, operand.first)}
        quantity = quantity._replace(operands=(operand._replace(inputs=inputs | others),))
    return quantity if period is None else quantity._replace(period=period)


def _is_whole_beside(metric: Metric, first: Metric) -> bool:
    return not (metric.missing or metric.written_nans()) and are_aligned([first, metric])


def _column(dataset: Dataset, name: str) -> Metric:
    metrics = dataset._metrics
    columns = {m.weights.column.name: m.weights.column for m in metrics.values() if m.weights}
    columns |= metrics
    if name in columns:
        return columns[name]
    if groups := [metric.name for metric in columns.values() if metric.column == name]:
        names = listing((f'"{group}"' for group in groups), most=4)
        raise refusal(f"{dataset.source}: '{name}' has groups, so name one of them: {names}")
    if name in dataset.skipped:
        skipped = f"{dataset.source}: '{name}' was not loaded ({dataset.skipped[name]}); "
        raise refusal(skipped, "name it in load's ", Argument("columns"))
    raise absent(name, list(columns), f"the Dataset of {dataset.source}")


def _only(dataset: Dataset, weights: str | None, otherwise: str) -> Metric:
    metrics = [metric for name, metric in dataset._metrics.items() if name != weights]
    if len(metrics) != 1:
        has = f"{dataset.source} has the metrics {dataset._names()}: choose one with load's "
        raise refusal(has, Argument("columns"), f", or {otherwise}")
    return metrics[0]
