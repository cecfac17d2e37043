"""ArviZ's InferenceData, saved as NetCDF-4, which is HDF5."""

from __future__ import annotations

import itertools
import math
from typing import IO, Any

import numpy as np

from .._block import Block
from .._container import Container
from .._errors import check_width
from .._extras import library
from .hdf5 import HDF5_MAGIC, Hdf5

_DIMENSIONS = ["chain", "draw"]


class Arviz(Container):
    """A block for each chain of the posterior. `load` takes them as replications."""

    name = "arviz-netcdf"
    priority = 10  # before any HDF5 file
    has_clock = False

    @staticmethod
    def recognises_bytes(head: bytes) -> bool:
        marks = (b"posterior", b"chain", b"draw", b"DIMENSION_SCALE")
        return head.startswith(HDF5_MAGIC) and all(mark in head for mark in marks)

    def default_block(self, blocks: list[Block]) -> int:
        return len(blocks) - 1

    def continues(self, before: Block, after: Block) -> bool:
        return True

    def unpack(self, file: IO[bytes]) -> None:
        h5py = library("h5py", Hdf5.name, self.source)

        def members(group: Any) -> dict[str, Any]:
            """Links and outside storage could name any file on the machine."""
            own = (n for n in group if isinstance(group.get(n, getlink=True), h5py.HardLink))
            found = {name: group[name] for name in own}
            return {
                name: item
                for name, item in found.items()
                if not (isinstance(item, h5py.Dataset) and (item.external or item.is_virtual))
            }

        with h5py.File(file, "r") as root:
            posterior = members(root).get("posterior")
            if not isinstance(posterior, h5py.Group):
                raise self.error("this ArviZ file has no group 'posterior'")
            arrays = {n: a for n, a in members(posterior).items() if isinstance(a, h5py.Dataset)}
            self._add_chains(arrays)

    def _add_chains(self, arrays: dict[str, Any]) -> None:
        variables = []
        names: list[str] = []
        for name, array in sorted(arrays.items(), key=lambda entry: entry[1].ndim > 2):
            if array.is_scale or array.ndim < 2:
                continue  # the labels along a dimension
            dimensions = [d[0].name.rpartition("/")[2] if len(d) else "" for d in array.dims]
            if sorted(dimensions[:2]) != _DIMENSIONS or array.dtype.kind not in "biuf":
                self.pass_over(name, "not numbers by chain and draw")
                continue
            self.count_bytes(8 * max(array.size, math.prod(array.chunks or ())))
            check_width(self.source, None, len(names) + math.prod(array.shape[2:]))
            variables.append((array, dimensions.index("chain")))
            axes = map(self._labels, map(arrays.get, dimensions[2:]), array.shape[2:])
            names += [f"{name}[{', '.join(i)}]" if i else name for i in itertools.product(*axes)]
        if not names:
            return
        first, axis = variables[0]
        chains, draws = first.shape[axis], first.shape[1 - axis]
        for chain in range(chains if draws else 0):
            parts = (array[:, chain] if axis else array[chain] for array, axis in variables)
            columns = [column for part in parts for column in part.reshape(len(part), -1).T]
            block = self.add_block([*names, "chain"], [*columns, np.full(draws, chain)])
            block.roles[block.names[-1]] = "run"

    def _labels(self, scale: Any, length: int) -> list[str]:
        """A dimension that has no labels is stored as a scale with a notice for its name."""
        notice = b"This is a netCDF dimension but not"
        if (
            scale is None
            or scale.shape != (length,)
            or notice in bytes(scale.attrs.get("NAME", b""))
        ):
            return [str(i) for i in range(length)]
        self.count_bytes(scale.nbytes)
        labels = scale[()].tolist()
        return [x.decode(errors="replace") if isinstance(x, bytes) else str(x) for x in labels]
