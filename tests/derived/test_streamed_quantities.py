"""Derived quantities in a Monitor, in its checkpoints, and pooled."""

import math
import pickle
import zlib
from pathlib import Path

import numpy as np
import pytest
from derived.derived_reference import ar, table

import steadyrun as sr

# These files were written when their version was new. Never write them again: add a folder instead.
VERSION_3 = Path(__file__).parents[1] / "streams" / "version3"
DERIVED = {"ratio": "mean(x) / mean(sqrt(y^2))", "spread": "var(x)", "tail": "quantile(x, 0.9)"}


def new_monitor(**options):
    options = {"weights": {"y": "w", "spread": "w"}, "period": {"x": 40}, "rtol": None} | options
    return sr.Monitor(["x", "y", "w"], derived=DERIVED, **options)


def saved(monitor, tmp_path):
    monitor.save(tmp_path / "run.ckpt")
    return (tmp_path / "run.ckpt").read_bytes()


@pytest.mark.parametrize("warmup", [None, 777])
def test_a_monitor_gives_what_the_arrays_do(warmup):
    columns, monitor = table(), new_monitor(warmup=warmup)
    monitor.extend(columns)
    found = monitor.result()
    assert tuple(found) == monitor.metrics == (*monitor.names, *DERIVED)
    assert found["x"] == sr.analyze(columns["x"], period=40, warmup=warmup)
    assert found["y"] == sr.analyze(columns["y"], weights=columns["w"], warmup=warmup)
    assert found["w"] == sr.analyze(columns["w"], warmup=warmup)
    assert found["ratio"] == sr.analyze_derived(DERIVED["ratio"], columns, warmup=warmup)
    assert found["spread"] == sr.analyze_derived("var(x)", columns, weights="w", warmup=warmup)
    assert found["tail"] == sr.analyze_quantile(columns["x"], 0.9, warmup=warmup)


def test_grouping_and_resuming_change_nothing(tmp_path):
    rows = np.column_stack(list(table(1_100_000).values()))
    whole, pieces = new_monitor(warmup=5), new_monitor(warmup=5)
    whole.extend(rows)
    for row in rows[:3000]:
        pieces.add(row)
    for part in np.split(rows[3000:], [1, 70_001, 70_002, 1_046_400]):
        pieces = pickle.loads(pickle.dumps(pieces))
        pieces.extend(part)
    assert pieces.result() == whole.result()
    assert saved(pieces, tmp_path) == saved(whole, tmp_path)


@pytest.mark.parametrize("kind", ["smooth", "queue", "ties", "weighted"])
def test_digests_move_a_quantile_by_little_of_its_error(kind):
    n = 600_000
    x = {"queue": sr.processes.mm1(n, seed=1), "ties": np.round(30 * ar(n, 1))}.get(kind, ar(n, 1))
    w = np.exp(x / 2) if kind == "weighted" else np.ones(n)
    monitor = sr.Monitor(
        ["x", "w"], derived={"q": "quantile(x, 0.95)"}, weights={"q": "w"}, warmup=0
    )
    monitor.extend({"x": x, "w": w})
    found, exact = monitor.result()["q"], sr.analyze_quantile(x, 0.95, weights=w, warmup=0)
    assert found.value in x
    assert abs(found.value - exact.value) <= 0.1 * exact.standard_error
    assert found.half_width == pytest.approx(exact.half_width, rel=0.06)


@pytest.mark.parametrize(
    "expression",
    [
        "quantile(x, 0.5)",
        "+".join(f"quantile(x + {i}, 0.5) + var(x + {i})" for i in range(4)),
        "+".join(f"mean(x + {i})" for i in range(16)),
    ],
)
def test_a_full_summary_is_under_two_mebibytes(expression, tmp_path):
    monitor = sr.Monitor("x", derived={"q": expression}, min_samples=10**6)
    monitor.extend(ar(2**17 - 1, 1))
    assert 10**6 < len(saved(monitor, tmp_path)) < 1.8 * 2**20


