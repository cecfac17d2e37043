"""The JSON results of JMH, the Java Microbenchmark Harness."""

from __future__ import annotations

import re
from array import array
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._messages import excerpt
from .._errors import ReadError
from .._format import Format

_SCORE = r"\s*-?\d+(\.\d+)?([eE][-+]?\d+)?,\s*"
_LONG_LIST = 50  # lines of scores, from which on they are held as numbers and not as text


class Jmh(Format):
    """A block for each benchmark, with a row for each iteration. Its forks are replications."""

    name = "jmh-json"
    side_by_side = True
    has_clock = False

    def __init__(self) -> None:
        super().__init__()
        self._lines: list[str] = []  # of the benchmark in hand
        self._depth = 0
        self._line_numbers = array("q")
        self._in_a_row = 0
        self._long_lists: list[array[float]] = []

    @staticmethod
    def recognises(head: str) -> bool:
        is_list = '"benchmark"' in head[:2000] and re.match(r"\s*\[\s*\{", head) is not None
        return is_list and ('"jmhVersion"' in head[:2000] or '"primaryMetric"' in head)

    def line(self, text: str) -> None:
        self._in_a_row = self._in_a_row + 1 if self._depth and re.fullmatch(_SCORE, text) else 0
        if self._in_a_row < _LONG_LIST:
            self._text(text)
            return
        if self._in_a_row == _LONG_LIST:  # an object stands in for the scores that follow
            self._keep(f'{{"list": {len(self._long_lists)}}},')
            self._long_lists.append(array("d"))
        self._long_lists[-1].append(float(text.rstrip()[:-1]))

    def _keep(self, text: str) -> None:
        self._lines.append(text)
        self._line_numbers.append(self.line_number)

    def _text(self, text: str) -> None:
        start = 0
        has_braces = "{" in text or "}" in text
        for mark in re.finditer(r'"(?:[^"\\]|\\.)*"?|[{}]', text) if has_braces else ():
            if mark[0] == "{":
                start = start if self._depth else mark.start()
                self._depth += 1
            elif mark[0] == "}":
                self._depth -= 1
                if self._depth <= 0:
                    self._keep(text[start : mark.end()])
                    self._benchmark()
                    self._lines, self._line_numbers, self._long_lists = [], array("q"), []
        if self._depth:
            self._keep(text[start:])
        elif not has_braces and text.strip("[], \t"):
            raise self.error(f"{excerpt(text)} is outside every benchmark")

    def end(self) -> None:
        if self._depth:
            self.note("cut_off", "Left out the last benchmark, which is cut off.")

    def _benchmark(self) -> None:
        import json

        try:
            result = json.loads("\n".join(self._lines))
            forks, label = _scores(result["primaryMetric"], self._long_lists), _label(result)
        except json.JSONDecodeError as error:
            line = self._line_numbers[error.lineno - 1]
            raise ReadError(self.source, line, f"the JSON is broken: {error.msg}") from None
        except KeyError as error:
            raise self.error(f"the benchmark that ends here has no {error}") from None
        except (TypeError, ValueError, AttributeError, ArithmeticError, RecursionError, IndexError):
            raise self.error("the benchmark that ends here has no lists of scores") from None
        scores = np.concatenate([[], *(part for fork in forks for part in fork)])
        columns = {"rawData": scores}
        if len(forks) > 1:
            lengths = [sum(map(len, fork)) for fork in forks]
            columns["fork"] = np.repeat(np.arange(len(forks)) + 1.0, lengths)
        block = self.add_block(list(columns), list(columns.values()))
        block.labels["rawData"] = label
        if len(forks) > 1:
            block.roles["fork"] = "run"
        if result.get("secondaryMetrics"):
            self.note("passed_over", "Passed over the benchmarks' secondary metrics.")


def _scores(metric: Any, long_lists: list[array[float]]) -> list[list[Sequence[float]]]:
    """Return each fork's scores, in parts.

    JMH quotes "NaN" and "+INF". In the mode `sample`, each iteration is a histogram.
    """
    if "rawDataHistogram" not in metric:
        return [
            [long_lists[x["list"]] if isinstance(x, dict) else [float(x)] for x in fork]
            for fork in metric["rawData"]
        ]
    return [
        [[sum(float(x) * n for x, n in bins) / sum(n for _, n in bins) for bins in fork if bins]]
        for fork in metric["rawDataHistogram"]
    ]


def _label(result: Any) -> str:
    method = ".".join(result["benchmark"].split(".")[-2:])
    settings = [f"{name}={value}" for name, value in result.get("params", {}).items()]
    unit = f"({result['mode']}, {result['primaryMetric']['scoreUnit']})"
    return " ".join([method, *settings, unit])
