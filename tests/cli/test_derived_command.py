"""--derive, --quantile, --weights and --period: against NumPy, Python's calls, and a watch."""

import csv
import io
import pickle
from pathlib import Path

import numpy as np
import pytest

import steadyrun as sr

ROWS = np.arange(4000)
NOW = ("--timeout", 0, "--json")
CV = "var(E) / mean(T)^2"


def numbers(record):
    """What does not depend on a result's name."""
    record = record if isinstance(record, dict) else record.to_dict()
    fields = ("mean", "ci", "standard_error", "warmup", "samples", "status", "effective_samples")
    return {name: record[name] for name in fields}


@pytest.fixture
def table(noise):
    return {
        "step": ROWS,
        "E": -50 + 2 * noise[0] + 8 * (ROWS < 200),
        "T": 3 + 0.1 * noise[1],
        "w": np.exp(0.3 * noise[2]),
        "phi": (175 + 20 * noise[3] + 180) % 360 - 180,
    }


@pytest.fixture
def path(write, table):
    return write("a.csv", table)


def test_an_expression_reads_columns_that_are_not_shown(run, path, table):
    records = run(path, "-c", "w", "--derive", f"Cv = {CV}", "--json").records()
    assert list(records) == ["w", "Cv"]
    found, cut = records["Cv"], records["Cv"]["warmup"]
    assert 200 <= cut == found["kept_from"] < 1000
    truth = table["E"][cut:].var() / table["T"][cut:].mean() ** 2
    assert found["value"] == found["mean"] == pytest.approx(truth, rel=1e-3)
    assert numbers(found) == numbers(sr.analyze_derived(CV, table))
    assert (
        found.items()
        >= (sr.analyze_derived(CV, sr.load(path)).to_dict() | {"column": "Cv"}).items()
    )


@pytest.mark.parametrize(
    ("flags", "names"),
    [
        (["--derive", f"Cv={CV}", "-c", "Cv"], ["Cv"]),
        (["--derive", "mean(T >= 3)", "-c", "T"], ["T", "mean(T >= 3)"]),
        (["--derive", "c (J/K) = mean(T <= 3)", "-c", "c (J/K)"], ["c (J/K)"]),
        (["--derive", "s = mean(step)", "--weights", "w"], ["E", "T", "phi", "s"]),
        (["--quantile", "5%", "--quantile", ".05", "-c", "T"], ["T", "quantile(T, 0.05)"]),
    ],
)
def test_names_and_order(run, path, flags, names):
    assert list(run(path, *flags, "--json").records()) == names
    assert list(run("watch", path, *flags, "--rtol", 0.5, *NOW).records()) == names


@pytest.mark.parametrize("command", [[], ["watch", "--rtol", 1], ["compare", "b.csv"]])
def test_a_malformed_expression_is_marked_before_the_file_is_read(run, command):
    outcome = run(*command, "absent.csv", "--derive", "Cv = var(E) / * mean(T)")
    *_, shown, mark = outcome.err.splitlines()
    assert (outcome.status, "absent" in outcome.err) == (2, False)
    assert shown[mark.index("^") :] == "* mean(T)"


@pytest.mark.parametrize("command", [[], ["watch", "--rtol", 1, "--timeout", 0]])
@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--derive", "v = var(phy)"], "did you mean 'phi'"),
        (["--derive", "v = var(T)", "--derive", "v = var(E)"], "two expressions are named"),
        (["--derive", "T = var(T)"], "is a column's name"),
        (["--derive", "= var(T)"], "expected a name"),
        (["--derive", "m = mean(w * T)", "--weights", "w"], "count twice"),
        (["--quantile", "95"], "between 0 and 1"),
        (["--quantile", "0.5", "--method", "mser5"], "method"),
        (["--weights", "?"], "must name one column"),
        (["--weights", "wt"], "no column 'wt'"),
        (["--weights", "w", "--no-weights"], "not allowed"),
        (["--period", "360"], "phi=2pi"),
        (["--period", "phi=-2pi"], "phi=2pi"),
        (["--period", "psi=360"], "no column 'psi'"),
        (["--rtol", "Cv=1%"], "--rtol names 'Cv'"),
        (["--atol", "T=x"], "a positive number"),
    ],
)
def test_a_mistake_is_named(run, path, command, flags, cause):
    outcome = run(*command, path, *flags)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_weights_periods_and_quantiles_equal_numpy_s_and_python_s(run, path, table):
    flags = ("--weights", "w", "--period", "phi=360", "--quantile", 0.9, "--warmup", 300)
    records = run(path, *flags, "--json").records()
    t, w, phi = (table[name][300:] for name in ("T", "w", "phi"))
    assert records["T"]["mean"] == pytest.approx(np.average(t, weights=w), rel=1e-12)
    direction = np.angle((w * np.exp(1j * np.radians(phi))).sum(), deg=True)
    assert records["phi"]["mean"] == pytest.approx(direction, rel=1e-12)
    below = w[t <= records["quantile(T, 0.9)"]["mean"]].sum() / w.sum()
    assert below == pytest.approx(0.9, abs=0.003)
    loaded = sr.load(path, weights="w", period={"phi": 360})
    assert (loaded.weights["T"], loaded.periods, loaded.skipped["w"]) == (
        "w",
        {"phi": 360},
        "weights",
    )
    for name, result in sr.analyze_many(loaded, warmup=300).items():
        assert result.to_dict().items() <= records[name].items()
    alone = sr.analyze_quantile(sr.load(path, "T", weights="w"), 0.9, warmup=300)
    assert alone.to_dict().items() <= records["quantile(T, 0.9)"].items()
    arrays = sr.analyze(table["phi"], weights=table["w"], period=360, warmup=300)
    assert numbers(arrays) == numbers(records["phi"])


