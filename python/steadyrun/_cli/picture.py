"""--plot: one image with a row of panels for each column."""

from __future__ import annotations

import functools
import os
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .. import plot
from .._series.estimate import Subject, frame_of
from ..plot import _canvas, _panels
from . import console
from .console import CommandError, Notes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

    from .._binning import BinningScan
    from .._results import Estimate
    from .._series.metric import Metric

_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
_MOST_ROWS = 24
_ROW_INCHES = 2.7

_Row: TypeAlias = "Callable[[_panels.Panel], object]"


class Picture:
    """Checks at once that the image can be made, so that a long analysis is not wasted."""

    def __init__(self, path: str, note: Notes) -> None:
        if not path.lower().endswith(_SUFFIXES):
            raise CommandError(
                f"--plot: expected a name ending in .png, .pdf or .svg, got '{path}'"
            )
        if not os.path.isdir(folder := os.path.dirname(path) or "."):
            raise CommandError(f"--plot: there is no folder '{folder}'")
        try:
            # Not pyplot, which would look for a screen.
            from matplotlib.figure import Figure
        except ImportError:
            raise CommandError(_canvas.MISSING_MATPLOTLIB) from None
        self._figure = Figure(layout="constrained", dpi=110)
        self._path = path
        self._note = note
        self._rows: list[tuple[str, _Row]] = []
        self._left_out = 0
        self._inches: tuple[float, ...] = ()

    def _add(self, metric: Metric, draw: _Row) -> None:
        if any(_is_huge(run.values) for run in metric.runs):
            self._note(f"{metric.name} holds numbers too large to draw.", metric.source)
        elif len(self._rows) < _MOST_ROWS:
            self._rows.append((metric.source, draw))
        else:
            self._left_out += 1

    def add_estimate(self, subject: Subject, estimate: Estimate) -> None:
        self._inches = max(self._inches, _panels.widths(subject), key=len)
        self._add(frame_of(subject), functools.partial(_panels.draw_estimate, subject, estimate))

    def add_scan(self, metric: Metric, scan: BinningScan) -> None:
        self._inches = (7.6,)
        self._add(metric, lambda panel: plot.binning_curve(scan, name=metric.name, ax=panel(0)))

    def save(self, *, quiet: bool) -> None:
        if not self._rows:
            self._note(f"There is nothing to draw, so {self._path} was not written.")
            return
        self._figure.set_size_inches(sum(self._inches), _ROW_INCHES * len(self._rows) + 0.3)
        grid = self._figure.add_gridspec(
            len(self._rows), len(self._inches), width_ratios=self._inches
        )

        def panel(row: int, place: int | slice) -> Axes:
            return self._figure.add_subplot(grid[row, place])

        files = {file for file, _ in self._rows}
        with (
            console.progress("drawing", " columns", quiet=quiet) as progress,
            warnings.catch_warnings(record=True) as complaints,
        ):
            warnings.simplefilter("always")
            for row, (file, draw) in enumerate(self._rows):
                progress(row, len(self._rows))
                first = len(self._figure.axes)
                draw(functools.partial(panel, row))
                if len(files) > 1:
                    label = _canvas.label(file, 32)
                    self._figure.axes[first].set_ylabel(label, fontsize=8, **_canvas.VERBATIM)
            if len(files) == 1:
                self._figure.suptitle(_canvas.label(files.pop(), 80), **_canvas.VERBATIM)
            self._figure.savefig(self._path)
        if any("Glyph" in str(complaint.message) for complaint in complaints):
            self._note("The font lacks some characters of the names, which show as boxes.")
        if self._left_out:
            self._note(f"The picture shows the first {_MOST_ROWS} columns; choose others with -c.")


def _is_huge(values: NDArray[Any]) -> bool:
    return bool(np.isfinite(values[(values > _canvas.HUGE) | (values < -_canvas.HUGE)]).any())
