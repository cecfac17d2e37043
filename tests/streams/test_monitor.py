import collections
import fractions
import json
import os
import pickle
import signal
import sys
import threading

import numpy as np
import pandas as pd
import pytest

import steadyrun as sr


def noise(n, seed=0):
    return np.random.default_rng(seed).standard_normal(n)


def fed(x, chunk, **options):
    monitor = sr.Monitor(["x"], **options)
    for start in range(0, len(x), chunk):
        monitor.add(float(x[start])) if chunk == 1 else monitor.extend(x[start : start + chunk])
    return monitor


def first_stop(x, **options):
    monitor = sr.Monitor(["x"], **options)
    any(map(monitor.add, x.tolist()))
    return monitor


def spiked():
    x = noise(5000) + 8 * np.exp(-np.arange(5000) / 300)
    x[0] = -1e6
    return x


CASES = {
    "spike": (spiked(), lambda e: e.warmup > 600),
    "constant": (np.full(3000, 0.1), lambda e: (e.status, e.mean) == ("constant", 0.1)),
    "ramp": (np.minimum(np.arange(5000.0), 500), lambda e: (e.status, e.mean) == ("constant", 500)),
    "flat tail": (np.r_[noise(2000), 1, 1, 1], lambda e: e.warmup < 1000 and e.std > 0.9),
    "short": (
        sr.processes.ar1(500, seed=1),
        lambda e: e.status != "ok" and np.isfinite(e.mean) and e.required_samples > 500,
    ),
    "anticorrelated": (
        sr.processes.anticorrelated(50_000, seed=1),
        lambda e: 0.1 < e.statistical_inefficiency < 0.27,
    ),
    "tiny": (1e-300 * noise(3000), lambda e: 0 < e.half_width < 1e-300),
    "huge": (1e307 * noise(3000), lambda e: 1e304 < e.half_width < 1e307),
    "float32": (noise(5003).astype(np.float32), lambda e: e.status == "ok"),
    "queue": (sr.processes.mm1(34_567, seed=1), lambda e: 4 < e.mean < 20),
    "NaN": (np.r_[noise(2500), np.nan, noise(700)], lambda e: e.first_invalid == 2500),
}


@pytest.mark.parametrize("case", CASES)
def test_any_chunks_give_the_result_of_analyze(case):
    x, is_right = CASES[case]
    monitors = [fed(x, chunk, rtol=None) for chunk in (1, 7, 10_000)]
    assert len({pickle.dumps(monitor) for monitor in monitors}) == 1
    assert len({(monitor.converged, monitor.done, monitor.reason) for monitor in monitors}) == 1
    for monitor in monitors:
        assert monitor.samples == len(x)
        assert repr(vars(monitor.result()["x"])) == repr(vars(sr.analyze(x)))
    assert is_right(monitors[0].result()["x"])
    assert "x" in str(monitors[0].result())
    assert str(len(x)) in repr(monitors[0])
    json.dumps(monitors[0].result().to_dict(), allow_nan=False)


@pytest.mark.parametrize(("shift", "scale"), [(1e9, 1), (0, 1e-250)])
def test_unit_and_offset_do_not_move_the_stop(shift, scale):
    x = noise(50_000) + 8 * np.exp(-np.arange(50_000) / 300)
    plain, moved = first_stop(x, atol=0.03), first_stop(shift + scale * x, atol=0.03 * scale)
    assert plain.converged
    assert moved.samples == plain.samples
    assert moved.result()["x"].warmup == plain.result()["x"].warmup
    assert moved.result()["x"].half_width / scale == pytest.approx(
        plain.result()["x"].half_width, rel=1e-4
    )


def test_a_stop_is_at_a_check_and_meets_the_tolerance():
    x = 5 + noise(100_000)
    monitor = first_stop(x, rtol=0.005)
    estimate = monitor.result()["x"]
    assert (monitor.done, monitor.converged, monitor.required_samples) == (True, True, None)
    assert estimate == sr.analyze(x[: monitor.samples], rtol=0.005)
    assert estimate.relative_precision <= 0.005
    before = fed(x[: monitor.samples - 1], 1000, rtol=0.005)
    assert (before.done, before.next_check) == (False, monitor.samples)


