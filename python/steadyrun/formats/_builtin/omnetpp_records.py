"""OMNeT++ exports with a vector along a line: CSV-R, and the horizontal layout of CSV-S."""

from __future__ import annotations

import re
from collections import Counter

from ..._messages import counted, excerpt
from .._block import Block
from .._format import Format
from .._text import cells

_RECORDS = "run,type,module,name,"
_HORIZONTAL = ",module,name,rowtype,data..."
_MIXED = "**** "


class OmnetppRecords(Format):
    """A block for each vector. Runs that differ only in their repetition are its replications."""

    name = "omnetpp-csv-r"
    side_by_side = True
    one_run = False  # events may share a time

    def __init__(self) -> None:
        super().__init__()
        self._header: list[str] = []
        self._separator = ","
        self._open_quote = ""
        self._settings: dict[str, dict[str, str]] = {}  # by run
        self._numbers: dict[str, int] = {}
        self._vectors: dict[tuple[str, str], dict[tuple[str, ...], Block]] = {}
        self._times: tuple[list[str], list[str]] | None = None
        self._others: Counter[str] = Counter()

    @staticmethod
    def recognises(head: str) -> bool:
        first = head[:4000].lstrip().partition("\n")[0].replace('"', "")
        first = first.translate(str.maketrans(";\t:", ",,,")).rstrip(",")
        is_horizontal = first.startswith("run,") and first.endswith(_HORIZONTAL)
        is_mixed = first in (f"{_MIXED}SCALARS ****", f"{_MIXED}VECTORS ****")
        return first.startswith(_RECORDS) or is_horizontal or is_mixed

    def line(self, text: str) -> None:
        text, self._open_quote = self._open_quote + text, ""
        if text.count('"') % 2:  # a parameter's value may span lines
            self._open_quote = text + " "
        elif text.lstrip('"').startswith(_MIXED):
            raise self.error("this OMNeT++ export mixes kinds of result; export the vectors alone")
        elif text.strip(",; \t"):
            if not self._header and (mark := re.search(r"[,;:\t]", text)):
                self._separator = mark[0]
            row = cells.split(text, self._separator)
            if not self._header or row == self._header:
                self._header = row
            elif "data..." in self._header:
                self._horizontal(row)
            else:
                self._record(row)

    def end(self) -> None:
        if self._open_quote or self._times:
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
            times, values = get("vectime", "").split(), get("vecvalue", "").split()
            self._add(run, get("module", ""), get("name", ""), times, values)
        elif kind in ("scalar", "statistic", "histogram"):
            self._others[kind] += 1

    def _horizontal(self, row: list[str]) -> None:
        width = max(self._header.index("data...") - 1, 3)
        key, kind, data = row[:width], row[width : width + 1], list(filter(None, row[width + 1 :]))
        if kind == ["TIME"] and self._times is None:
            self._times = key, data
        elif kind == ["VALUE"] and self._times is not None and self._times[0] == key:
            times, self._times = self._times[1], None
            self._settings[key[0]] = dict(zip(self._header[1:], key[1:-3], strict=False))
            self._add(key[0], key[-2], key[-1], times, data)
        else:
            raise self.short_row("expected a vector's row of TIME, and then its row of VALUE")

    def _add(self, run: str, module: str, name: str, times: list[str], values: list[str]) -> None:
        if len(times) != len(values):
            has = f"{counted(len(times), 'time')} and {counted(len(values), 'value')}"
            cause = f"the vector {excerpt(name)} has {has}"
            raise self.short_row(cause) if len(values) < len(times) else self.error(cause)
        block = self._block_of(run, module, name)
        number = self._numbers.setdefault(run, len(self._numbers))
        for time, value in zip(times, values, strict=True):
            self.add_row(block, f"{time} {value} {number}")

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
