"""Estimates as text and as HTML."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .._common_warmup import is_steady
from .._messages import counted, listing
from .._results import Estimate, FileEstimate, MSERResult
from .digits import ABSENT, rough, to_error
from .tables import Column, html_table, printable, text_table

_LINE_WIDTH = 100


def percent(confidence: float) -> str:
    return f"{100 * confidence:.10g}%"


def mean_and_interval(estimate: Estimate) -> tuple[str, str]:
    if math.isnan(estimate.half_width):
        return to_error(math.nan, estimate.mean)[0], ABSENT
    mean, low, high = to_error(estimate.half_width, estimate.mean, *estimate.ci)
    return mean, f"[{low}, {high}]" if estimate.half_width else "+/- 0"


def verdict(estimate: Estimate) -> str:
    """Return the status in words, with how much longer the run must be if that is known."""
    words = estimate.status.replace("_", " ")
    # A series that is not steady may never be, so no length is promised for it.
    if estimate.status == "not_steady" or not (estimate.required_samples and estimate.samples):
        return words
    factor = estimate.required_samples / estimate.samples
    if factor < 1.5:
        return f"{words}: run about {max(1, round(100 * (factor - 1)))}% longer"
    if factor > 1000:
        return f"{words}: run over 1000x longer"
    return f"{words}: run about {rough(factor if factor < 3 else round(factor))}x longer"


def reading(estimate: Estimate) -> str:
    """Return the cut on the file's clock."""
    name, unit, value = estimate.time_column, estimate.time_unit, estimate.kept_from
    if name is None or not math.isfinite(value):
        return ABSENT
    number = f"{value:.0f}" if 1e6 <= abs(value) < 1e16 else f"{value:.7g}"
    if unit == "steps":
        return f"step {number}"
    if unit:
        return f"{number} {unit}"
    return f"{name if len(name) <= 16 and not name.isdigit() else 'time'} {number}"


def closing_line(estimates: Mapping[Any, Estimate]) -> str:
    """Say from where all the metrics are steady, or which of them hold the run up."""
    held = [f"{n} ({e.status.replace('_', ' ')})" for n, e in estimates.items() if not is_steady(e)]
    if held:
        return f"The run is not shown to be steady: held up by {listing(held, 6)}."
    cut = {name: e for name, e in estimates.items() if e.warmup}
    subject = f"All {len(estimates)} metrics are" if len(estimates) > 1 else "The run is"
    if not cut:
        return f"{subject} steady from the first row."
    # Groups have rows of their own, so only the clock or their places can say which is last.
    is_timed = all(math.isfinite(e.kept_from) for e in cut.values())
    places = {
        n: e.kept_from if is_timed else getattr(e, "_place", math.nan) for n, e in cut.items()
    }
    is_placed = all(map(math.isfinite, places.values()))
    name = max(cut, key=lambda n: (places[n] if is_placed else 0, cut[n].warmup))
    last, rows = cut[name], counted(cut[name].warmup, "row")
    where = f"from {reading(last)}, after {rows}" if is_timed else f"after {rows}"
    settles = ""
    if any(e.samples != last.samples for e in estimates.values()):
        settles = f" of {name}"
    elif any(e.warmup != last.warmup for e in estimates.values()):
        settles = f"; {name} settles last"
    return f"{subject} steady {where}{settles}."


def wrapped(sentence: str, width: int) -> str:
    line = printable(sentence)
    if len(line) <= width:
        return line
    import textwrap

    return textwrap.fill(
        line, width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )


def estimate_columns(
    names: Iterable[object], estimates: Sequence[Estimate], heading: str = "mean"
) -> list[Column]:
    has_clock = any(estimate.time_column is not None for estimate in estimates)
    kept_from = [reading(estimate) for estimate in estimates] if has_clock else []
    values = [mean_and_interval(estimate) for estimate in estimates]
    levels = {percent(estimate.confidence) for estimate in estimates}
    if len(levels) == 1:
        intervals = Column(f"{levels.pop()} interval", [interval for _, interval in values])
    else:
        pairs = zip(values, estimates, strict=True)
        intervals = Column("interval", [f"{v[1]} at {percent(e.confidence)}" for v, e in pairs])
    warmups = [ABSENT if math.isnan(e.mean) else str(e.warmup) for e in estimates]
    sizes = [ABSENT if e.status == "constant" else rough(e.effective_samples) for e in estimates]
    return [
        Column("column", [str(name) for name in names]),
        Column(heading, [mean for mean, _ in values], numeric=True),
        intervals,
        Column("warm-up", warmups, numeric=True),
        *([Column("kept from", kept_from, numeric=True)] if kept_from else []),
        Column("indep. samples", sizes, numeric=True),
        Column("verdict", [verdict(estimate) for estimate in estimates]),
    ]


