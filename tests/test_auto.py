"""The default estimator on one run: the cut, the interval and each verdict."""

import math

import auto_reference
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import steadyrun as sr
from steadyrun import processes

T = np.arange(10_000)


def noise(n=10_000, seed=0):
    return np.random.default_rng(seed).standard_normal(n)


@pytest.mark.parametrize("n", [37, 700, 5003, 40_001])
@pytest.mark.parametrize(
    "name", ["mm1_113", "artop", "anticorrelated", "hidden_slow_mode", "ringing", "random_walk"]
)
def test_it_is_the_documented_method(name, n):
    for seed in range(3):
        x = processes.generate(name, n, seed)
        result = sr.analyze(x)
        assert result.warmup == auto_reference.warmup(x)
        assert result.mean == pytest.approx(x[result.warmup :].mean())
        assert result.std == pytest.approx(x[result.warmup :].std(ddof=1))
        expected = auto_reference.interval(x, result.warmup, 0.95)
        assert result.ci == pytest.approx(expected, abs=1e-4 * result.half_width)


@pytest.mark.parametrize("spike", [-1e6, 1e300])
def test_a_spike_does_not_hide_the_transient_behind_it(spike):
    for seed in range(20):
        x = noise(5000, seed) + 8 * np.exp(-T[:5000] / 300)
        x[0] = spike
        result = sr.analyze(x)
        assert result.warmup > 600
        assert abs(result.mean) < 0.08


def test_millions_of_samples_need_no_option():
    x = noise(6_600_000)
    x[:200_000] += 1
    result = sr.analyze(x)
    assert result.status == "ok"
    assert 190_000 < result.warmup < 450_000
    assert result.standard_error == pytest.approx(6.4e6**-0.5, rel=0.1)


@pytest.mark.parametrize("ramp", [0, 1000])
def test_a_constant_ending_is_constant(ramp):
    result = sr.analyze(0.1 * np.minimum(T, ramp) + 0.7)
    value = 0.1 * ramp + 0.7
    assert (result.status, result.mean, result.ci) == ("constant", value, (value, value))
    assert ramp <= result.warmup < ramp + 16


@pytest.mark.parametrize("n", [200, 1000, 10_000])
def test_a_flat_tail_does_not_win(n):
    x = noise(n)
    x[-3:] = x[-1]
    result = sr.analyze(x)
    assert result.status == "ok"
    assert result.warmup < n / 10


def test_each_column_has_its_own_status():
    broken = noise(seed=1)
    broken[77] = np.nan
    results = sr.analyze_many({"zero": np.zeros(T.size), "broken": broken, "fine": noise()})
    assert [r.status for r in results.values()] == ["constant", "invalid_data", "ok"]


@pytest.mark.parametrize(("offset", "scale"), [(1e9, 1), (0, 1e-250), (0, -1e250)])
@pytest.mark.parametrize("name", ["white", "mm1_113", "buried_transient"])
def test_unit_and_offset_do_not_matter(name, offset, scale):
    x = processes.generate(name, 10_000, 3)
    plain, moved = sr.analyze(x), sr.analyze(offset + scale * x)
    assert (moved.warmup, moved.status) == (plain.warmup, plain.status)
    assert sorted((end - offset) / scale for end in moved.ci) == pytest.approx(plain.ci, abs=1e-5)


def test_a_short_correlated_run_says_how_long_to_run():
    for seed in range(50):
        result = sr.analyze(processes.ar1(500, seed))
        assert result.status in ("too_short", "not_steady")
        assert result.ci[0] < result.mean < result.ci[1]
        assert result.required_samples >= 2000
        assert "run longer" in result.reason


def test_negative_correlation_is_not_clamped():
    found = [sr.analyze(processes.anticorrelated(10_000, seed)) for seed in range(40)]
    assert np.median([r.statistical_inefficiency for r in found]) == pytest.approx(0.18, abs=0.03)


@pytest.mark.parametrize("error", [np.zeros(9), [1.0], 1e-300 * noise(100)])
def test_any_error_prints(error):
    result = sr.analyze(error)
    assert result.reason.split()[0] in str(result)


def test_a_table_points_to_the_functions_for_it():
    with pytest.raises(ValueError, match=r"(?s)analyze_many.*analyze_replications"):
        sr.analyze(np.zeros((100, 3)))


@pytest.mark.parametrize("n", [1, 2, 3, 5, 9, 20])
def test_a_few_samples_give_a_best_estimate(n):
    x = noise(n)
    result = sr.analyze(x)
    assert result.status == "too_short"
    assert result.mean == pytest.approx(x[result.warmup :].mean())
    assert result.required_samples > 50


@pytest.mark.parametrize("end", [500, 2000, 4500])
def test_a_clear_step_is_cut_where_it_is(end):
    result = sr.analyze(noise() + 10 * (end > T))
    assert result.status == "ok"
    assert end - 16 <= result.warmup < 1.25 * end


