"""The SimPy statistics, on an M/M/1 queue and on models that can be worked out by hand."""

import itertools
import random

import needs
import pytest

import steadyrun as sr
from steadyrun.adapters.simpy import Level, Tally, when_done

simpy = needs.module("simpy")
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def start_queue(env, observe=lambda wait: None, load=0.5):
    rng, server = random.Random(1), simpy.Resource(env)

    def customer():
        arrived = env.now
        with server.request() as turn:
            yield turn
            observe(env.now - arrived)
            yield env.timeout(rng.expovariate(1))

    def arrivals():
        while True:
            yield env.timeout(rng.expovariate(load))
            env.process(customer())

    env.process(arrivals())
    return server


def assert_near(result, truths, rtol):
    assert list(result) == list(truths)
    for name, truth in truths.items():
        assert result[name].converged, name
        assert abs(result[name].mean - truth) < 2 * result[name].half_width, name
        assert result[name].half_width < rtol * result[name].mean, name


def test_a_tally_stops_where_a_monitor_would(capsys):
    env, seen = simpy.Environment(), []
    waits = Tally(env, ["wait", "had_to_wait"], rtol=0.1)
    start_queue(env, lambda wait: (seen.append([wait, wait > 0]), waits.add(seen[-1])))
    result = env.run(until=when_done(waits))
    assert_near(result, {"wait": 1, "had_to_wait": 0.5}, 0.1)
    monitor = sr.Monitor(["wait", "had_to_wait"], rtol=0.1)
    assert [monitor.add(row) for row in seen].index(True) == len(seen) - 1
    assert result == monitor.result()
    assert ", converged" in capsys.readouterr().err


def test_waits_and_levels_converge_together():
    env = simpy.Environment()
    waits = Tally(env, "wait", rtol=0.2)
    server = start_queue(env, waits.add)
    levels = {"queue": lambda: len(server.queue), "busy": lambda: server.count}
    queue = Level(env, levels, rtol=0.1, derived={"crowded": "mean(queue >= 1)"})
    result = env.run(until=when_done(waits, queue, progress=False))
    # Counted by events and not by time, the server would be busy 75% of the time.
    assert_near(result, {"wait": 1, "queue": 0.5, "busy": 0.5, "crowded": 0.25}, 0.2)


def test_a_level_counts_each_value_for_as_long_as_it_holds():
    env = simpy.Environment(initial_time=100)
    tank = simpy.Container(env)

    def cycle():
        while True:
            yield tank.put(1000)  # gone in the same instant
            yield tank.get(992)
            yield env.timeout(1)
            yield tank.get(8)
            yield env.timeout(3)

    env.process(cycle())
    level = Level(env, {"tank": lambda: tank.level}, warmup=0)
    twice = Level(env, {"twice": lambda: 2 * tank.level}, warmup=0)
    for until in (100.5, 102, 140, 180.5):  # a pause splits a sample, and loses no time
        env.run(until)
    assert level.result()["tank"].mean == pytest.approx(8 * 20.5 / 80.5)
    assert twice.result()["twice"].mean == pytest.approx(16 * 20.5 / 80.5)


def test_the_hold_that_has_just_ended_counts():
    env, seen = simpy.Environment(), []
    for time in range(1, 101):
        env.timeout(time)
    first, second = (Level(env, {name: lambda: env.now >= 100}, warmup=0) for name in "ab")

    def supervisor():
        yield env.timeout(400)
        seen.append(first.result()["a"].mean)

    env.process(supervisor())
    with pytest.warns(UserWarning, match="max_time"):
        result = env.run(until=when_done(first, second, max_time=1000, progress=False))
    assert [*seen, result["a"].mean, result["b"].mean] == pytest.approx([0.75, 0.9, 0.9])
    assert first.monitor.samples == second.monitor.samples == 102


def test_a_model_may_run_out_of_events():
    env = simpy.Environment()
    level = Level(env, {"clock": lambda: env.now}, warmup=0)
    for time in range(1, 21):
        env.timeout(time)
    with pytest.raises(RuntimeError, match="No scheduled events"):
        env.run(until=when_done(level, progress=False))
    assert level.result()["clock"].mean == pytest.approx(9.5)
    assert not level.result()["clock"].converged


def test_an_overloaded_queue_ends_at_max_time_and_says_so():
    env = simpy.Environment()
    server = start_queue(env, load=1.2)
    queue = Level(env, {"queue": lambda: len(server.queue)}, rtol=0.5)
    with pytest.warns(UserWarning, match=r"Not converged.*max_time \(3000\)"):
        result = env.run(until=when_done(queue, max_time=3000, progress=False))
    assert (env.now, result["queue"].converged) == (3000, False)


def noise(env, tally, values):
    for value in values:
        yield env.timeout(1)
        tally.add(value)


@pytest.mark.parametrize(
    ("options", "nan_at", "last"),
    [({"rtol": 1e-9, "max_samples": 1500}, None, 1500), ({}, 700, 700), ({}, 1100, 1152)],
)
def test_one_statistic_that_is_cut_off_ends_the_run(options, nan_at, last):
    env, rng = simpy.Environment(), random.Random(1)
    first, unused = Tally(env, "first", **options), Tally(env, "unused")
    values = (float("nan") if i == nan_at else rng.gauss(9, 1) for i in itertools.count(1))
    env.process(noise(env, first, values))
    with pytest.warns(UserWarning, match="Not converged"):
        result = env.run(until=when_done(first, unused, progress=False))
    assert env.now == last
    assert not any(estimate.converged for estimate in result.values())


def test_a_statistic_that_drifts_after_converging_holds_the_run_up():
    env, rng = simpy.Environment(), random.Random(1)
    early, late = Tally(env, "early"), Tally(env, "late", min_samples=4000)
    env.process(noise(env, early, (rng.gauss(9, 1) + max(0, i - 2000) / 50 for i in range(6000))))
    env.process(noise(env, late, (rng.gauss(9, 1) for _ in range(6000))))
    done = when_done(early, late, max_time=6000, progress=False)
    env.run(until=2000)
    assert early.monitor.converged
    with pytest.warns(UserWarning, match="'early'"):
        result = env.run(until=done)
    assert (result["early"].converged, result["late"].converged) == (False, True)


def test_a_process_can_wait_for_the_event_and_the_model_goes_on():
    env, rng = simpy.Environment(), random.Random(1)
    tally = Tally(env, "x")
    env.process(noise(env, tally, (rng.gauss(9, 1) for _ in range(3000))))

    def supervisor():
        result = yield when_done(tally, max_time=2500, progress=False)
        return env.now, result["x"].converged

    waiting = env.process(supervisor())
    env.run()
    assert waiting.value == (1024, True)
    assert tally.monitor.samples == 3000


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda env: Tally("wait", env), TypeError, "simpy.Environment"),
        (lambda env: Level(env, {"queue": 3}), TypeError, "map names to functions"),
        (lambda env: Level(env, {"duration": int}), ValueError, "another name"),
        (lambda env: Level(env, {"a": int}, weights="a"), TypeError, "weighted by time"),
        (lambda env: when_done(), TypeError, "one or more"),
        (lambda env: when_done(Tally(env, "a"), Tally(env, "a")), ValueError, "'a' twice"),
        (lambda env: when_done(Tally(env, "a"), max_time=0), ValueError, "later than now"),
        (
            lambda env: when_done(Tally(env, "a"), Tally(simpy.Environment(), "b")),
            ValueError,
            "one environment",
        ),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call(simpy.Environment())
