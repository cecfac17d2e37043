"""`compare`, and one number a run, against SciPy."""

import math

import numpy as np
import pytest
from derived.derived_reference import ar, assert_as_linearised, table
from scipy import stats

import steadyrun as sr

A, B = [5.1, 4.9, 5.3, 5.6, 4.8], [4.6, 4.7, 4.9, 5.5, 4.1]


def test_one_number_a_run_has_students_interval():
    found = sr.analyze_replications(A, confidence=0.9)
    assert found.ci == pytest.approx(stats.ttest_1samp(A, 0).confidence_interval(0.9))
    assert (found.status, found.samples, found.warmup) == ("ok", 5, 0)
    assert sr.analyze_replications(np.array(A), confidence=0.9) == found
    assert sr.analyze_replications(dict(enumerate(A)), confidence=0.9) == found


@pytest.mark.parametrize("atol", [0.3, 0.05, 0.001])
def test_the_runs_needed_are_the_fewest_that_suffice(atol):
    found = sr.analyze_replications(A, atol=atol)
    n = np.array([found.required_samples - 1, found.required_samples])
    too_wide, enough = stats.t.ppf(0.975, n - 1) * np.std(A, ddof=1) / n**0.5
    assert found.status == "imprecise"
    assert enough <= atol < too_wide


def test_numbers_that_cannot_give_an_interval():
    assert sr.analyze_replications([5.1]).status == "too_short"
    assert sr.analyze_replications([2, 2, 2]).status == "constant"
    assert sr.analyze_replications([1, math.nan, 2]).first_invalid == 1
    assert sr.analyze_replications([1, math.nan, 2], nan_policy="omit").value == 1.5
    series = sr.analyze_replications(ar(1000, 1))
    assert (series.converged, "use analyze" in series.reason) == (False, True)
    with pytest.raises(ValueError, match="warmup does not apply"):
        sr.analyze_replications(A, warmup=1)


def test_lists_of_numbers_get_welchs_or_the_paired_interval():
    welch = stats.ttest_ind(A, B[1:], equal_var=False).confidence_interval()
    assert sr.compare(A, B[1:]).ci == pytest.approx(welch)
    paired = sr.compare(A, B, paired=True)
    assert paired.ci == pytest.approx(stats.ttest_rel(A, B).confidence_interval())
    assert paired.reason.endswith("a is above b.")
    assert sr.compare(A, B, atol=0.01).required_samples > 10_000


def test_independent_runs_have_cuts_of_their_own():
    a, b = table()["x"], 1 + ar(20_000, 5)
    first, second, found = sr.analyze(a), sr.analyze(b), sr.compare(a, b)
    assert found.value == pytest.approx(first.mean - second.mean, rel=1e-12)
    assert found.standard_error == pytest.approx(
        math.hypot(first.standard_error, second.standard_error)
    )
    assert found.half_width == pytest.approx(
        math.hypot(first.half_width, second.half_width), rel=0.01
    )
    assert (found.status, found.samples, found.warmup) == ("ok", 50_001, first.warmup)
    assert sr.compare(b, a).ci == pytest.approx((-found.ci[1], -found.ci[0]))
    assert sr.compare(list(a), list(b)) == found
    assert sr.compare(a, b, atol=0.01).status == "imprecise"


def test_common_random_numbers_cancel():
    common = ar(20_000, 1)
    a, b = 1 + common, common + 0.01 * ar(20_000, 2)
    found = sr.compare(a, b, paired=True, warmup=0)
    assert_as_linearised(found, (a - b).mean(), a - b)
    assert found.half_width < sr.compare(a, b).half_width / 50
    assert sr.compare(a, a, paired=True).ci == (0, 0)
    with pytest.raises(ValueError, match="as many samples in a as in b, got 20000 and 19999"):
        sr.compare(a, b[1:], paired=True)


@pytest.mark.parametrize("paired", [False, True])
def test_the_side_at_fault_is_named(paired):
    good, drifting = ar(20_000, 1), sr.processes.drift(20_000, seed=1)
    found = sr.compare(good, drifting, paired=paired)
    assert (found.status, "b" in found.reason.split(":")[0]) == ("not_steady", True)
    good[5] = math.nan
    assert sr.compare(good, drifting, paired=paired).first_invalid == 5


