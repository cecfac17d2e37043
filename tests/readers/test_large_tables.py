"""Tables long enough for the quick parser, several chunks and threads."""

import gzip
import math
import os
import random
from decimal import Decimal

import numpy as np
import pytest
from reader_fixtures import load, read

import steadyrun as sr

ROWS = 90_000  # about 3 MB


@pytest.fixture(scope="module")
def cells():
    rng = random.Random(0)
    return [
        (str(i), repr(rng.gauss(0, 1)), rng.choice(["", "0.25", "-3e-05"]), f"g{i % 7}")
        for i in range(ROWS)
    ]


def lines_of(cells):
    return ["step,x,y,label", *map(",".join, cells)]


@pytest.mark.parametrize("threads", [1, 2, 5])
@pytest.mark.parametrize(("end", "pack"), [("\n", bytes), ("\r\n", bytes), ("\r", gzip.compress)])
def test_every_cell_comes_back(cells, threads, end, pack):
    lines = lines_of(cells)
    lines[50_000:50_000] = ["", "# a comment"]
    table = read(pack("".join(line + end for line in lines).encode()), threads=threads)
    *numbers, labels = zip(*cells, strict=True)
    for name, column in zip(("step", "x", "y"), numbers, strict=True):
        np.testing.assert_array_equal(table[name], [float(cell or "nan") for cell in column])
    assert table["label"].tolist() == list(labels)
    assert table.missing == {"y": numbers[2].count("")}


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("line", [9_000, 12_000, 45_000, 89_000])
def test_the_first_bad_line_is_the_one_named(cells, threads, line):
    lines = lines_of(cells)
    lines[line - 1] = lines[line + 900] = "1,2x,3,g"
    with pytest.raises(sr.ReadError, match="'2x' in column 'x' is not a number") as caught:
        read("\n".join(lines) + "\n", threads=threads)
    assert caught.value.line == line


def test_a_file_that_is_truncated_while_it_is_read(cells, write):
    path = write("\n".join(lines_of(cells)) + "\n")
    table = sr.read(path, progress=lambda done, total: done > 1 << 20 and os.truncate(path, 10))
    assert ROWS // 2 < table.rows < ROWS
    np.testing.assert_array_equal(table["step"], np.arange(table.rows))


@pytest.mark.parametrize("function", [read, load])
def test_threads_are_checked(function):
    with pytest.raises(ValueError, match="threads"):
        function("x\n1\n", threads=0)


def test_numbers_next_to_the_midpoint_of_two_doubles():
    rng = random.Random(1)
    cells = []
    for power in range(-1074, 1024):
        for low in (math.ldexp(1 + rng.random(), power), math.nextafter(2.0**power, 0)):
            middle = (Decimal(low) + Decimal(math.nextafter(low, math.inf))) / 2
            cells += [f"{middle:.{places}e}" for places in (15, 16, 17, 18, 19)]
            cells += [f"{middle:.{places}f}" for places in range(14, 26) if abs(power) < 30]
    cells += [f"{2**52 + i}.5" for i in range(50)] + [f"{2**51 + i}.25" for i in range(50)]
    table = read("\n".join(cells) + "\n")
    assert table["0"].tolist() == [float(cell) for cell in cells]
