"""The binning scan on one process."""

import dataclasses
import json
import pickle

import binning_reference as reference
import numpy as np
import pytest
from binning_reference import assert_curve, chain
from instruction_sets import assert_same_on_every_instruction_set

import steadyrun as sr

KINDS = pytest.mark.parametrize("kind", [float, complex])


def errors_of(scan):
    return [point.standard_error for point in scan.curve]


@KINDS
@pytest.mark.parametrize("n", [2, 3, 19, 40, 255, 1023, 1024, 1025, 5000, 65_536, 200_003])
def test_curve_equals_the_gather(n, kind):
    x = chain(n, n, kind)
    for b_max in (None, 1, 100, 4 * n):
        scan = sr.binning_se_scan(x, b_max=b_max)
        assert_curve(scan, [x], b_max)
        assert (scan.samples, scan.mean) == (n, pytest.approx(x.mean(), rel=1e-13))


def test_curve_equals_pyblock():
    pyblock = pytest.importorskip("pyblock")
    x = chain(30_011, 1)
    theirs = pyblock.blocking.reblock(x)
    ours = sr.binning_se_scan(x, b_max=len(x) // 2).curve
    assert [p.num_bins for p in ours] == [p.ndata for p in theirs]
    np.testing.assert_allclose(
        [(p.mean, p.standard_error) for p in ours], [(p.mean, p.std_err) for p in theirs], 1e-10
    )


def test_published_shift_of_hande(shared):
    table = sr.read(shared / "samples" / "hande_hubbard_fciqmc.out.gz")
    shift = table["Shift"][table["iterations"] > 30_000]
    # The published -0.3299(3) is read at bins of 1024, past the default limit.
    scan = sr.binning_se_scan(shift, b_max=1024)
    assert (round(scan.mean, 4), round(scan.standard_error, 4)) == (-0.3299, 0.0003)
    default = sr.binning_se_scan(shift)
    assert (default.unstable, default.bin_size) == (True, 256)
    assert round(default.curve[0].standard_error * default.g_ips**0.5, 4) == 0.0003
    assert "1.3 times as much" in default.reason


@pytest.mark.parametrize(("epsilon", "length"), [(0.05, 2), (0.05, 3), (0.01, 2), (0.2, 1)])
def test_unconfirmed_choice_is_the_first_plateau_or_the_largest_bin(epsilon, length):
    outcomes = set()
    for seed in range(60):
        x = chain(int(100 * 1.13**seed) + 100, seed)
        scan = sr.binning_se_scan(x, epsilon=epsilon, plateau_len=length, confirm_plateau=False)
        errors = [error for *_, error in reference.curve([x])]
        index = reference.first_plateau(errors, epsilon, length)
        assert (scan.plateau_found, scan.unstable) == (index is not None, index is None)
        assert scan.status == ("too_short" if index is None else "ok")
        assert scan.chosen_index == (len(errors) - 1 if index is None else index)
        point = scan.curve[scan.chosen_index]
        assert (scan.bin_size, scan.standard_error) == (point.b, point.standard_error)
        assert scan.tau_est == pytest.approx((point.standard_error / errors[0]) ** 2 / 2)
        outcomes.add(scan.plateau_found)
    assert outcomes == {True, False}


def autoregressive(phi, n, rng):
    """Return a stationary AR(1) of variance 1, and the exact variance of its mean."""
    from scipy.signal import lfilter

    shocks = rng.standard_normal(n)
    shocks[1:] *= np.sqrt(1 - phi**2)
    variance = ((1 + phi) / (1 - phi) - 2 * phi * (1 - phi**n) / (n * (1 - phi) ** 2)) / n
    return lfilter([1], [1, -phi], shocks), variance


@pytest.mark.parametrize(
    "modes", [{0.9: 1}, {0.995: 1}, {0: 1, 0.995: 0.1}], ids=["0.9", "0.995", "hidden slow mode"]
)
def test_median_error_is_near_the_true_one(modes):
    rng = np.random.default_rng(2024)
    confirmed, unconfirmed = [], []
    for _ in range(101):
        parts = [(size, *autoregressive(phi, 2**17, rng)) for phi, size in modes.items()]
        x = sum(size * series for size, series, _ in parts)
        truth = np.sqrt(sum(size**2 * variance for size, _, variance in parts))
        confirmed.append(sr.binning_se_scan(x).standard_error / truth)
        unconfirmed.append(sr.binning_se_scan(x, confirm_plateau=False).standard_error / truth)
    assert 0.88 < np.median(confirmed) < 1.10
    assert (np.median(unconfirmed) < 0.5) == (len(modes) == 2)


def test_confirmation_seldom_rejects_a_true_plateau():
    rng = np.random.default_rng(3)
    sizes = [sr.binning_se_scan(rng.standard_normal(2**15)).bin_size for _ in range(300)]
    assert sizes.count(1) >= 290


@KINDS
@pytest.mark.parametrize(("n", "b_max"), [(2, None), (7, None), (79, None), (20_001, 2)])
def test_a_short_curve_falls_back_on_the_positive_sequence(n, b_max, kind):
    x = chain(n, 4, kind)
    scan = sr.binning_se_scan(x, b_max=b_max)
    gamma = reference.autocovariance([x])
    g = reference.geyer(gamma)
    assert (scan.used_ips, scan.unstable, scan.status) == (True, True, "too_short")
    assert (scan.g_ips, scan.tau_est) == pytest.approx((g, g / 2), rel=1e-10)
    assert scan.standard_error == pytest.approx(np.sqrt(g * x.var(ddof=1) / n), rel=1e-10)
    window = gamma[: len(scan.autocovariance)]
    np.testing.assert_allclose(scan.autocovariance, window, atol=1e-12)
    np.testing.assert_allclose(scan.autocorrelation, window / gamma[0], atol=1e-12)

    plain = sr.binning_se_scan(x, b_max=b_max, enable_ips=False)
    assert (plain.used_ips, plain.autocovariance) == (False, ())
    assert np.isnan(plain.g_ips)
    assert plain.standard_error == plain.curve[-1].standard_error


def test_g_ips_of_a_long_series_comes_from_its_end():
    x, _ = autoregressive(0.98, 50_000, np.random.default_rng(5))
    scan = sr.binning_se_scan(x)
    assert not scan.used_ips
    assert scan.g_ips == pytest.approx(reference.geyer(reference.autocovariance([x[-16_384:]])))
    assert sr.binning_se_scan(np.diff(x, 2)).g_ips == 1
    assert len(sr.binning_se_scan(np.arange(20_000)).autocovariance) == 1024


@KINDS
@pytest.mark.parametrize("n", [50, 70_001])
@pytest.mark.parametrize(
    ("offset", "unit"), [(2.0**40, 1), (0, 1e-250), (0, 1e250), (0, 2.0**-1060), (-3, 1e307)]
)
def test_offset_and_unit_change_nothing(offset, unit, n, kind):
    x = np.round(chain(n, 6, kind) * 1024) / 1024  # exact at the offset, and as subnormals
    expected, scan = sr.binning_se_scan(x), sr.binning_se_scan((x + offset) * unit)
    assert (scan.chosen_index, scan.reason) == (expected.chosen_index, expected.reason)
    assert (scan.g_ips, scan.tau_est) == pytest.approx((expected.g_ips, expected.tau_est), 1e-11)
    np.testing.assert_allclose(
        [scan.mean, *errors_of(scan)],
        np.multiply([expected.mean + offset, *errors_of(expected)], unit),
        rtol=1e-11,
        atol=1e-323,
    )


@KINDS
@pytest.mark.parametrize("columns", [5, 19])
def test_layout_and_threads_change_nothing(columns, kind):
    table = chain(70_001 * columns, 7, kind).reshape(-1, columns)
    expected = [sr.binning_se_scan(column.copy(), threads=1) for column in table.T]
    for threads in (1, 2, 5):
        assert list(sr.binning_se_scan(table, threads=threads).values()) == expected
        assert (
            list(sr.binning_se_scan(table.T.copy(), axis=1, threads=threads).values()) == expected
        )
    x = table.ravel()
    assert sr.binning_se_scan(x, threads=3) == sr.binning_se_scan(x, threads=1)
    assert sr.binning_se_scan(x[::-3]) == sr.binning_se_scan(x[::-3].copy())
    single = x.astype(np.float32 if kind is float else np.complex64)
    assert sr.binning_se_scan(single) == sr.binning_se_scan(single.astype(kind))


def test_instruction_set_changes_nothing():
    assert_same_on_every_instruction_set("""
x = np.random.default_rng(8).normal(size=140_002).cumsum() % 9
for y in (x, x.view(complex), x.view(complex)[::3], x.astype(np.float32), x[::3], x[:77]):
    print(sr.binning_se_scan(y).to_dict())
""")


@pytest.mark.parametrize("value", [0.0, 0.1, -1e300, 1e-300, 2 + 0j])
@pytest.mark.parametrize("n", [2, 5000])
def test_constant(value, n):
    scan = sr.binning_se_scan(np.full(n, value))
    assert (scan.status, scan.mean, scan.standard_error, scan.g_ips) == ("constant", value, 0, 1)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf, complex(0, np.nan)])
