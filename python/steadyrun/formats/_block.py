"""One table of a file: its names, its rows and what the format knows about them."""

from __future__ import annotations

import itertools
from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from steadyrun._core.text import Columns

from .._messages import Note, counted, excerpt

if TYPE_CHECKING:
    from numpy.typing import NDArray

Arrays: TypeAlias = "dict[str, NDArray[Any]]"
Role: TypeAlias = Literal["step", "time", "run", "group", "bookkeeping", "metric"]
_NAMES_SHOWN = 8


def unique_names(header: Sequence[str], width: int) -> list[str]:
    """Name an unnamed column by its position, and number the repeats of a name."""
    written = set(header)
    names: dict[str, None] = {}
    repeats: dict[str, int] = {}
    for position in range(width):
        own = header[position] if position < len(header) else ""
        name = stem = own or str(position)
        while name in names or (name != own and name in written):
            repeats[stem] = repeats.get(stem, 1) + 1
            name = f"{stem} ({repeats[stem]})"
        names[name] = None
    return list(names)


def row_count(columns: Mapping[str, NDArray[Any]]) -> int:
    """Count the rows of some columns."""
    return len(next(iter(columns.values()), ()))


def missing_note(missing: Mapping[str, int]) -> list[Note]:
    """Report the missing cells in one sentence, or in none."""
    parts = [
        f"{n} in {excerpt(name)}" for name, n in itertools.islice(missing.items(), _NAMES_SHOWN)
    ]
    if len(missing) > _NAMES_SHOWN:
        parts.append(f"and more in {counted(len(missing) - _NAMES_SHOWN, 'other column')}")
    sentence = f"Found {counted(sum(missing.values()), 'missing cell')}: {', '.join(parts)}."
    return [Note("missing_cells", sentence)] if parts else []


class Texts:
    """Cells of text, packed so that each is no object of its own until it is looked at."""

    def __init__(self) -> None:
        self._parts: list[str] = []
        self._count = 0

    def extend(self, cells: list[str]) -> None:
        """Add some cells."""
        if cells:
            self._parts.append("\0".join(cells))  # no text holds a zero
            self._count += len(cells)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[str]:
        return itertools.chain.from_iterable(part.split("\0") for part in self._parts)


