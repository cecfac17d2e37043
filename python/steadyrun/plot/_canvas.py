"""What the plots share: axes, colours, labels that stay text, and lines of any length."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._show.tables import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
LIGHT, DARK, CUT, RESULT = "#9ccbe8", "#0072b2", "#d55e00", "#000000"
SECOND = "#009e73"  # for a curve that is compared with a dark one
# Without these, matplotlib reads a name that holds two dollar signs as a formula.
VERBATIM: dict[str, Any] = {"parse_math": False, "usetex": False}
_BELOW_LEGEND = 0.86  # as a share of the axes' height
MISSING_MATPLOTLIB = "plots need matplotlib: pip install matplotlib"
HUGE = 1e300  # matplotlib overflows when it lays out an axis much longer than this

_BUCKETS = 2000  # about one for each pixel across a wide figure
_LONGEST_LABEL = 60
_LEGEND_ROOM = 0.2


def axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError(MISSING_MATPLOTLIB) from error
    return pyplot.subplots(figsize=(8, 3.6), layout="constrained")[1]


def label(name: object, longest: int = _LONGEST_LABEL) -> str:
    text = printable(name)
    half = (longest - 3) // 2
    return text if len(text) <= longest else f"{text[:half]}...{text[-half:]}"


def titled(name: object, text: str) -> str:
    return text if name is None else f"{label(name, 40)}: {text}"


def finish(ax: Axes, *, title: str, x: str, y: str, legend: bool = True) -> Axes:
    """Label the axes, and put the legend in a strip of its own above the data."""
    ax.set_title(title, loc="left", fontsize="medium", **VERBATIM)
    ax.set_xlabel(x, **VERBATIM)
    ax.set_ylabel(y, **VERBATIM)
    ax.spines[["top", "right"]].set_visible(False)
    if legend and ax.get_legend_handles_labels()[0]:
        if np.isfinite(ax.dataLim.intervaly).all():
            scale = ax.yaxis.get_transform()
            low, high = scale.transform(ax.dataLim.intervaly)
            top = scale.inverted().transform(np.array([high + _LEGEND_ROOM * (high - low)]))
            ax.update_datalim([(0, top[0])], updatex=False)
            ax.autoscale_view()
        entries = ax.legend(
            loc="upper right",
            ncols=5,
            fontsize="small",
            frameon=False,
            borderaxespad=0,
            handlelength=1.4,
            columnspacing=1.2,
        )
        for text in entries.get_texts():
            text.set(**VERBATIM)
    return ax


def mark(ax: Axes, position: float, text: str, *, style: str = "-") -> None:
    """Draw a vertical line that stops short of the legend."""
    ax.axvline(position, ymax=_BELOW_LEGEND, color=CUT, linewidth=1.2, linestyle=style, label=text)


def shade_warmup(ax: Axes, start: float, cut: float, samples: int) -> None:
    ax.axvspan(start, cut, ymax=_BELOW_LEGEND, color=CUT, alpha=0.1, linewidth=0)
    mark(ax, cut, f"warm-up {samples}")


def extremes(y: NDArray[Any]) -> NDArray[np.intp]:
    """Return, in order, the indices of both ends and of each bucket's least and greatest value."""
    if len(y) <= 4 * _BUCKETS:
        return np.arange(len(y))
    size = -(-len(y) // _BUCKETS)
    chosen = [0, len(y) - 1]
    for start in range(0, len(y), size):
        bucket = y[start : start + size]
        low, high = bucket.argmin(), bucket.argmax()
        if not -np.inf < bucket[low] <= bucket[high] < np.inf:
            finite = np.isfinite(bucket)
            low = np.where(finite, bucket, np.inf).argmin()
            high = np.where(finite, bucket, -np.inf).argmax()
        chosen += [start + int(low), start + int(high)]
    return np.unique(chosen)


def positions(indices: NDArray[np.intp], times: NDArray[Any] | None) -> NDArray[Any]:
    return indices if times is None else times[indices]


def draw_line(ax: Axes, y: NDArray[Any], times: NDArray[Any] | None, **style: Any) -> None:
    """Draw `y` through its extremes, and choose them anew when the reader zooms."""

    def points(start: int, stop: int) -> tuple[NDArray[Any], NDArray[Any]]:
        indices = start + extremes(y[start:stop])
        if len(finite := indices[np.isfinite(y[indices])]):
            indices = finite  # else a sample between two missing ones would not show
        return positions(indices, times), y[indices]

    shown = (0, len(y))
    (line,) = ax.plot(*points(*shown), marker="." if len(y) < 50 else "", **style)

    def refine(_: Axes) -> None:
        nonlocal shown
        left, right = sorted(ax.get_xlim())
        if times is not None:
            left, right = np.searchsorted(times, (left, right))
        wanted = (int(np.clip(left - 1, 0, len(y))), int(np.clip(right + 2, 0, len(y))))
        if wanted != shown:
            shown = wanted
            line.set_data(*points(*shown))

    if len(y) > 4 * _BUCKETS and (times is None or (times[1:] >= times[:-1]).all()):
        ax.callbacks.connect("xlim_changed", refine)