@pytest.mark.parametrize("index", [0, 1500, 4998])
def test_a_value_that_is_not_finite_is_a_status(bad, index):
    x = chain(5000, 9, type(bad))
    x[index] = bad
    x[-1] = np.nan
    scan = sr.binning_se_scan(x)
    assert (scan.status, scan.first_invalid, scan.samples) == ("invalid_data", index, 5000)
    assert f"index {index} " in scan.reason
    assert np.isnan([scan.mean, scan.standard_error]).all()
    assert not any(point.valid for point in scan.curve)


def test_no_samples_and_one():
    empty, one = sr.binning_se_scan([]), sr.binning_se_scan([4])
    assert (empty.status, one.status, one.mean) == ("invalid_data", "too_short", 4)
    assert np.isnan([empty.mean, empty.curve[0].mean, one.standard_error]).all()


def test_components_and_names():
    x = chain(6000, 10).reshape(1000, 2, 3)
    z = chain(500, 11, complex)
    scans = sr.binning_se_scan({"x": x, "z": list(z), "bad": [1, None], "label": ["a", "b"]})
    assert list(scans) == ["x", "z", "bad", "label"]
    assert (scans.shape, scans["x"].shape) == (None, (2, 3))
    assert scans["x"][1, 2] == sr.binning_se_scan(x[:, 1, 2])
    assert scans["x"] == sr.binning_se_scan(np.moveaxis(x, 0, -1), axis=-1)
    assert scans["z"] == sr.binning_se_scan(z)
    assert scans["bad"].first_invalid == 1
    assert (scans["label"].status, "'label'" in scans["label"].reason) == ("invalid_data", True)


