"""`read` and the `Table` that it returns."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from .._messages import Note, about, counted
from . import _parse, _registry
from ._block import Arrays, missing_note, row_count
from ._source import PathOrStream, Progress

_NAMES_SHOWN = 8


@dataclass(frozen=True, eq=False, repr=False)
class Table(Mapping[str, NDArray[Any]]):
    r"""The columns of a file by name, in the file's order.

    Numbers are float64 arrays, with NaN for a missing cell. Text is an object array of str.
    An unnamed column is named by its position, from ``"0"``, and a repeated name gets a number,
    as in ``"a (2)"``.

    Attributes:
        source: The name of the file.
        format: The format that it was read as.
        header: The names exactly as written, or ``()`` if the file has none.
        blocks: How many blocks the file has. The table is one of them.
        missing: The number of missing cells, for each column that has some.
        notes: Sentences on what was skipped or assumed. Each is a `str` that also has a ``code``.

    >>> import io, steadyrun as sr
    >>> table = sr.read(io.StringIO("step,wait\n1,0.5\n2,\n3,1.5\n"))
    >>> list(table), table.rows, table.missing
    (['step', 'wait'], 3, {'wait': 1})
    """

    _columns: Arrays
    source: str
    format: str
    header: tuple[str, ...]
    blocks: int
    missing: Mapping[str, int]
    notes: tuple[Note, ...]

    @property
    def rows(self) -> int:
        """The number of rows. ``len(table)`` is the number of columns."""
        return row_count(self._columns)

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name in self._columns:
            return self._columns[name]
        if name in self.header:  # an empty name, which the key replaces by a position
            return list(self._columns.values())[self.header.index(name)]
        raise KeyError(f"no column {name!r} in {self.source}; it has {self._names()}")

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __eq__(self, other: object) -> bool:
        """Compare the names, their order and the cells. NaN equals NaN."""
        if not isinstance(other, Table):
            return NotImplemented
        return (
            self.rows == other.rows
            and list(self) == list(other)
            and all(
                ((a == b) | ((a != a) & (b != b))).all()
                for a, b in zip(self.values(), other.values(), strict=True)
            )
        )

    def __repr__(self) -> str:
        return (
            f"<Table {self.source!r} ({self.format}), {counted(self.rows, 'row')}: {self._names()}>"
        )

    def to_dict(self) -> dict[str, list[float | str | None]]:
        """Return the columns as lists that are valid JSON: NaN and infinity become None."""
        return {
            name: [
                cell if isinstance(cell, str) or cell - cell == 0 else None
                for cell in values.tolist()
            ]
            for name, values in self.items()
        }

    def _names(self) -> str:
        shown = [repr(name) for name in itertools.islice(self, _NAMES_SHOWN)]
        return ", ".join(shown + ["..."] * (len(self) > _NAMES_SHOWN))


def read(
    path: PathOrStream,
    *,
    format: str | None = None,
    block: int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Table:
    r"""Read a simulator's output: the rows as written, under the names as written.

    To analyse a run, use `load`, which also deals with restarts, clocks and replications.

    Args:
        path: A file name, an open file, or ``"-"`` for standard input. It may be packed
            with gzip, bzip2, xz or zstd.
        format: The name of a format. By default it is recognised from the content.
        block: Which table to return, of a file that has several, from 0 or from the end. The
            default is the last run of a simulator's output, and the longest table of any other.
        encoding: The code page of a file that is not UTF-8, UTF-16 or Windows-1252.
        decimal: ``"."`` or ``","``, for a file that leaves its decimal mark open.
        progress: Called about once a megabyte with the bytes read and the bytes in all, which
            are None for a pipe.
        threads: The most threads to use; None leaves it to OpenMP. Results do not depend on it.

    Raises:
        ReadError: The file is broken, ambiguous or beyond a limit. This is a `ValueError`.
        OSError: The file cannot be opened.

    >>> import io, steadyrun as sr
    >>> table = sr.read(io.StringIO("#! FIELDS time phi\n0.0 -1.25\n0.5 -1.5\n"))
    >>> table.format, table["phi"].tolist()
    ('plumed', [-1.25, -1.5])
    """
    options = _parse.checked_options(format, encoding, decimal, threads)
    _parse.check_block(block)
    reader = _parse.parse(path, options, progress)
    blocks = reader._tables()
    notes = []
    if block is None:
        with _registry.blaming(type(reader), reader.source):
            block = reader.default_block(blocks)
        if len(blocks) > 1:
            sentence = f"This is block {block} of the file's {len(blocks)}, counted from 0."
            notes.append(Note("other_blocks", sentence))
    chosen = _parse.block_at(reader.source, blocks, block)
    columns, missing = chosen._take()
    notes = [*reader._notes().values(), *notes, *missing_note(missing)]
    notes = _registry.broken_notes() + about(reader.source, notes)
    name = reader._found_name
    return Table(columns, reader.source, name, chosen.header, len(blocks), missing, tuple(notes))
