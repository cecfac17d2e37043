from ..formats._table import Table

__all__ = ["Table"]
