"""`analyze_derived` against the delta method written out in NumPy."""

import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from derived.derived_reference import ar, assert_as_linearised, table
from scipy.special import logsumexp

import steadyrun as sr

RATIO = "mean(x) / mean(y)"


def steady(n=30_001, seed=0):
    return {name: column[2000:] for name, column in table(n + 2000, seed).items()}


@pytest.mark.parametrize("n", [200, 1024, 30_001, 1_200_777])
def test_a_ratio_keeps_the_cross_correlation(n):
    x, y, _ = (columns := steady(n)).values()
    ratio = x.mean() / y.mean()
    found = sr.analyze_derived(RATIO, columns, warmup=0)
    expected = assert_as_linearised(found, ratio, (x - ratio * y) / y.mean())
    assert found.std == pytest.approx(expected.std, rel=1e-9)
    assert found.half_width == pytest.approx(expected.half_width, rel=0.03)
    assert (found.value, found.samples) == (found.mean, n)


def test_second_moments_beside_a_mean():
    x, y, _ = (columns := steady()).values()
    dx, dy = x - x.mean(), y - y.mean()
    found = sr.analyze_derived("var(x) + 3 * cov(x, y) - mean(y)", columns, warmup=0)
    series = dx**2 + 3 * dx * dy - y
    assert found.std == pytest.approx(assert_as_linearised(found, series.mean(), series).std)


def test_weights_apply_to_every_statistic():
    x, y, w = (columns := steady()).values()
    dx, dy = x - np.average(x, weights=w), y - np.average(y, weights=w)
    plain = dx * dy + 2 * y
    value = np.average(plain, weights=w)
    found = sr.analyze_derived("cov(x, y) + 2 * mean(y)", columns, weights="w", warmup=0)
    assert_as_linearised(found, value, w * (plain - value) / w.mean())
    assert sr.analyze_derived("cov(x, y) + 2 * mean(y)", columns, weights=w, warmup=0) == found


def test_the_cut_is_common_and_covers_a_warmup_that_cancels():
    columns = table()
    columns["y"] = columns["y"] + 8 * np.exp(-np.arange(30_001) / 200)
    found = sr.analyze_derived("mean(x) - mean(y)", columns)
    assert found.warmup >= max(sr.analyze(columns[name]).warmup for name in "xy") > 300
    assert found.value == pytest.approx((columns["x"] - columns["y"])[found.warmup :].mean())
    assert found.status == "ok"


def test_a_warmup_that_the_formula_hides_is_cut():
    columns = table()
    found = sr.analyze_derived("mean(exp(-x))", columns)
    assert (
        found.warmup >= sr.analyze(columns["x"]).warmup > sr.analyze(np.exp(-columns["x"])).warmup
    )


def test_columns_may_drift_if_the_formula_takes_that_away():
    wait, start = steady()["x"], np.arange(30_001.0)
    found = sr.analyze_derived("mean(end - start)", {"start": start, "end": start + wait})
    assert (found.status, found.warmup) == ("ok", sr.analyze(wait).warmup)
    flipped = np.where(start < 20_000, 1, -1) * (wait + 5)
    assert sr.analyze_derived("mean(m^2)", {"m": flipped}).status == "ok"


@pytest.mark.parametrize("expression", ["var(x)", "mean(x^4)", "mean(exp(x / 2))"])
def test_a_magnified_warmup_is_no_collapse_but_a_real_one_is(expression):
    noise, early = ar(40_000, 1, 0), np.arange(40_000) < 2000
    found = sr.analyze_derived(expression, {"x": noise + 20 * early})
    assert (found.status, 2000 <= found.warmup < 4000) == ("ok", True)
    collapsed = sr.analyze_derived(expression, {"x": 1 + np.where(early, noise, 1e-6 * noise)})
    assert (collapsed.status, "stuck" in collapsed.reason) == ("not_steady", True)


def test_a_warmup_in_the_spread_alone_is_cut():
    x = ar(40_000, 3) * np.where(np.arange(40_000) < 4000, 3, 1)
    found = sr.analyze_derived("var(x)", {"x": x})
    assert found.warmup > 3500
    assert found.ci[0] < 1 < found.ci[1]


