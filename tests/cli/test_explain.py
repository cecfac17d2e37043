"""``--explain``, and `diagnose` of a `Dataset`: the checks are those behind the printed verdict."""

import numpy as np
import pytest

import steadyrun as sr

ROWS = np.arange(4000)


@pytest.fixture
def explain(run):
    """Return the diagnoses, having held them against the command with and without the flag."""

    def both(path, *flags, warmup=None, **options):
        found = sr.diagnose(sr.load(path, **options), warmup=warmup)
        words = [*([path] if isinstance(path, str) else path), *flags, "--json"]
        records = run(*words, "--explain").records()
        assert records == {n: d.to_dict() for n, d in found.items()}
        for name, plain in run(*words).records().items():
            assert records[name] == plain | {key: records[name][key] for key in ("checks", "r_hat")}
            if plain["status"] != "invalid_data":
                assert all(check.passed for check in found[name].checks) == plain["converged"]
        return found

    return both


def failure(diagnosis):
    return next(check.name for check in diagnosis.checks if not check.passed)


def test_the_table_is_followed_by_each_column_s_checks(run, write, noise):
    path = write("a.csv", {"x": noise[0], "dr\x1bift": noise[1] + ROWS / 8000, "n": 0 * ROWS})
    out = run(path, "--explain").out
    assert out.startswith(run(path).out)
    x, drift, n = out.split("\n\n")[-3:]
    assert (x.startswith("x: ok."), "FAILED" in x, "Split R-hat" in x) == (True, False, True)
    assert drift.startswith(r"dr\x1bift: not steady.")
    assert [line.split()[0] for line in drift.splitlines() if "FAILED" in line] == ["trend"]
    assert (n.startswith("n: constant."), n.count("\n")) == (True, 1)


def test_json_has_the_checks_of_the_arrays(explain, md, columns):
    for name, found in explain(md).items():
        assert found == sr.diagnose(columns[name])


def test_each_file_has_its_own_checks_and_a_bad_one_costs_nothing(run, write, noise):
    paths = [write(f"{name}.csv", {name: x}) for name, x in zip("ab", noise, strict=False)]
    outcome = run(paths[0], "absent.csv", paths[1], "--explain", "--json")
    assert outcome.status == 2
    assert [r["r_hat"] for r in outcome.records().values()] == [
        sr.diagnose(x).r_hat for x in noise[:2]
    ]


def test_empty_cells_are_skipped_and_a_written_nan_has_no_checks(explain, write, noise):
    gappy = [None if i % 7 == 0 else x for i, x in enumerate(noise[0])]
    found = explain(write("a.csv", {"x": gappy, "y": [*gappy[:-1], "nan"], "z": noise[1]}))
    assert found["x"].checks == sr.diagnose(np.array(gappy, float), nan_policy="omit").checks != ()
    assert (found["y"].estimate.status, found["y"].checks) == ("invalid_data", ())


def test_time_weights_are_in_the_checks(explain, write, noise):
    # The rows are steady, but the high ones come to last longer and longer.
    high = noise[0] > 0
    gaps = np.where(high, 0.2 + ROWS / 2000, 1)
    path = write("a.csv", {"time": np.cumsum(gaps) - gaps, "q": 1 * high})
    assert explain(path)["q"].estimate.converged
    assert not explain(path, "--time-weighted", time_weighted=True)["q"].estimate.converged


def test_replications_that_disagree(explain, write, noise):
    runs = noise + np.c_[[0, 0, 0, 2]]
    paths = [write(f"{i}.csv", {"x": x}) for i, x in enumerate(runs)]
    stacked = write("all.csv", {"run": np.repeat(range(4), 4000), "x": runs.ravel()})
    found = explain(paths, "--replications")["x"]
    assert found == explain(stacked, "--by", "run", by="run")["x"] == sr.diagnose(list(runs))
    assert (found.r_hat > 1.1, found.estimate.status) == (True, "not_steady")


def test_a_common_warm_up_shows_the_checks_that_decided(explain, write, noise):
    table = {
        "late": noise[0] + 30 * (ROWS < 1500),
        "early": noise[1],
        "drift": noise[2] + ROWS / 8000,
    }
    found = explain(write("a.csv", table), "--warmup", "common", warmup="common")
    cut = found["late"].estimate.warmup
    assert cut >= 1500
    for name in ("late", "early"):
        assert found[name] == sr.diagnose(table[name], warmup=cut)
    assert found["drift"].checks == sr.diagnose(table["drift"]).checks


def test_a_metric_that_has_one_value_after_the_common_warm_up(explain, write, noise):
    a = [("a", t, x + 30 * (t < 1500)) for t, x in enumerate(noise[0])]
    b = [("b", t / 3, int(x > 1.5)) for t, x in enumerate(noise[1])]
    b += [("b", t, 0) for t in range(3000, 3040)]
    table = dict(zip(("label", "time", "x"), zip(*a, *b, strict=True), strict=True))
    found = explain(
        write("a.csv", table),
        "--group",
        "label",
        "--warmup",
        "common",
        warmup="common",
        group="label",
    )
    assert (found["x[b]"].estimate.status, failure(found["x[b]"])) == ("too_short", "variation")


def test_the_plain_mean_s_checks_are_never_shown_for_another_result(run, write, noise):
    path = write("a.csv", {"phi": 0.1 * noise[0], "x": noise[1]})
    flags = (path, "--period", "phi=2pi", "--derive", "v = var(x)", "--quantile", 0.5, "--explain")
    records = run(*flags, "--json").records()
    assert [name for name, r in records.items() if r["checks"] or r["r_hat"]] == ["x"]
    assert run(*flags).out.count("No checks are listed") == len(records) - 1 == 4
    found = sr.diagnose(sr.load(path, period={"phi": 2 * np.pi}))
    assert found["phi"].to_dict().items() <= records["phi"].items()


@pytest.mark.parametrize(("flags", "cause"), [("--csv", "--json"), ("--method mser5", "auto")])
def test_what_it_cannot_explain_is_refused(run, md, flags, cause):
    outcome = run(md, "--explain", *flags.split())
    assert (outcome.status, outcome.out, cause in outcome.err) == (2, "", True)