def test_an_excursion_of_a_queue_is_not_a_warm_up():
    cuts = [sr.analyze(processes.mm1(10_000, seed)).warmup for seed in range(200)]
    assert np.mean(cuts) < 400


def test_the_interval_leans_towards_the_long_tail():
    result = sr.analyze(processes.mm1(20_000, 1))
    assert result.ci[1] - result.mean > 1.3 * (result.mean - result.ci[0])


@pytest.mark.parametrize(
    ("x", "status", "words"),
    [
        (noise() + T / 5000, "not_steady", "rising"),
        (noise() - T / 5000, "not_steady", "falling"),
        (noise() + 5 * (T < 6000), "not_steady", "run longer"),
        (noise() * (T < 7008), "not_steady", "since sample 7008"),
        (noise() * (T > 7000), "not_steady", "not ended"),
        (1.0 * (T == 3000), "too_short", "events"),
        (noise() + 1e6 * (T == 3000), "too_short", "episode"),
        (noise() + 1e300 * (T == 3008), "too_short", "episode"),
        (noise() + 5 * (T > 9000), "not_steady", "near sample 8992"),
    ],
)
def test_what_cannot_be_trusted_says_why(x, status, words):
    result = sr.analyze(x)
    assert (result.status, result.converged) == (status, False)
    assert words in result.reason
    assert result.required_samples > x.size


def test_an_idle_start_is_warm_up_even_at_the_mean():
    result = sr.analyze(noise() * (T >= 3000))
    assert result.status == "ok"
    assert 3000 <= result.warmup <= 3016


@pytest.mark.parametrize("period", [2, 8, 50])
def test_an_exact_cycle_has_a_small_interval_that_covers(period):
    result = sr.analyze(np.arange(10_003.0) % period)
    assert result.status == "ok"
    assert result.ci[0] < (period - 1) / 2 < result.ci[1]
    assert result.half_width < 0.01 * period


def test_a_fixed_warm_up_is_not_searched_further():
    x = noise() + 5 * (T < 2000)
    result = sr.analyze(x, warmup=100)
    assert (result.warmup, result.converged) == (100, False)
    assert result.mean == pytest.approx(x[100:].mean())


def test_a_reason_counts_in_samples_of_the_input():
    assert "since sample 7000" in sr.analyze(noise() * (T < 7000), warmup=1000).reason


def test_required_samples_reach_the_tolerance():
    first = [sr.analyze(noise(seed=seed), confidence=0.9, atol=0.004) for seed in range(30)]
    assert {result.status for result in first} == {"imprecise"}
    needed = np.median([result.required_samples for result in first])
    assert needed == pytest.approx((1.645 / 0.004) ** 2, rel=0.25)


@given(
    st.lists(
        st.lists(
            st.tuples(st.floats(-1e300, 1e300) | st.integers(-2, 2), st.integers(1, 400)),
            min_size=1,
            max_size=12,
        ),
        min_size=1,
        max_size=3,
    )
)
def test_any_finite_runs_give_a_sound_result(pieces):
    runs = [np.repeat([float(value) for value, _ in run], [n for _, n in run]) for run in pieces]
    result = sr.analyze_replications(runs)
    assert math.isfinite(result.mean)
    assert result.warmup <= max(map(len, runs)) / 2
    assert result.converged or result.required_samples > result.samples
    assert result.samples == 1 or result.ci[0] <= result.mean <= result.ci[1]


@pytest.mark.parametrize(
    ("file", "column", "status", "cut"),
    [
        ("openmm_density_warmup.csv", "Density (g/mL)", "ok", (15, 100)),
        ("gmx_potential.xvg", "Potential", "ok", (0, 100)),
        ("gmx_rmsd_nolegend.xvg", "RMSD (nm)", "not_steady", (100, 400)),
        ("hande_hubbard_fciqmc.out.gz", "Shift", "ok", (700, 1200)),
        ("lammps_avetime_demix.dat", "c_sumcoor12", "not_steady", (400, 501)),
        ("pymser_CuBTT.csv.gz", "mol/kg", "too_short", (13_000, 22_000)),
        ("red_example.csv", "mean_of_runs", "too_short", (300, 900)),
    ],
)
def test_real_runs(shared, file, column, status, cut):
    result = sr.analyze(sr.read(shared / "samples" / file)[column])
    assert result.status == status
    assert cut[0] <= result.warmup <= cut[1]


def test_a_warmup_whose_tail_passes_the_middle_is_not_ok():
    transient = 8 * np.exp(-np.arange(2000) / 300)
    runs = transient[:, None] + np.random.default_rng(8).normal(size=(2000, 100))
    assert sum(r.converged for r in sr.analyze_many(runs).values()) <= 10
