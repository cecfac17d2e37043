"""What the formats share that hold any program's tables or arrays, and pack them themselves."""

from __future__ import annotations

import io
from typing import IO, TYPE_CHECKING, Any

from .._messages import Argument, Message, counted, excerpt, listing
from ._block import Block
from ._errors import ReadError, check_unpacked, check_width
from ._format import Format

if TYPE_CHECKING:
    from zipfile import ZipFile


def first_member(head: bytes) -> bytes:
    """Return the name of the first file in a zip archive, or nothing for another kind of file."""
    if not head.startswith(b"PK\x03\x04"):
        return b""
    return head[30 : 30 + int.from_bytes(head[26:28], "little")]


class Container(Format):
    """A binary file that a library opens. A subclass defines `unpack` in place of `read`."""

    one_run = False

    def __init__(self) -> None:
        super().__init__()
        #: What the file calls each block, for the note that lists them.
        self.titles: list[str] = []
        self._packed_bytes = self._unpacked_bytes = 0
        self._passed_over: dict[str, list[str]] = {}

    def unpack(self, file: IO[bytes]) -> None:
        """Add the blocks, and call `count_bytes` before anything large is unpacked."""
        raise NotImplementedError

    def read(self, file: IO[bytes]) -> None:
        self._packed_bytes = file.seek(0, io.SEEK_END)
        file.seek(0)
        try:
            self.unpack(file)
        except (ReadError, MemoryError):
            raise
        except Exception as error:  # the libraries have no one error for a bad file
            cause = f"the file cannot be read as {self.name}, and may be cut off: "
            raise self.error(cause + excerpt(f"{type(error).__name__}: {error}", 200)) from error
        reasons = "; ".join(
            f"{listing(map(excerpt, names), 5)} ({why})" for why, names in self._passed_over.items()
        )
        if reasons and not self._tables():
            raise self.error(f"found no table in this {self.name} file, only {reasons}")
        if reasons:
            self.note("passed_over", f"Passed over {reasons}.")
        if len(self.titles) > 1:
            blocks = listing(f"{i} is {title}" for i, title in enumerate(self.titles))
            self.note("block_names", Message("For ", Argument("block"), f", {blocks}."))

    def default_block(self, blocks: list[Block]) -> int:
        """Choose the longest table, and of equals the first."""
        return max(range(len(blocks)), key=lambda i: blocks[i].rows)

    def count_bytes(self, size: int) -> None:
        """Add to the unpacked size, and refuse the file once that passes a limit."""
        self._unpacked_bytes += size
        advice = "load it in Python and pass the arrays to steadyrun.analyze_many"
        check_unpacked(self.source, self._unpacked_bytes, self._packed_bytes, advice)

    def pass_over(self, name: str, why: str) -> None:
        """Leave out a part of the file, with a note."""
        self._passed_over.setdefault(why, []).append(name)

    def archive(self, file: IO[bytes]) -> ZipFile:
        """Open a zip archive, and count the size of all its members."""
        import zipfile

        archive = zipfile.ZipFile(file)
        for member in archive.infolist():
            # Only for these does zipfile stop unpacking at the size that a member declares.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise self.error(f"{excerpt(member.filename)} is packed other than by deflate")
            self.count_bytes(member.file_size)
        return archive


class NamedArrays(Container):
    """Arrays under paths. Those of one folder and one length are the columns of a block."""

    def __init__(self) -> None:
        super().__init__()
        self._tables_by_place: dict[tuple[str, int], list[tuple[str, Any]]] = {}

    def is_series(self, path: str, array: Any) -> bool:
        """Tell from its shape and type whether an array gives columns, or else pass it over."""
        dtype, shape = array.dtype, array.shape or ()
        types = [dtype[field] for field in dtype.names] if dtype.names else [dtype]
        if not shape or not all(shape):
            self.pass_over(path, "a single value or none")
        elif len(shape) > (1 if dtype.names else 2):
            self.pass_over(path, "too many dimensions")
        elif any(each.base.kind not in "biufSU" or each.ndim > 1 for each in types):
            self.pass_over(path, "neither real numbers nor text")
        else:
            width = sum(each.shape[0] if each.ndim else 1 for each in types)
            check_width(self.source, None, shape[1] if len(shape) > 1 else width)
            return True
        return False

    def add_array(self, path: str, array: Any) -> None:
        """Add the columns of an array: ``x``, or ``x[0]``, ``x[1]``, or the fields of records."""
        folder, _, leaf = path.rpartition("/")
        fields = array.dtype.names
        if fields:  # records are a table in themselves
            folder = path
        columns = self._tables_by_place.setdefault((folder, len(array)), [])
        for name, part in (
            [(field, array[field]) for field in fields] if fields else [(leaf, array)]
        ):
            if part.ndim == 1:
                columns.append((name, part))
            else:
                columns += [(f"{name}[{i}]", column) for i, column in enumerate(part.T)]

    def add_tables(self) -> None:
        """Turn the arrays so far into blocks."""
        for folder, rows in list(self._tables_by_place):
            names, columns = zip(*self._tables_by_place.pop((folder, rows)), strict=True)
            self.add_block(names, columns)
            self.titles.append(f"{excerpt(folder or ', '.join(names))} ({counted(rows, 'row')})")
