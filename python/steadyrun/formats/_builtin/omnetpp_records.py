"""OMNeT++ exports with a vector along a line: CSV-R, and the horizontal layout of CSV-S."""

from __future__ import annotations

import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from ..._messages import counted, excerpt
from .. import _errors
from .._block import Block
from .._format import Format
from .._text import cells, values

_RECORDS = "run,type,module,name,"
_HORIZONTAL = ",module,name,rowtype,data..."
_MIXED = "**** "
_VECTOR_CELLS = ("vectime", "vecvalue")
_DATA = "data..."


class _Numbers:
    """The times or the values of one vector, which as text would take many times the memory."""

    def __init__(self) -> None:
        self._numbers = array("d")
        self._missing: set[int] = set()

    def extend(self, reader: Format, name: str, words: Iterable[str]) -> _Numbers:
        column = Block([name], "n", " ", reader.line_number)
        for word in words:
            value = values.value(reader, column, 0, word)
            if not isinstance(value, float):
                self._missing.add(len(self._numbers))
                value = 0.0
            self._numbers.append(value)
        return self

    def __len__(self) -> int:
        return len(self._numbers)

    def __iter__(self) -> Iterator[float | None]:
        return (None if i in self._missing else x for i, x in enumerate(self._numbers))


def _words(cell: str) -> Iterator[str]:
    return (word[0] for word in re.finditer(r"\S+", cell))


