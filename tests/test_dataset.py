"""A `Dataset` in the functions that take one."""

import io
import pickle

import numpy as np
import pytest
from reader_fixtures import codes, load

import steadyrun as sr

N = 4000
ROWS = np.arange(N)
X = np.random.default_rng(0).normal(size=(2, N)) + 5 + 20 * (ROWS < 300)


def text(x, header="Time (ps),x\n"):
    return header + "".join(f"{100 + i / 2},{value}\n" for i, value in enumerate(x))


def files():
    return [io.StringIO(text(x)) for x in X]


def test_results_have_the_cut_on_the_file_s_clock():
    results = sr.analyze_many(load(text(X[0])))
    result = results["x"]
    assert result == sr.analyze(X[0])
    assert hash(result) == hash(sr.analyze(X[0]))
    assert (result.kept_from, result.time_unit) == (100 + result.warmup / 2, "ps")
    assert f"{result.kept_from:g} ps" in str(result)
    assert f"steady from {result.kept_from:g} ps" in str(results)
    assert pickle.loads(pickle.dumps(results)).to_dict() == results.to_dict()
    assert np.isnan(sr.analyze(X[0]).kept_from)


def test_a_list_of_files_is_replications(tmp_path):
    run = sr.load(files())
    assert (run.runs, run.rows, len(run.time)) == (2, 2 * N, 2)
    expected = sr.analyze_replications(list(X))
    assert sr.analyze_many(run)["x"] == sr.analyze_replications(run["x"]) == expected
    assert sr.analyze_replications(run) == expected
    with pytest.raises(ValueError, match="named twice"):
        sr.load([tmp_path / "a", f"{tmp_path}/./a"])
    with pytest.raises(ValueError, match="one file or more"):
        sr.load([])


def test_columns_are_runs_only_if_they_have_none_of_their_own():
    table = "run,a,b\n" + "".join(f"{i // 2000},{a},{b}\n" for i, (a, b) in enumerate(X.T))
    assert sr.analyze_replications(load(table)) == sr.analyze_replications(list(X))
    with pytest.raises(ValueError, match="analyze_many"):
        sr.analyze_replications(load(table, by="run"))
    with pytest.raises(ValueError, match="pick a column"):
        sr.analyze(load(table))
    with pytest.raises(ValueError, match="axis must be 0"):
        sr.analyze_many(load(table), axis=1)


def test_it_is_a_mapping_that_prints_and_pickles():
    run = load(text([*X[0, :50], ""], "time,red\x1b\n"))
    copy = pickle.loads(pickle.dumps(run))
    assert copy == run != load(text(X[0, :51], "time,red\x1b\n"))
    assert (copy.missing, codes(copy), str(copy)) == ({"red\x1b": 1}, codes(run), str(run))
    assert str(run).replace("\n", "").isprintable()
    with pytest.raises(KeyError, match="no metric 'time'"):
        run["time"]


def test_declared_periods():
    limits = "#! SET min_a -pi\n#! SET max_a pi\n#! SET min_b 0\n#! SET max_b 2.5\n"
    run = load(f"#! FIELDS time a b c\n{limits}0 1 2 3\n")
    assert (run.periods, codes(run)[0]) == ({"a": 2 * np.pi, "b": 2.5}, "periodic")


def test_a_scan_skips_gaps_and_follows_a_cut():
    run = load(text([*X[0], ""]))
    results = sr.analyze_many(run)
    scan = sr.binning_se_scan(run.after(results))["x"]
    assert scan.to_dict() == sr.binning_se_scan(X[0, results["x"].warmup :]).to_dict()
    assert run.after(500).time[0] == 350
    assert sr.binning_se_scan(load(text([1, "", "nan", 2])))["x"].status == "invalid_data"
    with pytest.raises(ValueError, match="no result for 'x'"):
        run.after({})


def test_a_scan_pools_runs_and_weighs_by_time():
    scan = sr.binning_se_scan(sr.load(files()).after(416))["x"]
    bins = X[:, 416:].reshape(-1, 16).mean(axis=1)
    assert scan.curve[4].standard_error == pytest.approx(bins.std(ddof=1) / np.sqrt(len(bins)))
    light = "time,on\n" + "".join(f"{4 * i},0\n{4 * i + 1},1\n" for i in range(500))
    weighted = sr.binning_se_scan(load(light, time_weighted=True))["on"]
    assert weighted.mean == pytest.approx(0.75, abs=0.002)


def test_plots_take_one_of_its_metrics():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    run = load(text([f"{a},{b}" for a, b in X.T] + [",1"], "Time (ps),a,b\n"))
    results = sr.analyze_many(run)
    ax = sr.plot.trace(run, results, name="a", ax=figure.add_subplot())
    assert (ax.get_xlabel(), ax.lines[0].get_xdata()[0]) == ("Time (ps)", 100)
    assert [results["a"].kept_from] * 2 in [list(line.get_xdata()) for line in ax.lines]
    for draw, data in [
        (sr.plot.trace, X[0]),
        (sr.plot.mser_curve, X[0]),
        (sr.plot.binning_curve, X[0]),
        (sr.plot.welch, list(X)),
    ]:
        dataset = sr.load(files() if isinstance(data, list) else files()[0])
        title = draw(dataset, ax=figure.add_subplot()).get_title(loc="left")
        assert title == draw(data, name="x", ax=figure.add_subplot()).get_title(loc="left")
        with pytest.raises(ValueError, match="one of 'a', 'b', got None"):
            draw(run, ax=ax)