@pytest.mark.parametrize(("text", "period"), [("2pi", 2), ("2*pi", 2), ("pi", 1), ("0.5 PI", 0.5)])
def test_a_period_in_multiples_of_pi(run, path, table, text, period):
    found = run(path, "-c", "T", "--period", f"T={text}", "--json").records()["T"]
    assert numbers(found) == numbers(sr.analyze(table["T"], period=period * np.pi))


def test_a_lone_mean_of_an_angle_is_the_circular_one(run, path):
    flags = ("--period", "phi=360", "--derive", 'm = (mean( ("phi") ))', "--json")
    for command in ([], ["watch", "--atol", 9, "--timeout", 0]):
        records = run(*command, path, *flags).records()
        assert records["m"]["mean"] == records["phi"]["mean"] == pytest.approx(175, abs=2)


def test_a_watch_gives_the_main_command_s_numbers(run, path):
    flags = (path, "--weights", "w", "--period", "phi=360", "--derive", f"Cv = {CV}", "--rtol", 0.3)
    watched = run("watch", *flags, *NOW)
    assert (watched.status, watched.records()) == (0, run(*flags, "--json").records())


def test_a_watch_follows_a_quantile(run, path, table):
    outcome = run("watch", path, "-c", "T", "--quantile", 0.75, "--rtol", 0.01, *NOW)
    found = outcome.records()["quantile(T, 0.75)"]
    assert outcome.status == 0
    assert abs(found["mean"] - np.quantile(table["T"], 0.75)) < found["standard_error"]


@pytest.mark.parametrize("command", [["--check"], ["watch", "--timeout", 0]])
def test_tolerances_by_name(run, path, command):
    flags = (*command, path, "-c", "T", "--derive", f"Cv = {CV}", "--json")
    loose = run(*flags, "--rtol", "1%", "--rtol", "Cv=30%")
    assert (loose.status, run(*flags, "--atol", "C*=0.2").status) == (0, 0)
    for tight in (("--rtol", "1%"), ("--rtol", "Cv=1%"), ("--rtol", "Cv=1%", "--rtol", "30%")):
        outcome = run(*flags, *tight)
        statuses = [record["status"] for record in outcome.records().values()]
        assert (outcome.status, statuses) == (1, ["ok", "imprecise"])


def test_a_column_that_is_only_read_does_not_hold_a_watch_up(run, write, noise):
    path = write("a.csv", {"x": noise[0], "w": np.ones(4000)})
    flags = ("watch", path, "--derive", "v = var(x)", "-c", "v", "--weights", "w", "--rtol", 0.2)
    outcome = run(*flags, "-q", *NOW)
    assert (outcome.status, outcome.err) == (0, "")
    short = run(*flags, "--min-samples", 9000, *NOW)
    assert (short.status, short.records()["v"]["converged"]) == (1, False)


def test_must_vary_names_an_expression(run, path):
    flags = ("watch", path, "-c", "T", "--derive", "flat = mean(0 * T)", "--rtol", 0.1, *NOW)
    assert (run(*flags).status, run(*flags, "--must-vary", "flat").status) == (0, 1)


def test_replications_in_files_and_in_rows(run, write, table):
    halves = [{name: x[i::2] for name, x in table.items()} for i in range(2)]
    files = [write(f"{i}.csv", half) for i, half in enumerate(halves)]
    stacked = write("s.csv", table | {"run": ROWS % 2})
    expected = numbers(sr.analyze_derived(CV, halves, weights="w"))
    for flags in ((*files, "--replications"), (stacked, "--by", "run")):
        found = run(*flags, "--derive", f"Cv = {CV}", "--weights", "w", "--json").records()["Cv"]
        assert (numbers(found), found["runs"]) == (expected, 2)
    assert numbers(sr.analyze_derived(CV, sr.load(files, weights="w"))) == expected


