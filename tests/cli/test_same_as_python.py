"""The command is `load` and `analyze_many`, with flags and printing."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import steadyrun as sr


def records(dataset, **options):
    results = sr.analyze_many(dataset, **options).values()
    return [result.to_dict() for result in results]


def test_every_sample_gives_the_same_json(run, shared):
    for entry in json.loads((shared / "samples" / "expected.json").read_text()):
        path = shared / "samples" / entry["file"]
        dataset = sr.load(path)
        assert run(path, "--json").out == json.dumps(records(dataset), indent=2) + "\n", path
        assert not any(re.search(r"(?<!\S)--[a-z]", note) for note in dataset.notes), path


@pytest.mark.parametrize(
    ("flags", "reading", "analysis"),
    [
        ("--by run", {"by": "run"}, {}),
        ("--group key -c x --rtol 1%", {"group": "key", "columns": "x"}, {"rtol": 0.01}),
        ("--by run --time-weighted", {"by": "run", "time_weighted": True}, {}),
        ("--by 0 --group key --warmup common", {"by": 0, "group": "key"}, {"warmup": "common"}),
        ("--time y --nan-policy omit", {"time": "y"}, {"nan_policy": "omit"}),
    ],
)
def test_flags_are_arguments(run, write, noise, flags, reading, analysis):
    rows = np.arange(4000)
    columns = {
        "run": rows // 2000,
        "time": np.abs(noise[0]).reshape(2, -1).cumsum(axis=1).ravel(),
        "key": ["a", "b"] * 2000,
        "x": [None, *(noise[1] + 20 * (rows % 2000 < 99))[1:]],
        "y": noise[2],
        "z": [None, np.nan, *noise[3, 2:]],
    }
    file = write("a.csv", columns)
    expected = records(sr.load(file, **reading), **analysis)
    assert json.loads(run(file, "--json", *flags.split()).out) == expected


def test_notes_name_flags_and_leave_the_file_s_own_words_alone(run, write, noise):
    file = write(
        "a.csv", {"[run number]": np.arange(4000) // 900, "by=": "a" * 4000, "x": noise[0]}
    )
    said = run(file).err
    assert "--by '[run number]' treats" in said
    assert "by= (text)" in said
    Path("b.csv").write_text("a\n1,5\n2,5\n")
    assert "--decimal , or --decimal ." in run("b.csv").err
    with pytest.raises(sr.ReadError, match="decimal=',' or"):
        sr.load("b.csv")


def test_the_closing_line(run, md, write, columns, noise):
    cut = sr.analyze(columns["Density (g/mL)"]).warmup
    assert run(md).out.splitlines()[-1] == (
        f"All 2 metrics are steady from {100 + cut / 2:g} ps, after {cut} rows; "
        "Density (g/mL) settles last."
    )
    assert "steady from" in run(md, "--rtol", 1e-9).out.splitlines()[-1]
    drifting = write("a.csv", columns | {"up": noise[2] + np.arange(4000) / 99})
    assert run(drifting).out.endswith("held up by up (not steady).\n")
    assert run(write("b.csv", {"x": noise[0]}), "--warmup", 0).out.endswith("the first row.\n")


def test_a_common_warm_up_in_each_command(run, md, columns):
    cut = sr.analyze(columns["Density (g/mL)"]).warmup
    Path("c.toml").write_text('warmup = "common"\n')
    for words in ("--warmup common", "--config c.toml", "scan --warmup common"):
        found = run(*words.split(), md, "--json").records().values()
        assert [record["warmup"] for record in found] == [cut, cut]
    refused = run("watch", md, "--rtol", 0.1, "--warmup", "common")
    assert (refused.status, "cannot be common" in refused.err) == (2, True)


def test_an_overloaded_queue_passes_no_check_and_stops_no_watch(run, write):
    rng = np.random.default_rng(0)
    service = rng.exponential(20, 4000)
    wait = np.cumsum(service - rng.exponential(1, 4000))
    file = write("q.csv", {"step": range(4000), "wait_time": wait, "service_time": service})
    outcome = run(file, "--check", "--json")
    assert (outcome.status, outcome.records()["wait_time"]["status"]) == (1, "not_steady")
    watch = ("watch", file, "--rtol", 0.2, "--timeout", 0)
    assert (run(*watch).status, run(*watch, "-c", "service_time").status) == (1, 0)


def test_watch_and_the_analysis_agree_on_a_restarted_file(run, noise):
    rows = [*zip(range(3000), noise[0] + 9 * (np.arange(4000) >= 2000), strict=False)]
    rows += zip(range(2000, 6000), noise[1], strict=True)
    Path("COLVAR").write_text("#! FIELDS time x\n" + "".join(f"{t} {x}\n" for t, x in rows))
    watched = run("watch", "COLVAR", "--atol", 0.1, "--timeout", 0, "--json").records()["x"]
    assert watched == run("COLVAR", "--atol", 0.1, "--json").records()["x"]
    assert watched["samples"] == 6000
