"""A column that might be a metric is analysed, and a file has one clock."""

import numpy as np
import pytest
from reader_fixtures import codes, lammps_run, load

import steadyrun as sr
from steadyrun._series.follow import Follower

N = 3000
ROWS = np.arange(N)
NOISE = np.random.default_rng(0).normal(size=N)
ARRIVALS = np.random.default_rng(1).exponential(size=N).cumsum()


def csv(columns):
    rows = (",".join(map(str, row)) for row in zip(*columns.values(), strict=True))
    return "\n".join([",".join(columns), *rows, ""])


def waits(load):
    """Lindley's recursion. With no load given, each service outlasts the gap before it."""
    rng = np.random.default_rng(2)
    if load is None:
        return np.cumsum(rng.exponential(size=N))
    walk = np.cumsum(rng.exponential(load, N) - rng.exponential(1, N))
    return walk - np.minimum.accumulate(np.minimum(walk, 0))


@pytest.mark.parametrize("overload", [20, 300, None])
@pytest.mark.parametrize(
    "name", ["wait_time", "Response Time (ms)", "time_in_system", "turnaroundTime", "lead time"]
)
@pytest.mark.parametrize(
    "before", [{}, {"step": ROWS}, {"time": ARRIVALS}, {"id": ROWS, "arrival_time": ARRIVALS}]
)
def test_a_duration_that_runs_away_is_a_metric(before, name, overload):
    run = load(csv({**before, name: waits(overload), "service_time": NOISE}))
    assert list(run) == [name, "service_time"]
    assert sr.analyze_many(run)[name].status == "not_steady"


@pytest.mark.parametrize(
    ("columns", "clock", "metrics"),
    [
        ({"wait_time": ROWS / 2}, None, ["wait_time"]),
        ({"step": ROWS, "time": waits(20)}, "step", ["time"]),
        ({"step": ROWS, "time": abs(NOISE)}, "step", ["time"]),
        ({"time": abs(NOISE)}, None, ["time"]),
        ({"time": ROWS, "iter": np.ceil(9 * abs(NOISE))}, "time", ["iter"]),
        ({"time": ROWS, "iterations": np.ceil(waits(None))}, "time", ["iterations"]),
        ({"step": ROWS, "dropped_frames": ROWS // 7}, "step", ["dropped_frames"]),
        ({"price_index": waits(20), "day": ROWS}, "day", ["price_index"]),
        ({"volume": 2 * ROWS, "time": ROWS / 4}, "time", ["volume"]),
        ({"arrival_time": ARRIVALS, "exit_time": ARRIVALS + 1}, "arrival_time", ["exit_time"]),
        ({"step": ROWS, "time": ARRIVALS}, "time", []),
        ({"": ROWS, "Step": 10 * ROWS, "time_ps": ROWS / 50}, "time_ps", []),
        ({"customer": ROWS, "arrival_time": ARRIVALS}, "arrival_time", []),
        ({"step": ROWS % 4}, "step", []),
        ({"elapsed_time": ARRIVALS}, "elapsed_time", []),
        ({"Gen": 100 * ROWS}, "Gen", []),
    ],
    ids=lambda value: "+".join(value) if isinstance(value, dict) else "",
)
def test_the_clock_and_the_metrics(columns, clock, metrics):
    run = load(csv({**columns, "x": NOISE}))
    assert (run.time_column, list(run)) == (clock, [*metrics, "x"])


def test_a_second_clock_that_is_analysed_is_explained():
    text = csv({"step": ROWS, "wall_time": ARRIVALS, "x": NOISE})
    assert "doubtful_clock" in codes(load(text))
    assert list(load(text, time="wall_time")) == ["x"]
    assert "doubtful_clock" not in codes(load(csv({"step": ROWS, "time": abs(NOISE)})))


def test_a_format_may_declare_another_clock():
    log = lammps_run(0, 90).replace("Temp", "v_time Temp").replace(" \n", " 1.5\n")
    assert (list(load(log)), load(log).time_column) == (["Temp"], "v_time")


RESTARTED = np.r_[0:2000, 1900:2900]


@pytest.mark.parametrize("header", ["", "#! FIELDS "])
def test_the_named_clock_decides_which_rows_are_repeats(header):
    def text(step, wall):
        return header + csv({"step": step, "wall_s": wall, "x": NOISE}).replace(",", " ")

    assert load(text(RESTARTED, ROWS / 2)).rows == 2900
    named = load(text(RESTARTED, ROWS / 2), time="wall_s")
    assert (named["x"].tolist(), named.time_unit) == (NOISE.tolist(), "s")
    assert codes(named) == ["skipped_columns"]
    assert load(text(ROWS, RESTARTED), time="wall_s").time.tolist() == list(range(2900))


def test_the_named_clock_decides_whether_rows_are_even():
    text = csv({"step": ROWS, "wall": ARRIVALS, "x": NOISE})
    assert "uneven_times" in codes(load(text, time="wall"))
    assert "uneven_times" not in codes(load(text, time="wall", time_weighted=True))
    assert "uneven_times" not in codes(
        load(csv({"time": ARRIVALS, "k": ROWS, "x": NOISE}), time="k")
    )


@pytest.mark.parametrize(
    "name", ["env_time", "clock_time", "simulation_clock", "time_now", "env.now"]
)
def test_other_names_for_the_clock_keep_the_spacing_check(name):
    run = load(csv({name: ARRIVALS, "x": NOISE}), "x")
    assert (run.time_column, codes(run)) == (name, ["uneven_times"])


def test_a_flow_time_is_the_clock_only_if_it_is_even():
    run = load(csv({"x": NOISE, "flow-time": np.r_[:2000, 1500:2500] / 2}), "x")
    assert (run.rows, codes(run)) == (2500, ["restart"])
    assert list(load(csv({"x": NOISE, "flow_time": waits(None)}))) == ["x", "flow_time"]


def test_a_possible_clock_is_pointed_out_whichever_columns_are_chosen(write):
    text = csv({"x": NOISE, "reactor_time": ARRIVALS})
    (note,) = load(text, "x").notes
    assert (note.code, "time='reactor_time'" in note) == ("doubtful_clock", True)
    assert codes(load(text)) == codes(Follower(write(text)).poll()) == ["doubtful_clock"]
    assert codes(load(text, "reactor_time")) == []
    assert codes(load(csv({"x": NOISE, "reactor_time": abs(NOISE)}), "x")) == []
