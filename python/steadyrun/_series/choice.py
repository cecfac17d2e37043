"""Which metrics of a file's sheets to analyse, and under what names."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..formats._block import unique_names
from . import columns
from .metric import Metric
from .sheet import Sheet


class _Offer(NamedTuple):
    """What a name stands for."""

    sheet: Sheet
    column: str
    name: str  # unique among the sheets
    labels: tuple[str | None, ...]

    def named(self, label: str | None) -> str:
        return self.name if label is None else f"{self.name}[{label}]"


def _offers(sheets: Sequence[Sheet]) -> tuple[dict[str, _Offer], list[str]]:
    """Name every column, and list the names of the metrics."""
    entries = [(sheet, column) for sheet in sheets for column in sheet.rows.columns]
    names = [column for _, column in entries]
    names = unique_names(names, len(names)) if len(sheets) > 1 else names
    labels = {sheet: tuple(sheet.groups) for sheet in sheets}
    metrics = {sheet: set(sheet.roles.metrics) for sheet in sheets}
    offers = {
        name: _Offer(sheet, column, name, labels[sheet])
        for name, (sheet, column) in zip(names, entries, strict=True)
    }
    return offers, [name for name, offer in offers.items() if offer.column in metrics[offer.sheet]]


def _other_names(offers: dict[str, _Offer], sheets: Sequence[Sheet]) -> dict[str, _Offer]:
    """Add what else a user may ask for: a column by its written name, or one group of it."""
    written = {s: {label: name for name, label in s.declared.labels.items()} for s in sheets}
    others = {written[offer.sheet][offer.column]: offer for offer in offers.values()}
    for offer in offers.values():
        others |= {offer.named(label): offer._replace(labels=(label,)) for label in offer.labels}
    return {name: offer for name, offer in others.items() if name not in offers}


def chosen_metrics(sheets: Sequence[Sheet], wanted: Sequence[str], source: str) -> list[Metric]:
    """Return the metrics that `wanted` names, or by default all."""
    offers, default = _offers(sheets)
    others = _other_names(offers, sheets) if wanted else {}
    arrays, further = (
        {name: offer.sheet.rows.columns[offer.column] for name, offer in some.items()}
        for some in (offers, others)
    )
    metrics: dict[str, Metric] = {}
    owners: dict[str, str] = {}
    for name in columns.select(wanted, arrays, default, source, further):
        offer = offers.get(name) or others[name]
        names = {label: offer.named(label) for label in offer.labels}
        found = offer.sheet.metrics(offer.column, names)
        # In a long table, a column may apply to only some of the groups.
        filled = [metric for metric in found if metric.missing < metric.rows]
        for metric in filled or found:
            # One may be asked for twice, but two must never hide behind one name.
            if owners.setdefault(metric.name, offer.name) != offer.name:
                raise ValueError(f"{source}: two metrics would be named '{metric.name}'")
            metrics[metric.name] = metric
    return list(metrics.values())
