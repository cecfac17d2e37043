"""Pictures of a run and of its diagnostics. They need matplotlib, the ``plot`` extra.

Each function draws on ``ax=``, or on a new figure, and returns the axes. A long series is drawn
through its local minima and maxima, so it is quick and no spike is lost.
"""

from ._convergence import convergence
from ._curves import binning_curve, mser_curve, welch
from ._trace import trace

__all__ = ["binning_curve", "convergence", "mser_curve", "trace", "welch"]
