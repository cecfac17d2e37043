"""Each simulator's format, and the variants that its documentation allows."""

import gzip
import io
import pickle

import numpy as np
import pytest
from reader_fixtures import FILES, LOOP, MEMORY, columns, lammps_run, read, said

import steadyrun as sr


@pytest.mark.parametrize("name", FILES)
def test_a_format_is_recognised_from_its_content(name, write):
    format, text, expected = FILES[name]
    table = sr.read(write(text, "misleading.csv"))
    assert (table.format, table.to_dict()) == (format, expected)
    assert list(table) == list(expected)
    assert columns(text, format=format) == expected


SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be, unmarked": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no final line end": lambda text: text[:-1],
    "empty lines": lambda text: "\n" + text.replace("\n", "\n\n") + "  \n",
    "zeros from a crash": lambda text: text + "\0" * 100,
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip, appended": lambda text: b"".join(gzip.compress(bytes([b])) for b in text.encode()),
    "gzip of utf-16": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("saved", SAVED_AS)
def test_every_format_survives_being_saved_another_way(saved):
    for name, (format, text, expected) in FILES.items():
        table = read(SAVED_AS[saved](text))
        assert (table.format, table.to_dict()) == (format, expected), name


class Trickle(io.BytesIO):
    def read(self, size=-1):
        return super().read(7)


def test_chunk_borders_do_not_matter():
    text = "step,é\r\n" + "".join(f"{i},{i / 8}\r\n" for i in range(1500))
    for data in (text.encode(), text.encode("utf-16"), gzip.compress(text.encode())):
        assert sr.read(Trickle(data))["é"].tolist() == [i / 8 for i in range(1500)]


def test_lammps_blocks_count_from_zero_and_from_the_end():
    log = lammps_run(0, 20) + lammps_run(20, 50) + f"{MEMORY}Step Temp\n"
    assert read(log)["Step"].tolist() == [20, 30, 40, 50]
    assert read(log, block=0) == read(log, block=-2) != read(log)
    with pytest.raises(sr.ReadError, match="no block 2: the file has 2 blocks"):
        read(log, block=2)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Temp Step", ["Temp", "Step"]),
        ("Temp PotEng\nprinted words", ["Temp", "PotEng"]),
        ("WARNING: two\nTemp PotEng", ["Temp", "PotEng"]),
        ("   My Temp        Energy", ["My Temp", "Energy"]),
    ],
)
def test_a_lammps_header_need_not_start_with_step(header, names):
    assert list(read(f"{MEMORY}{header}\n1.5 2\n2.5 3\n{LOOP}")) == names


def test_other_numbers_inside_a_lammps_run_are_not_rows():
    shake = "SHAKE stats (type/ave/delta) on step 10\n  1 0.97 1e-6\n  2 109.4 1e-5\n"
    table = read(f"{MEMORY}Step Temp Press\n0 1 2\n{shake}10 3 4\n10 0.5\n20 5 6\n{LOOP}")
    assert table.to_dict() == {"Step": [0, 10, 20], "Temp": [1, 3, 5], "Press": [2, 4, 6]}
    assert "line 8: '10 0.5'" in said(table)


@pytest.mark.parametrize(
    ("commands", "line"),
    [
        ("", "2.7E-06 -1.5 0.25"),
        ('fix p all print 10 "$s $P $T"\n', "10 4 3"),
        ("", "5 1 2WARNING: from another rank (src/fix.cpp:1)"),
    ],
)
def test_not_even_if_they_are_as_many_as_a_row_has(commands, line):
    table = read(f"{commands}{MEMORY}Step Temp Press\n   0  1  2\n{line}\n  10  3  4\n{LOOP}")
    assert table.to_dict() == {"Step": [0, 10], "Temp": [1, 3], "Press": [2, 4]}
    assert line in said(table)


@pytest.mark.parametrize("silenced", [" file a screen no\n", "\nunfix p\n"])
def test_a_fix_print_that_writes_elsewhere_costs_no_rows(silenced):
    log = f'fix p all print 10 "$s $T"{silenced}{MEMORY}Step Temp\n 0 1\n10 2\n{LOOP}'
    assert columns(log)["Step"] == [0, 10]


@pytest.mark.parametrize(
    "top",
    [
        f"{MEMORY}  TimeStep   v_t\n",
        "# Time-averaged data for fix 1\n# TimeStep v_t\n",
        "# Time-averaged data for fix 1\nTimeStep v_t\n",
    ],
)
@pytest.mark.parametrize("separator", [" ", ",", ", "])
def test_lammps_takes_the_user_s_titles_and_number_formats(top, separator):
    rows = "10~1\n20~2.5\n".replace("~", separator)
    assert columns(top + rows) == {"TimeStep": [10, 20], "v_t": [1, 2.5]}


@pytest.mark.parametrize(
    ("top", "extra"),
    [
        ("# Spatial-averaged data for fix 1\n# Timestep Number-of-bins", ""),
        ("# Time-correlated data for fix 1\n# Timestep Number-of-time-windows", ""),
        ("# Histogrammed data for fix 1\n# TimeStep Number-of-bins All Out Min Max", " 9 0 -1 1"),
    ],
)
def test_other_fixes_write_sections_too(top, extra):
    text = f"{top}\n# Bin n\n10 2{extra}\n1 4\n2 5\n20 2{extra}\n1 6\n2 3\n"
    assert columns(text) == {"TimeStep": [10, 20], "n[1]": [4, 6], "n[2]": [5, 3]}


