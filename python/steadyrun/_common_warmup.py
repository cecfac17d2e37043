"""``warmup="common"``: each metric is judged with its own cut, then averaged from the latest."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable

from ._results import Estimate, Status


def latest(estimates: Iterable[Estimate]) -> int:
    return max((e.warmup for e in estimates if not math.isnan(e.mean)), default=0)


def judged(own: Estimate, cut: Estimate) -> Estimate:
    """Return the estimate `cut`, with any doubt on steadiness that the `own` search raised.

    A fixed cut is taken on trust. By itself it would hide a warm-up that never ended, a NaN before
    it, or the only events of a rare tally.
    """
    if own.status == Status.INVALID_DATA:
        return own
    if overrules(own, cut):
        return dataclasses.replace(
            cut,
            status=own.status,
            reason=own.reason,
            converged=False,
            required_samples=max(own.required_samples or 0, cut.required_samples or 0) or None,
        )
    if cut.status == Status.CONSTANT and own.status != Status.CONSTANT:
        return dataclasses.replace(
            cut,
            status=Status.TOO_SHORT,
            reason="It varies only before the common warm-up ends: run longer.",
            converged=False,
            required_samples=2 * cut.samples,
        )
    return cut


def overrules(own: Estimate, cut: Estimate) -> bool:
    return own.status == Status.NOT_STEADY or (own.status == Status.TOO_SHORT and is_steady(cut))


def is_steady(estimate: Estimate) -> bool:
    return estimate.converged or estimate.status == Status.IMPRECISE
