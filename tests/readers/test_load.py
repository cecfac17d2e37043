"""What `load` makes of a file: joined, trimmed, and with a note for each step."""

import numpy as np
import pytest
from reader_fixtures import FILES, codes, lammps_run, load, said

import steadyrun as sr

NVT = "fix 1 all nvt temp 1 1 0.5\n"


def table(times, header="time,x\n"):
    """Rows whose value is their place in the file. None repeats the header."""
    comma = "," if "," in header else " "
    rows = (header if t is None else f"{t}{comma}{i**2 % 1009}\n" for i, t in enumerate(times))
    return header + "".join(rows)


@pytest.mark.parametrize(
    "between",
    [
        "",
        'print "hello"\nhello\nnext a\nwrite_restart a.bin\n',
        "fix 2 all ave/time 1 1 1 v_a\ndump 1 all atom 10 a\n",
        "unfix 1\nfix 1 all nvt temp ${T} 1 0.5\n" + NVT,
        "# velocity all create 2 1\n",
        "thermo_modify flush yes\n",
    ],
)
def test_lammps_runs_with_the_same_settings_are_joined(between):
    result = load(lammps_run(0, 50, NVT) + lammps_run(50, 100, between) + lammps_run(100, 100))
    assert result.time.tolist() == list(range(0, 101, 10))
    assert "Joined blocks 0 to 2" in said(result)
    assert "Dropped 2 rows" in said(result)


@pytest.mark.parametrize(
    "between",
    [
        "fix 1 all nvt temp 2 2 0.5\n",
        "unfix 1\n",
        "velocity all scale 2\n",
        "timestep 0.002\n",
        "thermo_modify flush yes norm no\n",
        "pair_coeff 1 1 2 1\n",
        "variable f equal 2\n",
        "Minimization stats:\n",
    ],
)
def test_lammps_runs_with_other_settings_are_not(between):
    start = NVT + "variable f equal 1\nfix 3 all addforce v_f 0 0\n"
    result = load(lammps_run(0, 50, start) + lammps_run(50, 100, between))
    assert result.time.tolist() == list(range(50, 101, 10))
    assert "Used only block 1" in said(result)


def test_the_choice_of_a_lammps_block():
    assert load(lammps_run(0, 50) + lammps_run(0, 20)).rows == 3
    assert load(lammps_run(0, 50) + lammps_run(50, 70), block=1).rows == 3
    assert load(lammps_run(0, 50, NVT) + lammps_run(50, 50, "unfix 1\n")).rows == 6


def test_lammps_units_give_the_unit_of_time():
    log = lammps_run(0, 50, "units metal\n")
    assert load(log).time_unit == "steps"
    assert load(log.replace("Step", "Time")).time_unit == "ps"


@pytest.mark.parametrize(
    ("times", "header"),
    [
        ([*range(50), *range(40, 90)], "time,x\n"),
        ([*range(50), None, *range(10, 45)], "time,x\n"),
        ([*range(50), None, *range(49, 90)], "time,x\n"),
        ([*range(50), *range(40, 70), *range(60, 90)], "step x\n"),
        ([*range(50), None, *range(40, 70), None, *range(20, 90)], "#! FIELDS time x\n"),
    ],
)
def test_a_restart_replaces_the_rows_that_it_repeats(times, header):
    result = load(table(times, header))
    latest = {t: i**2 % 1009 for i, t in enumerate(times) if t is not None}
    assert result["x"].tolist() == [latest[t] for t in range(times[-1] + 1)]
    assert "restart" in said(result)
    assert "unevenly" not in said(result)


rng = np.random.default_rng(0)


@pytest.mark.parametrize(
    ("times", "note"),
    [
        ([*range(50), *range(60)], "several runs"),
        ([*range(50), None, *range(60)], "several runs"),
        ([*range(50), *range(5, 55)], "several runs"),
        ([*range(30), *range(60, 90), *range(30, 60)], "goes back 1 time"),
        ([*range(30), 31, 30, *range(32, 90)], "goes back 1 time"),
        ([*range(30), 3, *range(31, 90)], "goes back 1 time"),
        ([*rng.random(50).cumsum(), None, *(9 + rng.random(50).cumsum())], "several runs"),
        (rng.permutation(90), "not in order"),
        (range(90, 0, -1), "not in order"),
        ([*range(50), *range(49, 90)], "unevenly spaced"),
        (np.repeat(range(50), 3), "unevenly spaced"),
    ],
)
def test_stacked_or_unsorted_rows_are_never_taken_for_a_restart(times, note):
    result = load(table(times))
    assert result.rows == sum(t is not None for t in times)
    assert note in said(result)


@pytest.mark.parametrize(
    "times",
    [[*range(30), 3, *range(31, 90)], [*range(30), 3], [*range(30), None, *range(5, 90, 5)]],
)
def test_not_even_in_a_simulator_s_file(times):
    assert load(table(times, "#! FIELDS time x\n")).rows == sum(t is not None for t in times)


