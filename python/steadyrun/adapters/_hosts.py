"""What every adapter asks of its caller: the simulator, and what to measure in it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from importlib import import_module
from typing import Any, TypeAlias

Reader: TypeAlias = Callable[[Any], Any]
Metrics: TypeAlias = str | Iterable[str] | Mapping[str, str | Reader]


def library(module: str) -> Any:
    """Import a module of a simulator, or name the extra that brings it."""
    extra = module.partition(".")[0]
    try:
        return import_module(module)
    except ImportError as error:
        cause = f"this adapter needs {extra} ({error}): pip install 'steadyrun[{extra}]'"
        raise ImportError(cause, name=extra) from error


def require(name: str, value: object, module: str, kind: str) -> None:
    if not isinstance(value, getattr(library(module), kind)):
        raise TypeError(f"{name} must be an instance of {module}.{kind}, got {value!r:.60}")


def sources(metrics: Metrics) -> dict[str, str | Reader]:
    """Return, under each metric's name, the simulator's name for it or a function."""
    if isinstance(metrics, str):
        metrics = [metrics]
    if isinstance(metrics, Mapping):
        for name, source in metrics.items():
            if not isinstance(source, str) and not callable(source):
                raise TypeError(f"metric {name!r} must be a name or a function, got {source!r:.60}")
        return dict(metrics)
    # A set's order differs between processes, so a resumed run would not match.
    names = list(metrics) if isinstance(metrics, Iterable) and not isinstance(metrics, set) else [0]
    if not all(isinstance(name, str) for name in names):
        raise TypeError(
            "metrics must be a list of names, or a mapping of names to functions, "
            f"got {metrics!r:.60}"
        )
    return {str(name): str(name) for name in names}


def readers(wanted: Mapping[str, str | Reader], known: Mapping[str, Reader]) -> list[Reader]:
    check_names(wanted, known, "a built-in metric")
    return [known[source] if isinstance(source, str) else source for source in wanted.values()]


def check_names(wanted: Mapping[str, str | Reader], known: Collection[str], kind: str) -> None:
    for source in wanted.values():
        if isinstance(source, str) and source not in known:
            raise ValueError(
                f"{source!r:.60} is not {kind}: choose among {', '.join(map(repr, known))}, "
                "or map a name to a function"
            )
