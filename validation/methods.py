"""Each tool as a function from a series to its mean and 90% interval."""

from __future__ import annotations

import argparse
import contextlib
import functools
import io
import math
import warnings
from collections.abc import Callable, Collection, Iterator, Sequence
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

import steadyrun as sr

from .extra_processes import Series

CONFIDENCE = 0.9
HIGHER_CONFIDENCES = (0.95, 0.99)
Z = NormalDist().inv_cdf((1 + CONFIDENCE) / 2)

# The peers' searches are quadratic or worse, so they get this many candidate cuts.
ORIGINS = 50
BATCHES = 500

Answer = tuple[float, ...]
"""The mean and the interval. `auto` adds whether it is ok, and its wider intervals."""

Fit = tuple[float, float, float, float]
"""The mean, the interval and the standard error."""

Chains = NDArray[np.float64]
"""Independent runs of one length, one a row."""


def around(mean: float, half_width: float) -> Answer:
    return float(mean), float(mean - half_width), float(mean + half_width)


def auto(x: Series) -> Answer:
    result = sr.analyze(x, confidence=CONFIDENCE, threads=1)
    wider = [sr.analyze(x, confidence=level, threads=1).ci for level in HIGHER_CONFIDENCES]
    return result.mean, *result.ci, float(result.status == "ok"), *wider[0], *wider[1]


def mser5y(x: Series) -> Answer:
    result = sr.analyze(x, method="mser5y", confidence=CONFIDENCE, threads=1)
    return result.mean, *result.ci


def kim_convergence(x: Series) -> Answer:
    """The steps of its `run_length_control`, on a run of fixed length."""
    from kim_convergence import timeseries, ucl

    # It would reject a later cut and run on, which a fixed series does not allow.
    kept = x[ucl.mser_m(x, ignore_end=0.5)[1] :]
    start, _ = timeseries.estimate_equilibration_length(kept, nskip=max(1, kept.size // ORIGINS))
    low, high = ucl.uncorrelated_samples_ci(kept[start:], confidence_coefficient=CONFIDENCE)
    return around((low + high) / 2, (high - low) / 2)


def pymbar(x: Series) -> Answer:
    from pymbar import timeseries

    start, inefficiency, _ = timeseries.detect_equilibration(x, nskip=x.size // ORIGINS)
    kept = x[start:]
    return around(kept.mean(), Z * math.sqrt(inefficiency * kept.var() / kept.size))


def red(x: Series) -> Answer:
    import red

    size = x.size // BATCHES
    means = x[: size * BATCHES].reshape(BATCHES, size).mean(axis=1)
    kept = x[size * int(red.detect_equilibration_window(means)[0]) :]
    return around(kept.mean(), red.get_conf_int_init_seq(kept, alpha_two_tailed=1 - CONFIDENCE))


def pymser(x: Series) -> Answer:
    import pymser

    result = pymser.equilibrate(
        x, batch_size=x.size // BATCHES, ADF_test=False, uncertainty="uSE", print_results=False
    )
    return around(result["average"], Z * float(result["uncertainty"]))


def pyerrors(chains: Chains) -> float:
    """The gamma method with its default S = 2, on the chains as replicas of one ensemble."""
    import pyerrors

    observable = pyerrors.Obs(list(chains), [f"run|r{i}" for i in range(len(chains))])
    observable.gamma_method()
    return float(observable.dvalue)


def stacie(chains: Chains) -> float:
    """The recipe of its page "Uncertainty of the Mean of Time-Correlated Data". Takes seconds."""
    import stacie

    spectrum = stacie.compute_spectrum(chains, prefactors=2 / chains.size, include_zero_freq=False)
    return math.sqrt(stacie.estimate_acint(spectrum, stacie.PadeModel([0, 2], [2])).acint)


def arviz(chains: Chains) -> float:
    import arviz

    return float(np.asarray(arviz.mcse(chains, method="mean")).item())


# These tools give a standard error and no cut. They get auto's cut and a normal interval.
ERROR_BARS: dict[str, Callable[[Chains], float]] = {
    "pyerrors": pyerrors,
    "STACIE": stacie,
    "ArviZ": arviz,
}


def after_our_cut(peer: str, x: Series) -> Answer:
    return fits(x[np.newaxis], [peer])[peer][:3]


OURS: dict[str, Callable[[Series], Answer]] = {"auto": auto, "MSER-5Y": mser5y}
PEERS: dict[str, Callable[[Series], Answer]] = {
    "kim-convergence": kim_convergence,
    "pymbar": pymbar,
    "RED": red,
    "pyMSER": pymser,
    **{peer: functools.partial(after_our_cut, peer) for peer in ERROR_BARS},
}


@contextlib.contextmanager
def forgiving() -> Iterator[None]:
    """Silence a peer and let it give up on a series, which the tables count as a miss."""
    with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
        warnings.simplefilter("ignore")
        try:
            yield
        except ImportError:
            raise
        except Exception:
            return


def answer(method: str, x: Series) -> Answer:
    if method in OURS:
        return OURS[method](x)
    with forgiving():
        return PEERS[method](x)
    return (math.nan,) * 3


def fits(chains: Chains, peers: Sequence[str]) -> dict[str, Fit]:
    """Run auto, and then these of `ERROR_BARS` on the samples that it keeps."""
    if len(chains) == 1:
        ours = sr.analyze(chains[0], confidence=CONFIDENCE, threads=1)
    else:
        ours = sr.analyze_replications(list(chains), confidence=CONFIDENCE, threads=1)
    found = {"auto": (ours.mean, *ours.ci, ours.standard_error)}
    kept = chains[:, ours.warmup :]
    for peer in peers:
        error = math.nan
        with forgiving():
            error = ERROR_BARS[peer](kept)
        mean, low, high = around(kept.mean(), Z * error)
        found[peer] = (mean, low, high, error)
    return found


def add_peers_option(parser: argparse.ArgumentParser, names: Collection[str]) -> None:
    text = f"run other tools too: those named, or all of {', '.join(names)}. STACIE is slow"
    parser.add_argument("--peers", nargs="*", choices=names, metavar="NAME", help=text)


def chosen_peers(option: list[str] | None, names: Collection[str]) -> list[str]:
    """None without `--peers`, and all if it names none."""
    return [] if option is None else [name for name in names if name in (option or names)]
