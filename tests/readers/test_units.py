"""Units in a row of their own, and in the cells."""

import pytest
from reader_fixtures import codes, columns, load, read, said

import steadyrun as sr
from steadyrun._series import tail
from steadyrun._series.follow import Follower


@pytest.mark.parametrize("units", [",,-,$", ",,minutes,EUR", ",,beds,patients", ",,min", "-,-,s,€"])
def test_a_sparse_row_of_units_is_no_header(units):
    table = read(f"id,ward,wait,cost\n{units}\n1,North,12.5,3\n2,South,6.5,4\n")
    assert (list(table), table["wait"].tolist()) == (["id", "ward", "wait", "cost"], [12.5, 6.5])


def test_nor_is_it_if_lines_end_in_a_separator():
    assert columns("id,wait,\n,min,\n1,2.5,\n") == {"id": [1], "wait": [2.5]}


def test_nor_is_it_among_blanks():
    assert list(read("step energy temp\n       eV    K\n1 2.5 300\n")) == ["step", "energy", "temp"]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (
            ["$1477.61", '"$1,529.78"', "-$3.50", "($2.25)", "$ -"],
            [1477.61, 1529.78, -3.5, -2.25, 0],
        ),
        (["12.8 ms", "NA", "1e-3ms", "\u22124\xa0ms"], [12.8, None, 0.001, -4]),
        (["(35.20)", "(1.5)", "2.25"], [-35.2, -1.5, 2.25]),
        (["1.5", "2.25", '"(1,035.20)"'], [1.5, 2.25, -1035.2]),
        (['"1.477,61 €"', '"3,5 €"'], [1477.61, 3.5]),
    ],
)
@pytest.mark.parametrize("before", ["", "North,", "7,"])
def test_cells_with_one_unit_are_numbers(cells, values, before):
    text = "a," * bool(before) + "x\n" + "".join(f"{before}{cell}\n" for cell in cells)
    assert columns(text)["x"] == values
    assert "units" in codes(load(text))
    assert read(text).missing == ({"x": 1} if None in values else {})


@pytest.mark.parametrize("odd", ["1.2 s", "12.8", "soon"])
def test_one_other_cell_keeps_a_column_text_and_is_quoted(odd):
    table = read("n,x\n" + "1,12.8 ms\n" * 1000 + f"2,{odd}\n")
    assert table["x"][-2:].tolist() == ["12.8 ms", odd]
    assert repr(odd) in said(table)


def test_labels_and_open_commas_stay_text():
    table = read('n,id,room,cost\n1,P01,12b,"$1,477"\n2,P02,14b,"$2,100"\n')
    assert [x.dtype for x in table.values()] == [float, object, object, object]
    assert "decimals or thousands" in said(table)
    assert columns('n,cost\n1,"$1,477"\n', decimal=".")["cost"] == [1477]


def test_a_watch_stops_when_the_unit_changes(write, monkeypatch):
    monkeypatch.setattr(tail, "_SETTLED_BYTES", 0)
    path = write("step,x\n" + "".join(f"{i},{i % 7}.5 ms\n" for i in range(50)))
    follower = Follower(path)
    assert follower.poll().columns["x"][:2].tolist() == [0.5, 1.5]
    with path.open("a") as file:
        file.write("50,1.5 s\n")
    with pytest.raises(sr.ReadError, match="another unit"):
        follower.poll()
