"""Checkpoints as the command's input."""

import csv
import gzip
import io
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import steadyrun as sr


def save(path, x, y=None, **options):
    monitor = sr.Monitor(["x", "y"], **{"rtol": 0.01} | options)
    monitor.extend({"x": x, "y": 2 * x if y is None else y})
    monitor.save(path)
    return path


@pytest.fixture
def runs(noise):
    return [(5 + x + 20 * (np.arange(4000) < 100))[: 4000 - 300 * i] for i, x in enumerate(noise)]


@pytest.fixture
def jobs(runs):
    return [save(f"job{i}.any", x) for i, x in enumerate(runs)]


def test_a_pool_equals_analyze_replications(run, jobs, runs):
    outcome = run(*jobs, "--replications", "--check", "--json")
    found, expected = outcome.records()["x"], sr.analyze_replications(runs, rtol=0.01).to_dict()
    assert {name: found[name] for name in expected} == expected
    assert (outcome.status, found["runs"], found["monitor"]["converged"]) == (0, 4, True)
    assert ": 14200 samples in 4 runs\n" in run(*jobs, "--replications").out


@pytest.mark.parametrize(("rtol", "converged"), [(0.01, True), (1e-4, False)])
@pytest.mark.parametrize(
    ("budgets", "ended"), [((9000, 3800, None), False), ((None, 3700, 5000), True)]
)
def test_jobs_with_different_budgets_pool(run, runs, budgets, ended, rtol, converged):
    # The second job has 3700 rows, so the first is longer than its budget in either case.
    jobs = [save(f"job{i}", runs[i], rtol=rtol, max_samples=n) for i, n in enumerate(budgets)]
    for order in (jobs, jobs[::-1], jobs[1:] + jobs[:1]):
        found = run(*order, "--replications", "--json").records()["x"]
        assert found["mean"] == pytest.approx(sr.analyze_replications(runs[:3]).mean, rel=1e-12)
        verdict = found["monitor"]
        assert (verdict["converged"], verdict["done"]) == (converged, converged or ended)
        assert ("max_samples (3700)" in verdict["reason"]) == (ended and not converged)


def test_a_small_budget_cannot_let_a_pool_converge_early(run, runs):
    jobs = [save(f"job{i}", runs[i][200:900], max_samples=n) for i, n in enumerate([700, None])]
    outcome = run(*jobs, "--replications")
    assert (outcome.status, "max_samples" in outcome.err) == (2, True)


def test_one_alone_shows_the_monitor_s_reason_and_forecast(run, runs):
    path = save("job.ckpt", runs[0], rtol=0.002)
    monitor, before = sr.Monitor.load(path), Path(path).read_bytes()
    out = " ".join(run(path).out.split())
    assert out.startswith("job.ckpt: 4000 samples")
    assert f"Not converged yet. {monitor.reason}" in out
    assert f"{monitor.required_samples} samples: {monitor.required_samples - 4000} more" in out
    (row,) = csv.DictReader(io.StringIO(run(path, "--csv", "-c", "y").out))
    assert (row["column"], row["monitor_required_samples"]) == ("y", str(monitor.required_samples))
    assert Path(path).read_bytes() == before


def test_check_follows_the_monitor_and_not_the_statuses(run, runs):
    outcome = run(save("job.ckpt", runs[0], min_samples=9000), "--check", "--json")
    assert (outcome.status, outcome.records()["x"]["status"]) == (1, "ok")
    assert "Ended without" in run(save("job.ckpt", runs[0], rtol=1e-4, max_samples=4000)).out


def test_derived_metrics_are_shown(run, noise):
    paths = [save(f"{i}", 5 + x, derived={"v": "var(x)"}) for i, x in enumerate(noise)]
    found = run(*paths, "--replications", "-c", "v", "--json").records()["v"]
    assert found["value"] == sr.analyze_derived("var(x)", [{"x": 5 + x} for x in noise]).value


def test_monitors_that_differ_are_named_with_the_difference(run, jobs, noise):
    outcome = run(*jobs, save("odd", noise[0], confidence=0.9), "--replications")
    assert (outcome.status, outcome.out) == (2, "")
    assert all(word in outcome.err for word in ("job0.any (0) and odd (1)", "confidence"))


@pytest.mark.parametrize(
    "flags",
    [
        *("--rtol 0.1", "--atol x=1", "--warmup 0", "--warmup auto", "--confidence 0.9"),
        *("--by run", "--time-weighted", "--block 0", "--format csv", "--method auto"),
        *("--derive v=var(x)", "--quantile 0.5", "--weights y", "--period x=1"),
        *("--plot a.png", "--explain", "--config a.toml"),
    ],
)
def test_flags_that_cannot_apply_are_refused(run, jobs, flags):
    outcome = run(jobs[0], *flags.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert f"{flags.split()[0]} cannot apply to a checkpoint" in outcome.err


def test_they_do_not_mix_with_other_files_or_commands(run, jobs, md):
    assert "but not md.csv" in run(md, *jobs, "--replications").err
    assert "absent: No such file" in run(*jobs, "absent").err
    Path("job.gz").write_bytes(gzip.compress(Path(jobs[0]).read_bytes()))
    watch = ("watch", jobs[0], "--rtol", 1, "--timeout", 0)
    for words in (("scan", jobs[0]), ("compare", *jobs[:2]), watch, ("job.gz",)):
        outcome = run(*words)
        assert (outcome.status, "is a checkpoint" in outcome.err) == (2, True)


@pytest.mark.parametrize("damage", ["cut", "altered", "another kind"])
def test_a_bad_one_stops_a_pool_but_not_the_others(run, jobs, damage):
    content = Path(jobs[1]).read_bytes()
    altered = content[:999] + bytes([content[999] ^ 1]) + content[1000:]
    Path(jobs[1]).write_bytes(content[:999] if damage == "cut" else altered)
    if damage == "another kind":
        sr.EfficientMSER().save(jobs[1])
    pooled, apart = run(*jobs, "--replications"), run(*jobs, "--json")
    assert (pooled.status, pooled.out, "job1.any: " in pooled.err) == (2, "", True)
    assert (apart.status, len(json.loads(apart.out))) == (2, 6)


def test_the_same_job_is_never_counted_twice(run, jobs, runs):
    assert "named twice" in run(*jobs, "./job2.any", "--replications").err
    shutil.copy(jobs[2], "copy")
    for twin in ("copy", save("earlier", runs[2][:3000])):
        outcome = run(*jobs, twin, "--replications", "--check")
        assert (outcome.status, "and 4 are identical" in outcome.out) == (1, True)
