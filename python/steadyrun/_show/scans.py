"""Binning scans as text and as HTML."""

from __future__ import annotations

import html
import math
from collections.abc import Iterator

from .._binning_results import BinningScan, BinningScans
from .digits import rough, to_error
from .tables import Column, html_table, printable, text_table


def _rounded(mean: float | complex, error: float, precision: float) -> tuple[str, str]:
    """Return a mean and its error, to the digits that `precision` supports."""
    shown = error if math.isfinite(error) else 0.0
    if isinstance(mean, complex) and not math.isnan(mean.real):
        real, imag, spread = to_error(precision, mean.real, mean.imag, shown)
        value = f"{real}{'' if imag.startswith('-') else '+'}{imag}j"
    else:
        value, spread = to_error(precision, mean.real, shown)
    return value, spread if math.isfinite(error) else rough(error)


def _headline(scan: BinningScan) -> str:
    if scan.status == "invalid_data":
        return f"invalid_data: {printable(scan.reason)}"
    mean, error = _rounded(scan.mean, scan.standard_error, scan.standard_error)
    spread = "" if math.isnan(scan.standard_error) else f" +/- {error}"
    return f"{mean}{spread} from {scan.samples} samples, {scan.status}: {scan.reason}"


def _curve_columns(scan: BinningScan) -> list[Column]:
    points = [point for point in scan.curve if point.valid]
    finest = min((p.standard_error for p in points if p.standard_error > 0), default=0.0)
    numbers = [_rounded(point.mean, point.standard_error, finest) for point in points]
    chosen = "chosen" if not scan.used_ips else f"times sqrt(g_ips), g_ips = {rough(scan.g_ips)}"
    return [
        Column("b", [str(point.b) for point in points], numeric=True),
        Column("bins", [str(point.num_bins) for point in points], numeric=True),
        Column("mean", [mean for mean, _ in numbers], numeric=True),
        Column("standard error", [error for _, error in numbers], numeric=True),
        Column("tau", [rough(point.tau_est) for point in points], numeric=True),
        Column("", [chosen if point.b == scan.bin_size else "" for point in points]),
    ]


def scan_text(scan: BinningScan) -> str:
    curve = f"\n{text_table(_curve_columns(scan))}" if scan.curve[0].valid else ""
    return _headline(scan) + curve


def scan_html(scan: BinningScan) -> str:
    headline = html.escape(_headline(scan))
    return f'<p class="tex2jax_ignore mathjax_ignore">{headline}</p>\n' + html_table(
        _curve_columns(scan)
    )


def _flattened(scans: BinningScans, prefix: str = "") -> Iterator[tuple[str, BinningScan]]:
    for key, value in scans.items():
        name = str(key) if scans.shape is None else f"{prefix}[{str(key).strip('()')}]"
        if isinstance(value, BinningScans):
            yield from _flattened(value, name)
        else:
            yield name, value


def _verdict(scan: BinningScan) -> str:
    if scan.status == "invalid_data":
        return f"invalid data: {scan.reason}"
    return "too short: no plateau" if scan.status == "too_short" else scan.status


def _summary_columns(scans: BinningScans) -> list[Column]:
    rows = list(_flattened(scans))
    numbers = [_rounded(scan.mean, scan.standard_error, scan.standard_error) for _, scan in rows]
    return [
        Column("observable", [name for name, _ in rows]),
        Column("mean", [mean for mean, _ in numbers], numeric=True),
        Column("standard error", [error for _, error in numbers], numeric=True),
        Column("bin size", [str(scan.bin_size) for _, scan in rows], numeric=True),
        Column("tau", [rough(scan.tau_est) for _, scan in rows], numeric=True),
        Column("verdict", [_verdict(scan) for _, scan in rows]),
    ]


def scans_text(scans: BinningScans) -> str:
    return text_table(_summary_columns(scans))


def scans_html(scans: BinningScans) -> str:
    return html_table(_summary_columns(scans))
