import io

import numpy as np
import pytest

import steadyrun as sr

pytest.importorskip("matplotlib")
from matplotlib.figure import Figure

RUNS = np.random.default_rng(5).normal(3, size=(3, 6000)) + 9 * np.exp(-np.arange(6000) / 100)
X = RUNS[0]


def drawn(*arguments, **options):
    ax = sr.plot.convergence(*arguments, ax=Figure().subplots(), **options)
    return {artist.get_label(): artist for artist in (*ax.lines, *ax.collections)}


def curves(*arguments, **options):
    artists = drawn(*arguments, **options)
    return [artists[label].get_ydata().tolist() for label in ("forward", "reverse")]


def test_each_point_is_the_analysis_of_its_samples():
    artists = drawn(X, sr.analyze(X, warmup=2000, confidence=0.8), points=4)
    assert "warm-up 2000" in artists
    sizes = (1000, 2000, 3000, 4000)
    parts = {"forward": [X[2000 : 2000 + n] for n in sizes], "reverse": [X[-n:] for n in sizes]}
    for label, own in parts.items():
        expected = [sr.analyze(part, warmup=0, confidence=0.8) for part in own]
        assert artists[label].get_xdata().tolist() == [0.25, 0.5, 0.75, 1]
        assert artists[label].get_ydata().tolist() == [e.mean for e in expected]
        bars = [tuple(bar[:, 1]) for bar in artists[f"_{label}"].get_segments()]
        assert bars == [e.ci for e in expected]


def test_replications_are_pooled():
    cut = sr.analyze_replications(RUNS, axis=1).warmup
    half = -(-(6000 - cut) // 2)
    forward, reverse = curves(list(RUNS), points=2)
    assert forward == pytest.approx([RUNS[:, cut : cut + half].mean(), RUNS[:, cut:].mean()])
    assert reverse[0] == pytest.approx(RUNS[:, -half:].mean())
    named = pytest.importorskip("xarray").DataArray(RUNS, dims=("chain", "draw"))
    assert curves(named, points=2) == [forward, reverse]


@pytest.mark.parametrize("time_weighted", [False, True])
def test_a_dataset_ends_at_its_own_estimate(time_weighted):
    times = np.cumsum(np.where(np.roll(X, 1) > 3, 3, 1))  # high values last longer
    text = "time,a,b\n" + "".join(f"{t},{x},{-x}\n" for t, x in zip(times, X, strict=True))
    run = sr.load(io.StringIO(text), time_weighted=time_weighted)
    forward, reverse = curves(run, name="b")
    assert forward[-1] == reverse[-1] == pytest.approx(sr.analyze_many(run)["b"].mean, abs=0.01)


def test_points_that_cannot_be_trusted_are_hollow():
    assert len(drawn(X, points=2)["_doubtful forward"].get_xdata()) == 0
    assert len(drawn(X.cumsum(), points=2)["_doubtful forward"].get_xdata()) == 2


def test_wrong_arguments_are_quoted():
    with pytest.raises(ValueError, match="points must be at least 2, got 1"):
        drawn(X, points=1)
    with pytest.raises(ValueError, match="6000 samples of x, got 100"):
        drawn(X, sr.analyze(X[:100]))
