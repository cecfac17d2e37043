"""Writers of files of any length. Those of molecular programs are in `cases.molecular`."""

from __future__ import annotations

import bz2
import gzip
import json
import lzma
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from tests.format_fixtures import systems

Rows = list[tuple[int, float, float]]
Writer = Callable[[Path, Rows], object]
NAMES = ("step", "a", "b")


def lines(top: str, row: str) -> Callable[[Rows], str]:
    return lambda rows: top + "".join(row.format(*each) + "\n" for each in rows)


def csv_r(rows: Rows) -> str:
    times, values = (" ".join(str(row[i]) for row in rows) for i in (0, 1))
    return f'{systems.CSV_R}A-0,vector,Net.q,wait,,,"{times}","{values}"\n'


TEXTS: dict[str, Callable[[Rows], str]] = {
    "csv": lines("step,a,b\n", "{},{},{}"),
    "csv with units": lines("step,a,b\n", "{},{} ms,{}"),
    "log": lines("Code\nis\nset\nup\nstep a b\n", "{} {} {}\nsaved a frame"),
    "openfoam": lines("# Probe 0 (1 0 0)\n#   Probe  0\n#    Time\n", "{} ({} {} 0)"),
    "fluent-report": lines('"a-rfile"\n"Time Step" "a etc.."\n("Time Step" "a" "b")\n', "{} {} {}"),
    "tecplot": lines('VARIABLES = "Iteration" "a" "b"\nZONE T="History"\n', "{} {} {}"),
    "openmc": lines(systems.OPENMC, "  {}/1  {:.5f}  {:.5f}  1.50000 +/- 0.25000"),
    "omnetpp-vec": lines(f"{systems.VEC}vector 3 Net.sink a ETV\n", "3\t{0}\t{0}\t{1}"),
    "omnetpp-csv-r": csv_r,
    "netlogo": lines(f'{systems.BEHAVIOR_SPACE}"[run number]","[step]","a"\n', '"1","{}","{}"'),
    "beast-log": lines("# BEAST v1.10.4\nstate\tjoint\trate\n", "{}\t{}\t{}"),
    "jmh-json": lambda rows: systems.jmh(("sort", [[row[1] for row in rows]])),
    "jsonl": lambda rows: "".join(
        json.dumps(dict(zip(NAMES, r, strict=True))) + "\n" for r in rows
    ),
}


def columns(rows: Rows) -> dict[str, Any]:
    return dict(zip(NAMES, np.array(rows).T.copy(), strict=True))


def packed(compress: Callable[[bytes], bytes]) -> Writer:
    return lambda path, rows: path.write_bytes(compress(TEXTS["csv"](rows).encode()))


def arrow(module: str, function: str) -> Writer:
    def write(path: Path, rows: Rows) -> None:
        table = import_module("pyarrow").table(columns(rows))
        getattr(import_module(module), function)(table, path)

    return write


def npz(path: Path, rows: Rows) -> None:
    with path.open("wb") as file:
        np.savez(file, **columns(rows))


def hdf5(path: Path, rows: Rows) -> None:
    with import_module("h5py").File(path, "w") as root:
        root.update(columns(rows))


def xlsx(path: Path, rows: Rows) -> None:
    book = import_module("openpyxl").Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in (NAMES, *rows):
        sheet.append(row)
    book.save(path)


ZSTD = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
CONTAINERS: dict[str, Writer] = {
    "gzip": packed(lambda data: gzip.compress(data, 1)),
    "bzip2": packed(lambda data: bz2.compress(data, 1)),
    "xz": packed(lambda data: lzma.compress(data, preset=0)),
    "zstd": packed(lambda data: import_module(ZSTD).compress(data)),
    "npz": npz,
    "parquet": arrow("pyarrow.parquet", "write_table"),
    "arrow": arrow("pyarrow.feather", "write_feather"),
    "hdf5": hdf5,
    "xlsx": xlsx,
}
