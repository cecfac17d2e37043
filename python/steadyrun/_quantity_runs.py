"""Takes the runs of a quantity to the core: from memory, a chunk at a time, or from MPI ranks."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

from . import _coerce, _core
from ._config import Config, fixed_warmup
from ._inputs import chunks, lazy, tables, units
from ._inputs.tables import Table
from ._quantity import Quantity
from ._results import Estimate, estimate_from


class Job(NamedTuple):
    quantity: Quantity
    runs: list[Table]
    config: Config
    unit: units.Unit = None  # of a series that has already lost it
    others: list[Table] | None = None  # the runs to compare with
    paired: bool = False


def estimate(job: Job) -> Estimate:
    return job.quantity.settled(lambda: estimate_from(_fields(job)))


def _fields(job: Job) -> tuple[Any, ...]:
    quantity = job.quantity
    runs, _ = _plain_runs(job)
    if job.others is None and (packed := _packed_lazily(quantity, runs, job.config)) is not None:
        return _core.derived.pool(quantity, packed, job.config)
    arrays, config = tables.as_arrays(runs, quantity.columns(), job.config)
    if job.others is None:
        return _core.derived.analyze(quantity, arrays, config)
    count = len(job.runs)
    return _core.derived.compare(quantity, arrays[:count], arrays[count:], job.paired, config)


def _plain_runs(job: Job) -> tuple[list[Table], dict[str, units.Unit]]:
    runs, names = job.runs + (job.others or []), job.quantity.columns()
    for run in runs:
        check_order({name: run[name] for name in names if name in run})
    return tables.in_common_units(runs, names)


def check_order(columns: Table) -> None:
    """Rows are matched by position, where pandas would have matched their labels."""
    if (pandas := sys.modules.get("pandas")) is None:
        return
    labelled = [(name, x.index) for name, x in columns.items() if isinstance(x, pandas.Series)]
    for (name, index), (other, own) in itertools.pairwise(labelled):
        if len(own) == len(index) and not own.equals(index) and own.isin(index).all():
            raise ValueError(
                f"{name!r} and {other!r} have the same index in different orders: reindex one, or "
                "pass arrays to match them by position"
            )


def _packed_lazily(quantity: Quantity, runs: list[Table], config: Config) -> list[bytes] | None:
    """Summarise lazy columns a chunk at a time. None if they are not lazy, or must be loaded.

    An exact quantile needs a second pass, and so does skipping NaNs.
    """
    names = quantity.columns()
    if not any(lazy.is_real(run.get(name)) for run in runs for name in names):
        return None
    if config.method != "auto" or _core.derived.has_quantiles(quantity):
        return None
    packed = []
    for run in runs:
        if not all(name in run for name in names):
            return None
        summary = _core.derived.Chunked(quantity)
        skipped, is_masked = 0, False
        columns = [run[name] for name in names]
        columns = [x if _coerce.is_masked(x) else _coerce.series_or_column(x) for x in columns]
        for chunk in chunks.row_chunks(columns):
            dropped = min(fixed_warmup(config) - skipped, len(chunk[0]))
            skipped += dropped
            is_masked = is_masked or any(map(_coerce.is_masked, chunk))
            kept = [_coerce.as_series(x[dropped:]) for x in chunk]
            is_usable = summary.extend([list(zip(names, kept, strict=True))])
            if not is_usable and (is_masked or config.nan_policy == "omit"):
                return None
        packed.append(summary.pack(skipped))
    return packed


def _on_ranks(comm: Any, caller: str, own: Callable[[], Job]) -> Estimate:
    """Pool the jobs that `own` returns on each rank. If it raises on one, all ranks raise."""
    from . import _mpi

    held: list[Job] = []

    def prepare() -> tuple[_mpi.Arguments, list[bytes]]:
        held.append(job := own())
        runs, found = _plain_runs(job)
        arguments = _mpi.call_of(caller, {"paired": job.paired} | job.config.to_dict())
        arguments |= units.agreement(found | {"the runs": job.unit})
        return arguments | job.quantity.agreement(), _packed(job, runs)

    def finish(ranks: list[list[bytes]]) -> Estimate:
        job, packed = held[0], [part for rank in ranks for part in rank]
        if job.others is None:
            return estimate_from(_core.derived.pool(job.quantity, packed, job.config))
        fields = _core.derived.pool_comparison(job.quantity, packed, job.paired, job.config)
        return estimate_from(fields)

    return _mpi.gather_and_share(comm, prepare, finish)


def _packed(job: Job, runs: list[Table]) -> list[bytes]:
    quantity = job.quantity
    if job.others is None and (packed := _packed_lazily(quantity, runs, job.config)) is not None:
        return packed
    arrays, config = tables.as_arrays(runs, quantity.columns(), job.config)
    if job.others is None:
        return [_core.derived.pack(quantity, arrays, config)]
    a, b = arrays[: len(job.runs)], arrays[len(job.runs) :]
    return [_core.derived.pack_comparison(quantity, a, b, job.paired, config)]


def run(comm: Any, caller: str, own: Callable[[], Job]) -> Estimate:
    return estimate(own()) if comm is None else _on_ranks(comm, caller, own)
