"""A growing file whose series do not share their rows."""

import itertools

import numpy as np
import pytest
from format_fixtures.systems import BEHAVIOR_SPACE, VEC
from reader_fixtures import load

import steadyrun as sr
from steadyrun._series import tail
from steadyrun._series.follow import Follower
from steadyrun._series.request import Request
from steadyrun._series.stage import Rule, Stage
from steadyrun._series.standing import Standing

X = np.random.default_rng(0).normal(5, 1, size=(4, 300)).round(4)


def vectors():
    yield VEC + "vector 0 N.a wait ETV\nvector 1 N.b wait TV\n"
    for i in range(300):
        yield f"0 {i} {i}.5 {X[0, i]}\n" + f"1 {i}.25 {X[1, i]}\n" * (i > 99)


def pairs():
    yield "a:vector N,,b:vector N,\n"
    for i in range(300):
        yield f"{i},{X[0, i]}," + (f"{3 * i},{X[1, i]}\n" if i < 200 else ",\n")


def sweep():
    yield f'{BEHAVIOR_SPACE}"[run number]","a","b","[step]","x"\n'
    for first, i, run in itertools.product((0, 2), range(300), (0, 1)):
        yield f"{first + run},7,{first},{i},{X[first + run, i]}\n"


def restarted_patches():
    for start, times in enumerate((range(200), range(150, 300))):
        yield "# y+ ()\n# Time     \tpatch\tmax\n"
        yield from (f"{t}\tlid\t{X[start, t]}\n{t}\twall\t{X[2 + start, t]}\n" for t in times)


@pytest.mark.parametrize("writer", [vectors, pairs, sweep, restarted_patches])
@pytest.mark.parametrize("settled_bytes", [0, 1 << 16])
def test_after_each_look_the_results_are_those_of_load(
    writer, settled_bytes, tmp_path, monkeypatch
):
    monkeypatch.setattr(tail, "_SETTLED_BYTES", settled_bytes)
    monkeypatch.setattr(tail, "CHUNK_BYTES", 100 if settled_bytes == 0 else 1 << 20)
    path, lines, stage = tmp_path / "growing", list(writer()), None
    follower = Follower(path)
    for start, end in itertools.pairwise([0, *range(40, len(lines), 70), len(lines)]):
        with path.open("a") as file:
            file.write("".join(lines[start:end]))
        while True:
            update = follower.poll()
            if update.reset or stage is None:
                stage = Stage(str(path), Request(), Rule(sr.Config(rtol=0.1)))
            if update.rows:
                stage.add(update)
            if not update.more:
                break
        whole = sr.analyze_many(load("".join(lines[:end])))
        watched = {result.column: result for result in Standing([stage]).results()}
        assert list(watched) == list(whole)
        for name, result in watched.items():
            expected = whole[name]
            assert (result.samples, result.runs) == (expected.samples, expected.runs)
            assert result.mean == pytest.approx(expected.mean, rel=1e-12)
            assert (result.kept_from, result.time_column) == (
                expected.kept_from,
                expected.time_column,
            )
