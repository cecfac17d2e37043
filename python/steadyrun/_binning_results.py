"""What the binning scan returns, and its dumps."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _arguments, _core
from ._results import Record, Results, Status, json_value

if TYPE_CHECKING:
    from pathlib import Path


def _json(value: Any) -> Any:
    if isinstance(value, complex):
        return {"re": json_value(value.real), "im": json_value(value.imag)}
    if isinstance(value, tuple):
        return [_json(item) for item in value]
    return value.to_dict() if isinstance(value, Record) else json_value(value)


class _ComplexRecord(Record):
    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as valid JSON: NaN is None, and a complex number has re and im."""
        return {name: _json(value) for name, value in self.__getstate__().items()}


@dataclasses.dataclass(frozen=True)
class BinningPoint(_ComplexRecord):
    """The mean and its standard error at one bin size.

    Attributes:
        b: Samples in a bin.
        num_bins: Complete bins, over all ranks.
        mean: Their mean.
        standard_error: The root of the bin means' sample variance over `num_bins`.
        tau_est: Half the square of this error over the error at b = 1.
        valid: True if there are two bins or more, and the data are finite.

    >>> import steadyrun as sr
    >>> point = sr.binning_se_scan(sr.processes.white(1000)).curve[3]
    >>> point.b, point.num_bins
    (8, 125)
    """

    b: int
    num_bins: int
    mean: float | complex
    standard_error: float
    tau_est: float
    valid: bool


@dataclasses.dataclass(frozen=True)
class BinningScan(_ComplexRecord):
    """A mean, its standard error, and the curve that the error was read from.

    Attributes:
        mean: The mean of all samples.
        standard_error: The error at `bin_size`, times the root of `g_ips` if `used_ips`.
        bin_size: The chosen point's bin size.
        tau_est: The integrated autocorrelation time that this error implies, g / 2.
        plateau_found: True if the error was read from a plateau.
        unstable: True if it was not. The error may then be too small.
        used_ips: True if the curve was too short to hold a plateau, and `g_ips` stood in.
        g_ips: The statistical inefficiency by Geyer's initial positive sequence, at least 1. It
            comes from all samples if `used_ips`, and else from the last 16,384 of each chain.
        samples: How many samples there are, over all ranks.
        status: ``ok``, ``constant``, ``too_short`` or ``invalid_data``.
        reason: What was seen, and what to do.
        first_invalid: The index in its chain of the first NaN or infinity, if there is one.
        chosen_index: The chosen point's place in `curve`.
        curve: The points for b = 1, 2, 4 and so on. There is always one.
        autocovariance: The values behind `g_ips`, from lag 0.
        autocorrelation: The same, over the value at lag 0.

    >>> import steadyrun as sr
    >>> scan = sr.binning_se_scan(sr.processes.white(10_000))
    >>> scan.plateau_found, round(scan.standard_error, 2)
    (True, 0.01)
    """

    mean: float | complex
    standard_error: float
    bin_size: int
    tau_est: float
    plateau_found: bool
    unstable: bool
    used_ips: bool
    g_ips: float
    samples: int
    status: Status
    reason: str
    first_invalid: int | None
    chosen_index: int
    curve: tuple[BinningPoint, ...] = dataclasses.field(repr=False)
    autocovariance: tuple[float | complex, ...] = dataclasses.field(repr=False)
    autocorrelation: tuple[float | complex, ...] = dataclasses.field(repr=False)

    # Not a field: it belongs to the process, so it is neither compared nor pickled.
    _writes_dumps = True

    def dump(self, folder: str | os.PathLike[str], key: str) -> list[Path]:
        """Write ``<key>_bin_scan.csv`` and ``<key>_autocorr.csv`` in `folder`; return their paths.

        The folder is made if need be. A key that is not a plain file name raises ValueError. Of a
        scan with ``comm=``, rank 0 alone writes; the others return an empty list at once.
        """
        return _write(folder, [(_arguments.text("key", key), (), [self])])

    def __str__(self) -> str:
        from ._show import scans

        return scans.scan_text(self)

    def _repr_html_(self) -> str:
        from ._show import scans

        return scans.scan_html(self)


