"""Broken, ambiguous and oversized files get the file, the line and the cause."""

import gzip
import io
import pickle

import pytest
from reader_fixtures import MEMORY, read, said

import steadyrun as sr
from steadyrun.formats import _errors

ROWS = "".join(f"{i},{i}.5\n" for i in range(500))


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", None, "the file is empty"),
        ("a,b\n", None, "no rows of numbers"),
        ('{"a": "b"}\n', None, "JSON"),
        ("LAMMPS (2 Aug 2023)\nERROR: Unknown command\n", None, "no rows in this lammps-log"),
        (f"a,b\n{ROWS}1\n{ROWS}", 502, "1 cell, but the table has 2 columns"),
        (f"a,b\n{ROWS}1\n", 502, "1 cell, but the table has 2 columns"),
        (f"a,b\n1\n{ROWS}", 2, "1 cell"),
        (f"a,b\n{ROWS}1,2,3", 502, "3 cells"),
        (f"a,b\n{ROWS}1,1.2.3\n", 502, "'1.2.3' in column 'b' is not a number"),
        (f"a,b\n0,about 5\n{ROWS}", 2, "'about 5' in column 'b'"),
        (f"a,b\nfirst,5\n{ROWS}", 2, "'first' in column 'a'"),
        (f"a,b\n# remark\nfirst,5\n{ROWS}", 3, "'first' in column 'a'"),
        (f"a,\nfirst,5.125\n{ROWS}", 2, "'first' in column 'a'"),
        (f"0,x\n{ROWS}", 1, "'x' in column '1'"),
        (f"a,b\n{ROWS}oops\n{ROWS}", 502, "'oops' is not a row"),
        (f"a,b\n{ROWS}1,10²\n", 502, "is not a number"),
        ("a b\n1 2\n3 4\n5\n6 7\n", 4, "1 cell"),
        ("a b\n1 2\n3 4\n5 x\n6 7\n", 4, "'x' in column 'b'"),
        ("a b c\n1 2 3\n1 2 3\n1 2.0-3.0\n1 2 3\n", 4, "2 cells"),
        ("x\nabout 1.5\n2\n3\n", 2, "2 cells"),
        ("x\n1\n2\nabc\n3\n", 4, "'abc' is not a row"),
        ("x\n1\n2\n" + "\n" * 500 + "3x\n", 504, "'3x' in column 'x'"),
        ("x\n1\n2\n[4.5]\n", 4, "is not a number"),
        ("a,b\n1,5,2,5\n2,5,3,5\n", 2, "4 cells, but the header on line 1 has 2 names"),
        ('a,b\n1,"1,234"\n', 2, "could mark decimals or thousands"),
        ("a\n1,5\n2,5\n", 2, "could be one number or two"),
        ("a;b\n1,5;2,5\n1,5;2.5\n", 3, "decimal mark ','"),
        ('a,b\n1,x\n2,"y\n3,z\n4,z\n', 3, "quote is never closed"),
        ('a,b\n1,x\n2,"y\n3,"z\n4,z\n', 3, "quote is never closed"),
        ("a,b\n1,2\n\0\0\0\n3,4\n", 3, "zero bytes"),
        (f"{MEMORY}Step T P\n0 1 2\n1 1x 2\n", 4, "'1x' in column 'T'"),
        ("#! FIELDS time a\n0 1 2\n", 2, "3 cells"),
        (b"PK\x03\x04....", None, "zip archive"),
        (b"a.csv".ljust(257, b"\0") + b"ustar\0", None, "tar archive"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\n", None, "binary, and in no known format"),
        (gzip.compress(b"1\n2\n")[:-8] + bytes(8), None, "gzip data is damaged"),
        (gzip.compress(gzip.compress(b"1\n")), None, "still packed"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_the_message_names_the_file_the_line_and_the_cause(content, line, cause, write):
    path = write(content)
    with pytest.raises(sr.ReadError, match=cause) as caught:
        sr.read(path)
    assert caught.value.line == line
    assert str(caught.value).startswith(f"{path}, line {line}: " if line else f"{path}: ")
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_line_far_down_has_its_number():
    with pytest.raises(sr.ReadError, match="line 400002"):
        read("a,b\r\n" + "1.5,2.5\r\n" * 400_000 + "1,x\r\n")


def test_control_characters_are_escaped_in_messages():
    with pytest.raises(sr.ReadError) as caught:
        read("a,\x1b[2J\n1,2\n3,4\n5,\x1b[31m\n")
    assert str(caught.value).isprintable()


def test_a_gzip_stream_that_is_still_being_written_gives_its_whole_lines():
    table = read(gzip.compress(f"a,b\n{ROWS}".encode())[:-200])
    assert 0 < table.rows < 500
    assert table["b"].tolist() == [i + 0.5 for i in range(table.rows)]
    assert "gzip data is cut off" in said(table)


class Endless(io.RawIOBase):
    def __init__(self, start, piece):
        self.pieces, self.piece, self.count = [start], piece, 0

    def read(self, size=-1):
        self.count += 1
        return self.pieces.pop() if self.pieces else self.piece


@pytest.mark.parametrize(
    ("start", "piece", "cause"),
    [
        (b"x\n1\n", b"1" * 2**20, "line 3: the line is longer than the limit of 16 MiB"),
        (gzip.compress(b"x\n"), gzip.compress(b"#\n" * 2**22), "200 times its packed size"),
    ],
    ids=["line", "unpacked size"],
)
def test_reading_stops_at_a_limit(start, piece, cause):
    stream = Endless(start, piece)
    with pytest.raises(sr.ReadError, match=cause):
        sr.read(stream)
    assert stream.count < 20


def test_the_limit_on_the_unpacked_size(monkeypatch):
    monkeypatch.setattr(_errors, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(sr.ReadError, match="unpacks to more than the limit"):
        read(gzip.compress(ROWS.encode()))


@pytest.mark.parametrize("start", ["", "#! FIELDS "])
def test_the_limit_on_columns(start):
    with pytest.raises(sr.ReadError, match="line 1: 250,001 columns are more than the limit"):
        read(start + "1 " * 250_001 + "\n")


@pytest.mark.parametrize(
    ("options", "error", "quoted"),
    [
        ({"format": "excel"}, ValueError, "'excel'"),
        ({"encoding": "klingon"}, ValueError, "'klingon'"),
        ({"decimal": ";"}, ValueError, "';'"),
        ({"block": 1.0}, TypeError, "1.0"),
    ],
)
def test_a_wrong_option_is_quoted(options, error, quoted):
    with pytest.raises(error, match=quoted):
        read("1\n", **options)


def test_a_wrong_path(tmp_path):
    with pytest.raises(FileNotFoundError):
        sr.read(tmp_path / "absent")
    with pytest.raises(TypeError, match="not 3"):
        sr.read(3)


def test_a_quoted_cell_of_too_many_lines_names_the_limit():
    text = "a,b\n" + "1,u\n" * 50 + '2,"x\n' + "y\n" * 60 + 'z"\n' + "4,v\n" * 100
    with pytest.raises(sr.ReadError, match=r"line 52: .* over 50 lines"):
        sr.read(io.StringIO(text))


def test_a_piece_of_a_quoted_cell_is_no_header():
    rows = '1.5 "u"\n' * 5000
    table = sr.read(io.StringIO("a b\n" + rows + '2.5 "x\n7.5 w\ny"\n' + rows))
    assert list(table) == ["a", "b"]
    assert (table["a"] == 1.5).sum() == 10_000
    assert "line 5002" in table.notes[0]
