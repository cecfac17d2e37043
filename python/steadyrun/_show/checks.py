"""The checks behind a verdict, as text and as HTML."""

from __future__ import annotations

import math

from .._diagnose import Check, Diagnosis
from .estimates import estimate_html, verdict
from .tables import Column, html_table, printable, text_table


def _number(value: float) -> str:
    return f"{value:.0f}" if 100 <= abs(value) < 1e9 else f"{value:.3g}"


def _outcomes(checks: tuple[Check, ...]) -> list[str]:
    decisive = next((check for check in checks if not check.passed), None)
    return ["passed" if c.passed else "FAILED" if c is decisive else "failed too" for c in checks]


def _columns(checks: tuple[Check, ...]) -> list[Column]:
    bounds = [f"{'>=' if c.at_least else '<='} {_number(c.threshold)}" for c in checks]
    return [
        Column("check", [check.name for check in checks]),
        Column("value", [_number(check.statistic) for check in checks], numeric=True),
        Column("should be", bounds),
        Column("outcome", _outcomes(checks)),
        Column("meaning", [check.meaning for check in checks]),
    ]


def _r_hat(diagnosis: Diagnosis) -> list[str]:
    if math.isnan(diagnosis.r_hat):
        return []
    return [f"Split R-hat is {diagnosis.r_hat:.4g}. It is for comparison, and decides nothing."]


def checks_text(diagnosis: Diagnosis, encoding: str | None = None) -> str:
    estimate, checks = diagnosis.estimate, diagnosis.checks
    table = [text_table(_columns(checks), encoding)] if checks else []
    heading = f"{verdict(estimate)}. {printable(estimate.reason, encoding)}"
    return "\n".join([heading, *table, *_r_hat(diagnosis)])


def checks_html(diagnosis: Diagnosis) -> str:
    table = [html_table(_columns(diagnosis.checks))] if diagnosis.checks else []
    notes = [f"<p>{line}</p>" for line in _r_hat(diagnosis)]
    return "\n".join([estimate_html(diagnosis.estimate), *table, *notes])
