"""The metrics that a request calls for, with their weights and periods.

A whole file gives them with their rows. A growing one gives them with none, as a plan.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from .._messages import Argument, Note, excerpt, listing, refusal
from .choice import Choice, Contents, weights_of
from .columns import holds_numbers
from .metric import Metric, Weights, are_aligned
from .request import Request, reads


def metrics(
    request: Request,
    tables: Sequence[Contents],
    choose: Callable[[Sequence[str]], list[Choice]],
    metrics_of: Callable[[Choice], list[Metric]],
) -> list[Metric]:
    """Return the metrics to show, and then those that only an expression reads.

    `choose` finds the columns that some words name, and `metrics_of` makes a column's metrics.
    """
    words = [word for word in request.columns if word not in request.expressions]
    shown = choose(words) if words or not request.columns else []
    inputs = [name for text in request.expressions.values() for name in reads(text)]
    hidden = choose(list(dict.fromkeys(inputs))) if inputs else []
    asked = choose([request.weights]) if isinstance(request.weights, str) else []
    if len(names := list(dict.fromkeys(choice.name for choice in asked))) > 1:
        raise refusal(Argument("weights"), f" must name one column, not {listing(names)}")
    if not words and len(shown) > 1:  # else the weights are all that there is to show
        shown = [choice for choice in shown if choice.name not in names]
    periods = {
        choice.named(label): period
        for word, period in request.periods.items()
        for choice in choose([word])
        for label in choice.groups
    }
    found: dict[str, Metric] = {}
    owners: dict[str, str] = {}
    for place, choice in enumerate([*shown, *hidden]):
        own = metrics_of(choice)
        # In a long table, a column may apply to only some of the groups.
        own = [metric for metric in own if metric.missing < metric.rows] or own
        weights = asked[0] if asked else None
        if request.weights is None:
            weights = weights_of(tables, choice)
        if weights is not None and weights.name != choice.name:
            if not holds_numbers(tables[weights.table].columns[weights.column]):
                raise refusal(f"{own[0].source}: the weights in '{weights.name}' are text")
            own = _weighted(own, metrics_of(weights), is_declared=not asked)
        for metric in own:
            # One may be asked for twice, but two must never hide behind one name.
            if owners.setdefault(metric.name, choice.name) != choice.name:
                raise ValueError(f"{metric.source}: two metrics would be named '{metric.name}'")
            period = periods.get(metric.name, metric.period)
            found.setdefault(
                metric.name, metric._replace(period=period, is_shown=place < len(shown))
            )
    return list(found.values())


def _weighted(own: list[Metric], columns: list[Metric], *, is_declared: bool) -> list[Metric]:
    by_group = {column.group: column for column in columns}
    weighted = []
    for metric in own:
        column = by_group.get(metric.group)
        if column is None or not are_aligned([metric, column]):
            raise unweighable(metric, column or columns[0])
        weighted.append(metric._replace(weights=Weights(column, is_declared)))
    return weighted


def unweighable(metric: Metric, weights: Metric) -> ValueError:
    return refusal(
        f"{metric.source}: '{weights.name}' cannot weight '{metric.name}', which has other rows or "
        "another clock; choose the metrics with ",
        Argument("columns"),
    )


def notes(found: Sequence[Metric]) -> list[Note]:
    """Say which means are not the plain ones, where the user may not expect it."""
    said = []
    if periodic := [excerpt(metric.name) for metric in found if metric.period is not None]:
        sentence = (
            f"Periodic, so the mean is the circular one: {listing(periodic)}. Quantiles and other "
            "expressions take the values as they are written."
        )
        said.append(Note("periodic", sentence))
    weighted: dict[str, list[str]] = {}
    for metric in found:
        if metric.weights and metric.weights.is_declared:
            weighted.setdefault(metric.weights.column.column, []).append(metric.name)
    for column, names in weighted.items():
        rows = "the rows" if len(names) == len(found) else listing(map(excerpt, names))
        sentence = f"Weighted {rows} by the file's column {excerpt(column)}; "
        said.append(Note("weights", sentence, Argument("weights", False), " turns that off."))
    return said
