"""Any HDF5 file, NetCDF-4 included, through h5py."""

from __future__ import annotations

import math
from typing import IO, Any

import numpy as np

from .._container import NamedArrays
from .._extras import library

_BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable"

HDF5_MAGIC = b"\x89HDF\r\n\x1a\n"


class Hdf5(NamedArrays):
    """The datasets of each group. Nothing that the file points to in another file is opened."""

    name = "hdf5"
    priority = -90  # after the programs that write it

    @staticmethod
    def recognises_bytes(head: bytes) -> bool:
        return head.startswith(HDF5_MAGIC)

    def unpack(self, file: IO[bytes]) -> None:
        h5py = library("h5py", "hdf5", self.source)
        with h5py.File(file, "r") as root:
            paths: list[str] = []
            root.visit(paths.append)  # follows no soft or external link
            datasets = {}
            for path in paths:
                item = root[path]
                if isinstance(item, h5py.Dataset) and self._is_wanted(path, item):
                    # A chunk is unpacked whole, even if the dataset fills little of it.
                    cells = max(item.size, math.prod(item.chunks or ()))
                    self.count_bytes(cells * _cell_bytes(item.dtype))
                    datasets[path] = item
            for path, dataset in datasets.items():
                self.add_array(path, _values(dataset))
        self.add_tables()

    def _is_wanted(self, path: str, dataset: Any) -> bool:
        if dataset.external or dataset.is_virtual:
            self.pass_over(path, "stored in another file")
        elif "pandas_type" in dataset.parent.attrs:
            self.pass_over(path, "part of a pandas store; save the frame with to_parquet")
        elif _BARE_DIMENSION not in str(dataset.attrs.get("NAME")):
            return self.is_series(path, _as_read(dataset))
        return False


def _is_text(dataset: Any) -> bool:
    return (dataset.dtype.metadata or {}).get("vlen") in (str, bytes)


def _as_read(dataset: Any) -> Any:
    """Give text of varying length the type of any other text."""
    return np.broadcast_to("", dataset.shape or ()) if _is_text(dataset) else dataset


def _cell_bytes(dtype: Any) -> int:
    """Count a cell's bytes once its numbers are float64."""
    if dtype.names:
        return sum(_cell_bytes(dtype[field]) for field in dtype.names)
    return int(max(dtype.itemsize, 8 * math.prod(dtype.shape)))


def _values(dataset: Any) -> Any:
    """Read a dataset, with NetCDF's conventions for missing and scaled values."""
    if _is_text(dataset):
        return dataset.asstr(errors="replace")[...]
    values, attributes = dataset[...], dataset.attrs
    if values.dtype.kind not in "iuf":
        return values
    fills = [np.ravel(attributes[k]) for k in ("_FillValue", "missing_value") if k in attributes]
    fills = [fill for fill in fills if fill.dtype.kind in "iuf"]
    mask = np.isin(values, np.concatenate(fills)) if fills else np.False_
    if "scale_factor" in attributes or "add_offset" in attributes:
        values = values.astype(float)
        values *= np.ravel(attributes.get("scale_factor", 1))[0]
        values += np.ravel(attributes.get("add_offset", 0))[0]
    return np.ma.array(values, mask=mask) if mask.any() else values
