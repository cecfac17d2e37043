"""Seeded test processes that know their steady-state mean.

>>> x = mm1(100_000, seed=1)
>>> x.shape, mm1.mean
((100000,), 9.0)
>>> drift.mean is None
True
"""

from __future__ import annotations

import dataclasses
import math
import sys
from typing import TYPE_CHECKING, Any

from . import _arguments, _core

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

__all__ = [
    "Process",
    "anticorrelated",
    "ar1",
    "artop",
    "buried_transient",
    "drift",
    "generate",
    "geometric_bias",
    "get",
    "hidden_slow_mode",
    "lifo",
    "mm1",
    "mm1_113",
    "names",
    "overloaded",
    "random_walk",
    "random_waypoint",
    "rare_events",
    "ringing",
    "white",
]


def _length(n: int) -> int:
    return _arguments.integer("n", n, most=sys.maxsize // 8)


def _words(seed: int) -> list[int]:
    """Return a seed of any size in 64-bit words, lowest first."""
    huge = isinstance(seed, int) and seed > sys.maxsize
    whole = seed if huge else _arguments.integer("seed", seed, most=2**64 - 1)
    return [(whole >> shift) % 2**64 for shift in range(0, whole.bit_length() or 1, 64)]


@dataclasses.dataclass(frozen=True)
class Process:
    """A test process. Call it for a run.

    Attributes:
        name: What `get` and ``steadyrun simulate`` call it.
        mean: The steady-state mean, or None if it never settles.
        description: One line on what it is.

    >>> white(3, seed=7).tolist() == white(5, seed=7)[:3].tolist()
    True
    """

    name: str
    mean: float | None
    description: str

    def __call__(self, n: int, seed: int = 0) -> NDArray[np.float64]:
        """Return `n` samples. Any two different non-negative seeds give independent runs."""
        return _core.processes.generate(self.name, _length(n), _words(seed))


@dataclasses.dataclass(frozen=True, repr=False)
class _GeometricBias(Process):
    """The one test process that takes parameters: `bias`, `decay`, `phi` and `sigma`.

    >>> geometric_bias(3, bias=8, decay=0.5, sigma=0).tolist()
    [104.0, 102.0, 101.0]
    """

    mean: float

    def __call__(
        self,
        n: int,
        seed: int = 0,
        *,
        bias: float = 100.0,
        decay: float = 0.9,
        phi: float = 0.9,
        sigma: float = 10.0,
    ) -> NDArray[np.float64]:
        """Return 100 + bias * decay**t + noise for t = 1 .. n, White and Franklin's model.

        The noise is an AR(1) with coefficient `phi` that starts at 0, and whose innovations have
        the standard deviation `sigma`. The defaults are those of the paper's example.
        """
        bias, decay = _arguments.real("bias", bias), _arguments.real("decay", decay)
        phi, sigma = _arguments.real("phi", phi), _arguments.real("sigma", sigma)
        if not math.isfinite(bias):
            raise ValueError(f"bias must be finite, got {bias}")
        if not 0 <= decay < 1:
            raise ValueError(f"decay must be at least 0 and below 1, got {decay}")
        if not -1 < phi < 1:
            raise ValueError(f"phi must lie strictly between -1 and 1, got {phi}")
        if not 0 <= sigma < math.inf:
            raise ValueError(f"sigma must be finite and at least 0, got {sigma}")
        model = (self.mean, bias, decay, phi, sigma)
        return _core.processes.geometric_bias(model, _length(n), _words(seed))


mm1 = Process("mm1", 9.0, "Waits in an M/M/1 queue at 90% load that starts empty")
mm1_113 = Process("mm1_113", 9.0, "Waits in an M/M/1 queue at 90% load, 113 customers at time 0")
lifo = Process("lifo", 4.0, "Waits in a last-in, first-out M/M/1 queue at 80% load")
ar1 = Process("ar1", 100.0, "AR(1) with coefficient 0.995 that climbs from 0 to 100")
artop = Process("artop", 2.1 / 1.1, "Slow AR(1) mapped to a Pareto law, starting far in its tail")
white = Process("white", 0.0, "Independent standard normal samples")
anticorrelated = Process("anticorrelated", 0.0, "Stationary AR(1) with coefficient -0.7")
hidden_slow_mode = Process("hidden_slow_mode", 0.0, "White noise that hides a faint, slow AR(1)")
buried_transient = Process("buried_transient", 0.0, "A decaying bias no larger than the noise")
ringing = Process("ringing", 0.0, "A damped oscillation in correlated noise")
rare_events = Process("rare_events", 0.01, "Independent zeros and ones, 1% of them ones")
drift = Process("drift", None, "Correlated noise on a straight ramp")
random_walk = Process("random_walk", None, "The running sum of white noise")
overloaded = Process("overloaded", None, "Waits in an M/M/1 queue at 105% load")
random_waypoint = Process(
    "random_waypoint", 18 / math.log(19), "Mean speed of 50 nodes in the random waypoint model"
)
geometric_bias = _GeometricBias(
    "geometric_bias", 100.0, "AR(1) noise plus a bias that decays geometrically"
)

_BY_NAME = {value.name: value for value in list(globals().values()) if isinstance(value, Process)}


def names() -> tuple[str, ...]:
    """Return the name of every process.

    >>> names()[:3]
    ('mm1', 'mm1_113', 'lifo')
    """
    return tuple(_BY_NAME)


def get(name: str) -> Process:
    """Return the process called `name`.

    >>> get("lifo").mean
    4.0
    """
    if _arguments.text("name", name) not in _BY_NAME:
        raise ValueError(f"unknown process {name!r}: choose from {', '.join(_BY_NAME)}")
    return _BY_NAME[name]


def generate(name: str, n: int, seed: int = 0, **parameters: Any) -> NDArray[np.float64]:
    """Return `n` samples of the process called `name`. Only `geometric_bias` takes parameters.

    >>> generate("geometric_bias", 3, bias=8, decay=0.5, sigma=0).tolist()
    [104.0, 102.0, 101.0]
    """
    process = get(name)
    if parameters and process is not geometric_bias:
        raise TypeError(f"{name} takes no parameters, got {', '.join(parameters)}")
    return process(n, seed, **parameters)
