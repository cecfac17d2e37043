"""``steadyrun compare`` is `compare` on what `load` gives."""

import csv
import io

import numpy as np
import pytest

import steadyrun as sr


def numbers(record):
    record = record if isinstance(record, dict) else record.to_dict()
    return [record[name] for name in ("mean", "ci", "warmup", "samples", "status")]


@pytest.fixture
def tables(noise):
    """`x` is 0.5 higher in the first, with the same random numbers. `y` is alike in both."""
    start = 30 * (np.arange(4000) < 200)
    a = {"x": 5.5 + noise[0] + start, "y": noise[1], "w": np.exp(0.2 * noise[3])}
    return a, {"x": 5 + noise[0] + 0.1 * noise[2], "y": noise[1, ::-1], "w": a["w"][::-1]}


@pytest.fixture
def files(write, tables):
    return write("a.csv", tables[0] | {"own": tables[0]["y"]}), write("b.csv", tables[1])


@pytest.mark.parametrize("paired", [False, True])
def test_the_columns_that_both_have(run, files, tables, paired):
    outcome = run("compare", *files, *["--paired"] * paired, "--json")
    records = outcome.records()
    assert (list(records), "not compared: own" in outcome.err) == (["x", "y", "w"], True)
    assert records["x"]["ci"][0] < 0.5 < records["x"]["ci"][1]
    assert (records["x"]["half_width"] < 0.01) == paired
    assert numbers(records["x"]) == numbers(sr.compare(*(t["x"] for t in tables), paired=paired))
    loaded = sr.compare(*(sr.load(f, "x") for f in files), paired=paired)
    assert records["x"].items() >= loaded.to_dict().items()


def test_text_csv_and_check(run, files):
    out = run("compare", *files, "-c", "x", "-c", "y").out
    assert out.startswith("a.csv - b.csv: independent\ncolumn  difference")
    assert out.endswith("the difference is above zero for x; not told from zero for y.\n")
    assert "below zero for x" in run("compare", *files[::-1]).out
    (row,) = csv.DictReader(io.StringIO(run("compare", *files, "-c", "x", "--csv").out))
    assert (row["file"], float(row["ci_low"]) > 0) == ("a.csv vs b.csv", True)
    flags = ("compare", *files, "-c", "x", "--check", "--atol", "x=0.01")
    assert (run(*flags).status, run(*flags, "--paired").status) == (1, 0)


def test_a_side_that_drifts_shows_nothing(run, write, files, noise):
    outcome = run("compare", write("d.csv", {"x": 9 + noise[3] + np.arange(4000) / 99}), files[1])
    assert outcome.out.endswith("not yet known for x.\n")


def test_quantiles_expressions_and_weights(run, files, tables):
    flags = ("-c", "x", "--quantile", 0.9, "--derive", "v = var(y)", "--weights", "w", "--json")
    records = run("compare", *files, *flags).records()
    formulas = {"x": "mean(x)", "quantile(x, 0.9)": "quantile(x, 0.9)", "v": "var(y)"}
    assert list(records) == list(formulas)
    for name, formula in formulas.items():
        expected = numbers(sr.compare(*tables, quantity=formula, weights="w"))
        assert numbers(records[name]) == expected
        assert numbers(sr.compare(*map(sr.load, files), quantity=formula, weights="w")) == expected


def test_angles_differ_by_the_short_way_round(run, write, noise):
    sides = (("a.csv", -175 + 5 * noise[0]), ("b.csv", 175 + 5 * noise[1]))
    files = [write(name, {"phi": (x + 180) % 360 - 180}) for name, x in sides]
    found = run("compare", *files, "--period", "phi=360", "--json").records()["phi"]
    assert found["mean"] == pytest.approx(10, abs=0.5)


@pytest.mark.parametrize("paired", [False, True])
def test_several_files_a_side(run, write, noise, paired):
    a, b = list(1 + noise[:2]), list(noise[:2] + noise[2:])
    ours = [write(f"a{i}.csv", {"x": x}) for i, x in enumerate(a)]
    theirs = [write(f"b{i}.csv", {"x": x}) for i, x in enumerate(b)]
    both = [write(f"{i}.csv", {"a": a[i], "b": b[i]}) for i in range(2)]
    flags = [*["--paired"] * paired, "--json"]
    expected = numbers(sr.compare(a, b, paired=paired))
    assert numbers(run("compare", *ours, "--vs", *theirs, *flags).records()["x"]) == expected
    assert numbers(run("compare", *both, "--replications", *flags).records()["a - b"]) == expected
    assert numbers(sr.compare(sr.load(ours), sr.load(theirs), paired=paired)) == expected


def test_two_columns_of_one_file(run, files, tables):
    flags = ("compare", files[0], "-c", "y", "-c", "x", "--quantile", 0.5, "--json")
    paired, x, y = run(*flags, "--paired"), tables[0]["x"], tables[0]["y"]
    assert list(paired.records()) == ["y - x", "quantile(y, 0.5) - quantile(x, 0.5)"]
    assert numbers(paired.records()["y - x"]) == numbers(sr.compare(y, x, paired=True))
    assert ("without --paired" in run(*flags).err, "--paired" in paired.err) == (True, False)
    loaded = sr.compare(sr.load(files[0], "y"), sr.load(files[0], "x"), paired=True)
    assert loaded.to_dict().items() <= paired.records()["y - x"].items()


def test_two_groups_of_one_file(run, write, tables):
    stacked = {name: np.concatenate([t[name] for t in tables]) for name in ("x", "y")}
    path = write("a.csv", {"case": ["a"] * 4000 + ["b"] * 4000} | stacked)
    records = run("compare", path, "--group", "case", "--derive", "v = var(y)", "--json").records()
    assert list(records) == ["x[a] - x[b]", "y[a] - y[b]", "v[a] - v[b]"]
    assert numbers(records["v[a] - v[b]"]) == numbers(sr.compare(*tables, quantity="var(y)"))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "name the files"),
        ("a.csv ./a.csv", "named twice"),
        ("a.csv b.csv short.csv", "put --vs between"),
        ("a.csv", "choose two with -c"),
        ("a.csv -c x -c y --derive v=var(x)", "two files or two groups"),
        ("a.csv other.csv", "share no column"),
        ("a.csv short.csv --paired", "4000"),
        ("a.csv absent.csv", "absent.csv: No such file"),
        ("a.csv b.csv --plot a.png", "unknown option"),
    ],
)
def test_a_mistake_is_named(run, write, files, noise, words, cause):
    write("short.csv", {"x": noise[0, :999]})
    write("other.csv", {"z": noise[0]})
    outcome = run("compare", *words.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_datasets_need_one_metric_or_a_quantity(files, tables):
    with pytest.raises(ValueError, match="choose one"):
        sr.compare(*map(sr.load, files))
    with pytest.raises(TypeError, match="both"):
        sr.compare(sr.load(files[0], "x"), tables[1]["x"])