class Block:
    """Rows under one header, made by `Format.open` or `Format.add_block`.

    A format sets the attributes from `roles` on to tell `load` what the file declares; `read`
    ignores them. They refer to columns by `names`.

    Attributes:
        header: The names as written, or ``()``.
        names: The same, made unique, with its position for an unnamed column.
        line: Where the block starts, counted from 1.
        roles: What a column is, in place of a guess: ``"step"``, ``"time"``, ``"bookkeeping"``,
            ``"metric"``, ``"run"`` if it tells replications apart, or ``"group"`` if metrics.
        times: For a metric that has its own times, the column that holds them.
        time_unit: The unit of the times, if their name does not give it.
        labels: The name to show for a column whose own would mislead.
        periods: The period of each column that wraps around, as an angle does.
        weights: For a metric whose rows do not count the same, the column that weights them.
        adaptation: Ranges of rows that the program marks as no part of the run.
        settings: Anything that `Format.continues` needs to compare two blocks.

    >>> import steadyrun as sr
    >>> block = sr.formats.Format().open(["sweep", "phi", "phi"])
    >>> block.roles["sweep"] = "step"
    >>> block.names
    ['sweep', 'phi', 'phi (2)']
    """

    def __init__(self, header: Sequence[str], kinds: str, separator: str, line: int) -> None:
        self.header = tuple(header)
        self.names = unique_names(header, len(kinds))
        self.line = line
        self.roles: dict[str, Role] = {}
        self.times: dict[str, str] = {}
        self.time_unit: str | None = None
        self.labels: dict[str, str] = {}
        self.periods: dict[str, float] = {}
        self.weights: dict[str, str] = {}
        self.adaptation: list[range] = []
        self.settings: object = None
        self._restarts: list[int] = []  # the rows before which the header was written again
        self._kinds = list(kinds)
        self._separator = separator
        self._columns = Columns(kinds, separator)
        self._missing_taken = [0] * len(kinds)
        # For columns of text that may be numbers after all, which only all their cells can show.
        self._converters: dict[str, Callable[[Texts], NDArray[Any] | None]] = {}
        self._packed: dict[int, array[float] | Texts] = {}  # by position

    @property
    def rows(self) -> int:
        """The number of rows so far, including those already taken."""
        return self._columns.rows

    def first(self, name: str) -> float:
        """Return a column's first number, as for `Format.continues`."""
        return self._columns.first(self.names.index(name))

    def last(self, name: str) -> float:
        """Return a column's latest number."""
        return self._columns.last(self.names.index(name))

    def _pack(self) -> None:
        """Set the rows so far aside, if some of their text is likely to end as numbers."""
        for at, values in enumerate(self._columns.take() if self._converters else ()):
            held = self._packed.setdefault(at, array("d"))
            if values.dtype == object:
                if not isinstance(held, Texts):  # it may have been empty before it showed text
                    gaps, held = [""] * len(held), Texts()
                    held.extend(gaps)
                    self._packed[at] = held
                held.extend(values.tolist())
            elif not isinstance(held, Texts):
                held.frombytes(values.tobytes())

    def _held(self) -> Iterator[NDArray[Any] | Texts]:
        """Give up the columns one by one, so that no two are held twice."""
        self._pack()
        for at in list(self._packed):
            held = self._packed.pop(at)
            yield held if isinstance(held, Texts) else np.frombuffer(held)
        taken = [] if self._converters else self._columns.take()[::-1]
        while taken:
            yield taken.pop()

    def _take(self) -> tuple[Arrays, dict[str, int]]:
        """Hand over the rows since the last call, and the counts of their missing cells."""
        totals = [self._columns.missing(i) for i in range(len(self.names))]
        counts = zip(self.names, totals, self._missing_taken, strict=True)
        missing = {name: total - taken for name, total, taken in counts if total > taken}
        self._missing_taken = totals
        columns: Arrays = {}
        for name, values in zip(self.names, self._held(), strict=True):
            if isinstance(values, Texts):
                convert = self._converters.get(name)
                numbers = convert(values) if convert else None
                if numbers is not None and (gaps := int(np.isnan(numbers).sum())):
                    missing[name] = gaps
                values = np.fromiter(values, object, len(values)) if numbers is None else numbers
            columns[name] = values
        return columns, missing


class ArrayBlock(Block):
    """A block whose columns came whole."""

    def __init__(self, header: Sequence[str], columns: Sequence[Any], line: int) -> None:
        super().__init__(header, "n" * len(columns), " ", line)
        self._arrays: Arrays = {}
        self._missing: dict[str, int] = {}
        for name, column in zip(self.names, columns, strict=True):
            values = self._arrays[name] = _as_column(name, np.asarray(column))
            if values.dtype != object and (mask := getattr(column, "mask", np.False_)).any():
                self._arrays[name] = np.where(mask, np.nan, values)
                self._missing[name] = int(np.count_nonzero(mask))
        self._rows = row_count(self._arrays)
        if len(lengths := {len(values) for values in self._arrays.values()}) > 1:
            raise ValueError(f"the columns have from {min(lengths)} to {max(lengths)} rows")

    @property
    def rows(self) -> int:
        """The number of rows."""
        return self._rows

    def first(self, name: str) -> float:
        return float(self._arrays[name][0])

    def last(self, name: str) -> float:
        return float(self._arrays[name][-1])

    def _take(self) -> tuple[Arrays, dict[str, int]]:
        taken = self._arrays, self._missing
        self._arrays = {name: np.empty(0, values.dtype) for name, values in taken[0].items()}
        self._missing = {}
        return taken


def _as_column(name: str, values: NDArray[Any]) -> NDArray[Any]:
    kind = values.dtype.kind if values.ndim == 1 else ""
    if kind in ("b", "i", "u", "f"):
        with np.errstate(all="ignore"):
            return np.require(values, np.float64, ["C", "A"])
    if kind == "S":
        return np.array([cell.decode(errors="replace") for cell in values.tolist()], dtype=object)
    if kind == "U":
        code = np.dtype("u4").newbyteorder(values.dtype.byteorder)
        if np.ascontiguousarray(values).view(code).max(initial=0) <= 0x10FFFF:
            return values.astype(object)
    if kind == "O" and all(isinstance(cell, str) for cell in values):
        return values
    raise ValueError(
        f"column {name!r} holds {values.dtype}, not one real number or text in each row"
    )
