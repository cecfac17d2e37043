"""A file that is read while it grows."""

import dataclasses
import gzip
import itertools
import os

import numpy as np
import pytest
from reader_fixtures import FILES, codes, lammps_run, load, said

import steadyrun as sr
from steadyrun._series import tail
from steadyrun._series.follow import Follower


class Job:
    """Writes to a file, and keeps what a follower makes of it."""

    def __init__(self, path, **options):
        self.path, self.follower, self.seen = path, Follower(path, **options), {}

    def write(self, text, mode="ab"):
        with self.path.open(mode) as file:
            file.write(text.encode() if isinstance(text, str) else text)
        notes = ()
        while True:
            update = self.follower.poll()
            notes += update.notes
            if update.reset:
                self.seen = {}
            for name, values in update.columns.items():
                self.seen.setdefault(name, []).extend(values.tolist())
            if not update.more:
                return dataclasses.replace(update, notes=notes)


@pytest.fixture(params=["young", "settled"])
def job(request, tmp_path, monkeypatch):
    if request.param == "settled":
        monkeypatch.setattr(tail, "_SETTLED_BYTES", 0)
        monkeypatch.setattr(tail, "_SETTLED_ROWS", 5)
    return Job(tmp_path / "growing")


def rows(times):
    return "".join(f"{t},{t % 7}.5\n" for t in times)


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_file_that_comes_in_scraps_gives_what_load_does(name, encoding, tmp_path):
    job, text = Job(tmp_path / "growing"), FILES[name][1]
    data = text.replace("\n", "\r\n").encode(encoding)
    for at in range(0, len(data), 7):
        job.write(data[at : at + 7])
    whole = load(text)
    assert all(job.seen[name] == whole[name].tolist() for name in whole)


def test_a_half_written_line_waits(job):
    assert job.follower.poll().rows == 0
    assert job.write("time,x\n" + rows(range(10)) + "10,12").rows == 10
    assert job.write("3.").rows == 0
    update = job.write("5\n11,\n12,nan\n")
    assert (update.columns["x"][0], update.missing) == (123.5, {"x": 1})
    assert (update.metrics, update.clock.name) == (("x",), "time")
    assert job.write("13,nan\n").missing == {}


def test_old_bytes_are_not_read_again(tmp_path):
    job = Job(tmp_path / "growing")
    job.write("time,x\n" + rows(range(20_000)))
    with job.path.open("r+b") as file:
        file.seek(100_000)
        file.write(b"\0 not a row \0")
    update = job.write(rows([20_000]))
    assert (update.rows, update.reset) == (1, False)


def test_a_long_backlog_comes_in_parts(write, monkeypatch):
    monkeypatch.setattr(tail, "CHUNK_BYTES", 1000)
    follower = Follower(write("time,x\n" + rows(range(10_000))))
    updates = [follower.poll()]
    while updates[-1].more:
        updates.append(follower.poll())
    assert len(updates) > 3
    assert np.concatenate([u.columns["time"] for u in updates]).tolist() == list(range(10_000))


@pytest.mark.parametrize(
    ("change", "count"), [("truncated", 8), ("rewritten", 90), ("replaced", 90)]
)
def test_another_file_under_the_same_name_starts_again(job, change, count):
    job.write("time,x\n" + rows(range(50)))
    if change == "replaced":
        job.path.with_suffix(".new").touch()
        os.replace(job.path.with_suffix(".new"), job.path)
    update = job.write("time,y\n" + rows(range(count)), mode="wb")
    assert update.reset
    assert change in said(update)
    assert job.seen["time"] == list(range(count))


def test_a_file_may_vanish_for_a_while(job):
    job.write("time,x\n" + rows(range(50)))
    job.path.unlink()
    assert job.follower.poll().rows == 0
    job.write("time,x\n" + rows(range(9)))
    assert job.seen["time"] == list(range(9))


def test_a_restart_replaces_the_rows_that_were_handed_on(job):
    job.write("time,x\n" + "".join(f"{t},{99.5 if t >= 30 else 1.5}\n" for t in range(50)))
    assert "restart" in codes(job.write("time,x\n" + rows(range(30, 40))))
    assert job.write(rows(range(40, 60))).notes == ()
    assert job.seen["time"] == list(range(60))
    assert job.seen["x"] == [1.5] * 30 + [t % 7 + 0.5 for t in range(30, 60)]


