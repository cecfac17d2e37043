"""Results as a table, as JSON and as CSV."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from .._messages import counted, listing
from .._results import FileEstimate
from .._show.estimates import report_text, wrapped
from .._show.tables import printable
from . import console

if TYPE_CHECKING:
    from .._diagnose import Diagnosis
    from .._series.request import Request

# Where a spreadsheet would start a formula. Some split cells at semicolons, and some take the
# full-width forms of the four signs.
_FORMULA = r"(^|;)(?=[ \"]*[=+\-@\uff1d\uff0b\uff0d\uff20])"


_NO_CHECKS = (
    "No checks are listed: they are kept only for a plain mean, and those of its columns are not "
    "the ones that decided."
)


def title(results: Sequence[FileEstimate], count: int, noun: str = "row") -> str:
    """Return the line above the results of one file, or of one set of runs."""
    most = max(result.runs for result in results)
    runs = f" in {most} runs" if most > 1 else ""
    files = listing(results[0].file.split(", "), most=4) if runs else results[0].file
    return f"{printable(files)}: {counted(count, noun)}{runs}"


def table(results: Sequence[FileEstimate], heading: str, *, closing: bool = False) -> str:
    named = {result.column: result for result in results}
    encoding, width = console.encoding(), console.width()
    return report_text(named, closing=closing, heading=heading, encoding=encoding, width=width)


def sentence(text: str) -> str:
    return wrapped(text, console.width())


def write_json(records: Sequence[Mapping[str, Any]]) -> None:
    import json

    console.write(json.dumps(records, indent=2, allow_nan=False))


def _csv_cell(value: object) -> str:
    if isinstance(value, str):
        text = re.sub(_FORMULA, r"\1'", printable(value))
        return '"{}"'.format(text.replace('"', '""')) if re.search('[",;]', text) else text
    return "" if value is None else str(value).lower()


def write_csv(records: Sequence[Mapping[str, Any]]) -> None:
    if records:
        rows = [list(records[0]), *(list(record.values()) for record in records)]
        console.write("\n".join(",".join(map(_csv_cell, row)) for row in rows))


def _flat(record: Mapping[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in record.items():
        if name == "ci":
            flat |= {"ci_low": value[0], "ci_high": value[1]}
        elif isinstance(value, dict):
            flat |= {f"{name}_{key}": own for key, own in value.items()}
        else:
            flat[name] = value
    return flat


def write_records(records: Sequence[Mapping[str, Any]], style: str) -> None:
    """Print estimates, unless the style is that of a table."""
    if style == "json":
        write_json(records)
    elif style == "csv":
        write_csv([_flat(record) for record in records])


class Report:
    """Prints each table as soon as it is known, and JSON or CSV once at the end.

    With `outlast_pipe`, a closed pipe is raised only by `finish`, so that other work can go on.
    """

    def __init__(self, style: str, request: Request, *, outlast_pipe: bool = False) -> None:
        self._heading = "value" if request.expressions or request.quantiles else "mean"
        self._style = style
        self._outlast_pipe = outlast_pipe
        self._closed_pipe: BrokenPipeError | None = None
        self.results: list[FileEstimate] = []
        self._diagnoses: list[Diagnosis] = []

    def next_file(self) -> None:
        """Leave a gap now, so that on a terminal a file's notes stand with its own table."""
        if self._style == "table" and self.results:
            self._write("")

    def add(self, results: Sequence[FileEstimate], rows: int, *, closing: bool) -> None:
        if self._style == "table":
            self._write(f"{title(results, rows)}\n{table(results, self._heading, closing=closing)}")
        self.results += results

    def explain(self, diagnoses: Sequence[Diagnosis], are_plain: Sequence[bool]) -> None:
        """Add the checks behind the latest results."""
        from .._show.checks import checks_text

        self._diagnoses += diagnoses
        if self._style == "table":
            latest = self.results[-len(diagnoses) :]
            for result, found, is_plain in zip(latest, diagnoses, are_plain, strict=True):
                text = checks_text(found, console.encoding())
                text += "" if is_plain else f"\n{sentence(_NO_CHECKS)}"
                self._write(f"\n{printable(result.column)}: {text}")

    def _write(self, text: str) -> None:
        try:
            console.write(text)
        except BrokenPipeError as error:
            if not self._outlast_pipe:
                raise
            self._closed_pipe = error

    def finish(self) -> None:
        if self._closed_pipe is not None:
            raise self._closed_pipe
        write_records([own.to_dict() for own in self._diagnoses or self.results], self._style)