def test_the_run_stops_on_the_quantity_and_not_on_its_inputs():
    monitor = sr.Monitor("m", derived={"chi": "var(m)"}, max_samples=10**6)
    rows = iter(ar(10**6, 1).tolist())
    while not monitor.add(next(rows)):
        pass
    assert monitor.converged
    assert 0.035 < monitor.result()["chi"].relative_precision <= 0.05
    explicit = sr.Monitor("m", derived={"chi": "var(m)"}, rtol=0.05)
    assert not explicit.extend(ar(200_000, 1))
    assert "Metric 'm'" in explicit.reason


def test_a_queues_length_is_followed_in_time_weighted_form():
    rng, length = np.random.default_rng(1), 0
    monitor = sr.Monitor(["length", "held"], weights="held", rtol=0.05, must_vary=True)
    done = False
    while not done:
        rate = 0.5 + (length > 0)
        done = monitor.add([length, rng.exponential(1 / rate)])
        length += 1 if rng.random() * rate < 0.5 else -1
    low, high = monitor.result()["length"].ci
    assert monitor.converged
    assert low < 1 < high  # and 1.5 with every event counted the same


def test_moving_weights_do_not_make_a_still_metric_converge():
    monitor = sr.Monitor(["length", "held"], weights="held")
    assert not monitor.extend({"length": np.zeros(5000), "held": table(5000)["w"]})


