"""MSER on a run that is still going."""

from __future__ import annotations

from typing import Any

from . import _arguments, _core, _rows
from ._checkpoint import Resumable
from ._inputs import spacing, units
from ._results import MSERResult


class EfficientMSER(Resumable):
    """Say during a run whether its warm-up is over. To stop at a wanted precision, use `Monitor`.

    A check is `mser` with the ``"half"`` search. `add` and `extend` take every value, and return
    whether the latest check passed.

    Args:
        batch_size: Samples in a batch.
        check_interval: Checks fall on the multiples of this many samples.
        min_samples: No check passes before this.
        threshold: Also ask for ``mser_value <= threshold``. It has the data's unit, squared.
        window: Look at only this many of the latest samples. None covers the whole run, in
            bounded memory.

    >>> detector = EfficientMSER()
    >>> detector.extend(range(300, 0, -1))
    False
    >>> detector.extend([0, 1] * 500), detector.result().truncation_point
    (True, 300)
    """

    _stream: _core.monitor.Detector

    def __init__(
        self,
        *,
        batch_size: int = 5,
        check_interval: int = 50,
        min_samples: int = 100,
        threshold: float | None = None,
        window: int | None = None,
    ) -> None:
        self._stream = _core.monitor.Detector(
            _arguments.integer("batch_size", batch_size, least=1),
            _arguments.integer("check_interval", check_interval, least=1),
            _arguments.integer("min_samples", min_samples),
            None if threshold is None else _arguments.real("threshold", threshold),
            None if window is None else _arguments.integer("window", window, least=1),
        )
        _core.monitor.attach(self, self._stream, None)

    def _restore(self, checkpoint: bytes) -> None:
        self._stream = _core.monitor.Detector.load(checkpoint)
        _core.monitor.attach(self, self._stream, None)

    def _add(self, value: Any) -> bool:
        ledger = units.Ledger(self)
        number = _rows.numbers(_rows.one_sample(value, "value", ["value"], ledger), "value")
        if number.ndim > 0:
            raise TypeError(f"value must be one number, got shape {number.shape}: use extend")
        return ledger.enter(self._stream.add, float(number))

    def extend(self, values: Any) -> bool:
        """Take a series of values, exactly as `add` would one by one."""
        spacing.warn_if_uneven(values)
        ledger = units.Ledger(self)
        return ledger.enter(self._stream.extend, _rows.series(values, "values", "value", ledger))

    @property
    def converged(self) -> bool:
        """Whether the latest check passed."""
        return self._stream.converged()

    def result(self) -> MSERResult:
        """Make a check now. The cut counts from the start of the run, with a window too."""
        return MSERResult(*self._stream.result())

    def __repr__(self) -> str:
        return (
            f"<EfficientMSER: {self.samples} samples, {'' if self.converged else 'not '}converged>"
        )
