"""Long tables and replications: parting their rows, and the notes that suggest it."""

import io
import pickle

import numpy as np
import pytest
from reader_fixtures import codes, load

import steadyrun as sr

X = np.random.default_rng(0).normal(size=(3, 900)) + np.c_[[10, 20, 30]]


def long_table(key, labels, *, stacked=False, clock="time"):
    places = [(k, t) for k in range(3) for t in range(900)]
    rows = places if stacked else sorted(places, key=lambda place: place[1])
    return f"{clock},{key},x\n" + "".join(f"{t},{labels[k]},{X[k, t]}\n" for k, t in rows)


def suggestion(run, code):
    (note,) = (note for note in run.notes if note.code == code)
    return note


@pytest.mark.parametrize("stacked", [False, True])
@pytest.mark.parametrize("labels", [("c", "a b", "=1"), (7, 3, 2.5)])
def test_group_makes_a_metric_of_each_label(labels, stacked):
    run = load(long_table("who", labels, stacked=stacked), group="who")
    assert list(run) == [f"x[{label}]" for label in labels]
    assert (run.rows, run.runs, run.time.tolist()) == (2700, 1, list(range(900)))
    assert list(sr.analyze_many(run).values()) == [sr.analyze(x) for x in X]
    assert codes(run) == ["groups", "skipped_columns"]


@pytest.mark.parametrize(
    ("key", "labels", "stacked"),
    [("who", "abc", False), ("who", "abc", True), ("IMSI", (1, 2, 3), False)],
)
def test_a_column_that_plainly_splits_the_rows_is_suggested(key, labels, stacked):
    run = load(long_table(key, labels, stacked=stacked))
    assert f"group={key!r}" in suggestion(run, "several_groups")


def test_other_columns_are_not():
    rng = np.random.default_rng(1)
    length = rng.integers(6, size=900)
    rows = zip(
        np.arange(900) // 2, rng.choice(["Ann", "Bo"], 900), length, length + X[0], strict=True
    )
    text = "time,clerk,length,wait\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    assert "several_groups" not in codes(load(text))


def test_one_group_can_be_chosen_and_a_mistyped_one_is_suggested():
    text = long_table("who", ("login", "search", "pay"))
    assert list(load(text, "x[pay]", "x[l*]", group="who")) == ["x[pay]", "x[login]"]
    with pytest.raises(ValueError, match=r"did you mean 'x\[search\]'"):
        load(text, "x[serch]", group="who")


def test_each_group_has_its_own_gaps_and_a_written_nan_is_never_taken_for_one():
    rows = "a,1,\nb,2,5\na,3,\nb,,6\na,4,\nb,5,7\n"
    run = load(f"key,x,y\n{rows}", group="key")
    assert (list(run), run.missing) == (["x[a]", "x[b]", "y[b]"], {"x[b]": 1})
    results = sr.analyze_many(load(f"key,x,y\n{rows}a,nan,\n", group="key"))
    assert results["x[a]"].status == "invalid_data"


def test_a_nan_that_may_be_another_group_s_is_not_blamed_on_this_one():
    rows = "a,1\na,nan\nb,2\nb,\nb,\nc,3\nc,3\n"
    a, b, c = sr.analyze_many(load(f"key,x\n{rows}", group="key")).values()
    assert all("in this group or in another" in result.reason for result in (a, b))
    assert (a.status, a.first_invalid, c.mean) == ("invalid_data", None, 3)
    a, _, _ = sr.analyze_many(load(f"key,x\n{rows}a,nan\na,nan\n", group="key")).values()
    assert a.first_invalid == 1


def test_groups_and_runs_combine():
    cells = ((r, t, g) for r in range(2) for t in range(450) for g in range(3))
    text = "run,time,key,x\n" + "".join(f"{r},{t},k{g},{X[g, 450 * r + t]}\n" for r, t, g in cells)
    assert codes(load(text))[:2] == ["several_runs", "several_groups"]
    results = sr.analyze_many(load(text, by="run", group="key"))
    assert list(results.values()) == [sr.analyze_replications(list(x.reshape(2, -1))) for x in X]


def test_netlogo_s_run_number_is_suggested_and_its_step_is_the_clock():
    order = np.random.default_rng(2).permutation(np.repeat(range(3), 900))  # as threads finish
    steps, lines = [0, 0, 0], ['"[run number]","[step]","count turtles"']
    for k in order:
        lines.append(f'"{k + 1}","{steps[k]}","{X[k, steps[k]]}"')
        steps[k] += 1
    text = "\n".join([*lines, ""])
    assert list(load(text)) == ["count turtles"]
    assert "by='[run number]'" in suggestion(load(text, format="csv"), "several_runs")
    run = load(text, by="[run number]")
    assert (run.runs, run.time_column, run.time_unit) == (3, "[step]", "steps")
    assert sorted(x.tolist() for x in run["count turtles"]) == X.tolist()


