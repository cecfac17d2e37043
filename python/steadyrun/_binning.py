"""The binning scan: from arrays and mappings to summaries, and from summaries to results."""

from __future__ import annotations

import dataclasses
import functools
import math
from collections.abc import Hashable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from . import _arguments, _coerce, _core
from ._binning_results import BinningPoint, BinningScan, BinningScans, scan_from
from ._inputs import dimensions, lazy, spacing, units
from ._inputs import scans as _lazy_scans
from ._inputs.dimensions import DEFAULT_AXIS, Axis

__all__ = ["BinningPoint", "BinningScan", "BinningScans", "binning_se_scan"]


class _Options(NamedTuple):
    b_max: int
    epsilon: float
    plateau_len: int
    enable_ips: bool
    confirm_plateau: bool
    threads: int


class _Observable(NamedTuple):
    shape: tuple[int, ...]  # of one sample
    is_empty: bool
    summaries: bytes
    problem: str  # why it could not be read, if so
    units: str  # of its components, if it was given as quantities


# An observable's name in a tuple, which is empty for an array that was given alone.
_Name: TypeAlias = tuple[Hashable, ...]
_Summaries: TypeAlias = dict[_Name, _Observable]
_COMPLEX = (complex, np.complexfloating)


def binning_se_scan(
    x: Any,
    *,
    comm: Any = None,
    b_max: int | None = None,
    epsilon: float = 0.05,
    plateau_len: int = 2,
    enable_ips: bool = True,
    confirm_plateau: bool = True,
    axis: Axis = DEFAULT_AXIS,
    threads: int | None = None,
) -> Any:
    """Find the standard error of a mean from bins of 1, 2, 4, ... samples.

    The samples must be steady: drop the warm-up first. Masked samples are skipped.

    Args:
        x: Real or complex samples, with time along `axis`, or a mapping or data frame of such.
            The replications of a `Dataset` are pooled, and its missing cells are skipped.
            Arrays of h5py, Zarr and Dask are read a chunk at a time.
        comm: An mpi4py communicator. Each rank then passes its own chain, of any length, and all
            get the same pooled result or raise the same error.
        b_max: The largest bin. By default, a twentieth of the longest chain.
        epsilon: A relative change of the error below this counts as flat.
        plateau_len: How many successive flat changes make a plateau.
        enable_ips: Compute `g_ips`, and use it if the curve is too short to hold a plateau.
        confirm_plateau: Reject a plateau that larger bins exceed by more than their noise.
        axis: The time axis of each array. An xarray's names say which it is, or this names it.
        threads: The most threads to use. Results do not depend on it.

    Returns:
        A `BinningScan` for a 1-D series. Otherwise `BinningScans`, by component or by name.

    >>> x = np.repeat(np.random.default_rng(1).normal(size=2**14), 8)  # g is 8
    >>> scan = binning_se_scan(x)
    >>> scan.plateau_found, scan.bin_size, round(2 * scan.tau_est)
    (True, 8, 8)
    """

    def checked() -> _Options:
        return _Options(
            0 if b_max is None else _arguments.integer("b_max", b_max, least=1),
            _arguments.real("epsilon", epsilon),
            _arguments.integer("plateau_len", plateau_len, least=1, most=2**31 - 1),
            _arguments.flag("enable_ips", enable_ips),
            _arguments.flag("confirm_plateau", confirm_plateau),
            _arguments.thread_limit(threads),
        )

    if comm is None:
        options = checked()
        scans = _results(_summarise(x, axis, options, None), options, writes_dumps=True)
        return _with_true_places(scans, x)

    from . import _mpi

    def prepare() -> tuple[_mpi.Arguments, _Summaries]:
        options = checked()
        summaries = _summarise(x, axis, options, comm.Get_rank())
        arguments = _mpi.call_of("binning_se_scan", options._asdict()) | _layout(summaries)
        return arguments | {"b_max": options.b_max or None}, summaries

    # The merged summaries are as small as the scans, so each rank reads them for itself.
    merged = _mpi.reduce_and_share(comm, prepare, _merge, lambda summaries: summaries)
    scans = _results(merged, checked(), writes_dumps=comm.Get_rank() == 0)
    return scans if _coerce.metrics_of(x) is None else _unplaced(scans, list(scans))


def _with_true_places(scans: Any, x: Any) -> Any:
    metrics = _coerce.metrics_of(x) or ()
    moved = [m.name for m in metrics if m.missing or m.is_time_weighted or len(m.runs) > 1]
    return _unplaced(scans, moved) if moved else scans


def _unplaced(scans: BinningScans, names: list[str]) -> BinningScans:
    return BinningScans({**scans, **{name: without_place(scans[name]) for name in names}})


def without_place(scan: BinningScan) -> BinningScan:
    """Drop the index of an invalid sample, where it counts other samples than the file's rows."""
    if scan.first_invalid is None:
        return scan
    reason = "It holds a NaN or an infinity: check the simulation."
    unplaced = dataclasses.replace(scan, first_invalid=None, reason=reason)
    vars(unplaced).update({key: value for key, value in vars(scan).items() if key[0] == "_"})
    return unplaced


