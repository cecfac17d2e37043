"""The ACID, LAMMPS and stopping studies, with neither LAMMPS nor the peers installed."""

import math

import numpy as np
import pytest

import steadyrun as sr
from validation import acid, lammps_npt, lammps_runs, methods, scoreboard, stopping
from validation.scores import Fits


def table_rows(text):
    lines = [line for line in text.splitlines() if line.startswith("|")]
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]
    return {row[0]: row[1:] for row in rows}


@pytest.fixture
def naive_peer(monkeypatch):
    """Stand in for pyerrors with the error of independent samples, and record its inputs."""
    seen = []

    def naive(chains):
        seen.append(chains)
        return chains.std() / math.sqrt(chains.size)

    monkeypatch.setitem(methods.ERROR_BARS, "pyerrors", naive)
    return seen


@pytest.mark.parametrize("kernel", acid.KERNELS)
def test_an_acid_series_has_its_spectrum_and_unit_long_run_variance(kernel):
    n, chains = 512, 600
    x = acid.series(kernel, (n, chains), seed=0)
    window = np.hanning(n)
    powers = np.mean(np.abs(np.fft.rfft(x * window)) ** 2, axis=0) / np.sum(window**2)
    ratios = powers / acid.KERNELS[kernel](np.fft.rfftfreq(n))
    assert ratios[1:].reshape(8, -1).mean(axis=1) == pytest.approx(1, abs=0.05)
    assert acid.KERNELS[kernel](np.zeros(1)) == pytest.approx(1)
    assert n * np.mean(x.mean(axis=1) ** 2) == pytest.approx(1, abs=4 * math.sqrt(2 / chains))
    assert abs(np.corrcoef(x[:, 0], x[:, -1])[0, 1]) < 4 / math.sqrt(chains)


def test_acid_scores_by_hand():
    reach = methods.Z / 10
    rows = [[0, -reach, reach, 0.1], [1, 1 - 2 * reach, 1 + 2 * reach, 0.2], [0, *[np.nan] * 3]]
    entry = acid.entry(Fits(np.array(rows)), (25, 4))
    assert entry == "212.1 (+150.0) / 1.500 / 33.3, 1 with no interval"


def test_the_acid_command(monkeypatch, naive_peer, capsys):
    monkeypatch.setattr(acid, "SHAPES", ((2048, 1), (1024, 4)))
    acid.main(["--runs", "2", "--by-kernel", "--peers", "pyerrors"])
    rows = table_rows(capsys.readouterr().out)
    assert rows["Samples x chains"] == ["auto", "pyerrors"]
    assert {"2,048 x 1", "1,024 x 4", "`underdamped_two`"} <= set(rows)
    assert len(naive_peer) == 2 * 2 * 12


@pytest.mark.parametrize("count", [1, 3])
def test_a_peer_gets_our_cut(count, naive_peer):
    chains = np.random.default_rng(0).standard_normal((count, 4000))
    chains[:, :400] += 10
    mean, low, high, error = methods.fits(chains, ["pyerrors"])["pyerrors"]
    assert 2000 < naive_peer[0].shape[1] <= 3600
    assert mean == pytest.approx(naive_peer[0].mean())
    assert high - low == pytest.approx(2 * 1.645 * error, rel=1e-3)


def test_a_peer_may_give_up_but_must_be_installed(monkeypatch):
    x = sr.processes.generate("white", 1000, 0)
    monkeypatch.setitem(methods.ERROR_BARS, "STACIE", lambda _: math.sqrt(-1))
    assert np.isnan(methods.answer("STACIE", x)[1:]).all()
    monkeypatch.setitem(methods.ERROR_BARS, "STACIE", lambda _: __import__("no_such_peer"))
    with pytest.raises(ImportError):
        methods.answer("STACIE", x)


def test_the_scoreboard_runs_only_the_named_peers(naive_peer, capsys):
    scoreboard.main(["--peers", "pyerrors", "--sizes", "1000", "--runs", "2"])
    assert table_rows(capsys.readouterr().out)["Process"] == ["auto", "MSER-5Y", "pyerrors"]


def test_the_first_run_shifts_the_seeds_despite_a_cache(tmp_path):
    early, late = (scoreboard.measure("white", 1000, 3, ["auto"], tmp_path, k) for k in (0, 2))
    assert (early["auto"].answers[2] == late["auto"].answers[0]).all()
    assert early["auto"].answers[0, 0] != late["auto"].answers[0, 0]


def test_the_extremes_are_those_of_the_cells(capsys):
    scoreboard.main(["--groups", "built-in", "--sizes", "1000", "--runs", "10"])
    printed = [float(cell.split()[0]) for cell in table_rows(capsys.readouterr().out)["1,000"]]
    names = scoreboard.GROUPS["built-in"]
    cells = [scoreboard.measure(name, 1000, 10, list(methods.OURS), None) for name in names]
    coverages = [cell["auto"].coverage() for cell in cells]
    worst = max(cell["auto"].interval_score() / cell["MSER-5Y"].interval_score() for cell in cells)
    assert printed == pytest.approx([min(coverages), max(coverages), worst], abs=1e-3)


def test_a_thermo_table_is_read_from_a_log():
    log = "units lj\n   Step Temp Press\n 0 1.2 -5\nWARNING: slow\n10 1.1 2e-1\nLoop time of 1\n"
    assert lammps_npt.thermo_rows(log).tolist() == [[1.2, -5], [1.1, 0.2]]


def test_the_lammps_command_simulates_each_run_once(monkeypatch, tmp_path, naive_peer, capsys):
    seeds = []

    def simulate(seed):
        seeds.append(seed)
        return np.random.default_rng(seed).normal([1, -4, 150, 2], [1, 2, 3, 4], (500, 4))

    monkeypatch.setattr(lammps_npt, "simulate", simulate)
    for runs in ("10", "100"):
        lammps_runs.main(["--cache", str(tmp_path), "--runs", runs, "--peers", "pyerrors"])
    assert seeds == list(range(1, 101))
    rows = table_rows(capsys.readouterr().out)
    for metric in lammps_npt.METRICS:
        assert [float(cell.split()[0]) for cell in rows[metric]] == pytest.approx([1, 1], abs=0.3)


def test_half_the_tolerance_needs_four_times_the_samples():
    goals = stopping.STEADY | stopping.HARDER
    assert len(goals) == len(stopping.HALF) == 9
    for name, goal in goals.items():
        half = stopping.HALF[f"{name}, half"]
        assert half.known_variance_length == pytest.approx(4 * goal.known_variance_length)


def test_the_stopping_study_ends_on_the_geometric_mean(capsys):
    stopping.main(["loose", "--runs", "2"])
    rows = table_rows(capsys.readouterr().out)
    mm1, ar1, mean = (float(rows[name][-1]) for name in ("`mm1`", "`ar1`", "Geometric mean"))
    assert mean == pytest.approx(math.sqrt(mm1 * ar1), abs=0.02)
