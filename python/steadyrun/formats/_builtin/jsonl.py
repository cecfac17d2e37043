"""JSON Lines: an object on each line."""

from __future__ import annotations

import re
from collections import Counter
from typing import Any

from ..._messages import excerpt
from .._block import Block
from .._format import Format
from .._text import values

_MOST_LATE_KEYS = 10  # that get a note
_NOT_FINITE = ("nan", "inf", "+inf", "-inf", "infinity", "-infinity")  # quoted, in strict JSON


class JsonLines(Format):
    """A column for each key of the first lines: numbers, then text. ``a.b`` is a nested key."""

    name = "jsonl"
    priority = -5
    one_run = False

    def __init__(self) -> None:
        import json

        super().__init__()
        self.paused = True
        self._decode = json.JSONDecoder(parse_int=float).decode
        self._places: dict[str, int] = {}
        self._kinds = ""
        self._late: set[str] = set()

    @staticmethod
    def recognises(head: str) -> bool:
        first, end, _ = head.lstrip().partition("\n")
        return bool(re.match(r'\{\s*"', first)) and (first.rstrip().endswith("}") or not end)

    def start(self, head: list[str]) -> bool:
        numbers: Counter[str] = Counter()
        texts: Counter[str] = Counter()
        for record in filter(None, map(self._record, head)):
            numbers.update(key for key, value in record.items() if _is_number(value))
            texts.update(key for key, v in record.items() if v is not None and not _is_number(v))
        numeric = sorted((key for key in numbers if numbers[key] >= texts[key]), key=_is_nested)
        names = dict.fromkeys([*numeric, *sorted(texts, key=_is_nested)])
        self._places = {name: place for place, name in enumerate(names)}
        self._kinds = ("n" * len(numeric)).ljust(len(names), "t")
        return bool(numeric)

    def _record(self, text: str) -> dict[str, Any] | None:
        """Return a line's values by key, or None if it is no JSON object."""
        try:
            record = self._decode(text)
            return _flat(record, "") if isinstance(record, dict) else None
        except (ValueError, RecursionError):
            return None

    def _open(self) -> Block:
        return self.open(list(self._places), self._kinds)

    def line(self, text: str) -> None:
        if not text.strip():
            return
        if self._short_row is not None:
            raise self._short_row
        record = self._record(text)
        if record is None:
            raise self.short_row(f"the line is no whole JSON object: {excerpt(text)}")
        if not record:
            return
        block = self.block or self._open()
        row: list[float | str | None] = [None if kind == "n" else "" for kind in block._kinds]
        for key, value in record.items():
            place = self._places.get(key)
            if place is None:
                if _is_number(value):
                    self._leave_out(key)
            elif block._kinds[place] == "t":
                row[place] = _as_text(value)
            elif type(value) is float:
                row[place] = value
            elif value is not None:
                row[place] = values.value(self, block, place, _as_text(value))
        block._columns.append(row)

    def _leave_out(self, key: str) -> None:
        if key not in self._late and len(self._late) < _MOST_LATE_KEYS:
            self._late.add(key)
            first = f"which first has a number on line {self.line_number}"
            self.note("passed_over", f"Passed over the key {excerpt(key)}, {first}.")


def _flat(record: dict[str, Any], prefix: str) -> dict[str, Any]:
    flat = {}
    for key, value in record.items():
        if type(value) is dict:
            flat.update(_flat(value, f"{prefix}{key}."))
        elif type(value) is not list:
            flat[prefix + key] = value
    return flat


def _is_nested(key: str) -> bool:
    return "." in key


def _is_number(value: Any) -> bool:
    return type(value) is float or (type(value) is str and value.lower() in _NOT_FINITE)


def _as_text(value: Any) -> str:
    if type(value) is str:
        return value.encode(errors="replace").decode()  # JSON can spell half a surrogate pair
    return "" if value is None else str(value).lower().removesuffix(".0")