def test_replications_are_paired_by_sample_or_else_by_run():
    a = [1 + ar(5000, seed) for seed in range(6)]
    b = [run - 1 + 0.1 * ar(5000, 10 + seed) for seed, run in enumerate(a)]
    differences = sr.analyze_replications([x - y for x, y in zip(a, b, strict=True)], warmup=0)
    assert sr.compare(a, b, paired=True, warmup=0).ci == pytest.approx(differences.ci)
    b = [run[: -i - 1] for i, run in enumerate(b)]
    expected = stats.ttest_rel(*([run[9:].mean() for run in side] for side in (a, b)))
    found = sr.compare(a, b, paired=True, warmup=9)
    assert (found.ci, found.status) == (pytest.approx(expected.confidence_interval()), "ok")
    with pytest.raises(ValueError, match="as many runs in a as in b, got 6 and 5"):
        sr.compare(a, b[1:], paired=True)


@pytest.mark.parametrize("paired", [False, True])
def test_other_quantities(paired):
    a = ar(30_000, 1)
    b = 2 * a + 0.1 * ar(30_000, 2)
    found = sr.compare(a, b, paired, quantity="quantile(x, 0.9)", warmup=0)
    assert found.value == np.sort(a)[26_999] - np.sort(b)[26_999]
    found = sr.compare({"e": a}, [{"e": b}], paired, quantity="var(e)", warmup=0)
    assert found.value == pytest.approx(a.var() - b.var())
    found = sr.compare((5 + a) % 360, (355 + b) % 360, paired, period=360)
    assert (found.status, found.ci[0] < 10 < found.ci[1], found.half_width < 1) == (
        "ok",
        True,
        True,
    )


def test_a_series_with_a_weak_but_long_correlation_is_not_taken_for_runs():
    def status(seed, slow):
        noise = np.random.default_rng(seed + 99).normal(size=2000)
        return sr.analyze_replications(noise + slow * ar(2000, seed, 0.99)).status

    # Its variance of the mean is 13 times that of independent numbers.
    assert sum(status(seed, 0.25) == "not_steady" for seed in range(20)) >= 18
    assert all(status(seed, 0) == "ok" for seed in range(200))


def test_short_arrays_point_to_lists():
    a, b = np.array([5.1, 4.9, 5.3, 5.0]), np.array([4.1, 4.3, 4.0, 4.4])
    assert "as Python lists" in sr.compare(a, b).reason
    assert "as Python lists" not in sr.compare([a, a + 1], [b, b + 1]).reason
    assert sr.compare(list(a), list(b)).status == "ok"


def test_a_limit_says_that_paired_counts_both_sides():
    quantity = "quantile(x, 0.25) + quantile(x, 0.5) + quantile(x, 0.75)"
    with pytest.raises(ValueError, match=r"paired counts both sides.*got 6"):
        sr.compare(ar(100, 1), ar(100, 2), True, quantity=quantity)


def test_a_function_needs_no_runs_as_on_an_idle_rank():
    found = sr.compare([], {"x": ar(2000, 1)}, quantity=lambda m: m["x"] ** 2)
    assert (found.status, found.reason[:5]) == ("invalid_data", "In a:")
    assert sr.analyze_derived(lambda m: m["x"] / m["y"], []).status == "invalid_data"


def test_one_pair_with_the_same_weights_is_matched_by_sample():
    x, w = ar(20_000, 1), np.exp(ar(20_000, 2) / 2)
    y = x + 0.1 * ar(20_000, 3, 0.5) - np.log(w) / 10
    options = {"paired": True, "quantity": "mean(x)", "weights": "w", "warmup": 0}
    found = sr.compare({"x": x, "w": w}, {"x": y, "w": w.copy()}, **options)
    value = np.average(x - y, weights=w)
    assert_as_linearised(found, value, w * (x - y - value) / w.mean())
    with pytest.raises(ValueError, match="weights of a and b differ"):
        sr.compare({"x": x, "w": w}, {"x": y, "w": w[::-1]}, **options)
