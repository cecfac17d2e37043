"""The checkpoints of separate jobs, as replications."""

from __future__ import annotations

from collections.abc import Mapping

from .._monitor import Monitor, Report, report_of


def pooled_jobs(monitors: Mapping[str, Monitor]) -> Report:
    """Pool monitors, by their files' names. One alone keeps the verdict of its latest check.

    Raises:
        ValueError: Two of them do not match.
    """
    (first_path, first), *others = monitors.items()
    try:
        return report_of(list(monitors.values()))
    except ValueError:
        for path, other in others:
            try:
                report_of([first, other])
            except ValueError as error:
                raise ValueError(f"{first_path} (0) and {path} (1): {error}") from None
        raise
