"""OpenMM quantities give the numbers of their first unit."""

import copy
import pickle

import numpy as np
import pytest

import steadyrun as sr

unit = pytest.importorskip("openmm.unit")
pytestmark = pytest.mark.filterwarnings("error::UserWarning")

KJ, KCAL, NM = unit.kilojoule_per_mole, unit.kilocalorie_per_mole, unit.nanometer
X, Y = np.random.default_rng(1).normal(50, size=(2, 400))
MIXED = [x / 4.184 * KCAL if i % 2 else x * KJ for i, x in enumerate(X.tolist())]
LENGTHS = [y * 10 * unit.angstrom if i % 3 else y * NM for i, y in enumerate(Y.tolist())]
ROWS = list(zip(MIXED, LENGTHS, strict=True))


def close(expected):
    return pytest.approx(expected, rel=1e-9)


def means(results):
    return [estimate.mean for estimate in results.values()]


def detected(x):
    detector = sr.EfficientMSER()
    detector.extend(x)
    return detector.result().mean


@pytest.mark.parametrize(
    "call",
    [
        lambda x: sr.analyze(x).mean,
        lambda x: sr.analyze_many({"a": x})["a"].mean,
        lambda x: sr.analyze_replications([x]).mean,
        lambda x: sr.mser(x).mean,
        lambda x: sr.binning_se_scan(x).standard_error,
        lambda x: sr.time_average(range(len(X)), x, step=10),
        lambda x: sr.run_until(lambda n: x, max_samples=len(X)).mean,
        sr.welch,
        detected,
    ],
)
@pytest.mark.parametrize(
    "form",
    [
        lambda: MIXED,
        lambda: iter(MIXED),
        lambda: np.array(MIXED, dtype=object),
        lambda: pytest.importorskip("pandas").Series(MIXED),
        lambda: X * KJ,
        lambda: X.tolist() * KJ,
    ],
)
def test_a_series_of_quantities(call, form):
    assert call(form()) == close(call(X))


def test_each_column_has_its_own_unit():
    expected = close(means(sr.analyze_many([X, Y], axis=1)))
    assert means(sr.analyze_many(ROWS)) == expected
    assert means(sr.analyze_many([X * KJ, LENGTHS], axis=1)) == expected
    assert sr.binning_se_scan(ROWS)[1].standard_error == close(sr.binning_se_scan(Y).standard_error)


def test_runs_share_one_unit():
    expected = close(sr.analyze_replications([X, Y]).mean)
    assert sr.analyze_replications([X * KJ, Y / 4.184 * KCAL]).mean == expected
    table = np.array([MIXED, [y / 4.184 * KCAL for y in Y.tolist()]], dtype=object)
    assert sr.analyze_replications(table, axis=1).mean == expected
    with pytest.raises(TypeError, match="run 1 must have a unit"):
        sr.analyze_replications([X * KJ, Y])
    with pytest.raises(TypeError, match="kilojoule/mole, got nanometer"):
        sr.analyze_replications([X * KJ, Y * NM])


def test_units_that_do_not_fit_are_refused():
    with pytest.raises(TypeError, match="kilojoule/mole, got nanometer"):
        sr.analyze([*MIXED, 1 * NM])
    with pytest.raises(TypeError, match=r"unit throughout, got 2\.5"):
        sr.analyze([*MIXED, 2.5])
    assert sr.analyze([*MIXED, None]).first_invalid == len(X)


def test_times_may_be_quantities():
    times = [0 * unit.picosecond, 500 * unit.femtosecond, 2 * unit.picosecond]
    assert sr.time_average(times, [0, 2, 9], step=1000 * unit.femtosecond) == close([1, 2])


@pytest.mark.parametrize("feed", ["rows", "mappings", "chunks", "columns"])
def test_a_monitor_keeps_each_metrics_first_unit(feed):
    monitor = sr.Monitor(["e", "l"])
    monitor.add(ROWS[0])
    if feed == "chunks":
        monitor.extend(ROWS[1:])
    elif feed == "columns":
        monitor.extend({"e": X[1:] / 4.184 * KCAL, "l": LENGTHS[1:]})
    else:
        for energy, length in ROWS[1:]:
            monitor.add({"l": length, "e": energy} if feed == "mappings" else [energy, length])
    assert means(monitor.result()) == close([sr.analyze(X).mean, sr.analyze(Y).mean])


STREAMS = pytest.mark.parametrize("make", [lambda: sr.Monitor("e"), sr.EfficientMSER])


def mean_of(stream):
    return stream.result()["e"].mean if isinstance(stream, sr.Monitor) else stream.result().mean


@STREAMS
@pytest.mark.parametrize("clone", [copy.copy, lambda stream: pickle.loads(pickle.dumps(stream))])
def test_a_copy_knows_the_unit(make, clone):
    stream, plain = make(), make()
    stream.add(MIXED[0])
    stream = clone(stream)
    for energy in MIXED[1:]:
        stream.add(energy)
    with pytest.raises(TypeError, match="got nanometer"):
        stream.add(1 * NM)
    plain.extend(X)
    assert (stream.samples, mean_of(stream)) == (len(X), close(mean_of(plain)))


@STREAMS
def test_a_checkpoint_file_says_that_it_does_not(make, tmp_path):
    stream = make()
    stream.add(1 * KJ)
    stream.save(tmp_path / "state")
    resumed = type(stream).load(tmp_path / "state")
    with pytest.warns(UserWarning, match="holds no units.*kilocalorie/mole"):
        resumed.add(1 * KCAL)
    resumed.add(1 * KCAL)


def test_a_refused_row_sets_no_unit():
    monitor = sr.Monitor(["a", "b"])
    with pytest.raises(ValueError, match="3"):
        monitor.add([1 * NM] * 3)
    monitor.extend([[2 * KJ, 7]] * 50)
    assert means(monitor.result()) == [2, 7]
