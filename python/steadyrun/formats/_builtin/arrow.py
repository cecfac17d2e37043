"""Apache Parquet and Arrow (Feather), through pyarrow."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator
from typing import IO, Any

import numpy as np

from ..._messages import excerpt, listing
from .._container import Container
from .._errors import check_width
from .._extras import library

_FILE_MAGIC = b"ARROW1\0\0"
_BATCH_CELLS = 1 << 18
_TICKS_PER_SECOND = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}


class _Batches(Container):
    """One table that comes in record batches."""

    def _library(self, module: str = "pyarrow") -> Any:
        return library(module, "arrow", self.source)

    def _kinds(self, schema: Any) -> dict[int, str]:
        """Say what each column holds, by its position, with pandas's index first."""
        check_width(self.source, None, len(schema))
        types, kinds = self._library().types, {}
        index = (schema.pandas_metadata or {}).get("index_columns", [])
        for i, field in sorted(enumerate(schema), key=lambda each: each[1].name not in index):
            kind = field.type.value_type if types.is_dictionary(field.type) else field.type
            if types.is_timestamp(kind) or types.is_date(kind):
                kinds[i] = "instant"
            elif types.is_duration(kind) or types.is_time(kind):
                kinds[i] = "duration"
            elif str(kind) in ("string", "large_string", "string_view"):
                kinds[i] = "text"
            elif types.is_primitive(kind) or types.is_decimal(kind) or types.is_null(kind):
                kinds[i] = "number"
            else:
                self.pass_over(field.name, "neither real numbers nor text")
        return kinds

    def _add(self, schema: Any, kinds: dict[int, str], rows: int, batches: Iterable[Any]) -> None:
        self.count_bytes(8 * rows * len(kinds))
        columns = {i: np.empty(rows, object if k == "text" else float) for i, k in kinds.items()}
        masks: dict[int, Any] = {}
        end = 0
        for batch in batches:
            part = slice(end, end := end + batch.num_rows)
            for i, column in columns.items():
                cells = batch.column(i)
                column[part] = self._texts(cells) if kinds[i] == "text" else self._numbers(cells)
                if cells.null_count and kinds[i] != "text":
                    if i not in masks:
                        masks[i] = np.zeros(rows, bool)
                    masks[i][part] = cells.is_null().to_numpy(zero_copy_only=False)
        if end != rows:
            raise self.error(f"the file announces {rows} rows, but holds {end}")
        if not columns:
            return
        header = [schema[i].name for i in kinds]
        block = self.add_block(
            ["" if name.startswith("__index_level_") else name for name in header],
            [np.ma.array(x, mask=masks[i]) if i in masks else x for i, x in columns.items()],
        )
        named = dict(zip(block.names, kinds.values(), strict=True))
        instants = [name for name, kind in named.items() if kind == "instant"]
        if instants:
            block.roles = dict.fromkeys(instants, "bookkeeping")
            block.roles[instants[0]], block.time_unit = "time", "s"
        if timed := [excerpt(name) for name, k in named.items() if k in ("instant", "duration")]:
            self.note("units", f"Read {listing(timed)} in seconds, with dates counted from 1970.")

    def _numbers(self, cells: Any) -> Any:
        arrow, ticks = self._library(), 1.0
        if arrow.types.is_dictionary(cells.type):
            cells = cells.dictionary_decode()
        if arrow.types.is_date(cells.type):
            cells = cells.cast(arrow.timestamp("ms"))
        if arrow.types.is_temporal(cells.type):
            ticks = _TICKS_PER_SECOND[cells.type.unit]
            cells = cells.view(f"int{cells.type.bit_width}")
        elif arrow.types.is_decimal(cells.type):  # the direct cast is not correctly rounded
            cells = cells.cast("string")
        return cells.cast("float64", safe=False).to_numpy(zero_copy_only=False) / ticks

    def _texts(self, cells: Any) -> Any:
        """Return an array in which the repeats of a label share one object."""
        if not self._library().types.is_dictionary(cells.type):
            cells = cells.dictionary_encode()
        codes = cells.indices.cast("int64").fill_null(-1).to_numpy()
        used, codes = np.unique(codes, return_inverse=True)
        labels = [(cells.dictionary[i].as_py() if i >= 0 else "") or "" for i in used.tolist()]
        self.count_bytes(sum(map(len, labels)))
        return np.array(labels, dtype=object)[codes]


