"""Type checks for options. The core checks their ranges."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Iterable

import numpy as np


def integer(name: str, value: object, *, least: int = 0, most: int = sys.maxsize) -> int:
    """Return `value` as an int. A whole float such as 1e6 counts."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, (int, numbers.Integral)):
        raise TypeError(f"{name} must be an integer, got {value!r}")
    whole = int(value)
    if whole < least:
        raise ValueError(f"{name} must be at least {least}, got {whole}")
    if whole > most:
        raise ValueError(f"{name} must be at most {most}, got {whole}")
    return whole


def real(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, (float, numbers.Real)):
        raise TypeError(f"{name} must be a number, got {value!r}")
    return float(value)


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, got {value!r}")
    return str(value)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{name} must be True or False, got {value!r:.60}")
    return bool(value)


def among_metrics(name: str, keys: Iterable[object], metrics: Iterable[object]) -> None:
    """Raise ValueError unless each key of an option is a metric."""
    if unknown := set(keys) - set(metrics):
        raise ValueError(f"{name} names {min(map(repr, unknown))}, which is not a metric")


def thread_limit(value: object) -> int:
    """Return `threads=` as the core takes it: 0 for the default."""
    return 0 if value is None else integer("threads", value, least=1, most=4096)
