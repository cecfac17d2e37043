"""Independent runs, pooled."""

import numpy as np
import pytest

import steadyrun as sr
from validation.extra_processes import gauss


def decay(n, size, time):
    return size * np.exp(-np.arange(n) / time)


def many(make, count=200):
    rng = np.random.default_rng(1)
    return [sr.analyze_replications(make(rng), confidence=0.9) for _ in range(count)]


def test_one_run_is_analyze():
    x = sr.processes.mm1_113(20_000, 1)
    assert sr.analyze_replications([x, []]) == sr.analyze(x)


def test_the_mean_is_that_of_every_kept_sample():
    rng = np.random.default_rng(0)
    runs = [gauss(rng, n, 0.5) + decay(n, 5, 50) for n in (9001, 7, 700, 2500, 30_003)]
    result = sr.analyze_replications(runs)
    kept = np.concatenate([run[result.warmup :] for run in runs])
    assert (result.status, result.samples) == ("ok", sum(map(len, runs)))
    assert 100 < result.warmup < 700
    assert (result.mean, result.std) == pytest.approx((kept.mean(), kept.std(ddof=1)))


def test_the_order_of_the_runs_does_not_matter():
    runs = [sr.processes.mm1_113(n, seed) for seed, n in enumerate([9000] * 9 + [4000, 30_000])]
    forward, backward = sr.analyze_replications(runs), sr.analyze_replications(runs[::-1])
    assert (backward.warmup, backward.status) == (forward.warmup, forward.status)
    assert backward.ci == pytest.approx(forward.ci)


def test_together_they_show_a_warm_up_that_noise_hides_in_each():
    rng = np.random.default_rng(2)
    runs = [rng.standard_normal(2000) + decay(2000, 0.2, 150) for _ in range(64)]
    assert np.median([sr.analyze(run).warmup for run in runs]) < 50
    assert sr.analyze_replications(runs).warmup > 250


STEADY = {
    "two": lambda rng: [gauss(rng, 3000, 0.9) for _ in range(2)],
    "unequal": lambda rng: [gauss(rng, n, 0.8) + decay(n, 3, 100) for n in (7, 300, 2000, 9000)],
    "short ones all warm-up": lambda rng: [
        gauss(rng, n, 0.8) + decay(n, 3, 500) for n in [1000] * 10 + [10_000]
    ],
    "opposite starts": lambda rng: [
        gauss(rng, 4000, 0.8) + decay(4000, size, 200) for size in (4, -4, 4, -4)
    ],
    "each too short alone": lambda rng: [gauss(rng, 400, 0.9) for _ in range(20)],
    "some see no event": lambda rng: list((rng.random((30, 200)) < 0.01) - 0.01),
}


@pytest.mark.parametrize("case", STEADY)
def test_the_pooled_interval_covers(case):
    results = many(STEADY[case])
    assert 0.83 <= np.mean([r.ci[0] <= 0 <= r.ci[1] for r in results]) <= 0.96
    assert np.mean([r.status == "ok" for r in results]) >= 0.9


SLOPE = np.linspace(-1, 1, 2000)
UNSTEADY = {
    "opposite drifts": (lambda i, x: x + (-1) ** i * SLOPE, "drifting"),
    "one is off": (lambda i, x: x + 0.5 * (i == 2), "run 2"),
    "one never moves": (lambda i, x: x * (i != 2), "Run 2 has been stuck"),
    "one only trembles": (lambda i, x: x * (1e-3 if i == 2 else 1), "Run 2 has been stuck"),
    "one freezes": (lambda i, x: x * ((i != 2) | (SLOPE < 0)), "stuck since sample 1000"),
    "different constants": (lambda i, x: 0 * x + i, "disagree"),
}


@pytest.mark.parametrize("case", UNSTEADY)
def test_runs_that_do_not_belong_together(case):
    spoil, words = UNSTEADY[case]
    for result in many(lambda rng: [spoil(i, gauss(rng, 2000, 0.5)) for i in range(4)], 20):
        assert result.status == "not_steady"
        assert words in result.reason


def test_runs_that_disagree_get_the_interval_of_their_means():
    rng = np.random.default_rng(3)
    result = sr.analyze_replications([rng.normal(level, 1, 5000) for level in (0, 1, 2, 3)])
    assert result.standard_error == pytest.approx(np.std([0, 1, 2, 3], ddof=1) / 2, rel=0.05)


def test_many_random_walks_do_not_add_up_to_a_steady_state():
    results = many(lambda rng: list(rng.standard_normal((30, 500)).cumsum(axis=1)), 50)
    assert not any(result.converged for result in results)


def test_equal_constants_are_constant():
    result = sr.analyze_replications([np.full(n, 0.1) for n in (3, 50, 5001)])
    assert (result.status, result.mean) == ("constant", 0.1)


def test_a_reason_counts_empty_runs_when_it_names_one():
    rng = np.random.default_rng(5)
    runs = [[], *(rng.normal(loc=mean, size=2000) for mean in (0, 0, 3, 0))]
    assert "run 3 " in sr.analyze_replications(runs).reason
    runs[3] = np.zeros(2000)
    assert "Run 3 " in sr.analyze_replications(runs).reason


def test_a_short_run_that_disagrees_is_not_taken_for_warmup():
    rng = np.random.default_rng(6)
    runs = [rng.normal(size=10_000), 5 + rng.normal(size=4000)]
    assert sr.analyze_replications(runs).status == "not_steady"


def test_runs_with_one_seed_are_refused_but_equal_sparse_ones_are_not():
    x, y = np.random.default_rng(7).normal(size=(2, 3000))
    result = sr.analyze_replications([x, y, x])
    assert not result.converged
    assert "Runs 0 and 2 are identical" in result.reason
    assert "Runs 1 and 2 are identical" in sr.analyze_replications([y, x[: len(x) // 3], x]).reason
    assert "identical" not in sr.analyze_replications([x > 3, x > 3, y > 3]).reason
