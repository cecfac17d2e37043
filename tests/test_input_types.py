"""Whatever a NumPy user passes gives the result of the plain array."""

import tracemalloc

import numpy as np
import pytest

import steadyrun as sr

RNG = np.random.default_rng(0)
COUNTS = RNG.poisson(5 + 20 * np.exp(-np.arange(3000) / 50)).astype(float)
TABLE = RNG.normal(size=(4099, 21)) + np.exp(-np.arange(4099) / 99)[:, None]


def packed(x):
    records = np.zeros(len(x), dtype=[("flag", "i1"), ("value", "f8")])
    records["value"] = x
    return records["value"]


FORMS = {
    "list": lambda x: x.tolist(),
    "generator": lambda x: (value for value in x),
    "int64": lambda x: x.astype(np.int64),
    "uint8": lambda x: x.astype(np.uint8),
    "float16": lambda x: x.astype(np.float16),
    "float32": lambda x: x.astype(np.float32),
    "big-endian": lambda x: x.astype(">f8"),
    "objects": lambda x: x.astype(object),
    "strided": lambda x: np.repeat(x, 3)[::3],
    "reversed": lambda x: x[::-1].copy()[::-1],
    "unaligned": packed,
    "nothing masked": np.ma.masked_invalid,
    "pandas": lambda x: pytest.importorskip("pandas").Series(x, index=np.arange(len(x)) + 7),
    "pandas nullable": lambda x: pytest.importorskip("pandas").Series(x).astype("Int64"),
    "polars": lambda x: pytest.importorskip("polars").Series(x),
    "xarray": lambda x: pytest.importorskip("xarray").DataArray(x),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_series(form):
    assert sr.analyze(FORMS[form](COUNTS)) == sr.analyze(COUNTS)
    assert sr.mser(FORMS[form](COUNTS)) == sr.mser(COUNTS)


def test_booleans_are_zero_and_one():
    assert sr.analyze(COUNTS > 5) == sr.analyze((COUNTS > 5).astype(float))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_arrays_are_read_in_place(dtype):
    table = np.random.default_rng(1).normal(size=(200_000, 4)).astype(dtype)
    table.flags.writeable = False
    calls = [sr.analyze, sr.mser, lambda _: sr.analyze_many(table)]
    for call in calls:
        call(table[:100, 0])  # the imports happen here
    tracemalloc.start()
    for call in calls:
        call(table[::-1, 1])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < table[:, 0].nbytes / 20


@pytest.mark.parametrize("x", [["1", "2"], "data.csv", [1j, 2j], None, np.zeros(9, "m8[s]")])
def test_what_is_not_real_numbers_is_refused(x):
    with pytest.raises(TypeError, match="real"):
        sr.analyze(x)


@pytest.mark.parametrize("value", [np.complex64(1 + 2j), np.array(2j), np.timedelta64(1, "ns")])
def test_an_object_array_hides_nothing_that_is_not_real(value):
    x = np.full(100, 1.0, dtype=object)
    x[7:8] = [value]
    streams = (sr.Monitor("a").extend, sr.EfficientMSER().extend)
    for call in (sr.analyze, sr.mser, sr.welch, sr.subsample, *streams):
        with pytest.raises(TypeError, match="real numbers"):
            call(x)


@pytest.mark.parametrize("x", [TABLE, {"a": COUNTS}])
def test_a_table_is_pointed_to_the_right_functions(x):
    with pytest.raises(ValueError, match=r"analyze_many.*analyze_replications"):
        sr.analyze(x)


@pytest.mark.parametrize("method", ["auto", "mser5y"])
def test_omitted_and_masked_samples_keep_the_inputs_indices(method):
    gaps = np.full(2 * len(COUNTS), np.nan)
    gaps[::2] = COUNTS
    plain = sr.analyze(COUNTS, method=method)
    omitted = sr.analyze(gaps, method=method, nan_policy="omit")
    assert plain.warmup > 0
    assert (omitted.warmup, omitted.samples, omitted.ci) == (2 * plain.warmup, len(gaps), plain.ci)
    masked = np.ma.array(np.nan_to_num(gaps, nan=1e9), mask=np.isnan(gaps))
    assert sr.analyze(masked, method=method) == omitted
    assert sr.mser(masked).truncation_point == 2 * sr.mser(COUNTS).truncation_point


def test_a_mask_hides_no_other_nan_and_omit_hides_no_infinity():
    x = np.ma.array(COUNTS.copy(), mask=np.arange(len(COUNTS)) < 10)
    x[500] = np.nan
    assert sr.analyze(x).first_invalid == 500
    assert "index 500" in sr.mser(x).reason
    x[700] = np.inf
    assert sr.analyze(x, nan_policy="omit").first_invalid == 700
    assert sr.analyze_replications([COUNTS, x], nan_policy="omit").first_invalid == 700
    with pytest.raises(ValueError, match="index 500"):
        sr.analyze(x, nan_policy="raise")


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("options", [{}, {"warmup": 77}, {"method": "mser5y"}])
def test_every_layout_of_a_table_gives_each_columns_own_result(dtype, options):
    table = TABLE.astype(dtype)
    expected = {i: sr.analyze(column.copy(), **options) for i, column in enumerate(table.T)}
    assert sr.analyze_many(table, **options) == expected
    assert sr.analyze_many(np.asfortranarray(table), **options) == expected
    assert sr.analyze_many(table.T.copy(), axis=1, **options) == expected
    assert sr.analyze_many(np.repeat(table, 2, axis=1)[:, ::2], **options) == expected


@pytest.mark.parametrize("library", ["pandas", "polars", None])
def test_one_bad_column_does_not_stop_the_others(library):
    holed = np.where(np.arange(len(COUNTS)) == 5, np.nan, COUNTS)
    columns = {"zero": 0 * COUNTS, "name": ["a"] * len(COUNTS), "holed": holed, "good": COUNTS}
    results = sr.analyze_many(
        pytest.importorskip(library).DataFrame(columns) if library else columns
    )
    assert list(results) == list(columns)
    assert [r.status for r in results.values()][:3] == ["constant", "invalid_data", "invalid_data"]
    assert "real numbers" in results["name"].reason
    assert results["good"] == sr.analyze(COUNTS)


def test_odd_columns_of_a_row_major_table():
    table = TABLE * np.logspace(-300, 300, TABLE.shape[1])
    table[:, 2] = 0
    table[[70, 3000], [0, 5]] = np.nan
    for policy in ("propagate", "omit"):
        results = sr.analyze_many(table, nan_policy=policy)
        for i, column in enumerate(table.T):
            assert results[i].to_dict() == sr.analyze(column.copy(), nan_policy=policy).to_dict()


def test_raising_for_a_nan_names_the_first_bad_column():
    table = np.random.default_rng(1).normal(size=(1000, 3))
    assert sr.analyze_many(table, nan_policy="raise") == sr.analyze_many(table)
    table[9, 1] = table[2, 2] = np.nan
    with pytest.raises(ValueError, match=r"Column 1: .*index 9 "):
        sr.analyze_many(table, nan_policy="raise")
    with pytest.raises(ValueError, match=r"Column 'b': .*index 9 "):
        sr.analyze_many(dict(zip("abc", table.T, strict=True)), nan_policy="raise")


def test_the_values_of_a_dict_are_a_series():
    x = np.random.default_rng(1).normal(size=1000)
    assert sr.analyze(dict(enumerate(x)).values()) == sr.analyze(x)


@pytest.mark.parametrize(
    "function", [sr.analyze_many, sr.analyze_replications, sr.binning_se_scan, sr.diagnose]
)
def test_a_lazy_frame_is_told_to_collect(function):
    frame = pytest.importorskip("polars").LazyFrame({"x": [1.0, 2.0, 3.0]})
    with pytest.raises(TypeError, match=r"LazyFrame.*collect\(\)"):
        function(frame)
