"""Seeded properties: tables come back as written, and damage ends in a table or a ReadError."""

import contextlib
import csv
import gzip
import io
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reader_fixtures import FILES, load, read

import steadyrun as sr
from steadyrun._series.follow import Follower

SCRAPS = [
    *(bytes([byte]) for byte in b'\n\n\n\r\t ,,;|""#@&%-.e=[]:01\0\x0c\x1c\xff\xa0'),
    *(b"nan", b"-inf", b"1e999", b"NA", b"1,234", b"9" * 30, b"Step", b"time", b"Total"),
    *(text.encode() for text in ("\ufeff", "\u2212", "\u00a0", "\u2028", "²", "٣")),
]


def damaged(rng, data):
    for _ in range(rng.choice([1, 1, 2, 4, 12])):
        at, lines = rng.randrange(len(data) + 1), data.splitlines(keepends=True) or [b""]
        i, j = rng.randrange(len(lines)), rng.randrange(len(lines))
        other = rng.choice(rng.choice(list(FILES.values()))[1].encode().splitlines(keepends=True))
        data = rng.choice(
            [
                data[:at],
                data[:at] + rng.choice(SCRAPS) + data[at:],
                data[:at] + rng.choice(SCRAPS) + data[at + 1 :],
                data[:at] + data[at + rng.randrange(1, 9) :],
                b"".join(lines[:i] + lines[j:]),
                b"".join([*lines[:i], other, *lines[i:]]),
            ]
        )
    return data


def check(data, **options):
    with contextlib.suppress(sr.ReadError):
        table = read(data, **options)
        if any(values.dtype == np.float64 for values in table.values()):
            for columns in (table, load(data, "*", **options)):
                for runs in (v if isinstance(v, list) else [v] for v in columns.values()):
                    assert all(run.dtype in (np.float64, object) for run in runs)
        assert {len(values) for values in table.values()} == {table.rows} != {0}


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_gives_a_table_or_a_read_error(name):
    rng = random.Random(name)
    for _ in range(150):
        format = rng.choice(sr.formats.names()) if rng.random() < 0.2 else None
        check(damaged(rng, FILES[name][1].encode()), format=format)


def test_so_does_a_damaged_array_or_archive():
    rng, file = random.Random(0), io.BytesIO()
    np.save(file, np.ones(3, dtype=[("time", "f8"), ("x", "U2")]))
    text = FILES["csv"][1]
    for data in (file.getvalue(), gzip.compress(text.encode(), mtime=0), text.encode("utf-16")):
        for _ in range(200):
            check(damaged(rng, data))


def test_so_does_a_damaged_file_that_grows(tmp_path):
    rng = random.Random(0)
    for i in range(200):
        data, path = damaged(rng, rng.choice(list(FILES.values()))[1].encode()), tmp_path / str(i)
        follower = Follower(path)
        with contextlib.suppress(sr.ReadError), path.open("wb", buffering=0) as file:
            for at in range(0, len(data), 40):
                file.write(data[at : at + 40])
                update = follower.poll()
                assert all(len(values) == update.rows for values in update.columns.values())


@given(st.lists(st.sampled_from(SCRAPS)).map(b"".join) | st.binary())
@settings(max_examples=300)
def test_so_do_any_bytes(data):
    check(data)


names = st.text('abé#=<>,;" ', max_size=8).map(lambda tail: f"x{tail}y")


@given(st.data(), st.lists(names, min_size=2, max_size=5, unique=True), st.sampled_from(",;\t"))
@settings(max_examples=150)
def test_what_the_csv_module_writes_comes_back(data, header, separator):
    row = st.tuples(*[st.floats(allow_nan=False)] * (len(header) - 1), names)
    rows, file = data.draw(st.lists(row, min_size=1, max_size=6)), io.StringIO()
    csv.writer(file, delimiter=separator).writerows([header, *rows])
    table = read(file.getvalue())
    assert list(table) == header
    assert list(zip(*table.values(), strict=True)) == rows
