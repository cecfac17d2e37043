import csv
import io
import json
import re
from pathlib import Path

import numpy as np
import pytest

import steadyrun as sr

DENSITY = "Density (g/mL)"


def test_json_holds_the_estimate_that_python_gives(run, md, columns):
    outcome = run(md, "--json")
    assert outcome.status == 0
    assert list(outcome.records()) == [DENSITY, "Pressure"]
    for name, record in outcome.records().items():
        assert record.items() >= {"file": md, **sr.analyze(columns[name]).to_dict()}.items()
        assert record["kept_from"] == 100 + 0.5 * record["warmup"]
        assert (record["time_column"], record["time_unit"]) == ("Time (ps)", "ps")


def test_the_table_rounds_to_the_error_bar_and_gives_the_cut_as_a_time(run, md, columns):
    outcome = run(md, "--warmup", 401)
    expected = sr.analyze(columns[DENSITY], warmup=401)
    assert 0.01 < expected.half_width < 0.099
    heading, _, row, *_ = outcome.out.splitlines()
    assert heading == "md.csv: 4000 rows"
    interval = "[{:.3f}, {:.3f}]".format(*expected.ci)
    assert re.split(r"  +", row)[:5] == [
        DENSITY,
        f"{expected.mean:.3f}",
        interval,
        "401",
        "300.5 ps",
    ]


def test_notes_go_to_standard_error_unless_quiet(run, md):
    loud, quiet = run(md), run(md, "-q")
    assert "Time (ps)" in loud.err
    assert (quiet.out, quiet.err) == (loud.out, "")


def test_csv_has_the_fields_of_json_at_full_precision(run, md):
    rows = list(csv.DictReader(io.StringIO(run(md, "--csv").out)))
    for row, record in zip(rows, run(md, "--json").records().values(), strict=True):
        record["ci_low"], record["ci_high"] = record.pop("ci")
        assert record["value"] == record["mean"]
        assert row.keys() == record.keys()
        for name, value in record.items():
            assert (
                row[name] if isinstance(value, str) else json.loads(row[name] or "null")
            ) == value


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--method mser5y-lq", {"method": "mser5y-lq"}),
        ("--confidence 0.9 --threads 1", {"confidence": 0.9}),
        ("--confidence 99.9% --rtol 0.1%", {"confidence": 0.999, "rtol": 0.001}),
        ("--atol 1e-4", {"atol": 1e-4}),
        ("--warmup 1e3", {"warmup": 1000}),
        ("--warmup 0", {"warmup": 0}),
        ("--config c.toml", {"confidence": 0.8, "warmup": 900}),
        ("--config c.toml --confidence 0.95", {"warmup": 900}),
        ("--config c.toml --warmup auto", {"confidence": 0.8}),
    ],
)
def test_flags_reach_the_analysis(run, md, columns, flags, options):
    Path("c.toml").write_text("confidence = 0.8\nwarmup = 900\n")
    record = run(md, "--json", *flags.split()).records()[DENSITY]
    assert record.items() >= sr.analyze(columns[DENSITY], **options).to_dict().items()


def test_only_check_turns_a_doubt_into_status_1(run, md, columns):
    assert run(md, "--check").status == 0
    assert run(md, "--rtol", 1e-5, "--check").status == 1
    doubtful = run(md, "--rtol", 1e-5)
    assert doubtful.status == 0
    assert sr.analyze(columns[DENSITY], rtol=1e-5).reason in " ".join(doubtful.out.split())


@pytest.mark.parametrize(
    ("wanted", "found"),
    [
        (["Pressure", DENSITY, "Pressure"], ["Pressure", DENSITY]),
        (["Dens*"], [DENSITY]),
        (["2", "0"], ["Pressure", "Time (ps)"]),
    ],
)
def test_columns_are_chosen_by_name_pattern_or_position(run, md, wanted, found):
    assert list(run(*(f"--column={w}" for w in wanted), md, "--json").records()) == found


def test_a_name_wins_over_a_pattern_and_brackets_are_literal(run, write, noise):
    file = write("a.csv", dict(zip(["c[1]", "c[2]", "c1", "c*"], noise, strict=True)))
    assert list(run(file, "-c", "c[*]", "--json").records()) == ["c[1]", "c[2]"]
    assert list(run(file, "-c", "c*", "--json").records()) == ["c*"]


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        ("Densty", f"did you mean '{DENSITY}'?"),
        ("density", f"did you mean '{DENSITY}'?"),
        ("pres", "did you mean 'Pressure'?"),
        ("zzz", f"it has 'Time (ps)', '{DENSITY}', 'Pressure'"),
        ("3", "it has"),
    ],
)
def test_a_mistyped_column_gets_a_suggestion(run, md, typed, hint):
    outcome = run(md, "-c", typed)
    assert (outcome.status, outcome.out) == (2, "")
    assert hint in outcome.err