def test_columns_as_runs_have_quantiles_but_no_expressions(run, write, noise):
    flags = (write("a.csv", {"a": noise[0], "b": noise[1]}), "--replications", "-c", "?")
    found = run(*flags, "--quantile", 0.5, "--json").records()["quantile(a, b, 0.5)"]
    assert numbers(found) == numbers(sr.analyze_quantile([noise[0], noise[1]], 0.5))
    assert "use --by" in run(*flags, "--derive", "v = var(a)").err


def test_each_group_gets_its_own(run, write, table):
    path = write("a.csv", table | {"key": ["a", "b"] * 2000})
    flags = (path, "--group", "key", "--weights", "w", "--derive")
    records = run(*flags, f"Cv = {CV}", "-c", "Cv", "--rtol", "Cv=0.1%", "--json").records()
    assert list(records) == ["Cv[a]", "Cv[b]"]
    own = {name: x[1::2] for name, x in table.items()}
    assert numbers(records["Cv[b]"]) == numbers(sr.analyze_derived(CV, own, weights="w", rtol=1e-3))
    loaded = sr.load(path, group="key", weights="w")
    found = sr.analyze_derived('var("E[b]") / mean("T[b]")^2', loaded, rtol=1e-3)
    assert numbers(found) == numbers(records["Cv[b]"])
    with pytest.raises(ValueError, match=r'name one of them: "E\[a\]"'):
        sr.analyze_derived(CV, loaded)
    mixed = run(path, "--group", "key", "--derive", 'd = mean("E[a]") - mean("E[b]")')
    assert (mixed.status, "different rows or clocks" in mixed.err) == (2, True)


@pytest.mark.parametrize("command", [[], ["watch", "--rtol", 1, "--timeout", 0]])
def test_columns_on_different_clocks_are_refused(run, noise, command):
    rows = (f"0 {i} {5 + x}\n1 {i}.5 {3 + x}\n" for i, x in enumerate(noise[0]))
    Path("run.vec").write_text("vector 0 N a TV\nvector 1 N b TV\n" + "".join(rows))
    a, b = sr.load("run.vec")
    for flags in (("--derive", f'r = mean("{a}") / mean("{b}")'), ("--weights", b)):
        outcome = run(*command, "run.vec", *flags)
        assert (outcome.status, outcome.out) == (2, "")
        assert "rows or" in outcome.err
    assert run(*command, "run.vec", "--derive", f'v = var("{a}")').status == 0


def test_a_common_warm_up_covers_expressions(run, path):
    flags = (path, "-c", "T", "--derive", f"Cv = {CV}", "--json")
    own, common = run(*flags).records(), run(*flags, "--warmup", "common").records()
    cut = own["Cv"]["warmup"]
    assert own["T"]["warmup"] < cut == common["T"]["warmup"]
    assert numbers(common["Cv"]) == numbers(sr.analyze_derived(CV, sr.load(path), warmup=cut))


def test_an_empty_cell_skips_its_row_but_a_nan_is_invalid(run, write, table):
    gappy = {"T": [None if i % 7 == 3 else x for i, x in enumerate(table["T"])]}
    gappy["w"] = [None if i == 2000 else x for i, x in enumerate(table["w"])]
    flags = ("--derive", "r = mean(E) / mean(T)", "--weights", "w", "--warmup", 300, "--json")
    found = run(write("a.csv", table | gappy), *flags).records()["r"]
    kept = (ROWS >= 300) & (ROWS % 7 != 3) & (ROWS != 2000)
    truth = (table["w"] * table["E"])[kept].sum() / (table["w"] * table["T"])[kept].sum()
    assert (found["mean"], found["missing"]) == (pytest.approx(truth, rel=1e-12), 572)
    table["E"][3000] = np.nan
    records = run(write("a.csv", table | gappy), *flags).records()
    assert (records["r"]["status"], records["T"]["status"]) == ("invalid_data", "ok")


def test_a_negative_weight_is_invalid(run, path):
    assert run(path, "--weights", "phi", "--json").records()["T"]["status"] == "invalid_data"


@pytest.fixture
def queue(write, noise):
    """A level of 0 or 1 that holds three times as long at 1."""
    level = (noise[0] > 0).astype(float)
    holds = (1 + 2 * level) * np.exp(0.2 * noise[1])
    times = np.concatenate([[0], holds[:-1].cumsum()])
    return write("q.csv", {"time": times, "n": level}), level[:-1], np.diff(times)


