"""Weights and periods that a file declares are used by themselves, and can be turned off."""

from pathlib import Path

import numpy as np
import pytest

import steadyrun as sr

WATCH = ["watch", "--rtol", 0.1, "--timeout", 0]


def write_columns(name, header, *columns):
    rows = (" ".join(map(str, (i, *row))) for i, row in enumerate(zip(*columns, strict=True)))
    Path(name).write_text("\n".join([header, *rows]) + "\n")
    return name


@pytest.fixture
def blocks(noise):
    """Energies that go with their weights, so that the two means are far apart."""
    return -10 + noise[0], 100 * np.exp(0.3 * noise[0])


@pytest.fixture
def scalar(blocks):
    return write_columns("a.scalar.dat", "# index LocalEnergy BlockWeight", *blocks)


@pytest.mark.parametrize("command", [[], WATCH])
def test_qmcpack_s_weights_are_used_with_a_note(run, scalar, blocks, command):
    flags = (*command, scalar, "--warmup", 0, "--json")
    weighted, plain = run(*flags), run(*flags, "--no-weights")
    assert list(weighted.records()) == ["LocalEnergy"]
    truth = np.average(blocks[0], weights=blocks[1])
    assert weighted.records()["LocalEnergy"]["mean"] == pytest.approx(truth, rel=1e-12)
    assert plain.records()["LocalEnergy"]["mean"] == pytest.approx(blocks[0].mean(), rel=1e-12)
    assert "'BlockWeight'; --no-weights turns" in weighted.err
    assert "Weighted" not in plain.err


@pytest.mark.parametrize("command", [[], WATCH])
def test_in_a_dmc_file_only_the_walkers_averages_are_weighted(run, blocks, command):
    energy, weights = blocks
    path = write_columns("a.dmc.dat", "# Index LocalEnergy Weight TrialEnergy", *blocks, energy)
    means = [r["mean"] for r in run(*command, path, "--warmup", 0, "--json").records().values()]
    truths = [np.average(energy, weights=weights), weights.mean(), energy.mean()]
    assert means == pytest.approx(truths, rel=1e-12)


def test_what_takes_no_weights_still_runs_and_says_so(run, scalar, blocks):
    for command in (["scan"], ["--method", "mser5"]):
        outcome = run(*command, scalar, "--json")
        assert (outcome.status, "takes no weights" in outcome.err) == (0, True)
        assert "Weighted" not in outcome.err
    found = outcome.records()["LocalEnergy"]
    assert found["mean"] == sr.analyze(blocks[0], method="mser5").mean
    assert "takes no weights" in found["reason"]


def test_weighted_runs_are_not_pooled_with_others(run, scalar, blocks):
    other = write_columns("b.dat", "# index LocalEnergy", blocks[0][::-1])
    assert "except with --no-weights" in run(scalar, other, "--replications").err
    assert run(scalar, other, "--replications", "--no-weights").status == 0


def colvar(name, angles, limit="pi"):
    top = f"#! FIELDS time phi\n#! SET min_phi -{limit}\n#! SET max_phi {limit}"
    return write_columns(name, top, angles)


def test_a_declared_period_can_be_overruled_but_not_ignored(run, noise):
    path = colvar("COLVAR", noise[0])
    plain = run(path, "--period", "phi=none", "--json").records()["phi"]
    assert plain["mean"] == sr.analyze(noise[0]).mean
    assert sr.load(path, period={"phi": None}).periods == {}
    assert run(path, "--method", "mser5", "--json").records()["phi"]["status"] == "not_steady"
    other = colvar("OTHER", noise[1], 180)
    for flags in ((path, other, "--replications"), ("compare", path, other)):
        assert "set one with --period" in run(*flags).err
        assert run(*flags, "--period", "phi=2pi").status == 0


def test_other_people_s_files(run, shared):
    angle = run(shared / "misreads" / "colvar_periodic", "--json").records()["omega"]
    assert (angle["mean"], angle["status"]) == (pytest.approx(3.05, abs=0.02), "ok")
    path = shared / "samples" / "qmcpack_diamond_dmc.s001.scalar.dat"
    table, flags = sr.read(path), (path, "-c", "LocalEnergy", "--json")
    plain = run(*flags, "--warmup", 2, "--no-weights").records()["LocalEnergy"]
    assert plain["mean"] == pytest.approx(-21.844975, abs=1e-6)  # as QMCPACK publishes it
    found = run(*flags).records()["LocalEnergy"]
    kept = slice(found["warmup"], None)
    truth = np.average(table["LocalEnergy"][kept], weights=table["BlockWeight"][kept])
    assert found["mean"] == pytest.approx(truth, rel=1e-12)
    assert found["ci"][0] < -21.844975 < found["ci"][1]
    assert found["standard_error"] == pytest.approx(0.001113, rel=0.3)