def test_runs_that_are_labelled_stay_whole():
    times = [*range(50), *range(40, 90)]
    labelled = load("run,time,x\n" + "".join(f"{i // 50},{t},1\n" for i, t in enumerate(times)))
    assert (labelled.rows, tuple(labelled)) == (100, ("x",))
    assert "by='run'" in said(labelled)


@pytest.mark.parametrize(
    ("times", "uneven"),
    [
        (np.round(np.arange(200) * 0.0025, 3), False),
        ([*range(0, 200, 10), 193], False),
        ([*range(50), *range(51, 90)], True),
        ([*range(0, 200, 4), *range(200, 450, 5)], True),
        (rng.exponential(size=100).cumsum(), True),
    ],
)
def test_uneven_spacing_gets_a_note(times, uneven):
    result = load(table(times))
    assert uneven == ("uneven_times" in codes(result))


def test_stan_adaptation_is_left_out():
    text = FILES["cmdstan"][1]
    assert load(text)["mu.1"].tolist() == [0.25]
    assert tuple(load(text)) == ("lp__", "mu.1")
    assert load(text + text)["mu.1"].tolist() == [0.25, 0.25]
    unmarked = text.replace("# Adaptation terminated\n", "")
    assert load(unmarked).rows == 1
    assert load(unmarked.replace("true", "false")).rows == 2
    with pytest.raises(sr.ReadError, match="only warm-up draws"):
        load(unmarked.replace("num_warmup = 1", "num_warmup = 9"))


def test_a_stan_parameter_may_have_any_name():
    draws = "".join(f"-1,1,{i % 7},{i % 5},{i % 3}\n" for i in range(30))
    result = load(f"lp__,accept_stat__,time,step,seed\n{draws}")
    assert (tuple(result), codes(result)) == (("lp__", "time", "step", "seed"), ["skipped_columns"])


RISING, NOISY = np.arange(40) * 5, np.abs(rng.normal(size=40))


@pytest.mark.parametrize(
    ("name", "values", "role"),
    [
        ("TimeStep", RISING, "step"),
        ("customer_id", RISING, "step"),
        ("arrival_time", NOISY.cumsum(), "time"),
        ("Time (ps)", RISING / 8, "time"),
        ("wait_time", NOISY, None),
        ("wait_time", NOISY * (NOISY > 1.5), None),
        ("steps", np.ceil(9 * NOISY), None),
        ("T", 300 + RISING, None),
        ("N", RISING, None),
        ("blown up", ["nan"] * 40, None),
        ("drift", RISING, None),
        ("label", ["a"] * 40, "text"),
        ("unused", [""] * 40, "empty"),
    ],
)
def test_a_column_is_a_clock_only_if_it_behaves_as_one(name, values, role):
    rows = "".join(f"{x},{value}\n" for x, value in zip(NOISY, values, strict=True))
    assert load(f"x,{name}\n{rows}").skipped.get(name) == role


def test_clocks_without_a_telling_name():
    assert tuple(load(table(RISING, "# \n"))) == ("1",)
    assert load(table(NOISY.cumsum(), "# \n")).skipped == {"0": "time"}
    assert tuple(load(table(NOISY, "# \n"))) == ("0", "1")
    assert tuple(load("".join(f"{i}\n" for i in RISING))) == ("0",)
    assert load(table(RISING, "id,x\n")).skipped["id"] == "step"
    assert tuple(load("time\n" + "".join(f"{x}\n" for x in NOISY))) == ("time",)


@pytest.mark.parametrize(
    ("name", "metrics", "unit"),
    [
        ("openmm", ("Temperature (K)",), "steps"),
        ("cp2k", ("Cons Qty[a.u.]",), "fs"),
        ("xvg-no-legend", ("RMSD (nm)",), "ns"),
        ("omnetpp", ("delay:vector Net.sink (#0, a)",), "s"),
    ],
)
def test_the_results_of_a_format(name, metrics, unit):
    result = load(FILES[name][1])
    assert (tuple(result), result.time_unit) == (metrics, unit)


def test_a_row_of_totals_is_no_sample():
    result = load("day,x\nMon,1\nTue,\nWed,2\nTotal,3\n")
    assert (result.rows, result.missing) == (3, {"x": 1})
    assert "'Total'" in said(result)


def test_a_row_with_no_time_is_pointed_out():
    assert "1 missing cell: 1 in 'time'" in said(load(table(range(30)) + ",14.5\n"))


def test_each_omnetpp_vector_has_its_own_times():
    text = "a:vector N,,b:vector N,\n0,5,0,7\n1,6,3,9\n4,6,4,8\n8,1,,\n"
    run = load(text, time_weighted=True)
    assert [times.tolist() for times in run.times.values()] == [[0, 1, 4, 8], [0, 3, 4]]
    assert (run.time, run.missing, run["b:vector N"].tolist()) == (None, {}, [7, 9, 8])
    results = sr.analyze_many(run, warmup=0)
    assert [r.mean for r in results.values()] == pytest.approx([47 / 8, 30 / 4])
