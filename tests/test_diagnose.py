"""The checks behind a verdict."""

import json

import numpy as np
import pytest

import steadyrun as sr
from validation import faults, gallery


def chains(count=4, n=2048, seed=0):
    return np.column_stack([sr.processes.anticorrelated(n, seed + i) for i in range(count)])


@pytest.mark.parametrize("family", faults.FAMILIES)
def test_the_checks_are_the_verdict(family):
    for case in gallery.cases(family, range(3)):
        found = sr.diagnose(case.samples, atol=case.atol)
        assert found.estimate == gallery.analyse(case)
        assert found.estimate.converged == all(check.passed for check in found.checks)
        for check in found.checks:
            excess = check.statistic - check.threshold
            if check.name != "fade" and excess != 0:
                assert check.passed == ((excess > 0) == check.at_least), check


def split_r_hat(draws):
    half = len(draws) // 2
    halves = np.hstack([draws[:half], draws[-half:]])
    between = half * halves.mean(axis=0).var(ddof=1)
    return np.sqrt((between / halves.var(axis=0, ddof=1).mean() + half - 1) / half)


@pytest.mark.parametrize("n", [501, 4096])
@pytest.mark.parametrize("offset", [0, 1])
def test_r_hat_is_that_of_the_kept_draws(n, offset):
    draws = chains(n=n) + offset * np.arange(4)
    draws[:64] += 50
    found = sr.diagnose(draws, warmup=None if n == 501 else 0)
    assert found.r_hat == pytest.approx(split_r_hat(draws[found.estimate.warmup :]), rel=1e-10)


def test_r_hat_agrees_with_arviz():
    arviz = pytest.importorskip("arviz")
    draws = chains(n=10_001) + 0.3 * np.arange(4)
    found = sr.diagnose(draws)
    theirs = arviz.rhat(draws[found.estimate.warmup :].T, method="split")
    assert found.r_hat - 1 == pytest.approx(theirs - 1, rel=0.01)


def test_it_prints_which_check_decided():
    found = sr.diagnose(sr.processes.white(5000, 1) + np.linspace(0, 0.3, 5000), rtol=0.01)
    (decisive,) = (line for line in str(found).splitlines() if "FAILED" in line)
    assert decisive.startswith("trend")
    assert "FAILED" in found._repr_html_()
    record = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert [check["name"] for check in record["checks"]] == [c.name for c in found.checks]


@pytest.mark.parametrize(("x", "status"), [(np.ones(50), "constant"), ([np.nan], "invalid_data")])
def test_there_is_nothing_to_check_without_variation(x, status):
    found = sr.diagnose(x)
    assert (found.estimate.status, found.checks) == (status, ())
    assert found.estimate.reason in str(found)


def test_a_published_method_has_no_checks():
    with pytest.raises(ValueError, match="'mser5y'"):
        sr.diagnose(chains(), config=sr.Config(method="mser5y"))