def test_openmm_s_last_reporter_is_the_default():
    first = '#"Step","Temperature (K)"\n' + "".join(f"{i},300.5\n" for i in range(9))
    second = '#"Step","Temperature (K)","Density (g/mL)"\n9,301.5,1.5\n10,302.5,1.25\n'
    assert columns(f"{first}Production\n{second}")["Density (g/mL)"] == [1.5, 1.25]


def test_a_namd_minimisation_is_pointed_out():
    table = read(
        "TCL: Minimizing for 1 steps\nETITLE: TS TEMP\nENERGY: 0 0\nENERGY: 1 0\n"
        "TCL: Running for 9 steps\nENERGY: 10 300\n"
    )
    assert table.rows == 3
    assert "warmup=2" in said(table)


def test_a_lammps_run_that_was_killed_keeps_its_rows():
    log = f"{MEMORY}Step Temp Press\n0 1 2\n10 3 4\n20 5\nslurmstepd: error: CANCELLED\n"
    assert columns(log)["Step"] == [0, 10]


@pytest.mark.parametrize("row", ["  20", "  20   ", "  20    1.", "  20    1.5"])
def test_a_half_written_first_row_starts_no_lammps_run(row):
    table = read(f"{lammps_run(0, 20)}{MEMORY}Step   Temp   Press\n{row}")
    assert (table.blocks, "cut off" in said(table)) == (1, True)


def test_a_first_row_with_no_line_end_is_kept_with_a_note():
    assert "no line end" in said(read(f"{MEMORY}Step Temp\n0 1."))
    assert "no line end" in said(read(f"{lammps_run(0, 20)}{MEMORY}Step Temp Press\n20 1 2."))


def test_a_cut_multi_line_record_is_left_out():
    text = FILES["lammps-multi"][1]
    table = read(text[: text.rindex("Press")])
    assert table["Step"].tolist() == [0]
    assert "step 10, which is cut off" in said(table)


def test_a_cut_vector_section_is_left_out():
    table = read(FILES["ave-time-vector"][1].removesuffix("2 3.5\n"))
    assert table["TimeStep"].tolist() == [10]
    assert "step 20, which is cut off" in said(table)


def test_xvg_sets_are_blocks_with_their_own_legends():
    text = '@ xaxis label "t"\n@ legend string 0 "a"\n@ legend string 1 "b"\n0 1\n&\n0 2\n&\n'
    assert [columns(text, block=i) for i in (0, 1)] == [{"t": [0], "a": [1]}, {"t": [0], "b": [2]}]
    assert "legends" not in said(read(text))
    assert "2 legends" in said(read(text.removesuffix("0 2\n&\n")))


def test_plumed_fields_that_change_start_a_block():
    text = "#! FIELDS time a\n0 1\n#! FIELDS time b a\n1 2 3\n"
    assert columns(text) == {"time": [1], "b": [2], "a": [3]}
    assert "block 1 of the file's 2" in said(read(text))


@pytest.mark.parametrize("header", ["#! FIELDS time a b", "time a b"])
@pytest.mark.parametrize("line_end", ["", "\n"])
def test_a_row_that_a_restart_cut_off_is_left_out(header, line_end):
    table = read(f"{header}\n0 1 2\n1 1 2\n2 3.{line_end}{header}\n2 5 6\n")
    assert table["a"].tolist() == [1, 1, 5]
    assert "line 4" in said(table)


def test_namd_rows_with_no_title_get_the_usual_names():
    assert columns("ENERGY: " + " ".join(map(str, range(20))) + "\n")["TEMP"] == [11]


@pytest.mark.parametrize("separator", [",", "\t", " ", ";", ", ", " | "])
def test_openmm_takes_any_separator(separator):
    text = '#"Step"~"Total Energy (kJ/mole)"~"Speed (ns/day)"\n1~-2.5~--\n2~-3.5~14.1\n'
    table = read(text.replace("~", separator))
    assert table.to_dict() == {
        "Step": [1, 2],
        "Total Energy (kJ/mole)": [-2.5, -3.5],
        "Speed (ns/day)": [None, 14.1],
    }


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "f4", "i2"])
@pytest.mark.parametrize("order", "CF")
def test_npy_columns_are_float64(dtype, order):
    data = npy(np.array([[1, 2], [3, 4], [5, 6]], dtype=dtype, order=order))
    for table in (read(data), read(gzip.compress(data))):
        assert table.to_dict() == {"0": [1, 3, 5], "1": [2, 4, 6]}
        assert table["0"].dtype == np.float64


def test_npy_vectors_and_records():
    assert columns(npy(np.arange(3))) == {"0": [0, 1, 2]}
    records = np.array([(1, "é", b"x")], dtype=[("n", "i1"), ("u", "U2"), ("s", "S1")])
    assert columns(npy(records)) == {"n": [1], "u": ["é"], "s": ["x"]}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (npy(np.array([{}, 1], dtype=object)), "pickled objects"),
        (pickle.dumps([1.0, 2.0]), "binary"),
        (npy(np.zeros((2, 2, 2))), r"shape \(2, 2, 2\)"),
        (npy(np.zeros(3, complex)), "complex128"),
        (npy(np.zeros(0)), "empty"),
        (npy(np.zeros(3))[:-1], "cut off"),
        (npy(np.zeros(3)) * 2, "further data"),
        (npy(np.zeros(3)).replace(b"(3,), }" + b" " * 15, b"(3000000000000000,), }"), "cut off"),
        (npy(np.zeros(3))[:30], "header"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_arrays_that_are_no_table_are_refused(data, cause):
    with pytest.raises(sr.ReadError, match=cause):
        read(data)
