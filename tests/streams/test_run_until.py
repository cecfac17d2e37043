from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from mpi_launch import run_ranks

import steadyrun as sr
from validation import stopping


class Replay:
    def __init__(self, samples, wrap=lambda rows: rows):
        self.samples, self.wrap, self.used = samples, wrap, 0

    def __call__(self, n):
        self.used += n
        return self.wrap(self.samples[self.used - n : self.used])


TABLE = np.random.default_rng(0).normal([5, 0], size=(50_000, 2))


def test_it_stops_where_a_monitor_does_and_wastes_no_sample():
    step, monitor = Replay(TABLE[:, 0]), sr.Monitor("x", rtol=0.005)
    estimate = sr.run_until(step, rtol=0.005)
    any(map(monitor.add, TABLE[:, 0]))
    assert estimate == monitor.result()["x"]
    assert estimate.converged
    assert step.used == estimate.samples


@pytest.mark.parametrize(
    ("wrap", "keys"),
    [
        (lambda rows: rows, [0, 1]),
        (lambda rows: rows.tolist(), [0, 1]),
        (lambda rows: {"a": rows[:, 0], 7: rows[:, 1]}, ["a", 7]),
        (lambda rows: pd.DataFrame(rows, columns=["a", "b"]), ["a", "b"]),
    ],
)
def test_several_metrics_keep_their_keys(wrap, keys):
    result = sr.run_until(Replay(TABLE, wrap), atol={keys[1]: 0.03})
    assert list(result) == keys
    rows = TABLE[: result[keys[0]].samples]
    assert result[keys[0]] == sr.analyze(rows[:, 0], rtol=0.05)
    assert result[keys[1]] == sr.analyze(rows[:, 1], atol=0.03)


@pytest.mark.parametrize("limit", [1, 100, 5001])
def test_max_samples_is_exact_and_is_not_convergence(limit):
    step = Replay(TABLE[:, 1])
    estimate = sr.run_until(step, max_samples=limit)
    assert (step.used, estimate.samples, estimate.converged) == (limit, limit, False)
    assert "max_samples" in estimate.reason


def test_a_nan_ends_the_run():
    estimate = sr.run_until(Replay(np.r_[TABLE[:999, 1], np.nan, TABLE[:, 1]]))
    assert (estimate.status, estimate.first_invalid) == ("invalid_data", 999)
    assert estimate.samples < 1200


def test_mistakes_are_named():
    step = Replay(TABLE)
    with pytest.raises(ValueError, match="rtol"):
        sr.run_until(step, rtol=-1)
    assert step.used == 0
    with pytest.raises(ValueError, match="no samples, after 50"):
        sr.run_until(Replay(TABLE[:50]))
    with pytest.raises(ValueError, match="n samples"):
        sr.run_until(lambda n: 1.0)
    with pytest.raises(TypeError, match="None"):
        sr.run_until(lambda n: None)
    with pytest.raises(TypeError, match="callable"):
        sr.run_until(TABLE)


def test_the_bar_goes_to_standard_error_and_changes_nothing(capsys):
    quiet = sr.run_until(Replay(TABLE[:, 0]), rtol=0.005)
    assert capsys.readouterr() == ("", "")
    assert sr.run_until(Replay(TABLE[:, 0]), rtol=0.005, progress=True) == quiet
    out, err = capsys.readouterr()
    assert out == ""
    assert "100%" in err
    assert " converged" in err


@pytest.mark.parametrize("name", ["mm1", "ar1", "lifo"])
def test_stopped_intervals_cover(name):
    row = stopping.steady_study(name, range(200))
    assert row.coverage >= 0.83  # three standard errors below 90%
    assert row.mean_length <= 2 * stopping.STEADY[name].known_variance_length


@pytest.mark.parametrize("name", stopping.UNSTEADY)
def test_runs_that_never_settle_do_not_stop(name):
    assert stopping.false_stops(name, range(60)) <= 0.05


@pytest.mark.parametrize("ranks", [1, 3])
def test_ranks_pool_and_stop_together(ranks):
    assert run_ranks(ranks, Path(__file__).with_name("on_ranks.py"), ranks).strip() == "passed"


def test_must_vary_is_checked_as_a_monitor_checks_it():
    with pytest.raises(TypeError, match="must_vary must be True, False or"):
        sr.run_until(lambda n: {"x": np.zeros(n)}, must_vary={"x": False}, max_samples=100)
