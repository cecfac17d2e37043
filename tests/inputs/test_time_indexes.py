"""Rows that carry their own times, and groups of rows."""

import datetime
import warnings

import numpy as np
import pytest

import steadyrun as sr

pd = pytest.importorskip("pandas")

RNG = np.random.default_rng(1)
X = RNG.normal(5, size=2000)
MILLISECONDS = RNG.integers(1, 2000, size=len(X)).cumsum()
SECONDS = MILLISECONDS / 1000
ELAPSED = pd.to_timedelta(MILLISECONDS, unit="ms")
START = pd.Timestamp("2024-03-31 00:45")  # the clocks in Berlin go forward during the run
DATES = START + ELAPSED
ZONED = DATES.tz_localize("UTC").tz_convert("Europe/Berlin")
MINUTE = datetime.timedelta(minutes=1)


def axes():
    return pytest.importorskip("matplotlib.figure").Figure().subplots()


CALLS = {
    "analyze": sr.analyze,
    "frame": lambda x: sr.analyze_many(pd.DataFrame({"a": x, "b": x}), warmup="common"),
    "mapping": lambda x: sr.analyze_many({"a": x, "b": x}),
    "runs": lambda x: sr.analyze_replications([x, x]),
    "groups": lambda x: sr.analyze_replications(x.groupby(np.arange(len(x)) // 1000)),
    "xarray": lambda x: sr.analyze(pytest.importorskip("xarray").DataArray(x.rename_axis("time"))),
    "monitor": lambda x: sr.Monitor("a").extend(x),
    "monitor frame": lambda x: sr.Monitor("a").extend(x.to_frame("a")),
    "run_until": lambda x: sr.run_until(lambda n: x, max_samples=len(x)),
    "detector": lambda x: sr.EfficientMSER().extend(x),
    "mser": sr.mser,
    "binning": sr.binning_se_scan,
    "welch": sr.welch,
    "subsample": sr.subsample,
} | {name: lambda x, n=name: getattr(sr.plot, n)(x, ax=axes()) for name in sr.plot.__all__}


def warnings_of(call, index):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call(pd.Series(X, index=index))
    return [w for w in caught if "time_average" in str(w.message)]


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_every_function_warns_once_at_the_callers_line(call):
    assert [w.filename for w in warnings_of(call, DATES)] == [__file__]
    assert not warnings_of(call, pd.date_range(START, periods=len(X), freq="s"))


@pytest.mark.parametrize(
    ("index", "is_uneven"),
    [
        (ELAPSED, True),
        (ZONED, True),
        (pd.Index(SECONDS), True),
        (pd.Index(MILLISECONDS, name="Time (ms)"), True),
        (pd.Index(MILLISECONDS), False),
        (pd.Index(SECONDS, name="lifetime"), False),
        (pd.Index((np.arange(len(X)) / 3).round(2), name="time"), False),
        (pd.DatetimeIndex(np.arange(len(X)).astype("M8[M]")), False),
        (pd.bdate_range(START, periods=len(X)), False),
        (pd.MultiIndex.from_arrays([MILLISECONDS, SECONDS]), False),
    ],
)
def test_which_indexes_are_uneven_times(index, is_uneven):
    assert len(warnings_of(sr.analyze, index)) == is_uneven


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("index", [ELAPSED, DATES, ZONED], ids=["elapsed", "naive", "zoned"])
@pytest.mark.parametrize("form", [pd.Index, pd.Series, list, np.asarray, "polars"])
def test_time_average_takes_datetimes_and_timedeltas(index, form):
    form = pytest.importorskip(form).Series if form == "polars" else form
    limits = {"start": index[3], "end": index[-1] + 2 * MINUTE}
    found = sr.time_average(form(index), pd.Series(X, index=index), step=MINUTE, **limits)
    expected = sr.time_average(SECONDS, X, step=60, start=SECONDS[3], end=SECONDS[-1] + 120)
    np.testing.assert_allclose(found, expected, rtol=1e-10)


def test_time_average_keeps_nanoseconds_and_takes_plain_datetimes():
    times = np.datetime64("2024-01-01", "ns") + np.array([0, 1, 4], "m8[ns]")
    assert sr.time_average(times, [0, 2, 9], step=np.timedelta64(2, "ns")).tolist() == [1, 2]
    plain = list(ZONED.to_pydatetime())
    assert (sr.time_average(plain, X, step=MINUTE) == sr.time_average(ZONED, X, step=MINUTE)).all()


@pytest.mark.parametrize(
    ("times", "options", "error", "words"),
    [
        (DATES, {"step": 60}, TypeError, "step must be a timedelta.*got 60"),
        (SECONDS, {"step": np.timedelta64(5, "ns")}, TypeError, "step must be a number"),
        (ZONED, {"step": MINUTE, "end": DATES[-1]}, TypeError, "end must be .* with a zone"),
        (DATES, {"step": np.timedelta64(1, "M")}, ValueError, "fixed length"),
        (DATES, {"step": MINUTE, "start": START}, ValueError, "start.*seconds after 2024"),
        (DATES.where(np.arange(len(X)) != 7), {"step": MINUTE}, ValueError, "index 7"),
    ],
)
def test_times_that_do_not_fit_together(times, options, error, words):
    with pytest.raises(error, match=words):
        sr.time_average(times, X, **options)


def test_the_groups_of_a_column_are_runs():
    frame = pd.DataFrame({"run": np.arange(len(X)) % 3, "x": X})
    groups, runs = frame.groupby("run")["x"], [X[i::3] for i in range(3)]
    assert sr.analyze_replications(groups) == sr.analyze_replications(runs)
    assert sr.analyze_many(groups) == sr.analyze_many(dict(enumerate(runs)))
    assert sr.welch(groups).tolist() == sr.welch(runs).tolist()
    with pytest.raises(ValueError, match=r"SeriesGroupBy.*analyze_replications"):
        sr.analyze(groups)
    with pytest.raises(TypeError, match="pick a column"):
        sr.analyze_replications(frame.groupby("run"))
