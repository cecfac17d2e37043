"""Formats from outside the package: registered, installed, and broken."""

import gzip
import io
import json
import os
import subprocess
import sys
import textwrap

import numpy as np
import pytest
from reader_fixtures import codes, load, read

import steadyrun as sr
from steadyrun._series.follow import Follower
from steadyrun.formats import Format, _registry, register

X = np.random.default_rng(0).normal(size=(2, 3, 500))


@pytest.fixture(autouse=True)
def own_registry(monkeypatch):
    registry = _registry._all()
    own = {name: kind for name, kind in registry.formats.items() if _registry._is_builtin(kind)}
    monkeypatch.setattr(registry, "formats", own)
    monkeypatch.setattr(registry, "broken", {})


class Tally(Format):
    name = "tally"
    bookkeeping = "cpu"

    @staticmethod
    def recognises(head):
        return head.startswith("TALLY")

    def line(self, text):
        if text.startswith("TALLY"):
            block = self.reopen(text.split()[1:])
            block.roles, block.labels = {"cohort": "step"}, {"k": "k-eff"}
            block.adaptation = [range(2)]
        else:
            self.add_row(self.block, text)


TALLY = "TALLY cpu k cohort\n" + "".join(f"0.5 {i % 5}.25 {i * i}\n" for i in range(9))


class Forks(Format):
    """A block for each benchmark, whose forks are replications."""

    name = "forks"
    side_by_side = True

    @staticmethod
    def recognises_bytes(head):
        return head.startswith(b"FORK\0")

    def read(self, file):
        file.seek(5)
        for name, forks in zip("ab", np.frombuffer(file.read()).reshape(X.shape), strict=True):
            scores = np.ma.masked_greater(forks.ravel(), 99)
            block = self.add_block(["fork", name], [np.repeat(range(3), 500), scores])
            block.roles["fork"] = "run"


def test_a_text_format_gets_encodings_gzip_cut_lines_and_following(write):
    assert register(Tally) is Tally
    assert "tally" in sr.formats.names()
    kept = [i % 5 + 0.25 for i in range(2, 9)]
    for content in (TALLY + "0.5 1", gzip.compress(TALLY.encode("utf-16"))):
        table, run = read(content), load(content)
        assert (table.format, list(table), table.rows) == ("tally", ["cpu", "k", "cohort"], 9)
        assert (list(run), run["k-eff"].tolist(), run.time_column) == (["k-eff"], kept, "cohort")
    assert list(load(TALLY, "k")) == ["k-eff"]
    assert Follower(write(TALLY)).poll().columns["k-eff"].tolist() == kept


def test_a_binary_format_reads_files_streams_and_gzip(write):
    register(Forks)
    data = b"FORK\0" + X.tobytes()
    expected = [sr.analyze_replications(list(forks)) for forks in X]
    for path in (write(data), io.BytesIO(data), write(gzip.compress(data), "packed")):
        assert list(sr.analyze_many(sr.load(path)).values()) == expected
    assert (list(load(data, block=0)), read(data).blocks) == (["a"], 2)
    assert load(b"FORK\0" + np.float64(100).tobytes() + data[13:]).missing == {"a": 1}
    with pytest.raises(sr.ReadError, match="only plain text can be followed, not forks"):
        Follower(write(data)).poll()


def test_progress_through_a_binary_file(tmp_path):
    np.save(tmp_path / "x.npy", np.zeros(500_000))
    calls, size = [], (tmp_path / "x.npy").stat().st_size
    sr.read(tmp_path / "x.npy", progress=lambda *call: calls.append(call))
    assert (calls, calls[-1], len(calls)) == (sorted(calls), (size, size), 4)


def test_a_format_can_refuse_a_file_by_name():
    @register
    class Dump(Format):
        name = "dump"
        recognises = staticmethod(lambda head: head.startswith("ATOMS"))

        def start(self, head):
            raise self.error("the file is a trajectory, not a series")

    with pytest.raises(sr.ReadError, match=r"^<stream>: the file is a trajectory"):
        read("ATOMS\n1 2\n")