@pytest.mark.parametrize("header", ["time,x\n", "step,x\n", "#! FIELDS time x\n"])
@pytest.mark.parametrize("seed", range(12))
def test_after_each_look_the_rows_are_those_that_load_keeps(job, header, seed):
    rng, text, time = np.random.default_rng(seed), header, 0
    for _ in range(4):
        for _ in range(rng.integers(15, 60)):
            time += 1
            text += f"{time}{',' if ',' in header else ' '}{rng.normal():.4f}\n"
        time = max(time - rng.integers(12), 3)
        text += header * rng.integers(2)
    lines = text.splitlines(keepends=True)
    ends = sorted({*rng.integers(12, len(lines), size=25).tolist(), len(lines)})
    for start, end in itertools.pairwise([0, *ends]):
        job.write("".join(lines[start:end]))
        assert job.seen["x"] == load("".join(lines[:end]))["x"].tolist(), end


def test_a_restart_far_down_is_read_again_in_parts(job, monkeypatch):
    monkeypatch.setattr(tail, "CHUNK_BYTES", 100)
    text = lammps_run(0, 3000) + lammps_run(3000, 6000, "timestep 2\n")
    job.write(text)
    job.write(lammps_run(6000, 6000, "timestep 3\n").partition("Loop")[0])
    assert job.seen["Step"] == [6000]
    job.write("Loop time of 0 on 1 procs\n")  # so it was only a last look at the state
    assert job.seen["Step"] == list(range(3000, 6001, 10))
    job.write("#! FIELDS time x\n" + "".join(f"{t} 1\n" for t in range(2000)), mode="wb")
    job.write("".join(f"{t} 2\n" for t in range(1500, 1600)))
    assert job.seen["x"] == [1] * 1500 + [2] * 100


def test_the_named_clock_decides(job):
    job.follower = Follower(job.path, time="wall")
    steps = [*range(50), *range(40, 90)]
    job.write("step,wall,x\n" + "".join(f"{s},{i / 2},{i % 7}\n" for i, s in enumerate(steps)))
    assert job.seen["step"] == steps


def test_a_stage_that_lacks_the_named_clock_says_so(job):
    job.follower = Follower(job.path, time="Time")
    assert "no column 'Time'" in said(job.write(lammps_run(0, 100)))
    assert job.write(lammps_run(100, 200).replace("Step", "Time")).clock.name == "Time"


def test_a_long_table_is_pointed_out(job):
    long = "".join(f"{name},{t},{t % 5}\n" for t in range(40) for name in "ab")
    assert "several_groups" in codes(job.write("metric,time,value\n" + long))


def test_a_clock_that_starts_over_is_a_new_run(job):
    job.write("time,x\n" + rows(range(50)))
    assert job.write(rows(range(50, 60)) + rows(range(20))).reset
    assert job.seen["time"] == list(range(20))


def test_events_out_of_order_are_all_kept(job):
    times = [1, 2, 9, 11, 11, 30, 25, 31, 31, 40]
    job.write("time,x\n" + rows(times[:6]))
    job.write(rows(times[6:]))
    assert job.seen["time"] == times


def test_lammps_stages(job):
    job.write(lammps_run(0, 100))
    assert not job.write(lammps_run(100, 200)).reset
    assert job.seen["Step"] == list(range(0, 201, 10))
    assert "new stage" in said(job.write(lammps_run(200, 300, "timestep 2\n")))
    assert job.seen["Step"] == list(range(200, 301, 10))


def test_stan_warm_up_is_never_handed_on(job):
    job.write("# stan_version_major = 2\n# num_warmup = 20\n# save_warmup = 1\n# thin = 2\n")
    assert job.write("lp__,mu\n" + "-1,9\n" * 7).rows == 0
    job.write("-1,9\n" * 3 + "# Adaptation terminated\n-2,1\n-3,2\n")
    assert job.seen["mu"] == [1, 2]


def test_what_cannot_be_followed(job, write):
    job.write("time,x\n" + rows(range(50)))
    with pytest.raises(sr.ReadError, match="line 52: 'oops'"):
        job.write("50,oops\n")
    with pytest.raises(sr.ReadError, match="only plain text"):
        Follower(write(gzip.compress(b"1\n"))).poll()
