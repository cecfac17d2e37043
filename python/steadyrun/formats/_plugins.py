"""Find the formats that other packages declare as entry points."""

from __future__ import annotations

import functools
import os
import sys
from collections.abc import Callable, Iterator
from typing import Any

GROUP = "steadyrun.formats"


def installed() -> Iterator[tuple[str, Callable[[], Any]]]:
    """Yield each plug-in's name, and a function that imports its format or raises.

    Importing importlib.metadata takes longer than analysing a small file, so it is left until
    some package is seen to mention the group.
    """
    for folder in _declaring():
        from importlib.metadata import Distribution

        try:
            entries = Distribution.at(folder).entry_points.select(group=GROUP)
        except Exception as error:
            yield os.path.basename(folder), functools.partial(_raise, error)
        else:
            yield from ((entry.name, entry.load) for entry in entries)


def _raise(error: Exception) -> None:
    raise error


def _declaring() -> Iterator[str]:
    """Yield the metadata folders that mention the group. Of a package's copies the first counts."""
    seen = set()
    for place in sys.path:
        try:
            folders = [
                n for n in os.listdir(place or ".") if n.endswith((".dist-info", ".egg-info"))
            ]
        except (OSError, ValueError):
            continue
        for folder in sorted(folders):
            package = folder.rpartition(".")[0].partition("-")[0].lower().replace(".", "_")
            if package not in seen and _mentions_group(os.path.join(place, folder)):
                yield os.path.join(place, folder)
            seen.add(package)


def _mentions_group(folder: str) -> bool:
    try:
        with open(os.path.join(folder, "entry_points.txt"), "rb", buffering=0) as file:
            return GROUP.encode() in file.read()
    except OSError:
        return False