def test_each_run_has_its_own_restarts():
    times = {1: range(60), 2: [*range(50), *range(40, 60)]}
    text = "run,time,x\n" + "".join(
        f"{run},{t},{i}.5\n" for run, own in times.items() for i, t in enumerate(own)
    )
    run = load(text, by="run")
    assert [t.tolist() for t in run.time] == [list(range(60))] * 2
    assert (run["x"][1][40], run.rows) == (50.5, 120)


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"group": "who", "by": "who"}, ValueError, "'who' is named for two purposes"),
        ({"group": "time", "time": 0}, ValueError, "'time' is named for two purposes"),
        ({"group": "gap"}, ValueError, "data row 2, so that row belongs to no group"),
        ({"time": "who"}, ValueError, "holds text"),
        ({"by": ["who"]}, TypeError, r"by must be .* got \['who'\]"),
        ({"time_weighted": "yes"}, TypeError, "'yes'"),
        ({"columns": []}, ValueError, "one column or more"),
        ({"columns": [1.5]}, TypeError, "1.5"),
    ],
)
def test_what_cannot_be_done_is_refused(options, error, cause):
    with pytest.raises(error, match=cause):
        sr.load(io.StringIO("time,who,gap,x\n0,a,1,5\n1,b,,6\n2,a,1,4\n"), **options)


@pytest.mark.parametrize(
    ("file", "key", "column"),
    [
        ("jmeter_transactions.csv", "label", "elapsed"),
        ("k6_metrics.csv", "metric_name", "metric_value"),
        ("ns3_lte_rlc.txt", "IMSI", "delay"),
    ],
)
def test_real_long_tables(shared, file, key, column):
    path = shared / "formats" / file
    assert f"group={key!r}" in suggestion(sr.load(path, format="csv"), "several_groups")
    table, run = sr.read(path), sr.load(path, column, group=key)
    expected = [table[column][table[key] == label] for label in dict.fromkeys(table[key])]
    assert [x.tolist() for x in run.values()] == [x.tolist() for x in expected]


@pytest.mark.parametrize("twin", ["Café", "cafe\u0301", "café."])
def test_labels_that_look_alike_are_pointed_out(twin):
    run = load(long_table("who", ("café", twin, "tea")), group="who")
    assert (len(run), ascii(twin) in suggestion(run, "similar_labels")) == (3, True)


def test_numbered_labels_are_suggested_though_no_two_events_share_a_time():
    rng = np.random.default_rng(3)
    times, keys = rng.exponential(size=900).cumsum(), rng.integers(3, size=900)

    def loaded(name, effect):
        rows = zip(times, keys, X[0] + effect * keys, strict=True)
        return load(f"time,{name},delay\n" + "".join(f"{t},{k},{x}\n" for t, k, x in rows))

    for name, effect in [("IMSI", 10), ("IMSI", 0), ("nodeId", 10), ("sensor", 10)]:
        assert f"group={name!r}" in suggestion(loaded(name, effect), "several_groups")
    for name, effect in [("nodeId", 0), ("length", 10)]:
        assert "several_groups" not in codes(loaded(name, effect))


def test_a_group_s_last_value_holds_until_its_run_ends():
    def text(run, end):
        rows = [(t, "a", t % 2) for t in range(end + 1)] + [(t, "b", 0) for t in range(100)]
        return "".join(f"{run},{t},{key},{x}\n" for t, key, x in sorted([*rows, (100, "b", 50)]))

    def mean(*files, **options):
        streams = [io.StringIO("r,time,key,x\n" + rows) for rows in files]
        run = sr.load(streams, "x", group="key", time_weighted=True, **options)
        return sr.analyze_many(pickle.loads(pickle.dumps(run)), warmup=0)["x[b]"].mean

    held = sr.analyze_many(
        load("r,time,key,x\n" + text(1, 1000), "x[b]", group="key", time_weighted=True)
    )
    assert held["x[b]"].mean == 50
    assert mean(text(1, 1000)) == pytest.approx(45, rel=0.01)
    for pooled in (mean(text(1, 1000), text(2, 200)), mean(text(1, 1000) + text(2, 200), by="r")):
        assert pooled == pytest.approx(50 * 1000 / 1200, rel=0.01)


def unclocked(layout, runs=1):
    """Group a settles at a sixth of the run, and b, with a tenth of the rows, at a third."""
    rng, lines = np.random.default_rng(4), []
    for run in range(runs):
        rows = [(t, "a", 30 * (t < 1000)) for t in range(6000)]
        rows += [(t, "b", 30 * (t < 2000)) for t in range(0, 6000, 10)]
        rows = sorted(rows) if layout == "interleaved" else rows
        lines += [f"{run},{key},{x + rng.normal()}\n" for _, key, x in rows]
    return load("r,key,x\n" + "".join(lines), "x", group="key", by="r" if runs > 1 else None)


@pytest.mark.parametrize("runs", [1, 2])
@pytest.mark.parametrize("layout", ["interleaved", "stacked"])
def test_groups_without_a_clock_go_by_their_places_in_the_run(layout, runs):
    run = unclocked(layout, runs)
    own = sr.analyze_many(run)
    assert str(own).endswith(f"steady after {own['x[b]'].warmup} rows of x[b].")
    a, b = sr.analyze_many(run, warmup="common").values()
    assert (a.status, b.status, b.warmup) == ("ok", "ok", own["x[b]"].warmup)
    assert a.warmup == pytest.approx(10 * b.warmup, abs=1)
    assert (a.to_dict()["kept_from"], "_place" in a.to_dict()) == (None, False)
