"""Run by test_mpi.py on every rank: each case in turn, in one launch."""

import importlib.util
import json
import os
import pickle
import sys
from pathlib import Path

import binning_reference as reference
import numpy as np
import pytest
from binning_reference import assert_curve, chain
from mpi4py import MPI

import steadyrun as sr
from steadyrun import _mpi

WORLD = MPI.COMM_WORLD
RANK, SIZE = WORLD.rank, WORLD.size
LAST = RANK == SIZE - 1
LENGTHS = [(5000, 1237, 70_001, 3), (0, 4100, 0, 900), (3000, 0, 1, 0), (30, 79, 0, 11)]


def chains_of(lengths, kind=float):
    """Return every rank's chain, so that each can work out the answer alone."""
    return [chain(n, rank, kind) + rank / 8 for rank, n in enumerate(lengths[:SIZE])]


def agreed(result):
    texts = WORLD.allgather(json.dumps(result.to_dict()))
    assert texts == texts[:1] * SIZE
    return result


def scan(x, **options):
    return agreed(sr.binning_se_scan(x, comm=WORLD, **options))


def replications(runs, **options):
    return agreed(sr.analyze_replications(runs, comm=WORLD, **options))


def all_raise(kind, pattern, function, *arguments, **options):
    with pytest.raises(kind, match=pattern) as caught:
        function(*arguments, **options)
    assert WORLD.allgather(repr(caught.value)) == [repr(caught.value)] * SIZE


def case_derived_quantities():
    runs = chains_of(LENGTHS[0])
    weights = [np.exp(run / 9) for run in runs]
    tables = [{"x": run, "w": w} for run, w in zip(runs, weights, strict=True)]

    def same(found, expected):
        assert agreed(found).to_dict() == expected.to_dict()

    for quantity in ("var(x) / mean(w)", lambda m: m["x"] * m["w"]):
        same(
            sr.analyze_derived(quantity, tables[RANK], comm=WORLD),
            sr.analyze_derived(quantity, tables),
        )
    same(
        replications(runs[RANK], weights=weights[RANK], period=50),
        sr.analyze_replications(runs, weights=weights, period=50),
    )
    exact = sr.analyze_quantile(runs, 0.9, warmup=0)
    found = agreed(sr.analyze_quantile(runs[RANK], 0.9, warmup=0, comm=WORLD))
    assert abs(found.value - exact.value) < 0.1 * exact.standard_error
    same(
        sr.analyze_quantile([] if RANK else runs[:1], 0.9, comm=WORLD),
        sr.analyze_quantile(runs[0], 0.9),
    )
    if SIZE > 1:
        all_raise(
            ValueError,
            "quantity must be the same",
            sr.analyze_quantile,
            runs[0],
            0.5 + LAST / 4,
            comm=WORLD,
        )
    all_raise(
        ValueError,
        "no column 'x'",
        sr.analyze_derived,
        "var(x)",
        {} if LAST else tables[0],
        comm=WORLD,
    )

    rng = np.random.default_rng(RANK)
    found = sr.run_until(rng.standard_normal, derived={"v": "var(x)"}, rtol={"v": 0.01}, comm=WORLD)
    assert agreed(found)["v"].value == pytest.approx(1, abs=0.02)


def case_comparisons():
    a = [chain(4000, rank, float) for rank in range(SIZE)]
    b = [run + np.random.default_rng(rank).normal(1, 0.1, 4000) for rank, run in enumerate(a)]
    shorter = [*b[:-1], b[-1][:-5]]
    for other, paired in [(b, False), (b, True), (shorter, SIZE > 1)]:
        found = agreed(sr.compare(a[RANK], other[RANK], paired, comm=WORLD))
        assert found.to_dict() == sr.compare(a, other, paired).to_dict()
    first, second = ([float(run.mean()) for run in side] for side in (a, b))
    assert replications(first[RANK]).to_dict() == sr.analyze_replications(first).to_dict()
    found = agreed(sr.compare(first[RANK], second[RANK], paired=True, comm=WORLD))
    assert found.to_dict() == sr.compare(first, second, paired=True).to_dict()


