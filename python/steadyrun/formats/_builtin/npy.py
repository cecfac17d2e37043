"""NumPy's ``.npy`` and ``.npz``. A header is parsed as a literal, and nothing is unpickled."""

from __future__ import annotations

import io
import math
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from .._container import NamedArrays, first_member
from .._errors import check_width
from .._format import Format
from .._packing import CHUNK_BYTES

if TYPE_CHECKING:
    from numpy.typing import NDArray

_MAGIC = b"\x93NUMPY"
_MAX_HEADER_BYTES = 1 << 20
_PICKLED = "pickled objects, which could run code and are never loaded"


class Npy(Format):
    """One array: (time,), (time, columns), or records."""

    name = "npy"
    one_run = False

    @staticmethod
    def recognises_bytes(head: bytes) -> bool:
        return head.startswith(_MAGIC)

    def read(self, file: IO[bytes]) -> None:
        array = _array(self, _content(file))
        if array is None:
            raise self.error(f"the array holds {_PICKLED}")
        if not array.size:
            raise self.error("the array is empty")
        fields = array.dtype.names or ()
        array = array.reshape(-1, 1) if array.ndim == 1 and not fields else array
        if array.ndim != (1 if fields else 2):
            raise self.error(
                f"the array has shape {array.shape}, but a table is (time,) or (time, columns)"
            )
        check_width(self.source, None, len(fields) or array.shape[1])
        self.add_block(fields, [array[field] for field in fields] or list(array.T))


class Npz(NamedArrays):
    """The arrays of ``numpy.savez``."""

    name = "npz"

    @staticmethod
    def recognises_bytes(head: bytes) -> bool:
        return first_member(head).endswith(b".npy")

    def unpack(self, file: IO[bytes]) -> None:
        with self.archive(file) as archive:
            for member in archive.infolist():
                name = member.filename.removesuffix(".npy")
                if name == member.filename:
                    self.pass_over(name, "no array")
                    continue
                data = bytearray()  # grown, since the archive's word on the size may be false
                with archive.open(member) as stream:
                    while chunk := stream.read(CHUNK_BYTES):
                        data += chunk
                array = _array(self, memoryview(data))
                if array is None:
                    self.pass_over(name, _PICKLED)
                elif self.is_series(name, array):
                    self.count_bytes(max(8 * array.size - array.nbytes, 0))
                    self.add_array(name, array)
        self.add_tables()


def _array(reader: Format, data: memoryview) -> NDArray[Any] | None:
    """Return the array that `data` holds, without a copy, or None if it is pickled."""
    import ast

    if data[: len(_MAGIC)] != _MAGIC:
        raise reader.error("the file does not start as a .npy file does")
    start = 10 if bytes(data[6:7]) == b"\x01" else 12  # version 1 has a shorter size field
    end = start + min(int.from_bytes(data[8:start], "little"), _MAX_HEADER_BYTES)
    try:
        header = ast.literal_eval(str(data[start:end], "utf-8" if data[6] > 2 else "latin-1"))
        dtype = np.lib.format.descr_to_dtype(header["descr"])
        shape, order = tuple(header["shape"]), header["fortran_order"]
        is_sound = all(type(size) is int and size >= 0 for size in shape) and len(shape) <= 32
    except (ValueError, TypeError, LookupError, SyntaxError, RecursionError, MemoryError):
        is_sound = False
    if not is_sound or dtype.subdtype is not None:
        raise reader.error("the header of the .npy file is damaged")
    if dtype.hasobject:
        return None
    count = math.prod(shape)
    if count * dtype.itemsize == 0:
        return np.empty(0)
    if surplus := len(data) - end - count * dtype.itemsize:
        fault = "is cut off" if surplus < 0 else "holds further data"
        raise reader.error(f"the file {fault}: its header announces the shape {shape}")
    return np.frombuffer(data, dtype, count, end).reshape(shape, order="F" if order else "C")


def _content(file: Any) -> memoryview:
    """Return all the bytes, writable and without a second copy."""
    if isinstance(file, io.BytesIO):
        return file.getbuffer()
    data = memoryview(bytearray(file.seek(0, io.SEEK_END)))
    file.seek(0)
    return data[: file.readinto(data)]
