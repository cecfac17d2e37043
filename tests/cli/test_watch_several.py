"""A watch ends well only if every series has converged, in every file."""

import json
import time
from pathlib import Path

import numpy as np
import pytest
from format_fixtures.systems import BEHAVIOR_SPACE

import steadyrun as sr

NOW = ("--rtol", "0.05", "--timeout", "0", "--json")


@pytest.fixture
def vectors(noise):
    rows = (f"0 {i} {5 + x}\n1 {i}.5 {i + x}\n" for i, x in enumerate(noise[0]))
    top = "vector 0 N.a wait TV\nvector 1 N.b wait TV\nvector 2 N.c drops TV\n"
    Path("run.vec").write_text(top + "".join(rows))
    return "run.vec"


def test_one_vector_that_drifts_holds_up_the_watch(run, vectors):
    for columns in ((), ("-c", "wait")):
        outcome = run("watch", vectors, *columns, *NOW)
        assert (outcome.status, list(outcome.records())) == (1, ["wait N.a", "wait N.b"])
        assert "wait N.b" in outcome.err.splitlines()[-1]
    assert run("watch", vectors, "-c", "wait N.a", *NOW).status == 0


def test_a_vector_that_has_yet_to_come_is_awaited(run, vectors):
    outcome = run("watch", vectors, "-c", "wait N.a", "-c", "drops", *NOW)
    assert (outcome.status, list(outcome.records())) == (1, ["wait N.a"])
    assert "no column 'drops'" in outcome.err.splitlines()[-1]


def test_a_nan_in_one_vector_ends_the_watch(run, vectors):
    with Path(vectors).open("a") as file:
        file.write("2 1 nan\n")
    outcome = run("watch", vectors, "--rtol", "0.05", "--timeout", "60")
    assert (outcome.status, "Gave up" in outcome.err) == (1, False)


@pytest.mark.parametrize(("shift", "status"), [(0, 0), (3, 1)])
def test_runs_are_pooled_and_must_agree(run, write, noise, shift, status):
    values = 5 + noise + shift * np.arange(4)[:, None]
    steps = np.repeat(range(4000), 4)
    write("a.csv", {"[run number]": [1, 2, 3, 4] * 4000, "[step]": steps, "x": values.T.ravel()})
    outcome = run("watch", "a.csv", *NOW)
    assert (outcome.status, outcome.records()["x"]["runs"]) == (status, 4)


def test_a_declared_period_gives_the_circular_mean(run, noise):
    angles = (3.05 + 0.2 * noise[0] + np.pi) % (2 * np.pi) - np.pi
    rows = "".join(f"{i} {phi} {5 + noise[1, i]}\n" for i, phi in enumerate(angles))
    Path("COLVAR").write_text(
        f"#! FIELDS time phi d\n#! SET min_phi -pi\n#! SET max_phi pi\n{rows}"
    )
    loaded = {name: r.to_dict() for name, r in sr.analyze_many(sr.load("COLVAR")).items()}
    checked = run("COLVAR", "--check", "--json")
    watched = run("watch", "COLVAR", "--atol", "1", "--timeout", "60", "--json")
    assert (checked.status, watched.status) == (0, 0)
    assert ("circular" in checked.err, "circular" in watched.err) == (True, True)
    for records in (loaded, checked.records(), watched.records()):
        truth = np.angle(np.exp(1j * angles[records["phi"]["warmup"] :]).mean())
        assert records["phi"]["mean"] == pytest.approx(truth, rel=1e-12)


@pytest.fixture
def files(write, noise):
    return [write(f"{i}.csv", {"x": 5 + x, "y": 3 + x[::-1]}) for i, x in enumerate(noise[:3])]


def test_files_are_pooled_as_the_main_command_pools_them(run, files):
    flags = (*files, "--replications", "--derive", "r = mean(x) / mean(y)")
    outcome = run("watch", *flags, *NOW)
    assert (outcome.status, outcome.records()["r"]["runs"]) == (0, 3)
    assert outcome.records() == run(*flags, "--rtol", 0.05, "--json").records()


def test_each_file_must_converge_if_they_are_not_pooled(run, write, files, noise):
    assert run("watch", *files, *NOW).status == 0
    drifting = write("d.csv", {"x": np.arange(4000) + noise[0]})
    outcome = run("watch", *files, drifting, *NOW)
    assert (outcome.status, "d.csv: Metric 'x'" in outcome.err) == (1, True)
    assert [r["converged"] for r in json.loads(outcome.out)] == [True] * 6 + [False]


@pytest.mark.parametrize("flags", [(), ("--replications",)])
def test_a_file_that_has_yet_to_come_is_awaited(run, files, flags):
    outcome = run("watch", *files, "late.csv", *flags, *NOW)
    assert (outcome.status, "late.csv does not exist" in outcome.err) == (1, True)
    assert not any(record["converged"] for record in json.loads(outcome.out))


def test_pooled_files_must_differ_and_have_the_same_columns(run, write, files, noise):
    assert "named twice" in run("watch", *files, "./0.csv", "--replications", *NOW).err
    flags = ("watch", *files, write("x.csv", {"x": 5 + noise[3]}), "--replications", *NOW)
    assert (run(*flags).status, "x.csv does not" in run(*flags).err) == (2, True)
    assert run(*flags, "-c", "x").records()["x"]["runs"] == 4


def test_a_file_that_is_replaced_starts_again_alone(run, write, files, noise, monkeypatch):
    write("0.csv", {"x": 50 + noise[0], "y": noise[1]})
    monkeypatch.setattr(
        time,
        "sleep",
        lambda _: write("0.csv", {"x": 5 + noise[3, :3000], "y": 3 + noise[3, :3000]}),
    )
    outcome = run("watch", *files, "--replications", "--rtol", 0.05, "--timeout", 20, "--json")
    assert (outcome.status, outcome.records()["x"]["samples"]) == (0, 11_000)


def test_a_tolerance_for_a_name_that_comes_late_is_not_dropped(run, noise, monkeypatch):
    def sweep(rows):
        top = f'{BEHAVIOR_SPACE}"[run number]","a","size","[step]","x"\n'
        cells = ((1 + i // 2000, i % 2000, 5 + noise[0, i]) for i in range(rows))
        Path("a.csv").write_text(top + "".join(f"{n},7,{n},{step},{x}\n" for n, step, x in cells))

    sweep(2000)
    monkeypatch.setattr(time, "sleep", lambda _: sweep(4000))
    flags = ("watch", "a.csv", "--rtol", 0.1, "--rtol", "x[size=1]=1e-5")
    outcome = run(*flags, "--timeout", 20)
    assert (outcome.status, "start the watch again" in outcome.err) == (2, True)
    assert run(*flags, "--timeout", 0, "--json").records()["x[size=1]"]["status"] == "imprecise"
