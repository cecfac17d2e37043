"""Broken and awkward runs get one verdict, whoever asks."""

import pickle
import re

import numpy as np
import pytest

import steadyrun as sr
from validation import faults, gallery
from validation.extra_processes import gauss, reflect

K = np.arange(5000)
RINGING = 0.3 + 0.1 * np.exp(-K / 150) * np.cos(K / 15)


def ar(n, phi, seed=0):
    return gauss(np.random.default_rng(seed), n, phi)


def frozen(n=2000, place=800):
    x = np.full(n, 0.0)
    x[: place + 1] = ar(place + 1, 0.5)
    x[place:] = x[place]
    return x


def events(n=1000):
    x = np.zeros(n)
    x[[32, 40]] = 1
    return x


def every_way(x, **options):
    """The result from an array, a table, one replication and a stream, which must be one."""
    monitor = sr.Monitor("x", **({"rtol": None} | options))
    for chunk in np.array_split(x, 7):
        monitor = pickle.loads(pickle.dumps(monitor))
        monitor.extend(chunk)
    result = sr.analyze(x, **options)
    assert monitor.result()["x"] == result
    assert sr.analyze_many(np.tile(x[:, None], 9), **options)[8] == result
    assert sr.analyze_replications([x], **options) == result
    assert sr.diagnose(x, **options).estimate == result
    assert result.converged or not monitor.converged
    return result


def steps_through(x):
    """A simulation that holds its last value."""
    done = 0

    def step(n):
        nonlocal done
        done += n
        return x[np.minimum(np.arange(done - n, done), x.size - 1)]

    return step


@pytest.mark.parametrize("n", [1100, 2000, 30_000, 1_000_000])
def test_a_frozen_run_is_stuck_however_long_it_goes_on(n):
    result = every_way(frozen(n))
    assert (result.status, result.warmup) == ("not_steady", 0)
    assert "stuck since sample 800" in result.reason


def test_a_monitor_never_stops_on_a_frozen_metric():
    x = np.column_stack([frozen(100_000), 5 + ar(100_000, 0)])
    result = sr.run_until(steps_through(x[:, 0]), atol=1, max_samples=100_000)
    assert (result.converged, result.samples) == (False, 100_000)
    monitor = sr.Monitor(["frozen", "fine"], atol=1)
    assert not any(monitor.add(row) for row in x.tolist())
    assert "'frozen'" in monitor.reason


def test_noise_that_freezes_late_in_a_warm_up_has_not_settled():
    runs = [ar(2000, 0.5, seed) + 1000 * np.exp(-K[:2000] / 20) for seed in range(20)]
    reasons = [sr.analyze(x[np.minimum(K[:2000], 200)]).reason for x in runs]
    assert all("stuck since sample 200" in reason for reason in reasons)


@pytest.mark.parametrize(
    ("pieces", "words"),
    [((3000, 600, 3000, 800), "since sample 66"), ((2000, 6000, 2000, 0), "from sample 20")],
)
def test_no_stall_excuses_another_or_itself(pieces, words):
    a, b, c, d = pieces
    x = np.concatenate([ar(a, 0.5), np.full(b, 0.3), ar(c, 0.5, 1), np.full(d, 0.1)])
    assert words in every_way(x).reason


def test_most_runs_may_be_the_stuck_ones():
    runs = [ar(2000, 0.5), *(1e-7 * ar(2000, 0, seed) for seed in (1, 2, 3))]
    assert "trembles" in sr.analyze_replications(runs).reason


@pytest.mark.parametrize("shape", [(200, 30), (100, 300)])
def test_many_short_skewed_runs_raise_no_alarm(shape):
    found = []
    for seed in range(20):
        rng = np.random.default_rng(seed)
        steps = rng.exponential(1, shape) - rng.exponential(2, shape)
        for runs in rng.lognormal(0, 1.5, shape), np.apply_along_axis(reflect, 0, steps):
            found.append(sr.analyze_replications(runs).status)
    assert found.count("not_steady") <= 2


def test_events_that_happen_to_shrink_have_not_settled():
    x = np.zeros(5000)
    x[[20, 90, 150, 200, 260, 330]] = [3, 8, 5, 2, 0.1, 0.1]
    assert every_way(x).status == "too_short"


def test_runs_that_all_froze_are_stuck():
    result = sr.analyze_replications([frozen(4000, 500), frozen(4000, 900)])
    assert (result.status, "stuck since sample 500" in result.reason) == ("not_steady", True)


