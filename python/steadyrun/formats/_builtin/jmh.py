"""The JSON results of JMH, the Java Microbenchmark Harness."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ..._messages import excerpt
from .._errors import ReadError
from .._format import Format


class Jmh(Format):
    """A block for each benchmark, with a row for each iteration. Its forks are replications."""

    name = "jmh-json"
    side_by_side = True
    has_clock = False

    def __init__(self) -> None:
        super().__init__()
        self._lines: list[str] = []  # of the benchmark in hand
        self._depth = 0

    @staticmethod
    def recognises(head: str) -> bool:
        is_list = '"benchmark"' in head[:2000] and re.match(r"\s*\[\s*\{", head) is not None
        return is_list and ('"jmhVersion"' in head[:2000] or '"primaryMetric"' in head)

    def line(self, text: str) -> None:
        start = 0
        has_braces = "{" in text or "}" in text
        for mark in re.finditer(r'"(?:[^"\\]|\\.)*"?|[{}]', text) if has_braces else ():
            if mark[0] == "{":
                start = start if self._depth else mark.start()
                self._depth += 1
            elif mark[0] == "}":
                self._depth -= 1
                if self._depth <= 0:
                    self._benchmark([*self._lines, text[start : mark.end()]])
                    self._lines = []
        if self._depth:
            self._lines.append(text[start:])
        elif not has_braces and text.strip("[], \t"):
            raise self.error(f"{excerpt(text)} is outside every benchmark")

    def end(self) -> None:
        if self._depth:
            self.note("cut_off", "Left out the last benchmark, which is cut off.")

    def _benchmark(self, lines: list[str]) -> None:
        import json

        try:
            result = json.loads("\n".join(lines))
            forks, label = _scores(result["primaryMetric"]), _label(result)
        except json.JSONDecodeError as error:
            line = self.line_number - len(lines) + error.lineno
            raise ReadError(self.source, line, f"the JSON is broken: {error.msg}") from None
        except KeyError as error:
            raise self.error(f"the benchmark that ends here has no {error}") from None
        except (TypeError, ValueError, AttributeError, ArithmeticError, RecursionError):
            raise self.error("the benchmark that ends here has no lists of scores") from None
        columns = {"rawData": np.array([score for fork in forks for score in fork])}
        if len(forks) > 1:
            columns["fork"] = np.repeat(np.arange(len(forks)) + 1, list(map(len, forks)))
        block = self.add_block(list(columns), list(columns.values()))
        block.labels["rawData"] = label
        if len(forks) > 1:
            block.roles["fork"] = "run"
        if result.get("secondaryMetrics"):
            self.note("passed_over", "Passed over the benchmarks' secondary metrics.")


def _scores(metric: Any) -> list[list[float]]:
    """JMH quotes "NaN" and "+INF". In the mode `sample`, each iteration is a histogram."""
    if "rawDataHistogram" not in metric:
        return [[float(score) for score in fork] for fork in metric["rawData"]]
    return [
        [sum(float(x) * n for x, n in bins) / sum(n for _, n in bins) for bins in fork if bins]
        for fork in metric["rawDataHistogram"]
    ]


def _label(result: Any) -> str:
    method = ".".join(result["benchmark"].split(".")[-2:])
    settings = [f"{name}={value}" for name, value in result.get("params", {}).items()]
    unit = f"({result['mode']}, {result['primaryMetric']['scoreUnit']})"
    return " ".join([method, *settings, unit])
