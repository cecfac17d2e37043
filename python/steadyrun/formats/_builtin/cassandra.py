"""Cassandra's ``.prp``: a title, the names and their units, each a comment."""

from __future__ import annotations

import re

from ._headed import HeadedTable

_HEADER = r"\s*# *MC_(STEP|SWEEP)\s"


class CassandraProperties(HeadedTable):
    """The properties of one box, at instants or averaged over blocks."""

    name = "cassandra-prp"

    @staticmethod
    def recognises(head: str) -> bool:
        start = head[:1000]
        return "MC_S" in start and re.match(rf"(\s*#.*\n)?{_HEADER}", start) is not None

    def names_on(self, text: str) -> list[str] | None:
        return text.partition("#")[2].split() if re.match(_HEADER, text) else None
