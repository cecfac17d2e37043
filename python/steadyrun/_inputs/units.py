"""OpenMM quantities as plain numbers, each metric in the unit of its first sample."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence, ValuesView
from typing import Any, TypeAlias

import numpy as np

from . import caller

Unit: TypeAlias = Any
Floats: TypeAlias = Callable[[Any, str], Any]
_BARE = -1  # the code of a number that has no unit


def in_use() -> bool:
    return sys.modules.get("openmm.unit") is not None


def may_hold(x: object) -> bool:
    """A quick test, which spares plain arrays the search for quantities."""
    return (type(x) is not np.ndarray or x.dtype.kind == "O") and in_use()


def is_quantity(x: object) -> bool:
    return in_use() and isinstance(x, sys.modules["openmm.unit"].Quantity)


def _split(x: Any, codes: dict[Unit, int]) -> tuple[Any, Any]:
    """Return the numbers, and the code of each one's unit; None for the codes if none has any."""
    if is_quantity(x):
        # The public value_in_unit would copy the array, and a list an item at a time.
        code = codes.setdefault(x.unit, len(codes))
        value = x._value
        return value, code if isinstance(value, float) else np.broadcast_to(code, np.shape(value))
    if isinstance(x, (Iterator, ValuesView)):
        x = list(x)
    items: Any = x
    if getattr(getattr(x, "dtype", None), "kind", "") == "O":
        items = np.asanyarray(x).tolist()
        if x.ndim == 0:
            return _split(items, codes) if is_quantity(items) else (x, None)
    elif not isinstance(x, Sequence) or isinstance(x, (str, bytes)):
        return x, None
    if all(issubclass(kind, (float, int, np.number)) for kind in set(map(type, items))):
        return x, None
    parts = [_split(item, codes) for item in items]
    if all(own is None for _, own in parts):
        return x, None
    found = [np.full(np.shape(value), _BARE) if own is None else own for value, own in parts]
    return [value for value, _ in parts], found


def factor(unit: Unit, wanted: Unit, name: str) -> float:
    if not unit.is_compatible(wanted):
        raise TypeError(f"{name} must have units that convert to {wanted}, got {unit}")
    return float(unit.conversion_factor_to(wanted))


def strip(
    x: Any, name: str, floats: Floats, *, axis: int | None = None, known: Sequence[Unit] = ()
) -> tuple[Any, list[Unit]]:
    """Return `x` without units, and the unit of each metric; or `x` and [] if it has none.

    Args:
        floats: Makes an array of the plain numbers.
        axis: Time runs along it, and the other axes tell metrics apart. With None, all is one.
        known: For each metric, the unit to convert to, or None.
    """
    if not may_hold(x):
        return x, []
    codes: dict[Unit, int] = {}
    numbers, nested = _split(x, codes)
    if nested is None:
        return numbers, []
    values, units = floats(numbers, name), list(codes)
    if axis is not None and not -values.ndim <= axis < values.ndim:
        axis = None  # the caller refuses the shape
    if values.size == 0:
        return values, []
    if is_quantity(x) and all(unit is None or unit == units[0] for unit in known):
        return values, units * (1 if axis is None else values.size // values.shape[axis])

    def by_metric(array: Any) -> Any:
        if axis is None:
            return array.reshape(1, -1)
        return np.moveaxis(array, axis, -1).reshape(-1, array.shape[axis])

    table = by_metric(values).astype(np.float64)
    chosen = []
    for i, (series, own) in enumerate(zip(table, by_metric(np.asarray(nested)), strict=True)):
        wanted = known[i] if i < len(known) else None
        if (present := own[own != _BARE]).size:
            wanted = units[present[0]] if wanted is None else wanted
            if (bare := series[(own == _BARE) & np.isfinite(series)]).size:
                raise TypeError(
                    f"{name} must have a unit throughout, got {bare[0]} among values in {wanted}"
                )
            for code in set(present.tolist()):
                if units[code] != wanted:
                    series[own == code] *= factor(units[code], wanted, name)
        chosen.append(wanted if present.size else None)
    if axis is None:
        return table.reshape(values.shape), chosen
    return np.moveaxis(table.reshape(np.moveaxis(values, axis, -1).shape), -1, axis), chosen


def agreement(units: Mapping[Any, Unit]) -> dict[str, str]:
    """Return the units by metric, as arguments on which MPI ranks must agree."""
    return {f"the unit of {name}": str(unit) for name, unit in units.items() if unit is not None}


class Ledger:
    """The units of a stream's metrics while one call is read. A refused call leaves no trace."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream
        self._new: dict[Hashable, Unit] = {}

    def strip(self, x: Any, name: str, floats: Floats, metrics: Iterable[Hashable]) -> Any:
        """Return samples of `metrics`, with time first, in the units that the stream has."""
        if not may_hold(x):
            return x
        metrics, held = list(metrics), self._stream._units
        values, units = strip(x, name, floats, axis=0, known=[held.get(m) for m in metrics])
        for metric, unit in zip(metrics, units, strict=False):  # the caller checks the width
            if unit is not None and metric not in held:
                self._new[metric] = unit
        return values

    def enter(self, take: Callable[[Any], bool], values: Any) -> bool:
        """Give the stream its values, and keep their units if it takes them."""
        if not self._new:
            return take(values)
        if self._stream.samples:
            found = ", ".join(f"{unit} for {metric!r}" for metric, unit in self._new.items())
            caller.warn(
                "The earlier samples were plain numbers or came from a checkpoint file, which "
                f"holds no units. They are taken to be in the units given now: {found}."
            )
        answer = take(values)
        self._stream._units = {**self._stream._units, **self._new}
        return answer
