"""Which metrics of a file's tables to analyse, and under what names."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..formats._block import Arrays, unique_names
from . import columns
from .rows import Declared


class Contents(NamedTuple):
    """What one table has to offer."""

    columns: Arrays  # only their names and types matter
    metrics: tuple[str, ...]
    declared: Declared
    groups: tuple[str | None, ...]  # without groups, the only label is None


class Choice(NamedTuple):
    """A column, in some groups of its table."""

    table: int
    column: str
    name: str  # unique among the tables
    groups: tuple[str | None, ...]

    def named(self, label: str | None) -> str:
        return self.name if label is None else f"{self.name}[{label}]"


def _offers(tables: Sequence[Contents]) -> dict[str, Choice]:
    entries = [(i, column) for i, table in enumerate(tables) for column in table.columns]
    names = [column for _, column in entries]
    names = unique_names(names, len(names)) if len(tables) > 1 else names
    return {
        name: Choice(i, column, name, tables[i].groups)
        for name, (i, column) in zip(names, entries, strict=True)
    }


def _other_names(offers: dict[str, Choice], tables: Sequence[Contents]) -> dict[str, list[Choice]]:
    """Add what else a user may ask for: columns by their written name, or one group of them."""
    places = {(offer.table, offer.column): offer for offer in offers.values()}
    others: dict[str, list[Choice]] = {}
    for i, table in enumerate(tables):
        for name, column in table.declared.written().items():
            others.setdefault(name, []).append(places[i, column])
    for offer in offers.values():
        others |= {offer.named(label): [offer._replace(groups=(label,))] for label in offer.groups}
    return {name: found for name, found in others.items() if name not in offers}


def weights_of(tables: Sequence[Contents], choice: Choice) -> Choice | None:
    """Return the column that the format declares to weight another."""
    if (column := tables[choice.table].declared.weights.get(choice.column)) is None:
        return None
    offers = _offers(tables).values()
    offer = next(o for o in offers if (o.table, o.column) == (choice.table, column))
    return offer._replace(groups=choice.groups)


def choose(tables: Sequence[Contents], wanted: Sequence[str], source: str) -> list[Choice]:
    """Return the columns that `wanted` names, or by default all the metrics."""
    offers, metrics = _offers(tables), [set(table.metrics) for table in tables]
    default = [name for name, offer in offers.items() if offer.column in metrics[offer.table]]
    others = _other_names(offers, tables) if wanted else {}
    arrays = {name: tables[offer.table].columns[offer.column] for name, offer in offers.items()}
    further = {name: arrays[found[0].name] for name, found in others.items()}
    names = columns.select(wanted, arrays, default, source, further)
    return [choice for name in names for choice in others.get(name) or [offers[name]]]
