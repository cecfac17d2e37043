"""Packed files and binary containers, written by their own libraries."""

import bz2
import contextlib
import datetime
import gzip
import io
import lzma
import random
import sys
from importlib import import_module

import h5py
import numpy as np
import openpyxl
import pandas as pd
import polars
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reader_fixtures import codes, columns, load, read, said

import steadyrun as sr
from steadyrun.formats import _errors

ZSTD = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
PACKERS = {"gzip": gzip, "bzip2": bz2, "xz": lzma, "zstd": import_module(ZSTD)}


def written(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def text(table, separator=","):
    rows = [table, *zip(*table.values(), strict=True)]
    return "".join(separator.join(map(str, row)) + "\n" for row in rows).encode()


def hdf5(table):
    def save(file):
        with h5py.File(file, "w", track_order=True) as root:
            for name, values in table.items():
                root.create_dataset(name, data=values, compression="gzip")

    return written(save)


def workbook(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    return written(book.save)


def arrow_stream(table):
    def save(file):
        options = pa.ipc.IpcWriteOptions(compression="zstd")
        with pa.ipc.new_stream(file, pa.table(table).schema, options=options) as writer:
            writer.write_table(pa.table(table))

    return written(save)


WRITERS = {
    **{name: lambda t, by=by: by.compress(text(t)) for name, by in PACKERS.items()},
    "npz": lambda t: written(lambda f: np.savez_compressed(f, **t)),
    "parquet": lambda t: written(lambda f: pa.parquet.write_table(pa.table(t), f)),
    "feather": lambda t: written(lambda f: pa.feather.write_feather(pa.table(t), f, "zstd")),
    "arrow stream": arrow_stream,
    "polars ipc": lambda t: written(polars.DataFrame(t).write_ipc),
    "polars parquet": lambda t: written(polars.DataFrame(t).write_parquet),
    "hdf5": hdf5,
    "xlsx": lambda t: workbook(run=[t, *zip(*t.values(), strict=True)]),
    "tsv": lambda t: text(t, "\t"),
    "blanks": lambda t: text(t, "  "),
    "log": lambda t: b"Code 1.0\nin\nset\nup\ngo\n" + text(t, " ") + b"Took 1.5 s\n",
}
# Excel keeps 15 digits.
numbers = st.floats(-1e300, 1e300).map(lambda x: float(f"{x:.15g}"))


@pytest.mark.parametrize("kind", WRITERS)
@given(st.integers(1, 4).flatmap(lambda n: st.lists(st.tuples(*[numbers] * n), min_size=2)))
@settings(max_examples=15)
def test_a_valid_file_gives_the_values_that_were_written(kind, rows):
    table = dict(zip("abcd", map(list, zip(*rows, strict=True)), strict=False))
    assert columns(WRITERS[kind](table)) == table


@pytest.mark.parametrize("kind", [k for k in WRITERS if k not in ("tsv", "blanks", "log")])
def test_a_cut_file_gives_whole_rows_or_a_read_error(kind):
    rng, table = random.Random(0), {"a": [i / 8 for i in range(300)], "b": [1.5] * 300}
    data = WRITERS[kind](table)
    for _ in range(15):
        with contextlib.suppress(sr.ReadError):
            found = columns(data[: rng.randrange(16, len(data))])["a"]
            assert found == table["a"][: len(found)]


@pytest.mark.parametrize(
    "kind", [*PACKERS, "npz", "parquet", "feather", "arrow stream", "hdf5", "xlsx"]
)
@pytest.mark.parametrize("limit", ["MAX_UNPACKED_BYTES", "RATIO_APPLIES_FROM_BYTES"])
def test_the_limits_on_the_unpacked_size(kind, limit, monkeypatch):
    data = WRITERS[kind]({"a": [0.123456] * (3000 if kind == "xlsx" else 30_000)})
    monkeypatch.setattr(_errors, "MAX_PACKING_RATIO", 3)
    monkeypatch.setattr(_errors, limit, 50_000)
    with pytest.raises(sr.ReadError, match="unpacks to more than the limit"):
        read(data)


def test_arrow_s_lists_count_although_they_are_no_columns(monkeypatch):
    monkeypatch.setattr(_errors, "MAX_UNPACKED_BYTES", 50_000)
    with pytest.raises(sr.ReadError, match="unpacks to more than the limit"):
        read(WRITERS["feather"]({"a": [1.5], "all": [[0.0] * 30_000]}))


@pytest.mark.parametrize(
    ("kind", "module", "extra"),
    [
        ("zstd", ZSTD, "zstd"),
        ("parquet", "pyarrow.parquet", "arrow"),
        ("feather", "pyarrow.ipc", "arrow"),
        ("hdf5", "h5py", "hdf5"),
        ("xlsx", "openpyxl", "xlsx"),
    ],
)
def test_a_missing_library_names_its_extra(kind, module, extra, monkeypatch):
    data = WRITERS[kind]({"a": [1.5]})
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(sr.ReadError, match=rf"steadyrun\[{extra}\]"):
        read(data)


@pytest.mark.parametrize("packer", PACKERS.values(), ids=PACKERS)
def test_streams_that_were_appended_are_one_file(packer):
    assert columns(packer.compress(b"x\n1\n") + packer.compress(b"2\n")) == {"x": [1, 2]}


@pytest.mark.parametrize("save", ["to_parquet", "to_feather"])
def test_a_data_frame(save):
    frame = pd.DataFrame(
        {
            "wait": pd.to_timedelta([1.5, None, 2.5], "s"),
            "who": pd.Categorical(["Ann", None, "Ann"]),
            "path": [[1], [2], [3]],
            "n": pd.array([1, None, 3], "Int64"),
        },
        index=pd.to_datetime([10, 20, 30], unit="s").rename("at"),
    )
    data = written(getattr(frame, save))
    assert list(columns(data).items()) == [
        ("at", [10, 20, 30]),
        ("wait", [1.5, None, 2.5]),
        ("who", ["Ann", "", "Ann"]),
        ("n", [1, None, 3]),
    ]
    run = load(data)
    assert (run.time_column, run.missing) == ("at", {"wait": 1, "n": 1})
    assert "'path'" in said(run)


def test_arrays_of_one_length_are_a_table_and_pickles_are_never_loaded():
    arrays = {"t": [0, 1, 2], "v": np.eye(3)[:, :2], "box": [4, 5], "seed": 7, "o": [{}, {}]}
    data = WRITERS["npz"](arrays)
    assert columns(data) == {"t": [0, 1, 2], "v[0]": [1, 0, 0], "v[1]": [0, 1, 0]}
    assert columns(data, block=1) == {"box": [4, 5]}
    assert "'o' (pickled objects" in said(read(data))


def test_hdf5_groups_are_blocks_and_other_files_stay_closed(tmp_path):
    (tmp_path / "raw").write_bytes(bytes(24))
    with h5py.File(tmp_path / "run", "w") as root:
        root["a/x"], root["a/who"] = [1, -9, 3], ["p", "q", "r"]
        root["a/x"].attrs.update({"_FillValue": -9, "scale_factor": 0.5, "NAME": "é"})
        root["b"] = np.array([(1, 2.5)], [("step", "i4"), ("e", "f4")])
        root.create_dataset("a/far", (3,), "f8", external=str(tmp_path / "raw"))
        root["a/link"] = h5py.ExternalLink("elsewhere", "/x")
    table = sr.read(tmp_path / "run")
    assert table.to_dict() == {"who": ["p", "q", "r"], "x": [0.5, None, 1.5]}
    assert "'a/far' (stored in another file)" in said(table)
    assert sr.read(tmp_path / "run", block=1).to_dict() == {"step": [1], "e": [2.5]}


def test_a_sheet_is_read_as_people_lay_it_out():
    day = datetime.datetime(2024, 3, 1)
    rows = [["Waits"], [], ["day", "a|b", "wait"], [None, None, "min"]]
    rows += [[day, "$1.5", 2.5], [day, "$2", "#DIV/0!"], [day, "$3"]]
    data = workbook(notes=[["Read me"]], seeds=[["seed"], [7]], run=rows)
    assert columns(data) == {"day": [str(day)] * 3, "a|b": [1.5, 2, 3], "wait": [2.5, None, None]}
    assert columns(data, block=0) == {"seed": [7]}
    assert {"passed_over", "block_names", "units"} <= set(codes(read(data)))


def test_a_broken_sheet_does_not_give_way_to_a_shorter_one():
    data = workbook(seeds=[["seed"], [7]], run=[["a", "b"], *[[1, 2]] * 5, [1, "x"], [1, 2]])
    with pytest.raises(sr.ReadError, match="line 7: in sheet 'run', 'x' in column 'b'"):
        read(data)
