"""Notes and error messages, which Python and the command each spell in their own terms."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Self


class Argument(NamedTuple):
    """An argument that a message recommends, with a value or with None for any."""

    name: str
    value: object = None

    def __str__(self) -> str:
        return f"{self.name}={'' if self.value is None else repr(self.value)}"


class Message(str):
    """Text that keeps its arguments apart, so that no name from a file is ever taken for one."""

    _parts: tuple[str | Argument, ...]

    def __new__(cls, *parts: str | Argument) -> Self:
        message = super().__new__(cls, "".join(map(str, parts)))
        nested = (part._parts if isinstance(part, Message) else (part,) for part in parts)
        message._parts = tuple(part for own in nested for part in own)
        return message

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self._parts


class Note(Message):
    """A sentence on what was done to a file, or is odd about it.

    Attributes:
        code: What kind of note it is. Unlike the wording, this is kept between releases.
        source: The file that it is about, or None if it is about all of them.
    """

    code: str
    source: str | None

    def __new__(cls, code: str, *parts: str | Argument, source: str | None = None) -> Self:
        note = super().__new__(cls, *parts)
        note.code, note.source = code, source
        return note

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.code, *self._parts


def about(source: str, notes: Iterable[Note]) -> list[Note]:
    """Mark notes as being about one file."""
    return [Note(note.code, note, source=source) for note in notes]


def spelled(text: str, spell: Callable[[Argument], str]) -> str:
    """Return a message with its arguments written by `spell`."""
    parts = text._parts if isinstance(text, Message) else (text,)
    return "".join(spell(part) if isinstance(part, Argument) else part for part in parts)


def refusal(*parts: str | Argument) -> ValueError:
    """Make the error for a request that the data cannot meet."""
    return ValueError(Message(*parts))


def counted(count: int, noun: str) -> str:
    """Spell a count, such as ``1 row`` or ``2000 rows``."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listing(names: Iterable[object], most: int = 12) -> str:
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def excerpt(text: str, limit: int = 60) -> str:
    """Quote a piece of a file, shortened, with its control characters escaped."""
    text = text.strip()
    return repr(text if len(text) <= limit else text[: limit - 3] + "...")
