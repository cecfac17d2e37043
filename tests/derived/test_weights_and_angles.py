import math

import numpy as np
import pytest
from derived.derived_reference import ar, assert_as_linearised, table
from scipy.stats import circmean

import steadyrun as sr


def test_a_weighted_mean():
    x, _, w = table().values()
    found = sr.analyze(x, weights=w)
    assert (found.status, 300 < found.warmup < 5000) == ("ok", True)
    x, w = x[found.warmup :], w[found.warmup :]
    mean = np.average(x, weights=w)
    assert found.value == pytest.approx(mean, rel=1e-12)
    assert found.std == pytest.approx(np.average((x - mean) ** 2, weights=w) ** 0.5, rel=1e-4)
    assert_as_linearised(sr.analyze(x, weights=w, warmup=0), mean, w * (x - mean) / w.mean())


@pytest.mark.parametrize("weight", [1, 1e-300, 1e300])
def test_equal_weights_change_nothing(weight):
    x = table()["x"]
    found, plain = sr.analyze(x, weights=np.full(len(x), weight)), sr.analyze(x)
    assert (found.warmup, found.status) == (plain.warmup, plain.status)
    assert found.ci == pytest.approx(plain.ci, rel=1e-12)
    assert found.effective_samples == pytest.approx(plain.effective_samples)


def test_samples_without_weight_may_hold_anything():
    x, w = 1 + ar(600_000, 1), np.ones(600_000)
    x[::2], w[::2] = 1e15, 0
    found = sr.analyze(x, weights=w, warmup=0)
    assert found.value == pytest.approx(x[1::2].mean(), rel=1e-12)
    assert found.std == pytest.approx(x[1::2].std(), rel=1e-6)


def test_uneven_weights_lower_the_effective_size_to_kishs():
    w = np.exp(0.7 * ar(50_000, 99, 0))
    kish = w.sum() ** 2 / (w**2).sum()
    found = [sr.analyze(ar(50_000, seed, 0), weights=w).effective_samples for seed in range(20)]
    assert np.mean(found) == pytest.approx(kish, rel=0.08)


@pytest.mark.parametrize("seed", range(5))
def test_a_few_dominant_weights_are_noticed(seed):
    x = ar(20_000, seed, 0.5)
    for found in (
        sr.analyze(x, weights=np.exp(4 * x)),
        sr.analyze_quantile(x, 0.5, weights=np.exp(4 * x)),
        sr.analyze_derived("log(mean(exp(4 * x)))", {"x": x}),
    ):
        assert (found.status, "dominate" in found.reason) == ("too_short", True)
    assert sr.analyze(x, weights=np.exp(x)).status == "ok"


def test_one_weight_among_zeros_is_no_constant():
    x, w = ar(2000, 1), np.zeros(2000)
    w[1500] = 1
    assert sr.analyze(x, weights=w).status == "too_short"
    assert sr.analyze_quantile(x, 0.5, weights=w).status == "too_short"


def test_weighted_runs_of_unequal_lengths_agree():
    x = [ar(n, n, 0) for n in (1000, 2000, 100_000)]
    found = sr.analyze_replications(x, weights=[np.exp(run) for run in x])
    assert (found.status, found.ci[0] < 1 < found.ci[1]) == ("ok", True)


def test_bad_weights():
    x, w = ar(2000, 1), np.ones(2000)
    assert "no weight" in sr.analyze(x, weights=0 * w).reason
    w[30] = -1
    found = sr.analyze(x, weights=w)
    assert (found.status, found.first_invalid) == ("invalid_data", 30)
    assert "negative" in found.reason
    with pytest.raises(ValueError, match="2000 for 'x' and 1999 for 'weights'"):
        sr.analyze(x, weights=w[1:])
    with pytest.raises(TypeError, match="weights must be numbers"):
        sr.analyze(x, weights=2)
    with pytest.raises(ValueError, match="method must be 'auto'"):
        sr.analyze(x, weights=w, method="mser5")