@pytest.mark.parametrize("row", [[1, 0, 1], [1, 1, -1]])
def test_a_row_that_a_quantity_cannot_use_ends_the_run_or_is_refused(row):
    options = {"derived": {"g": "mean(log(y))"}, "weights": "w", "warmup": 1}
    monitor = sr.Monitor(["x", "y", "w"], **options)
    assert [monitor.add(one) for one in (row, [1, 1, 1], row)] == [False, False, True]
    assert (monitor.converged, monitor.result()["g"].first_invalid) == (False, 2)
    strict = sr.Monitor(["x", "y", "w"], nan_policy="raise", **options)
    with pytest.raises(ValueError, match="index 2"):
        strict.extend([row, [1, 1, 1], row])
    strict.add(row)
    with pytest.raises(ValueError, match="index 1"):
        strict.add(row)
    assert strict.samples == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"derived": {"r": "mean(z)"}}, "metric 'r': it reads 'z'"),
        ({"derived": {"r": "mean(x)", "s": "mean(r)"}}, "reads 'r', which is not a column"),
        ({"derived": {"r": "mean(x"}}, r"derived\['r'\]: .* character 7"),
        ({"derived": {"x": "var(x)"}}, "'x' twice"),
        ({"derived": {"r": lambda m: m["x"]}}, "must be an expression"),
        ({"weights": "w"}, "weights names 'w'"),
        ({"period": {"z": 1}}, "period names 'z'"),
        ({"period": -1}, "period must be positive"),
    ],
)
def test_bad_definitions_raise_before_the_run(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        sr.Monitor("x", **options)


def test_run_until_takes_the_same_options():
    rng = np.random.default_rng(1)
    found = sr.run_until(lambda n: rng.exponential(size=n), derived={"p90": "quantile(t, 0.9)"})
    assert list(found) == ["t", "p90"]
    assert found["p90"].ci[0] < math.log(10) < found["p90"].ci[1]
    angle = sr.run_until(lambda n: rng.normal(0, 20, n) % 360, period=360, atol=0.5)
    assert (angle.converged, min(angle.value, 360 - angle.value) < 1) == (True, True)
    tilted = sr.run_until(lambda n: np.c_[(u := rng.random(n)), u], weights=1, rtol=0.01)
    assert tilted[0].value == pytest.approx(2 / 3, rel=0.015)
    with pytest.raises(ValueError, match="character 6"):
        sr.run_until(pytest.fail, derived={"r": "mean("})


def test_pooled_checkpoints_equal_replications(tmp_path):
    runs = [table(n, seed) for seed, n in enumerate([5000, 0, 20_000, 3])]
    monitors = []
    for run in runs:
        (monitor := new_monitor()).extend(run)
        monitor.save(tmp_path / "job.ckpt")
        monitors.append(sr.Monitor.load(tmp_path / "job.ckpt"))
    found = sr.Monitor.pool(monitors)
    assert found["w"] == sr.analyze_replications([run["w"] for run in runs])
    assert found["x"] == sr.analyze_replications([run["x"] for run in runs], period=40)
    assert found["ratio"] == sr.analyze_derived(DERIVED["ratio"], runs)
    assert found["tail"] == sr.analyze_quantile([run["x"] for run in runs], 0.9)


@pytest.mark.parametrize(
    ("other", "difference"),
    [
        (lambda: sr.Monitor("x"), "metric 1 is none and not 'y'"),
        (lambda: sr.Monitor(["y", "x"]), "metric 0 is 'y' and not 'x'"),
        (lambda: new_monitor(confidence=0.9), "confidence is 0.9 and not 0.95"),
        (lambda: new_monitor(warmup=5), "warmup is 5 and not none"),
        (lambda: new_monitor(max_samples=50), ".*max_samples.* is 50 and not 1024"),
        (lambda: new_monitor(atol={"tail": 2}), "atol of 'tail' is 2 and not none"),
        (lambda: new_monitor(weights=None), "weights of 'y' is none and not 'w'"),
        (lambda: new_monitor(period={"x": 41}), "period of 'x' is 41 and not 40"),
        (lambda: new_monitor(must_vary="y"), "must_vary of 'y' is on and not off"),
    ],
)
def test_monitors_that_do_not_match_name_the_difference(other, difference):
    with pytest.raises(ValueError, match=f"2 differs from 0: {difference}"):
        sr.Monitor.pool([new_monitor(), new_monitor(), other()])


def test_pool_needs_monitors():
    with pytest.raises(ValueError, match="at least one"):
        sr.Monitor.pool([])
    with pytest.raises(TypeError, match=r"Monitor\.load"):
        sr.Monitor.pool(["job.ckpt"])


def exact_rows(n):
    values = np.array([zlib.crc32(b"%d" % (t**3)) % 1024 for t in range(n)], dtype=float)
    return np.c_[values % 5 + 4096, values % 7 + 1]


def stored_monitor():
    derived = {"spread": "var(x) / mean(w)", "median": "quantile(x, 0.5)"}
    return sr.Monitor(["x", "w"], derived=derived, weights={"median": "w"}, period={"x": 64})


@pytest.mark.parametrize("name", ["monitor.ckpt", "monitor.pickle"])
def test_version_3_opens_and_resumes(name):
    path = VERSION_3 / name
    old = sr.Monitor.load(path) if path.suffix == ".ckpt" else pickle.loads(path.read_bytes())
    rows = exact_rows(5000)
    assert (old.samples, old.metrics) == (1027, ("x", "w", "spread", "median"))
    assert (VERSION_3 / "monitor.ckpt").read_bytes()[8] == 3
    old.extend(rows[1027:])
    (new := stored_monitor()).extend(rows)
    for metric, expected in new.result().items():
        assert old.result()[metric].ci == pytest.approx(expected.ci, rel=1e-12)


def test_a_monitor_that_uses_none_of_this_is_stored_as_before(tmp_path):
    assert saved(sr.Monitor("x", derived={}, weights={}, period={}), tmp_path)[8] == 1


@pytest.mark.parametrize(
    "expression", ["mean(lost) / mean(sent)", "mean(sent - lost) / mean(sent)"]
)
@pytest.mark.parametrize("must_vary", [False, ["share"]])
def test_a_ratio_does_not_converge_before_its_first_event(expression, must_vary):
    rng = np.random.default_rng(1)
    sent = rng.poisson(5, 200_000)
    monitor = sr.Monitor(["lost", "sent"], derived={"share": expression}, must_vary=must_vary)
    assert not monitor.extend({"lost": 0 * sent[:5000], "sent": sent[:5000]})
    assert monitor.extend({"lost": rng.binomial(sent, 0.1), "sent": sent})
    share = monitor.result()["share"].value
    assert min(share, 1 - share) == pytest.approx(0.1, rel=0.03)


def test_the_mean_of_a_periodic_column_is_circular_under_any_name():
    angles = (10 * ar(20_000, 1) - 5) % 360
    monitor = sr.Monitor("phi", derived={"m": "mean(phi)", "c": "mean(phi + 0)"}, period=360)
    monitor.extend(angles)
    found = monitor.result()
    resultant = np.exp(1j * np.radians(angles[found["m"].warmup :])).mean()
    assert found["m"].value == pytest.approx(np.degrees(np.angle(resultant)) % 360)
    assert found["c"].value == pytest.approx(angles[found["c"].warmup :].mean())


def streamed_and_exact(expression, x):
    monitor = sr.Monitor("x", derived={"q": expression}, warmup=0)
    monitor.extend(x)
    return monitor.result()["q"], sr.analyze_derived(expression, {"x": x}, warmup=0)


@pytest.mark.parametrize("seed", range(3))
def test_a_digest_keeps_the_gap_between_two_modes(seed):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=600_000) + 1000 * rng.permutation(np.arange(600_000) % 2)
    found, exact = streamed_and_exact("quantile(x, 0.5)", x)
    assert exact.ci[0] < 5 < 995 < exact.ci[1]
    assert found.ci == pytest.approx(exact.ci, abs=0.1)