@pytest.mark.parametrize("n", [1000, 1_000_000])
def test_early_events_are_not_a_warm_up(n):
    result = every_way(events(n))
    assert (result.status, result.warmup) == ("too_short", 0)
    assert result.mean == pytest.approx(2 / n)


def test_rare_events_add_up_across_runs():
    runs = np.random.default_rng(0).random((1000, 200)) < 0.001
    result = sr.analyze_replications(runs.astype(float))
    assert result.status == "ok"
    assert result.ci[0] < 0.001 < result.ci[1]


@pytest.mark.parametrize("n", [100, 100_000])
@pytest.mark.parametrize("start", [[0.0], [9.0, 7.0], np.linspace(0, 5, 40)])
def test_a_first_row_or_a_ramp_is_a_warm_up(start, n):
    result = every_way(np.concatenate([start, np.full(n, 5.0)]))
    assert (result.status, result.mean) == ("constant", 5)


def test_one_jump_is_a_warm_up_and_two_are_events():
    assert every_way(1.0 * (K < 900)).status == "constant"
    assert every_way(1.0 * (K < 900) + (K < 400)).status == "too_short"


def tally_run(seed, **options):
    rng = np.random.default_rng(seed)
    monitor = sr.Monitor(["flux", "rare"], max_samples=20_000, **options)
    scored = False
    while not monitor.done:
        n = monitor.next_check - monitor.samples
        rare = rng.random(n) < 5e-4
        scored = scored or rare.any()
        monitor.extend({"flux": rng.normal(1, 0.1, n), "rare": rare})
    return monitor, scored


def test_a_tally_that_has_scored_never_stops_at_zero():
    runs = [tally_run(seed) for seed in range(60)]
    assert all(monitor.converged != scored for monitor, scored in runs)
    early = [monitor for monitor, scored in runs if not scored]
    assert len(early) > 20
    assert all("'rare' never moved" in monitor.reason for monitor in early)


@pytest.mark.parametrize("must_vary", [True, ["rare"], "rare"])
def test_must_vary_waits_for_the_tally(must_vary):
    assert not any(tally_run(seed, must_vary=must_vary)[0].converged for seed in range(10))


def test_must_vary_survives_a_checkpoint_and_says_what_it_waits_for():
    monitor = sr.Monitor(["flux", "rare"], must_vary=["rare"])
    monitor = pickle.loads(pickle.dumps(monitor))
    assert not monitor.extend({"flux": 9 + ar(4096, 0), "rare": np.zeros(4096)})
    assert re.match(r"Metric 'rare'.*never moved", monitor.reason)
    assert monitor.result()["rare"].status == "too_short"


def test_run_until_takes_must_vary_by_key():
    def step(n):
        return np.column_stack([rng.normal(9, size=n), np.zeros(n)])

    rng = np.random.default_rng(0)
    assert sr.run_until(step, must_vary=[0], max_samples=3000)[1].status == "constant"
    assert sr.run_until(step, must_vary=[1], max_samples=3000)[1].status == "too_short"


@pytest.mark.parametrize(("value", "error"), [(["b"], ValueError), (1, TypeError)])
def test_a_wrong_must_vary_is_quoted(value, error):
    with pytest.raises(error, match=r"must_vary.*('b'|1)"):
        sr.Monitor(["a"], must_vary=value)


def test_a_run_that_never_moves_has_one_verdict_at_its_limit():
    monitor = sr.Monitor("x", max_samples=3000)
    monitor.extend(np.zeros(3000))
    result = monitor.result()["x"]
    assert (result.status, monitor.converged) == ("too_short", False)
    assert result == sr.run_until(np.zeros, max_samples=3000)


@pytest.mark.parametrize("x", [RINGING, RINGING.round(6), 0.3 + np.exp(-K / 200)])
def test_a_settled_solver_converges(x):
    for result in every_way(x, rtol=1e-3), sr.run_until(steps_through(x), rtol=1e-3):
        assert result.converged
        assert result.ci[0] <= 0.3 <= result.ci[1]
        assert result.half_width <= 3e-4
        assert result.samples <= 5000


def test_a_solver_without_a_tolerance_asks_for_one():
    result = sr.analyze(0.3 + np.exp(-K / 200))
    assert not result.converged
    assert "give a tolerance" in result.reason