def test_weights_and_periods_in_tables_and_replications():
    columns = table(5000) | {"label": ["a"] * 5000}
    found = sr.analyze_many(columns, weights="w", period={"y": 20})
    assert list(found) == ["x", "y", "label"]
    assert found["x"] == sr.analyze(columns["x"], weights=columns["w"])
    assert found["y"] == sr.analyze(columns["y"], weights=columns["w"], period=20)
    assert found["label"].status == "invalid_data"
    rows = np.c_[columns["x"], columns["y"]]
    assert sr.analyze_many(rows, weights=columns["w"])[0] == found["x"]
    assert sr.analyze_many(rows, period={1: 20})[0] == sr.analyze(columns["x"])
    runs = [table(4000, seed) for seed in range(3)]
    x, w = ([run[name] for run in runs] for name in "xw")
    pooled = sr.analyze_replications(x, weights=w)
    kept = np.s_[:, pooled.warmup :]
    assert pooled.value == pytest.approx(np.average(np.array(x)[kept], weights=np.array(w)[kept]))
    with pytest.raises(ValueError, match="one series for each run, got 2 for 3"):
        sr.analyze_replications(x, weights=w[:2])


@pytest.mark.parametrize(("period", "lowest"), [(math.tau, -math.pi), (360, 0), (360, -180)])
@pytest.mark.parametrize("centre", [0, 0.25, 0.5, 0.8])
def test_an_angle_has_one_error_wherever_the_seam_is(period, lowest, centre):
    noise = period * (ar(20_000, 1) + 2 * np.exp(-np.arange(20_000) / 300)) / 12
    x = (centre * period + noise - lowest) % period + lowest
    found = sr.analyze(x, period=period)
    assert (found.status, found.warmup > 0) == ("ok", True)
    assert found.value == pytest.approx(circmean(x[found.warmup :], lowest + period, lowest))
    assert found.ci[0] < found.value < found.ci[1]
    unwrapped = sr.analyze(noise, warmup=found.warmup)
    assert found.half_width == pytest.approx(unwrapped.half_width, rel=0.15)


@pytest.mark.parametrize("seed", range(10))
def test_an_angle_with_no_preferred_direction_says_so(seed):
    rng = np.random.default_rng(seed)
    n = 20_000
    for x in (rng.uniform(0, 360, n), 180 * rng.integers(2, size=n) + rng.normal(30, 5, n)):
        found = sr.analyze(x, period=360)
        assert (found.converged, "no preferred direction" in found.reason) == (False, True)
        assert found.half_width <= 180
    turning = rng.uniform(0.5, 20) * np.arange(n) + rng.normal(0, 1, n)
    assert not sr.analyze(turning % 360, period=360).converged
    assert not sr.analyze(np.cumsum(rng.normal(0, 10, n)) % 360, period=360).converged


def test_a_constant_angle_and_bad_periods():
    found = sr.analyze([350] * 500, period=360)
    assert (found.status, found.value) == ("constant", pytest.approx(350))
    for period in (0, -1, math.inf, math.nan):
        with pytest.raises(ValueError, match="period must be positive"):
            sr.analyze([1, 2], period=period)
    with pytest.raises(ValueError, match="period applies to a mean alone"):
        sr.analyze_derived("var(x)", {"x": [1, 2]}, period=360)


@pytest.mark.parametrize(
    ("expression", "term"),
    [("-log(mean(V * exp(z)) / mean(V))", "V * exp(z)"), ("mean(w * z) / mean(w)", "w")],
)
def test_weights_written_into_an_expression_are_judged_too(expression, term):
    def estimate(seed, tilt):
        z = tilt * np.random.default_rng(seed).normal(size=20_000)
        return sr.analyze_derived(expression, {"z": z, "w": np.exp(z), "V": 100 + ar(20_000, 9)})

    for seed in range(5):
        assert f"A few values of '{term}' dominate" in estimate(seed, 3).reason
        assert estimate(seed, 1).status == "ok"


def test_signed_weights_do_not_pass_for_dominant_ones():
    rng = np.random.default_rng(1)
    signs = np.where(rng.random(20_000) < 0.545, 1, -1)  # Kish's count is about 160
    found = sr.analyze_derived("mean(s * x) / mean(s)", {"s": signs, "x": rng.normal(3, 1, 20_000)})
    assert found.status == "ok"
    assert found.ci[0] < 3 < found.ci[1]


@pytest.mark.parametrize("period", [2, 4])
def test_an_angle_that_cancels_exactly_may_point_anywhere(period):
    found = sr.analyze(np.arange(20_000) % period, period=period)
    assert (found.status, found.half_width) == ("too_short", period / 2)


@pytest.mark.parametrize("options", [{"period": 360}, {"weights": [1, 2, 3]}])
def test_one_number_a_run_takes_no_weights_or_period(options):
    with pytest.raises(ValueError, match="need a series from each run"):
        sr.analyze_replications([359, 1, 3], **options)