def test_a_fault_in_a_format_names_it_and_costs_nothing_else():
    register(Forks)
    with pytest.raises(sr.ReadError, match="the format 'forks' failed with ValueError"):
        read(b"FORK\0" + bytes(8))
    register(type("Nosy", (Format,), {"name": "nosy", "recognises": lambda head: 1 / 0}))
    table = read("a,b\n1,2\n")
    assert (table.format, codes(table)) == ("csv", ["broken_plugin"])
    assert "'nosy' (ZeroDivisionError" in table.notes[0]


@pytest.mark.parametrize(("roles", "cause"), [({"k": "metrc"}, "role"), ({"K": "time"}, "column")])
def test_a_slip_in_a_declaration_is_an_error(roles, cause):
    @register
    class Careless(Tally):
        def end(self):
            self.block.roles = roles

    with pytest.raises(sr.ReadError, match=f"'tally' declares the unknown {cause}"):
        load(TALLY)


@pytest.mark.parametrize(
    ("attribute", "value"),
    [
        ("adaptation", [(0, 100)]),
        ("adaptation", range(2)),
        ("adaptation", [range(0, 4, 2)]),
        ("periods", {"k": "pi"}),
        ("periods", {"k": 0}),
        ("weights", "k"),
        ("weights", {"k": 1}),
        ("roles", ["k"]),
        ("labels", {"k": 1}),
        ("times", {"k": ["k"]}),
        ("time_unit", 1e-12),
    ],
)
def test_so_is_a_declaration_of_the_wrong_kind(attribute, value):
    @register
    class Careless(Tally):
        def end(self):
            setattr(self.block, attribute, value)

    with pytest.raises(sr.ReadError, match=f"^<stream>: the format 'tally' declares {attribute}"):
        load(TALLY)


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({}, "got None"),
        ({"name": "My Format"}, "'My Format'"),
        ({"name": "csv"}, "'csv' is taken"),
        ({"name": "a", "bookkeeping": "("}, "no regular expression"),
    ],
)
def test_a_malformed_format_is_not_registered(members, cause):
    before = sr.formats.names()
    with pytest.raises(ValueError, match=cause):
        register(type("Mine", (Format,), members))
    assert sr.formats.names() == before


def install(site, package, entry, code):
    """Lay out a package as an installer does."""
    (site / f"{package}.py").write_text(textwrap.dedent(code))
    (folder := site / f"{package}-1.0.dist-info").mkdir()
    (folder / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
    (folder / "entry_points.txt").write_text(f"[steadyrun.formats]\n{entry}\n")


def test_installed_plug_ins_serve_python_and_the_command(tmp_path):
    (site := tmp_path / "site").mkdir()
    plugin = """
        from steadyrun.formats import Format

        class Pairs(Format):
            name = "pairs"
            recognises = staticmethod(lambda head: head.startswith("x="))

            def line(self, text):
                self.add_cells(self.block or self.open(["x"]), [text[2:]])
    """
    install(site, "good", "pairs = good:Pairs", plugin)
    install(site, "absent", "needy = absent:Needy", "import no_such_module")
    install(site, "exits", "quitter = exits:Quitter", "raise SystemExit(3)")
    install(site, "garbled", "no equals sign", "")
    install(site, "wrong", "number = wrong:value", "value = 3")
    (tmp_path / "out").write_text("".join(f"x={x}\n" for x in X[0, 0]))
    path = os.pathsep.join([str(site), *filter(None, [os.environ.get("PYTHONPATH")])])

    def python(*words):
        env = os.environ | {"PYTHONPATH": path}
        command = [sys.executable, *words]
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)

    script = "import steadyrun as sr; run = sr.load('out'); print(run, sum(run['x']))"
    library, command = python("-c", script), python("-m", "steadyrun", "out", "--json")
    assert f"{sum(X[0, 0])}\n" in library.stdout
    assert json.loads(command.stdout)[0].items() >= sr.analyze(X[0, 0]).to_dict().items()
    for name in (
        "'needy' (ModuleNotFoundError",
        "'quitter'",
        "'garbled-1.0",
        "'number' (TypeError",
    ):
        assert name in library.stdout
        assert name in command.stderr
    assert "no_such_module" in python("-m", "steadyrun", "out", "--format", "needy").stderr