def test_data_frames_integers_iterators_and_masks():
    import pandas as pd

    counts = np.random.default_rng(12).integers(9, size=(900, 2))
    expected = sr.binning_se_scan(counts[:, 1].astype(float))
    assert sr.binning_se_scan(pd.DataFrame(counts, columns=["a", "b"]))["b"] == expected
    assert sr.binning_se_scan(iter(counts[:, 1].tolist())) == expected
    masked = sr.binning_se_scan(np.ma.masked_equal(counts, 0))[1]
    assert masked == sr.binning_se_scan(counts[counts[:, 1] > 0, 1])


@pytest.mark.parametrize(
    ("error", "options"),
    [
        (ValueError, {"b_max": 0}),
        (TypeError, {"b_max": 2.5}),
        (ValueError, {"epsilon": 0}),
        (ValueError, {"epsilon": np.nan}),
        (ValueError, {"plateau_len": 0}),
        (TypeError, {"enable_ips": "no"}),
        (TypeError, {"confirm_plateau": None}),
        (ValueError, {"axis": 1}),
        (ValueError, {"threads": 0}),
        (TypeError, {"comm": "world"}),
        (ValueError, {"x": 3.0}),
        (TypeError, {"x": ["a"]}),
    ],
)
def test_a_wrong_argument_is_named(error, options):
    with pytest.raises(error, match=f"^{next(iter(options))} must .* got"):
        sr.binning_se_scan(**{"x": [1.0, 2.0]} | options)


@pytest.mark.parametrize(
    "x",
    [chain(900, 13), chain(30, 13, complex) * 1e-300, [], [1], [0, 0], [1j, np.nan]],
    ids=["real", "tiny complex", "empty", "one", "zeros", "nan"],
)
def test_results_are_values(x):
    scan, scans = sr.binning_se_scan(x), sr.binning_se_scan({"<b>\n": x})
    with pytest.raises(dataclasses.FrozenInstanceError):
        scan.mean = 0
    for result in (scan, scans):
        text = json.dumps(result.to_dict(), allow_nan=False)
        assert json.dumps(pickle.loads(pickle.dumps(result)).to_dict()) == text
        assert "<table" in result._repr_html_()
    assert scan.reason in str(scan)
    assert len(str(scans).splitlines()) == 2
    assert "<b>" not in scans._repr_html_()


def test_printing_follows_the_error_bar():
    lines = str(sr.binning_se_scan([1 + 2j, 2 - 3j] * 2, enable_ips=False)).splitlines()
    assert lines[0].startswith("1.5-0.5j +/- 1.5 from 4 samples, too_short")
    assert lines[2].split() == ["1", "4", "1.5-0.5j", "1.5", "0.5", "chosen"]
