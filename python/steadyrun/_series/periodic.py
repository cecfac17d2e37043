"""Columns that wrap around, as an angle does. The plain mean cannot be trusted for them."""

from __future__ import annotations

import dataclasses
from collections.abc import Collection

from .._messages import Note, excerpt, listing
from .._results import Estimate, Status


def note(names: Collection[str]) -> Note | None:
    seen = f"The file declares {listing(map(excerpt, names))} periodic, and the plain mean is "
    wrong = "wrong for values that cross the end of their range."
    return Note("periodic", seen, wrong) if names else None


def judged(estimate: Estimate, period: float | None) -> Estimate:
    """Withhold the verdict. A value that never moves has the same mean on a circle."""
    if period is None or estimate.status in (Status.INVALID_DATA, Status.CONSTANT):
        return estimate
    return dataclasses.replace(
        estimate,
        status=Status.NOT_STEADY,
        converged=False,
        required_samples=None,
        reason=f"It is periodic, with the period {period:.6g}, and the plain mean is wrong for "
        "values that wrap around: analyse its sine and cosine instead.",
    )