def case_named_dimensions_and_units():
    import xarray

    chains = np.random.default_rng(1).normal(size=(SIZE, 2, 500))
    own = xarray.DataArray(chains[RANK], dims=("chain", "draw"))
    assert replications(own) == replications(list(chains[RANK]))
    assert scan(own).to_dict() == scan(chains[RANK].T).to_dict()
    if importlib.util.find_spec("openmm") is None:
        return
    from openmm import unit

    x = chains[RANK, 0]
    assert replications([value * unit.nanometer for value in x.tolist()]) == replications(x)
    if SIZE > 1:
        lengths = x * (unit.angstrom if LAST else unit.nanometer)
        monitor = sr.Monitor("length")
        monitor.extend(lengths)
        words = "unit of .*nanometer.*angstrom"
        all_raise(ValueError, words, sr.analyze_replications, lengths, comm=WORLD)
        all_raise(ValueError, words, sr.binning_se_scan, lengths, comm=WORLD)
        all_raise(ValueError, words, monitor.result, comm=WORLD)


def case_curve_equals_the_gather():
    for lengths in LENGTHS:
        for kind, b_max in [(float, None), (complex, None), (float, 2**17)]:
            chains = chains_of(lengths, kind)
            assert_curve(scan(chains[RANK], b_max=b_max), chains, b_max)
    assert scan([]).status == "invalid_data"


def case_one_chain_among_empty_ranks_gives_the_serial_result():
    x = chain(9000, 1, complex)
    for own in (x, x.reshape(-1, 3), {"a": x, "b": x.real.reshape(-1, 2)}):
        assert scan(own if LAST else []) == sr.binning_se_scan(own)
    assert scan({"a": x} if RANK == 0 else {}) == sr.binning_se_scan({"a": x})


def case_fallback_pools_the_autocovariance():
    for kind in (float, complex):
        chains = chains_of(LENGTHS[3], kind)
        gamma = reference.autocovariance(chains)
        result = scan(chains[RANK])
        assert result.used_ips
        np.testing.assert_allclose(result.autocovariance, gamma, atol=1e-12)
        assert result.g_ips == pytest.approx(reference.geyer(gamma), rel=1e-10)


def case_offset_and_unit_change_nothing():
    for lengths in (LENGTHS[0], LENGTHS[3]):
        x = np.round(chains_of(lengths)[RANK] * 1024) / 1024 * (RANK != 1)  # rank 1 is all zeros
        expected = scan(x)
        for offset, unit in [(2.0**40, 1), (0, 1e-250), (0, 1e250), (-3, 1e307)]:
            result = scan((x + offset) * unit)
            assert result.reason == expected.reason
            np.testing.assert_allclose(
                [result.mean / unit, result.standard_error / unit, result.g_ips],
                [expected.mean + offset, expected.standard_error, expected.g_ips],
                rtol=1e-11,
            )
    assert scan(np.full(500 + RANK, 0.1)).status == "constant"
    steps = [np.full(500, float(rank)) for rank in range(SIZE)]
    assert_curve(scan(steps[RANK]), steps)


def case_many_observables_share_one_small_exchange():
    from mpi4py.util import pkl5

    real, complex_ = chains_of((300_000,) * 4), chains_of(LENGTHS[0], complex)
    table = {"pair": real[RANK].reshape(-1, 2), "z": complex_[RANK], "bad": [1, 2, np.nan]}
    sent, send = [], pkl5.Intracomm.send
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pkl5.Intracomm, "send", lambda c, x, dest: sent.append(x) or send(c, x, dest))
        scans = scan(dict(reversed(table.items())) if RANK % 2 else table)
    assert len(sent) == (RANK > 0)
    assert sum(map(len, sent)) < 20_000
    assert list(scans) == list(table)
    assert_curve(scans["pair"][1], [x[1::2] for x in real])
    assert_curve(scans["z"], complex_)
    assert scans["bad"].status == "invalid_data"


def case_nan_on_one_rank():
    x = chain(2000, RANK)
    x[77] = np.nan if LAST else 0
    result = scan(x)
    assert (result.status, result.first_invalid) == ("invalid_data", 77)
    assert result.reason.startswith(f"Rank {SIZE - 1}: ")
    assert scan({"x": ["text"] if LAST else x})["x"].status == "invalid_data"
    assert (replications(x).status, replications(x).first_invalid) == ("invalid_data", 77)
    all_raise(ValueError, "index 77", replications, x, nan_policy="raise")


def case_a_wrong_argument_on_one_rank():
    x = chain(100, 1)
    for culprit in {0, SIZE - 1}:
        for kind, call, wrong in [
            (ValueError, scan, {"epsilon": -1}),
            (TypeError, scan, {"b_max": "many"}),
            (ValueError, replications, {"confidence": 2}),
            (TypeError, replications, {"config": {}}),
        ]:
            options = wrong if culprit == RANK else {}
            all_raise(kind, f"^rank {culprit}: {next(iter(wrong))} must", call, x, **options)
        for call in (scan, replications):
            all_raise(TypeError, f"^rank {culprit}: ", call, None if culprit == RANK else x)