@pytest.mark.parametrize(
    "creep", [0.01 * np.exp(-K / 1e5), 0.01 / np.log(K + 2), 0.1 / np.sqrt(K + 1)]
)
@pytest.mark.parametrize("decimals", [6, 15])
def test_a_creep_outside_the_tolerance_does_not(creep, decimals):
    x = (RINGING + creep).round(decimals)
    assert not every_way(x, rtol=1e-3).converged


@pytest.mark.parametrize("n", [2000, 200_000])
def test_a_run_that_explodes_at_its_end_says_where(n):
    result = every_way(ar(n, 0.5) - 30 * np.exp((np.arange(n) + 1 - n) / 3))
    assert result.status == "not_steady"
    place = re.search(r"ends far from its level.* sample (\d+)", result.reason)
    assert n - max(15, n / 500) <= int(place[1]) < n


def test_one_exploding_run_among_many_is_named():
    runs = [ar(2000, 0.5, seed) for seed in range(8)]
    runs[5] -= 30 * np.exp((np.arange(2000) - 1999) / 3)
    assert sr.analyze_replications(runs).reason.startswith("Run 5 ends far")


def test_a_late_step_says_where_and_how_far():
    result = every_way(ar(4000, 0) + 10 * (np.arange(4000) >= 2800))
    assert result.status == "not_steady"
    size = re.search(r"shifted by (\S+) near sample 2800", result.reason)
    assert float(size[1]) == pytest.approx(10, abs=0.2)


@pytest.mark.parametrize("name", ["white", "mm1", "ringing"])
def test_a_running_average_looks_cumulative(name):
    x = np.cumsum(sr.processes.generate(name, 50_000, 1)) / np.arange(1, 50_001)
    result = every_way(x, atol=100)
    assert (result.status, "cumulative" in result.reason) == ("not_steady", True)


def test_a_real_running_average_looks_cumulative(shared):
    results = sr.analyze_many(sr.load(shared / "misreads" / "lammps_ave_running.dat"))
    assert all("cumulative" in result.reason for result in results.values())


def test_a_sideways_table_names_axis():
    chains = np.array([ar(1000, 0.9, seed) for seed in range(32)])
    result = sr.analyze_replications(chains)
    assert (result.status, "axis" in result.reason) == ("not_steady", True)
    assert sr.analyze_replications(chains, axis=1).status == "ok"


def test_gaps_are_counted_in_samples_of_the_input():
    rng = np.random.default_rng(0)
    k = np.arange(20_000)
    gaps = np.where(rng.random(k.size) < 0.5, np.nan, 0)
    x = rng.normal(size=k.size) + 5 * (k < 4000) + gaps
    result = sr.analyze_replications([x], nan_policy="omit")
    assert result == sr.analyze(x, nan_policy="omit")
    assert 3990 < result.warmup < 5000
    assert result.mean == pytest.approx(np.nanmean(x[result.warmup :]))
    for place in (300, 15_000):
        reason = sr.analyze(frozen(k.size, place) + gaps, nan_policy="omit").reason
        assert place <= int(re.search(r"sample (\d+)", reason)[1]) < place + 60


def test_the_reason_tells_the_two_counts_apart():
    result = sr.analyze(ar(4000, 0) + 0.3 * np.sin(np.arange(4000) * np.pi / 500))
    assert result.status == "too_short"
    assert f"worth {result.effective_samples:.0f} independent samples in all" in result.reason
    assert re.search(r"slowest fluctuations .* about \d+, and \d+ are needed", result.reason)


@pytest.mark.parametrize("family", faults.BROKEN)
def test_a_broken_family_seldom_converges(family):
    found = gallery.shares(family, range(40))
    assert found["ok"] + found["constant"] <= 5
    assert found.get("monitor stops off it", 0) <= 5


@pytest.mark.parametrize("family", faults.EVENTS)
def test_events_are_never_constant(family):
    assert gallery.shares(family, range(40))["constant"] == 0


@pytest.mark.parametrize("family", faults.SOUND)
def test_a_sound_family_converges(family):
    found = gallery.shares(family, range(40))
    assert found.get("converged at the limit", found["ok"]) >= 90


def test_the_gallery_prints_a_row_a_family(capsys):
    gallery.main(["frozen", "solver", "--runs", "2"])
    assert re.findall(r"\| `(\w+)`", capsys.readouterr().out) == ["frozen", "solver"]
