"""Find where a simulation's warm-up ends, its steady-state mean, and when it can stop.

>>> import numpy as np
>>> import steadyrun as sr
>>> x = 3 + np.random.default_rng(1).normal(size=20_000) + 9 * np.exp(-np.arange(20_000) / 100)
>>> estimate = sr.analyze(x)
>>> estimate.converged, round(estimate.mean, 1)
(True, 3.0)
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._core import version as __version__

if TYPE_CHECKING:
    from . import adapters, formats, plot, processes, theory
    from ._analyze import analyze, analyze_many
    from ._binning import BinningPoint, BinningScan, BinningScans, binning_se_scan
    from ._config import Config
    from ._derived import analyze_derived, analyze_quantile, compare
    from ._diagnose import Check, Diagnosis, diagnose
    from ._efficient_mser import EfficientMSER
    from ._monitor import Monitor
    from ._mser import mser, mser_curve
    from ._replications import analyze_replications
    from ._resample import subsample, time_average
    from ._results import Estimate, Estimates, MSERResult, Status
    from ._run_until import run_until
    from ._series.dataset import Dataset
    from ._series.load import load
    from ._welch import welch
    from .formats._errors import ReadError
    from .formats._table import Table, read

__all__ = [
    "BinningPoint",
    "BinningScan",
    "BinningScans",
    "Check",
    "Config",
    "Dataset",
    "Diagnosis",
    "EfficientMSER",
    "Estimate",
    "Estimates",
    "MSERResult",
    "Monitor",
    "ReadError",
    "Status",
    "Table",
    "__version__",
    "adapters",
    "analyze",
    "analyze_derived",
    "analyze_many",
    "analyze_quantile",
    "analyze_replications",
    "binning_se_scan",
    "compare",
    "diagnose",
    "formats",
    "load",
    "mser",
    "mser_curve",
    "plot",
    "processes",
    "read",
    "run_until",
    "subsample",
    "theory",
    "time_average",
    "welch",
]

# Each module loads at first use, so that the command line starts quickly.
_SUBMODULES = ("adapters", "formats", "plot", "processes", "theory")
_HOMES = {
    "_analyze": ("analyze", "analyze_many"),
    "_binning": ("BinningPoint", "BinningScan", "BinningScans", "binning_se_scan"),
    "_config": ("Config",),
    "_derived": ("analyze_derived", "analyze_quantile", "compare"),
    "_diagnose": ("Check", "Diagnosis", "diagnose"),
    "_efficient_mser": ("EfficientMSER",),
    "_monitor": ("Monitor",),
    "_mser": ("mser", "mser_curve"),
    "_replications": ("analyze_replications",),
    "_resample": ("subsample", "time_average"),
    "_results": ("Estimate", "Estimates", "MSERResult", "Status"),
    "_run_until": ("run_until",),
    "_series.dataset": ("Dataset",),
    "_series.load": ("load",),
    "_welch": ("welch",),
    "formats._errors": ("ReadError",),
    "formats._table": ("Table", "read"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _SUBMODULES:
            return _import_module(f"{__name__}.{name}")
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(_import_module(f"{__name__}.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