class OmnetppRecords(Format):
    """A block for each vector. Runs that differ only in their repetition are its replications."""

    name = "omnetpp-csv-r"
    side_by_side = True
    one_run = False  # events may share a time

    def __init__(self) -> None:
        super().__init__()
        self._header: list[str] = []
        self._separator = ","
        self._start = ""  # of a record that has not ended, less the numbers that are in `_held`
        self._held: defaultdict[str, _Numbers] = defaultdict(_Numbers)
        self._settings: dict[str, dict[str, str]] = {}  # by run
        self._numbers: dict[str, int] = {}
        self._vectors: dict[tuple[str, str], dict[tuple[str, ...], Block]] = {}
        self._times: tuple[list[str], _Numbers] | None = None
        self._others: Counter[str] = Counter()

    @staticmethod
    def recognises(head: str) -> bool:
        first = head[:4000].lstrip().partition("\n")[0].replace('"', "")
        first = first.translate(str.maketrans(";\t:", ",,,")).rstrip(",")
        is_horizontal = first.startswith("run,") and first.endswith(_HORIZONTAL)
        is_mixed = first in (f"{_MIXED}SCALARS ****", f"{_MIXED}VECTORS ****")
        return first.startswith(_RECORDS) or is_horizontal or is_mixed

    def line(self, text: str) -> None:
        text, self._start = self._start + text, ""
        if text.count('"') % 2:  # a parameter's value may span lines
            self._start = text + " "
        elif text.lstrip('"').startswith(_MIXED):
            raise self.error("this OMNeT++ export mixes kinds of result; export the vectors alone")
        elif text.strip(",; \t"):
            if not self._header and (mark := re.search(r"[,;:\t]", text)):
                self._separator = mark[0]
            row = cells.split(text, self._separator)
            if not self._header or row == self._header:
                self._header = row
                return
            try:
                (self._horizontal if _DATA in self._header else self._record)(row)
            finally:
                self._held.clear()

    def _line_start(self, text: str) -> None:
        self._start = text = self._start + text
        if len(text) > _errors.MAX_LINE_BYTES:
            raise self.error("the record is too long for one that is no vector")
        is_open = text.count('"') % 2 == 1
        # The last cell goes on in the next part. A word stands in for that, to keep its blank.
        row = cells.split(text + 'x"'[: 1 + is_open], self._separator)
        row[-1] = row[-1][:-1]
        if _DATA in self._header and len(row) > self._key_width + 2:
            self._held[_DATA].extend(self, _DATA, filter(None, row[self._key_width + 1 : -1]))
            del row[self._key_width + 1 : -1]
        elif row[1:2] == ["vector"]:
            for at, name in enumerate(self._header[: len(row)]):
                if name in _VECTOR_CELLS:
                    self._held[name].extend(self, name, _words(row[at]))
                    row[at] = ""
        else:
            return
        *whole, last = (cell.replace('"', '""') for cell in row)
        self._start = "".join(f'"{cell}"{self._separator}' for cell in whole) + '"' * is_open + last

    @property
    def _key_width(self) -> int:
        return max(self._header.index(_DATA) - 1, 3)

    def end(self) -> None:
        if self._start or self._times:
            self.note("cut_off", "Left out the last record, which is cut off.")
        others = ", ".join(f"{n} of type {excerpt(kind)}" for kind, n in self._others.items())
        if others and not self._tables():
            self.line_number = 0
            raise self.error(f"this OMNeT++ export holds no vectors, only records: {others}")
        if others:
            self.note("skipped_lines", f"Skipped the records that are no vectors: {others}.")

    def _record(self, row: list[str]) -> None:
        if len(row) != len(self._header):
            cause = f"the record has {counted(len(row), 'cell')}, not {len(self._header)}"
            raise self.short_row(cause) if len(row) < len(self._header) else self.error(cause)
        get = dict(zip(self._header, row, strict=True)).get
        run, kind, attribute = get("run", ""), get("type", ""), get("attrname", "")
        if kind == "itervar" or (kind == "runattr" and attribute == "configname"):
            if not re.search(r"(?i)repetition|seed", attribute):
                self._settings.setdefault(run, {})[attribute] = get("attrvalue", "")
        elif kind == "vector":
            times, data = (self._numbers_of(n, _words(get(n, ""))) for n in _VECTOR_CELLS)
            self._add(run, get("module", ""), get("name", ""), times, data)
        elif kind in ("scalar", "statistic", "histogram"):
            self._others[kind] += 1

    def _horizontal(self, row: list[str]) -> None:
        width = self._key_width
        key, kind, words = row[:width], row[width : width + 1], filter(None, row[width + 1 :])
        if kind == ["TIME"] and self._times is None:
            self._times = key, self._numbers_of(_DATA, words)
        elif kind == ["VALUE"] and self._times is not None and self._times[0] == key:
            times, self._times = self._times[1], None
            self._settings[key[0]] = dict(zip(self._header[1:], key[1:-3], strict=False))
            self._add(key[0], key[-2], key[-1], times, self._numbers_of(_DATA, words))
        else:
            raise self.short_row("expected a vector's row of TIME, and then its row of VALUE")

    def _numbers_of(self, name: str, last_words: Iterable[str]) -> _Numbers:
        return self._held[name].extend(self, name, last_words)

    def _add(self, run: str, module: str, name: str, times: _Numbers, data: _Numbers) -> None:
        if self._short_row is not None:
            raise self._short_row
        if len(times) != len(data):
            has = f"{counted(len(times), 'time')} and {counted(len(data), 'value')}"
            cause = f"the vector {excerpt(name)} has {has}"
            raise self.short_row(cause) if len(data) < len(times) else self.error(cause)
        block = self._block_of(run, module, name)
        number = self._numbers.setdefault(run, len(self._numbers))
        for time, value in zip(times, data, strict=True):
            block._columns.append([time, value, float(number)])

    def _block_of(self, run: str, module: str, name: str) -> Block:
        alike = self._vectors.setdefault((module, name), {})
        # With nothing known of a run's settings, it may be another experiment.
        settings = tuple(f"{k}={v}" for k, v in self._settings.get(run, {"run": run}).items())
        if settings not in alike:
            block = alike[settings] = self.open(["vectime", name, "run"])
            self.block = None  # no line is a plain row
            time, value, number = block.names
            block.times[value], block.time_unit = time, "s"
            block.roles |= {value: "metric", number: "run"}
            shared = set(settings).intersection(*alike)
            for own, each in alike.items():
                apart = ", ".join(setting for setting in own if setting not in shared)
                each.labels[value] = f"{name} {module}" + f" ({apart})" * bool(apart)
        return alike[settings]
