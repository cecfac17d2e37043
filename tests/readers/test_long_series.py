"""Series that are too long to be held as text give what short ones do."""

import io

import numpy as np
import pytest
from format_fixtures.systems import CSV_R, jmh
from reader_fixtures import codes, load, read, said

import steadyrun as sr
from steadyrun.formats import _errors
from steadyrun.formats._text import lines

X = np.random.default_rng(0).normal(5, 1, 3000).round(4).tolist()
TIMES = list(range(len(X)))
HORIZONTAL = "run,module,name,rowtype,data...\n"


class Chunked(io.BytesIO):
    def __init__(self, text, size):
        super().__init__(text.encode())
        self.size = size

    def read(self, size=-1):
        return super().read(self.size)


def exports():
    times, values = (" ".join(map(str, x)) for x in (TIMES, X))
    key = '"N.q, ""a""",wait'
    rows = (f"r,{key},{k},{x.replace(' ', ',')}\n" for k, x in (("TIME", times), ("VALUE", values)))
    return {
        "quoted": f'{CSV_R}r,vector,{key},,,"{times}","{values}"\n',
        "bare": f"{CSV_R}r,vector,{key},,,{times},{values}\n",
        "horizontal": HORIZONTAL + "".join(rows),
    }


@pytest.fixture
def short_lines(monkeypatch):
    monkeypatch.setattr(lines, "_LONG_LINE_BYTES", 10)
    monkeypatch.setattr(_errors, "MAX_LINE_BYTES", 9000)


@pytest.mark.usefixtures("short_lines")
@pytest.mark.parametrize("layout", exports())
@pytest.mark.parametrize("size", [7, 1000])
def test_a_vector_may_be_longer_than_the_limit_on_a_line(layout, size):
    text = exports()[layout]
    run = sr.load(Chunked(text + text.replace("wait", "other"), size))
    assert list(run) == ['wait N.q, "a"', 'other N.q, "a"']
    for name in run:
        assert (run[name].tolist(), run.times[name].tolist()) == (X, TIMES)


@pytest.mark.usefixtures("short_lines")
@pytest.mark.parametrize("layout", exports())
def test_a_long_vector_that_is_cut_off_or_damaged(layout):
    text = exports()[layout]
    second = text.replace("wait", "other")
    cut = sr.read(Chunked(text + second[:-5000], 1000))
    assert (cut.blocks, "cut_off" in codes(cut)) == (1, True)
    with pytest.raises(sr.ReadError, match=r"line [23]: 'oops'"):
        sr.read(Chunked(text.replace(str(X[1500]), "oops"), 1000))
    assert sr.read(Chunked(text.replace(str(X[0]), "NA", 1), 1000)).missing == {"wait": 1}


@pytest.mark.usefixtures("short_lines")
def test_other_records_keep_the_limit():
    with pytest.raises(sr.ReadError, match="too long"):
        sr.read(Chunked(f'{CSV_R}r,param,,,x,"{"a " * 9000}",,\n', 1000))


def test_long_forks_of_jmh():
    forks = [[*X[:200], "+INF", *X[200:400]], X[400:451]]
    text = jmh(("a", forks))
    (values,) = load(text).values()
    assert [x.tolist() for x in values] == [[float(x) for x in fork] for fork in forks]
    line = text[: text.index(str(X[430]))].count("\n") + 2
    with pytest.raises(sr.ReadError, match=f"line {line}: the JSON is broken"):
        read(text.replace(f"{X[430]},", f"{X[430]}"))


@pytest.mark.parametrize("last", ["1.5 ms", "1.5 s"])
def test_a_column_with_units_over_many_chunks(last):
    cells = [f"{x} ms" for x in X] * 10
    rows = "".join(f"{i},{cell},,ward {i % 3}\n" for i, cell in enumerate(cells))
    table = sr.read(Chunked(f"n,x,remark,ward\n{rows}30000,{last},late,ward 0\n", 50_000))
    assert table["x"].tolist() == (X * 10 + [1.5] if "ms" in last else [*cells, last])
    assert table["n"].tolist() == list(range(30_001))
    assert table["remark"].tolist() == [""] * 30_000 + ["late"]
    assert table["ward"][-2:].tolist() == ["ward 2", "ward 0"]
    assert ("another unit" in said(table)) == ("ms" not in last)
