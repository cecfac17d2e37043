"""What the user asks of a file."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from .._config import Config
from .._messages import Argument, listing, refusal
from .columns import matches


class Request(NamedTuple):
    """The columns that were named for each purpose, and what to derive from them."""

    columns: Sequence[str] = ()  # with none, all the metrics; one may name an expression
    time: str | None = None
    by: str | None = None
    group: str | None = None
    time_weighted: bool = False
    weights: str | Literal[False] | None = None  # None leaves it to the format
    periods: Mapping[str, float | None] = {}
    expressions: Mapping[str, str] = {}
    quantiles: Sequence[float] = ()


def reads(expression: str) -> list[str]:
    """Return the names of the columns in an expression."""
    from .._quantity import columns_of

    return columns_of(expression)


class Tolerance(NamedTuple):
    """An rtol or an atol for the results that a name or a pattern picks."""

    option: str
    word: str
    value: float


def named_by(word: str, names: Sequence[str]) -> list[str]:
    """Return the results that a word names: itself, its groups, or those that fit a pattern."""
    if word in names:
        return [word]
    in_groups = [name for name in names if name.startswith(f"{word}[") and name.endswith("]")]
    return in_groups or ([] if word.isdigit() else matches(word, names))


def own_options(
    tolerances: Sequence[Tolerance], names: Sequence[str], config: Config
) -> dict[str, Config]:
    """Return the options of each result that has a tolerance of its own. The last one holds."""
    found: dict[str, Config] = {}
    for option, word, value in tolerances:
        for name in named_by(word, names):
            own = found.get(name, config)
            found[name] = dataclasses.replace(own, **{option: value})  # type: ignore[arg-type]
    return found


def check_named(tolerances: Sequence[Tolerance], names: Sequence[str], source: str) -> None:
    """Raise ValueError for a tolerance that would hold for nothing."""
    for option, word, _ in tolerances:
        if not named_by(word, names):
            results = listing(f"'{name}'" for name in names)
            unknown = f" names '{word}', but the results are {results}"
            raise refusal(f"{source}: ", Argument(option), unknown)
