"""A bare table that is known by its header alone."""

from __future__ import annotations

from .._text.cells import WHITESPACE
from .table import AnyTable, Csv, Plain


class KnownTable(AnyTable):
    """Reads as any table does and reports the same format, but knows what its columns are."""

    @property
    def _found_name(self) -> str:
        return (Plain if self._separator == WHITESPACE else Csv).name

    def start(self, head: list[str]) -> bool:
        if not super().start(head):
            return False
        self.declare(head)
        return True

    def declare(self, head: list[str]) -> None:
        """Give the columns of the first block their roles."""
