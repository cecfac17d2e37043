"""mser and analyze against other tools, each with its own defaults."""

from __future__ import annotations

import contextlib
import logging
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import steadyrun as sr
from validation.methods import arviz, pyerrors

from ..harness import Row, compare, series


def against_kim_convergence() -> Iterator[Row]:
    from kim_convergence.ucl import mser_m, mser_m_y_ci

    def cut_and_interval(x: Any) -> Any:
        return mser_m_y_ci(x[mser_m(x)[1] :])

    for kind in ("steady", "transient"):
        x = series(10**7, transient=kind == "transient")
        for m in (1, 5):
            ours, theirs = (
                partial(sr.mser, x, batch_size=m, threads=1),
                partial(mser_m, x, batch_size=m),
            )
            work = f"mser, batches of {m}, 1e7, {kind}"
            yield compare(work, ours, "kim-convergence mser_m", theirs, at_most=1 / 25)
        for power, factor in ((4, 20), (6, 100)):
            x = series(10**power, transient=kind == "transient")
            yield compare(
                f"analyze, 1e{power}, {kind}",
                partial(sr.analyze, x, threads=1),
                "mser_m + mser_m_y_ci",
                partial(cut_and_interval, x),
                at_most=1 / factor,
            )


def against_quadratic_tools() -> Iterator[Row]:
    logging.getLogger("pymbar").setLevel(logging.ERROR)
    import pymser
    import red
    import torch
    from pymbar import timeseries

    torch.set_num_threads(1)
    peers = {
        "pymbar detect_equilibration": timeseries.detect_equilibration,
        "RED detect_equilibration_window": red.detect_equilibration_window,
        "pyMSER equilibrate, no ADF test": partial(
            pymser.equilibrate, ADF_test=False, print_results=False
        ),
    }
    for n in (1_000, 10_000):
        x = series(n, transient=True)
        for name, peer in peers.items():
            ours = partial(sr.analyze, x, threads=1)
            with contextlib.redirect_stdout(None), warnings.catch_warnings(action="ignore"):
                row = compare(f"analyze, {n:,}, transient", ours, name, partial(peer, x), least=2)
            yield row


def against_error_bars() -> Iterator[Row]:
    """These give a standard error and no cut, so the series are steady."""
    for power in (3, 4, 6):
        x = series(10**power)
        for name, peer in (("pyerrors gamma_method", pyerrors), ("ArviZ mcse", arviz)):
            ours = partial(sr.analyze, x, threads=1)
            yield compare(f"analyze, 1e{power}, steady", ours, name, partial(peer, x[None]))


def run() -> Iterator[Row]:
    yield from against_kim_convergence()
    yield from against_error_bars()
    yield from against_quadratic_tools()