def reasons_text(reasons: Iterable[tuple[object, str]], width: int = _LINE_WIDTH) -> str:
    """Return the footnotes of a table: each reason once, after the names that share it."""
    names: dict[str, list[str]] = {}
    for name, reason in reasons:
        names.setdefault(reason, []).append(str(name))
    lines = [wrapped(f"{', '.join(own)}: {reason}", width) for reason, own in names.items()]
    return "\n\n" + "\n".join(lines) if lines else ""


def _with_reasons(estimates: Mapping[Any, Estimate]) -> list[Column]:
    reasons = Column("reason", [estimate.reason for estimate in estimates.values()])
    return [*estimate_columns(estimates, list(estimates.values())), reasons]


def estimate_text(estimate: Estimate) -> str:
    lines = [f"{verdict(estimate)}. {printable(estimate.reason)}"]
    if not math.isnan(estimate.mean):
        mean, interval = mean_and_interval(estimate)
        facts = f"warm-up {estimate.warmup} of {estimate.samples} samples"
        if math.isfinite(estimate.kept_from):
            facts += f" (kept from {printable(reading(estimate))})"
        if estimate.status != "constant" and math.isfinite(estimate.effective_samples):
            facts += f", the rest worth {rough(estimate.effective_samples)} independent ones"
        level = "no interval" if interval == ABSENT else f"{percent(estimate.confidence)} interval"
        lines[:0] = [f"mean {mean}, {level} {interval}".removesuffix(f" {ABSENT}"), facts]
    return "\n".join(lines)


def estimates_text(estimates: Mapping[Any, Estimate]) -> str:
    is_run = any(isinstance(estimate, FileEstimate) for estimate in estimates.values())
    return report_text(estimates, closing=is_run)


def report_text(
    estimates: Mapping[Any, Estimate],
    *,
    closing: bool,
    heading: str = "mean",
    encoding: str | None = None,
    width: int = _LINE_WIDTH,
) -> str:
    """Return the table, the reason for each doubt and, if wanted, the closing line."""
    table = text_table(estimate_columns(estimates, list(estimates.values()), heading), encoding)
    doubts = ((name, e.reason) for name, e in estimates.items() if not e.converged)
    end = f"\n\n{printable(closing_line(estimates))}" if closing else ""
    return table + reasons_text(doubts, width) + end


def estimate_html(estimate: Estimate) -> str:
    return html_table(_with_reasons({"": estimate})[1:])


def estimates_html(estimates: Mapping[Any, Estimate]) -> str:
    return html_table(_with_reasons(estimates))


def _mser_mean(result: MSERResult) -> str:
    # MSER gives no error bar, so nothing says which digits could go.
    return ABSENT if math.isnan(result.mean) else f"{result.mean:.12g}"


def mser_text(result: MSERResult) -> str:
    return (
        f"MSER-{result.batch_size} cuts {result.truncation_point} of {result.total_samples} "
        f"samples, mean {_mser_mean(result)}, statistic {result.mser_value:.4g}\n"
        f"{'converged' if result.converged else 'not converged'}. {printable(result.reason)}"
    )


def mser_html(result: MSERResult) -> str:
    numbers = {
        "cut": str(result.truncation_point),
        "samples": str(result.total_samples),
        "batch size": str(result.batch_size),
        "mean": _mser_mean(result),
        "statistic": f"{result.mser_value:.4g}",
    }
    return html_table(
        [
            *(Column(heading, [cell], numeric=True) for heading, cell in numbers.items()),
            Column("verdict", ["converged" if result.converged else "not converged"]),
            Column("reason", [result.reason]),
        ]
    )