def test_the_forecast_is_near_the_stop():
    x = 5 + noise(400_000)
    forecast = fed(x[:5000], 5000, rtol=0.001).required_samples
    assert 0.5 < forecast / first_stop(x, rtol=0.001).samples < 2


def test_later_rows_are_kept_and_can_overturn_convergence():
    monitor = first_stop(5 + noise(10_000))
    assert monitor.converged
    room = monitor.next_check - monitor.samples - 1
    assert not monitor.extend(np.full(room, 1e3))
    assert not monitor.converged
    assert not monitor.result()["x"].converged


@pytest.mark.parametrize("options", [{}, {"atol": 10}, {"rtol": None}])
def test_no_stop_while_the_stream_has_not_moved(options):
    monitor = first_stop(np.r_[np.zeros(3000), 5 + noise(50_000)], **options)
    assert monitor.converged
    assert monitor.samples > 3000
    assert monitor.result()["x"].mean == pytest.approx(5, abs=0.2)
    assert "No metric varies" in fed(np.zeros(3000), 1000, **options).reason


def test_each_metric_has_its_own_status():
    table = np.c_[np.zeros(4000), 5 + noise(4000), 5 + noise(4000, 1)]
    monitor = sr.Monitor(["zero", "a", "b"])
    assert monitor.extend(table)
    assert monitor.converged
    assert monitor.add([0, np.nan, 5])
    assert monitor.add([0, 5, 5])
    assert not monitor.converged
    assert [e.status for e in monitor.result().values()] == ["constant", "invalid_data", "ok"]
    assert "'a'" in monitor.reason
    assert "4000" in monitor.reason


@pytest.mark.parametrize("bad", [np.nan, np.inf, np.ma.masked])
def test_a_bad_value_ends_the_run_at_once(bad):
    monitor = fed(noise(37), 1)
    assert monitor.add(bad)
    assert (monitor.converged, monitor.result()["x"].first_invalid) == (False, 37)


def test_a_fixed_warmup_is_never_looked_at():
    x = np.r_[np.nan, np.full(299, 1e3), 5 + noise(3000)]
    for chunk in (1, 7, 10_000):
        monitor = fed(x, chunk, warmup=300, nan_policy="raise")
        assert monitor.result()["x"] == sr.analyze(x, warmup=300, rtol=0.05)
    with pytest.raises(ValueError, match="index 3301 is NaN"):
        monitor.extend([5, np.nan])
    assert monitor.samples == 3300


def test_a_zero_mean_points_to_atol():
    monitor = first_stop(noise(30_000), max_samples=20_000)
    assert (monitor.samples, monitor.done, monitor.converged) == (20_000, True, False)
    assert "atol" in monitor.reason
    assert "atol" in monitor.result()["x"].reason


def test_max_samples_is_not_convergence_and_can_be_raised():
    x = 50 + noise(10_000)
    rtol = 1.02 * sr.analyze(x[:140]).relative_precision  # met, but without the margin
    assert sr.analyze(x[:140], rtol=rtol).status == "ok"
    monitor = first_stop(x, max_samples=140, rtol=rtol)
    estimate = monitor.result()["x"]
    assert (monitor.samples, monitor.converged, monitor.next_check) == (140, False, None)
    assert (estimate.status, estimate.converged) == ("too_short", False)
    assert "max_samples" in estimate.reason
    assert estimate.ci == sr.analyze(x[:140]).ci
    assert not fed(x, 10_000, max_samples=140, rtol=rtol).converged

    monitor.max_samples = None
    any(map(monitor.add, x[140:]))
    assert monitor.converged
    assert monitor.samples == first_stop(x, rtol=rtol).samples


def test_min_samples_holds_the_run():
    x = 50 + noise(10_000)
    assert 5000 <= first_stop(x, min_samples=5000).samples < 6000
    assert "min_samples" in fed(x[:4000], 4000, min_samples=5000).reason