class Parquet(_Batches):
    """A file of columns, as pandas, polars and alchemlyb write it."""

    name = "parquet"

    @staticmethod
    def recognises_bytes(head: bytes) -> bool:
        return head.startswith(b"PAR1\x15")

    def unpack(self, file: IO[bytes]) -> None:
        parquet = self._library("pyarrow.parquet")
        opened = parquet.ParquetFile(file)
        schema, metadata = opened.schema_arrow, opened.metadata
        kinds = self._kinds(schema)
        stored = sum(metadata.row_group(i).total_byte_size for i in range(metadata.num_row_groups))
        self.count_bytes(max(stored - 8 * metadata.num_rows * len(kinds), 0))
        # As a dictionary, a long label that is stored once is also unpacked once.
        texts = [schema[i].name for i, kind in kinds.items() if kind == "text"]
        opened = parquet.ParquetFile(
            file, metadata=metadata, read_dictionary=texts, pre_buffer=False, buffer_size=1 << 16
        )
        names = None
        if len(kinds) < len(schema):  # lists can unpack to any size, so they stay packed
            wanted = sorted(kinds)
            names = [schema[i].name for i in wanted]
            schema = self._library().schema([schema[i] for i in wanted])
            kinds = {wanted.index(i): kind for i, kind in kinds.items()}
        size = max(_BATCH_CELLS // max(len(kinds), 1), 1024)
        batches = opened.iter_batches(size, columns=names, use_threads=False)
        self._add(schema, kinds, metadata.num_rows, batches)


class Arrow(_Batches):
    """Arrow's file, which is version 2 of Feather, and its stream."""

    name = "arrow"

    @staticmethod
    def recognises_bytes(head: bytes) -> bool:
        return head.startswith(_FILE_MAGIC) or (head[:4] == b"\xff" * 4 and head[7:8] == b"\0")

    def unpack(self, file: IO[bytes]) -> None:
        ipc = self._library("pyarrow.ipc")
        is_file = file.read(len(_FILE_MAGIC)) == _FILE_MAGIC
        rows = 0
        stream = self._library().PythonFile(file, "r")
        for message in (_listed_messages if is_file else _messages)(ipc, stream):
            count, size = _announced(message)
            rows += count
            self.count_bytes(size)
        file.seek(0)
        options = ipc.IpcReadOptions(use_threads=False)
        reader = (ipc.open_file if is_file else ipc.open_stream)(file, options=options)
        kinds = self._kinds(reader.schema)
        # The buffers become the columns, so the two do not add up.
        self.count_bytes(-min(self._unpacked_bytes, 8 * rows * len(kinds)))
        batches = map(reader.get_batch, range(reader.num_record_batches)) if is_file else reader
        self._add(reader.schema, kinds, rows, map(_validated, batches))


def _validated(batch: Any) -> Any:
    batch.validate(full=True)  # pyarrow trusts a file's offsets unless it is asked
    return batch


# pyarrow unpacks a batch whole, and does not say beforehand how large it is. The rest of this file
# reads that from the FlatBuffers tables of Arrow's Message.fbs and File.fbs.


def _messages(ipc: Any, file: Any) -> Iterator[Any]:
    file.seek(0)
    yield from ipc.MessageReader.open_stream(file)


def _listed_messages(ipc: Any, file: Any) -> Iterator[Any]:
    """Yield the dictionaries and the batches that a file's footer lists."""
    end = file.seek(file.size() - 10)
    size, magic = struct.unpack("<I6s", file.read(10))
    if not _FILE_MAGIC.startswith(magic):
        raise ValueError("it has no footer")
    file.seek(end - size)
    footer = file.read(size)
    for field in (2, 3):
        for offset, _, _ in _structs(footer, _field(footer, _target(footer, 0), field), "<qqq"):
            file.seek(offset)
            yield ipc.read_message(file)


def _announced(message: Any) -> tuple[int, int]:
    """Return the rows that a message adds, and the bytes that its buffers unpack to."""
    if message.type not in ("record batch", "dictionary"):
        return 0, 0
    data = message.metadata.to_pybytes()
    batch = _target(data, _field(data, _target(data, 0), 2))
    rows = 0
    if message.type == "dictionary":
        batch = _target(data, _field(data, batch, 1))
    elif at := _field(data, batch, 0):
        (rows,) = struct.unpack_from("<Q", data, at)
    if not _field(data, batch, 3):  # not compressed
        return rows, message.body.size
    buffers = _structs(data, _field(data, batch, 2), "<QQ")
    sizes = (max(struct.unpack_from("<q", message.body, at)[0], n) for at, n in buffers if n)
    return rows, sum(sizes)


def _target(data: bytes, at: int) -> int:
    return at + int(struct.unpack_from("<I", data, at)[0])


def _field(data: bytes, table: int, index: int) -> int:
    """Return where a table's field is, or 0 if it has none."""
    fields = table - struct.unpack_from("<i", data, table)[0]
    if 4 + 2 * index >= struct.unpack_from("<H", data, fields)[0]:
        return 0
    offset: int = struct.unpack_from("<H", data, fields + 4 + 2 * index)[0]
    return offset and table + offset


def _structs(data: bytes, field: int, layout: str) -> Iterator[tuple[int, ...]]:
    if field:
        start = _target(data, field) + 4
        (count,) = struct.unpack_from("<I", data, start - 4)
        yield from struct.iter_unpack(layout, data[start : start + count * struct.calcsize(layout)])
