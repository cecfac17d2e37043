from ..formats._errors import ReadError, ShortRowError

__all__ = ["ReadError", "ShortRowError"]