@pytest.mark.parametrize(
    ("options", "imprecise"),
    [
        ({}, "b"),
        ({"rtol": {"a": 1e-5}}, "ab"),
        ({"atol": {"b": 0.1}}, ""),
        ({"atol": 1e-4}, "ab"),
        ({"rtol": 0.05, "atol": 1e-4}, "b"),
        ({"rtol": {"b": None}}, ""),
        ({"rtol": None}, ""),
        ({"config": sr.Config(rtol=1e-5)}, "ab"),
        ({"config": sr.Config(rtol=1e-5, atol=0.1), "atol": {"b": 0.1}}, ""),
        ({"config": sr.Config(atol=1e-3), "atol": {"b": 5}}, "a"),
        ({"config": sr.Config(atol=1e-3), "atol": {"a": None, "b": 5}}, ""),
        ({"config": sr.Config(atol=1e-3), "atol": None}, "ab"),
        ({"config": sr.Config(rtol=0.05, atol=1e-4), "rtol": {"b": 1e-5}}, "b"),
        ({"config": sr.Config(rtol=1e-5), "rtol": None}, ""),
    ],
)
def test_which_tolerance_holds(options, imprecise):
    monitor = sr.Monitor(["a", "b"], **options)
    monitor.extend({"a": 5 + noise(9000), "b": noise(9000, 1)})
    assert "".join(n for n, e in monitor.result().items() if e.status == "imprecise") == imprecise
    assert monitor.converged == (not imprecise)


def test_every_form_of_row_means_the_same():
    table = np.random.default_rng(0).integers(0, 9, (300, 2))
    frame = pd.DataFrame(table, columns=["a", "b"])[["b", "a"]]
    records = frame.to_records(index=False)
    rows = [
        table,
        table.tolist(),
        [tuple(row) for row in table.astype(np.float32)],
        [{"a": a, "b": b} for a, b in table.tolist()],
        [collections.OrderedDict(b=b, a=a) for a, b in table],
        [[fractions.Fraction(a), b] for a, b in table.tolist()],
        [row for _, row in frame.iterrows()],
        records,
    ]
    states = set()
    for form in rows:
        monitor = sr.Monitor(["a", "b"])
        for row in form:
            monitor.add(row)
        states.add(pickle.dumps(monitor))
    strided = np.asfortranarray(table, dtype=float)
    for form in [*rows, frame, frame.to_dict("list"), iter(table), strided]:
        monitor = sr.Monitor(["a", "b"])
        assert not monitor.extend([])
        monitor.extend(form)
        states.add(pickle.dumps(monitor))
    assert len(states) == 1


@pytest.mark.parametrize(
    ("method", "argument", "error", "words"),
    [
        ("add", 1.0, ValueError, "2 metrics, got 1"),
        ("add", [1.0, 2.0, 3.0], ValueError, "got 3"),
        ("add", [], ValueError, "got 0"),
        ("add", [[1, 2]], ValueError, "extend"),
        ("add", {"a": 1}, ValueError, "missing 'b'"),
        ("add", {"a": 1, "b": 2, "c": 3}, ValueError, "unknown 'c'"),
        ("add", collections.defaultdict(float, a=1, c=2), ValueError, "missing 'b'"),
        ("add", [1, "2"], TypeError, "real numbers"),
        ("add", [1, None], TypeError, "None"),
        ("add", [1, 2j], TypeError, "real"),
        ("add", [1, 10**400], OverflowError, "too large"),
        ("add", "12", TypeError, "real numbers"),
        ("add", {1, 2}, TypeError, "real numbers"),
        ("extend", [1, 2], ValueError, "add takes one row"),
        ("extend", np.ones((2, 5)), ValueError, r"\(2, 5\)"),
        ("extend", [[1, 2], [3]], ValueError, "one length"),
        ("extend", {"a": [1, 2], "b": [3]}, ValueError, "one length"),
        ("extend", {"a": 1, "b": 3}, ValueError, "1-D"),
        ("extend", [{"a": 1, "b": 2}, {"a": 1}], ValueError, "missing 'b'"),
    ],
)
def test_a_malformed_row_changes_nothing(method, argument, error, words):
    monitor = sr.Monitor(["a", "b"])
    monitor.add([1, 2])
    before = pickle.dumps(monitor)
    with pytest.raises(error, match=words):
        getattr(monitor, method)(argument)
    assert pickle.dumps(monitor) == before


