"""A watch has one verdict: its exit status, its results and its last line agree."""

from pathlib import Path

import numpy as np
import pytest

import steadyrun as sr
from steadyrun._cli import watch

NOW = ("--timeout", 0, "--json")
K = np.arange(6000)
SETTLED = 0.3 + 0.1 * np.exp(-K / 150) * np.cos(K / 15)


def statuses(outcome):
    records = outcome.records()
    assert all(r["converged"] for r in records.values()) == (outcome.status == 0)
    return [record["status"] for record in records.values()]


def vectors(**series):
    top = "".join(f"vector {i} N {name} TV\n" for i, name in enumerate(series))
    rows = (f"{i} {t} {x}\n" for i, own in enumerate(series.values()) for t, x in enumerate(own))
    Path("run.vec").write_text(top + "".join(rows))
    return "run.vec"


def two_runs(write, **series):
    steps = range(len(next(iter(series.values()))) // 2)
    runs = {"[run number]": np.repeat([1, 2], len(steps)), "[step]": [*steps, *steps]}
    return write("runs.csv", runs | series)


@pytest.mark.parametrize("limit", ["--timeout", "--idle-timeout"])
@pytest.mark.parametrize(("rows", "least"), [(900, 0), (4000, 9000)])
@pytest.mark.parametrize("is_pooled", [False, True])
def test_a_run_that_is_given_up_has_not_converged(run, write, noise, limit, rows, least, is_pooled):
    x = 5 + noise[0, :rows]
    assert sr.analyze(x, rtol=0.1).converged
    path = two_runs(write, x=x) if is_pooled else write("a.csv", {"x": x})
    flags = ("watch", path, "--rtol", 0.1, "--min-samples", least, limit, 0)
    outcome = run(*flags, "--json")
    assert (outcome.status, statuses(outcome)) == (1, ["too_short"])
    assert "short of --min-samples" in outcome.records()["x"]["reason"]
    assert "too short" in run(*flags).out


@pytest.mark.parametrize("layout", ["table", "runs", "vectors"])
def test_only_the_metrics_that_hold_it_up_are_marked(run, write, noise, layout):
    length = 2000 if layout == "runs" else 4000
    late = 5 + noise[1] + 30 * (np.arange(4000) % length < length / 4)
    series = {"x": 5 + noise[0], "late": late, "drift": np.arange(4000) % 2000 + noise[2]}
    files = {
        "table": lambda: write("a.csv", series),
        "runs": lambda: two_runs(write, **series),
        "vectors": lambda: vectors(**series),
    }
    outcome = run("watch", files[layout](), "--rtol", 0.1, *NOW)
    assert statuses(outcome)[:2] == ["ok", "too_short"]
    reason = list(outcome.records().values())[1]["reason"]
    assert ("over a fifth" in reason, "max" in reason) == (True, False)


def test_a_series_that_is_awaited_holds_back_those_that_are_done(run, noise):
    outcome = run("watch", vectors(x=5 + noise[0]), "-c", "x*", "-c", "y", "--rtol", 0.1, *NOW)
    assert (outcome.status, statuses(outcome)) == (1, ["too_short"])


def test_an_interrupt_is_no_convergence(run, write, noise, monkeypatch):
    follow = watch._Watch.follow

    def interrupted(self, progress):
        assert follow(self, progress) is None
        raise KeyboardInterrupt

    monkeypatch.setattr(watch._Watch, "follow", interrupted)
    outcome = run("watch", write("a.csv", {"x": 5 + noise[0]}), "--rtol", 0.1, *NOW)
    assert (outcome.status, statuses(outcome)) == (130, ["too_short"])


@pytest.mark.parametrize("limit", [("--max-samples", 2000), ("--timeout", 0)])
@pytest.mark.parametrize("is_pooled", [False, True])
def test_nothing_but_zeros_is_too_short(run, write, limit, is_pooled):
    x = np.zeros(4000)
    path = two_runs(write, x=x) if is_pooled else write("a.csv", {"x": x})
    outcome = run("watch", path, "--atol", 1, *limit, "--json")
    assert statuses(outcome) == [sr.run_until(np.zeros, atol=1, max_samples=2000).status]
    assert (outcome.status, statuses(outcome)) == (1, ["too_short"])


@pytest.fixture
def tally(write, noise):
    return write("a.csv", {"x": 5 + noise[0], "drops": np.zeros(4000), "must_vary": np.ones(4000)})


def test_a_metric_that_never_moved_is_named_even_if_quiet(run, tally):
    outcome = run("watch", tally, "--rtol", 0.1, "-q", *NOW)
    assert statuses(outcome) == ["ok", "constant", "constant"]
    assert "'drops', 'must_vary' never moved: give --must-vary to wait" in outcome.err
    assert run("watch", tally, "--rtol", 0.1, "-q", "-c", "x", *NOW).err == ""


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("a.csv --must-vary", "ok too_short too_short"),
        ("--must-vary a.csv", "ok too_short too_short"),
        ("--must-vary dr* a.csv", "ok too_short constant"),
        ("a.csv --must-vary x --must-vary 2", "ok constant too_short"),
        ("a.csv --must-vary x", "ok constant constant"),
    ],
)
def test_must_vary_waits_for_all_columns_or_for_those_named(run, tally, words, expected):
    outcome = run("watch", *words.split(), "--rtol", 0.1, *NOW)
    assert statuses(outcome) == expected.split()
    assert ("--must-vary waits for it" in outcome.err) == (outcome.status == 1)


def test_must_vary_holds_for_pooled_runs(run, write, noise):
    path = two_runs(write, x=5 + noise[0], drops=np.zeros(4000))
    assert "'drops' never moved" in run("watch", path, "--rtol", 0.1, *NOW).err
    outcome = run("watch", path, "--rtol", 0.1, "--must-vary", "drops", *NOW)
    assert statuses(outcome) == ["ok", "too_short"]


@pytest.mark.parametrize(("name", "cause"), [("drps", "mean 'drops'"), ("drops", "not watched")])
def test_must_vary_names_a_watched_column(run, tally, name, cause):
    outcome = run("watch", tally, "--rtol", 0.1, "-c", "x", "--must-vary", name, *NOW)
    assert (outcome.status, cause in outcome.err) == (2, True)


@pytest.mark.parametrize("x", [SETTLED, SETTLED.round(6)], ids=["exact", "rounded"])
def test_a_settled_solver_may_stop(run, write, x):
    outcome = run("watch", write("a.csv", {"cd": x}), "--rtol", 1e-3, *NOW)
    assert outcome.status == 0
    assert outcome.records()["cd"]["mean"] == pytest.approx(0.3, rel=1e-3)


def test_a_frozen_column_may_not(run, write, noise):
    x = 0.3 + 1e-3 * noise[0, np.minimum(K, 1500)]
    outcome = run("watch", write("a.csv", {"cd": x}), "--rtol", 1e-3, *NOW)
    assert (outcome.status, statuses(outcome)) == (1, ["not_steady"])