def test_holding_times_are_the_weights(run, queue):
    path, level, holds = queue
    flags = (path, "--time-weighted", "--derive", "v = var(n)", "--quantile", 0.4, "--warmup", 0)
    share = np.average(level, weights=holds)
    for command in (["--json"], ["watch", "--atol", 0.1, *NOW]):
        records = run(*command, *flags).records()
        assert records["n"]["mean"] == pytest.approx(share, rel=1e-9)
        assert records["v"]["mean"] == pytest.approx(share * (1 - share), rel=1e-3)
        assert records["quantile(n, 0.4)"]["mean"] == 1  # 0 by rows
    found = sr.analyze_derived("var(n)", sr.load(path, time_weighted=True), warmup=0)
    assert numbers(found) == numbers(run(*flags, "--json").records()["v"])


def test_over_time_a_value_holds_through_an_empty_cell(run, write):
    path = write(
        "a.csv", {"time": [0, 1, 3, 7, 8], "x": [None, 2, None, 5, 9], "w": [1, 1, 1, 3, 1]}
    )
    flags = (path, "--time-weighted", "--weights", "w", "--warmup", 0)
    for command in (["--json"], ["watch", "--atol", 1, *NOW]):
        assert run(*command, *flags).records()["x"]["mean"] == pytest.approx((2 * 6 + 5 * 3) / 9)


def test_a_time_weighted_watch_sees_a_nan_in_the_last_row_and_needs_a_clock(
    run, write, queue, noise
):
    with open(queue[0], "a") as file:
        file.write("1e6,nan\n")
    flags = ("--time-weighted", "--atol", 0.1, *NOW)
    assert run("watch", queue[0], *flags).records()["n"]["status"] == "invalid_data"
    assert "needs a time column" in run("watch", write("a.csv", {"x": noise[0]}), *flags).err


def test_csv_has_the_same_columns_as_ever(run, path):
    plain, derived = (run(path, "--csv", *more).out for more in ((), ("--derive", f"Cv = {CV}")))
    assert derived.startswith(plain)
    last = list(csv.DictReader(io.StringIO(derived)))[-1]
    assert last["value"] == last["mean"]
    assert last["column"] == "Cv"


def test_a_picture_shows_each_result_s_own_evidence(run, path, monkeypatch):
    figure = pytest.importorskip("matplotlib.figure")
    drawn = []
    monkeypatch.setattr(figure.Figure, "savefig", lambda self, _: drawn.extend(self.axes))
    flags = ("-c", "phi", "--period", "phi=360", "--quantile", 0.9, "--derive", f"Cv = {CV}")
    records = run(path, *flags, "--plot", "a.png", "--json").records()
    lines = [{line.get_label(): line.get_ydata() for line in ax.lines} for ax in drawn]
    assert len(lines) == 5
    assert not any({"local mean", "mean"} & set(own) for own in lines)
    assert lines[0]["circular mean"][0] == records["phi"]["mean"]
    assert lines[2]["quantile"][0] == records["quantile(phi, 0.9)"]["mean"]
    for own, record in zip((lines[1], lines[3], lines[4]), records.values(), strict=True):
        assert own["forward"][-1] == own["reverse"][-1] == pytest.approx(record["mean"], rel=1e-3)


def test_a_dataset_keeps_its_weights_when_cut_pickled_and_compared(path, table):
    loaded = sr.load(path, weights="w", period={"phi": 360})
    assert pickle.loads(pickle.dumps(loaded)) == loaded != sr.load(path, list(loaded), weights="T")
    assert loaded != sr.load(path, weights="w")
    found = sr.analyze_many(loaded.after(500), warmup=0)["T"].mean
    assert found == pytest.approx(np.average(table["T"][500:], weights=table["w"][500:]), rel=1e-12)
    with pytest.raises(ValueError, match="weighted by 'w'"):
        sr.binning_se_scan(loaded)
    with pytest.raises(ValueError, match="weighted by 'w'"):
        sr.analyze_many(loaded, method="mser5")


def test_functions_and_keywords_with_a_dataset(path, table):
    def ratio(means):
        return means["E"] / means["T"]

    loaded = sr.load(path, ["E", "T"], weights="w")
    pair = {name: table[name] for name in ("E", "T", "w")}
    found = sr.analyze_derived(ratio, loaded)
    assert numbers(found) == numbers(sr.analyze_derived(ratio, pair, weights="w"))
    named = sr.analyze_derived("mean(phi)", sr.load(path), weights="w", period=360)
    assert numbers(named) == numbers(sr.analyze(table["phi"], weights=table["w"], period=360))
    with pytest.raises(ValueError, match="'step' was not loaded"):
        sr.analyze_derived("mean(step)", loaded)
    with pytest.raises(ValueError, match="choose one"):
        sr.analyze_quantile(loaded, 0.5)


@pytest.mark.parametrize(
    "options", [{"weights": True}, {"period": 0}, {"period": {"T": np.inf}}, {"period": "T"}]
)
def test_load_checks_its_arguments(path, options):
    with pytest.raises((TypeError, ValueError), match=f"{next(iter(options))} must"):
        sr.load(path, **options)