def case_a_different_argument_on_one_rank():
    x = chain(120, 1)
    scan(x, threads=RANK + 1)
    replications(x, threads=RANK + 1)
    if SIZE == 1:
        return
    for call, other in [
        (scan, {"b_max": 4}),
        (scan, {"epsilon": np.nextafter(0.05, 1)}),
        (scan, {"plateau_len": 3}),
        (scan, {"enable_ips": False}),
        (scan, {"confirm_plateau": False}),
        (replications, {"warmup": 5}),
        (replications, {"config": sr.Config(rtol=0.1)}),
    ]:
        pattern = f"must be the same on all ranks.* on rank {SIZE - 1}$"
        all_raise(ValueError, pattern, call, x, **(other if LAST else {}))
    all_raise(ValueError, "^the observables must", scan, {"a" if LAST else "b": x})
    all_raise(ValueError, "^the observables must", scan, {"a": x} if LAST else x)
    all_raise(ValueError, "^the shape of a sample", scan, x.reshape(-1, 3 if LAST else 2))
    all_raise(ValueError, "^the function must", scan if LAST else replications, x)


def case_replications_equal_the_serial_pool():
    for lengths in LENGTHS:
        chains = chains_of(lengths)
        for options in ({}, {"warmup": 20, "confidence": 0.9, "rtol": 1e-3}):
            serial = sr.analyze_replications(chains, **options).to_dict()
            assert replications(chains[RANK], **options).to_dict() == serial
            assert replications([chains[RANK]], **options).to_dict() == serial
    runs = [[chain(2000, 10 * rank + i) for i in range(rank)] for rank in range(SIZE)]
    serial = sr.analyze_replications([run for own in runs for run in own])
    assert replications(runs[RANK]).to_dict() == serial.to_dict()
    masked = [np.ma.masked_greater(chain(900, rank), 99 if rank else 5) for rank in range(SIZE)]
    assert replications(masked[RANK]) == sr.analyze_replications(masked)
    assert replications(masked[-1].tolist(0)).samples == 900 * SIZE


def case_one_rank_writes():
    folder = Path(sys.argv[2], f"rank{RANK}")
    result = scan(chain(500, RANK))
    assert len(result.dump(folder, "x")) == (2 if RANK == 0 else 0)
    assert len(scan({"y": np.ones((9, 2))}).dump(folder)) == (2 if RANK == 0 else 0)
    all_raise(ValueError, "key must", result.dump, folder, "../x")
    assert os.listdir(sys.argv[2]) == ["rank0"]
    WORLD.Barrier()
    assert len(pickle.loads(pickle.dumps(result)).dump(folder, "copy")) == 2


def case_other_communicators_and_the_callers_messages():
    pending = WORLD.irecv()  # from any rank, with any tag
    half = WORLD.Split(RANK % 2)
    chains = chains_of(LENGTHS[0])
    assert_curve(sr.binning_se_scan(chains[RANK], comm=half), chains[RANK % 2 :: 2])
    half.Free()
    scan(chains[RANK])
    WORLD.send("mine", dest=RANK)
    assert pending.wait() == "mine"
    with pytest.raises(ValueError, match="COMM_NULL"):
        sr.binning_se_scan([1], comm=MPI.COMM_NULL)


def case_any_failure_reaches_all_ranks():
    class OwnError(LookupError):
        pass

    def failing(error):
        if LAST:
            raise error
        return {}, 1

    gather = _mpi.gather_and_share
    all_raise(LookupError, "OwnError: lost", gather, WORLD, lambda: failing(OwnError("lost")), sum)
    all_raise(KeyboardInterrupt, "rank", gather, WORLD, lambda: failing(KeyboardInterrupt()), sum)
    all_raise(ZeroDivisionError, "division", gather, WORLD, lambda: ({}, 1), lambda _: 1 / 0)
    all_raise(TypeError, "pickle", gather, WORLD, lambda: ({}, sys.stdin), lambda all_: all_)
    assert gather(WORLD, lambda: ({}, RANK), list) == list(range(SIZE))


if __name__ == "__main__":
    assert int(sys.argv[1]) == SIZE
    for name, case in list(globals().items()):
        if name.startswith("case_"):
            case()
            if RANK == 0:
                print(name)
