"""What to estimate from named columns, as the core takes it."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from . import _arguments, _core
from ._results import Estimate

Function: TypeAlias = Callable[[Mapping[Any, float]], float]


@dataclasses.dataclass(frozen=True)
class Quantity:
    expression: str = ""
    weights: str | None = None
    period: float | None = None
    function: OfMeans | None = None

    def __post_init__(self) -> None:
        self.expression.encode()  # raises for a lone surrogate
        if self.period is not None:
            self.__dict__["period"] = _arguments.real("period", self.period)

    @property
    def arguments(self) -> list[str]:
        return [] if self.function is None else self.function.arguments

    def columns(self) -> list[str]:
        """Return the names that it reads. Raises if it is malformed."""
        return _core.derived.columns_of(self)

    def agreement(self) -> dict[str, object]:
        """Return what must be the same on all MPI ranks."""
        return {
            "the quantity": self.expression or self.arguments,
            "weights": self.weights,
            "period": self.period,
        }

    def settled(self, estimate: Callable[[], Estimate]) -> Estimate:
        """Return `estimate()`, again if a function has turned out to read another column."""
        while True:
            try:
                found = estimate()
            except _AnotherColumn:
                continue
            error = self.function and self.function.error
            if error and math.isnan(found.mean) and found.first_invalid is None:
                reason = f"{found.reason} The function raised {type(error).__name__}: {error}"
                return dataclasses.replace(found, reason=reason)
            return found


def quoted(name: str) -> str:
    """Return a column's name as an expression spells it."""
    return _core.derived.quoted(name)


def columns_of(expression: str) -> list[str]:
    """Return the columns that an expression reads. A ValueError points at any fault in it."""
    return Quantity(expression).columns()


def is_column_mean(expression: str) -> bool:
    """Tell whether an expression is just the mean of one column, however it is spelled."""
    return _core.derived.is_column_mean(Quantity(expression))


def mean_of(column: str, weights: str | None = None, period: float | None = None) -> Quantity:
    return Quantity(f"mean({quoted(column)})", weights, period)


def quantity_of(
    given: str | Function, names: Sequence[str], weights: str | None, period: float | None
) -> Quantity:
    """Return an expression, or a function of the means of some of the columns `names`."""
    if isinstance(given, str):
        return Quantity(given, weights, period)
    if not callable(given):
        raise TypeError(f"quantity must be an expression or a function, got {given!r:.60}")
    return Quantity("", weights, period, OfMeans(given, names))


class _AnotherColumn(BaseException):
    """The function wants a mean that was not summarised. Its own handlers must not catch this."""


class OfMeans:
    """A user's function, as one of a list of the means that it has been seen to read."""

    def __init__(self, function: Function, names: Sequence[str]) -> None:
        self._function = function
        self.names = names
        self.arguments: list[str] = []
        self.error: Exception | None = None
        while True:
            try:
                # Unequal and positive, so that most functions get to their last column.
                self([1 / (2 + i) for i in range(len(self.arguments))])
                break
            except _AnotherColumn:
                continue
        self.error = None
        if not self.arguments and names:
            raise ValueError("the function must read at least one column's mean, and read none")

    def __call__(self, means: list[float]) -> float:
        """Where it is not defined the value is NaN, since it is also tried near the estimate."""
        try:
            value: Any = self._function(_Means(self, means))
        except (ArithmeticError, ValueError) as error:
            self.error = error
            return math.nan
        if isinstance(value, complex):  # a root of a negative number
            return math.nan
        if getattr(value, "ndim", 0) or not hasattr(value, "__float__"):
            raise TypeError(f"the function must return one real number, got {value!r:.60}")
        return float(value)


class _Means(Mapping[Any, float]):
    def __init__(self, owner: OfMeans, means: list[float]) -> None:
        self._owner = owner
        self._means = dict(zip(owner.arguments, means, strict=True))

    def __getitem__(self, key: Any) -> float:
        if (name := str(key)) in self._means:
            return self._means[name]
        # An MPI rank with no runs knows no names, but must find the same arguments as the others.
        if self._owner.names and name not in self._owner.names:
            raise KeyError(key)
        self._owner.arguments.append(name)
        raise _AnotherColumn(f"the function reads {name!r} for some means only")

    def __contains__(self, key: object) -> bool:
        return str(key) in self._owner.names

    def __iter__(self) -> Iterator[str]:
        return iter(self._owner.names)

    def __len__(self) -> int:
        return len(self._owner.names)