def test_text_is_not_analysed(run, write, noise):
    file = write("a.csv", {"kind": ["left", "right"] * 2000, "x": noise[0]})
    assert list(run(file, "-c", "*", "--json").records()) == ["x"]
    assert "holds text" in run(file, "-c", "kind").err
    assert "holds text" in run(file, "--time", "kind").err


def test_a_file_of_steps_alone_says_what_to_do(run, write):
    outcome = run(write("a.csv", {"Step": range(100), "Time": range(100)}))
    assert outcome.status == 2
    assert "-c" in outcome.err


def test_time_names_the_clock(run, write, noise):
    file = write("a.csv", {"x": noise[0], "age": 3 * np.arange(4000)})
    records = run(file, "--time", "age", "--warmup", 10, "--json").records()
    assert list(records) == ["x"]
    assert records["x"]["kept_from"] == 30


def test_empty_cells_are_skipped_and_counted_but_a_nan_is_invalid(run, write, noise):
    gaps, blown, both = (list(x) for x in noise[:3])
    gaps[5] = gaps[900] = both[5] = None
    blown[70] = both[70] = np.nan
    file = write("a.csv", {"gaps": gaps, "blown": blown, "both": both})
    outcome = run(file, "--json", "--warmup", 0)
    records = outcome.records()
    assert records["gaps"]["mean"] == pytest.approx(np.delete(noise[0], [5, 900]).mean())
    assert [record["missing"] for record in records.values()] == [2, 0, 1]
    assert "gaps" in outcome.err
    assert (records["blown"]["status"], records["blown"]["first_invalid"]) == ("invalid_data", 70)
    assert records["both"]["status"] == "invalid_data"
    assert "1 NaN" in records["both"]["reason"]
    assert run(file, "--nan-policy", "omit", "--check").status == 0
    refused = run(file, "--nan-policy", "raise")
    assert refused.status == 2
    assert "'blown'" in refused.err


def test_one_unreadable_file_does_not_stop_the_others(run, md, write, columns):
    Path("empty.csv").touch()
    Path("folder").mkdir()
    other = write("other.csv", columns)
    outcome = run(md, "absent.csv", "--json", "empty.csv", "folder", other, "--check")
    assert outcome.status == 2
    assert [record["file"] for record in json.loads(outcome.out)] == [md, md, other, other]
    errors = [line for line in outcome.err.splitlines() if "error" in line]
    assert [line.split(": ")[2] for line in errors] == ["absent.csv", "empty.csv", "folder"]


def test_each_file_gets_a_table_of_its_own(run, md, write, noise):
    other = write("other.csv", {"x": noise[0]})
    assert run(md, other).out == f"{run(md).out}\n{run(other).out}"


def test_reader_options_are_passed_on(run):
    table = "Step Temp\n0 {0}\n10 {0}\n20 {0}\nLoop time of 1 on 1 procs\n"
    memory = "Per MPI rank memory allocation (min/avg/max) = 1 | 1 | 1 Mbytes\n"
    Path("log").write_text("LAMMPS (2 Aug 2023)\n" + memory.join(["", *map(table.format, (1, 2))]))
    assert run("log", "--block", 0, "--json").records()["Temp"]["mean"] == 1
    assert run("log", "--block", -1, "--json").records()["Temp"]["mean"] == 2
    assert run("log", "--format", "npy").status == 2
    Path("a.txt").write_bytes("сила\n1,500\n1,500\n".encode("cp1251"))
    outcome = run("a.txt", "--encoding", "cp1251", "--decimal", ",", "--json")
    assert outcome.records()["сила"]["mean"] == 1.5


def test_every_sample_file_gets_an_answer(run, shared):
    for entry in json.loads((shared / "samples" / "expected.json").read_text()):
        outcome = run(shared / "samples" / entry["file"], "--json")
        assert outcome.status == 0, outcome.err
        assert any(record["mean"] is not None for record in outcome.records().values())
        if entry["file"] in ("openmm_density_warmup.csv", "lammps_kim_npt_5blocks.log"):
            assert list(outcome.records()) == entry["columns"][1:]