@pytest.mark.parametrize("start", [1e12, 0])
def test_a_variance_loses_no_digits_to_an_offset(start):
    x = 1e12 + np.round(64 * ar(5000, 1)) / 64
    x[:30] = start
    found = sr.analyze_derived("var(x)", {"x": x})
    kept = [Fraction(value) for value in x[found.warmup :]]
    mean = sum(kept) / len(kept)
    assert found.value == pytest.approx(
        float(sum((v - mean) ** 2 for v in kept) / len(kept)), rel=1e-13
    )
    shifted = sr.analyze_derived("var(x)", {"x": x - 1e12})
    assert found.ci == pytest.approx(shifted.ci, rel=1e-11)


@pytest.mark.parametrize("scale", [2.0**-900, 2.0**-130, 2.0**130, 2.0**900])
def test_no_result_depends_on_the_unit(scale):
    x = table(5000)["x"]
    for expression in ("1 - mean(x^4) / (3 * mean(x^2)^2)", "std(x) / quantile(x, 0.5)"):
        found, expected = (sr.analyze_derived(expression, {"x": x * s}) for s in (scale, 1))
        assert (found.warmup, found.status) == (expected.warmup, expected.status)
        assert found.ci == pytest.approx(expected.ci, rel=1e-9)


@pytest.mark.parametrize("offset", [-5000, 0, 745, 5000])
def test_an_exponential_average_outlasts_the_range_of_a_double(offset):
    u = ar(20_000, 2) + offset
    found = sr.analyze_derived("-log(mean(exp(-u)))", {"u": u}, warmup=0)
    assert found.value == pytest.approx(math.log(len(u)) - logsumexp(-u), abs=1e-9)
    factors = np.exp(offset - u)
    assert_as_linearised(found, found.value, factors / factors.mean(), rel=1e-7)
    assert found.status == "ok"
    if abs(offset) > 1000:
        beyond = sr.analyze_derived("mean(exp(-u))", {"u": u})
        assert (beyond.status, "range" in beyond.reason) == ("invalid_data", True)


def test_the_interval_of_a_ratio_is_fiellers():
    x, y = 1 + 0.001 * ar(5000, 1, 0), 0.14 + ar(5000, 2, 0)
    found = sr.analyze_derived(RATIO, {"x": x, "y": y}, warmup=0)
    low, high = sr.analyze(y, warmup=0).ci
    assert found.ci == pytest.approx((x.mean() / high, x.mean() / low), rel=1e-3)


@pytest.mark.parametrize(
    "quantity",
    [
        "mean(x) / mean(z)",
        "mean(z) / mean(u)",
        "mean(z)^-1",
        "mean(z)^2",
        "mean(z) * mean(u)",
        "mean(z) > 0",
        "abs(mean(z))",
        "log(abs(mean(z)))",
        lambda m: m["x"] / m["z"],
        lambda m: math.sqrt(m["z"]),
    ],
)
def test_what_is_far_from_linear_does_not_converge(quantity):
    z, u = ar(20_000, 5), ar(20_000, 6)
    columns = {"x": 1 + ar(20_000, 4), "z": z - z.mean() + 0.01, "u": u - u.mean() + 0.01}
    found = sr.analyze_derived(quantity, columns, warmup=0)
    assert (found.status, "far from linear" in found.reason) == ("too_short", True)
    assert found.required_samples > found.samples
    if quantity == "mean(x) / mean(z)":
        assert found.ci == (-math.inf, math.inf)
        assert "inf" in str(found)


def test_parts_that_drift_or_freeze_are_named_though_the_result_looks_steady():
    x = steady()["x"]
    rising = np.linspace(0, 5, len(x))
    found = sr.analyze_derived("mean(a) - mean(b)", {"a": x + rising, "b": rising + ar(len(x), 9)})
    assert (found.status, found.reason[:7]) == ("not_steady", "In 'a':")
    frozen = np.where(np.arange(len(x)) < 20_000, x, x[20_000])
    assert "stuck" in sr.analyze_derived("var(x)", {"x": frozen}).reason
    assert "stuck" in sr.analyze(frozen, weights=steady()["w"]).reason


