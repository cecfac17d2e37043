"""One number from each independent run."""

from __future__ import annotations

import dataclasses
import numbers
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from . import _coerce, _core
from ._config import Config
from ._inputs import lazy, runs, units
from ._results import Estimate, estimate_from

# A longer list is more likely a series, and is long enough to be analysed as one.
_MOST_IN_A_LIST = 100


def _is_number(x: object) -> bool:
    return isinstance(x._value if units.is_quantity(x) else x, (numbers.Real, np.bool_))  # type: ignore[attr-defined]


def of_runs(given: Any, comm: Any) -> Any:
    """Return the numbers if `analyze_replications` was given one for each run; else None."""
    if comm is not None:  # where a series of numbers is the rank's one run
        return [given] if _is_number(given) else None
    if isinstance(given, Mapping) and given and all(map(_is_number, given.values())):
        return list(given.values())
    is_flat = _coerce.named_columns(given) is None and runs.is_one(given)
    return lazy.loaded(given) if is_flat else None


def are_few(side: Any, comm: Any) -> bool:
    """Whether a side of `compare` is one number a run."""
    if comm is not None:
        return _is_number(side)
    is_short = isinstance(side, (list, tuple)) and 0 < len(side) <= _MOST_IN_A_LIST
    return is_short and all(map(_is_number, side))


def with_advice(found: Estimate, a: Any, b: Any) -> Estimate:
    """Two short arrays were compared as series, and may have been meant as one number a run."""
    if found.status != "too_short" or not all(
        runs.is_one(side) and len(side) <= _MOST_IN_A_LIST for side in (a, b)
    ):
        return found
    advice = " If each number is from a run of its own, pass both sides as Python lists."
    return dataclasses.replace(found, reason=found.reason + advice)


def analyze(outcomes: Any, options: Callable[[], Config], comm: Any) -> Estimate:
    def finish(sides: list[Any], config: Config) -> tuple[Any, ...]:
        return _core.derived.analyze_outcomes(sides[0], config)

    return _estimate("analyze_replications", [outcomes], options, comm, finish)


def compare(a: Any, b: Any, paired: bool, options: Callable[[], Config], comm: Any) -> Estimate:
    def finish(sides: list[Any], config: Config) -> tuple[Any, ...]:
        return _core.derived.compare_outcomes(sides[0], sides[1], paired, config)

    sides = [a, b] if comm is None else [[a], [b]]
    return _estimate(f"compare with paired={paired}", sides, options, comm, finish)


def _estimate(
    caller: str,
    sides: list[Any],
    options: Callable[[], Config],
    comm: Any,
    finish: Callable[[list[Any], Config], tuple[Any, ...]],
) -> Estimate:
    def prepared() -> tuple[list[_coerce.Series], Config, units.Unit]:
        plain, unit = runs.in_one_unit(sides)
        series = [_coerce.as_series(side, "the runs' numbers") for side in plain]
        return (*_coerce.omitting_masked(plain, series, options()), unit)

    if comm is None:
        return estimate_from(finish(*prepared()[:2]))
    from . import _mpi

    def prepare() -> tuple[_mpi.Arguments, list[_coerce.Series]]:
        series, config, unit = prepared()
        arguments = _mpi.call_of(f"{caller} on one number a rank", config.to_dict())
        return arguments | units.agreement({"the runs": unit}), series

    def pool(ranks: list[list[_coerce.Series]]) -> tuple[Any, ...]:
        return finish([np.concatenate(side) for side in zip(*ranks, strict=True)], options())

    return estimate_from(_mpi.gather_and_share(comm, prepare, pool))
