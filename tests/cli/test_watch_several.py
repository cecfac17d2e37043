"""A watch ends well only if every series has converged, and never on an angle."""

from pathlib import Path

import numpy as np
import pytest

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


def test_a_periodic_column_is_never_ok(run, noise):
    angles = (3.05 + 0.2 * noise[0] + np.pi) % (2 * np.pi) - np.pi
    rows = "".join(f"{i} {phi} {5 + noise[1, i]}\n" for i, phi in enumerate(angles))
    Path("COLVAR").write_text(
        f"#! FIELDS time phi d\n#! SET min_phi -pi\n#! SET max_phi pi\n{rows}"
    )
    loaded = {name: r.to_dict() for name, r in sr.analyze_many(sr.load("COLVAR")).items()}
    checked = run("COLVAR", "--check", "--json")
    watched = run("watch", "COLVAR", "--atol", "1", "--timeout", "60", "--json")
    assert (checked.status, watched.status) == (1, 1)
    assert "periodic" in watched.err.splitlines()[-1]
    for records in (loaded, checked.records(), watched.records()):
        assert (records["phi"]["converged"], records["d"]["status"]) == (False, "ok")
        assert "periodic" in records["phi"]["reason"]
    assert run("watch", "COLVAR", "-c", "d", *NOW).status == 0