def test_what_does_not_vary_is_constant_unless_it_is_an_unseen_event():
    columns = steady() | {"c": np.full(30_001, 0.1)}
    for expression, value in [
        ("std(c)", 0),
        ("mean(c)^2", 0.1 * 0.1),
        ("mean(3 * x) / mean(x)", 3),
    ]:
        found = sr.analyze_derived(expression, columns)
        assert (found.status, found.half_width) == ("constant", 0), expression
        assert found.value == pytest.approx(value, rel=1e-14)
    never = sr.analyze_derived("mean(x > 100)", columns)
    assert (never.status, never.value, "'x > 100'" in never.reason) == ("too_short", 0, True)


@pytest.mark.parametrize("bad", [math.nan, math.inf])
@pytest.mark.parametrize("expression", [RATIO, "mean(x + (y > 0))", "mean(x * exp(-y))"])
def test_a_bad_sample_is_never_absorbed(expression, bad):
    columns = steady()
    columns["y"][7777] = bad
    found = sr.analyze_derived(expression, columns, warmup=100)
    assert (found.status, found.first_invalid) == ("invalid_data", 7777)
    assert "'y'" in found.reason
    with pytest.raises(ValueError, match="index 7777"):
        sr.analyze_derived(expression, columns, nan_policy="raise")


def test_what_is_undefined_says_where():
    columns = steady()
    columns["y"][50] = 0
    for term in ("1 / (x / y)", "log(y)", "sqrt(y - 0.01)", "(1 / y) > 3"):
        found = sr.analyze_derived(f"mean({term})", columns)
        assert (found.first_invalid, f"'{term}' is undefined" in found.reason) == (50, True)
    found = sr.analyze_derived("log(-mean(x))", columns)
    assert (found.status, "undefined" in found.reason) == ("invalid_data", True)
    assert "math domain" in sr.analyze_derived(lambda m: math.log(-m["x"]), columns).reason


def test_omitted_and_masked_rows_are_counted_as_in_the_input():
    columns = table()
    columns["x"][::3] = columns["y"][1::7] = math.nan
    found = sr.analyze_derived(RATIO, columns, nan_policy="omit")
    x, y = (columns[name][found.warmup :] for name in "xy")
    whole = ~np.isnan(x + y)
    assert found.value == pytest.approx(x[whole].mean() / y[whole].mean(), rel=1e-12)
    assert (found.samples, found.warmup > 300) == (30_001, True)
    masked = {name: np.ma.masked_invalid(column) for name, column in columns.items()}
    assert sr.analyze_derived(RATIO, masked) == found
    columns["y"][20_000] = math.inf
    assert sr.analyze_derived(RATIO, columns, nan_policy="omit").first_invalid == 20_000


@pytest.mark.parametrize("n", [0, 1, 2, 5])
def test_next_to_no_samples_do_not_converge(n):
    for expression in (RATIO, "var(x)", "quantile(x, 0.5)"):
        found = sr.analyze_derived(expression, steady(n))
        assert not found.converged
        assert math.isnan(found.half_width) == (n < 2)


def test_a_function_gives_what_the_expression_does():
    columns = table() | {f"other {i}": [] for i in range(50)}
    expected = sr.analyze_derived("mean(x) / mean(y)^2", columns)
    # The second column is read only once the first has its real mean.
    found = sr.analyze_derived(lambda m: m["x"] / m["y"] ** 2 if m["x"] > 2 else 0, columns)
    assert (found.value, found.warmup) == (pytest.approx(expected.value), expected.warmup)
    assert found.ci == pytest.approx(expected.ci, rel=1e-8)
    with pytest.raises(KeyError, match="z"):
        sr.analyze_derived(lambda m: m["z"], columns)
    with pytest.raises(TypeError, match="one real number"):
        sr.analyze_derived(lambda m: np.array([m["x"], 1]), columns)


