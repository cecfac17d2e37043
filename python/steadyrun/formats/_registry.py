"""Which formats there are: those that come with steadyrun, plug-ins, and registered ones."""

from __future__ import annotations

import functools
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import TypeVar

from .._messages import Note
from . import _builtin, _plugins
from ._errors import ReadError
from ._format import Format

_Kind = TypeVar("_Kind", bound=type[Format])


class _Registry:
    def __init__(self) -> None:
        self.formats: dict[str, type[Format]] = {}
        self.broken: dict[str, str] = {}  # what went wrong, by a plug-in's name

    def add(self, kind: type[Format]) -> None:
        _check(kind)
        known = self.formats.get(kind.name, kind)
        # A notebook's cell that is run again makes a new class of the same name.
        if _full_name(known) != _full_name(kind):
            raise ValueError(f"the format name {kind.name!r} is taken by {_full_name(known)}")
        self.formats[kind.name] = kind


def _full_name(kind: type[Format]) -> str:
    return f"{kind.__module__}.{kind.__qualname__}"


def _is_builtin(kind: type[Format]) -> bool:
    return kind.__module__.startswith(_builtin.__name__)


def _check(kind: object) -> None:
    if not (isinstance(kind, type) and issubclass(kind, Format)):
        raise TypeError(f"a format must be a subclass of steadyrun.formats.Format, got {kind!r}")
    name = getattr(kind, "name", None)
    if not (isinstance(name, str) and re.fullmatch(r"[a-z0-9][a-z0-9._-]*", name)):
        raise ValueError(
            f"{kind.__name__}.name must be made of lower-case letters, digits, '-', '_' and '.', "
            f"got {name!r}"
        )
    if not isinstance(kind.priority, int):
        raise TypeError(f"{kind.__name__}.priority must be an integer, got {kind.priority!r}")
    try:
        re.compile(kind.bookkeeping if not _is_builtin(kind) else "")  # spares the start-up
    except re.error as error:
        raise ValueError(f"{kind.__name__}.bookkeeping is no regular expression: {error}") from None


@functools.cache
def _own() -> _Registry:
    registry = _Registry()
    files = sorted(os.listdir(_builtin.__path__[0]))
    for stem in (file[:-3] for file in files if file.endswith(".py") and file[0].isalpha()):
        module = import_module(f"{_builtin.__name__}.{stem}")
        for kind in vars(module).values():
            is_here = isinstance(kind, type) and kind.__module__ == module.__name__
            if is_here and issubclass(kind, Format) and "name" in vars(kind):
                registry.add(kind)
    return registry


@functools.cache
def _all() -> _Registry:
    """Add the plug-ins. One that calls `register` as it is imported needs only `_own`."""
    registry = _own()
    for name, load in _plugins.installed():
        try:
            registry.add(load())
            registry.broken.pop(name, None)  # it asked for the formats while it was half imported
        except (Exception, SystemExit) as error:
            registry.broken[name] = f"{type(error).__name__}: {error}"
    return registry


def register(format: _Kind) -> _Kind:
    """Make a subclass of `Format` known to this process. It is returned, so this can decorate it.

    Raises:
        TypeError: It is no such subclass.
        ValueError: Its name is malformed, or is that of another format.

    >>> register(int)
    Traceback (most recent call last):
    TypeError: a format must be a subclass of steadyrun.formats.Format, got <class 'int'>
    """
    _own().add(format)
    return format


def names() -> tuple[str, ...]:
    """Return the name of every format, in alphabetical order.

    >>> "plain" in names()
    True
    """
    return tuple(sorted(_all().formats))


def named(name: str) -> type[Format]:
    """Return the format that the user asked for."""
    registry = _all()
    if isinstance(name, str) and name in registry.formats:
        return registry.formats[name]
    if isinstance(name, str) and name in registry.broken:
        raise ValueError(f"the format plug-in {name!r} is broken: {registry.broken[name]}")
    raise ValueError(f"unknown format {name!r}; choose from {', '.join(names())}")


def recognised(claims: Callable[[type[Format]], bool]) -> type[Format] | None:
    """Return the first format that claims a file. Of equal priorities, a user's own come first."""
    registry = _all()
    for kind in sorted(registry.formats.values(), key=lambda k: (-k.priority, _is_builtin(k))):
        try:
            if claims(kind):
                return kind
        except Exception as error:
            if _is_builtin(kind):
                raise
            registry.broken[kind.name] = f"{type(error).__name__}: {error}"
    return None


def new_reader(kind: type[Format], source: str, path: str | None, decimal: str | None) -> Format:
    """Make the instance that reads one file."""
    with blaming(kind, source):
        reader = kind()
        reader.source, reader.path, reader._given_decimal = source, path, decimal
        reader.decimal = decimal or reader.decimal
    return reader


def broken_notes() -> list[Note]:
    """Report the plug-ins that failed to load, or to say whether a file is theirs."""
    return [
        Note("broken_plugin", f"Passed over the broken format plug-in {name!r} ({cause}).")
        for name, cause in _all().broken.items()
    ]


@contextmanager
def blaming(kind: type[Format], source: str) -> Iterator[None]:
    """Turn a fault in a plug-in into an error that names it, and costs only this file."""
    try:
        yield
    except (ReadError, MemoryError):
        raise
    except Exception as error:
        if _is_builtin(kind):
            raise
        cause = f"the format {kind.name!r} failed with {type(error).__name__}: {error}"
        raise ReadError(source, None, cause) from error
