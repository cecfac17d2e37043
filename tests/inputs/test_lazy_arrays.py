"""A lazy array gives what the same samples give in memory, bit for bit, whatever its chunks."""

import dataclasses
import itertools
import re
import subprocess
import sys
import tracemalloc
import warnings
from functools import partial

import needs
import numpy as np
import pytest
from mpi_launch import run_ranks

import steadyrun as sr
from steadyrun import _core, _rows
from steadyrun._inputs import chunks, summaries

da = needs.module("dask.array")
dask = needs.module("dask")
h5py = needs.module("h5py")
xr = needs.module("xarray")
zarr = needs.module("zarr")


@pytest.fixture(autouse=True)
def _short_reads(monkeypatch):
    monkeypatch.setattr(chunks, "READ_SIZE", 3001)
    with dask.config.set(scheduler="synchronous"):
        yield


@pytest.fixture
def file(tmp_path):
    with h5py.File(tmp_path / "run.h5", "w") as opened:
        yield opened


@pytest.fixture(params=["contiguous", "h5py", "zarr", "dask", "xarray_dask", "xarray_file"])
def store(request, file):
    """Gives a function that makes a lazy array with the given chunks."""
    names = map(str, itertools.count())

    def stored(x, shape):
        if request.param == "contiguous":
            return file.create_dataset(next(names), data=x)
        if request.param == "h5py":
            return file.create_dataset(next(names), data=x, chunks=shape, compression="lzf")
        if request.param == "dask":
            return da.from_array(x, chunks=shape)
        if request.param == "xarray_dask":
            return xr.DataArray(da.from_array(x, chunks=shape))
        if request.param == "zarr":
            return zarr.create_array({}, data=x, chunks=shape)
        return opened_lazily(xr.DataArray(x).to_dataset(name="x"), x={"chunks": shape})["x"]

    return stored


def opened_lazily(dataset, **encoding):
    memory = zarr.storage.MemoryStore()
    dataset.to_zarr(memory, encoding=encoding, consolidated=False)
    return xr.open_zarr(memory, chunks=None, consolidated=False)


def bits(result):
    """Every field, with floats as text that tells them all apart."""
    if dataclasses.is_dataclass(result):
        return repr(dataclasses.astuple(result))
    return [(name, bits(each)) for name, each in result.items()]


def outcome(function, x, **options):
    try:
        return bits(function(x, **options))
    except ValueError as error:
        return str(error)


def same(function, lazy, x, **options):
    assert outcome(function, lazy, **options) == outcome(function, x, **options)


def run(*shape, seed=0):
    noise = np.random.default_rng(seed).normal(size=shape)
    return 100 + noise + (6 * np.exp(-np.arange(shape[0]) / (shape[0] / 30)) + 0 * noise.T).T


def settling(n, moving):
    """Stands still after its first samples, so that only the prelude shows how it got there."""
    x = np.full(n, 3.0)
    x[:moving] += np.exp(-np.arange(moving) * (30 / moving)) * run(moving) / 100
    return x


def ragged(rng, n):
    """Chunk sizes that add up to n, with empty and single ones."""
    cuts = np.concatenate([rng.integers(0, n + 1, 4), rng.integers(0, min(n, 70) + 1, 2)])
    edges = np.sort(np.concatenate([[0, n], cuts, cuts[:1], np.minimum(cuts[1:2] + 1, n)]))
    return (tuple(np.diff(edges).tolist()),)