def test_replications_pool_as_their_linearised_series_do():
    runs = [steady(n, seed) for seed, n in enumerate([3000, 40_000, 0, 9000])]
    x, y = (np.concatenate([run[name] for run in runs]) for name in "xy")
    ratio = x.mean() / y.mean()
    found = sr.analyze_derived(RATIO, runs, warmup=0)
    series = [(run["x"] - ratio * run["y"]) / y.mean() for run in runs]
    assert found.value == pytest.approx(ratio, rel=1e-12)
    assert found.standard_error == pytest.approx(
        sr.analyze_replications(series, warmup=0).standard_error, rel=1e-8
    )
    runs[3]["x"] = runs[3]["x"] + 2
    assert sr.analyze_derived(RATIO, runs).status == "not_steady"


def test_every_kind_of_table(tmp_path):
    h5py = pytest.importorskip("h5py")
    runs = [{k: v.astype(np.float32) for k, v in table(4000, seed).items()} for seed in (1, 2)]
    one, both = sr.analyze_derived(RATIO, runs[0], warmup=9), sr.analyze_derived(RATIO, runs)
    frame = pd.DataFrame(runs[0])
    rows = np.ascontiguousarray(frame, dtype=float)
    assert sr.analyze_derived(RATIO, frame, warmup=9) == one
    assert sr.analyze_derived(RATIO, frame.to_records(), warmup=9) == one
    assert sr.analyze_derived('mean("0") / mean("1")', rows, warmup=9) == one
    long = pd.concat([pd.DataFrame(run).assign(run=i) for i, run in enumerate(runs)])
    assert sr.analyze_derived(RATIO, long.groupby("run")) == both
    chains = xr.Dataset({k: (("chain", "draw"), [run[k] for run in runs]) for k in "xy"})
    assert sr.analyze_derived(RATIO, chains) == both
    with h5py.File(tmp_path / "run.h5", "w") as file:
        file.update(runs[0])
        assert sr.analyze_derived(RATIO, file, warmup=9) == one
        assert sr.analyze(file["x"], weights=file["w"]) == sr.analyze(frame.x, weights=frame.w)
        assert sr.analyze_quantile(file["x"], 0.9) == sr.analyze_quantile(frame.x, 0.9)


def test_a_tolerance_is_that_of_the_quantity():
    found = sr.analyze_derived("var(x)", steady(), rtol=0.01)
    assert found.status == "imprecise"
    growth = (found.relative_precision / 0.01) ** 2
    assert found.required_samples == pytest.approx(growth * found.samples, rel=0.05)
    with pytest.raises(ValueError, match="method must be 'auto'"):
        sr.analyze_derived("var(x)", steady(), config=sr.Config(method="mser5"))


@pytest.mark.parametrize(("offset", "kind"), [(1e13, float), (1e3, np.float32), (1e4, np.float32)])
def test_a_functions_rounding_does_not_spoil_its_slopes(offset, kind):
    x, y = np.random.default_rng(0).normal(5, 1, (2, 20_000))
    found = sr.analyze_derived(lambda m: kind(m["x"] + m["y"]), {"x": x, "y": y + offset}, warmup=0)
    assert found.status == "ok"
    assert found.standard_error == pytest.approx(sr.analyze(x + y, warmup=0).standard_error, 0.05)


def test_series_whose_labels_are_in_different_orders_are_refused():
    x, y, w = (pd.Series(column) for column in steady(3000).values())
    with pytest.raises(ValueError, match="'x' and 'weights' have the same index in different"):
        sr.analyze(x, weights=w.sample(frac=1, random_state=1))
    with pytest.raises(ValueError, match="'x' and 'weights' have the same index in different"):
        sr.analyze_many(pd.DataFrame({"x": x}), weights=w[::-1])
    with pytest.raises(ValueError, match="'x' and 'y' have the same index in different"):
        sr.analyze_derived("cov(x, y)", {"x": x, "y": y[::-1]})
    lagged = sr.analyze_derived("cov(x, y)", {"x": x[1:], "y": y[:-1]}, warmup=0)
    assert lagged.value == pytest.approx(np.cov(x[1:], y[:-1], bias=True)[0, 1])
