"""``warmup="common"``."""

import numpy as np
import pytest
from reader_fixtures import load

import steadyrun as sr
from steadyrun import _common_warmup

N = 8000
ROWS = np.arange(N)
NOISE = np.random.default_rng(0).normal(size=(3, N))
TABLE = {"early": NOISE[0] + 30 * (ROWS < 100), "late": NOISE[1] + 30 * (ROWS < 1500)}


@pytest.mark.parametrize("method", ["auto", "mser5y"])
def test_every_metric_is_cut_at_the_latest_warm_up(method):
    cut = sr.analyze(TABLE["late"], method=method).warmup
    assert cut >= 1500
    expected = [sr.analyze(x, warmup=cut, method=method) for x in TABLE.values()]
    config = sr.Config(warmup="common", method=method)
    once = {name: iter(x) for name, x in TABLE.items()}
    for table in (TABLE, once, np.column_stack(list(TABLE.values()))):
        assert list(sr.analyze_many(table, config=config).values()) == expected


@pytest.mark.parametrize(
    "x",
    [NOISE[2] + ROWS / 300, NOISE[2] + 30 * (ROWS < 4400), np.r_[np.nan, NOISE[2, 1:]]],
    ids=["drift", "unfinished", "nan"],
)
def test_the_fixed_cut_hides_no_doubt(x):
    own, common = sr.analyze(x), sr.analyze_many(TABLE | {"x": x}, warmup="common")["x"]
    assert not own.converged
    assert (common.status, common.converged) == (own.status, False)


def test_a_metric_that_varies_only_before_the_cut_is_not_constant():
    own, cut = sr.analyze(NOISE[2]), sr.analyze(np.r_[NOISE[2], np.zeros(99)], warmup=N)
    assert cut.status == "constant"
    assert _common_warmup.judged(own, cut).status == "too_short"


def test_groups_share_a_time_and_not_a_count_of_rows():
    fast = "".join(f"fast,{t},{x}\n" for t, x in enumerate(TABLE["late"]))
    slow = "".join(f"slow,{4 * t},{x}\n" for t, x in enumerate(NOISE[2, :2000]))
    results = sr.analyze_many(load(f"key,time,x\n{fast}{slow}", group="key"), warmup="common")
    cut = sr.analyze(TABLE["late"]).warmup
    assert [result.warmup for result in results.values()] == [cut, -(-cut // 4)]


def test_one_series_has_its_own_cut_and_a_stream_refuses():
    x, config = TABLE["late"], sr.Config(warmup="common")
    assert (
        sr.analyze(x, config=config) == sr.analyze_many({0: x}, config=config)[0] == sr.analyze(x)
    )
    assert sr.analyze_replications([x], config=config) == sr.analyze_replications([x])
    assert sr.Config(**config.to_dict()) == config
    with pytest.raises(ValueError, match="needs the whole run"):
        sr.Monitor(["a", "b"], config=config)
    with pytest.raises(TypeError, match="'latest'"):
        sr.Config(warmup="latest")
