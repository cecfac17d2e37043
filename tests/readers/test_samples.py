"""Real files from other projects, against values that were worked out independently."""

import json

import numpy as np
import pytest

import steadyrun as sr
from steadyrun._series.follow import Follower


@pytest.fixture(scope="module")
def samples(shared):
    return shared / "samples"


def test_every_sample_reads_as_expected(samples):
    entries = json.loads((samples / "expected.json").read_text())
    assert entries
    for entry in entries:
        path, probe = samples / entry["file"], entry["probe"]
        table = sr.read(path)
        found = (table.format, list(table.header), table.rows, table.blocks)
        assert found == (entry["format"], entry["columns"], entry["rows"], entry.get("blocks", 1))
        assert len(table) == entry.get("column_count", len(entry["columns"]))
        values = list(table.values())[probe["index"]]
        assert probe["column"] is None or table[probe["column"]] is values
        assert (values[0], values[-1]) == (probe["first"], probe["last"]), path
        assert values.mean() == pytest.approx(probe["mean"], rel=1e-12), path
        for block, rows in enumerate(entry.get("rows_per_block", ())):
            assert sr.read(path, block=block).rows == rows, path


@pytest.mark.parametrize(
    ("name", "rows", "clock", "unit"),
    [
        ("lammps_kim_npt_5blocks.log", 4195, "Step", "steps"),
        ("lammps_multi_and_custom.log", 3, "Step", "steps"),
        ("plumed_restarts_HILLS", 3000, "time", None),
        ("cmdstan_bernoulli_savewarmup.csv", 1000, None, None),
        ("cp2k_c2h6_metad-1.ener", 3001, "Time[fs]", "fs"),
        ("gmx_potential.xvg", 10001, "Time (ps)", "ps"),
        ("hande_hubbard_fciqmc.out.gz", 10000, "iterations", None),
        ("simpy_patients.csv", 1890, "arrival_time", None),
    ],
)
def test_what_is_loaded_of_a_sample(samples, name, rows, clock, unit):
    run = sr.load(samples / name)
    assert (run.rows, run.time_column, run.time_unit) == (rows, clock, unit)


def test_following_a_sample_gives_what_load_does(samples, tmp_path):
    rng = np.random.default_rng(0)
    for entry in json.loads((samples / "expected.json").read_text()):
        if entry["file"].endswith((".gz", "patients.csv")):  # packed; several runs
            continue
        data, path = (samples / entry["file"]).read_bytes(), tmp_path / entry["file"]
        run, follower, parts = sr.load(samples / entry["file"]), Follower(path), []
        for end in [*sorted(rng.integers(len(data), size=12)), len(data)]:
            with path.open("ab") as file:
                file.write(data[file.tell() : end])
            update = follower.poll()
            parts = ([] if update.reset else parts) + ([update.columns] if update.rows else [])
        assert update.metrics == tuple(run), path
        for name, values in run.items():
            followed = np.concatenate([part[name] for part in parts])
            assert np.array_equal(followed, values, equal_nan=True), path
