"""The libraries that only some formats need."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from ._errors import ReadError


def library(module: str, extra: str, source: str) -> Any:
    """Import a module, or refuse the file with the name of the extra that brings it."""
    try:
        return import_module(module)
    except ImportError as error:
        cause = f"this file needs {module} ({error}): pip install 'steadyrun[{extra}]'"
        raise ReadError(source, None, cause) from error