@pytest.mark.parametrize("kind", ["skewed", "rounded in part", "switching"])
def test_several_quantiles_of_a_column_are_as_faithful_as_one(kind):
    rng = np.random.default_rng(1)
    z = rng.normal(size=600_000)
    x = {
        "skewed": np.exp(3 * z),
        "rounded in part": np.where(rng.random(len(z)) < 0.3, np.round(z, 1), z),
        "switching": z + 20 * np.sign(ar(len(z), 1, 0.99)),
    }[kind]
    expression = "quantile(x, 0.9) - quantile(x, 0.1) + quantile(x, 0.6) - quantile(x, 0.4)"
    found, exact = streamed_and_exact(expression, x)
    value = np.quantile(x, [0.9, 0.1, 0.6, 0.4], method="inverted_cdf") @ [1, -1, 1, -1]
    assert abs(found.value - value) < 0.25 * exact.half_width
    assert found.half_width == pytest.approx(exact.half_width, rel=0.15)


def test_a_discrete_quantile_in_an_expression_converges_only_if_it_has_moved():
    sent = np.random.default_rng(1).poisson(5, 50_000)
    for expression, stops in [
        ("2 * quantile(b, 0.5)", True),
        ("quantile(a, 0.9) / mean(b)", False),
    ]:
        monitor = sr.Monitor(["a", "b"], derived={"q": expression}, must_vary=["q"])
        assert monitor.extend({"a": 0 * sent, "b": sent}) == stops
        assert monitor.result()["q"].value == (10 if stops else 0)


def test_a_monitor_on_the_difference_of_two_queues_heeds_the_skew_of_each():
    def length_at_stop(monitor, columns):
        done = 0
        while not monitor.done:
            start, done = done, monitor.next_check
            monitor.extend({name: x[start:done] for name, x in columns.items()})
        assert monitor.converged
        return done

    # In a - b the two skews cancel, so a monitor that sees only that series stops sooner.
    growth = []
    for seed in range(0, 16, 2):
        a, b = (sr.processes.mm1(2**19, seed=seed + i) for i in range(2))
        options = {"atol": {"gap": 50}, "rtol": None, "max_samples": len(a)}
        parts = sr.Monitor(["a", "b"], derived={"gap": "mean(a) - mean(b)"}, **options)
        whole = sr.Monitor(["gap"], **options)
        growth.append(
            length_at_stop(parts, {"a": a, "b": b}) / length_at_stop(whole, {"gap": a - b})
        )
    assert np.median(growth) > 1.5
