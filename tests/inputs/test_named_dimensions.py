"""An array's own dimension names say which way time runs."""

import numpy as np
import pytest

import steadyrun as sr

xr = pytest.importorskip("xarray")

CHAINS = np.array([sr.processes.ar1(1000, seed=seed) for seed in range(6)])
THETA = np.random.default_rng(1).normal(size=(6, 1000, 2)) + np.array([0, 5])
DRAWS = xr.DataArray(CHAINS, dims=("chain", "draw"))
POSTERIOR = xr.Dataset(
    {"mu": DRAWS, "theta": (("chain", "draw", "school"), THETA)}, coords={"school": ["a", "b"]}
)
TAKE_AN_AXIS = {
    "replications": lambda x, **axis: sr.analyze_replications(x, **axis).to_dict(),
    "many": lambda x, **axis: sr.analyze_many(x, **axis).to_dict(),
    "common": lambda x, **axis: sr.analyze_many(x, warmup="common", **axis).to_dict(),
    "binning": lambda x, **axis: sr.binning_se_scan(x, **axis).to_dict(),
    "welch": lambda x, **axis: sr.welch(x, **axis).tolist(),
}
each_function = pytest.mark.parametrize("call", TAKE_AN_AXIS.values(), ids=TAKE_AN_AXIS)


@each_function
@pytest.mark.parametrize(
    "dims", [("chain", "draw"), ("walkers", "Steps"), ("site", "time"), ("run", "dim_1")]
)
def test_the_names_decide(call, dims):
    x, expected = xr.DataArray(CHAINS, dims=dims), call(CHAINS.T)
    assert call(x) == call(x.T) == expected
    assert call(x, axis=dims[1]) == call(x, axis=1) == expected


@each_function
def test_names_that_say_nothing_leave_time_down_the_rows(call):
    assert call(xr.DataArray(CHAINS.T)) == call(CHAINS.T)


@each_function
def test_a_doubtful_or_wrong_axis_is_refused(call):
    unclear = xr.DataArray(CHAINS, dims=("sample", "time"))
    with pytest.raises(ValueError, match=r"\('sample', 'time'\).*axis="):
        call(unclear)
    assert call(unclear, axis="time") == call(CHAINS.T)
    with pytest.raises(ValueError, match=r"\('chain', 'draw'\).*got 'drew'"):
        call(DRAWS, axis="drew")
    with pytest.raises(ValueError, match="got 0, which is 'chain'"):
        call(DRAWS, axis=0)
    with pytest.raises(TypeError, match="got 'draw'"):
        call(CHAINS, axis="draw")


@pytest.mark.parametrize("axis", [{}, {"axis": "draw"}])
def test_a_posterior_has_its_chains_pooled_for_each_component(axis):
    a, b = (sr.analyze_replications(list(THETA[..., i])) for i in range(2))
    mu = sr.analyze_replications(list(CHAINS))
    assert sr.analyze_many(POSTERIOR, **axis) == {"mu": mu, "theta[a]": a, "theta[b]": b}
    assert sr.analyze_many(POSTERIOR["theta"].T, **axis) == {0: a, 1: b}
    scans = sr.binning_se_scan(POSTERIOR, **axis)
    assert scans["theta"].to_dict() == sr.binning_se_scan(THETA, axis=1).to_dict()


def test_draws_are_time_even_where_a_parameter_is_indexed_by_time():
    assert sr.analyze_many(POSTERIOR.rename(school="time")) == sr.analyze_many(POSTERIOR)


def test_a_whole_result_stands_for_its_posterior():
    tree = xr.DataTree.from_dict({"posterior": POSTERIOR, "prior": POSTERIOR + 1})
    assert sr.analyze_many(tree) == sr.analyze_many(tree["posterior"]) == sr.analyze_many(POSTERIOR)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_arviz():
    data = pytest.importorskip("arviz").convert_to_inference_data({"mu": CHAINS})
    expected = {"mu": sr.analyze_replications(list(CHAINS))}
    assert sr.analyze_many(data) == sr.analyze_many(data.posterior) == expected


@pytest.mark.parametrize("x", [POSTERIOR, POSTERIOR["theta"]])
def test_several_metrics_are_never_pooled_as_runs(x):
    with pytest.raises(ValueError, match=r"'chain', 'draw'.*analyze_many"):
        sr.analyze_replications(x)


def test_a_stream_goes_by_names_and_labels():
    x = xr.DataArray(THETA[0].T, dims=("metric", "step"), coords={"metric": ["b", "a"]})
    whole, by_row, plain = (sr.Monitor(["a", "b"]) for _ in range(3))
    whole.extend(x)
    by_row.add(x[:, 0])
    by_row.extend(list(x.T[1:]))
    plain.extend(THETA[0, :, ::-1])
    assert whole.result() == by_row.result() == plain.result()


def test_run_until_goes_by_names():
    def run(wrap):
        rng = np.random.default_rng(1)
        return sr.run_until(lambda n: wrap(rng.normal(5, size=(n, 3))))

    assert run(lambda x: xr.DataArray(x.T, dims=("chain", "draw"))) == run(lambda x: x)


@pytest.mark.parametrize("options", [{"period": {"angle": 1}}, {"weights": "angle"}])
def test_a_variable_without_chains_is_never_left_out_in_silence(options):
    angle = np.random.default_rng(0).random((2, 500))
    table = xr.Dataset({"angle": (("chain", "draw"), angle), "leak": ("draw", np.arange(500.0))})
    with pytest.raises(ValueError, match="got 1 for 'leak' and 2 for others"):
        sr.analyze_many(table, **options)
