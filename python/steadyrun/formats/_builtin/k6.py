"""The results of a k6 load test, as CSV or as JSON: a row for each value of each metric."""

from __future__ import annotations

from typing import Any

from .._block import Block
from ._known_table import KnownTable
from .jsonl import JsonLines


class K6(KnownTable):
    """All metrics share one column, and every other column is a tag."""

    name = "k6"
    bookkeeping = r"(?!metric_value$|timestamp$).*"

    @staticmethod
    def recognises(head: str) -> bool:
        return head.startswith("metric_name,timestamp,metric_value,check,")

    def declare(self, head: list[str]) -> None:
        if "metric_name" in self.blocks[0].names:
            self.blocks[0].roles["metric_name"] = "group"


class K6Json(JsonLines):
    """Lines of the type ``Metric`` only announce one."""

    name = "k6-json"
    priority = 0

    @staticmethod
    def recognises(head: str) -> bool:
        first = head[:4000].partition("\n")[0]
        return first.startswith("{") and '"type":"Metric"' in first and '"metric":' in first

    def _record(self, text: str) -> dict[str, Any] | None:
        record = super()._record(text)
        return {} if record and record.get("type") == "Metric" else record

    def _open(self) -> Block:
        block = super()._open()
        if "metric" in block.names:
            block.roles["metric"] = "group"
        return block
