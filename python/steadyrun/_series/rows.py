"""The rows of some blocks, under the names that results will have."""

from __future__ import annotations

import math
import numbers
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, get_args

import numpy as np

from ..formats._block import Arrays, Block, Role, row_count, unique_names
from ..formats._errors import ReadError
from ..formats._format import Format

if TYPE_CHECKING:
    from numpy.typing import NDArray

Indices: TypeAlias = "NDArray[np.intp]"
Part: TypeAlias = "slice | Indices"  # some rows of a table, in rising order


class Declared(NamedTuple):
    """What a format says of a block's columns, under their labels."""

    labels: dict[str, str]  # by the name in the file
    roles: dict[str, Role]
    times: dict[str, str]
    periods: dict[str, float]
    weights: dict[str, str]
    time_unit: str | None

    def keys(self, role: Role) -> list[str]:
        return [name for name, own in self.roles.items() if own == role]

    def written(self) -> dict[str, str]:
        """Return the column that each name in the file stands for.

        A name that is written over the times of an unnamed series stands for the series.
        """
        unnamed = {label for i, (name, label) in enumerate(self.labels.items()) if name == str(i)}
        series = {times: name for name, times in self.times.items() if name in unnamed}
        return {name: series.get(label, label) for name, label in self.labels.items()}


def _is_text(value: object) -> bool:
    return isinstance(value, str)


def _is_period(value: Any) -> bool:
    return isinstance(value, numbers.Real) and 0 < float(value) < math.inf


def _bad_declaration(reader: Format, attribute: str, value: object, expected: str) -> ReadError:
    declares = f"the format {reader._found_name!r} declares {attribute} as {value!r:.60}"
    return ReadError(reader.source, None, f"{declares}, which must be {expected}")


def _check_types(reader: Format, block: Block) -> None:
    kinds: dict[str, tuple[Callable[[Any], bool], str]] = {
        "labels": (_is_text, "a name"),
        "roles": (_is_text, "a role"),
        "times": (_is_text, "a column's name"),
        "periods": (_is_period, "a positive number"),
        "weights": (_is_text, "a column's name"),
    }
    for attribute, (is_valid, expected) in kinds.items():
        if not isinstance(declared := getattr(block, attribute), Mapping):
            raise _bad_declaration(reader, attribute, declared, "a dict by column")
        for name, value in declared.items():
            if not is_valid(value):
                raise _bad_declaration(reader, f"{attribute}[{name!r}]", value, expected)
    if not (block.time_unit is None or _is_text(block.time_unit)):
        raise _bad_declaration(reader, "time_unit", block.time_unit, "text or None")


def _adaptation(reader: Format, block: Block) -> Sequence[range]:
    declared: object = block.adaptation
    if isinstance(declared, (list, tuple)) and all(
        isinstance(rows, range) and rows.step == 1 for rows in declared
    ):
        return declared
    raise _bad_declaration(reader, "adaptation", declared, "a list of ranges of consecutive rows")


def declared_by(reader: Format, block: Block) -> Declared:
    """Gather what a format has declared. A slip in that must not pass over a metric."""
    _check_types(reader, block)
    named = {*block.labels, *block.roles, *block.times, *block.times.values(), *block.periods}
    named |= {*block.weights, *block.weights.values()}
    faults = [f"column {name!r}" for name in named.difference(block.names)]
    faults += [f"role {role!r}" for role in block.roles.values() if role not in get_args(Role)]
    if faults:
        cause = f"the format {reader._found_name!r} declares the unknown {min(faults)}"
        raise ReadError(reader.source, None, cause)
    shown = [block.labels.get(name, name) for name in block.names]
    unique = unique_names(shown, len(shown)) if block.labels else shown
    labels = dict(zip(block.names, unique, strict=True))
    roles: dict[str, Role] = {labels[name]: "time" for name in block.times.values()}
    return Declared(
        labels=labels,
        roles=roles | {labels[name]: role for name, role in block.roles.items()},
        times={labels[name]: labels[times] for name, times in block.times.items()},
        periods={labels[name]: float(period) for name, period in block.periods.items()},
        weights={labels[name]: labels[weights] for name, weights in block.weights.items()},
        time_unit=block.time_unit,
    )


def indices_of(ranges: Iterable[range]) -> Indices:
    pieces = [np.arange(rows.start, rows.stop, dtype=np.intp) for rows in ranges]
    return np.sort(np.concatenate(pieces)) if pieces else np.empty(0, np.intp)


def count_nans(pieces: Iterable[NDArray[Any]]) -> int:
    return sum(int(np.isnan(values).sum()) for values in pieces)


def missing_among(kept: Iterable[NDArray[Any]], written_nans: int) -> int:
    """Count the missing cells in some rows of a column, to which a program also wrote NaNs.

    Both are NaN by now. A written one means trouble, so in doubt it is taken to be in these rows.
    """
    return max(count_nans(kept) - written_nans, 0)


class Rows:
    """Columns of one length."""

    def __init__(self, columns: Arrays, missing: dict[str, int], headers: Indices) -> None:
        self.columns = columns
        self.missing = missing  # the count of missing cells, for each column that has some
        self.headers = headers  # the rows before which the header was written again

    def __len__(self) -> int:
        return row_count(self.columns)

    def written_nans(self, name: str) -> int:
        return count_nans([self.columns[name]]) - self.missing.get(name, 0)

    def keep(self, part: Part | NDArray[np.bool_]) -> None:
        """Keep only some rows, a column at a time to spare memory."""
        written = {name: self.written_nans(name) for name in self.missing}
        if len(self.headers):
            self.headers = np.searchsorted(np.arange(len(self))[part], self.headers)
        for name in self.columns:
            self.columns[name] = self.columns[name][part]
        counts = {name: missing_among([self.columns[name]], n) for name, n in written.items()}
        self.missing = {name: count for name, count in counts.items() if count}

    def drop(self, rows: Indices) -> int:
        """Remove some rows, and return how many went."""
        before = len(self)
        if len(rows):
            kept = np.ones(before, dtype=bool)
            kept[rows] = False
            self.keep(kept)  # a mask is an eighth the size of indices
        return before - len(self)

    def at(self, part: Part) -> Rows:
        """Return some rows, and leave these as they are."""
        rows = Rows(dict(self.columns), self.missing, self.headers)
        rows.keep(part)
        return rows


def take(reader: Format, blocks: Sequence[Block], labels: dict[str, str]) -> tuple[Rows, int]:
    """Join the rows that are new in `blocks`, less those of an adaptation, which are counted."""
    parts: list[Arrays] = []
    missing: Counter[str] = Counter()
    headers: list[int] = []
    adapting: list[range] = []
    end = 0
    for block in blocks:
        columns, counts = block._take()
        start, end = end, end + row_count(columns)
        shift = end - block.rows  # from the block's own row numbers, which count those taken before
        if end > start or not parts:
            parts.append(columns)
        missing.update(
            {labels[n]: count for n, count in counts.items() if columns[n].dtype == float}
        )
        headers += [row + shift for row in block._restarts if row + shift >= start]
        adapting += [
            range(max(rows.start + shift, start), min(rows.stop + shift, end))
            for rows in _adaptation(reader, block)
        ]
    joined = {label: _joined([part.pop(name) for part in parts]) for name, label in labels.items()}
    rows = Rows(joined, dict(missing), np.array(headers, np.intp))
    return rows, rows.drop(indices_of(adapting))


def _joined(pieces: list[NDArray[Any]]) -> NDArray[Any]:
    return pieces[0] if len(pieces) == 1 else np.concatenate(pieces)