def awkward(rng):
    n = int(rng.choice([1, 2, 63, 1023, 1024, 1025, 2048, 4097, *rng.integers(3, 200_000, 8)]))
    x = settling(n, max(n // int(rng.integers(30, 3000)), 1)) if rng.random() < 0.3 else run(n)
    x = x * rng.choice([1, 1, 1, 1e-200, 1e200, 0])
    for value, chance in ((np.nan, 0.5), (np.inf, 0.1)):
        if rng.random() < chance:
            x[rng.integers(0, n, rng.choice([1, 5, n // 3 + 1]))] = value
    return x


@pytest.mark.parametrize("seed", range(8))
def test_any_cuts_of_awkward_series(seed, file):
    rng = np.random.default_rng(seed)
    for trial in range(12):
        x = awkward(rng)
        options = {
            "nan_policy": str(rng.choice(["omit", "omit", "propagate", "raise"])),
            "warmup": [None, None, 0, len(x) // 7, len(x) + 1][rng.integers(5)],
        }
        same(sr.diagnose, file.create_dataset(str(trial), data=x), x, **options)
        if rng.random() < 0.3:
            x = np.ma.array(x, mask=(rng.random(len(x)) < 0.1) | np.isnan(x) & (trial % 2 == 0))
        same(sr.diagnose, da.from_array(x, chunks=ragged(rng, len(x))), x, **options)


@pytest.mark.parametrize("dtype", ["f8", "f4", "f2", "i8", "u1", "?"])
def test_each_library_and_dtype(store, dtype):
    x = (run(20_011) - (100 if dtype == "?" else 0)).clip(0).astype(dtype)
    assert sr.analyze(x).standard_error > 0
    same(sr.analyze, store(x, (2777,)), x)


def test_single_sample_chunks_and_the_other_byte_order(file):
    x = run(150)
    same(sr.analyze, da.from_array(x, chunks=1), x)
    same(sr.analyze, file.create_dataset("x", data=x.astype(">f8"), chunks=(1,)), x)


@pytest.mark.parametrize("moving", [20, 300, 1400])
def test_the_start_of_a_run_that_stood_still_keeps_its_detail(moving, file):
    x = settling(150_000, moving)
    x[3:moving:7] = np.nan
    config = sr.Config(nan_policy="omit")
    for lazy in (da.from_array(x, ((5, 100, 149_000, 895),)), file.create_dataset("x", data=x)):
        same(sr.diagnose, lazy, x, config=config)
        # Not every block and landmark shows in a result.
        assert summaries.packed_runs([lazy], config) == _core.binning.pack_runs([x], config)


def test_unknown_and_empty_sizes(file):
    x = run(30_000)
    whole = da.from_array(x, chunks=4000)
    filtered = whole[whole > 100]
    same(sr.analyze, filtered, x[x > 100], warmup=10)
    assert np.isnan(filtered.shape[0])  # the caller's array is left as it was
    for empty in (whole[whole < 0], whole[:0], file.create_dataset("x", (0,), "f8")):
        same(sr.analyze, empty, x[:0])


@pytest.mark.parametrize("axis", [0, 1])
def test_tables_and_replications(store, axis):
    x = run(9001, 11)
    x[4000, 2], x[77:5000:9, 5] = np.inf, np.nan
    x, shape = (x.T.copy(), (4, 2500)) if axis else (x, (2500, 4))
    lazy = store(x, shape)
    same(sr.analyze_many, lazy, x, axis=axis, nan_policy="omit", warmup="common")
    same(sr.analyze_many, lazy, x, axis=axis, nan_policy="raise")
    same(sr.analyze_replications, lazy, x, axis=axis)
    same(sr.diagnose, lazy, x, axis=axis, nan_policy="omit", warmup=4001)


def test_a_wide_table_is_read_by_whole_rows(file, monkeypatch):
    monkeypatch.setattr(chunks, "READ_SIZE", 2**19)
    x = run(9001, 150).astype("f4")
    x[5000, 70] = np.nan
    same(sr.analyze_many, file.create_dataset("x", data=x), x, nan_policy="omit")


def test_runs_of_mixed_kinds(file):
    runs = [run(5000 + 999 * seed, seed=seed) for seed in range(4)]
    runs[1] = np.ma.masked_greater(runs[1], 102)
    lazy = [file.create_dataset("x", data=runs[0]), runs[1], da.from_array(runs[2], 700), runs[3]]
    same(sr.analyze_replications, lazy, runs)
    same(sr.analyze_many, dict(enumerate(lazy)), dict(enumerate(runs)), warmup="common")


def test_groups_and_structured_arrays(file):
    table = {"a": run(7000), "b": run(7000, seed=1).astype("f4"), "c": np.ones(7000, complex)}
    group = zarr.create_group({})
    for name, x in table.items():
        file[name] = x
        group.create_array(name, data=x, chunks=(999,))
    assert sr.analyze_many(file)["c"].status == "invalid_data"
    same(sr.analyze_many, file, table)
    same(sr.analyze_many, group, table)
    records = np.rec.fromarrays(list(table.values()), names=list(table)).view(np.ndarray)
    same(sr.analyze_many, file.create_dataset("records", data=records), records)
    same(sr.analyze_many, da.from_array(records, 999), records)
    assert scanned(file["records"]) == scanned(records)
    assert scanned(group) == scanned(table)
    with pytest.raises(ValueError, match="got a table"):
        sr.analyze(group)


@pytest.mark.parametrize("unload", [opened_lazily, lambda d: d.chunk(draw=777, chain=2, k=1)])
def test_named_dimensions(unload):
    posterior = xr.Dataset(
        {
            "mu": (("chain", "draw"), run(4000, 3).T),
            "theta": (("chain", "draw", "k"), run(4000, 3, 2, seed=1).transpose(1, 0, 2)),
        },
        coords={"k": [10, 20]},
    )
    lazy = unload(posterior)
    assert sorted(sr.analyze_many(lazy)) == ["mu", "theta[10]", "theta[20]"]
    same(sr.analyze_many, lazy[["mu", "theta"]], posterior)
    same(sr.analyze_many, lazy["theta"], posterior["theta"])
    same(sr.analyze_replications, lazy["mu"], posterior["mu"])
    same(sr.analyze_replications, lazy["mu"], posterior["mu"], axis=0)
    same(sr.analyze, lazy["mu"][1, 5::2], posterior["mu"][1, 5::2])
    assert not lazy["mu"].variable._in_memory


@pytest.mark.parametrize("unload", [opened_lazily, lambda d: d.chunk(time=300)])
def test_uneven_times_still_warn(unload):
    times = np.cumsum(np.random.default_rng(0).exponential(size=1000))
    lazy = unload(xr.Dataset({"x": ("time", run(1000))}, coords={"time": times}))
    for call in (sr.analyze, sr.diagnose, sr.Monitor("x").extend):
        with pytest.warns(UserWarning, match="unevenly"):
            call(lazy["x"])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sr.analyze_many(lazy)
    assert len(caught) == 1


def test_what_needs_all_samples_loads_them(store):
    x = run(5000, 2)
    same(sr.analyze, store(x[:, 0], (700,)), x[:, 0], method="mser5y")
    same(sr.analyze_many, store(x, (700, 1)), x, method="mser5")
    assert sr.mser(store(x[:, 0], (700,))) == sr.mser(x[:, 0])
    same(sr.analyze_replications, store(x, (700, 1)), x, config=sr.Config(method="mser5"))
    same(sr.diagnose, store(x, (700, 1)), x, config=sr.Config(method="mser5"))


def test_loading_keeps_the_mask():
    x = np.ma.masked_greater(run(5000, 2), 101)
    lazy = da.from_array(x, 700)
    same(sr.analyze, lazy[:, 0], x[:, 0], method="mser5")
    same(sr.analyze_many, lazy, x, method="mser5")
    assert np.array_equal(_rows.numbers(lazy, "x"), x.filled(np.nan), equal_nan=True)


def test_a_masked_series_with_an_infinity_raises_if_asked():
    x = np.ma.array([1, 2, np.inf, 4], mask=[0, 1, 0, 0])
    for given in (x, da.from_array(x, 1)):
        with pytest.raises(ValueError, match="2"):
            sr.analyze(given, nan_policy="raise")


def test_wrong_shapes_and_dtypes_are_refused_unread():
    def unreadable(shape, dtype="f8"):
        return da.from_delayed(dask.delayed(pytest.fail)("it was read"), shape, dtype)

    with pytest.raises(ValueError, match=r"must be 1-D, got shape \(5, 2\)"):
        sr.analyze(unreadable((5, 2)))
    with pytest.raises(ValueError, match=r"must be 2-D, got shape \(5,\)"):
        sr.analyze_many(unreadable((5,)))
    with pytest.raises(TypeError, match="must be real"):
        sr.analyze(unreadable((5,), complex))
    with pytest.raises(ValueError, match=r"must have shape \(n, 3\)"):
        sr.Monitor(["a", "b", "c"]).extend(unreadable((5, 2)))


def test_chunks_that_differ_from_their_metadata_are_refused():
    shortened = da.from_array(run(9000), 1000).map_blocks(lambda block: block[1:], dtype="f8")
    for call in (sr.analyze, sr.Monitor("x").extend):
        with pytest.raises(ValueError, match="its shape and chunks say"):
            call(shortened)


def test_gaps_that_move_between_rounds_are_refused():
    calls = itertools.count(1)

    def with_gaps(block):
        return np.where(np.arange(len(block)) < next(calls), np.nan, block)

    fickle = da.from_array(run(3000), 1000).map_blocks(with_gaps, meta=np.empty(0), name="fickle")
    with pytest.raises(ValueError, match="other gaps"):
        sr.analyze(fickle, nan_policy="omit")


def test_each_dask_block_is_computed_once_and_the_warm_up_never():
    computed = []

    def noted(block, block_id):
        computed.append(block_id[0])
        return block

    x = da.from_array(run(5000), 1000).map_blocks(noted, meta=np.empty(0), name="noted")
    sr.analyze_many({"x": x, "square": x**2}, warmup=2500, nan_policy="omit")
    assert sorted(computed) == [2, 3, 4]


def test_columns_of_one_dask_computation_stay_paired():
    rng = np.random.default_rng(0)

    def simulate():  # another stretch of noise each time, as a job without a seed would give
        x = rng.normal(size=4000)
        return np.c_[x, 3 * x]

    parts = [da.from_delayed(dask.delayed(simulate)(), (4000, 2), float) for _ in range(3)]
    table = dict(zip("xy", da.concatenate(parts).T, strict=True))
    monitor = sr.Monitor(["x", "y"], derived={"slope": "cov(x, y) / var(x)"})
    monitor.extend(table)
    assert monitor.result()["slope"].value == pytest.approx(3)
    assert sr.analyze_derived("cov(x, y) / var(x)", table).value == pytest.approx(3)


@pytest.mark.parametrize("gaps", [False, True])
def test_derived_quantities_weights_and_angles(store, gaps):
    x = run(6001, 3)
    if gaps:
        x[77:5000:9, 1] = np.nan
    options = {"nan_policy": "omit", "warmup": 300 if gaps else None}
    table = {"a": store(x[:, 0], (1777,)), "b": store(x[:, 1], (2500,)), "w": x[:, 2]}
    plain, lazy = dict(zip("abw", x.T, strict=True)), store(x.T.copy(), (2, 2500))
    for call in (
        lambda t: sr.analyze_derived("cov(a, b) / mean(b)", t, weights="w", **options),
        lambda t: sr.analyze(t["a"], weights=t["b"], **options),
        lambda t: sr.analyze(t["b"], period=7, **options),
        lambda t: sr.analyze_quantile(t["b"], 0.9, **options),
        lambda t: sr.compare(t["a"], t["b"], paired=True, **options),
    ):
        assert call(plain).standard_error > 0
        same(call, table, plain)
    same(sr.analyze_many, lazy, x.T, axis=1, weights=2, **options)


def test_memory_does_not_grow_with_the_array(store, monkeypatch):
    monkeypatch.setattr(chunks, "READ_SIZE", 2**15)
    x = np.resize(run(4099), (2**19, 2))
    lazy = store(x, (2**14, 2))
    derived, monitor = partial(sr.analyze_derived, 'cov("0", "1")'), sr.Monitor(["a", "b"])
    for call in (sr.analyze_many, sr.diagnose, sr.binning_se_scan, monitor.extend, derived):
        tracemalloc.start()
        call(lazy)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < x.nbytes / 3


def scanned(x, **options):
    """A binning scan with its curve and its autocovariances."""

    def fields(result):
        if isinstance(result, sr.BinningScans):
            return [(name, fields(each)) for name, each in result.items()]
        return bits(result), repr((result.curve, result.autocovariance))

    return fields(sr.binning_se_scan(x, **options))


@pytest.mark.parametrize("seed", range(4))
def test_binning_any_cuts_of_awkward_series(seed, file):
    rng = np.random.default_rng(seed)
    for trial in range(10):
        x = np.tile(awkward(rng), rng.integers(1, 4))
        if trial % 3 == 0:
            x = np.stack([x, x[::-1]], axis=1).view(complex)[:, 0]
        options = [{}, {}, {"b_max": 2}, {"enable_ips": False}][rng.integers(4)]
        assert scanned(file.create_dataset(str(trial), data=x), **options) == scanned(x, **options)
        if trial % 2:
            x = np.ma.array(x, mask=rng.random(len(x)) < 0.1)
        assert scanned(da.from_array(x, ragged(rng, len(x))), **options) == scanned(x, **options)


def test_binning_of_tensors_and_mappings(store):
    x = run(3, 20_000, 2).astype("f4")
    x[1, 17_000, 0] = np.nan
    table = {"tensor": x, "plain": x[0].T, "complex": x[2].T * (1 + 2j)}
    lazy = table | {"tensor": store(x, (2, 7000, 1)), "complex": store(table["complex"], (2, 999))}
    assert scanned(lazy, axis=1) == scanned(table, axis=1)


def test_a_monitor_takes_lazy_rows(store):
    x = run(20_000, 2)
    monitors = [sr.Monitor(["a", "b"], rtol=0.001, warmup=5000) for _ in range(3)]
    given = [x, store(x, (1777, 1)), {"b": store(x[:, 1], (3100,)), "a": x[:, 0]}]
    for monitor, rows in zip(monitors, given, strict=True):
        monitor.add([100, 100])
        assert monitor.extend(rows) is True
        monitor.add([101, 99])
    assert len({monitor._stream.save() for monitor in monitors}) == 1


def test_a_monitor_orders_lazy_columns_by_their_labels():
    x = xr.DataArray(run(5000, 2).T * [[1], [2]], {"metric": ["b", "a"]}, ("metric", "time"))
    lazy, plain = sr.Monitor(["a", "b"]), sr.Monitor(["a", "b"])
    lazy.extend(x.chunk(time=999))
    plain.extend(x)
    assert bits(lazy.result()) == bits(plain.result())


def test_a_failure_midway_leaves_the_monitor_as_it_was(file):
    x = run(20_000)
    monitor = sr.Monitor(["a", "b"], nan_policy="raise")
    monitor.extend({"a": x[:100], "b": x[:100]})
    before = monitor._stream.save()
    file["bad"] = np.where(np.arange(len(x)) == 15_000, np.nan, x)
    with pytest.raises(ValueError, match=r"'b'.*15,?100"):
        monitor.extend({"a": x, "b": file["bad"]})
    with pytest.raises(ValueError, match="one length"):
        monitor.extend({"a": x[1:], "b": file["bad"]})
    assert monitor._stream.save() == before


def test_no_library_is_imported_that_the_user_did_not_pass(tmp_path):
    script = (
        "import sys, numpy, steadyrun as sr; x = numpy.arange(99.0);"
        "others = lambda: print(sorted({'dask', 'h5py', 'xarray', 'zarr'} & sys.modules.keys()));"
        "calls = sr.analyze, sr.diagnose, sr.binning_se_scan, sr.Monitor('x').extend;"
        "[call(list(x)) for call in calls]; sr.analyze_many({'x': x}); others();"
        "import h5py; file = h5py.File(sys.argv[1], 'w'); file['x'] = x;"
        "[call(file['x']) for call in calls]; sr.analyze_many(file); others()"
    )
    printed = subprocess.check_output([sys.executable, "-c", script, tmp_path / "x.h5"], text=True)
    assert printed.split() == ["[]", "['h5py']"]


def test_ranks_pool_lazy_runs(tmp_path):
    (script := tmp_path / "ranks.py").write_text(RANKS, encoding="utf-8")
    assert run_ranks(2, script, tmp_path).split() == ["equal"]


RANKS = """
import sys
import h5py, numpy as np, steadyrun as sr
from mpi4py.MPI import COMM_WORLD as comm

assert comm.size == 2
runs = np.random.default_rng(0).normal(size=(3, 9001))
file = h5py.File(f"{sys.argv[1]}/{comm.rank}.h5", "w")
file["x"] = runs[2] if comm.rank else runs[:2].T
assert sr.analyze_replications(file["x"], comm=comm) == sr.analyze_replications(list(runs))
file["chain"] = runs[comm.rank]
scans = [sr.binning_se_scan(x, comm=comm).to_dict() for x in (file["chain"], runs[comm.rank])]
assert scans[0] == scans[1]
if comm.allreduce(1) == 2 and comm.rank == 0:
    print("equal")
"""


def test_row_chunks_line_up_columns_of_any_chunks(file):
    x = run(10_000, 3)
    masked = np.ma.masked_greater(x[:, 1], 101)
    columns = [
        file.create_dataset("x", data=x[:, 0], chunks=(701,)),
        da.from_array(masked, ragged(np.random.default_rng(0), len(x))),
        x[:, 2],
    ]
    parts = list(chunks.row_chunks(columns))
    assert len(parts) > 3
    assert all(len(a) == len(b) == len(c) > 0 for a, b, c in parts)
    joined = [np.ma.concatenate(own) for own in zip(*parts, strict=True)]
    assert np.array_equal(np.transpose([own.data for own in joined]), x)
    assert np.array_equal(joined[1].mask, masked.mask)


@pytest.mark.parametrize(("name", "cause"), [("null", "h5py.Empty"), ("nested", "dataset[()]")])
def test_hdf5_datasets_that_numpy_cannot_take_say_why(file, name, cause):
    file.create_dataset("null", dtype="f8")
    file.create_dataset("nested", (100,), dtype=np.dtype(("f8", (3,))))
    functions = (sr.analyze, sr.analyze_many, sr.analyze_replications, sr.binning_se_scan)
    for function in (*functions, sr.mser, sr.diagnose, sr.Monitor("x").extend):
        with pytest.raises(TypeError, match=f"'/{name}'.*{re.escape(cause)}"):
            function(file[name])
    file["x"] = run(2000)
    results = sr.analyze_many(file)
    assert (results[name].status, cause in results[name].reason) == ("invalid_data", True)
    assert results["x"] == sr.analyze(run(2000))


def test_one_number_a_run_keeps_its_mask():
    outcomes = np.ma.masked_greater([5.1, 4.9, 1e6, 5.3, 5.0], 100)
    found = sr.analyze_replications(da.from_array(outcomes, chunks=2, asarray=False))
    assert bits(found) == bits(sr.analyze_replications(outcomes))
    assert found.mean == pytest.approx(5.075)
