"""How the command behaves towards shells, terminals and spreadsheets."""

import csv
import io
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import steadyrun as sr
from steadyrun._cli import analyze, compare, console, scan, simulate, watch

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and signals")


@pytest.mark.parametrize("command", [[], ["watch"], ["compare"], ["scan"], ["simulate"]])
def test_help_has_examples_and_version_has_the_version(run, command):
    outcome = run(*command, "--help")
    assert (outcome.status, outcome.err) == (0, "")
    assert "example" in outcome.out
    assert run(*command, "--version") == (0, f"steadyrun {sr.__version__}\n", "")


@pytest.mark.parametrize("command", [analyze, watch, compare, scan, simulate])
def test_the_manual_names_every_flag(command):
    manual = (Path(__file__).parents[2] / "docs" / "cli.md").read_text(encoding="utf-8")
    flags = set(re.findall(r"--[a-z][a-z-]*", command.parser().format_help()))
    assert flags <= set(re.findall(r"--[a-z][a-z-]*", manual))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "name a FILE"),
        ("md.csv --jsno", "did you mean --json?"),
        ("md.csv --conf 0.9", "unknown option --conf"),
        ("md.csv --json --csv", "not allowed"),
        ("md.csv --confidence 95", "'95'"),
        ("md.csv --rtol nan", "'nan'"),
        ("md.csv --atol 0", "'0'"),
        ("md.csv --warmup 1.5", "'1.5'"),
        ("md.csv --warmup 1e30", "warmup"),
        ("md.csv --method best", "mser5y"),
        ("md.csv --encoding nonsense", "nonsense"),
        ("md.csv --block 7", "7"),
        ("md.csv --config absent.toml", "absent.toml"),
        ("md.csv --config md.csv", "md.csv"),
        ("md.csv --plot md.csv", ".png"),
        ("md.csv --plot nowhere/a.png", "nowhere"),
        ("- -", "only once"),
        ("wacth", "did you mean watch?"),
        ("simulate", "mm1"),
        ("simulate mm2", "did you mean mm1?"),
        ("simulate mm1 -n 0", "'0'"),
        ("simulate mm1 --seed -1", "'-1'"),
        ("scan", "name a FILE"),
        ("watch md.csv", "--rtol or --atol"),
        ("watch - --rtol 0.1", "standard input"),
        ("watch md.csv --rtol 0.1 --interval 0", "'0'"),
    ],
)
def test_bad_usage_gets_one_line_and_status_2(run, md, arguments, cause):
    outcome = run(*arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    (line,) = outcome.err.splitlines()
    assert cause in line
    assert "bug" not in line


def test_files_may_be_named_like_flags_or_commands(run, write, columns):
    assert run("--check", "--", write("-a.csv", columns)).status == 0
    assert run("./" + write("scan", columns), "--check").status == 0


@pytest.mark.skipif(sys.flags.dev_mode, reason="development mode shows the traceback")
def test_a_bug_is_not_mistaken_for_a_verdict(run, md, monkeypatch):
    monkeypatch.setattr(analyze, "estimate_metrics", None)
    outcome = run(md, "--check")
    assert outcome.status == 2
    assert "TypeError" in outcome.err


@pytest.mark.parametrize("command", [[], ["scan"], ["watch", "--atol", 1]])
@pytest.mark.parametrize("style", [[], ["--csv"], ["--json"], ["-c", "red"]])
def test_control_characters_never_reach_the_terminal(run, write, noise, command, style):
    name = "red\x1b[31m\x9b\u202e"
    file = write("a\u202e.csv", {name: noise[0], "note\x1b[2J": ["a"] * 4000})
    outcome = run(*command, file, *style)
    assert "red\\" in outcome.out + outcome.err
    assert (outcome.out + outcome.err).replace("\n", "").isprintable()
    if style == ["--json"]:
        assert list(outcome.records()) == [name]


@pytest.mark.parametrize("command", [[], ["scan"]])
@pytest.mark.parametrize("name", ["=1+1", "+a", "-a", "@SUM(A1)", "\uff1da", 'a",b;=c'])
def test_a_spreadsheet_sees_no_formula(run, write, noise, command, name):
    out = run(*command, write("=a.csv", {"x": noise[1], name: noise[0] - 9}), "--csv").out
    row = list(csv.DictReader(io.StringIO(out)))[-1]
    assert row["file"] == "'=a.csv"
    assert row["column"] == (name.replace(";", ";'") if ";" in name else f"'{name}")
    assert float(row["mean"]) < -8


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_terminal_that_lacks_a_character_gets_an_escape(spawn, write, noise, encoding):
    file = write("λ.csv", {"温度": noise[0], "b": noise[0]})
    process = spawn(file, env={"PYTHONIOENCODING": encoding})
    heading, _, first, second, *_ = process.communicate()[0].decode("ascii").splitlines()
    assert process.returncode == 0
    assert heading.startswith(r"\u03bb.csv")
    assert first == r"\u6e29\u5ea6" + second[12:]


def test_simulate_writes_the_process_exactly(run):
    outcome = run("simulate", "mm1", "-n", "7e4", "--seed", 2**60 + 1)
    expected = sr.processes.get("mm1")(70_000, seed=2**60 + 1)
    np.testing.assert_array_equal(np.loadtxt(io.StringIO(outcome.out)), expected)
    assert all(name in run("simulate", "--help").out for name in sr.processes.names())


def test_simulate_pipes_into_the_analysis(spawn):
    source = spawn("simulate", "mm1", "-n", 100_000, "--seed", 3)
    (record,) = json.loads(spawn("-", "--json", stdin=source.stdout).communicate()[0])
    expected = sr.analyze(sr.processes.get("mm1")(100_000, seed=3)).to_dict()
    assert record.items() >= {"column": "mm1", **expected}.items()


@posix
@pytest.mark.parametrize("arguments", ["simulate white -n 1e5", "md.csv -q", "--help"])
def test_a_closed_pipe_ends_the_command_silently(spawn, md, arguments):
    reader, writer = os.pipe()
    os.close(reader)
    process = spawn(*arguments.split(), stdout=writer)
    os.close(writer)
    assert (process.communicate()[1], process.returncode) == (b"", 141)


@posix
@pytest.mark.parametrize("arguments", ["md.csv md.csv", "md.csv --json", "scan md.csv"])
def test_a_closed_pipe_does_not_cost_the_picture(spawn, md, arguments):
    pytest.importorskip("matplotlib")
    reader, writer = os.pipe()
    os.close(reader)
    process = spawn(*arguments.split(), "-c", 1, "-q", "--plot", "a.png", stdout=writer)
    os.close(writer)
    process.communicate()
    assert (process.returncode, os.path.exists("a.png")) == (141, True)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_an_error_for_results_but_not_for_notes(spawn, md):
    with open("/dev/full", "w") as full:
        results, notes = spawn(md, "-q", stdout=full), spawn(md, stderr=full)
    (line,) = results.communicate()[1].splitlines()
    assert b"standard output" in line
    assert b"Pressure" in notes.communicate()[0]
    assert (results.returncode, notes.returncode) == (2, 0)


@posix
def test_ctrl_c_ends_the_command_without_a_traceback(spawn, md):
    process = spawn(md, "-", "-q", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    assert process.stdout.readline().startswith(b"md.csv")
    process.send_signal(signal.SIGINT)
    assert (process.communicate()[1], process.returncode) == (b"", 130)


@pytest.mark.parametrize(
    ("terminal", "flags", "shown"), [(True, [], True), (True, ["-q"], False), (False, [], False)]
)
def test_a_long_read_shows_a_bar_on_a_terminal_only(run, md, monkeypatch, terminal, flags, shown):
    monkeypatch.setattr(console, "_PROGRESS_DELAY", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    outcome = run(md, *flags)
    assert ("%|" in outcome.err) == shown
    assert "%|" not in outcome.out


def test_a_plain_run_imports_nothing_it_does_not_need(md):
    code = (
        "import sys, numpy; before = set(sys.modules); from steadyrun._cli import main;"
        "main(['md.csv']); print(*set(sys.modules) - before)"
    )
    out = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    loaded = set(out.splitlines()[-1].split())
    assert "steadyrun._series.load" in loaded
    slow = {"tqdm", "matplotlib", "json", "tomllib", "difflib", "numpy.ma", "importlib.metadata"}
    assert not loaded & slow