_POINT_FIELDS = tuple(field.name for field in dataclasses.fields(BinningPoint))
_SCAN_FIELDS = tuple(field.name for field in dataclasses.fields(BinningScan))


def scan_from(fields: tuple[Any, ...], writes_dumps: bool) -> BinningScan:
    """Build a scan from the core's tuple, several times faster than the frozen __init__."""
    scan = object.__new__(BinningScan)
    values = vars(scan)
    values.update(zip(_SCAN_FIELDS, fields, strict=True))
    curve = tuple(object.__new__(BinningPoint) for _ in values["curve"])
    for point, numbers in zip(curve, values["curve"], strict=True):
        vars(point).update(zip(_POINT_FIELDS, numbers, strict=True))
    values.update(curve=curve, status=Status(values["status"]))
    if not writes_dumps:
        values["_writes_dumps"] = False
    return scan


class BinningScans(Results[Any]):
    """A read-only mapping of scans, which prints as a table.

    For an array, the keys are the components: 0, 1, 2 and so on, or tuples if a sample has several
    axes. For named observables, each value is a `BinningScan` or, with components, `BinningScans`.

    >>> import steadyrun as sr
    >>> scans = sr.binning_se_scan(sr.processes.white(6000).reshape(1000, 2, 3))
    >>> scans.shape, scans[1, 2].samples
    ((2, 3), 1000)
    """

    def __init__(self, scans: Mapping[Any, Any], shape: tuple[int, ...] | None = None) -> None:
        self._scans = dict(scans)
        self._shape = shape

    @property
    def shape(self) -> tuple[int, ...] | None:
        """The shape of one sample, or None if the keys are names."""
        return self._shape

    @property
    def _by_name(self) -> Mapping[Any, Any]:
        return self._scans

    def dump(self, folder: str | os.PathLike[str], key: str | None = None) -> list[Path]:
        """Write a pair of files for each observable, as `BinningScan.dump` does.

        The components of an array share one pair, and need a `key`. A named observable's key is
        its name, after ``<key>_`` if that is given, with ``%2F`` for ``/`` and the like.
        """
        if self._shape is not None:
            return _write(folder, [(_arguments.text("key", key), self._shape, [*self.values()])])
        prefix = "" if key is None else _arguments.text("key", key) + "_"
        return _write(
            folder,
            [
                (prefix + _escaped(name), (), [value])
                if isinstance(value, BinningScan)
                else (prefix + _escaped(name), value.shape, [*value.values()])
                for name, value in self.items()
            ],
        )

    def __repr__(self) -> str:
        from ._show import scans

        return scans.scans_text(self)

    def _repr_html_(self) -> str:
        from ._show import scans

        return scans.scans_html(self)


def _escaped(name: object) -> str:
    """Return a name as a key that every file system takes. Different texts stay different."""
    text = str(name)
    unsafe = "." if text in (".", "..") else '%/\\:*?"<>|\x7f'
    return "".join(f"%{ord(c):02X}" if c in unsafe or c < " " else c for c in text) or "%"


def _write(
    folder: str | os.PathLike[str], dumps: list[tuple[str, tuple[int, ...], list[BinningScan]]]
) -> list[Path]:
    from pathlib import Path

    # Every rank checks every key, before anything is written.
    place = Path(folder)
    files: dict[str, bytes] = {}
    for key, shape, scans in dumps:
        is_complex = any(isinstance(scan.mean, complex) for scan in scans)
        make = _core.binning.complex_dump_files if is_complex else _core.binning.real_dump_files
        pair = make(scans, key, shape)
        if not files.keys().isdisjoint(pair):
            raise ValueError(f"two observables would be dumped under the key {key!r}")
        files |= pair
    if not any(scan._writes_dumps for _, _, scans in dumps for scan in scans):
        return []
    place.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        # Through a new file and a rename: a failure keeps the old dump, and a link is not followed.
        draft = place / f".steadyrun-{os.urandom(8).hex()}"
        try:
            draft.write_bytes(text)
            draft.replace(place / name)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(place / name)) from None
        finally:
            draft.unlink(missing_ok=True)
    return [place / name for name in files]