@pytest.mark.parametrize(
    ("names", "options", "error", "words"),
    [
        ([], {}, ValueError, "at least one"),
        (["a", "a"], {}, ValueError, "'a' twice"),
        ({"a", "b"}, {}, TypeError, "sequence"),
        ([1], {}, TypeError, "string, got 1"),
        (["a"], {"rtol": -1}, ValueError, "rtol.*-1"),
        (["a"], {"atol": {"b": 1}}, ValueError, "'b'"),
        (["a"], {"atol": {"a": "1"}}, TypeError, r"atol\['a'\]"),
        (["a"], {"max_samples": 0}, ValueError, "max_samples"),
        (["a"], {"max_samples": 5, "min_samples": 6}, ValueError, "at least 6"),
        (["a"], {"nan_policy": "omit"}, ValueError, "omit"),
        (["a"], {"config": sr.Config(method="mser5")}, ValueError, "mser5"),
    ],
)
def test_bad_options(names, options, error, words):
    with pytest.raises(error, match=words):
        sr.Monitor(names, **options)


def test_a_thousand_metrics_converge_on_any_number_of_threads():
    table = 5 + np.random.default_rng(3).standard_normal((12_000, 1000))
    names = [f"m{i}" for i in range(1000)]
    monitor = sr.Monitor(names, threads=2)
    any(map(monitor.add, table))
    assert monitor.converged
    serial = sr.Monitor(names, threads=1)
    assert serial.extend(table[: monitor.samples])
    expected = sr.analyze_many(table[: monitor.samples], rtol=0.05)
    assert list(monitor.result().values()) == list(expected.values())
    assert serial.result() == monitor.result()


def test_a_billion_samples_stay_small():
    monitor, chunk = sr.Monitor("x"), noise(100_000)
    for _ in range(10_000):
        monitor.extend(chunk)
    assert monitor.samples == 10**9
    assert len(pickle.dumps(monitor)) < 36 * 1024
    assert monitor.result()["x"].mean == pytest.approx(chunk.mean(), abs=1e-5)


@pytest.mark.parametrize("make", [lambda: sr.Monitor("x"), sr.EfficientMSER])
def test_threads_that_share_a_stream_lose_nothing(make):
    stream, chunk = make(), noise(40_000)

    def work():
        for _ in range(20):
            stream.extend(chunk)
            for value in chunk[:500].tolist():
                stream.add(value)
            pickle.loads(pickle.dumps(stream)).result()

    threads = [threading.Thread(target=work) for _ in range(4)]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert pickle.loads(pickle.dumps(stream)).samples == 4 * 20 * 40_500


def test_no_stop_before_the_shift_of_a_real_run_has_started(shared):
    shift = sr.read(shared / "samples" / "hande_hubbard_fciqmc.out.gz")["Shift"]
    idle = np.flatnonzero(shift)[0]
    assert idle > 256
    assert first_stop(shift, atol=1e6).samples > 2 * idle


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_child_forked_during_another_threads_call_does_not_hang():
    monitor, rows = sr.Monitor("x"), noise(1_000_000)
    stop = threading.Event()

    def feed():
        while not stop.is_set():
            monitor.extend(rows)

    thread = threading.Thread(target=feed)
    thread.start()
    codes = []
    while 1 not in codes and len(codes) < 200 and set(codes) <= {0}:
        if (child := os.fork()) == 0:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(20)
            try:
                os._exit(0 if monitor.samples % rows.size == 0 else 2)
            except RuntimeError as error:
                os._exit(1 if "forked" in str(error) else 2)
        codes.append(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
    stop.set()
    thread.join()
    assert codes[-1] == 1
