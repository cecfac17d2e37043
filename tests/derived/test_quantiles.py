import math

import numpy as np
import pytest
from derived.derived_reference import ar, table
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

import steadyrun as sr
from validation.derived import fixed_length
from validation.derived_cases import CASES


def exact(x, p, weights=None):
    order = np.argsort(x)
    total = np.cumsum(np.ones(len(x)) if weights is None else weights[order])
    return x[order][np.searchsorted(total, p * total[-1] * (1 - 1e-12))]


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(st.integers(-3, 3) | st.floats(-1e308, 1e308), min_size=1, max_size=40),
    st.floats(0.001, 0.999) | st.sampled_from([0.25, 0.5]),
)
def test_the_value_is_an_order_statistic(values, p):
    x = np.array(values, dtype=float)
    assert sr.analyze_quantile(x, p, warmup=0).value == exact(x, p)


LONG = {
    "transient": lambda n: table(n)["x"],
    "float32": lambda n: table(n)["x"].astype(np.float32)[::-1],
    "ties": lambda n: np.round(2 * ar(n, 1)),
    "walk": lambda n: np.cumsum(ar(n, 1)),
    "cycle": lambda n: np.arange(n) % 64 + 0.01 * ar(n, 1),
    "cauchy": lambda n: ar(n, 1, 0) / ar(n, 2, 0),
    "tiny": lambda n: 1e-300 * ar(n, 1),
}


@pytest.mark.parametrize("kind", LONG)
@pytest.mark.parametrize("p", [1e-7, 0.1, 0.5, 0.999])
def test_a_long_series_is_exact_without_being_sorted(kind, p):
    x = LONG[kind](150_001)
    found = sr.analyze_quantile(x, p)
    assert found.value == exact(x[found.warmup :], p)
    assert found.ci[0] <= found.value <= found.ci[1]


@pytest.mark.parametrize("tilt", [0.5, 5])
def test_weighted_and_pooled_values_are_exact(tilt):
    x = [ar(n, n) for n in (100_000, 7, 30_000)]
    w = [np.exp(tilt * run) * (run > -1) for run in x]
    found = sr.analyze_quantile(x, 0.9, weights=w, warmup=3)
    kept_x, kept_w = (np.concatenate([run[3:] for run in runs]) for runs in (x, w))
    assert found.value == exact(kept_x, 0.9, kept_w)


@pytest.mark.parametrize("p", [0.05, 0.5, 0.95])
def test_the_error_of_independent_samples_is_the_textbooks(p):
    found = sr.analyze_quantile(ar(400_000, 1, 0), p)
    error = math.sqrt(p * (1 - p) / 400_000) / norm.pdf(norm.ppf(p))
    assert found.standard_error == pytest.approx(error, rel=0.15)
    assert (found.status, found.std) == ("ok", pytest.approx(1, rel=0.01))


def test_quantiles_in_an_expression_keep_their_correlation():
    n = 400_000
    found = sr.analyze_derived("quantile(x, 0.75) - quantile(x, 0.25)", {"x": ar(n, 1, 0)})
    assert found.standard_error == pytest.approx(0.5 / norm.pdf(norm.ppf(0.75)) / n**0.5, rel=0.15)
    found = sr.analyze_derived("quantile(x, 0.5) - mean(x)", {"x": ar(n, 2, 0)})
    assert found.standard_error == pytest.approx(math.sqrt((math.pi / 2 - 1) / n), rel=0.15)
    assert found.status == "ok"


@pytest.mark.parametrize(("p", "side"), [(0.999, "above"), (0.001, "below")])
def test_a_tail_seen_too_seldom_says_so(p, side):
    found = sr.analyze_quantile(ar(3000, 1), p)
    assert (found.status, f"tail {side}" in found.reason) == ("too_short", True)
    assert math.isinf(found.ci[p > 0.5])
    assert found.required_samples > 10_000
    assert sr.analyze_quantile(ar(300_000, 1), p).status == "ok"
    assert "tail" in sr.analyze_derived(f"2 * quantile(x, {p})", {"x": ar(3000, 1)}).reason


def test_discrete_values():
    rng = np.random.default_rng(1)
    dice = rng.integers(1, 7, 20_000)
    for p, value in [(0.02, 1), (0.4, 3), (0.98, 6)]:
        found = sr.analyze_quantile(dice, p, rtol=1e-6)
        assert (found.status, found.ci, "discrete" in found.reason) == ("ok", (value, value), True)
    between = sr.analyze_quantile(dice, 0.5, atol=0.1)
    assert (between.status, between.ci) == ("imprecise", (3, 4))
    assert "discrete" in between.reason
    assert sr.analyze_quantile(np.full(500, 2.5), 0.9).status == "constant"
    waits = sr.analyze_quantile(sr.processes.mm1(200_000, seed=1), 0.03)  # a tenth do not wait
    assert (waits.ci, waits.status) == ((0, 0), "ok")


def test_a_drift_is_seen_and_heavy_tails_do_no_harm():
    assert sr.analyze_quantile(sr.processes.drift(50_000, seed=1), 0.9).status == "not_steady"
    found = [sr.analyze_quantile(ar(20_000, s, 0) / ar(20_000, s + 99, 0), 0.75) for s in range(20)]
    assert sum(e.converged for e in found) >= 17
    assert sum(e.ci[0] < 1 < e.ci[1] for e in found) >= 17


@pytest.mark.parametrize("p", [0, 1, 95, -0.1, math.nan])
def test_p_must_be_a_share(p):
    with pytest.raises(ValueError, match="p must be between 0 and 1"):
        sr.analyze_quantile([1, 2, 3], p)


def test_the_steps_of_discrete_quantiles_do_not_cancel():
    # Both quartiles lie near an edge between two values, and move together.
    def holds(found, truth):
        return found.ci[0] <= truth <= found.ci[1]

    spreads, differences = 0, 0
    for seed in range(20):
        x = ar(20_000, seed)
        found = sr.analyze_derived("quantile(x, 0.75) - quantile(x, 0.25)", {"x": np.floor(10 * x)})
        spreads += holds(found, 6 - -7) and found.half_width < 4
        # 84.13% of the first are under 1, and 84.61% of the second.
        found = sr.compare(np.floor(x), np.floor(x - 0.02), True, quantity="quantile(x, 0.8425)")
        differences += holds(found, 1 - 0)
    assert min(spreads, differences) >= 19


def test_a_tail_of_symmetric_noise_is_missed_on_both_sides():
    found = [fixed_length(CASES["ar1, quantile 0.9"], seed, 30_000) for seed in range(300)]
    truth = 100 + norm.ppf(0.9) / math.sqrt(1 - 0.995**2)
    assert 6 <= sum(e.ci[1] < truth for e in found) <= 25  # 15 of each are due
    assert 6 <= sum(e.ci[0] > truth for e in found) <= 25