def _numbers(x: Any, name: str) -> Any:
    """Return a real or complex array that the core can read, masked if `x` is."""
    if _coerce.is_masked(x):
        return np.ma.array(_numbers(np.ma.getdata(x), name), mask=np.ma.getmaskarray(x))
    if isinstance(x, Mapping):
        raise ValueError(f"{name} must be an array, got a mapping: give each observable one name")
    array = np.asarray(list(x) if isinstance(x, Iterator) else x)
    if array.dtype.kind == "O" and any(isinstance(value, _COMPLEX) for value in array.flat):
        return array.astype(np.complex128)
    if array.dtype.kind != "c":
        return _coerce.as_floats(array if array.ndim else x, name)
    in_place = array.dtype in (np.complex128, np.complex64) and array.flags.aligned
    return array if in_place else array.astype(np.complex128)


def _time_first(array: Any, axis: int, name: str) -> Any:
    if array.ndim == 0:
        raise ValueError(f"{name} must be a series of samples, got the single number {array}")
    if axis == 0 or array.shape == (0,):
        return array
    return np.moveaxis(
        array, _arguments.integer("axis", axis, least=-array.ndim, most=array.ndim - 1), 0
    )


def _summarise(x: Any, axis: Axis, options: _Options, rank: int | None) -> _Summaries:
    if axis is not DEFAULT_AXIS and not isinstance(axis, str):
        axis = _arguments.integer("axis", axis, least=-64)
    if (metrics := _coerce.metrics_of(x, axis)) is not None:
        from ._series.samples import even_runs

        summaries: _Summaries = {}
        for metric in metrics:
            chains = (_summarise({metric.name: run}, 0, options, rank) for run in even_runs(metric))
            summaries |= functools.reduce(_merge, chains)
        return summaries
    columns = _coerce.named_columns(x)
    if axis != 0 and columns is not None and not isinstance(x, Mapping):
        raise ValueError(f"axis must be 0 for a table with named columns, got {axis!r}")
    # NumPy's scalars have a repr of their own, and ranks compare names by repr.
    inputs: dict[_Name, Any] = (
        {(): x}
        if columns is None
        else {(k.item() if isinstance(k, np.generic) else k,): v for k, v in columns.items()}
    )
    found = []
    pieces = []
    unloaded: _Summaries = {}
    for name, values in inputs.items():
        label, problem = f"observable {name[0]!r}" if name else "x", ""
        place = dimensions.time_axis(values, axis, label)
        if _lazy_scans.can_read(values):
            numbers = functools.partial(_numbers, name=label)
            (length, *shape), own_packed = _lazy_scans.summarise(
                values, place, options, rank, numbers
            )
            unloaded[name] = _Observable(tuple(shape), length == 0, own_packed, "", "")
            continue
        try:
            values, own_units = units.strip(lazy.loaded(values), label, _numbers, axis=place)
            array = _numbers(values, label)
        except TypeError as error:
            if not name:
                raise
            array, own_units, problem = np.empty(0), [], f"The {error}."
        array = _time_first(array, place, label)
        table = array.reshape(len(array), math.prod(array.shape[1:]))
        own = [column.compressed() for column in table.T] if _coerce.is_masked(table) else [table]
        pieces += [(p.real, p.imag) if p.dtype.kind == "c" else (p, None) for p in own]
        found.append((name, array, len(own), problem, ", ".join(map(str, own_units))))
    if not isinstance(x, (list, tuple)):  # whose items are rows
        spacing.warn_if_uneven(x, axis)
    packed = iter(_core.binning.summarise(pieces, options, rank))
    loaded = {
        name: _Observable(
            array.shape[1:], len(array) == 0, b"".join(next(packed) for _ in range(count)), *facts
        )
        for name, array, count, *facts in found
    }
    return {name: unloaded.get(name) or loaded[name] for name in inputs}


def _is_blank(summaries: _Summaries) -> bool:
    """Tell `[]` and `{}`, which a rank with no samples may pass whatever the others hold."""
    return all(not name and o.is_empty and not o.shape for name, o in summaries.items())


def _layout(summaries: _Summaries) -> dict[str, Any]:
    """Return what the ranks must agree on for their summaries to merge."""
    if _is_blank(summaries):
        return {}
    names = sorted((name[0] for name in summaries if name), key=repr)
    layout: dict[str, Any] = {"the observables": names or "one array"}
    for name, observable in summaries.items():
        if not observable.is_empty:
            layout["the shape of a sample" + "".join(f" of {n!r}" for n in name)] = observable.shape
            layout |= units.agreement({repr(name[0]) if name else "x": observable.units or None})
    return layout


def _merge(low: _Summaries, high: _Summaries) -> _Summaries:
    if _is_blank(low) or _is_blank(high):
        return low if _is_blank(high) else high
    merged = {}
    for name, first in low.items():
        second = high[name]
        if first.is_empty or second.is_empty:
            both = first if second.is_empty else second
        else:
            both = first._replace(summaries=_core.binning.merge(first.summaries, second.summaries))
        merged[name] = both._replace(problem=first.problem or second.problem)
    return merged


def _results(summaries: _Summaries, options: _Options, *, writes_dumps: bool) -> Any:
    def result_of(observable: _Observable) -> BinningScan | BinningScans:
        if observable.problem:
            nothing = result_of(_summarise([], 0, options, None)[()])
            assert isinstance(nothing, BinningScan)
            vars(nothing)["reason"] = observable.problem
            return nothing
        fields = _core.binning.scans(observable.summaries, options)
        scans = [scan_from(each, writes_dumps) for each in fields]
        shape = observable.shape
        if not shape:
            return scans[0]
        indices = range(shape[0]) if len(shape) == 1 else np.ndindex(shape)
        return BinningScans(dict(zip(indices, scans, strict=True)), shape)

    if () in summaries:
        return result_of(summaries[()])
    return BinningScans({name[0]: result_of(each) for name, each in summaries.items()})
