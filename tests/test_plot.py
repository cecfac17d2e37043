import io
import sys

import numpy as np
import pytest

import steadyrun as sr

matplotlib = pytest.importorskip("matplotlib")
from matplotlib.figure import Figure  # noqa: E402

NOISE = np.random.default_rng(5).normal(size=20_000)
X = 3 + NOISE + 9 * np.exp(-np.arange(20_000) / 300)
PLOTS = [
    sr.plot.trace,
    sr.plot.mser_curve,
    sr.plot.binning_curve,
    sr.plot.welch,
    sr.plot.convergence,
]


@pytest.fixture
def ax():
    return Figure(figsize=(4, 2), dpi=50).subplots()


def render(ax):
    ax.figure.savefig(io.BytesIO(), format="raw")


def labelled(ax, start):
    (artist,) = (a for a in (*ax.lines, *ax.collections) if a.get_label().startswith(start))
    return artist


def test_the_trace_marks_the_cut_the_mean_and_the_interval_on_the_clock(ax):
    times = 100 + 0.5 * np.arange(len(X))
    estimate = sr.analyze(X, warmup=2000, confidence=0.9)
    assert sr.plot.trace(X, estimate, times=times, time_name="ps", ax=ax) is ax
    assert labelled(ax, "warm-up").get_xdata()[0] == 1100
    assert labelled(ax, "mean").get_xydata().tolist() == [
        [1100, estimate.mean],
        [times[-1], estimate.mean],
    ]
    assert tuple(labelled(ax, "90% interval").get_paths()[0].get_extents().intervaly) == estimate.ci
    assert ax.get_xlabel() == "ps"


def test_a_long_trace_has_few_points_and_keeps_every_spike(ax):
    x = np.random.default_rng(1).random(3_000_017, dtype=np.float32)
    spikes = {1: 50, 1_234_567: -40, 1_234_568: 30, 2_000_000: 20, len(x) - 2: -10}
    x[list(spikes)] = list(spikes.values())
    x[[1_999_999, 2_000_001]] = np.nan, np.inf
    sr.plot.trace(x, ax=ax)
    indices, values = ax.lines[0].get_data()
    assert len(indices) < 5000
    assert np.isfinite(values).all()
    np.testing.assert_array_equal(values, x[indices])
    assert spikes.keys() <= set(indices)
    assert labelled(ax, "first invalid").get_xdata()[0] == 1_999_999
    assert ax.get_ylim()[0] < -40 < 50 < ax.get_ylim()[1]


@pytest.mark.parametrize("spacing", [None, 0.25])
def test_zooming_in_shows_every_sample(ax, spacing):
    sr.plot.trace(X, times=spacing and spacing * np.arange(len(X)), ax=ax)
    ax.set_xlim(5000 * (spacing or 1), 5100 * (spacing or 1))
    assert set(X[5000:5101]) <= set(ax.lines[0].get_ydata())


@pytest.mark.parametrize("options", [{}, {"batch_size": 1, "search": "full", "exponent": 4}])
def test_the_mser_curve_keeps_its_minimum_and_marks_it(ax, options):
    sr.plot.mser_curve(X, ax=ax, **options)
    curve, mark = ax.lines
    cut = sr.mser(X, **options).truncation_point
    assert curve.get_xdata()[curve.get_ydata().argmin()] == mark.get_xdata()[0] == cut


def test_the_binning_curve_shows_its_plateau(ax):
    scan = sr.binning_se_scan(np.repeat(NOISE, 8))
    sr.plot.binning_curve(scan, ax=ax)
    assert ax.lines[0].get_xydata().tolist() == [[p.b, p.standard_error] for p in scan.curve]
    assert labelled(ax, "plateau").get_xydata()[0].tolist() == [8, scan.standard_error]


def test_the_binning_curve_says_when_there_is_no_plateau(ax):
    sr.plot.binning_curve(NOISE.cumsum(), ax=ax)
    assert "no plateau" in ax.get_legend().get_texts()[0].get_text()


def test_welchs_plot_is_the_moving_average_of_the_mean_run(ax):
    runs = NOISE.reshape(4, -1)
    sr.plot.welch(iter(runs), window=10, ax=ax)
    np.testing.assert_allclose(labelled(ax, "average").get_ydata(), runs.mean(0), atol=1e-12)
    smooth = np.convolve(runs.mean(0), np.full(21, 1 / 21), "valid")
    np.testing.assert_allclose(labelled(ax, "smoothed").get_ydata()[10:], smooth, atol=1e-12)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize(
    "x",
    [
        pytest.param([1.0], id="one"),
        pytest.param([2] * 999, id="constant"),
        pytest.param(np.full(9000, np.nan), id="nan"),
        pytest.param(np.append(X, np.inf), id="infinite"),
        pytest.param(np.ma.masked_greater(X, 5), id="masked"),
        pytest.param(1e-250 * X, id="tiny"),
        pytest.param(1e250 * X, id="huge"),
    ],
)
def test_awkward_data_is_drawn_without_a_warning(ax, plot, x):
    render(plot(x, ax=ax))
    assert ax.get_title(loc="left")


@pytest.mark.parametrize("plot", [sr.plot.trace, sr.plot.mser_curve, sr.plot.binning_curve])
def test_an_empty_series_gets_empty_axes(ax, plot):
    render(plot([], ax=ax))
    assert not any(len(line.get_xdata()) for line in ax.lines)


@pytest.mark.parametrize("plot", PLOTS)
def test_a_name_stays_text(ax, plot):
    render(plot(NOISE, name="$\\bad{$\x1b", ax=ax))
    assert ax.get_title(loc="left").startswith(r"$\bad{$\x1b: ")


@pytest.mark.parametrize("plot", PLOTS)
def test_a_name_picks_the_variable_of_an_xarray_dataset(plot):
    both = pytest.importorskip("xarray").Dataset({"a": ("time", NOISE), "b": ("time", X)})
    picked, plain = (plot(x, name="b", ax=Figure().subplots()) for x in (both, X))
    np.testing.assert_array_equal(picked.lines[-1].get_xydata(), plain.lines[-1].get_xydata())
    assert picked.dataLim.bounds == plain.dataLim.bounds


def test_a_time_name_stays_text(ax):
    render(sr.plot.trace(NOISE, time_name=r"$\bad{$", ax=ax))
    assert ax.get_xlabel() == r"$\bad{$"


def test_wrong_arguments_are_named(ax):
    with pytest.raises(ValueError, match="20000 samples of x, got 3"):
        sr.plot.trace(X, times=[1, 2, 3], ax=ax)
    with pytest.raises(TypeError, match="Estimate"):
        sr.plot.trace(X, sr.mser(X), ax=ax)
    with pytest.raises(ValueError, match="one series"):
        sr.plot.binning_curve(X.reshape(-1, 2), ax=ax)


def test_without_axes_a_new_figure_is_made():
    matplotlib.use("agg")
    from matplotlib import pyplot

    first, second = sr.plot.trace(X), sr.plot.welch(X)
    assert pyplot.gcf() is second.figure is not first.figure
    pyplot.close("all")


def test_without_matplotlib_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        sr.plot.trace(X)
